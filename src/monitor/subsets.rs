//! The monitors of `<E>` and `<Ebar>`: subset constructions over the runs of the operand's monitor.
//!
//! A set accepts when one of its runs does. So a run can be dropped if another accepts every word that it
//! accepts, and each set is an antichain under inclusion of languages. That turns the `2^k` sets of
//! pending deadlines under a bound of `k` into `k`.

use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Explorer, explore};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::width;
use crate::trusted::base::{Interner, deeper, intern};
use crate::trusted::certificate::{Decision, Monitor, Signal, View};
use crate::trusted::lower::Reach;
use crate::trusted::verify::obligations::Inclusion;

const EMPTY: u32 = 0;

pub fn suffix(reach: Reach, f: View<'_>, budget: &Budget) -> Result<Monitor, Limit> {
    let mut sets = Sets::new(f, budget)?;
    let fresh = sets.with_run(EMPTY, 0)?;
    let mut copies = FxHashMap::default();
    explore(if reach == Reach::Weak { fresh } else { EMPTY }, budget, |out, set| {
        let step = sets.step(set, fresh)?;
        Ok(sets.publish(out, step, &mut copies, |set| set))
    })
}

/// The monitor of `<Ebar> f` and its history. The history's state is the set of runs begun so far;
/// the monitor reads that state on its first position, and follows those runs.
pub fn preceded(term: u32, f: View<'_>, budget: &Budget) -> Result<(Monitor, Monitor), Limit> {
    let mut sets = Sets::new(f, budget)?;
    let (mut copies, mut openings) = (FxHashMap::default(), Vec::new());
    let history = explore(EMPTY, budget, |out, earlier| {
        openings.push(sets.step(earlier, EMPTY)?);
        let running = sets.with_run(earlier, 0)?;
        let step = sets.step(running, EMPTY)?;
        Ok(sets.publish(out, step, &mut copies, |set| set))
    })?;

    for bit in (0..width(openings.len())).rev() {
        let upper = openings.split_off(1 << bit);
        let mut done = FxHashMap::default();
        for (low, high) in openings.iter_mut().zip(upper) {
            *low = sets.choose(Signal(term, bit as u32), *low, high, &mut done)?;
        }
    }
    let mut copies = FxHashMap::default();
    let monitor = explore(None, budget, |out, set| {
        let step = set.map_or(Ok(openings[0]), |set| sets.step(set, EMPTY))?;
        Ok(sets.publish(out, step, &mut copies, Some))
    })?;
    Ok((monitor, history))
}

struct Sets<'a> {
    f: View<'a>,
    budget: &'a Budget,
    inclusion: Inclusion<'a>,
    sets: Interner<Vec<u32>>,
    /// Diagrams whose next states are numbers of sets.
    diagram: Diagram,
    joined: FxHashMap<(u32, u32), u32>,
}

impl<'a> Sets<'a> {
    fn new(f: View<'a>, budget: &'a Budget) -> Result<Self, Limit> {
        let (inclusion, sets) = (Inclusion::new(f, budget)?, Interner::from_iter([Vec::new()]));
        Ok(Sets { f, budget, inclusion, sets, diagram: Diagram::default(), joined: FxHashMap::default() })
    }

    fn with_run(&mut self, set: u32, run: u32) -> Result<u32, Limit> {
        let mut runs = self.sets[set as usize].clone();
        self.inclusion.insert(&mut runs, run, self.budget)?;
        Ok(intern(&mut self.sets, runs))
    }

    /// What the runs of `set` do on one position. The runs of `joining` are there afterwards too.
    fn step(&mut self, set: u32, joining: u32) -> Result<u32, Limit> {
        let nothing = self.diagram.leaf(false, joining);
        self.sets[set as usize]
            .clone()
            .into_iter()
            .try_fold(nothing, |so_far, run| self.join(so_far, self.f.root(run)))
    }

    /// Adds one more run, which is at a decision of `f`.
    fn join(&mut self, runs: u32, run: u32) -> Result<u32, Limit> {
        if let Some(&known) = self.joined.get(&(runs, run)) {
            return Ok(known);
        }
        self.budget.check()?;
        let result = match (self.diagram.get(runs), self.f.decision(run)) {
            (Decision::Go(others_accept, set), Decision::Go(accepts, next)) => {
                let set = self.with_run(set, next)?;
                self.diagram.leaf(others_accept || accepts, set)
            }
            (Decision::If(one, ..), Decision::If(other, ..)) => self.join_below(one.min(other), runs, run)?,
            (Decision::If(signal, ..), _) | (_, Decision::If(signal, ..)) => {
                self.join_below(signal, runs, run)?
            }
        };
        self.joined.insert((runs, run), result);
        Ok(result)
    }

    fn join_below(&mut self, signal: Signal, runs: u32, run: u32) -> Result<u32, Limit> {
        let (low, high) = self.diagram.split(runs, signal);
        let low = deeper(|| self.join(low, self.f.follow(run, signal, false)))?;
        let high = deeper(|| self.join(high, self.f.follow(run, signal, true)))?;
        Ok(self.diagram.test(signal, low, high))
    }

    /// `high` if `signal` else `low`, with the test in its place in the order.
    fn choose(
        &mut self,
        signal: Signal,
        low: u32,
        high: u32,
        done: &mut FxHashMap<(u32, u32), u32>,
    ) -> Result<u32, Limit> {
        let tested =
            |index| if let Decision::If(tested, ..) = self.diagram.get(index) { tested } else { signal };
        let first = tested(low).min(tested(high));
        if first >= signal || low == high {
            return Ok(self.diagram.test(signal, low, high));
        }
        if let Some(&known) = done.get(&(low, high)) {
            return Ok(known);
        }
        self.budget.check()?;
        let (of_low, of_high) = (self.diagram.split(low, first), self.diagram.split(high, first));
        let when_false = deeper(|| self.choose(signal, of_low.0, of_high.0, done))?;
        let when_true = deeper(|| self.choose(signal, of_low.1, of_high.1, done))?;
        Ok(*done.entry((low, high)).or_insert(self.diagram.test(first, when_false, when_true)))
    }

    fn publish<K: super::diagram::Key>(
        &self,
        out: &mut Explorer<K>,
        step: u32,
        copies: &mut FxHashMap<u32, u32>,
        key: fn(u32) -> K,
    ) -> u32 {
        out.copy(&|at| self.diagram.get(at), step, copies, &|out, accept, set| out.go(accept, key(set)))
    }
}
