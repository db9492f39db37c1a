//! Reduced, shared decision diagrams, and the exploration of a monitor's states from its start.
//!
//! Smaller signals are tested first, and equal decisions are one, so two states make the same
//! decisions exactly when they have the same root.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::{Interner, deeper, intern};
use crate::trusted::certificate::{Decision, Monitor, Signal};

#[derive(Default)]
pub struct Diagram(Interner<Decision>);

impl Diagram {
    pub fn leaf(&mut self, accept: bool, next: u32) -> u32 {
        intern(&mut self.0, Decision::Go(accept, next))
    }

    pub fn test(&mut self, signal: Signal, low: u32, high: u32) -> u32 {
        if low == high { low } else { intern(&mut self.0, Decision::If(signal, low, high)) }
    }

    pub fn get(&self, index: u32) -> Decision {
        self.0[index as usize]
    }

    /// The two halves of a decision on `signal`, which is not above the one that it tests.
    pub fn split(&self, index: u32, signal: Signal) -> (u32, u32) {
        match self.get(index) {
            Decision::If(tested, low, high) if tested == signal => (low, high),
            _ => (index, index),
        }
    }
}

/// What a construction knows about a state.
pub trait Key: Copy + Eq + Hash {}
impl<K: Copy + Eq + Hash> Key for K {}

/// A monitor under construction.
pub struct Explorer<K> {
    pub diagram: Diagram,
    states: Interner<K>,
}

impl<K: Key> Explorer<K> {
    pub fn go(&mut self, accept: bool, next: K) -> u32 {
        let next = intern(&mut self.states, next);
        self.diagram.leaf(accept, next)
    }

    /// Copies the decisions below `at` from `source`, with each leaf replaced.
    pub fn copy(
        &mut self,
        source: &impl Fn(u32) -> Decision,
        at: u32,
        copies: &mut FxHashMap<u32, u32>,
        leaf: &impl Fn(&mut Self, bool, u32) -> u32,
    ) -> u32 {
        match source(at) {
            Decision::Go(accept, next) => leaf(self, accept, next),
            Decision::If(signal, low, high) => copies.get(&at).copied().unwrap_or_else(|| {
                let [low, high] = [low, high].map(|below| deeper(|| self.copy(source, below, copies, leaf)));
                *copies.entry(at).or_insert(self.diagram.test(signal, low, high))
            }),
        }
    }
}

/// The monitor whose states are the keys that `step` reaches from `start`, numbered breadth first.
pub fn explore<K: Key>(
    start: K,
    budget: &Budget,
    mut step: impl FnMut(&mut Explorer<K>, K) -> Result<u32, Limit>,
) -> Result<Monitor, Limit> {
    let mut explorer = Explorer { diagram: Diagram::default(), states: Interner::from_iter([start]) };
    let mut states = Vec::new();
    while let Some(&key) = explorer.states.get_index(states.len()) {
        budget.check()?;
        states.push(step(&mut explorer, key)?);
    }
    Ok(Monitor { states, decisions: explorer.diagram.0.into_iter().collect() })
}
