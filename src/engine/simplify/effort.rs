//! Optional work gets a small budget of its own, and is given up when that runs out.

use crate::support::budget::Budget;
use crate::support::error::Limit;

/// The result of work on a child of `budget`, or nothing if only the child ran out.
pub fn unless_exhausted<T>(result: Result<T, Limit>, budget: &Budget) -> Result<Option<T>, Limit> {
    match result {
        Err(Limit::Cancelled) => budget.check().map(|()| None),
        other => other.map(Some),
    }
}
