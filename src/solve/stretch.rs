//! Finds how far one trace goes: the most demanding valuation at which it is still a witness.

use super::threshold::least_true;
use crate::base::budget::Budget;
use crate::base::error::{Error, Limit, Result};
use crate::certificate::Family;
use crate::eval;
use crate::formula::{MAX_CONSTANT, Value};
use crate::lower::Colour;
use crate::model::Run;
use crate::trace::Lasso;
use crate::verify::obligations::Question;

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
    if elastic.is_empty() && !asked.contains(&Value::Unbounded) {
        return Ok(Some(asked.to_vec()));
    }
    let trace = trace_of(question, &family.run)?.shortened();
    let witnesses = |valuation: &[Value]| {
        Ok(eval::holds(&question.formula, valuation, &trace, budget)? != question.refuting)
    };
    if !family.cycles.is_empty() && (chooses || !witnesses(asked)?) {
        return Ok(None);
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
        let enough = least_true(0, MAX_CONSTANT, |number| witnesses(&all_chosen_at(number)))?;
        valuation = all_chosen_at(
            enough.ok_or_else(|| Limit::Other(format!("the trace needs a value above {MAX_CONSTANT}")))?,
        );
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
