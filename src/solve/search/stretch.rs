//! Finds how far one trace goes: the most demanding valuation at which it is still a witness.

use std::cell::RefCell;
use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::optimise::with;
use super::threshold::{bisect, least_true};
use crate::solve::witness::shortest;
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Family;
use crate::trusted::eval::{self, RunLength};
use crate::trusted::formula::{MAX_CONSTANT, Value};
use crate::trusted::lower::Colour;
use crate::trusted::model::{Run, System, Walker};
use crate::trusted::verify::obligations::Question;

const CONFIRMING_ALLOWANCE: i64 = 1_000_000;
/// With more runs than this, their distances are too many to be good guesses.
const MOST_RUNS: usize = 12;

pub fn no_path() -> Error {
    Error::Internal("an engine's lasso is not a path of the model".into())
}

/// The trace of a run by its stretches of equal letters, after checking that it is a path of the model.
fn letters_along(system: &System, run: &Run, budget: &Budget) -> Result<RunLength<Bits>> {
    let mut walker = Walker::new(system);
    let mut letters = RunLength::default();
    for (positions, step, next) in run.moves() {
        budget.check()?;
        let taken = walker.take(step, Some(next)).ok_or_else(no_path)?;
        letters.push(positions.start >= run.loop_start, &taken.letter, positions.len());
    }
    Ok(letters)
}

/// The likely thresholds of a parameter: the distances between changes of letter, give or take the ends.
fn distances(trace: &RunLength<Bits>) -> Vec<u32> {
    if trace.runs().count() > MOST_RUNS {
        return Vec::new();
    }
    let changes = trace.runs().chain(&trace.cycle).scan(0, |position, (_, count)| {
        *position += count;
        Some(*position)
    });
    let changes = [0].into_iter().chain(changes).collect_vec();
    let around = |(early, late): (&usize, &usize)| (late - early).saturating_sub(2)..=late - early + 2;
    let near = changes.iter().tuple_combinations().flat_map(around);
    near.filter_map(|distance| distance.try_into().ok()).sorted().dedup().collect()
}

/// For a family found at `asked`: a valuation that covers `asked`, has numbers for the parameters
/// that the witness chooses, and at which the lasso is a witness without pumping. Nothing if it
/// needs pumping.
pub fn stretch(
    question: &Question,
    family: &Family,
    asked: &[Value],
    elastic: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<Value>>> {
    let trace = letters_along(&question.system, &family.run, budget)?;
    stretch_trace(question, trace, !family.cycles.is_empty(), asked, elastic, budget)
}

/// The same for the trace of a family that `has_cycles` to repeat, or has none.
pub fn stretch_trace(
    question: &Question,
    trace: RunLength<Bits>,
    has_cycles: bool,
    asked: &[Value],
    elastic: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<Value>>> {
    let chooses = question.uses(Colour::Chosen, asked);
    let trace = shortest(trace);
    let within = |budget: &Budget, valuation: &[Value]| {
        Ok::<_, Error>(
            eval::holds_on_runs(&question.formula, valuation, &trace, budget)? != question.refuting,
        )
    };
    let known = RefCell::new(FxHashMap::default());
    let witnesses = |valuation: &[Value]| match known.borrow_mut().entry(valuation.to_vec()) {
        Entry::Occupied(entry) => Ok(*entry.get()),
        Entry::Vacant(entry) => within(budget, valuation).map(|truth| *entry.insert(truth)),
    };
    if has_cycles && chooses {
        return Ok(None);
    }
    // A lasso can serve for every number and yet not at infinity, as `cycle{p}` does for `p U{>u} p`.
    let withstands = question.uses(Colour::Pumped, asked);
    if !chooses && withstands && !witnesses(asked)? {
        return Ok(None);
    }
    // Where it is cheap, the definitions confirm a lasso even if no certificate is wanted.
    if !chooses && !withstands && matches!(within(&budget.with_fuel(CONFIRMING_ALLOWANCE), asked), Ok(false))
    {
        return Err(Error::Internal("an engine's lasso is no witness".into()));
    }

    let all_chosen_at = |number| {
        let is_open =
            |param: usize| asked[param] == Value::Unbounded && question.colour(param) == Colour::Chosen;
        (0..asked.len())
            .map(|param| if is_open(param) { Value::Finite(number) } else { asked[param] })
            .collect::<Vec<_>>()
    };
    let mut valuation = asked.to_vec();
    let guesses = distances(&trace);
    let length = trace.length().min(MAX_CONSTANT as usize) as u32;
    if chooses {
        let works = |number| witnesses(&all_chosen_at(number));
        let enough = match least_true(length - 1, MAX_CONSTANT, works)? {
            Some(enough) => enough,
            None if withstands => return Ok(None),
            None => return Err(Limit::Other(format!("the trace needs a value above {MAX_CONSTANT}")).into()),
        };
        let is_least = enough > length || enough > 1 && !works(enough - 1)?;
        valuation = all_chosen_at(if is_least { enough } else { bisect(0, enough, &guesses, works)? });
    }
    for &param in elastic {
        let Value::Finite(current) = valuation[param] else { continue };
        let works_at = |value| witnesses(&with(&valuation, param, value));
        let works = |number| works_at(Value::Finite(number));
        // Often the trace goes no further than it was asked to, and one evaluation shows that.
        valuation[param] = match question.colour(param) {
            Colour::Chosen if current == 1 || !works(current - 1)? => continue,
            Colour::Chosen => Value::Finite(bisect(0, current - 1, &guesses, works)?),
            Colour::Pumped if works_at(Value::Unbounded)? => Value::Unbounded,
            Colour::Pumped if current >= MAX_CONSTANT || !works(current + 1)? => continue,
            // The lasso repeats itself, so a value far beyond its length shows nothing new.
            Colour::Pumped => {
                let far = MAX_CONSTANT.min(current.saturating_add(length).saturating_add(length));
                Value::Finite(bisect(current + 1, far + 1, &guesses, |number| Ok(!works(number)?))? - 1)
            }
        };
    }
    Ok(Some(valuation))
}
