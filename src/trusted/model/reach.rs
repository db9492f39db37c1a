//! The reachable states of a system, breadth first, and the way to a deadlock among them.

use std::ops::ControlFlow;

use super::{Run, Space, Step};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;

impl Space {
    /// Shows each reachable state to `visit`, expanded, nearest first. If `visit` breaks at one,
    /// returns a shortest path to it.
    pub fn visit_reachable(
        &mut self,
        budget: &Budget,
        mut visit: impl FnMut(&Space, u32) -> ControlFlow<()>,
    ) -> Result<Option<Vec<u32>>, Limit> {
        // The state before each that has been found; an initial state has itself.
        let mut queue = self.initial(budget)?;
        let mut before = vec![None; self.size()];
        queue.retain(|&state| before[state as usize].replace(state).is_none());
        for index in 0.. {
            let Some(&state) = queue.get(index) else { break };
            budget.check()?;
            self.expand(state, budget)?;
            if visit(self, state).is_break() {
                let back = std::iter::successors(Some(state), |&later| {
                    before[later as usize].filter(|&it| it != later)
                });
                return Ok(Some(back.collect::<Vec<_>>().into_iter().rev().collect()));
            }
            before.resize(self.size(), None);
            for &target in self.edges().moves_of(state).iter().flat_map(|step| self.edges().targets_of(step))
            {
                if before[target as usize].is_none() {
                    before[target as usize] = Some(state);
                    queue.push(target);
                }
            }
        }
        Ok(None)
    }

    pub fn path_to_deadlock(&mut self, budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
        let stop_if = |stuck| if stuck { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.visit_reachable(budget, |space, state| stop_if(space.edges().is_deadlock(state)))
    }

    /// The steps of a circuit along a path of expanded states.
    pub fn run_along(&mut self, path: &[u32], budget: &Budget) -> Result<Run, Limit> {
        let mut run = Run::default();
        for (position, &state) in path.iter().enumerate() {
            let mut input = Bits::default();
            if let Some(target) = path.get(position + 1)
                && let Some(step) = self
                    .edges()
                    .moves_of(state)
                    .iter()
                    .find(|step| self.edges().targets_of(step).contains(target))
            {
                input = self.inputs_for(state, &step.clone(), *target, budget)?;
            }
            run.steps.push(Step { state: self.bits(state), input });
        }
        Ok(run)
    }
}
