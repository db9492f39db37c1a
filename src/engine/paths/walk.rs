//! Random paths that keep the constraint.
//!
//! Inputs drawn uniformly at each step seldom get far: a long wait needs the same request to be held, or
//! the same answer to be withheld, many times over. So each lane has a *default* value for each input,
//! and flips it at a rate of its own, or never. Where that breaks the constraint, a SAT solver repairs
//! one lane, and the other lanes that break it try the same change.

use fastrand::Rng;

use super::repair::InputRepair;
use super::simulator::{Simulator, everywhere};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::model::circuit::Circuit;

/// How many lanes the solver is asked about in one step. The others that break the constraint wait.
const REPAIRS_PER_STEP: usize = 3;
/// The lanes in which a flipped input returns to its default. In the others the flip becomes the default.
const RETURNING: u64 = 0x5555_5555_5555_5555;
/// The lanes in which an input changes with a chance of 1/2, 1/8, 1/32 and 1/128. In the rest it does not.
const LANES_BY_FLIP_RATE: [u64; 4] = [0xff << 56, 0xff << 48, 0xff << 40, 0xff << 32];

pub struct Walk<'a> {
    pub simulator: Simulator<'a>,
    /// For each input, the value that it has unless it is flipped.
    defaults: Vec<u64>,
    /// The lanes that have not yet left an initial state.
    unstarted: u64,
    repair: InputRepair,
    random: Rng,
}

/// Sets of lanes.
#[derive(Clone, Copy)]
pub struct Choice {
    /// Those whose inputs meet the constraint.
    pub moving: u64,
    /// Those in which no inputs do.
    pub stuck: u64,
}

impl<'a> Walk<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let (simulator, repair) = (Simulator::new(circuit), InputRepair::new(circuit));
        let defaults = vec![0; circuit.inputs.len()];
        let mut walk = Walk { simulator, defaults, unstarted: 0, repair, random: Rng::with_seed(0) };
        walk.restart(!0);
        walk
    }

    /// Puts the `lanes` in initial states, with new defaults.
    pub fn restart(&mut self, lanes: u64) {
        for latch in &self.simulator.circuit.latches {
            self.simulator.set(
                latch.value,
                latch.reset.map_or_else(|| self.random.u64(..), everywhere),
                lanes,
            );
        }
        self.unstarted |= lanes;
        self.draw_defaults(lanes);
    }

    /// Takes the present states of the `lanes` as given, and their present inputs as their defaults.
    pub fn adopt(&mut self, lanes: u64) {
        self.unstarted &= !lanes;
        self.keep_inputs_as_defaults(lanes);
    }

    /// A quarter of the lanes make nearly all inputs false, and a quarter nearly all true.
    pub fn draw_defaults(&mut self, lanes: u64) {
        let (is_extreme, extreme) = (self.random.u64(..), self.random.u64(..));
        let is_pure = self.random.u64(..);
        for default in &mut self.defaults {
            let even = self.random.u64(..);
            let rare = even & self.random.u64(..) & self.random.u64(..) & self.random.u64(..) & !is_pure;
            *default ^= (*default ^ ((extreme ^ rare) & is_extreme | even & !is_extreme)) & lanes;
        }
    }

    /// Gives the inputs values, and evaluates the gates.
    pub fn choose(&mut self, budget: &Budget) -> Result<Choice, Limit> {
        for (&input, default) in self.simulator.circuit.inputs.iter().zip(&self.defaults) {
            // A word has enough bits for all four rates, since each needs only eight lanes.
            let (mut bits, mut changes) = (self.random.u64(..), 0);
            let more = self.random.u64(..);
            for (rate, lanes) in (0..).zip(LANES_BY_FLIP_RATE) {
                changes |= bits & lanes;
                bits &=
                    more.rotate_left(8 * rate) & more.rotate_left(8 * rate + 32).swap_bytes().rotate_left(4);
            }
            self.simulator.set(input, default ^ changes, !0);
        }
        self.repair(budget)
    }

    /// Evaluates the gates, after changing the inputs that break the constraint.
    pub fn repair(&mut self, budget: &Budget) -> Result<Choice, Limit> {
        let (constraint, mut stuck) = (self.simulator.circuit.constraint, 0);
        self.simulator.evaluate(budget)?;
        for _ in 0..REPAIRS_PER_STEP {
            let violating = !self.simulator.word(constraint) & !stuck;
            if violating == 0 {
                break;
            }
            let turn = self.random.u32(..64);
            let lane = (violating.rotate_right(turn).trailing_zeros() + turn) % 64;
            let is_first = self.unstarted >> lane & 1 == 1;
            match self.repair.repair(&self.simulator, lane, is_first, budget)? {
                None => stuck |= 1 << lane,
                Some(changes) => {
                    let lanes = if is_first { violating & self.unstarted } else { violating };
                    changes.into_iter().for_each(|change| self.simulator.set(change, !0, lanes));
                    self.simulator.evaluate(budget)?;
                }
            }
        }
        Ok(Choice { moving: self.simulator.word(constraint), stuck })
    }

    pub fn advance(&mut self, moving: u64) {
        self.simulator.advance(moving);
        self.unstarted &= !moving;
        self.keep_inputs_as_defaults(moving & !RETURNING);
    }

    fn keep_inputs_as_defaults(&mut self, lanes: u64) {
        for (&input, default) in self.simulator.circuit.inputs.iter().zip(&mut self.defaults) {
            *default ^= (*default ^ self.simulator.word(input)) & lanes;
        }
    }
}
