//! Finds how far one trace goes: the most demanding valuation at which it is still a witness.

use super::threshold::{bisect, least_true};
use crate::base::budget::Budget;
use crate::base::error::{Error, Limit, Result};
use crate::certificate::Family;
use crate::eval;
use crate::formula::{MAX_CONSTANT, Value};
use crate::lower::Colour;
use crate::model::Run;
use crate::trace::Lasso;
use crate::verify::obligations::Question;

const CONFIRMING_ALLOWANCE: i64 = 1_000_000;

/// The trace of a run, over the formula's propositions.
pub fn trace_of(question: &Question, run: &Run) -> Result<Lasso> {
    let letter =
        |(position, step)| Some(question.system.take(step, &run.steps[run.successor(position)].state)?.0);
    let letters = run.steps.iter().enumerate().map(letter).collect::<Option<_>>();
    let letters =
        letters.ok_or_else(|| Error::Internal("an engine's lasso is not a path of the model".into()))?;
    Ok(Lasso { props: question.formula.props.iter().cloned().collect(), letters, loop_start: run.loop_start })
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
    let chooses = question.uses(Colour::Chosen, asked);
    let trace = trace_of(question, &family.run)?.shortened();
    let within = |budget: &Budget, valuation: &[Value]| {
        Ok::<_, Error>(eval::holds(&question.formula, valuation, &trace, budget)? != question.refuting)
    };
    let witnesses = |valuation: &[Value]| within(budget, valuation);
    if !family.cycles.is_empty() && (chooses || !witnesses(asked)?) {
        return Ok(None);
    }
    // Where it is cheap, the definitions confirm a lasso even if no certificate is wanted.
    if !chooses && matches!(within(&budget.with_fuel(CONFIRMING_ALLOWANCE), asked), Ok(false)) {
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
    if chooses {
        let (length, works) =
            (MAX_CONSTANT.min(trace.letters.len() as u32), |number| witnesses(&all_chosen_at(number)));
        let too_large = || Limit::Other(format!("the trace needs a value above {MAX_CONSTANT}"));
        let enough = least_true(length - 1, MAX_CONSTANT, works)?.ok_or_else(too_large)?;
        let is_least = enough > length || enough > 1 && !works(enough - 1)?;
        valuation = all_chosen_at(if is_least { enough } else { bisect(0, enough, works)? });
    }
    for &param in elastic {
        let Value::Finite(current) = valuation[param] else { continue };
        let with = |value| {
            let mut changed = valuation.clone();
            changed[param] = value;
            witnesses(&changed)
        };
        valuation[param] = match question.colour(param) {
            Colour::Chosen => {
                let spare = least_true(0, current - 1, |less| Ok(!with(Value::Finite(current - less))?))?;
                Value::Finite(spare.map_or(1, |too_much| current + 1 - too_much))
            }
            Colour::Pumped if with(Value::Unbounded)? => Value::Unbounded,
            // The lasso repeats itself, so a value far beyond its length shows nothing new.
            Colour::Pumped => {
                let far = MAX_CONSTANT.min(current.saturating_add(2 * trace.letters.len() as u32));
                Value::Finite(
                    least_true(current, far, |number| Ok(!with(Value::Finite(number))?))?
                        .map_or(far, |broken| broken - 1),
                )
            }
        };
    }
    Ok(Some(valuation))
}
