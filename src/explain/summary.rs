//! The verdict in one sentence, and the facts that go with it.

use itertools::Itertools;

use super::stats::Figures;
use super::{Story, counted, findings, logs};
use crate::solve::{Delay, Subject};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{Formula, Id, Kind, Value, kinds};
use crate::trusted::model::circuit::Extreme;

const LONGEST_FORMULA: usize = 400;
const MOST_POINTS: usize = 40;
const MOST_ASSUMPTIONS: usize = 8;
/// What goes with an optimum of 1.
pub const FLOOR: &str = "parameters start at 1, so 0 was not tried";

/// The rest of the sentence whose first word is the verdict.
pub fn sentence(story: &Story<'_>) -> String {
    let outcome = &story.outcome;
    if let Some((extreme, delay)) = outcome.delay {
        let meaning = match (extreme, delay) {
            (_, Delay::Undefined) => "one of the two conditions never occurs",
            (Extreme::Min, Delay::Infinity) => "the second condition never follows the first",
            (Extreme::Max, Delay::Infinity) => "the second condition can be put off for any time",
            (Extreme::Min, _) => "the fewest steps from the first condition to the second",
            (Extreme::Max, _) => "the most steps from the first condition to the second",
        };
        return format!("{delay}: {meaning}.");
    }
    match &outcome.cause_of_vacuity {
        _ if outcome.verdict == Verdict::Unknown => {
            format!("because {}.", outcome.reason.as_deref().unwrap_or("a limit was reached"))
        }
        Some(cause) if outcome.valuation.is_empty() => format!("vacuously: {cause}."),
        Some(cause) => format!("vacuously, with {}: {cause}.", outcome.valuation),
        None if outcome.at_minimum.is_empty() => format!("{}.", finding(story)),
        None => format!("{}; {FLOOR}.", finding(story)),
    }
}

fn finding(story: &Story<'_>) -> String {
    let outcome = &story.outcome;
    let with = if outcome.valuation.is_empty() { String::new() } else { format!("with {}", values(story)) };
    if let Some(front) = front(story) {
        let minimal = counted(front.len(), "minimal valuation");
        return match outcome.optimal {
            Some(true) => format!("with {minimal}: the whole Pareto front"),
            _ => format!("with {minimal} found so far"),
        };
    }
    let mut clauses = vec![with];
    match (story.is_positive(), outcome.optimal) {
        (_, Some(true)) if outcome.review.is_some() && !outcome.free.is_empty() => {
            clauses.extend([optimum(story)].into_iter().chain(outcome.review.iter().map(findings::gist)))
        }
        _ if outcome.review.is_some() => clauses.extend(outcome.review.iter().map(findings::gist)),
        _ if outcome.free.is_empty() => clauses.push(scope(story).into()),
        (true, Some(true)) if outcome.pareto.is_none() => clauses.push(optimum(story)),
        (true, Some(false)) => clauses.push("the best found so far".into()),
        (true, _) => clauses.push(scope(story).into()),
        (false, _) => {
            let every = format!("for every value of {}", names(story, outcome.free.iter().copied()));
            clauses.push(match &outcome.witness {
                Some(witness) if !witness.repeats.is_empty() => format!("{every}: no bound is large enough"),
                Some(_) => format!("{every}, and one run shows it"),
                None if outcome.verdict == Verdict::Unsat => format!("{every}: no trace satisfies it"),
                None => every,
            });
        }
    }
    if let (Subject::Log(log), Some(measurement)) = (story.subject, &outcome.measurement) {
        clauses.extend(logs::gist(log, measurement));
    }
    clauses.iter().filter(|clause| !clause.is_empty()).join(", ")
}

/// The valuation, with each value also as a time if a step has a duration.
fn values(story: &Story<'_>) -> String {
    let durations = story.outcome.durations();
    let one = |(name, value)| match (value, durations.iter().find(|(own, _)| *own == name)) {
        (Value::Finite(steps), Some((_, duration))) => format!("{name} = {steps} ({duration})"),
        (Value::Finite(steps), None) => format!("{name} = {steps}"),
        (Value::Unbounded, _) => format!("{name} unbounded"),
    };
    story.outcome.valuation.iter().map(one).join(", ")
}

/// The traces that the verdict speaks of.
fn scope(story: &Story<'_>) -> &'static str {
    let outcome = &story.outcome;
    match (story.subject, story.is_positive()) {
        (_, true) if story.is_cover => "because a run of the model meets the cover",
        (_, false) if story.is_cover && outcome.has_assumptions => {
            "because no run of the model meets both the assumptions and the cover"
        }
        (_, false) if story.is_cover => "because no run of the model meets the cover",
        (_, true) if outcome.speaks_of_steps => "on every step that the model can take",
        (_, true) if outcome.has_assumptions => "on every fair run of the model that meets the assumptions",
        (_, false) if outcome.has_assumptions => "on a run of the model that meets the assumptions",
        (_, true) if story.prefixes => "on every finite path of the model",
        (_, false) if story.prefixes => "on a finite path of the model",
        (Subject::Model(_), true) => "on every fair run of the model",
        (Subject::Model(_), false) => "on a run of the model",
        (Subject::Implies(_), true) => "on every trace: the first formula implies the second",
        (Subject::Implies(_), false) => "on a trace: the first formula does not imply the second",
        (Subject::Equiv(_), true) => "on every trace: the two formulas are equivalent",
        (Subject::Equiv(_), false) => "on a trace: the two formulas differ",
        (Subject::Lasso(_), _) => "on the given trace",
        (Subject::Log(_), _) if outcome.measurement.as_ref().is_some_and(|it| !it.settled) => {
            "on the log so far"
        }
        (Subject::Log(_), _) => "on the log",
        (_, true) => "because a trace satisfies the formula",
        (_, false) => "because no trace satisfies the formula",
    }
}

fn optimum(story: &Story<'_>) -> String {
    let [param] = story.outcome.free[..] else {
        let order = story.outcome.free.iter().map(|&param| &story.formula.params[param]).join(", then ");
        return format!("the best values for {order}");
    };
    let name = &story.formula.params[param];
    match (story.outcome.valuation.get(name), &kinds(&story.formula)[param]) {
        (Some(Value::Unbounded), _) => format!("as every value of {name} works"),
        (_, Ok(Kind::Upward)) => format!("the least {name} that works"),
        _ => format!("the greatest {name} that works"),
    }
}

/// The Pareto front, unless it has no points or no axes.
pub fn front<'a>(story: &'a Story<'_>) -> Option<&'a [Valuation]> {
    story.outcome.pareto.as_deref().filter(|front| front.first().is_some_and(|point| !point.is_empty()))
}

/// Lines, each with its label. An empty label continues the one before.
pub fn facts(story: &Story<'_>) -> Vec<(&'static str, String)> {
    let outcome = &story.outcome;
    let text = |formula: &Formula, id| formula.excerpt(id, LONGEST_FORMULA);
    let formula = &story.formula;
    let root = story.formula.root();
    let mut facts = Vec::from_iter(story.name.clone().map(|name| ("property", name)));
    let (labels, parts) = match story.subject {
        Subject::Implies(_) | Subject::Equiv(_) => (["first", "second"], formula[root].operands().collect()),
        _ if outcome.has_assumptions && !story.resets.inputs.is_empty() => {
            facts.push(("reset", resets(story)));
            let [assumed, property] = after_resets(story);
            facts.extend(assumed.map(|assumed| ("assuming", text(formula, assumed))));
            (["formula"; 2], Vec::from_iter(property))
        }
        _ if outcome.has_assumptions => (["assuming", "formula"], formula[root].operands().collect()),
        _ => (["formula"; 2], vec![root]),
    };
    match &outcome.review {
        Some(review) => facts.extend(findings::reservations(review, outcome.verdict)),
        None => facts.extend(labels.into_iter().zip(parts).map(|(label, id)| {
            (label, text(formula, if label == "formula" { story.stated(id) } else { id }))
        })),
    }
    facts.extend(outcome.step().map(|step| ("step", step.to_string())));
    if !outcome.assumptions.is_empty() {
        let mut names = outcome.assumptions.iter().take(MOST_ASSUMPTIONS).join(", ");
        if let Some(more @ 1..) = outcome.assumptions.len().checked_sub(MOST_ASSUMPTIONS) {
            names += &format!(" and {more} more, which --json lists");
        }
        facts.push((
            "assumed",
            format!("{} of the sources: {names}", counted(outcome.assumptions.len(), "statement")),
        ));
    }
    facts.extend(
        outcome.cross_checked.iter().map(|by| ("cross-check", format!("{by} agrees with the circuit"))),
    );
    if let (Subject::Log(log), Some(measurement)) = (story.subject, &outcome.measurement) {
        facts.extend(logs::facts(log, measurement));
    }
    if let Some(front) = front(story) {
        let labels = std::iter::once("front").chain(std::iter::repeat(""));
        facts.extend(labels.zip(front.iter().take(MOST_POINTS).map(Valuation::to_string)));
        if front.len() > MOST_POINTS {
            facts.push(("", format!("and {} more, which --json lists", front.len() - MOST_POINTS)));
        }
        let others =
            outcome.valuation.iter().enumerate().filter(|(_, (name, _))| front[0].get(name).is_none());
        let others = Valuation::of(formula, others.map(|(param, (_, value))| (param, value)));
        facts.extend((!others.is_empty()).then(|| ("each with", others.to_string())));
    }
    match (outcome.verdict, &outcome.reason) {
        (Verdict::Unknown, _) if outcome.stats.depth > 0 => {
            facts.push(("searched", format!("bmc found no lasso of up to {} steps", outcome.stats.depth)));
        }
        (Verdict::Unknown, _) => {}
        (_, Some(reason)) => facts.push(("caution", format!("better values may exist: {reason}"))),
        _ if story.is_positive() && outcome.optimal.is_none() && !outcome.free.is_empty() => {
            facts.push(("hint", "--optimize finds the best values".into()));
        }
        _ => {}
    }
    let certified = |path: &std::path::PathBuf| format!("{}, accepted by the checker", path.display());
    facts.extend(story.outcome.certificate_path.iter().map(|path| ("certificate", certified(path))));
    if story.with_stats {
        facts.extend(Figures::of(story).facts());
    }
    facts
}

fn resets(story: &Story<'_>) -> String {
    let inputs = story.resets.inputs.join(", ");
    match story.resets.cycles.unwrap_or(1) {
        1 => format!("{inputs} at step 0; the rest is read from step 1"),
        cycles => format!("{inputs} at steps 0 to {}; the rest is read from step {cycles}", cycles - 1),
    }
}

/// The assumptions, if there are any, and the property, as the user wrote them: without the `X` that puts
/// each after the resets.
fn after_resets(story: &Story<'_>) -> [Option<Id>; 2] {
    let last = |id: Id| story.formula[id].operands().last();
    let root = story.formula.root();
    // An `assume property` comes with the formulas or the design, and not with the options.
    let has_stated = |premise: Id| (0..=premise.0).any(|id| story.formula.is_assertion(Id(id)));
    let premise =
        story.formula[root].operands().next().filter(|&it| story.has_assumed_formulas || has_stated(it));
    [premise.and_then(last).and_then(last), last(root).and_then(last)]
}

/// Parameters as a list in a sentence: "a, b and c".
pub fn names(story: &Story<'_>, params: impl IntoIterator<Item = usize>) -> String {
    let names = params.into_iter().map(|param| story.formula.params[param].as_str()).collect_vec();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
