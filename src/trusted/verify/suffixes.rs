//! Checks the monitors of `<E>` and `<Ebar>`, whose definitions follow a set of runs of the
//! operand's monitor, begun at different positions. The set accepts when one of its runs does.

use rustc_hash::FxHashSet;

use super::obligations::Inclusion;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::Interner;
use crate::trusted::certificate::{Decision, Signal, View};
use crate::trusted::lower::Reach;

/// A state of the claimed monitor, and the states of the operand's runs.
type Pair = (u32, Vec<u32>);

/// `<E> f`: a run begins at each position after the first, and if weak at the first too.
pub fn is_suffix(claimed: View<'_>, reach: Reach, f: View<'_>, budget: &Budget) -> Result<bool, Limit> {
    let mut runs = Runs { f, inclusion: Inclusion::new(f, budget)?, budget };
    let start = (0, if reach == Reach::Weak { vec![0] } else { Vec::new() });
    runs.agree_from(claimed, Interner::from_iter([start]), Some(0))
}

/// `<Ebar> f`: the runs are those begun before the interval. Whatever set they form there, the
/// claimed monitor must follow it when it is told the state that `history` is then in.
pub fn is_preceded(
    term: u32,
    claimed: View<'_>,
    history: View<'_>,
    f: View<'_>,
    budget: &Budget,
) -> Result<bool, Limit> {
    let mut runs = Runs { f, inclusion: Inclusion::new(f, budget)?, budget };
    let mut pasts: Interner<Pair> = Interner::from_iter([(0, Vec::new())]);
    let mut continuations = Interner::default();
    for index in 0.. {
        let Some((remembered, mut earlier)) = pasts.get_index(index).cloned() else { break };
        let told = |Signal(source, bit)| (source == term).then(|| remembered >> bit & 1 == 1);
        for (agrees, pair) in runs.step(claimed, 0, &earlier, told, None)? {
            if !agrees {
                return Ok(false);
            }
            continuations.insert(pair);
        }
        earlier.push(0);
        pasts.extend(
            runs.step(history, remembered, &earlier, |_| None, None)?.into_iter().map(|(_, pair)| pair),
        );
    }
    runs.agree_from(claimed, continuations, None)
}

struct Runs<'a> {
    f: View<'a>,
    inclusion: Inclusion<'a>,
    budget: &'a Budget,
}

/// Part of the way through the decisions of one position.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Walk {
    claimed: u32,
    /// The decisions of the runs that still test a signal.
    open: Vec<u32>,
    /// What the other runs have done.
    accepts: bool,
    next: Vec<u32>,
}

impl Runs<'_> {
    fn agree_from(
        &mut self,
        claimed: View<'_>,
        mut pairs: Interner<Pair>,
        fresh: Option<u32>,
    ) -> Result<bool, Limit> {
        for index in 0.. {
            let Some((state, runs)) = pairs.get_index(index).cloned() else { break };
            for (agrees, pair) in self.step(claimed, state, &runs, |_| None, fresh)? {
                if !agrees {
                    return Ok(false);
                }
                pairs.insert(pair);
            }
        }
        Ok(true)
    }

    /// For every value of the signals that are not `told`: whether `claimed` and the runs agree on
    /// acceptance, and where they go. A `fresh` run joins them afterwards.
    fn step(
        &mut self,
        claimed: View<'_>,
        state: u32,
        runs: &[u32],
        told: impl Fn(Signal) -> Option<bool>,
        fresh: Option<u32>,
    ) -> Result<Vec<(bool, Pair)>, Limit> {
        let f = self.f;
        let open = runs.iter().map(|&run| f.root(run)).collect();
        let mut todo =
            vec![Walk { claimed: claimed.root(state), open, accepts: false, next: Vec::from_iter(fresh) }];
        let (mut seen, mut outcomes) = (FxHashSet::default(), Vec::new());
        while let Some(mut walk) = todo.pop() {
            self.budget.check()?;
            for &decision in &walk.open {
                if let Decision::Go(accepts, next) = f.decision(decision) {
                    walk.accepts |= accepts;
                    self.inclusion.insert(&mut walk.next, next, self.budget)?;
                }
            }
            walk.open.retain(|&decision| f.tested(decision).is_some());
            if !seen.insert(walk.clone()) {
                continue;
            }
            let tested = walk.open.iter().filter_map(|&decision| f.tested(decision));
            if let Some(signal) = tested.chain(claimed.tested(walk.claimed)).min() {
                for value in [false, true].into_iter().filter(|&value| told(signal) != Some(!value)) {
                    let open = walk.open.iter().map(|&decision| f.follow(decision, signal, value)).collect();
                    todo.push(Walk {
                        claimed: claimed.follow(walk.claimed, signal, value),
                        open,
                        ..walk.clone()
                    });
                }
            } else if let Decision::Go(accepts, next) = claimed.decision(walk.claimed) {
                outcomes.push((accepts == walk.accepts, (next, walk.next)));
            }
        }
        Ok(outcomes)
    }
}
