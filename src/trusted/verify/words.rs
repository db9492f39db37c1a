//! Says in words what a claim means, and notes what a reader must not overlook.

use itertools::Itertools;

use super::claim::{Reading, unreadable};
use super::obligations::Question;
use super::refusal::Refusal;
use crate::support::budget::Budget;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Certificate, Claim, Task, Valuation};
use crate::trusted::expression::Predicate;
use crate::trusted::formula::{Atom, Connective, Formula, Kind, Node, Value, parse_claimed};
use crate::trusted::model::{Paths, System};
use crate::trusted::values::{Typing, unrelated};

const LONGEST_FORMULA: usize = 400;

pub fn describe(claim: &Claim, formula: &Formula, question: &Question) -> String {
    let trace = trace(claim, &question.system);
    let text = abridged(formula);
    let positive = claim.verdict.is_positive();
    let mut words = match (claim.task, positive) {
        (Task::Sat, true) => format!("some {trace} satisfies {text}"),
        (Task::Sat, false) => format!("no {trace} satisfies {text}"),
        (_, true) => format!("every {trace} satisfies {text}"),
        (_, false) => format!("some {trace} violates {text}"),
    };
    // Where a witness is claimed, each value may need its own, so the values are named first.
    let claims_witness = positive != question.refuting;
    let is_open =
        |name: &str| claim.valuation.get(name).is_none_or(|it| claims_witness && it == Value::Unbounded);
    let mut stated = claim.valuation.clone();
    stated.0.retain(|name, _| !is_open(name));
    if !stated.is_empty() {
        words += &format!(", with {stated}");
    }
    match formula.params.iter().filter(|name| is_open(name)).join(", ") {
        open if open.is_empty() => {}
        open if claims_witness => words = format!("for each value of {open}, {words}"),
        open => words += &format!(", for each value of {open}"),
    }
    // A circuit gives its variables their types. On a graph, a declaration decides whether `/` rounds.
    let divides = formula.props.iter().filter_map(Atom::comparison).any(Predicate::divides);
    let has_effect = claim.model.is_none() || divides && matches!(question.system, System::Graph { .. });
    let declared = formula.declarations().filter(|_| has_effect).join("; ");
    let declared = if declared.is_empty() { declared } else { format!("given {declared}, ") };
    format!("{}: {declared}{words}{}", claim.verdict, optimum(claim, question))
}

/// Whether a claim says that some witness exists, and whether it says that some does not.
#[derive(Clone, Copy)]
pub struct RestsOn {
    pub a_witness: bool,
    pub no_witness: bool,
}

/// Each note has a condition of its own, so none hides another.
pub fn notes(
    certificate: &Certificate,
    reading: &Reading,
    rests_on: RestsOn,
    budget: &Budget,
) -> Result<Vec<String>, Refusal> {
    let Certificate { claim, .. } = certificate;
    let mut notes = reading.notes.clone();
    let version = certificate.version().map_err(unreadable)?;
    if version == Version::One {
        let mut texts = [&claim.formula].into_iter().chain(&claim.second);
        if texts.any(|text| parse_claimed("the claim", text, Version::Two).is_err()) {
            notes.push(
                "in version 1, the text from `##` to the end of its line is a comment, and no delay".into(),
            );
        }
        let comparison = reading.formula.props.iter().find(|atom| atom.predicate().is_some());
        if let Some(comparison) = comparison.filter(|_| claim.model.is_none()) {
            notes.push(format!(
                "in version 1, a comparison such as `{comparison}` is a proposition, unrelated to any other"
            ));
        }
    }
    if let Some(atom) = reading.question.system.arithmetic_on_words(&reading.formula).next()
        && version == Version::Two
    {
        notes.push(format!("in version 2, `{atom}` is an expression of SMV, whose words wrap round"));
    }
    let constants =
        Typing::new(&reading.formula).map(|typing| typing.assumed_constants()).unwrap_or_default();
    if claim.model.is_none() && rests_on.no_witness && !constants.is_empty() {
        notes.push(format!(
            "since nothing declares them, these names are constants: `{}`",
            constants.join("`, `")
        ));
    }
    if claim.model.is_none() && rests_on.a_witness {
        for atom in unrelated(&reading.formula, version, budget).map_err(unreadable)? {
            notes.push(format!(
                "`{atom}` is taken as unrelated to the other comparisons, so the trace may be impossible"
            ));
        }
    }
    notes.extend(claim.model.iter().flat_map(|model| &model.synthesis).map(|synthesis| synthesis.note()));
    Ok(notes)
}

/// What the claim calls a trace.
fn trace(claim: &Claim, system: &System) -> &'static str {
    let Some(model) = &claim.model else { return "trace" };
    match (model.paths, system) {
        (Paths::Infinite | Paths::Abridged, _) => "fair trace of the model",
        (Paths::LoopDeadlocks, _) => "fair trace of the model, with deadlocks repeating,",
        (Paths::LoopPrefixes, _) => "finite path of the model, fair or not, with deadlocks repeating,",
        (Paths::Prefixes, System::Circuit(reduction)) if reduction.whole.speaks_of_states() => {
            "finite path of the model, fair or not, which may end in a deadlock,"
        }
        (Paths::Prefixes, _) => "finite path of the model, fair or not, with a step from each of its states,",
    }
}

/// The two sides of an implication are cut apart, so that long assumptions do not hide the property.
pub fn abridged(formula: &Formula) -> String {
    let (text, root) = (|id| formula.excerpt(id, LONGEST_FORMULA), formula.root());
    match (formula[root], text(root)) {
        (Node::Binary(Connective::Implies, left, right), whole) if whole.ends_with("...") => {
            format!("({}) -> ({})", text(left), text(right))
        }
        (_, whole) => whole,
    }
}

fn optimum(claim: &Claim, question: &Question) -> String {
    let params = &question.formula.params;
    let is_floor = |valuation: &Valuation, name: &str| {
        let kind = params.get_index_of(name).and_then(|param| question.kinds[param]);
        kind == Some(Kind::Upward) && valuation.get(name) == Some(Value::Finite(1))
    };
    let (mut words, mut at_floor) = (String::new(), false);
    let order = claim.order.clone().unwrap_or_else(|| params.iter().cloned().collect());
    if claim.optimal && !order.is_empty() {
        words += &format!("; no better value of {} works", order.join(", then "));
        at_floor = order.iter().any(|name| is_floor(&claim.valuation, name));
    }
    if let Some(front) = claim.pareto.as_ref().filter(|front| front.iter().any(|point| !point.is_empty())) {
        let points = front.iter().map(|point| format!("({point})")).join(", ");
        words += &format!("; the minimal valuations are exactly {points}");
        at_floor |= front.iter().any(|point| point.iter().any(|(name, _)| is_floor(point, name)));
    }
    if at_floor { words + "; parameters start at 1, so nothing is said of 0" } else { words }
}
