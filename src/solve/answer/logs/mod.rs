//! Measures a formula on a log: its verdict, its best bounds, and the places that decide them.
//!
//! The `survey` judges valuations, with each missing value read in the formula's favour. The answer stands only if
//! it is the same with all of them read against it. Then come the `places` that it rests on, an `excerpt` of the
//! log around one, an `overview` and the `spread` for a report, and `doubts` about whether the question was the one that was meant.

mod doubts;
mod excerpt;
mod overview;
mod places;
mod spread;
mod survey;

use itertools::Itertools;

use self::places::Locator;
use self::survey::Survey;
use super::search::points;
use crate::log::{Assuming, End, Log, Observed};
use crate::solve::options::{Aim, Options};
use crate::solve::outcome::{Measurement, Outcome};
use crate::solve::question::Plan;
use crate::solve::search::{Judge, with};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result, WarningKind};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{Formula, Node, Value};

pub fn measure(
    formula: &Formula,
    log: &Log,
    plan: &Plan,
    options: &Options,
    budget: &Budget,
) -> Result<Outcome> {
    plan.require_values(formula, &options.aim)?;
    let is_assertion = |(id, node)| formula.is_assertion(id) || matches!(node, Node::Attempt(..));
    if log.pace.is_some() && formula.nodes().any(is_assertion) {
        let error = format!(
            "an assertion counts the ticks of a clock, but the rows of {} are not one step apart",
            log.origin
        );
        return Err(Diagnostic::new(error).help("sample the log by that clock, and count no time").into());
    }
    let observed = &Observed::new(formula, log, options.end, budget)?;
    let frame = &observed.frame;
    let mut survey = Survey::new(observed);
    let mut locator = Locator::new(observed, options.histogram);
    let mut outcome = Outcome::new(Verdict::False, Valuation::of(formula, plan.set_values()));
    let mut found = Measurement {
        length: (0..frame.keys()).map(|key| frame.axis(key).length as usize).sum(),
        settled: true,
        keys: log.keys.as_ref().map(|_| frame.keys()),
        violated_keys: log.keys.as_ref().map(|_| 0),
        ..Measurement::default()
    };
    let mut warnings = observed.warnings.clone();
    let shown = if survey.works_before_optimum(&plan.easiest, &plan.free)? {
        let mut front = Vec::new();
        if options.aim == Aim::Pareto {
            survey.fill_front(&mut front, &plan.easiest, &plan.upward(), budget)?;
            front.sort();
            outcome.pareto = Some(points(formula, &front, &plan.upward()));
        } else {
            front.push(survey.optimum(&plan.easiest, &plan.free)?);
        }
        survey.require_independence(&plan.easiest, &front)?;
        let best = front.swap_remove(0);
        outcome.verdict = Verdict::True;
        outcome.optimal = (options.aim != Aim::Any).then_some(true);
        outcome.valuation = Valuation::of(formula, best.iter().copied().enumerate());
        if options.aim != Aim::Pareto {
            add_worst_places(&mut locator, &survey, &best, &plan.free, &mut found)?;
        }
        if options.end == End::Open {
            let keys = (0..frame.keys()).collect_vec();
            found.pending = locator.places(&keys, &best, Assuming::BAD_REST, "pending")?;
            found.settled =
                found.pending.is_none() && survey.first_failure(&best, Assuming::THE_WORST)?.is_none();
        }
        doubts::add_vacuity(observed, &best, &mut outcome)?;
        warnings.extend(doubts::about_reach(observed, &best));
        best
    } else {
        let violated = survey.failures(&plan.easiest, Assuming::THE_BEST)?;
        found.violated_keys = found.keys.map(|_| violated.len());
        if found.keys.is_some() && observed.has_missing() {
            let doubtful = survey.failures(&plan.easiest, Assuming::BAD_VALUES)?.len() - violated.len();
            let warning = format!(
                "keys that are not counted as violated, though a missing value decides them: {doubtful}"
            );
            warnings.extend((doubtful > 0).then(|| Diagnostic::new(warning)));
        }
        found.violations = locator.places(&violated, &plan.easiest, Assuming::THE_BEST, "violated")?;
        plan.easiest.clone()
    };
    let focus = found.violations.as_ref().or(found.worst.first().map(|(_, places)| places));
    found.excerpt = focus.map(|places| excerpt::around(observed, places.row, &shown));
    found.overview = locator.overview;
    warnings.extend(doubts::about_reading(observed));
    outcome.warn(WarningKind::Log, warnings.into_iter().unique_by(ToString::to_string));
    Ok(Outcome { free: plan.free.clone(), measurement: Some(found), ..outcome })
}

/// For each parameter, where its next-better value is violated.
fn add_worst_places(
    locator: &mut Locator<'_>,
    survey: &Survey<'_>,
    best: &[Value],
    free: &[usize],
    found: &mut Measurement,
) -> Result<()> {
    for &param in free {
        let is_upward = survey.is_upward(param);
        let value = match best[param] {
            Value::Finite(value) if value > 1 || !is_upward => value,
            _ => continue,
        };
        let better = with(best, param, Value::Finite(if is_upward { value - 1 } else { value + 1 }));
        let keys = survey.setters(best, param);
        let Some(places) = locator.places(&keys, &better, Assuming::THE_BEST, "worst")? else { continue };
        found.worst.push((locator.observed.formula.params[param].clone(), places));
        if locator.overview.is_some() && free.len() == 1 {
            found.spread = Some(spread::spread(locator, best, param, value, is_upward)?);
        }
    }
    Ok(())
}
