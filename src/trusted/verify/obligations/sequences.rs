//! The definition of the monitor of a sequence: its pattern's automaton, state by state.

use itertools::Itertools;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::{Interner, deeper, intern};
use crate::trusted::certificate::{Decision, Monitor, Signal};
use crate::trusted::pattern::{Pattern, State};

/// `leaves` has the signal of each leaf of the pattern.
pub fn sequence_monitor(pattern: &Pattern, leaves: &[Lit], budget: &Budget) -> Result<Monitor, Limit> {
    let states = Interner::from_iter([pattern.start]);
    let mut explorer =
        Explorer { pattern: pattern.clone(), leaves, budget, states, decisions: Interner::default() };
    let mut roots = Vec::new();
    while let Some(&state) = explorer.states.get_index(roots.len()) {
        let tested = explorer.pattern.tested(state).into_iter().map(|leaf| leaves[leaf as usize].node());
        // Term 0 is `false`, and needs no test.
        let tested = tested.filter(|&term| term != 0).sorted().dedup().collect_vec();
        roots.push(explorer.decide(state, &tested, &[])?);
    }
    Ok(Monitor { states: roots, decisions: explorer.decisions.into_iter().collect() })
}

struct Explorer<'a> {
    pattern: Pattern,
    leaves: &'a [Lit],
    budget: &'a Budget,
    states: Interner<State>,
    decisions: Interner<Decision>,
}

impl Explorer<'_> {
    /// The decisions on the `untested` terms, where of the others just the `true_ones` hold.
    fn decide(&mut self, state: State, untested: &[usize], true_ones: &[usize]) -> Result<u32, Limit> {
        let Some((&term, untested)) = untested.split_first() else {
            let truth = |leaf: u32| {
                let signal = self.leaves[leaf as usize];
                true_ones.contains(&signal.node()) != signal.is_negated()
            };
            let (accepts, next) = self.pattern.step(state, &truth, self.budget)?;
            return Ok(intern(&mut self.decisions, Decision::Go(accepts, intern(&mut self.states, next))));
        };
        let low = deeper(|| self.decide(state, untested, true_ones))?;
        let high = deeper(|| self.decide(state, untested, &[true_ones, &[term]].concat()))?;
        Ok(if low == high {
            low
        } else {
            intern(&mut self.decisions, Decision::If(Signal(term as u32, 0), low, high))
        })
    }
}
