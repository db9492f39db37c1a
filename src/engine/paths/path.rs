//! Paths and lassos of a circuit. They hold only the first state and the inputs, and simulation gives the rest.

use super::simulator::Simulator;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// A finite path: the latches that are true at first, and the true inputs of each step.
#[derive(Clone, Debug, Default)]
pub struct Path {
    pub start: Bits,
    pub inputs: Vec<Bits>,
}

/// A path whose last step leads back to the state before step `loop_start`.
#[derive(Clone, Debug, Default)]
pub struct Lasso {
    pub path: Path,
    pub loop_start: usize,
}

/// What a random search has found.
pub enum Found {
    /// A path whose last step is fair.
    FairStep(Path),
    Loop(Lasso),
}

/// Makes `state` the only initial one.
pub fn start_in(circuit: &mut Circuit, state: &Bits) {
    (0..).zip(&mut circuit.latches).for_each(|(index, latch)| latch.reset = Some(state.contains(index)));
}

impl Path {
    /// Shows each position to `visit`, in all lanes, and returns the state after the last step.
    pub fn replay(
        &self,
        circuit: &Circuit,
        budget: &Budget,
        mut visit: impl FnMut(&Simulator),
    ) -> Result<Bits, Limit> {
        let mut simulator = Simulator::new(circuit);
        simulator.set_state(&self.start, !0);
        for input in &self.inputs {
            simulator.set_input(input, !0);
            simulator.evaluate(budget)?;
            visit(&simulator);
            simulator.advance(!0);
        }
        Ok(simulator.state(0))
    }

    /// The number of steps before the first fair one, in a circuit with one fairness condition.
    pub fn steps_before_fair(&self, circuit: &Circuit, budget: &Budget) -> Result<usize, Limit> {
        let mut fair = Vec::new();
        self.replay(circuit, budget, |at| fair.push(at.is_true(circuit.fair[0], 0)))?;
        Ok(fair.into_iter().take_while(|is_fair| !is_fair).count())
    }

    /// The shortest beginning of this path that is a lasso with a fair step in its loop.
    pub fn first_lasso(&self, circuit: &Circuit, budget: &Budget) -> Result<Option<Lasso>, Limit> {
        let mut positions = Vec::new();
        let visit = |at: &Simulator| positions.push((at.state(0), at.is_true(circuit.fair[0], 0)));
        let end = self.replay(circuit, budget, visit)?;
        let (mut first_visit, mut last_fair) = (rustc_hash::FxHashMap::default(), None);
        for (position, (state, is_fair)) in positions.into_iter().chain([(end, false)]).enumerate() {
            let loop_start = *first_visit.entry(state).or_insert(position);
            if last_fair >= Some(loop_start) {
                let path = Path { start: self.start.clone(), inputs: self.inputs[..position].to_vec() };
                return Ok(Some(Lasso { path, loop_start }));
            }
            last_fair = if is_fair { Some(position) } else { last_fair };
        }
        Ok(None)
    }
}
