//! Looks for what would make a verdict misleading: a deadlock, a fault in the model, or vacuity.
//!
//! Each search has an allowance of steps and a share of the time, so that a large model still gets
//! its verdict. What could not be ruled out becomes a warning.

mod deadlocks;
mod faults;
mod guards;
mod implications;
mod path;
mod quantify;
#[cfg(test)]
mod tests;
mod vacuity;

pub use vacuity::Vacuity;

use std::sync::OnceLock;

use super::oracle::{Evidence, Oracle};
use super::{Deadlock, Options, Witness};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::certificate::Task;
use crate::trusted::formula::{Formula, parse_property};
use crate::trusted::model::circuit::{Design, Occasion};
use crate::trusted::model::{Format, Model, System};
use crate::trusted::verify::obligations::Question;

const ALLOWANCE: i64 = 30_000_000;
const SHARE_OF_TIME: f64 = 0.2;

/// A model, with what is found out about it once for all properties.
pub struct Inspected {
    pub model: Model,
    /// The warnings that do not depend on a formula.
    inspection: OnceLock<Vec<String>>,
    /// Whether it has no infinite fair path, and whether it has no finite one, if that could be told.
    is_empty: [OnceLock<Option<bool>>; 2],
}

impl Inspected {
    pub fn new(model: &Model) -> Self {
        Inspected { model: model.clone(), inspection: OnceLock::new(), is_empty: Default::default() }
    }

    /// Fails on a deadlock or a fault that can be reached, and warns of those that could not be ruled out.
    pub(super) fn warnings(
        &self,
        formula: &Formula,
        deadlock: Option<Deadlock>,
        budget: &Budget,
    ) -> Result<Vec<String>> {
        let inspection = match self.inspection.get() {
            Some(inspection) => inspection,
            None => {
                let inspection = inspect(&self.model, deadlock, budget)?;
                self.inspection.get_or_init(|| inspection)
            }
        };
        let own = inspect_props(&self.model, formula, budget)?;
        Ok(inspection.iter().cloned().chain(own).collect())
    }
}

fn inspect(model: &Model, deadlock: Option<Deadlock>, budget: &Budget) -> Result<Vec<String>> {
    let design = model.design(&[], budget)?;
    let mut warnings = Vec::from_iter(check_faults(design.clone(), budget)?);
    let allowance = match (deadlock, model.format) {
        (Some(Deadlock::Error), _) | (None, Format::Json) => budget.clone(),
        (None, Format::Smv) => allowance(budget),
        _ => return Ok(warnings),
    };
    if !settled(deadlocks::find(model, design, &allowance), budget)? {
        let warning =
            "the model is too large to rule out a deadlock, so the verdict is about its infinite paths";
        warnings.push(warning.to_owned());
    }
    Ok(warnings)
}

/// Searches for the faults that only the propositions bring in, such as a `DEFINE` that nothing else reads.
fn inspect_props(model: &Model, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    if model.format != Format::Smv {
        return Ok(None);
    }
    let mut design = model.design(&Vec::from_iter(formula.props.iter().cloned()), budget)?;
    design.faults.retain(|fault| matches!(fault.occasion, Occasion::Atom(_)));
    guards::narrow_faults(&mut design, formula);
    check_faults(design, budget)
}

fn check_faults(design: Design, budget: &Budget) -> Result<Option<String>> {
    let warning = "could not rule out a value out of range, or a `case` with no true branch";
    Ok((!settled(faults::find(design, &allowance(budget)), budget)?).then(|| warning.to_owned()))
}

fn allowance(budget: &Budget) -> Budget {
    budget.share_of_time(SHARE_OF_TIME).with_fuel(ALLOWANCE)
}

/// False if a search ran out of its own allowance.
fn settled(search: Result<()>, budget: &Budget) -> Result<bool> {
    match search {
        Err(Error::Limit(_)) if budget.recovers() => Ok(false),
        other => other.map(|()| true),
    }
}

/// A trace that violates `formula`, whose propositions are the atoms of `system` in their order.
fn witness_against(formula: &str, system: System, budget: &Budget) -> Result<Option<Witness>> {
    let question = Question::new(Task::Check, parse_property("", formula)?.formula, system);
    let mut oracle = Oracle::new(question, &Options::default(), budget);
    let fact = oracle.ask(&[])?;
    match &oracle.facts[fact].evidence {
        Evidence::Lasso(family) => Ok(Some(Witness::new(&oracle.question, family, false, &[], budget))),
        _ => Ok(None),
    }
}
