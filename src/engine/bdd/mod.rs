//! Symbolic model checking on binary decision diagrams, from Burch, Clarke, McMillan, Dill and Hwang,
//! *Symbolic model checking: 10^20 states and beyond* (LICS 1990). It is complete for plain lassos, and
//! leaves pumping to other engines.
//!
//! It suits circuits with too many states to list and with paths too long for SAT. `search` computes the
//! reachable states breadth first, one image after another (`rings`, over `relation`, `encoding` and
//! `diagram`). As soon as a fair step is in reach, it tries to close the path there into a lasso. If it
//! reaches the fixed point without one, `cycles` decides whether any reachable cycle is fair.
//! `abstraction` first hides the latches of a large datapath, which can only add paths.
//!
//! Beyond the textbook method, `proof` writes the result as a certificate that needs no diagrams to
//! check. Two parts are our own, and serve the search for a least bound: `memory` carries the search from
//! one bound to the next, and `acceleration` takes a long wait in few images. `squaring` is a
//! search of its own, for designs that wait for millions of steps.

mod abstraction;
mod acceleration;
mod cycles;
mod diagram;
mod encoding;
mod memory;
mod proof;
mod relation;
mod rings;
mod search;
pub mod squaring;

use std::sync::{Arc, Mutex, PoisonError};

use self::abstraction::Concretised;
use self::acceleration::Idling;
use self::diagram::Bdd;
use self::encoding::Encoding;
use self::memory::Kept;
use self::relation::Relation;
use self::rings::Machine;
use self::search::{Ending, Traversal};
use super::paths::Lasso;
use super::{Finding, Problem, Prover, Search, closing};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::{Product, degeneralise};

/// A system with more latches is searched with as few of them as will do.
const MOST_LATCHES_IN_FULL: usize = 40;
/// The relaxed product is tried first if it saves this many latches.
const LATCHES_WORTH_SAVING: usize = 24;

#[derive(Default)]
pub struct Diagrams(Mutex<Kept>);

impl Search for Diagrams {
    fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
        let product = problem.product(budget)?;
        if let Some(prover) = prove_relaxed(problem, product, budget)? {
            return Ok(Finding::Nothing { prover, slack: None });
        }
        // A search that was cancelled may still be putting its things away.
        let mut kept = budget.while_blocked(|| self.0.lock()).unwrap_or_else(PoisonError::into_inner);
        decide(problem, product, &mut kept, budget)
    }
}

fn decide(problem: &Problem, product: &Product, kept: &mut Kept, budget: &Budget) -> Result<Finding> {
    let whole = with_one_condition(product);
    let hideable = if product.system_latches > MOST_LATCHES_IN_FULL { product.system_latches } else { 0 };
    let changed = kept.adapt(&whole, &product.counters, hideable);
    let (mut machine, layers) = loop {
        let (mut machine, idling) = prepare(&whole, product, kept, budget)?;
        match Traversal::run(&mut machine, idling.as_ref(), kept)? {
            Ending::Layers(layers) => break (machine, layers),
            Ending::Lasso(lasso) => {
                if let Some(lasso) =
                    confirm_or_refine(&whole, &machine.encoding.circuit, lasso, kept, budget)?
                {
                    return Ok(Finding::Lasso(closing::family(problem, &lasso, budget)?));
                }
            }
        }
    };
    let invariant = machine.store(&layers[0]);
    let spare = |index: usize| product.counters[index].limit.saturating_sub(invariant.greatest(index));
    let watched = if changed.is_empty() { (0..product.counters.len()).collect() } else { changed };
    let slack = Some(watched.into_iter().map(spare).filter(|&spare| spare > 0).min().unwrap_or(0));
    kept.invariant = (layers.len() == 1).then_some(invariant);
    Ok(Finding::Nothing { prover: prover(whole, machine, layers, false), slack })
}

/// A proof about the product that takes long delays for deadlines, if that is much smaller and has one.
fn prove_relaxed(problem: &Problem, exact: &Product, budget: &Budget) -> Result<Option<Prover>, Limit> {
    let Some(wanted) =
        exact.circuit.latches.len().checked_sub(LATCHES_WORTH_SAVING).filter(|&it| it > exact.system_latches)
    else {
        return Ok(None);
    };
    let relaxed = problem.relaxed_product(budget)?;
    if relaxed.circuit.latches.len() > wanted {
        return Ok(None);
    }
    let whole = with_one_condition(&relaxed);
    let (mut machine, idling) = prepare(&whole, &relaxed, &mut Kept::default(), budget)?;
    let layers = search::rule_out_lassos(&mut machine, idling.as_ref())?;
    Ok(layers.map(|layers| prover(whole, machine, layers, true)))
}

/// A lasso of the `whole` circuit that goes as one of the `local` circuit does. If there is none, more
/// latches come into view.
fn confirm_or_refine(
    whole: &Circuit,
    local: &Circuit,
    lasso: Lasso,
    kept: &mut Kept,
    budget: &Budget,
) -> Result<Option<Lasso>, Limit> {
    if kept.hidden.is_empty() {
        return Ok(Some(lasso));
    }
    let needed = match abstraction::concretise(whole, &kept.hidden, local, &lasso.path, budget)? {
        Concretised::Real(path) => match closing::close(whole, &path, budget)? {
            Some(lasso) => return Ok(Some(lasso)),
            None => kept.hidden.iter().collect(),
        },
        Concretised::Spurious(needed) => needed,
        Concretised::TooLong => kept.hidden.iter().collect(),
    };
    budget.note(|| format!("a path needs {} of the hidden latches", needed.len()));
    kept.reveal(&needed);
    Ok(None)
}

fn with_one_condition(product: &Product) -> Circuit {
    let mut circuit = product.circuit.clone();
    degeneralise(&mut circuit);
    circuit
}

/// The diagrams of the part of the circuit that is in view.
fn prepare(
    whole: &Circuit,
    product: &Product,
    kept: &mut Kept,
    budget: &Budget,
) -> Result<(Machine, Option<Idling>), Limit> {
    let mut circuit = whole.clone();
    let idling = Idling::add_to(&mut circuit, &product.counters, product.system_latches);
    let mut encoding = Encoding::new(circuit, &product.counters, &kept.hidden, &kept.order, false, budget)?;
    let relation = Relation::new(&mut encoding).inspect_err(|_| kept.order = encoding.order())?;
    Ok((Machine { encoding, relation }, idling))
}

fn prover(whole: Circuit, mut machine: Machine, layers: Vec<Bdd>, is_relaxed: bool) -> Prover {
    Box::new(move |budget| {
        machine.encoding.manager.budget = budget.clone();
        proof::write(&whole, machine, &layers, is_relaxed)
    })
}
