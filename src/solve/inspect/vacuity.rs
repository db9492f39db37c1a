//! Whether a formula holds for a trivial reason.
//!
//! This is vacuity detection (Beer, Ben-David, Eisner and Rodeh, "Efficient detection of vacuity in
//! temporal model checking", 2001), for the right sides of implications. One is vacuous if the formula
//! still holds, at the reported valuation, with `false` in its place. A trace that violates the
//! strengthened formula shows that it is not. Such a trace is often at hand: an optimum comes with one,
//! and what refutes an inner implication refutes those around it. Only then is there a search.
//!
//! A model without a fair trace is the extreme case, in which the whole formula could be `false`.

use std::borrow::Cow;
use std::time::Duration;

use itertools::Itertools;

use super::implications::{Implication, Place, each_implication};
use super::model::Inspected;
use super::restless::abridged;
use crate::solve::options::Options;
use crate::solve::search::{Oracle, Seen};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result, WarningKind, unless_limited};
use crate::trusted::certificate::{Task, Valuation};
use crate::trusted::eval::Evaluator;
use crate::trusted::formula::{Formula, Value};
use crate::trusted::model::{Format, Paths, System};
use crate::trusted::verify::obligations::Question;

/// Each of the two searches may take as long as the verdict did, and at least this.
const LEAST_ALLOWANCE: Duration = Duration::from_secs(1);
/// The rest is kept for explaining the verdict.
const SHARE_OF_TIME: f64 = 0.4;
const LONGEST_TEXT: usize = 200;
const NO_FAIR_TRACE: &str = "the model has no fair trace";

/// A formula that holds, and how it was asked.
pub struct Vacuity<'a> {
    pub inspected: &'a Inspected,
    pub paths: Paths,
    pub formula: &'a Formula,
    /// Whether it is an implication whose left side was assumed.
    pub has_premise: bool,
    pub options: &'a Options,
    /// The values at which it holds.
    pub valuation: &'a Valuation,
    /// How long the verdict took.
    pub effort: Duration,
}

/// What the search for vacuity has found.
#[derive(Default)]
pub struct Vacuous {
    /// The implications whose right sides could be `false`.
    pub implications: Vec<String>,
    /// Why the verdict is vacuous, as a clause.
    pub cause: Option<String>,
    pub warnings: Vec<Diagnostic>,
    /// Whether the search ended within its allowance, if there was one.
    pub is_complete: Option<bool>,
}

impl Vacuous {
    fn warn(&mut self, kind: WarningKind, message: String) {
        self.warnings.push(Diagnostic::new(message).of_kind(kind));
    }
}

impl Vacuity<'_> {
    /// `traces` are some of the model's, and `has_trace` tells whether it is known to have a fair one.
    /// No limit is an error here.
    pub fn inspect(&self, mut traces: Vec<Seen>, has_trace: bool, budget: &Budget) -> Result<Vacuous> {
        let mut found = Vacuous::default();
        if !self.options.skip_vacuity {
            let allowance = self.allowance(budget);
            let in_smv = self.inspected.model.format == Format::Smv;
            let search = each_implication(self.formula, in_smv, &allowance, |implication| {
                budget.note(|| format!("asking whether `{}` is vacuous", implication.whole));
                if !found.implications.contains(&implication.whole)
                    && self.holds(&implication.strengthened, &mut traces, &allowance)?
                {
                    self.record(implication, &mut found, &allowance);
                }
                Ok(())
            });
            found.is_complete = Some(unless_limited(search)?.is_some());
            if found.is_complete == Some(false) {
                let warning = "the search for vacuity ran out of its allowance, so a trigger may never occur";
                found.warn(WarningKind::Incomplete, warning.to_owned());
            }
        }
        if traces.is_empty() && !has_trace {
            self.inspect_model(&mut found, budget)?;
        }
        Ok(found)
    }

    fn allowance(&self, budget: &Budget) -> Budget {
        budget.share_of_time(SHARE_OF_TIME).within(self.effort.max(LEAST_ALLOWANCE))
    }

    /// Whether the model satisfies `formula`. If a search shows that it does not, `traces` gains one.
    fn holds(&self, formula: &Formula, traces: &mut Vec<Seen>, budget: &Budget) -> Result<bool> {
        let values = formula.params.iter().filter_map(|name| self.valuation.get(name)).collect_vec();
        for trace in traces.iter().filter(|it| formula.props.iter().all(|prop| it.props.contains(prop))) {
            // "Unbounded" stands for every number, so any number will do against it.
            let large = Value::Finite(u32::try_from(2 * trace.letters.length()).unwrap_or(u32::MAX));
            let numbers = values.iter().map(|&it| if it == Value::Unbounded { large } else { it });
            let letters = Cow::Borrowed(&trace.letters);
            let mut evaluator =
                Evaluator::on_runs(formula, &numbers.collect_vec(), &trace.props, letters, budget);
            if !evaluator.truth(formula.root(), 0, 0)? {
                return Ok(false);
            }
        }
        let system = self.inspected.model.system(formula, self.paths, budget)?;
        let may_end = self.paths == Paths::Infinite && !values.contains(&Value::Unbounded);
        match if may_end { abridged(&self.inspected.model, formula, &system, budget)? } else { None } {
            // A path that ends is no trace by which to judge another formula.
            Some(it) => holds_in(it.system, &it.formula, &values, &mut Vec::new(), budget),
            None => holds_in(system, formula, &values, traces, budget),
        }
    }

    fn record(&self, implication: Implication, found: &mut Vacuous, budget: &Budget) {
        let Implication { whole, left, right, place, strengthened } = implication;
        let cause = match place {
            Place::Root if self.has_premise => {
                // What is left of the formula denies the assumptions.
                let values = strengthened.params.iter().filter_map(|name| self.valuation.get(name));
                let anything = System::universal(strengthened.props.len());
                match holds_in(anything, &strengthened, &values.collect_vec(), &mut Vec::new(), budget) {
                    Ok(true) => "the assumptions contradict each other".to_owned(),
                    _ => "no run of the model meets the assumptions".to_owned(),
                }
            }
            Place::Root | Place::Conjunct => format!("no run of the model satisfies `{left}`"),
            Place::Always => format!("the trigger `{left}` never occurs"),
            Place::Conditional => format!("the trigger `{left}` never occurs where it would count"),
            Place::Other => format!("`{right}` could as well be `false`"),
        };
        found.warn(WarningKind::Vacuous, format!("`{whole}` is vacuous: {cause}"));
        found.implications.push(whole);
        // The root comes last, and is the cause of all the others.
        if place == Place::Root || found.cause.is_none() {
            found.cause = Some(cause);
        }
    }

    /// Looks for any fair trace of the model, once for all its properties.
    fn inspect_model(&self, found: &mut Vacuous, budget: &Budget) -> Result<()> {
        let known = &self.inspected.is_empty[usize::from(self.paths.is_finite())];
        let is_empty = match known.get() {
            Some(&is_empty) => is_empty,
            None => {
                budget.note(|| "asking whether the model has a fair trace".into());
                let never = Formula::constant(false);
                let is_empty = unless_limited(self.holds(&never, &mut Vec::new(), &self.allowance(budget)))?;
                *known.get_or_init(|| is_empty)
            }
        };
        match is_empty {
            Some(false) => {}
            Some(true) => {
                found.warn(WarningKind::Vacuous, format!("{NO_FAIR_TRACE}, so every formula holds"));
                found.cause = Some(NO_FAIR_TRACE.to_owned());
                if found.implications.is_empty() {
                    found.implications.push(self.formula.excerpt(self.formula.root(), LONGEST_TEXT));
                }
            }
            None => {
                let warning = "could not find a fair trace of the model; if it has none, every formula holds";
                found.warn(WarningKind::Incomplete, warning.to_owned());
                found.is_complete = Some(false);
            }
        }
        Ok(())
    }
}

fn holds_in(
    system: System,
    formula: &Formula,
    values: &[Value],
    traces: &mut Vec<Seen>,
    budget: &Budget,
) -> Result<bool> {
    let question = Question::new(Task::Check, formula.clone(), system);
    let mut oracle = Oracle::new(question, &Options::default(), budget);
    let fact = oracle.ask(values)?;
    traces.extend(oracle.last_trace());
    Ok(oracle.facts[fact].works)
}
