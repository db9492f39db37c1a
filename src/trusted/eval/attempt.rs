//! The truth of an attempt of a sequence at each position of a lasso.
//!
//! The automaton of a sequence is deterministic, so each start has one run. Positions that are one turn of the
//! loop apart have the same future. So a run is over when it accepts where it should, or comes to a position and
//! a state at which it, or an earlier run, has been.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sequence::{Sequence, fold};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::Interner;
use crate::trusted::pattern::Pattern;

/// Where a run of `pattern` begins that accepts at a position with `goal`. All sequences repeat with `period`.
pub fn attempts(
    mut pattern: Pattern,
    leaves: &[Sequence],
    goal: &Sequence,
    period: usize,
    budget: &Budget,
) -> Result<Sequence, Limit> {
    let threshold = leaves.iter().map(Sequence::threshold).fold(goal.threshold(), usize::max);
    let mut known = FxHashMap::default();
    let mut succeeds = |start: usize| {
        let (mut at, mut path) = ((start, pattern.start), Interner::default());
        let succeeds = loop {
            if let Some(&known) = known.get(&at) {
                break known;
            } else if at.1.is_none() || !path.insert(at) {
                break false;
            }
            let (position, state) = at;
            let (accepts, next) = pattern.step(state, &|leaf| leaves[leaf as usize].get(position), budget)?;
            if accepts && goal.get(position) {
                break true;
            }
            at = (fold(position + 1, threshold, period), next);
        };
        known.extend(path.into_iter().map(|at| (at, succeeds)));
        Ok::<_, Limit>(succeeds)
    };
    let truths = (0..threshold + period).map(&mut succeeds);
    let runs: Vec<_> = truths.process_results(|truths| truths.dedup_with_count().collect())?;
    Ok(Sequence::from_runs(runs.iter().map(|&(count, truth)| (truth, count)), period))
}
