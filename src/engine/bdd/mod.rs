//! The engine on binary decision diagrams: symbolic model checking, as by Burch, Clarke, McMillan, Dill
//! and Hwang (1990). It is complete.
//!
//! It suits circuits that are deep and wide at once, with too many states to list and paths too long
//! for SAT. It searches breadth first from the initial states (`rings`, over `relation`, `encoding`
//! and `diagram`). As soon as a fair step is in reach, it tries to close the path there into a lasso.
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

pub use memory::Memory;

use std::sync::Arc;

use self::cycles::Layers;
use self::diagram::Bdd;
use self::elapse::Idling;
use self::encoding::Encoding;
use self::memory::Kept;
use self::relation::Relation;
use self::rings::Machine;
use super::{Effort, Finding, Problem};
use crate::base::budget::Budget;
use crate::base::error::{Error, Limit, Result};
use crate::certificate::Family;
use crate::model::{Run, Step};
use crate::verify::obligations::{Product, degeneralise};

/// Beyond this many inputs and latches, the diagrams of one step alone are out of reach.
const MOST_VARIABLES: usize = 3000;

pub fn search(problem: &Arc<Problem>, memory: &Memory, budget: &Budget) -> Result<(Finding, Effort)> {
    let product = problem.product(budget)?;
    if product.circuit.latches.len() + product.circuit.inputs.len() > MOST_VARIABLES {
        return Err(
            Limit::Other("the circuit has too many latches and inputs for decision diagrams".into()).into()
        );
    }
    let mut circuit = product.circuit.clone();
    degeneralise(&mut circuit);
    let (mut extended, kept) = (circuit.clone(), &mut *memory.lock());
    let changed = kept.adapt(&circuit, &product.counters);
    let idling = Idling::add_to(&mut extended, &product.counters, product.system_latches);
    let mut encoding = Encoding::new(extended, &product.counters, &kept.order, budget);
    let relation = Relation::new(&mut encoding).inspect_err(|_| kept.order = encoding.order())?;
    let mut search = Search { machine: Machine { encoding, relation }, kept, reached: None };
    let ending = search.decide(idling.as_ref());
    let Search { mut machine, kept, reached } = search;
    (kept.order, kept.reached) = (machine.encoding.order(), reached.map(|reached| machine.store(&reached)));

    match ending? {
        Ending::Lasso(run) => Ok((Finding::Lasso(family(problem, product, run)), Effort::default())),
        Ending::Layers(layers) => {
            let invariant = machine.store(&layers[0]);
            let spare =
                |index: usize| product.counters[index].limit.saturating_sub(invariant.greatest(index));
            let watched = if changed.is_empty() { (0..product.counters.len()).collect() } else { changed };
            let slack = Some(watched.into_iter().map(spare).filter(|&spare| spare > 0).min().unwrap_or(0));
            kept.invariant = (layers.len() == 1).then_some(invariant);
            let prove = move |budget: &Budget| {
                machine.encoding.manager.budget = budget.clone();
                proof::write(&circuit, machine, &layers)
            };
            Ok((Finding::Nothing(Box::new(prove)), Effort { slack, ..Effort::default() }))
        }
    }
}

/// The system's part of a lasso of the product.
fn family(problem: &Problem, product: &Product, mut run: Run) -> Family {
    for Step { state, input } in &mut run.steps {
        *state = state.iter().take_while(|&latch| latch < product.system_latches).collect();
        *input =
            problem.system.own_inputs(input.iter().take_while(|&it| it < product.system_inputs).collect());
    }
    Family { run, ..Family::default() }
}

enum Ending {
    Lasso(Run),
    Layers(Vec<Bdd>),
}

struct Search<'a> {
    machine: Machine,
    kept: &'a mut Kept,
    /// The union of the kept rings, once it is needed.
    reached: Option<Bdd>,
}

impl Search<'_> {
    fn decide(&mut self, idling: Option<&Idling>) -> Result<Ending> {
        let initial = self.machine.encoding.initial();
        if let Some(invariant) = &self.kept.invariant {
            let states = self.machine.load(invariant)?;
            if self.machine.fair_image(&states)?.is_false() && self.is_closed(&states, &initial)? {
                return Ok(Ending::Layers(vec![states]));
            }
        }
        // Leaps leave no rings, so they can only show that there is no lasso.
        if let Some(idling) = idling {
            let reachable = idling.closure(&mut self.machine, &initial)?;
            if let Layers::Vanish(layers) = cycles::layers(&mut self.machine, reachable)? {
                return Ok(Ending::Layers(layers));
            }
        }
        let had_rings = !self.kept.rings.is_empty();
        if let Some(ending) = self.explore(&initial, had_rings)? {
            return Ok(ending);
        }
        self.kept.forget_states();
        self.reached = None;
        self.explore(&initial, false)?.ok_or_else(|| Error::Internal("a reachable state has no past".into()))
    }

    /// Whether `states` has the initial ones and all its successors.
    fn is_closed(&mut self, states: &Bdd, initial: &Bdd) -> Result<bool, Limit> {
        let has_initial = self.machine.encoding.manager.and(initial, &!states)?.is_false();
        Ok(has_initial && self.machine.advance(states, &mut states.clone())?.is_false())
    }

    /// Goes on from the last ring. Nothing if the rings that were `inherited` do not suit this circuit.
    fn explore(&mut self, initial: &Bdd, inherited: bool) -> Result<Option<Ending>> {
        if self.kept.rings.is_empty() {
            self.kept.rings.push(self.machine.store(initial));
        }
        let mut frontier = self.machine.load(&self.kept.rings[self.kept.rings.len() - 1])?;
        let mut next_attempt = 0;
        let reachable = loop {
            if self.kept.rings.len() >= next_attempt {
                let entered = self.machine.fair_image(&frontier)?;
                if !entered.is_false() {
                    if let Some(run) = self.lasso_over_fair_step(&frontier, &entered)? {
                        return Ok(Some(Ending::Lasso(run)));
                    }
                    next_attempt = 2 * self.kept.rings.len();
                }
            }
            let mut reached = self.reached()?;
            frontier = self.machine.advance(&frontier, &mut reached)?;
            if frontier.is_false() {
                break reached;
            }
            self.reached = Some(reached);
            self.kept.rings.push(self.machine.store(&frontier));
        };
        if inherited && !self.is_closed(&reachable, initial)? {
            return Ok(None);
        }
        Ok(match cycles::layers(&mut self.machine, reachable)? {
            Layers::Vanish(layers) => Some(Ending::Layers(layers)),
            Layers::Persist(layer) => {
                cycles::lasso(&mut self.machine, &layer, &self.kept.rings)?.map(Ending::Lasso)
            }
        })
    }

    fn reached(&mut self) -> Result<Bdd, Limit> {
        if let Some(reached) = &self.reached {
            return Ok(reached.clone());
        }
        let mut union = Bdd::FALSE;
        for stored in self.kept.reached.as_ref().map_or(&self.kept.rings[..], std::slice::from_ref) {
            let states = self.machine.load(stored)?;
            union = self.machine.encoding.manager.or(&union, &states)?;
        }
        Ok(self.reached.insert(union).clone())
    }

    /// A lasso that begins with a shortest path to the last ring and a fair step, if one is easy to find.
    fn lasso_over_fair_step(&mut self, frontier: &Bdd, entered: &Bdd) -> Result<Option<Run>, Limit> {
        let Search { machine, kept, .. } = self;
        let Some(last) = machine.fair_step_into(frontier, &machine.any_of(entered))? else { return Ok(None) };
        let mut steps = vec![machine.step_at(&last)];
        if machine.walk_back(&kept.rings[..kept.rings.len() - 1], last, &mut steps)?.is_none() {
            return Ok(None);
        }
        steps.reverse();
        Ok(None)
    }
}
