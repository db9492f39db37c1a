//! The traces that go with a verdict, each with what it shows and why.
//!
//! Every evaluation here has a fixed amount of fuel, within the limits of the property. What does not
//! fit is left out, and the verdict is never touched.

use itertools::Itertools;

use super::pumping::{Pumping, pumping};
use super::reasons::{Reason, reasons, reasons_before_the_end};
use super::{Story, summary};
use crate::log::Log;
use crate::solve::{Clash, Measurement, Review, Subject, Witness};
use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{Id, Kind, Value, kinds};

const FUEL: i64 = 2_000_000;
/// The clashes that get a timeline, and the requirements that a heading names.
const MOST_CLASHES: usize = 3;
const MOST_NAMES: usize = 12;

pub struct Illustration {
    /// What the trace shows, in a sentence or two.
    pub heading: String,
    pub witness: Witness,
    /// Each with its depth among the subformulas. The formula itself is not among them.
    pub reasons: Vec<(usize, Reason)>,
    /// The position that the part of a log is taken for, and a word for it.
    pub place: Option<(&'static str, usize)>,
    /// What stands above each position, and a word for that, unless they are simply counted.
    pub headings: Option<(&'static str, Vec<String>)>,
    pub notes: Vec<String>,
}

/// The effort for one part of an explanation.
pub fn allowance(story: &Story<'_>) -> Budget {
    story.budget.with_fuel(FUEL)
}

/// The formula without its assumptions.
pub fn property(story: &Story<'_>) -> Id {
    let root = story.formula.root();
    story.formula[root].operands().last().filter(|_| story.outcome.has_assumptions).unwrap_or(root)
}

pub fn illustrations(story: &Story<'_>) -> Vec<Illustration> {
    let outcome = &story.outcome;
    let is_finite = outcome.witness.as_ref().is_some_and(|witness| witness.finite);
    let lead = match story.subject {
        Subject::Lasso(trace) => return evaluated(story, trace),
        Subject::Log(log) => {
            return outcome.measurement.iter().filter_map(|it| excerpt(log, it)).collect();
        }
        _ if outcome.review.is_some() => {
            let clashes = outcome.review.iter().flat_map(|it| &it.clashes).filter_map(clashing);
            let whole = outcome.review.iter().filter_map(|it| reviewed(story, it));
            return clashes.take(MOST_CLASHES).chain(whole).collect();
        }
        _ if story.is_cover && is_finite => ("This finite path", "meets the cover"),
        _ if story.is_cover => ("This run", "meets the cover"),
        _ if story.prefixes => ("This finite path", "violates the formula at its last step"),
        _ if is_finite => ("This finite path", "violates the assertion, however it goes on"),
        Subject::Model(_) => ("This run", "violates the formula"),
        Subject::Implies(_) => ("This trace", "satisfies the first formula, but not the second"),
        Subject::Equiv(_) => ("This trace", "satisfies only one of the two"),
        _ => ("This trace", "satisfies the formula"),
    };
    let truth = outcome.verdict == Verdict::Sat && !story.is_cover;
    let main = outcome.witness.iter().map(|witness| illustration(story, None, lead, witness, truth));
    let next_better = outcome.next_better.iter().map(|(name, witness)| {
        let opening = story
            .formula
            .params
            .get_index_of(name)
            .map(|param| tightness(story, param, "Here is a run that"));
        illustration(story, opening, ("This run", "violates the formula"), witness, false)
    });
    main.chain(next_better).collect()
}

fn plain(heading: String, witness: &Witness) -> Illustration {
    Illustration {
        heading,
        witness: witness.clone(),
        reasons: Vec::new(),
        place: None,
        headings: None,
        notes: Vec::new(),
    }
}

fn excerpt(log: &Log, measurement: &Measurement) -> Option<Illustration> {
    let violated = measurement.violations.as_ref().map(|places| ("violated", places));
    let (word, places) = violated.or(measurement.worst.first().map(|(_, places)| ("worst", places)))?;
    let excerpt = measurement.excerpt.as_ref()?;
    let heading = format!("The log around {}:", super::logs::place(log, places));
    let headings = excerpt.headings.clone();
    Some(Illustration { place: Some((word, excerpt.place)), headings, ..plain(heading, &excerpt.witness) })
}

fn clashing(clash: &Clash) -> Option<Illustration> {
    let Clash { first, second, finding, .. } = clash;
    let (witness, step) = clash.example.as_ref()?;
    let met = finding.members.iter().filter(|&name| name != second).join(", ");
    let heading = format!(
        "Step {step} sets off both {first} and {second}. This trace meets {met}, and so violates {second}:"
    );
    let place = Some(("clash", *step)).filter(|_| *step < witness.trace.letters.len());
    Some(Illustration { place, ..plain(heading, witness) })
}

fn reviewed(story: &Story<'_>, review: &Review) -> Option<Illustration> {
    let witness = story.outcome.witness.as_ref()?;
    let triggers = match review.triggered.len() {
        0 => String::new(),
        1..=MOST_NAMES => format!(", and sets off {}", review.triggered.join(", ")),
        count => format!(", and sets off {count} of them"),
    };
    Some(plain(
        format!("This trace satisfies them all{}{triggers}:", at_values(story, &witness.valuation)),
        witness,
    ))
}

/// For an optimum, the places that forbid a better value say more than all those that allow this one.
fn evaluated(story: &Story<'_>, trace: &Lasso) -> Vec<Illustration> {
    let (outcome, kinds) = (&story.outcome, kinds(&story.formula));
    let easiest =
        |kind: &_| if matches!(kind, Ok(Kind::Upward)) { Value::Unbounded } else { Value::Finite(1) };
    let values = story.formula.params.iter().zip(&kinds);
    let valuation =
        values.map(|(name, kind)| outcome.valuation.get(name).unwrap_or(easiest(kind))).collect_vec();
    let shown = |opening, valuation: &[Value], truth| {
        let lead = ("The trace", if truth { "satisfies the formula" } else { "violates the formula" });
        let witness = Witness::observed(&story.formula, trace, valuation, &story.budget).ok()?;
        Some(illustration(story, opening, lead, &witness, truth))
    };
    let beyond = |&param: &usize| {
        let mut better = valuation.clone();
        better[param] = match (kinds[param].as_ref().ok()?, valuation[param]) {
            (Kind::Upward, Value::Finite(value @ 2..)) => Value::Finite(value - 1),
            (Kind::Downward, Value::Finite(value)) => Value::Finite(value + 1),
            _ => return None,
        };
        shown(Some(tightness(story, param, "The trace")), &better, false)
    };
    let is_optimum = outcome.optimal == Some(true) && outcome.pareto.is_none();
    let mut illustrations = outcome.free.iter().filter(|_| is_optimum).filter_map(beyond).collect_vec();
    if illustrations.is_empty() && outcome.verdict != Verdict::Unknown {
        illustrations.extend(shown(None, &valuation, story.is_positive()));
    }
    illustrations
}

/// Says that the value of an optimised parameter cannot be improved.
fn tightness(story: &Story<'_>, param: usize, subject: &str) -> String {
    let name = &story.formula.params[param];
    match (&kinds(&story.formula)[param], story.outcome.valuation.get(name)) {
        (Ok(Kind::Upward), Some(Value::Finite(value))) if story.outcome.free.len() == 1 => {
            format!("{subject} needs all {value}.")
        }
        (Ok(Kind::Upward), _) => format!("{subject} rules out a smaller {name}."),
        _ => format!("{subject} rules out a greater {name}."),
    }
}

/// `truth` is that of the formula on the witness.
fn illustration(
    story: &Story<'_>,
    opening: Option<String>,
    (noun, deed): (&str, &str),
    witness: &Witness,
    truth: bool,
) -> Illustration {
    let mut witness = witness.essential(&allowance(story), &story.budget).unwrap_or_else(|| witness.clone());
    let noun = if opening.is_some() { "It" } else { noun };
    let mut sentences = Vec::from_iter(opening);
    let mut is_concrete = true;
    if witness.repeats.is_empty() {
        sentences.push(format!("{noun} {deed}{}:", at_values(story, &witness.valuation)));
    } else {
        let names = summary::names(story, witness.pumped_parameters());
        let result = if truth { "satisfied" } else { "violated" };
        if let Ok(Pumping { member, recipe, turns }) = pumping(story, &witness, truth, &allowance(story)) {
            sentences.push(format!("For any value of {names}, {recipe}, and the formula is {result}."));
            sentences.push(format!("This is the result{}, in {turns}:", at_values(story, &member.valuation)));
            witness = member;
        } else {
            let recipe = "repeat each marked segment often enough";
            sentences.push(format!("For any value of {names}, {recipe}, and the formula is {result}:"));
            is_concrete = false;
        }
    }

    if !witness.counts.is_empty() {
        let steps = witness.steps_before(witness.counts.len());
        let note = format!(
            "The run has {steps} steps, so it is shown by its stretches of equal inputs, and only with what the formula depends on."
        );
        return Illustration { notes: vec![note], ..plain(sentences.join(" "), &witness) };
    }

    // That the assumptions hold goes without saying, so they get none of the few rows.
    let top = property(story);
    let find = if witness.finite && !story.prefixes { reasons_before_the_end } else { reasons };
    let found = (is_concrete && story.budget.check().is_ok())
        .then(|| find(&story.formula, top, &witness.valuation, &witness.trace, &allowance(story)));
    let mut notes = Vec::new();
    if witness.partial {
        notes.push(
            "Only what the formula depends on is shown: the rest of the circuit takes too long to repeat."
                .into(),
        );
    }
    let reasons = match found {
        Some(Ok(reasons)) if reasons.is_empty() => reasons,
        Some(Ok(reasons)) if reasons[0].1.truth == truth && story.outcome.has_assumptions => {
            // After a reset, the first is the `X` that the user did not write.
            let added = usize::from(!story.resets.inputs.is_empty());
            reasons.into_iter().skip(added).map(|(depth, reason)| (depth + 1 - added, reason)).collect()
        }
        Some(Ok(reasons)) if reasons[0].1.truth == truth => reasons[1..].to_vec(),
        // With parameters at infinity, a formula can have a value that it has at no number.
        Some(Ok(_)) => Vec::new(),
        _ => {
            notes.push(
                "The intervals that decide the formula are not drawn: finding them takes too long.".into(),
            );
            Vec::new()
        }
    };
    Illustration { heading: sentences.join(" "), witness, reasons, place: None, headings: None, notes }
}

/// Such as " with u = 3, for every value of v".
fn at_values(story: &Story<'_>, valuation: &[Value]) -> String {
    let (open, fixed): (Vec<_>, Vec<_>) =
        valuation.iter().copied().enumerate().partition(|&(_, value)| value == Value::Unbounded);
    let with = (!fixed.is_empty()).then(|| format!(" with {}", Valuation::of(&story.formula, fixed)));
    let names = summary::names(story, open.into_iter().map(|(param, _)| param));
    with.into_iter().chain((!names.is_empty()).then(|| format!(" for every value of {names}"))).join(",")
}
