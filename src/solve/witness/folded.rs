//! Shows a folded lasso: step by step if that is of a size to read or to store, and else by its runs.

use itertools::Itertools;

use super::shorten::trace_of;
use super::{Replay, Witness};
use crate::engine::{Folded, Stretch};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::formula::Value;
use crate::trusted::model::{Reduction, Run, Step, System};
use crate::trusted::verify::obligations::Question;

/// A trace is given by its runs if it has more positions than this, or more values or gates in all of them.
const MOST_POSITIONS: usize = 1_000_000;
const MOST_VALUES: usize = 20_000_000;
const MOST_GATES: usize = 1_000_000_000;

impl Witness {
    /// If it `is_finite`, it ends at the first step that breaks the invariant.
    pub fn folded(
        question: &Question,
        folded: &Folded,
        valuation: &[Value],
        is_finite: bool,
        budget: &Budget,
    ) -> Result<Witness> {
        let System::Circuit(reduction) = &question.system else {
            return Err(Error::Internal("only a lasso of a circuit is folded".into()));
        };
        let length = folded.length();
        if length <= MOST_POSITIONS
            && length * reduction.whole.variables.len() <= MOST_VALUES
            && length * reduction.whole.circuit.aig.size() <= MOST_GATES
        {
            let run = folded.unfolded(&reduction.circuit, budget)?;
            return match is_finite {
                true => Witness::finite(question, &run, budget),
                false => Ok(Witness::short(question, &run, valuation, budget)),
            };
        }
        let (mut run, mut counts) = sampled(reduction, folded);
        let mut trace = trace_of(question, &run);
        if is_finite {
            let mut evaluator = trace.evaluator(&question.formula, &[], budget);
            let invariant = question.formula[question.formula.root()].operands().next();
            let mut last = 0;
            while let Some(invariant) = invariant
                && last + 1 < counts.len()
                && evaluator.truth(invariant, last, last)?
            {
                last += 1;
            }
            run.steps.truncate(last + 1);
            trace.letters.truncate(last + 1);
            counts.truncate(last + 1);
            run.loop_start = last;
            trace.loop_start = last;
        }
        let witness = Witness { finite: is_finite, counts, ..Witness::of_trace(trace, valuation) };
        Ok(witness.on_whole_circuit(Replay::of_samples(reduction, &run, budget), budget))
    }
}

/// The first step of each stretch, and then its second, which stands for all the rest; and how many each stands for.
fn sampled(reduction: &Reduction, folded: &Folded) -> (Run, Vec<usize>) {
    let circuit = &reduction.circuit;
    let samples = |Stretch { first, count }: &Stretch| {
        let state = circuit.next_state(&circuit.evaluate(&first.state, &first.input));
        let rest = (Step { state, input: first.input.clone() }, count - 1);
        [(first.clone(), 1), rest].into_iter().filter(|&(_, count)| count > 0)
    };
    let (lead, turn) = folded.stretches.split_at(folded.loop_start);
    let lead = lead.iter().flat_map(samples).collect_vec();
    let loop_start = lead.len();
    let (steps, counts) = lead.into_iter().chain(turn.iter().flat_map(samples)).unzip();
    (Run { steps, loop_start }, counts)
}
