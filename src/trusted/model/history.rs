//! What a circuit gains for comparisons that read other positions: a latch for each delay, and an input for
//! each atom that looks ahead.
//!
//! The latches only observe. The input is a prophecy, and a constraint ends each path on which it turns out
//! wrong. So each infinite path of the model is still there once, with the right truth for every atom.

use super::circuit::{Circuit, Latch};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::{Delays, Predicate, SymbolicValue};

/// It stays apart from the circuit until deadlocks have been dealt with, since it is no part of the model.
#[derive(Clone, Debug, Default)]
pub struct History {
    delays: Delays,
    prophecies: Vec<Lit>,
}

impl History {
    /// The literal of a comparison of whole numbers, given the signal of each name.
    pub fn atom(
        &mut self,
        predicate: &Predicate,
        signal: &impl Fn(&str) -> SymbolicValue,
        circuit: &mut Circuit,
        budget: &Budget,
    ) -> Result<Lit, Limit> {
        let truth = predicate.gates(
            signal,
            predicate.division(|_| true),
            &mut self.delays,
            &mut circuit.aig,
            budget,
        )?;
        let ahead = predicate.reach().ahead;
        if ahead == 0 {
            return Ok(truth);
        }
        let prophecy = circuit.add_input();
        self.prophecies.push(self.delays.fulfil(prophecy, truth, ahead, &mut circuit.aig));
        Ok(prophecy)
    }

    /// If so, a finite path says nothing of its last atoms.
    pub fn looks_ahead(&self) -> bool {
        !self.prophecies.is_empty()
    }

    pub fn add_to(self, circuit: &mut Circuit) {
        circuit.latches.extend(self.delays.iter().map(|(next, value)| Latch {
            value,
            next,
            reset: Some(false),
        }));
        circuit.constraint = circuit.aig.all([circuit.constraint].into_iter().chain(self.prophecies));
    }
}
