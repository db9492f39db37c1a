//! The states of the tableau, with their redundant promises removed.
//!
//! A *promise* is an obligation on the next position, such as "`grant` within 5 steps". It is a literal
//! of one of the tableau's links. If one promise implies another, the weaker is dropped, which leaves the
//! state's language as it was. Without this, `G (req -> F{<=100} grant)` has a state for every set of
//! pending deadlines.
//!
//! A promise is *flagged* if it carries an eventuality that the breakpoint construction is tracking. It
//! is dropped only in favour of another flagged one. Otherwise the eventuality would count as met, and
//! could be put off for ever.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Monitors;
use crate::trusted::verify::obligations::{Inclusion, Strength, Tableau};

/// The links that the previous position made true or false, and those of them that are tracked.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub promises: Vec<Lit>,
    pub tracked: Vec<u32>,
    /// Its number, if it is the core of a dead end.
    pub core: Option<usize>,
}

pub struct Pruner<'a> {
    tableau: &'a Tableau,
    monitors: &'a Monitors,
    inclusions: FxHashMap<Lit, Inclusion<'a>>,
    antichains: FxHashMap<ClassKey, Vec<Lit>>,
    in_antichain: Vec<Option<bool>>,
}

/// Whether the promises are deadlines, what they are about, and their sign.
type ClassKey = (bool, Lit, bool);

impl<'a> Pruner<'a> {
    pub fn new(tableau: &'a Tableau, monitors: &'a Monitors) -> Self {
        let (inclusions, antichains) = Default::default();
        Pruner {
            tableau,
            monitors,
            inclusions,
            antichains,
            in_antichain: vec![None; 2 * tableau.links.len()],
        }
    }

    /// The state after a position that made `promises` and raised the flags of the links `flagged`,
    /// with the conditions that stay pending.
    pub fn next_state(
        &mut self,
        promises: &[Lit],
        flagged: &[u32],
        budget: &Budget,
    ) -> Result<(State, Bits), Limit> {
        let links = &self.tableau.links;
        let is_flagged =
            |promise: Lit| !promise.is_negated() && flagged.binary_search(&(promise.node() as u32)).is_ok();
        let mut kept = Vec::with_capacity(promises.len());
        let mut by_class: FxHashMap<ClassKey, Vec<Lit>> = FxHashMap::default();
        for &promise in promises {
            let candidates = match links[promise.node()].strength {
                Strength::Incomparable => &mut kept,
                Strength::Deadline(goal, _) => {
                    by_class.entry((true, goal, promise.is_negated())).or_default()
                }
                Strength::Monitor(term, _) => {
                    by_class.entry((false, term, promise.is_negated())).or_default()
                }
            };
            candidates.push(promise);
        }
        for (class, candidates) in by_class {
            let (mut rest, mut others) = self.split_off_antichain(class, candidates, budget)?;
            let mut is_implied = |weak: Lit, candidates: &[Lit]| {
                budget.spend(candidates.len() / 16)?;
                for &strong in candidates
                    .iter()
                    .filter(|&&strong| strong != weak && (is_flagged(strong) || !is_flagged(weak)))
                {
                    if self.implies(strong, weak, budget)? {
                        return Ok(true);
                    }
                }
                Ok::<_, Limit>(false)
            };
            for index in (0..rest.len()).rev() {
                if is_implied(rest[index], &others)? {
                    rest.swap_remove(index);
                }
            }
            while let Some(weak) = others.pop() {
                if !is_implied(weak, &others)? && !is_implied(weak, &rest)? {
                    rest.push(weak);
                }
            }
            kept.append(&mut rest);
        }
        kept.sort_unstable();

        let condition = |promise: Lit| {
            Some(links[promise.node()].eventuality.filter(|_| !promise.is_negated())?.condition)
        };
        let pending: Bits = kept
            .iter()
            .filter(|&&promise| is_flagged(promise))
            .filter_map(|&promise| condition(promise))
            .collect();
        let is_tracked = |promise| {
            condition(promise).is_some_and(|condition| is_flagged(promise) || !pending.contains(condition))
        };
        let tracked = kept
            .iter()
            .filter(|&&promise| is_tracked(promise))
            .map(|promise| promise.node() as u32)
            .collect();
        Ok((State { promises: kept, tracked, core: None }, pending))
    }

    /// Separates the `candidates` that belong to a known antichain: promises of which none implies
    /// another. A monitor that remembers data has hundreds, and comparing them all at every step would
    /// be quadratic.
    fn split_off_antichain(
        &mut self,
        class: ClassKey,
        candidates: Vec<Lit>,
        budget: &Budget,
    ) -> Result<(Vec<Lit>, Vec<Lit>), Limit> {
        let mut antichain = self.antichains.remove(&class).unwrap_or_default();
        for &promise in &candidates {
            if self.in_antichain[promise.index()].is_none() {
                let mut in_antichain = true;
                for &member in &antichain {
                    in_antichain = in_antichain
                        && !self.implies(member, promise, budget)?
                        && !self.implies(promise, member, budget)?;
                }
                self.in_antichain[promise.index()] = Some(in_antichain);
                antichain.extend(in_antichain.then_some(promise));
            }
        }
        self.antichains.insert(class, antichain);
        Ok(candidates.into_iter().partition(|promise| self.in_antichain[promise.index()] == Some(true)))
    }

    /// For two comparable promises of one sign.
    fn implies(&mut self, strong: Lit, weak: Lit, budget: &Budget) -> Result<bool, Limit> {
        let (narrow, wide) = if strong.is_negated() { (weak, strong) } else { (strong, weak) };
        let links = &self.tableau.links;
        match (links[narrow.node()].strength, links[wide.node()].strength) {
            (Strength::Deadline(_, sooner), Strength::Deadline(_, later)) => Ok(sooner <= later),
            (Strength::Monitor(term, narrow), Strength::Monitor(_, wide)) => {
                let inclusion = match self.inclusions.entry(term) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => slot.insert(Inclusion::new(self.monitors.view(term), budget)?),
                };
                inclusion.includes(wide, narrow, budget)
            }
            _ => Ok(false),
        }
    }
}
