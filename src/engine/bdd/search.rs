//! The order in which the engine tries things: the invariant of the last search, then accelerated
//! reachability, and then plain breadth-first search, which alone can give a lasso.

use super::acceleration::Idling;
use super::cycles::{self, Layers};
use super::diagram::Bdd;
use super::memory::Kept;
use super::rings::{Machine, path_of_reversed};
use crate::engine::closing;
use crate::engine::paths::Lasso;
use crate::support::error::{Error, Limit, Result};

/// The layers that show that there is no fair lasso, if there is none.
pub fn rule_out_lassos(machine: &mut Machine, idling: Option<&Idling>) -> Result<Option<Vec<Bdd>>, Limit> {
    let leaps = idling.map(|idling| idling.leaps(&mut machine.encoding)).transpose()?;
    let closure = |machine: &mut Machine, start: &Bdd| match &leaps {
        Some(leaps) => leaps.closure(machine, start),
        None => machine.closure(start, |_, _| {}),
    };
    let initial = machine.encoding.initial();
    let reachable = closure(machine, &initial)?;
    Ok(match cycles::layers(machine, reachable, closure)? {
        Layers::Vanish(layers) => Some(layers),
        Layers::Persist(_) => None,
    })
}

pub enum Ending {
    Lasso(Lasso),
    Layers(Vec<Bdd>),
}

pub struct Traversal<'a> {
    machine: &'a mut Machine,
    kept: &'a mut Kept,
    /// The union of the kept rings, once it is needed.
    reached: Option<Bdd>,
}

impl Traversal<'_> {
    /// However it ends, `kept` has what the next search can use.
    pub fn run(machine: &mut Machine, idling: Option<&Idling>, kept: &mut Kept) -> Result<Ending> {
        let mut search = Traversal { machine, kept, reached: None };
        let ending = search.decide(idling);
        if let Some(reached) = search.reached {
            kept.reached = Some(machine.store(&reached));
        }
        kept.order = machine.encoding.order();
        ending
    }

    fn decide(&mut self, idling: Option<&Idling>) -> Result<Ending> {
        let initial = self.machine.encoding.initial();
        if let Some(invariant) = &self.kept.invariant {
            let states = self.machine.load(invariant)?;
            if self.machine.fair_image(&states)?.is_false() && self.is_closed(&states, &initial)? {
                return Ok(Ending::Layers(vec![states]));
            }
        }
        // Leaps leave no rings, so they can only show that there is no lasso.
        if idling.is_some()
            && let Some(layers) = rule_out_lassos(self.machine, idling)?
        {
            return Ok(Ending::Layers(layers));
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
                    if let Some(lasso) = self.lasso_over_fair_step(&frontier, &entered)? {
                        return Ok(Some(Ending::Lasso(lasso)));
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
            let rings = self.kept.rings.len();
            self.machine
                .encoding
                .manager
                .budget
                .note_progress(rings, || format!("has gone {rings} steps deep"));
        };
        if inherited && !self.is_closed(&reachable, initial)? {
            return Ok(None);
        }
        let closure = |machine: &mut Machine, start: &Bdd| machine.closure(start, |_, _| {});
        Ok(match cycles::layers(self.machine, reachable, closure)? {
            Layers::Vanish(layers) => Some(Ending::Layers(layers)),
            Layers::Persist(layer) => {
                cycles::lasso(self.machine, &layer, &self.kept.rings)?.map(Ending::Lasso)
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
    fn lasso_over_fair_step(&mut self, frontier: &Bdd, entered: &Bdd) -> Result<Option<Lasso>, Limit> {
        let Traversal { machine, kept, .. } = self;
        let Some(last) = machine.fair_step_into(frontier, &machine.any_of(entered))? else { return Ok(None) };
        let mut steps = vec![machine.step_at(&last)];
        if machine.walk_back(&kept.rings[..kept.rings.len() - 1], last, &mut steps)?.is_none() {
            return Ok(None);
        }
        closing::close(&machine.encoding.circuit, &path_of_reversed(steps), &machine.encoding.manager.budget)
    }
}
