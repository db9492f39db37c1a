//! The best valuation, and the Pareto front, for a model as for a log.
//!
//! Parameters are settled one at a time, with the later ones at their easiest. "Unbounded" is a
//! question like any other, so it is decided, never guessed. The front is found as by Valk and
//! Jantzen: while some corner of the region not yet covered works, minimise within it.

use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::formula::Value;
use crate::trusted::verify::obligations::corners;

/// Whatever can tell whether a valuation works. Its answers are monotone in each parameter.
pub trait Judge {
    fn is_upward(&self, param: usize) -> bool;

    fn works(&mut self, valuation: &[Value]) -> Result<bool>;

    /// The least number that works for an upward parameter, or the greatest for a downward one, the
    /// others being as in `current`. There is such a number.
    fn best_number(&mut self, current: &[Value], param: usize) -> Result<u32>;

    /// The lexicographic optimum among the valuations no easier than `easiest`, which works.
    fn optimum(&mut self, easiest: &[Value], order: &[usize]) -> Result<Vec<Value>> {
        let mut best = easiest.to_vec();
        for &param in order {
            let is_unbounded = !self.is_upward(param) && self.works(&with(&best, param, Value::Unbounded))?;
            best[param] =
                if is_unbounded { Value::Unbounded } else { Value::Finite(self.best_number(&best, param)?) };
        }
        Ok(best)
    }

    /// Fills `front` with all minimal values of the upward parameters `axes`. At a limit, it has those found so far.
    fn fill_front(
        &mut self,
        front: &mut Vec<Vec<Value>>,
        easiest: &[Value],
        axes: &[usize],
        budget: &Budget,
    ) -> Result<()> {
        'search: loop {
            for corner in corners(easiest, axes, front, budget)? {
                if self.works(&corner)? {
                    front.push(self.optimum(&corner, axes)?);
                    continue 'search;
                }
            }
            return Ok(());
        }
    }
}

pub fn with(valuation: &[Value], param: usize, value: Value) -> Vec<Value> {
    let mut changed = valuation.to_vec();
    changed[param] = value;
    changed
}
