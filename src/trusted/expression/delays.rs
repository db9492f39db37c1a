//! The memory of the gates of comparisons.
//!
//! A *delay* is a variable that has the value which some wire had one position earlier, and is false at
//! position 0. A circuit makes a latch of it, and a formula a `Y`.
//!
//! Gates cannot look ahead. So a comparison that reads `n` positions ahead is worked out `n` positions late.
//! Its atom is a free variable, a *prophecy*, which must have been right.

use indexmap::IndexMap;

use crate::trusted::base::aig::{Aig, Lit};

/// Each wire with its delay.
#[derive(Clone, Debug, Default)]
pub struct Delays(IndexMap<Lit, Lit>);

impl Delays {
    /// The value that `wire` had so many `steps` ago. It is false if there was no such position.
    pub fn of(&mut self, wire: Lit, steps: usize, aig: &mut Aig) -> Lit {
        (0..steps).fold(wire, |wire, _| *self.0.entry(wire).or_insert_with(|| aig.variable()))
    }

    /// The condition that `atom` was, `ahead` positions ago, as `truth` is now.
    pub fn fulfil(&mut self, atom: Lit, truth: Lit, ahead: usize, aig: &mut Aig) -> Lit {
        let existed = self.of(Lit::TRUE, ahead, aig);
        let prophecy = self.of(atom, ahead, aig);
        let was_right = aig.iff(prophecy, truth);
        aig.implies(existed, was_right)
    }

    /// Each wire, and its delay. A wire is older than its delay.
    pub fn iter(&self) -> impl Iterator<Item = (Lit, Lit)> {
        self.0.iter().map(|(&wire, &delay)| (wire, delay))
    }
}
