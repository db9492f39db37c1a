//! Writes the clausal proofs that an annotation meets its obligations.
//!
//! IC3 proved its lemmas at different times against different frames, so a fresh solver proves each
//! once more, against the final invariant, and logs what it learns.

use itertools::Itertools;

use super::frames::Cube;
use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::certificate::{Annotation, Argument, Derivation, Gate, Induction};
use crate::model::circuit::Circuit;
use crate::sat::{Query, Solver};
use crate::verify::obligations::{Annotated, Obligation, degeneralise};

/// `cubes` are over the latches of the product, and then those of a counter of so many `rounds`.
pub fn write(product: &Circuit, rounds: u32, cubes: Vec<Cube>, budget: &Budget) -> Result<Argument> {
    let mut circuit = product.clone();
    let complete = degeneralise(&mut circuit);
    let (first, rounds) = (circuit.aig.size(), rounds as usize);
    let counter = (first..first + rounds).map(Lit::of).collect_vec();
    let one_fewer = std::iter::once(Lit::TRUE).chain(counter.iter().copied());
    let gates = one_fewer.zip(&counter).flat_map(|(one_fewer, &value)| {
        let reached = Lit::of(first + rounds + 2 * (value.node() - first));
        [Gate(one_fewer, complete, Lit::FALSE), Gate(value, Lit::TRUE, reached)]
    });
    let values = circuit.latches.iter().map(|latch| latch.value).chain(counter.iter().copied()).collect_vec();
    let excluded = cubes.iter().map(|cube| cube.iter().map(|lit| !lit.mapped(&values)).collect());
    let annotation = Annotation {
        history: (0..rounds).map(|round| Lit::of(first + rounds + 2 * round + 1)).collect(),
        gates: gates.collect(),
        invariant: excluded.chain([vec![!counter[rounds - 1]]]).collect(),
        rank: counter.iter().map(|&reached| !reached).collect(),
    };
    prove(&circuit, annotation, budget)
}

/// `circuit` is the product with one fairness condition.
pub fn prove(circuit: &Circuit, annotation: Annotation, budget: &Budget) -> Result<Argument> {
    let annotated = Annotated::new(circuit, &annotation)
        .ok_or_else(|| Error::Internal("an annotation is malformed".into()))?;
    let initiation = discharge(&annotated.initiation(), budget)?;
    let consecution = discharge(&annotated.consecution(), budget)?;
    Ok(Argument::Induction(Induction { annotation, initiation, consecution }))
}

pub fn discharge(obligation: &Obligation, budget: &Budget) -> Result<Derivation> {
    let mut solver = Solver::default();
    solver.reset(obligation.gates.len());
    solver.proof = Some(Vec::new());
    obligation.premises().for_each(|clause| solver.add_clause(clause));
    let leaves = (1..obligation.gates.len() as u32).collect_vec();
    for goal in &obligation.goals {
        let assumptions = goal.iter().map(|&lit| !lit).collect_vec();
        if solver.solve(Query { assumptions: &assumptions, leaves: &leaves, ..Query::default() }, budget)? {
            return Err(Error::Internal("an annotation does not meet its obligations".into()));
        }
    }
    Ok(Derivation { lemmas: solver.proof.unwrap_or_default(), ..Derivation::default() })
}
