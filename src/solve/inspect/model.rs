//! The inspections of a model that come before its first verdict.

use std::sync::OnceLock;

use super::joint::Joint;
use super::{deadlocks, faults, guards};
use crate::solve::options::Deadlock;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::formula::Formula;
use crate::trusted::model::circuit::{Design, Occasion};
use crate::trusted::model::{Format, Model};

const ALLOWANCE: i64 = 30_000_000;
/// That search comes after the verdict, and only adds a warning.
const ALLOWANCE_FOR_DEAD_ENDS: i64 = 3_000_000;
const SHARE_OF_TIME: f64 = 0.2;

/// A model, with what is found out about it once for all properties.
pub struct Inspected {
    pub model: Model,
    /// Its invariants that may be proved together, and whether they are about finite paths.
    pub joints: Vec<(Joint, bool)>,
    /// The warnings that do not depend on a formula.
    inspection: OnceLock<Vec<String>>,
    /// The warning that the `assume` statements of a design end some runs, if there is one.
    dead_ends: OnceLock<Option<String>>,
    /// Whether it has no infinite fair path, and whether it has no finite one, if that could be told.
    pub(super) is_empty: [OnceLock<Option<bool>>; 2],
}

impl Inspected {
    pub fn new(model: &Model) -> Self {
        Inspected {
            model: model.clone(),
            joints: Vec::new(),
            inspection: OnceLock::new(),
            dead_ends: OnceLock::new(),
            is_empty: Default::default(),
        }
    }

    /// Fails on a deadlock or a fault that can be reached, and warns of those that could not be ruled out.
    pub fn warnings(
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

    /// A warning if the constraint of a design can leave a run with no way on, or if that is not ruled out.
    pub fn dead_ends(&self, budget: &Budget) -> Result<Option<&String>> {
        const CONSEQUENCE: &str = "the verdict says nothing of such a run, not even of how it begins";
        if let Some(known) = self.dead_ends.get() {
            return Ok(known.as_ref());
        }
        let allowance = budget.share_of_time(SHARE_OF_TIME).with_fuel(ALLOWANCE_FOR_DEAD_ENDS);
        let search =
            self.model.design(&[], &allowance).and_then(|design| deadlocks::in_circuit(design, &allowance));
        let warning = match search {
            Ok(None) => None,
            Ok(Some(path)) => Some(format!(
                "the `assume` statements cut runs short: there is one in whose cycle {} no input meets them, and \
                 {CONSEQUENCE}; `--deadlock error` shows it",
                path.len() - 1
            )),
            Err(Error::Limit(_)) => Some(format!(
                "could not rule out that the `assume` statements cut a run short; {CONSEQUENCE}"
            )),
            Err(error) => return Err(error),
        };
        Ok(self.dead_ends.get_or_init(|| warning).as_ref())
    }
}

fn inspect(model: &Model, deadlock: Option<Deadlock>, budget: &Budget) -> Result<Vec<String>> {
    budget.note(|| "inspecting the model for faults and deadlocks".into());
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
