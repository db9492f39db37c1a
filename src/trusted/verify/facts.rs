//! Checks one fact: that a witness exists at a valuation, or that none does.

use itertools::Itertools;

use super::emptiness;
use super::lasso::replay;
use super::obligations::{Question, family_system};
use super::refusal::{Refusal, require};
use crate::support::budget::Budget;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Emptiness, Family, Proof, Runs};
use crate::trusted::eval;
use crate::trusted::formula::Value;
use crate::trusted::lower::{Colour, Core};
use crate::trusted::model::{Run, System};

/// Returns whether the proof shows that a witness exists.
pub fn check(
    question: &Question,
    valuation: &[Value],
    proof: &Proof,
    budget: &Budget,
) -> Result<bool, Refusal> {
    if let Some((system, core, emptiness)) = emptiness_claim(question, valuation, proof, budget)? {
        emptiness::check(&system, &core, emptiness, budget)?;
    }
    Ok(!matches!(proof, Proof::NoWitness(_)))
}

/// Checks all of a proof but its [`Emptiness`], if it has one. That is returned with what it must
/// show: that no fair trace of this system satisfies this formula.
pub fn emptiness_claim<'a>(
    question: &Question,
    valuation: &[Value],
    proof: &'a Proof,
    budget: &Budget,
) -> Result<Option<(System, Core, &'a Emptiness)>, Refusal> {
    let system = &question.system;
    match proof {
        Proof::Lasso(run) => check_witness(question, valuation, &Runs::of(run, true), budget).map(|()| None),
        Proof::Runs(runs) => check_witness(question, valuation, runs, budget).map(|()| None),
        // Pumping each cycle `n` times gives a fair trace of the model whose pumped blocks are longer
        // than `n`, and whose chosen blocks are bounded. It satisfies the coloured formula, because
        // no trace of the family satisfies the negation. So it is a witness for values up to `n`.
        Proof::Pumped { family, no_exception } => {
            let letters = replay(system, &Runs::of(&family.run, true), budget)?.expanded();
            check_cycles(system, family, budget)?;
            let mut core = question.core(valuation, budget)?;
            core.root = !core.root;
            Ok(Some((family_system(family, letters, question.formula.props.len()), core, no_exception)))
        }
        // A witness for any value, coloured with blocks longer than that value, would have a fair run.
        Proof::NoWitness(proof) => {
            let definite = !question.uses(Colour::Pumped, valuation);
            require!(
                ValuationWellFormed,
                definite,
                "a proof needs a value for each parameter that hinders a witness"
            );
            Ok(Some((system.clone(), question.core(valuation, budget)?, proof)))
        }
    }
}

/// An infinite bound asks more of the witness than every finite one, or else less.
fn check_witness(
    question: &Question,
    valuation: &[Value],
    runs: &Runs,
    budget: &Budget,
) -> Result<(), Refusal> {
    let definite = !question.uses(Colour::Chosen, valuation);
    require!(ValuationWellFormed, definite, "a lasso needs a value for each parameter that it may choose");
    let trace = replay(&question.system, runs, budget)?;
    let truth = eval::holds_on_runs(&question.formula, valuation, &trace, budget)?;
    require!(TraceWitnesses, truth != question.refuting, "the formula is {truth} on the trace");
    Ok(())
}

fn check_cycles(system: &System, family: &Family, budget: &Budget) -> Result<(), Refusal> {
    let Family { run: Run { steps, loop_start }, cycles, pumped_changes, .. } = family;
    let mut begins_cycle = Bits::default();
    for &(first, last) in cycles.iter() {
        budget.check()?;
        let closes =
            first <= last && last < steps.len() && system.take(&steps[last], &steps[first].state).is_some();
        let repeats = closes && !(first..=last).any(|position| pumped_changes.contains(position));
        require!(CycleRepeats, repeats, "positions {first} to {last} are not a cycle within one block");
        begins_cycle.insert(first);
    }
    // Twice round the loop shows every block. The first block and an endless one need no cycle: no
    // interval holds both their ends.
    let positions = (0..steps.len()).chain(*loop_start..steps.len());
    let events =
        positions.filter(|&position| pumped_changes.contains(position) || begins_cycle.contains(position));
    for (before, after) in events.tuple_windows() {
        let pumps = begins_cycle.contains(before) || begins_cycle.contains(after);
        require!(BlockPumps, pumps, "the block from position {before} to {after} has no cycle");
    }
    Ok(())
}
