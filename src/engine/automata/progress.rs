//! How much of the cores the explicit engine asks for while it lists the states of a circuit.
//!
//! It is the best engine on a circuit that is deep and narrow, and has no chance on one whose states
//! have thousands of successors. The first few states show which kind it is.

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::model::{Space, System};

/// In percent of the engine's weight.
const LEAST_SHARE: usize = 25;
const GREATEST_SHARE: usize = 400;
/// With so many successors for each state, the engine has just its weight.
const USUAL_DEGREE: usize = 16;
/// The chance of an end falls once there are more states than this.
const MANY_STATES: usize = 1 << 21;

#[derive(Default)]
pub struct Progress {
    states: usize,
    successors: usize,
}

impl Progress {
    pub fn new(space: &Space, budget: &Budget) -> Progress {
        if matches!(space.system(), System::Circuit(_)) && space.size() == 0 {
            budget.report_prospects(LEAST_SHARE as u32);
        }
        Progress::default()
    }

    /// Like [`Space::expand`].
    #[inline]
    pub fn expand(&mut self, space: &mut Space, state: u32, budget: &Budget) -> Result<(), Limit> {
        let before = space.edges().targets.len();
        space.expand(state, budget)?;
        if let successors @ 1.. = space.edges().targets.len() - before {
            (self.states, self.successors) = (self.states + 1, self.successors + successors);
            let share = GREATEST_SHARE.min(100 * USUAL_DEGREE * self.states / self.successors);
            budget.report_prospects(LEAST_SHARE.max(share / (1 + space.size() / MANY_STATES)) as u32);
        }
        Ok(())
    }
}
