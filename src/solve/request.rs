//! Turns a question as the user put it into a formula, a system and the claim to be made about them.

use std::borrow::Cow;
use std::time::Instant;

use itertools::Itertools;

use super::answer::answer;
use super::inspect::Vacuity;
use super::parameters::{Plan, no_value};
use super::values::answer_without_model;
use super::{Aim, Deadlock, Inspected, Options, Outcome, logs};
use crate::log::{End, Log};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Claim, Source, Task, Valuation, Verdict};
use crate::trusted::formula::{Connective, Formula, Node, Property, Value};
use crate::trusted::model::circuit::Reads;
use crate::trusted::model::{Paths, System};
use crate::trusted::trace::Lasso;
use crate::trusted::values::observe;
use crate::trusted::verify::obligations::Question;

/// What a formula is asked about.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// Some trace.
    Sat,
    /// Every trace of a model. With `prefixes`, every finite path: the formula is then an invariant.
    Check {
        model: &'a Inspected,
        prefixes: bool,
    },
    /// One trace.
    Eval(&'a Lasso),
    /// One finite trace.
    Log(&'a Log),
    /// Another formula.
    Implies(&'a Property),
    Equiv(&'a Property),
}

/// A question as the user put it.
pub struct Request<'a> {
    pub subject: Subject<'a>,
    /// The assumptions of `options` are part of it already.
    pub property: &'a Property,
    pub options: &'a Options,
    /// Whether to spend a little more on the figures of [`Stats`](super::Stats).
    pub measure: bool,
}

impl<'a> Request<'a> {
    /// The formula that is decided.
    pub fn formula(&self) -> Cow<'a, Formula> {
        let first = &self.property.formula;
        match self.subject {
            Subject::Implies(second) => {
                Cow::Owned(Formula::combine(Connective::Implies, first, &second.formula))
            }
            Subject::Equiv(second) => Cow::Owned(Formula::combine(Connective::Iff, first, &second.formula)),
            _ => Cow::Borrowed(first),
        }
    }

    /// The warnings that came of reading its formulas.
    pub fn syntax_warnings(&self) -> impl Iterator<Item = &'a Diagnostic> + use<'a> {
        let second = match self.subject {
            Subject::Implies(second) | Subject::Equiv(second) => &second.warnings[..],
            _ => &[],
        };
        self.property.warnings.iter().chain(second)
    }

    /// Only bad input and internal faults are errors. A limit gives the verdict `unknown`.
    pub fn solve(&self, budget: &Budget) -> Result<Outcome> {
        self.outcome_of(|formula, plan, set| self.decide(formula, plan, set, budget))
    }

    /// The outcome if `limit` ends the work.
    pub fn give_up(&self, limit: Limit) -> Result<Outcome> {
        self.outcome_of(|_, _, _| Err(limit.into()))
    }

    fn outcome_of(
        &self,
        decide: impl FnOnce(Formula, &Plan, Valuation) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let formula = self.formula().into_owned();
        let plan = Plan::new(self, &formula)?;
        let set = Valuation::of(&formula, plan.set_values());
        let mut outcome = match decide(formula, &plan, set.clone()) {
            Err(Error::Limit(limit)) => {
                Outcome { reason: Some(limit.to_string()), ..Outcome::new(Verdict::Unknown, set) }
            }
            other => other?,
        };
        outcome.warnings.splice(..0, self.syntax_warnings().map(ToString::to_string));
        outcome.has_assumptions = self.options.has_assumptions();
        outcome.at_minimum = plan.at_minimum(&self.property.formula, &outcome);
        Ok(outcome)
    }

    fn decide(&self, formula: Formula, plan: &Plan, set: Valuation, budget: &Budget) -> Result<Outcome> {
        let mut claim = Claim {
            task: Task::Sat,
            formula: self.property.text.clone(),
            second: None,
            model: None,
            verdict: Verdict::Unknown,
            valuation: set,
            optimal: false,
            order: None,
            pareto: None,
            review: None,
        };
        match self.subject {
            Subject::Sat => {}
            Subject::Implies(second) => {
                (claim.task, claim.second) = (Task::Implies, Some(second.text.clone()))
            }
            Subject::Equiv(second) => (claim.task, claim.second) = (Task::Equiv, Some(second.text.clone())),
            Subject::Eval(_) if self.options.end == End::Closed => {
                return Err(Error::input(
                    "a trace with a cycle has no end to close; leave out the `cycle`, or the option",
                ));
            }
            Subject::Eval(trace) => {
                let (trace, warnings) =
                    observe(&formula, trace, budget).map_err(|error| self.locate(error))?;
                let mut outcome = self.evaluate(formula, &trace, plan, claim, budget)?;
                outcome.warnings.extend(warnings.iter().map(ToString::to_string));
                return Ok(outcome);
            }
            Subject::Log(log) => return logs::measure(&formula, log, plan, self.options, budget),
            Subject::Check { model, prefixes } => {
                return self.check(formula, model, prefixes, plan, claim, budget);
            }
        }
        answer_without_model(self, &formula, plan, claim, budget)
    }

    fn check(
        &self,
        formula: Formula,
        inspected: &Inspected,
        prefixes: bool,
        plan: &Plan,
        mut claim: Claim,
        budget: &Budget,
    ) -> Result<Outcome> {
        let (model, start) = (&inspected.model, Instant::now());
        let props = formula.props.iter().cloned().collect_vec();
        let loops = self.options.deadlock == Some(Deadlock::Loop);
        let paths = match (prefixes, loops) {
            // The step that repeats a deadlock matters only to an invariant about steps.
            (true, true) if model.design(&props, budget)?.reads != Reads::State => Paths::LoopPrefixes,
            (true, _) => Paths::Prefixes,
            (false, true) => Paths::LoopDeadlocks,
            (false, false) => Paths::Infinite,
        };
        let system = model.system(&props, paths, budget).map_err(|error| self.locate_unknown_name(error))?;
        let speaks_of_steps =
            matches!(&system, System::Circuit(it) if prefixes && it.whole.reads != Reads::State);
        let warnings = inspected.warnings(&formula, self.options.deadlock, budget)?;
        let inspecting = start.elapsed();

        claim.task = Task::Check;
        claim.model = self.options.certify.then(|| Source {
            format: model.format,
            source: model.source.to_string(),
            paths,
            synthesis: model.synthesis.clone(),
        });
        let question = Question::new(Task::Check, formula, system);
        let mut outcome = Outcome { speaks_of_steps, ..answer(self, question, plan, claim, budget)? };
        outcome.stats.phases.insert(0, ("inspect model", inspecting));
        outcome.warnings.extend(model.warnings.iter().cloned().chain(warnings));
        if outcome.verdict == Verdict::Holds {
            let (formula, options, effort) = (&self.property.formula, self.options, start.elapsed());
            Vacuity { inspected, paths, formula, options, effort }.inspect(&mut outcome, budget)?;
            outcome.stats.add_time("vacuity", start.elapsed() - effort);
        }
        Ok(outcome)
    }

    /// Quotes the formula in an error that has spans of it. With two formulas, they could be of either.
    pub(super) fn locate(&self, error: Error) -> Error {
        match (error, self.subject) {
            (Error::Input(diagnostic), Subject::Sat | Subject::Eval(_)) => {
                self.property.locate(diagnostic).into()
            }
            (other, _) => other,
        }
    }

    /// Points at the proposition in the formula, if the error names one and has no place of its own.
    fn locate_unknown_name(&self, error: Error) -> Error {
        let (formula, Error::Input(diagnostic)) = (&self.property.formula, &error) else { return error };
        let mentions = |prop: &str| {
            let mut names = formula.comparison(prop).into_iter().flat_map(|comparison| comparison.names());
            diagnostic.is_about(prop) || names.any(|name| diagnostic.is_about(name))
        };
        let is_named = |node| matches!(node, Node::Prop(prop) if mentions(&formula.props[prop as usize]));
        match formula.nodes().find(|&(_, node)| is_named(node)) {
            Some((id, _)) => {
                self.property.locate(diagnostic.clone().at(formula.span(id), "not in the model")).into()
            }
            None => error,
        }
    }

    fn evaluate(
        &self,
        formula: Formula,
        trace: &Lasso,
        plan: &Plan,
        claim: Claim,
        budget: &Budget,
    ) -> Result<Outcome> {
        let truth = |holds| if holds { Verdict::True } else { Verdict::False };
        if plan.free.is_empty() {
            let valuation: Vec<Value> = plan.set_values().map(|(_, value)| value).collect();
            let holds = crate::trusted::eval::holds(&formula, &valuation, trace, budget)?;
            let optimal = Some(true).filter(|_| holds && self.options.aim != Aim::Any);
            return Ok(Outcome { optimal, ..Outcome::new(truth(holds), claim.valuation) });
        }
        if self.options.aim == Aim::Any {
            return Err(no_value(&formula.params[plan.free[0]], "or find the best with `--optimize`"));
        }
        // With free parameters, this is satisfiability in the model whose only trace is the given one.
        let system = only_trace(trace, &formula);
        let mut outcome = answer(self, Question::new(Task::Sat, formula, system), plan, claim, budget)?;
        if outcome.verdict != Verdict::Unknown {
            outcome.verdict = truth(outcome.verdict == Verdict::Sat);
        }
        Ok(outcome)
    }
}

fn only_trace(trace: &Lasso, formula: &Formula) -> System {
    let indices =
        formula.props.iter().map(|name| trace.props.iter().position(|prop| prop == name)).collect_vec();
    let project = |letter: &Bits| {
        indices.iter().positions(|index| index.is_some_and(|index| letter.contains(index))).collect()
    };
    let letters = trace.letters.iter().map(project).collect_vec();
    let (last, loop_start) = (letters.len() as u32 - 1, trace.loop_start as u32);
    let edges = (1..=last).chain([loop_start]).map(|next| vec![next]).collect_vec();
    System::of_letters(indices.len(), &letters, &edges, (last, loop_start))
}
