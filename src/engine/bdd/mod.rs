//! The engine on binary decision diagrams: symbolic model checking, as by Burch, Clarke, McMillan, Dill
//! and Hwang (1990). It is complete.
//!
//! It suits circuits that are deep and wide at once, with too many states to list and paths too long
//! for SAT. `search` goes breadth first from the initial states (`rings`, over `relation`,
//! `encoding` and `diagram`). As soon as a fair step is in reach, it tries to close the path there into a lasso.
//! If the search ends without one, `cycles` decides, and `proof` writes the certificate. `memory`
//! carries the search from one bound to the next, and `elapse` leaps over long waits.

mod cycles;
mod diagram;
mod elapse;
mod encoding;
mod memory;
mod proof;
mod relation;
mod rings;
mod search;

pub use memory::Memory;

use std::sync::Arc;

use self::diagram::Bdd;
use self::elapse::Idling;
use self::encoding::Encoding;
use self::memory::Kept;
use self::relation::Relation;
use self::rings::Machine;
use self::search::{Ending, Search};
use super::{Effort, Finding, Problem, closing};
use crate::base::budget::Budget;
use crate::base::error::{Limit, Result};
use crate::model::circuit::Circuit;
use crate::verify::obligations::{Product, degeneralise};

/// Beyond this many inputs and latches, the diagrams of one step alone are out of reach.
const MOST_VARIABLES: usize = 3000;
/// The relaxed product is tried first if it saves this many latches.
const LATCHES_WORTH_SAVING: usize = 24;

pub fn search(problem: &Arc<Problem>, memory: &Memory, budget: &Budget) -> Result<(Finding, Effort)> {
    let product = problem.product(budget)?;
    let latches = product.circuit.latches.len();
    if latches > product.system_latches + LATCHES_WORTH_SAVING {
        let relaxed = problem.relaxed_product(budget)?;
        if relaxed.circuit.latches.len() + LATCHES_WORTH_SAVING <= latches {
            let (circuit, mut machine, idling) = prepare(&relaxed, &mut Kept::default(), budget)?;
            if let Some(layers) = search::rule_out_lassos(&mut machine, idling.as_ref())? {
                return Ok((nothing(circuit, machine, layers, true), Effort::default()));
            }
        }
    }

    let kept = &mut *memory.lock();
    let changed = kept.adapt(&product.circuit, &product.counters);
    let (circuit, mut machine, idling) = prepare(product, kept, budget)?;
    let layers = match Search::run(&circuit, &mut machine, idling.as_ref(), kept)? {
        Ending::Lasso(lasso) => {
            return Ok((Finding::Lasso(closing::family(problem, &lasso, budget)?), Effort::default()));
        }
        Ending::Layers(layers) => layers,
    };
    let invariant = machine.store(&layers[0]);
    let spare = |index: usize| product.counters[index].limit.saturating_sub(invariant.greatest(index));
    let watched = if changed.is_empty() { (0..product.counters.len()).collect() } else { changed };
    let slack = Some(watched.into_iter().map(spare).filter(|&spare| spare > 0).min().unwrap_or(0));
    kept.invariant = (layers.len() == 1).then_some(invariant);
    Ok((nothing(circuit, machine, layers, false), Effort { slack, ..Effort::default() }))
}

/// The product with one fairness condition, and its diagrams.
fn prepare(
    product: &Product,
    kept: &mut Kept,
    budget: &Budget,
) -> Result<(Circuit, Machine, Option<Idling>), Limit> {
    if product.circuit.latches.len() + product.circuit.inputs.len() > MOST_VARIABLES {
        return Err(Limit::Other("the circuit has too many latches and inputs for decision diagrams".into()));
    }
    let mut circuit = product.circuit.clone();
    degeneralise(&mut circuit);
    let mut extended = circuit.clone();
    let idling = Idling::add_to(&mut extended, &product.counters, product.system_latches);
    let mut encoding = Encoding::new(extended, &product.counters, &kept.order, budget);
    let relation = Relation::new(&mut encoding).inspect_err(|_| kept.order = encoding.order())?;
    Ok((circuit, Machine { encoding, relation }, idling))
}

fn nothing(circuit: Circuit, mut machine: Machine, layers: Vec<Bdd>, is_relaxed: bool) -> Finding {
    Finding::Nothing(Box::new(move |budget| {
        machine.encoding.manager.budget = budget.clone();
        proof::write(&circuit, machine, &layers, is_relaxed)
    }))
}
