//! An outcome as one line of JSON. Scripts rely on these fields: add to them, but never change one.

use std::ops::Not;

use indexmap::IndexMap;
use serde::Serialize;

use super::stats::Figures;
use super::summary::FLOOR;
use super::{Reading, Story, Trace};
use crate::solve::{Clash, Delay, Engine, Finding, Measurement, Places, Review};
use crate::support::error::Error;
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::Property;

const LONGEST_FORMULA: usize = 1000;

#[derive(Serialize)]
struct Line<'a> {
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Delay>,
    #[serde(skip_serializing_if = "Option::is_none")]
    valuation: Option<&'a Valuation>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    durations: IndexMap<&'a str, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pareto: Option<&'a [Valuation]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    at_minimum: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'static str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    vacuous: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    vacuity_complete: Option<bool>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    assumptions: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    cross_checked: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    engine: Option<Engine>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    formula: String,
    #[serde(flatten)]
    log: Option<OfLog<'a>>,
    #[serde(flatten)]
    review: Option<OfReview<'a>>,
    #[serde(flatten)]
    trace: Option<OfTrace<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    next_better: Vec<NextBetter<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Figures>,
}

#[derive(Serialize)]
struct OfTrace<'a> {
    trace: String,
    loop_start: usize,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    runs: &'a [usize],
    #[serde(skip_serializing_if = "Not::not")]
    finite: bool,
    #[serde(skip_serializing_if = "Not::not")]
    partial: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    repeat: Vec<Segment>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    states: Vec<String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    variables: IndexMap<&'a str, Vec<Reading>>,
}

#[derive(Serialize)]
struct OfLog<'a> {
    settled: bool,
    length: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    keys: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violated_keys: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violations: Option<&'a Places>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pending: Option<&'a Places>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    worst: IndexMap<&'a str, &'a Places>,
}

#[derive(Serialize)]
struct OfReview<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<&'a [String]>,
    never_triggered: IndexMap<&'a str, &'a [String]>,
    clashes: IndexMap<String, &'a [String]>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    clash_steps: IndexMap<String, ClashStep<'a>>,
    redundant: IndexMap<&'a str, &'a [String]>,
    triggered: &'a [String],
    without_trigger: &'a [String],
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    unread: IndexMap<&'a str, &'a str>,
    /// The lists that may not be minimal, each by its field and its key.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    not_minimal: Vec<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    undecided: &'a [String],
}

#[derive(Serialize)]
struct ClashStep<'a> {
    condition: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
}

#[derive(Serialize)]
struct Segment {
    from: usize,
    to: usize,
}

#[derive(Serialize)]
struct NextBetter<'a> {
    parameter: &'a str,
    valuation: Valuation,
    #[serde(flatten)]
    trace: OfTrace<'a>,
}

#[derive(Serialize)]
struct Refusal<'a> {
    error: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    formula: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

pub fn line(story: &Story<'_>) -> String {
    let Story { formula, outcome, .. } = story;
    let next_better = outcome.next_better.iter().map(|(parameter, witness)| {
        let trace = story.trace(witness);
        NextBetter { parameter, valuation: trace.valuation().clone(), trace: fields(&trace) }
    });
    text(&Line {
        verdict: outcome.verdict,
        value: outcome.delay.map(|(_, delay)| delay),
        valuation: Some(&outcome.valuation).filter(|valuation| story.is_positive() || !valuation.is_empty()),
        durations: outcome.durations().into_iter().collect(),
        step: outcome.step().map(|step| step.to_string()),
        optimal: outcome.optimal,
        pareto: outcome.pareto.as_deref(),
        at_minimum: &outcome.at_minimum,
        note: (!outcome.at_minimum.is_empty()).then_some(FLOOR),
        vacuous: &outcome.vacuous,
        vacuity_complete: outcome.vacuity_complete.filter(|&complete| !complete),
        assumptions: &outcome.assumptions,
        cross_checked: outcome.cross_checked.as_deref(),
        engine: outcome.engine,
        reason: outcome.reason.as_deref(),
        depth: Some(outcome.stats.depth).filter(|&depth| depth > 0 && outcome.verdict == Verdict::Unknown),
        name: story.name.as_deref(),
        formula: formula.excerpt(story.stated(formula.root()), LONGEST_FORMULA),
        log: outcome.measurement.as_ref().map(of_log),
        review: outcome.review.as_ref().map(of_review),
        trace: outcome.witness.as_ref().map(|witness| fields(&story.trace(witness))),
        next_better: next_better.collect(),
        warnings: story.warnings(),
        certificate: outcome.certificate_path.as_ref().map(|path| path.display().to_string()),
        stats: story.with_stats.then(|| Figures::of(story)),
    })
}

/// The line of a property that has no verdict, so that each of several properties has its line.
pub fn refusal(Property { name, formula, warnings, .. }: &Property, error: &Error) -> String {
    text(&Refusal {
        error: format!("{error:#}").lines().next().unwrap_or_default(),
        name: name.as_deref(),
        formula: formula.excerpt(formula.root(), LONGEST_FORMULA),
        warnings: warnings.iter().map(|warning| format!("{warning:#}")).collect(),
    })
}

fn of_log(measurement: &Measurement) -> OfLog<'_> {
    let Measurement { length, settled, keys, violated_keys, violations, pending, worst, .. } = measurement;
    let worst = worst.iter().map(|(name, places)| (name.as_str(), places)).collect();
    OfLog {
        settled: *settled,
        length: *length,
        keys: *keys,
        violated_keys: *violated_keys,
        violations: violations.as_ref(),
        pending: pending.as_ref(),
        worst,
    }
}

fn of_review<'a>(review: &'a Review) -> OfReview<'a> {
    let mut not_minimal =
        Vec::from_iter(review.conflict.iter().filter(|it| !it.minimal).map(|_| "conflict".to_owned()));
    let key = |clash: &Clash| format!("{}, {}", clash.first, clash.second);
    let uncut = review.clashes.iter().filter(|it| !it.finding.minimal);
    not_minimal.extend(uncut.map(|it| format!("clashes.{}", key(it))));
    let step = |clash: &'a Clash| {
        let (trace, step) = clash.example().unzip();
        (key(clash), ClashStep { condition: &clash.condition, trace, step })
    };
    let mut lists = |field: &str, findings: &'a [(String, Finding)]| {
        not_minimal
            .extend(findings.iter().filter(|(_, it)| !it.minimal).map(|(name, _)| format!("{field}.{name}")));
        findings.iter().map(|(name, finding)| (name.as_str(), &finding.members[..])).collect()
    };
    OfReview {
        conflict: review.conflict.as_ref().map(|conflict| &conflict.members[..]),
        never_triggered: lists("never_triggered", &review.never_triggered),
        redundant: lists("redundant", &review.redundant),
        clashes: review.clashes.iter().map(|it| (key(it), &it.finding.members[..])).collect(),
        clash_steps: review.clashes.iter().map(step).collect(),
        triggered: &review.triggered,
        without_trigger: &review.without_trigger,
        unread: review.unread.iter().map(|(name, reason)| (name.as_str(), reason.as_str())).collect(),
        not_minimal,
        undecided: &review.undecided,
    }
}

fn fields<'a>(trace: &Trace<'a>) -> OfTrace<'a> {
    OfTrace {
        trace: trace.to_string(),
        loop_start: trace.loop_start(),
        runs: trace.runs(),
        finite: trace.is_finite(),
        partial: trace.is_partial(),
        repeat: trace.segments().iter().map(|&(from, to)| Segment { from, to }).collect(),
        states: trace.states(),
        variables: trace.variables().collect(),
    }
}

fn text(line: &impl Serialize) -> String {
    serde_json::to_string(line).expect("every key is a string, and writing to memory cannot fail")
}
