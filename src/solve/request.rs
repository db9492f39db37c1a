//! Turns a question as the user put it into a formula, a system and the claim to be made about them.

use std::sync::OnceLock;
use std::time::Instant;

use itertools::Itertools;

use super::answer::answer;
use super::parameters::{Plan, no_value};
use super::{Aim, Deadlock, Options, Outcome, inspect};
use crate::base::bits::Bits;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::certificate::{Claim, Source, Task, Valuation, Verdict};
use crate::formula::{Connective, Formula, Node, Property, Value};
use crate::model::{Model, Paths, System};
use crate::trace::Lasso;
use crate::verify::obligations::Question;

/// What a formula is asked about.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// Some trace.
    Sat,
    /// Every trace of a model, or else every finite path.
    Check {
        model: &'a Inspected<'a>,
        prefixes: bool,
    },
    /// One trace.
    Eval(&'a Lasso),
    /// Another formula.
    Implies(&'a Property),
    Equiv(&'a Property),
}

/// A model, with what is found out about it once for all properties.
pub struct Inspected<'a> {
    pub model: &'a Model,
    inspection: OnceLock<inspect::Inspection>,
    vacuity: OnceLock<Option<String>>,
}

impl<'a> Inspected<'a> {
    pub fn new(model: &'a Model) -> Self {
        Inspected { model, inspection: OnceLock::new(), vacuity: OnceLock::new() }
    }
}

/// A question as the user put it.
pub struct Request<'a> {
    pub subject: Subject<'a>,
    pub property: &'a Property,
    pub options: &'a Options,
    /// Whether to spend a little more on the figures of [`Stats`](super::Stats).
    pub measure: bool,
}

impl Request<'_> {
    /// The formula that is decided.
    pub fn formula(&self) -> Formula {
        let first = &self.property.formula;
        match self.subject {
            Subject::Implies(second) => Formula::combine(Connective::Implies, first, &second.formula),
            Subject::Equiv(second) => Formula::combine(Connective::Iff, first, &second.formula),
            _ => first.clone(),
        }
    }

    /// Only bad input and internal faults are errors. A limit gives the verdict `unknown`.
    pub fn solve(&self, budget: &Budget) -> Result<Outcome> {
        let formula = self.formula();
        let plan = Plan::new(self, &formula)?;
        let set = Valuation::of(&formula, plan.set_values());
        match self.decide(formula, &plan, set.clone(), budget) {
            Err(Error::Limit(limit)) => {
                Ok(Outcome { reason: Some(limit.to_string()), ..Outcome::new(Verdict::Unknown, set) })
            }
            other => other,
        }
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
        };
        match self.subject {
            Subject::Sat => {}
            Subject::Implies(second) => {
                (claim.task, claim.second) = (Task::Implies, Some(second.text.clone()))
            }
            Subject::Equiv(second) => (claim.task, claim.second) = (Task::Equiv, Some(second.text.clone())),
            Subject::Eval(trace) => return self.evaluate(formula, trace, plan, claim, budget),
            Subject::Check { model, prefixes } => {
                return self.check(formula, model, prefixes, plan, claim, budget);
            }
        }
        let system = System::universal(formula.props.len());
        answer(self, Question::new(claim.task, formula, system), plan, claim, budget)
    }

    fn check(
        &self,
        formula: Formula,
        inspected: &Inspected<'_>,
        prefixes: bool,
        plan: &Plan,
        mut claim: Claim,
        budget: &Budget,
    ) -> Result<Outcome> {
        let (model, start) = (inspected.model, Instant::now());
        let paths = match self.options.deadlock {
            _ if prefixes => Paths::Prefixes,
            Some(Deadlock::Loop) => Paths::LoopDeadlocks,
            _ => Paths::Infinite,
        };
        let props = formula.props.iter().cloned().collect_vec();
        let system = model.system(&props, paths, budget).map_err(|error| self.locate_unknown_name(error))?;
        let inspection = match inspected.inspection.get() {
            Some(inspection) => inspection,
            None => {
                let inspection = inspect::inspect(model, self.options.deadlock, budget)?;
                inspected.inspection.get_or_init(|| inspection)
            }
        };
        let own_warning = inspect::inspect_props(model, inspection, &props, budget)?;
        let elapsed = start.elapsed();

        claim.task = Task::Check;
        claim.model = self.options.certify.then(|| Source {
            format: model.format,
            source: model.source.to_string(),
            paths,
        });
        let mut outcome = answer(self, Question::new(Task::Check, formula, system), plan, claim, budget)?;
        outcome.stats.phases.insert(0, ("inspect model", elapsed));
        outcome.warnings.extend(inspection.warnings.iter().cloned().chain(own_warning));
        if outcome.verdict == Verdict::Holds && !outcome.stats.saw_trace {
            let vacuity = || inspect::vacuity(model, paths, budget);
            outcome.warnings.extend(if prefixes {
                vacuity()
            } else {
                inspected.vacuity.get_or_init(vacuity).clone()
            });
        }
        Ok(outcome)
    }

    /// Points at the proposition in the formula, if the error names one and has no place of its own.
    fn locate_unknown_name(&self, error: Error) -> Error {
        let (formula, Error::Input(diagnostic)) = (&self.property.formula, &error) else { return error };
        let is_named =
            |node| matches!(node, Node::Prop(prop) if diagnostic.is_about(&formula.props[prop as usize]));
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
            let holds = crate::eval::holds(&formula, &valuation, trace, budget)?;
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
