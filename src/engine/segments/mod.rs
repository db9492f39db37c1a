//! Finds witnesses at a cost that does not depend on the size of the formula's constants.
//!
//! A requirement with a window of 100,000 steps is usually met by a trace that changes only a few times.
//! So this engine looks for a lasso of a few *segments*, each of one letter and of unknown length.
//! Whether a subformula holds throughout a segment is a Boolean function of the letters, and of
//! comparisons between a constant and the distance of two segments. That is the idea of bounded
//! satisfiability checking for metric temporal logic over signals (Bersani, Rossi and San Pietro, *A tool
//! for deciding the satisfiability of continuous-time metric temporal logic*, TIME 2013). The encoding is
//! our own. Time is discrete, and it extends from positions to intervals: the intervals that begin in one
//! segment and end in another form a *cell*, and an interval formula is asked to hold throughout a cell.
//!
//! - `shape` has the geometry of segments and cells;
//! - `truth` encodes the formula, with the conditions on lengths from `distances`;
//! - `attempt` solves that for one number of segments, and `schedule` finds the lengths.
//!
//! Each shape is also tried with segments of one position, which is exact arithmetic modulo the loop's
//! length and finds the short lassos. The engine needs no monitors and no tableau. It serves where any
//! letter may follow any other, as in satisfiability. Its encoding is only a sufficient condition, so it
//! never proves that there is no witness. Each lasso is confirmed by `eval`.

mod attempt;
mod distances;
mod goal;
mod schedule;
mod shape;
#[cfg(test)]
mod tests;
mod truth;

use std::iter::repeat_n;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use self::attempt::Attempt;
use self::distances::Lengths;
use self::goal::{Goal, terms};
use self::shape::Shape;
use super::{Finding, Problem, Search, no_lasso};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result, unless_limited};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Family;
use crate::trusted::eval::term::{Steps, Term};
use crate::trusted::eval::{self, ENDLESS, RunLength};
use crate::trusted::formula::Value;
use crate::trusted::lower::Colour;
use crate::trusted::model::{Run, Step, System, true_among};
use crate::trusted::verify::obligations::Question;

/// With smaller constants the other engines are at no disadvantage, and find shorter traces.
const LARGE_CONSTANT: usize = 64;
const STEPS_PER_CHECK: usize = 1 << 14;
/// The numbers of segments that are tried, before the loop and in it.
const PREFIXES: [usize; 10] = [0, 1, 2, 4, 6, 9, 13, 19, 28, 42];
const CYCLES: [usize; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
/// The unit of effort, and what each subformula adds to it.
const PATIENCE: i64 = 20_000;
const PATIENCE_PER_NODE: i64 = 50;
/// The units that a round has for one shape, and for all shapes together. A shape that is just too
/// small is often a pigeonhole puzzle where a larger one is easy, so the early rounds move on soon.
const ROUNDS: [(i64, i64); 3] = [(1, 2), (2, 24), (16, 64)];
/// The value of a parameter that the witness may choose.
const GENEROUS: u32 = 1_000_000;
/// The effort for making a witness shorter.
const SHORTENING_FUEL: i64 = 10_000;

/// Whether the search applies, and is likely to be of use.
fn suits(question: &Question, valuation: &[Value]) -> bool {
    let has_one_state = match &question.system {
        System::Graph { graph, .. } => graph.edges.states.len() == 1,
        System::Circuit(reduction) => reduction.circuit.latches.is_empty(),
    };
    let is_large = |term: &Term| match *term {
        Term::Within(Steps(start, end), _) | Term::Scan(_, Steps(start, end), _) => {
            [start, end].iter().any(|steps| (LARGE_CONSTANT..ENDLESS).contains(steps))
        }
        _ => false,
    };
    has_one_state && !question.formula.has_sequences() && terms(question, valuation).0.iter().any(is_large)
}

/// The search for one question. An unbounded parameter that the witness may choose is given a generous value.
pub struct Segments(pub Question);

impl Search for Segments {
    fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
        let valuation = problem.valuation.as_ref().ok_or_else(no_lasso)?;
        let run = search_for(&ROUNDS, &self.0, valuation, budget)?.ok_or_else(no_lasso)?;
        Ok(Finding::Lasso(Family { run, ..Family::default() }))
    }

    fn suits(&self, problem: &Problem) -> bool {
        problem.valuation.as_ref().is_some_and(|valuation| suits(&self.0, valuation))
    }

    /// The first round takes a few hundredths of a second, which is enough for most witnesses.
    fn glance(&self, valuation: &[Value], budget: &Budget) -> Result<Option<Family>> {
        if !suits(&self.0, valuation) {
            return Ok(None);
        }
        let run = unless_limited(search_for(&ROUNDS[..1], &self.0, valuation, budget))?.flatten();
        Ok(run.map(|run| Family { run, ..Family::default() }))
    }
}

/// A witness, or nothing once the effort of the `rounds` has not found one. The system has one state.
fn search_for(
    rounds: &[(i64, i64)],
    question: &Question,
    valuation: &[Value],
    budget: &Budget,
) -> Result<Option<Run>> {
    let chosen = |(param, &value): (usize, &Value)| match (value, question.colour(param)) {
        (Value::Unbounded, Colour::Chosen) => Value::Finite(GENEROUS),
        _ => value,
    };
    let valuation: Vec<Value> = valuation.iter().enumerate().map(chosen).collect();
    let goal = Goal::new(question, &valuation, budget)?;
    let unit = PATIENCE + PATIENCE_PER_NODE * question.formula.size() as i64;
    let mut open = shapes();
    for &(for_each, for_all) in rounds {
        let effort = budget.with_fuel(for_all * unit);
        for (shape, lengths) in std::mem::take(&mut open) {
            let attempt = || short_witness(&goal, shape, lengths, &effort.with_fuel(for_each * unit));
            match effort.check().and_then(|()| attempt()) {
                Ok(Some(inputs)) => return confirmed(question, &valuation, &goal, &inputs, budget).map(Some),
                Ok(None) => {}
                Err(Limit::Cancelled) => open.push((shape, lengths)),
                Err(limit) => return Err(limit.into()),
            }
        }
        budget.check()?;
    }
    Ok(None)
}

/// The cheapest first. A longer prefix does all that a shorter one does, but a loop must have the
/// right number of segments unless they can be split. So each prefix is tried with several loops.
fn shapes() -> Vec<(Shape, Lengths)> {
    let shapes = iproduct!(PREFIXES, CYCLES).filter(|&(prefix, cycle)| cycle <= prefix.max(1));
    let shapes =
        iproduct!(shapes.map(|(prefix, cycle)| Shape { prefix, cycle }), [Lengths::Unit, Lengths::Free]);
    shapes.sorted_by_key(|(shape, _)| shape.prefix + 3 * shape.cycle).collect()
}

/// The solver has no reason to keep a segment short, so it is asked again for half the length.
fn short_witness(
    goal: &Goal,
    shape: Shape,
    lengths: Lengths,
    budget: &Budget,
) -> Result<Option<RunLength<Bits>>, Limit> {
    let mut attempt = Attempt::new(goal, shape, lengths, budget)?;
    let Some(mut best) = attempt.solve(budget)? else { return Ok(None) };
    let effort = budget.with_fuel(SHORTENING_FUEL);
    loop {
        attempt.longest = best.length() / 2;
        match (attempt.longest >= shape.segments()).then(|| attempt.solve(&effort)) {
            Some(Ok(Some(shorter))) => best = shorter,
            _ => return Ok(Some(best)),
        }
    }
}

fn confirmed(
    question: &Question,
    valuation: &[Value],
    goal: &Goal,
    inputs: &RunLength<Bits>,
    budget: &Budget,
) -> Result<Run> {
    let letters =
        inputs.map(|input| true_among(&goal.atoms, &goal.circuit.evaluate(&Bits::default(), input)));
    if eval::holds_on_runs(&question.formula, valuation, &letters, budget)? != goal.value {
        return Err(Error::Internal("a lasso of segments is no witness".into()));
    }
    let mut steps = Vec::new();
    for (input, count) in inputs.runs() {
        let step = Step { state: Bits::default(), input: question.system.own_inputs(input.clone()) };
        for chunk in (0..*count).step_by(STEPS_PER_CHECK) {
            budget.check()?;
            steps.extend(repeat_n(step.clone(), STEPS_PER_CHECK.min(count - chunk)));
        }
    }
    Ok(Run { steps, loop_start: inputs.loop_start() })
}
