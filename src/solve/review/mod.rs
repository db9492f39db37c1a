//! Reviews a set of requirements: a conflict, triggers that cannot occur, and what others imply.

mod reviewer;

use itertools::Itertools;

use self::reviewer::Reviewer;
use super::options::Aim;
use super::outcome::Outcome;
use super::question::Request;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::review::{Against, conjunction};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{Property, Value};

/// The share of the time that the findings leave for their certificates.
const SHARE_FOR_FINDINGS: f64 = 0.7;

/// The conjunction of the requirements, with all their warnings.
pub fn conjoined(requirements: &[Property]) -> Property {
    let mut whole = Property::of(&conjunction(&requirements.iter().map(|it| &it.formula).collect_vec()));
    whole.warnings =
        requirements.iter().flat_map(|it| it.warnings.clone()).unique_by(ToString::to_string).collect();
    whole
}

/// `whole` asks whether the conjunction of the `requirements` is satisfiable.
pub fn review(requirements: &[Property], whole: &Request<'_>, budget: &Budget) -> Result<Outcome> {
    let mut outcome = whole.solve(budget)?;

    // The findings are about the tightest deadlines, if those were asked for.
    let mut options = whole.options.clone();
    if matches!(std::mem::take(&mut options.aim), Aim::Optimum(_)) && outcome.verdict == Verdict::Sat {
        options.set = numbers(&outcome.valuation);
    }
    let share = budget.share_of_time(if options.certify { SHARE_FOR_FINDINGS } else { 1.0 });
    let mut reviewer = Reviewer::new(requirements, &whole.property.formula, options, share);
    let mut set_off = Vec::new();
    match outcome.verdict {
        Verdict::Unsat => reviewer.add_finding(reviewer.everyone(), Against::Nothing)?,
        Verdict::Sat => {
            set_off = reviewer.look_at_triggers(&mut outcome)?;
            reviewer.look_for_redundancy()?;
        }
        _ => {}
    }
    reviewer.certify(requirements, &mut outcome, budget)?;
    outcome.review = Some(reviewer.into_review(&set_off));
    Ok(outcome)
}

fn numbers(valuation: &Valuation) -> Vec<(String, u32)> {
    let number = |(name, value): (&str, Value)| {
        if let Value::Finite(number) = value { Some((name.to_owned(), number)) } else { None }
    };
    valuation.iter().filter_map(number).collect()
}
