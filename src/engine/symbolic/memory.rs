//! Carries lemmas from one search to the next.
//!
//! The optimiser asks about one system and formula with bound after bound. The product's latches mostly
//! keep their numbers, and most lemmas stay true, but each product is simplified in its own way.

use rustc_hash::FxHashMap;

use crate::engine::simplify::Simplified;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Clause;
use crate::trusted::model::circuit::Circuit;

/// Clauses over the numbers of the simplified circuit's latches, as clauses over those of its source.
pub fn over_source(simplified: &Simplified, clauses: Vec<Clause>) -> Vec<Clause> {
    let numbers = numbers(&simplified.source);
    let latches = &simplified.circuit.latches;
    let renumbered = |lit: &Lit| {
        let latch = simplified.original(latches.get(lit.node())?.value);
        Some(numbers[&latch.node()].negate_if(lit.is_negated()))
    };
    clauses.iter().filter_map(|clause| clause.iter().map(renumbered).collect()).collect()
}

/// The other way round. A clause is dropped if it is true anyway, or has a latch that is not there.
pub fn recall(simplified: &Simplified, clauses: &[Clause]) -> Vec<Clause> {
    let numbers = numbers(&simplified.circuit);
    let image = |lit: &Lit| Some((*simplified.latch_images().get(lit.node())?)?.negate_if(lit.is_negated()));
    let renumbered = |clause: &Clause| {
        let mut clause: Clause = clause.iter().map(image).collect::<Option<_>>()?;
        clause.retain(|&lit| lit != Lit::FALSE);
        clause.sort_unstable();
        clause.dedup();
        clause.iter().map(|lit| Some(numbers.get(&lit.node())?.negate_if(lit.is_negated()))).collect()
    };
    clauses.iter().filter_map(renumbered).collect()
}

/// The number of each latch, by its node.
fn numbers(circuit: &Circuit) -> FxHashMap<usize, Lit> {
    circuit.latches.iter().enumerate().map(|(number, latch)| (latch.value.node(), Lit::of(number))).collect()
}
