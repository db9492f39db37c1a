//! Reviews a set of requirements: a conflict, triggers that cannot occur or coincide, and what others imply.
//!
//! | Part | Job |
//! |---|---|
//! | `set` | The requirements, and one question about some of them |
//! | `links` | Which requirements bear on each other |
//! | `traces` | Finds traces of the whole set by asking about small parts of it |
//! | `moments` | What those traces have shown of the triggers, so that nothing is asked twice |
//! | `findings` | What has been found, and what is open |
//! | `reviewer` | The search for each kind of finding |
//! | `showcase` | The trace that is shown |
//! | `certify` | The certificate |

mod certify;
mod findings;
mod links;
mod moments;
mod reviewer;
mod set;
mod showcase;
#[cfg(test)]
mod tests;
mod traces;

use itertools::Itertools;

use self::findings::Findings;
use self::reviewer::Reviewer;
use self::set::Set;
use super::options::Aim;
use super::outcome::Outcome;
use super::question::{Request, Requirements};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::review::{Against, conjunction};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{Property, Value};

/// The share of the time that the search for findings may take, with certificates to follow and without.
const SHARE_BEFORE_CERTIFYING: f64 = 0.6;
const SHARE_OTHERWISE: f64 = 0.95;

/// The conjunction of the requirements, with all their warnings.
pub fn conjoined(requirements: &[Property]) -> Property {
    let mut whole = Property::of(&conjunction(&requirements.iter().map(|it| &it.formula).collect_vec()));
    whole.warnings =
        requirements.iter().flat_map(|it| it.warnings.clone()).unique_by(ToString::to_string).collect();
    whole
}

/// `whole` asks whether the conjunction of the `requirements` is satisfiable. Once that is known, no limit
/// changes the verdict, and `interim` is kept told of the findings so far.
pub fn review(
    requirements: &Requirements,
    whole: &Request<'_>,
    budget: &Budget,
    interim: &dyn Fn(Outcome),
) -> Result<Outcome> {
    let outcome = whole.solve(budget)?;

    // The findings are about the tightest deadlines, if those were asked for.
    let mut options = whole.options.clone();
    if matches!(std::mem::take(&mut options.aim), Aim::Optimum(_)) && outcome.verdict == Verdict::Sat {
        options.set = numbers(&outcome.valuation);
    }
    let share = budget.share_of_time(if options.certify { SHARE_BEFORE_CERTIFYING } else { SHARE_OTHERWISE });
    let set = Set::new(requirements, &whole.property.formula, options);
    let publish = |findings: &Findings| {
        let mut so_far = outcome.clone();
        findings.add_to(&mut so_far, &set);
        certify::warn_if_lacking(&mut so_far, !findings.list.is_empty());
        interim(so_far);
    };
    let mut findings = Findings::new(&publish);
    let mut live = Vec::new();
    match outcome.verdict {
        Verdict::Unsat => findings.add(&set, set.everyone(), Against::Nothing, &share)?,
        Verdict::Sat => live = Reviewer::new(&set, &outcome, &mut findings).look(&share)?,
        _ => {}
    }
    findings.complete();

    let mut outcome = outcome.clone();
    findings.add_to(&mut outcome, &set);
    showcase::improve(&mut outcome, &set, &live, &share)?;
    certify::add_findings(&mut outcome, &set, &findings.list, budget)?;
    Ok(outcome)
}

fn numbers(valuation: &Valuation) -> Vec<(String, u32)> {
    let number = |(name, value): (&str, Value)| {
        if let Value::Finite(number) = value { Some((name.to_owned(), number)) } else { None }
    };
    valuation.iter().filter_map(number).collect()
}
