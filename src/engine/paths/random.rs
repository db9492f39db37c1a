//! Looks for fair steps and fair loops along random paths.
//!
//! A lane that holds its inputs must come back to a state that it has seen. As in Brent's method for
//! finding cycles, the states are saved at growing intervals, and each step compares all lanes with
//! the saved ones. Only the inputs that change are recorded, so a loop may be very long.

use super::path::{Found, Path};
use super::walk::Walk;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// The record of a search is cut off at this many changes of inputs.
const MOST_CHANGES: usize = 1 << 23;
/// After so many steps beyond a prefix, the walk goes on only while some lane keeps making fair steps.
const PATIENCE: usize = 32;

/// A search in a circuit with one fairness condition.
pub struct RandomSearch<'a> {
    circuit: &'a Circuit,
    walk: Walk<'a>,
    /// The path that all lanes go on from, and its last state, unless they begin at the start.
    prefix: Option<(&'a Path, Bits)>,
    /// For each step, the lanes that moved, and the end of its `changes`.
    steps: Vec<(u64, usize)>,
    /// An input, and its new word.
    changes: Vec<(u32, u64)>,
    inputs: Vec<u64>,
    /// For each lane, the step at which it last began, and the state in which it did.
    beginnings: Vec<(usize, Option<Bits>)>,
}

impl<'a> RandomSearch<'a> {
    pub fn new(circuit: &'a Circuit, prefix: Option<&'a Path>, budget: &Budget) -> Result<Self, Limit> {
        let prefix =
            prefix.map(|path| path.replay(circuit, budget, |_| {}).map(|end| (path, end))).transpose()?;
        let (steps, changes, inputs) = Default::default();
        Ok(RandomSearch {
            circuit,
            walk: Walk::new(circuit),
            prefix,
            steps,
            changes,
            inputs,
            beginnings: vec![(0, None); 64],
        })
    }

    /// Starts afresh and walks for so many steps. Any fair step ends the walk, if `wants_step`.
    pub fn run(&mut self, length: usize, wants_step: bool, budget: &Budget) -> Result<Option<Found>, Limit> {
        self.steps.clear();
        self.changes.clear();
        self.inputs = vec![0; self.circuit.inputs.len()];
        self.restart(!0);
        if let Some(last) = self.prefix.as_ref().and_then(|(path, _)| path.inputs.last()) {
            self.walk.simulator.set_input(last, 0b11);
            self.walk.adopt(0b11);
        }
        // The lanes that have made a fair step since the states were saved, and have begun again since.
        let (mut saved, mut fair_since, mut begun_since) = (Vec::new(), 0, 0);
        while self.steps.len() < length && self.changes.len() < MOST_CHANGES {
            let choice = self.walk.choose(budget)?;
            if (self.steps.len() + 1).is_power_of_two() {
                if self.prefix.is_some() && self.steps.len() > PATIENCE && fair_since & !begun_since == 0 {
                    break;
                }
                saved =
                    self.circuit.latches.iter().map(|latch| self.walk.simulator.word(latch.value)).collect();
                (fair_since, begun_since) = (0, 0);
            }
            self.record(choice.moving);
            let fair = self.walk.simulator.word(self.circuit.fair[0]) & choice.moving;
            if wants_step && fair != 0 {
                return Ok(Some(Found::FairStep(self.path(fair.trailing_zeros()))));
            }
            self.walk.advance(choice.moving);
            self.restart(choice.stuck);
            fair_since = (fair_since | fair) & !choice.stuck;
            begun_since |= choice.stuck;
            let looping = self.unchanged(&saved, fair_since);
            if looping != 0
                && let Some(lasso) = self.path(looping.trailing_zeros()).first_lasso(self.circuit, budget)?
            {
                return Ok(Some(Found::Loop(lasso)));
            }
            // The lane has passed the saved state only since it began again.
            fair_since &= !looping;
        }
        Ok(None)
    }

    /// Those of the `lanes` that are in the `saved` state.
    fn unchanged(&self, saved: &[u64], mut lanes: u64) -> u64 {
        for (latch, &word) in self.circuit.latches.iter().zip(saved) {
            if lanes == 0 {
                break;
            }
            lanes &= !(self.walk.simulator.word(latch.value) ^ word);
        }
        lanes
    }

    fn restart(&mut self, lanes: u64) {
        if lanes == 0 {
            return;
        }
        match &self.prefix {
            None => self.walk.restart(lanes),
            Some((_, end)) => {
                self.walk.simulator.set_state(end, lanes);
                self.walk.adopt(lanes);
                self.walk.draw_defaults(lanes);
            }
        }
        members(lanes).for_each(|lane| self.beginnings[lane as usize] = (self.steps.len(), None));
    }

    fn record(&mut self, moving: u64) {
        let simulator = &self.walk.simulator;
        for ((index, &input), last) in (0..).zip(&self.circuit.inputs).zip(&mut self.inputs) {
            let word = simulator.word(input);
            self.changes.extend((std::mem::replace(last, word) != word).then_some((index, word)));
        }
        self.steps.push((moving, self.changes.len()));
        for lane in members(moving) {
            self.beginnings[lane as usize].1.get_or_insert_with(|| simulator.state(lane));
        }
    }

    /// All steps that a lane has made, after those of the prefix.
    fn path(&self, lane: u32) -> Path {
        let (first, start) = self.beginnings[lane as usize].clone();
        let mut path = match self.prefix {
            Some((prefix, _)) => prefix.clone(),
            None => Path { start: start.unwrap_or_default(), inputs: Vec::new() },
        };
        let (mut values, mut applied) = (vec![false; self.circuit.inputs.len()], 0);
        for &(moving, end) in &self.steps[first..] {
            self.changes[applied..end]
                .iter()
                .for_each(|&(input, word)| values[input as usize] = word >> lane & 1 == 1);
            applied = end;
            path.inputs.extend((moving >> lane & 1 == 1).then(|| Bits::from_bools(values.iter().copied())));
        }
        path
    }
}

fn members(lanes: u64) -> impl Iterator<Item = u32> {
    (0..64).filter(move |lane| lanes >> lane & 1 == 1)
}
