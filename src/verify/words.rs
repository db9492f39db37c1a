//! Says in words what a claim means.

use itertools::Itertools;

use crate::certificate::{Claim, Task};
use crate::formula::Formula;
use crate::model::Paths;

const LONGEST_FORMULA: usize = 400;

pub fn describe(claim: &Claim, formula: &Formula) -> String {
    let text = formula.excerpt(formula.root(), LONGEST_FORMULA);
    let positive = claim.verdict == claim.task.verdict(true);
    let trace = match claim.model.as_ref().map(|model| model.paths) {
        None => "trace",
        Some(Paths::Infinite) => "fair trace of the model",
        Some(Paths::LoopDeadlocks) => "fair trace of the model, with deadlocks repeating,",
        Some(Paths::Prefixes) => "path of the model, fair or not, with any position free to repeat,",
    };
    let mut words = match (claim.task, positive) {
        (Task::Sat, true) => format!("some {trace} satisfies {text}"),
        (Task::Sat, false) => format!("no {trace} satisfies {text}"),
        (_, true) => format!("every {trace} satisfies {text}"),
        (_, false) => format!("some {trace} violates {text}"),
    };
    if !claim.valuation.is_empty() {
        words += &format!(", with {}", claim.valuation);
    }
    let free = formula.params.iter().filter(|name| claim.valuation.get(name).is_none()).join(", ");
    if !free.is_empty() {
        words += &format!(", for each value of {free}");
    }
    let order = claim
        .order
        .as_ref()
        .map_or_else(|| formula.params.iter().join(", then "), |order| order.join(", then "));
    if claim.optimal && !order.is_empty() {
        words += &format!("; no better value of {order} works");
    }
    if let Some(front) = &claim.pareto {
        words += &format!(
            "; the minimal valuations are exactly {}",
            front.iter().map(|point| format!("({point})")).join(", ")
        );
    }
    format!("{}: {words}", claim.verdict)
}
