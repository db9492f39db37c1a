//! What goes with a verdict about a design in Verilog: what was assumed, what was freed, and a second opinion.

use crate::solve::inspect::Inspected;
use crate::solve::outcome::Outcome;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, WarningKind};
use crate::support::wording::Wording;
use crate::trusted::certificate::Verdict;
use crate::trusted::model::Paths;
use crate::verilog::Reading;

pub fn annotate(outcome: &mut Outcome, inspected: &Inspected, paths: Paths, budget: &Budget) -> Result<()> {
    let model = &inspected.model;
    let Some((synthesis, reading)) = model.synthesis.as_ref().zip(Reading::of(model)) else { return Ok(()) };
    outcome.assumptions.clone_from(&synthesis.assumptions);
    if outcome.verdict == Verdict::Holds && paths == Paths::Infinite && !synthesis.assumptions.is_empty() {
        outcome.warn(
            WarningKind::Model,
            inspected.dead_ends(budget)?.map(|it| Diagnostic::new(Wording::of_flags(it))),
        );
    }
    let runs = outcome.witness.iter().chain(outcome.next_better.iter().map(|(_, witness)| witness));
    let runs = Vec::from_iter(runs.map(|witness| witness.steps.clone()));
    if !runs.is_empty() {
        outcome.warn(WarningKind::Model, reading.abstraction().map(Diagnostic::new));
    }
    let Some(cross_check) = &reading.cross_check else { return Ok(()) };
    for run in runs {
        let failure = match (!run.is_empty()).then(|| cross_check.replay(&run, budget)) {
            Some(Ok(())) => continue,
            Some(Err(Error::Limit(limit))) => limit.to_string(),
            Some(Err(difference)) => return Err(difference),
            None => "its inputs are not all known".into(),
        };
        let warning = Diagnostic::new(format!("the counterexample was not cross-checked, since {failure}"));
        outcome.warn(WarningKind::Incomplete, [warning]);
        return Ok(());
    }
    outcome.cross_checked = Some(cross_check.by.to_owned());
    Ok(())
}
