//! A lasso of a circuit by its stretches of steps that have one input and one letter. Its size does not
//! depend on how long those are.

use super::paths::Simulator;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::eval::RunLength;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::{Run, Step, System, Walker};

#[derive(Clone, Debug)]
pub struct Folded {
    pub stretches: Vec<Stretch>,
    /// The number of the stretch at which the loop starts.
    pub loop_start: usize,
}

/// So many steps with the input of the `first`. They also meet the same fairness conditions.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub first: Step,
    pub count: usize,
}

impl Folded {
    /// The number of positions, with one turn of the loop.
    pub fn length(&self) -> usize {
        self.stretches.iter().map(|stretch| stretch.count).sum()
    }

    /// The state to which the stretch with this number leads.
    pub fn state_after(&self, index: usize) -> &Bits {
        &self.stretches.get(index + 1).unwrap_or(&self.stretches[self.loop_start]).first.state
    }

    /// Its trace, unless a stretch begins with an impossible step or the loop is not fair.
    pub fn letters(&self, system: &System) -> Option<RunLength<Bits>> {
        let mut walker = Walker::new(system);
        let mut letters = RunLength::default();
        let mut met = Bits::default();
        for (index, Stretch { first, count }) in self.stretches.iter().enumerate() {
            let taken = walker.take(first, None)?;
            let in_loop = index >= self.loop_start;
            letters.push(in_loop, &taken.letter, *count);
            taken.met.iter().filter(|_| in_loop).for_each(|condition| met.insert(condition));
        }
        (met.iter().count() == system.conditions()).then_some(letters)
    }

    /// The same lasso of the `circuit`, with each of its steps.
    pub fn unfolded(&self, circuit: &Circuit, budget: &Budget) -> Result<Run, Limit> {
        let mut simulator = Simulator::new(circuit);
        let mut steps = Vec::with_capacity(self.length());
        for Stretch { first, count } in &self.stretches {
            simulator.set_state(&first.state, !0);
            simulator.set_input(&first.input, !0);
            for _ in 0..*count {
                steps.push(Step { state: simulator.state(0), input: first.input.clone() });
                simulator.evaluate(budget)?;
                simulator.advance(!0);
            }
        }
        let loop_start = self.stretches[..self.loop_start].iter().map(|stretch| stretch.count).sum();
        Ok(Run { steps, loop_start })
    }
}
