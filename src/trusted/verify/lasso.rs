//! Checks that a lasso is a fair path of the system, by taking its steps.
//!
//! A step that leaves the state as it was would do the same again. So the rest of its run is not
//! taken, and the letters are kept as runs too: a count costs memory only where the letters change.
//! Nor is the rest taken of a run that comes with a proof. Only its first step counts for fairness.

use super::induction;
use super::obligations::leap_circuit;
use super::refusal::{Condition, Refusal, require};
use crate::support::budget::Budget;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Leap, Repeat, Runs};
use crate::trusted::eval::RunLength;
use crate::trusted::model::{Step, System, Taken, Walker};

/// The most positions of a lasso. It keeps all sums of positions and bounds far from overflow.
const LONGEST: u64 = 1 << 40;

/// The letters along the lasso.
pub fn replay(system: &System, runs: &Runs, budget: &Budget) -> Result<RunLength<Bits>, Refusal> {
    let Runs { start, prefix, cycle } = runs;
    let counts = prefix.iter().chain(cycle).map(|run| run.count);
    require!(RunSteps, !cycle.is_empty(), "the lasso has no loop");
    require!(RunSteps, counts.clone().all(|count| count > 0), "a step is taken 0 times");
    require!(
        RunSteps,
        counts.fold(0, usize::saturating_add) as u64 <= LONGEST,
        "the lasso has over {LONGEST} steps"
    );
    require!(RunStarts, system.is_initial(start), "the first state is not initial");

    let (mut walker, mut letters, mut met) = (Walker::new(system), RunLength::default(), Bits::default());
    let (mut step, mut position) = (Step { state: start.clone(), input: Bits::default() }, 0);
    let mut walk = |runs: &[Repeat], in_cycle: bool| {
        for Repeat { input, to, count, leap } in runs {
            let end = position + count;
            step.input.clone_from(input);
            while position < end {
                budget.check()?;
                let impossible =
                    || Condition::RunSteps.broken(format!("the model cannot take step {position}"));
                let Taken { letter, met: marks, next } =
                    walker.take(&step, to.as_ref()).ok_or_else(impossible)?;
                let times = if leap.is_some() || next == step.state { end - position } else { 1 };
                let next = match leap {
                    Some(leap) => land(system, &step, &letter, times, leap, budget)?,
                    None => next,
                };
                letters.push(in_cycle, &letter, times);
                marks.iter().filter(|_| in_cycle).for_each(|condition| met.insert(condition));
                (step.state, position) = (next, position + times);
            }
        }
        Ok::<_, Refusal>(step.state.clone())
    };
    let (loop_state, last_state) = (walk(prefix, false)?, walk(cycle, true)?);
    require!(RunSteps, last_state == loop_state, "the loop does not end in the state in which it starts");
    for condition in 0..system.conditions() {
        require!(RunFair, met.contains(condition), "the loop never meets fairness condition {condition}");
    }
    Ok(letters)
}

/// The state after `count` steps like the `first`, if the `leap` proves that each shows this `letter`.
fn land(
    system: &System,
    first: &Step,
    letter: &Bits,
    count: usize,
    leap: &Leap,
    budget: &Budget,
) -> Result<Bits, Refusal> {
    let System::Circuit(reduction) = system else {
        return Err(Condition::LeapLands.broken("only a run of a circuit can leap"));
    };
    let (circuit, _) = leap_circuit(reduction, first, letter, count, &leap.to);
    match induction::check(&circuit, &leap.proof, budget) {
        Ok(()) => Ok(leap.to.clone()),
        Err(Refusal::Broken(condition, detail)) => {
            Err(Condition::LeapLands.broken(format!("the proof of a leap breaks {condition}: {detail}")))
        }
        Err(limit) => Err(limit),
    }
}
