//! What every search is given, and what it returns.

use std::fmt;
use std::sync::Arc;

use super::folded::Folded;
use super::problem::Problem;
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::certificate::{Argument, Family};
use crate::trusted::formula::Value;

/// One way to look for a fair lasso, with what it keeps from one valuation of a question to the next.
/// A search that keeps nothing is just a function.
pub trait Search: Send + Sync {
    /// A search that gives up returns a limit.
    fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Finding>;

    /// Whether it is worth a thread.
    fn suits(&self, _problem: &Problem) -> bool {
        true
    }

    /// A short try before there is a problem, since lowering a formula costs as much as its constants.
    fn glance(&self, _valuation: &[Value], _budget: &Budget) -> Result<Option<Family>> {
        Ok(None)
    }
}

impl<F: Fn(&Arc<Problem>, &Budget) -> Result<Finding> + Send + Sync> Search for F {
    fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
        self(problem, budget)
    }
}

/// Writes out a proof. That takes time and memory, so it waits until a certificate needs it.
pub type Prover = Box<dyn FnOnce(&Budget) -> Result<Argument> + Send>;

pub enum Finding {
    Lasso(Family),
    /// A lasso that may be too long to write out.
    Folded(Folded),
    /// There is no fair lasso.
    Nothing {
        prover: Prover,
        /// The fewest steps that any deadline had left, if the search saw all states.
        slack: Option<u32>,
    },
    /// There is no pumpable one. No proof is needed: some value then has no lasso at all.
    NothingPumpable {
        /// A guess at the least such value.
        longest_wait: u32,
    },
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Finding::Lasso(family) => write!(f, "found a lasso of length {}", family.run.steps.len()),
            Finding::Folded(folded) => write!(f, "found a lasso of length {}", folded.length()),
            Finding::Nothing { .. } => f.write_str("proved that there is no lasso"),
            Finding::NothingPumpable { .. } => f.write_str("found that no lasso can be pumped"),
        }
    }
}

/// How a search that proves nothing gives up.
pub fn no_lasso() -> Limit {
    Limit::Other("the bounded search found no lasso".into())
}
