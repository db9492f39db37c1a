//! What one search leaves for the next, which asks the same question with another bound.
//!
//! The two circuits differ only in the limits of some counters. So they take the same steps from a state
//! in which each such counter is below both limits. The *rings*, the sets of states at each distance from
//! the start, therefore hold for both, up to the first ring with any other state. A search that doubles a
//! bound goes on where the last one stopped, and one that lowers it finds its witness in the rings that
//! are there.
//!
//! Two bounds may also give circuits of different shapes. So all this is only a hint: a path is rebuilt
//! step by step in the new circuit, and a set of states is checked to be closed under its steps.

use super::encoding::Name;
use super::rings::Stored;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::Counter;

const MOST_REFINEMENTS: usize = 40;

#[derive(Default)]
pub struct Kept {
    pub order: Vec<Name>,
    /// The latches that no path has needed so far, and how often some came into view.
    pub hidden: Bits,
    refinements: usize,
    /// The numbers of inputs and of other latches, and the limit of each counter.
    shape: (usize, usize),
    limits: Vec<u32>,
    pub rings: Vec<Stored>,
    /// The union of the rings, if it is at hand.
    pub reached: Option<Stored>,
    /// A set that was closed under steps, and had no fair one.
    pub invariant: Option<Stored>,
}

impl Kept {
    /// Keeps what holds for this circuit too. Returns the counters whose limits have changed. If
    /// nothing is kept, the first `hideable` latches are hidden.
    pub fn adapt(&mut self, circuit: &Circuit, counters: &[Counter], hideable: usize) -> Vec<usize> {
        let bits: usize = counters.iter().map(|counter| counter.bits.len()).sum();
        let shape = (circuit.inputs.len(), circuit.latches.len() - bits);
        let limits: Vec<u32> = counters.iter().map(|counter| counter.limit).collect();
        if (shape, limits.len()) != (self.shape, self.limits.len()) {
            *self = Kept { shape, limits, hidden: (0..hideable).collect(), ..Kept::default() };
            return Vec::new();
        }
        let changed: Vec<usize> =
            (0..limits.len()).filter(|&index| limits[index] != self.limits[index]).collect();
        let differs = |ring: &Stored| {
            changed.iter().any(|&index| ring.greatest(index) >= limits[index].min(self.limits[index]))
        };
        if let Some(last) = self.rings.iter().position(differs).filter(|last| last + 1 < self.rings.len()) {
            self.rings.truncate(last + 1);
            self.reached = None;
        }
        self.limits = limits;
        changed
    }

    /// Brings latches into view. Where that takes too many rounds, hiding is given up.
    pub fn reveal(&mut self, latches: &[usize]) {
        self.refinements += 1;
        let goes_on = self.refinements < MOST_REFINEMENTS && !latches.is_empty();
        self.hidden = self.hidden.iter().filter(|latch| goes_on && !latches.contains(latch)).collect();
        self.forget_states();
    }

    pub fn forget_states(&mut self) {
        self.rings = Vec::new();
        self.reached = None;
        self.invariant = None;
    }
}
