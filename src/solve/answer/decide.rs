//! Turns a question as the user put it into a formula, a system and the claim to be made about them.

use std::time::Instant;

use itertools::{Either, Itertools};

use super::search::{answer, answer_jointly};
use super::without_model::answer_without_model;
use super::{design, logs};
use crate::log::End;
use crate::solve::inspect::{About, Inspected, Vacuity, abridged};
use crate::solve::options::{Aim, Deadlock};
use crate::solve::outcome::Outcome;
use crate::solve::question::{Plan, Request, Subject};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Limit, Result, WarningKind};
use crate::support::wording::Wording;
use crate::trace::{Lasso, Shape, observe};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Claim, Source, Task, Valuation, Verdict};
use crate::trusted::formula::{Atom, Formula, Node, Value};
use crate::trusted::model::circuit::Reads;
use crate::trusted::model::{Paths, System};
use crate::trusted::verify::obligations::Question;

impl Request<'_> {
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
            Err(Error::Limit(limit)) => Outcome::unknown(&limit, set),
            other => other?,
        };
        outcome.diagnostics.splice(..0, self.syntax_warnings().cloned());
        outcome.has_assumptions = self.property.has_premise;
        if outcome.optimal.is_some() {
            outcome.at_minimum = at_minimum(&self.property.formula, &plan, &outcome);
        }
        Ok(outcome)
    }

    fn decide(&self, formula: Formula, plan: &Plan, set: Valuation, budget: &Budget) -> Result<Outcome> {
        let claim = Claim {
            task: self.subject.task(),
            formula: self.property.text.clone(),
            second: self.subject.second().map(|second| second.text.clone()),
            model: None,
            verdict: Verdict::Unknown,
            valuation: set,
            optimal: false,
            order: None,
            pareto: None,
            review: None,
        };
        match self.subject {
            Subject::Sat | Subject::Review(_) | Subject::Implies(_) | Subject::Equiv(_) => {
                answer_without_model(self, &formula, plan, claim, budget)
            }
            Subject::Model(model) => self.check(formula, model, plan, claim, budget),
            Subject::Lasso(_) if self.options.end == End::Closed => Err(Error::input(
                "a trace with a cycle has no end to close; leave out the `cycle`, or the option",
            )),
            Subject::Lasso(trace) => {
                let (trace, warnings) =
                    observe(&formula, trace, Shape::Lasso, budget).map_err(|error| self.locate(error))?;
                let mut outcome = self.evaluate(formula, &trace, plan, claim, budget)?;
                outcome.warn(WarningKind::Values, warnings);
                Ok(outcome)
            }
            Subject::Log(log) => logs::measure(&formula, log, plan, self.options, budget),
            Subject::Unread(limit) => Err(limit.clone().into()),
        }
    }

    fn check(
        &self,
        formula: Formula,
        inspected: &Inspected,
        plan: &Plan,
        mut claim: Claim,
        budget: &Budget,
    ) -> Result<Outcome> {
        let start = Instant::now();
        let Request { property, options, prefixes, .. } = *self;
        let model = &inspected.model;
        let props = formula.props.iter().cloned().collect_vec();
        let loops = options.deadlock == Some(Deadlock::Loop);
        let paths = match (prefixes, loops) {
            // The step that repeats a deadlock matters only to an invariant about steps.
            (true, true) if model.design(&props, budget)?.reads != Reads::State => Paths::LoopPrefixes,
            (true, _) => Paths::Prefixes,
            (false, true) => Paths::LoopDeadlocks,
            (false, false) => Paths::Infinite,
        };
        let system =
            model.system(&formula, paths, budget).map_err(|error| self.locate_unknown_name(error))?;
        let speaks_of_steps =
            matches!(&system, System::Circuit(it) if prefixes && it.whole.reads != Reads::State);
        let mut warnings = inspected.warnings(&formula, options.deadlock, budget)?;
        warnings.extend(system.arithmetic_on_words(&formula).filter(|atom| !atom.names().iter().any(|name| name.starts_with('0'))).map(|atom| {
            format!("`{atom}` is calculated exactly; for the arithmetic of SMV, whose words wrap round, put it in double quotes")
        }));
        let may_end = paths == Paths::Infinite && plan.free.is_empty();
        let abridged = if may_end { abridged(model, &formula, &system, budget)? } else { None };
        let inspecting = start.elapsed();

        claim.model = options.certify.then(|| Source {
            format: model.format,
            source: model.source.to_string(),
            paths: if abridged.is_some() { Paths::Abridged } else { paths },
            synthesis: model.synthesis.clone(),
        });
        let question = match &abridged {
            Some(it) => Question::new(Task::Check, it.formula.clone(), it.system.clone()),
            None => Question::new(Task::Check, formula, system),
        };
        let mut outcome = Outcome {
            speaks_of_steps,
            ..self.answer_for_model(inspected, paths, question, plan, claim, budget)?
        };
        if let Some(abridged) = &abridged {
            outcome.witness = outcome.witness.map(|it| it.unabridged(&property.formula, abridged, budget));
        }
        outcome.stats.phases.insert(0, ("inspect model", inspecting));
        outcome
            .warn(WarningKind::Model, model.warnings.iter().map(|it| Diagnostic::new(Wording::of_flags(it))));
        outcome.warn(WarningKind::Incomplete, warnings.into_iter().map(Diagnostic::new));
        design::annotate(&mut outcome, inspected, paths, budget)?;
        if outcome.verdict != Verdict::Holds {
            return Ok(outcome);
        }

        let effort = start.elapsed();
        let traces = std::mem::take(&mut outcome.seen);
        let valuation = &outcome.valuation;
        let vacuity = Vacuity {
            inspected,
            paths,
            formula: &property.formula,
            has_premise: property.has_premise,
            options,
            valuation,
            effort,
        };
        let vacuous = vacuity.inspect(traces, outcome.stats.saw_trace, budget)?;
        outcome.vacuous = vacuous.implications;
        outcome.cause_of_vacuity = vacuous.cause;
        outcome.vacuity_complete = vacuous.is_complete;
        outcome.diagnostics.extend(vacuous.warnings);
        outcome.stats.add_time("vacuity", start.elapsed() - effort);
        Ok(outcome)
    }

    /// An invariant that is one of several may be proved with the others.
    fn answer_for_model(
        &self,
        inspected: &Inspected,
        paths: Paths,
        question: Question,
        plan: &Plan,
        claim: Claim,
        budget: &Budget,
    ) -> Result<Outcome> {
        let mut joints = inspected.joints.iter().filter(|&&(_, prefixes)| prefixes == self.prefixes);
        let member = joints.find_map(|(joint, _)| Some((joint, joint.member(&self.property.formula)?)));
        let (Some((joint, member)), System::Circuit(reduction)) = (member, &question.system) else {
            return answer(self, question, plan, claim, budget);
        };
        let latches = reduction.whole.circuit.latches.len();
        let about = About { model: &inspected.model, latches, paths, options: self.options };
        let alone = |budget: &Budget| answer(self, question, plan, claim.clone(), budget);
        match joint.beside(member, &about, budget, alone)? {
            Either::Left(proved) => {
                // The joint proof is about whole paths, even where a counterexample might have been abridged.
                let model = claim.model.map(|source| Source { paths, ..source });
                answer_jointly(&proved, Claim { model, ..claim }, self.options, budget)
            }
            Either::Right(outcome) => Ok(outcome),
        }
    }

    /// Points at the proposition in the formula, if the error names one and has no place of its own.
    fn locate_unknown_name(&self, error: Error) -> Error {
        let Error::Input(diagnostic) = &error else { return error };
        let Some(name) = diagnostic.unplaced_name() else { return error };
        let formula = &self.property.formula;
        let mentions = |atom: &Atom| atom.name() == name || atom.names().contains(&name);
        let is_named = |node| matches!(node, Node::Prop(prop) if mentions(&formula.props[prop as usize]));
        match formula.nodes().find(|&(_, node)| is_named(node)) {
            Some((id, _)) => {
                formula.locate(diagnostic.clone().at(formula.span(id), "not in the model")).into()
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
            let holds = trace.satisfies(&formula, &valuation, budget)?;
            let optimal = Some(true).filter(|_| holds && self.options.aim != Aim::Any);
            return Ok(Outcome { optimal, ..Outcome::new(truth(holds), claim.valuation) });
        }
        plan.require_values(&formula, &self.options.aim)?;
        // With free parameters, this is satisfiability in the model whose only trace is the given one.
        let system = only_trace(trace, &formula);
        let mut outcome = answer(self, Question::new(Task::Sat, formula, system), plan, claim, budget)?;
        if outcome.verdict != Verdict::Unknown {
            outcome.verdict = truth(outcome.verdict == Verdict::Sat);
        }
        Ok(outcome)
    }
}

/// The upward parameters that were optimised down to 1, where parameters start.
fn at_minimum(formula: &Formula, plan: &Plan, outcome: &Outcome) -> Vec<String> {
    let points = outcome.pareto.as_deref().unwrap_or(std::slice::from_ref(&outcome.valuation));
    let is_one = |name: &&String| points.iter().any(|point| point.get(name) == Some(Value::Finite(1)));
    plan.upward().into_iter().map(|param| &formula.params[param]).filter(is_one).cloned().collect()
}

fn only_trace(trace: &Lasso, formula: &Formula) -> System {
    let indices =
        formula.props.iter().map(|name| trace.props.iter().position(|prop| prop == name)).collect_vec();
    let project = |letter: &Bits| {
        indices.iter().positions(|index| index.is_some_and(|index| letter.contains(index))).collect()
    };
    let letters = trace.letters.iter().map(project).collect_vec();
    let last = letters.len() as u32 - 1;
    let loop_start = trace.loop_start as u32;
    let edges = (1..=last).chain([loop_start]).map(|next| vec![next]).collect_vec();
    System::of_letters(indices.len(), &letters, &edges, (last, loop_start))
}
