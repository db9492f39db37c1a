//! What the powers of a skeleton's relations show: its reachable states, and the longest wait of each timer.
//!
//! None of it depends on the bound, so it is kept from one bound to the next. So is each power, if a search is
//! stopped half way.

use itertools::Itertools;

use super::powers::{PATIENCE, Powers, plausible};
use super::skeleton::{RESTARTED, Skeleton, TICKED};
use super::states::States;
use crate::engine::bdd::diagram::Bdd;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::Reduction;

/// A wait that is longer than any bound is taken to be endless.
pub const ENDLESS: u64 = u32::MAX as u64;

pub struct Waits {
    pub skeleton: Skeleton,
    /// The latches of the skeleton that are taken for inputs.
    pub hidden: Bits,
    pub states: States,
    pub initial: Bdd,
    /// Of any step, or none.
    pub steps: Powers,
    reachable: Option<Bdd>,
    pub timers: Vec<Timer>,
}

pub struct Timer {
    /// The steps that set it to 1, and those that add one to it.
    pub restarts: Bdd,
    pub ticks: Bdd,
    pub powers: Powers,
    /// The reachable states in which it is 1, and those in which it is 0.
    first: Bdd,
    idle: Bdd,
    /// The greatest value that it reaches, once that is known.
    longest: Option<u64>,
}

impl Waits {
    pub fn new(
        system: &Reduction,
        skeleton: Skeleton,
        hidden: Bits,
        budget: &Budget,
    ) -> Result<Waits, Limit> {
        let Skeleton { circuit, counters, timers, .. } = &skeleton;
        let timers = timers.iter().map(|&timer| counters[timer].clone()).collect_vec();
        let mut states = States::new(system, circuit, counters, &timers, &hidden, budget)?;
        let initial = states.initial()?;
        let relation = states.relation(&Bdd::TRUE)?;
        let plausible = plausible(&mut states, &relation, &initial)?;
        let relation = states.reflexive(&relation)?;
        let steps = Powers::new(states.manager().and(&relation, &plausible)?, PATIENCE);
        Ok(Waits { skeleton, hidden, states, initial, steps, reachable: None, timers: Vec::new() })
    }

    pub fn reachable(&mut self) -> Result<Bdd, Limit> {
        if let Some(reachable) = &self.reachable {
            return Ok(reachable.clone());
        }
        let reachable = self.steps.closure(&mut self.states, &self.initial)?;
        self.states.manager().budget.note(|| "has found the reachable states".into());
        Ok(self.reachable.insert(reachable).clone())
    }

    /// The greatest value that a timer reaches, if nothing stops it.
    pub fn longest(&mut self, timer: usize) -> Result<u64, Limit> {
        while self.timers.len() <= timer {
            let next = self.timer(self.timers.len())?;
            self.timers.push(next);
        }
        let Timer { powers, first, longest, .. } = &mut self.timers[timer];
        if longest.is_none() {
            let (ticks, _) =
                powers.furthest(&mut self.states, first, ENDLESS - 1, |_, set, _| Ok(!set.is_false()))?;
            let wait = if first.is_false() { 0 } else { ticks + 1 };
            self.states.manager().budget.note(|| format!("the longest wait has {wait} steps"));
            *longest = Some(wait);
        }
        Ok(longest.unwrap_or(ENDLESS))
    }

    fn timer(&mut self, index: usize) -> Result<Timer, Limit> {
        let reachable = self.reachable()?;
        let counter = &self.skeleton.counters[self.skeleton.timers[index]];
        let states = &mut self.states;
        let [clears, restarts, ticks] = [0, RESTARTED, TICKED].map(|next| states.count(counter, next, 1));
        let mut relation = |steps: &Bdd| {
            let steps = states.manager().and(steps, &reachable)?;
            states.relation(&steps)
        };
        let [clearing, restarting, ticking] = [relation(&clears)?, relation(&restarts)?, relation(&ticks)?];
        let cleared = states.image(&reachable, &clearing)?;
        let idle = states.manager().or(&self.initial, &cleared)?;
        let restarted = states.image(&reachable, &restarting)?;
        let ticked = states.image(&idle, &ticking)?;
        let first = states.manager().or(&restarted, &ticked)?;
        Ok(Timer { restarts, ticks, powers: Powers::new(ticking, 1), first, idle, longest: None })
    }

    /// The reachable states, with the values of all timers. No timer may be endless.
    pub fn invariant(&mut self) -> Result<Bdd, Limit> {
        let mut invariant = self.reachable()?;
        for index in 0..self.skeleton.timers.len() {
            let longest = self.longest(index)?;
            let counter = &self.skeleton.counters[self.skeleton.timers[index]];
            let Timer { powers, first, idle, .. } = &mut self.timers[index];
            let running = powers.counted(&mut self.states, first, counter, longest)?;
            let zero = self.states.count(counter, 0, 0);
            let manager = self.states.manager();
            let values = manager.ite(&zero, idle, &running)?;
            invariant = manager.and(&invariant, &values)?;
        }
        Ok(invariant)
    }
}
