//! Language inclusion between the states of a monitor: whether one, the *wide*, accepts every word that
//! another, the *narrow*, does.
//!
//! The two are run side by side. The answer is yes if they can reach no pair of decisions at which only
//! the narrow one accepts. A wrong "no" would only keep a redundant state, so "no" may be given without
//! proof. States with consecutive numbers are compared first and the results combined by transitivity,
//! which makes every comparison along a counter immediate.

use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::Interner;
use crate::trusted::certificate::{Decision, Outlook, View};

pub struct Inclusion<'a> {
    view: View<'a>,
    /// By pair of decisions: the wide one, then the narrow one.
    known: FxHashMap<(u32, u32), bool>,
    /// For each state, where the stretch begins along which states get wider up to it, or narrower.
    widening_from: Vec<u32>,
    narrowing_from: Vec<u32>,
}

impl<'a> Inclusion<'a> {
    pub fn new(view: View<'a>, budget: &Budget) -> Result<Self, Limit> {
        let mut this =
            Inclusion { view, known: FxHashMap::default(), widening_from: vec![], narrowing_from: vec![] };
        let (mut widening, mut narrowing) = (vec![0], vec![0]);
        for state in 1..view.states() {
            let before = state as usize - 1;
            widening.push(if this.includes(state, state - 1, budget)? { widening[before] } else { state });
            narrowing.push(if this.includes(state - 1, state, budget)? { narrowing[before] } else { state });
        }
        Ok(Inclusion { widening_from: widening, narrowing_from: narrowing, ..this })
    }

    /// Adds a state to a sorted set, leaving out whichever states add no word to the rest.
    pub fn insert(&mut self, set: &mut Vec<u32>, state: u32, budget: &Budget) -> Result<(), Limit> {
        if self.view.outlook(state) == Outlook::Never {
            return Ok(());
        }
        for index in (0..set.len()).rev() {
            if self.includes(set[index], state, budget)? {
                return Ok(());
            }
            if self.includes(state, set[index], budget)? {
                set.remove(index);
            }
        }
        set.insert(set.partition_point(|&other| other < state), state);
        Ok(())
    }

    pub fn includes(&mut self, wide: u32, narrow: u32, budget: &Budget) -> Result<bool, Limit> {
        if let Some(answer) = self.along_a_stretch(wide, narrow) {
            return Ok(answer);
        }
        let view = self.view;
        let start = (view.root(wide), view.root(narrow));
        if let Some(&answer) = self.known.get(&start) {
            return Ok(answer);
        }
        let mut pairs = Interner::from_iter([start]);
        let mut parents = vec![None];
        for index in 0.. {
            let Some(&pair) = pairs.get_index(index) else { break };
            budget.check()?;
            let Some(successors) = self.successors(pair) else {
                for ancestor in std::iter::successors(Some(index), |&child| parents[child]) {
                    self.known.insert(pairs[ancestor], false);
                }
                return Ok(false);
            };
            pairs.extend(successors);
            parents.resize(pairs.len(), Some(index));
        }
        self.known.extend(pairs.into_iter().map(|pair| (pair, true)));
        Ok(true)
    }

    /// The pairs on which the answer for `pair` depends, or nothing if it is no.
    fn successors(&self, pair @ (wide, narrow): (u32, u32)) -> Option<Vec<(u32, u32)>> {
        let view = self.view;
        if let Some(&answer) = self.known.get(&pair) {
            return answer.then(Vec::new);
        }
        if let (Decision::Go(accepts, wide), Decision::Go(must, narrow)) =
            (view.decision(wide), view.decision(narrow))
        {
            return match self.along_a_stretch(wide, narrow) {
                _ if must && !accepts => None,
                Some(answer) => answer.then(Vec::new),
                None => Some(vec![(view.root(wide), view.root(narrow))]),
            };
        }
        let signal = view.tested(wide).into_iter().chain(view.tested(narrow)).min()?;
        Some(
            [false, true]
                .map(|value| (view.follow(wide, signal, value), view.follow(narrow, signal, value)))
                .into(),
        )
    }

    fn along_a_stretch(&self, wide: u32, narrow: u32) -> Option<bool> {
        if wide == narrow || self.view.outlook(narrow) == Outlook::Never {
            return Some(true);
        }
        let (low, high) = (wide.min(narrow), wide.max(narrow) as usize);
        let (widens, narrows) = (*self.widening_from.get(high)? <= low, self.narrowing_from[high] <= low);
        (widens || narrows).then_some(if wide == low { narrows } else { widens })
    }
}
