//! Lets searches take turns on one thread, in place of a race.
//!
//! A turn is counted in steps and not in time, so the same search wins on every machine. A search cannot be
//! paused, so it begins again at each turn, with whatever it keeps from one valuation to the next. The turns grow
//! fourfold, so those that were cut short cost a third of the last one.

use std::sync::Arc;

use super::race::{Answer, Entrant};
use crate::engine::Problem;
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};

/// The steps of a first turn, for each unit of a search's weight.
const FIRST_TURN: i64 = 500;
const GROWTH: i64 = 4;

/// The length of each turn, for one unit of weight. The last has no end that matters.
pub fn lengths() -> impl Iterator<Item = i64> {
    std::iter::successors(Some(FIRST_TURN), |length| length.checked_mul(GROWTH))
}

/// Does `work` for so many `steps`. Nothing if they ran out.
pub fn turn<T>(budget: &Budget, steps: i64, work: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
    let turn = budget.with_fuel(steps);
    match work(&turn) {
        Err(Error::Limit(_)) if turn.check() == Err(Limit::Cancelled) => Ok(budget.check().map(|()| None)?),
        other => other.map(Some),
    }
}

pub fn take_turns(entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
    let mut left = Vec::from_iter(entrants);
    let mut failure = Limit::Cancelled;
    for length in lengths() {
        for entrant in std::mem::take(&mut left) {
            let steps = length.saturating_mul(entrant.weight.into());
            let share = if entrant.method.yields_memory { budget.yielding_memory() } else { budget.clone() };
            match turn(&share, steps, |budget| entrant.run(problem, budget)) {
                Ok(Some(answer)) => return Ok(answer),
                Ok(None) => left.push(entrant),
                Err(Error::Limit(limit)) if budget.recovers() => failure = limit,
                Err(error) => return Err(error),
            }
        }
    }
    Err(failure.into())
}
