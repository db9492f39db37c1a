//! Whether the counterexamples to a statement of a design should be allowed to end.
//!
//! A lasso has to go round every counter that it cannot stop. The abridged question needs no such loop, and has the
//! same answer. But it is a little harder to prove, so it is asked only where a simulation finds no short loop.

use crate::engine::paths::{Simulator, everywhere};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::formula::Formula;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::read::aiger::{COVERED, FAILS};
use crate::trusted::model::{Abridged, Model, System};

/// For so many steps the inputs are random, so that a counter which waits for some of them may start.
const STIRRING: usize = 32;
/// Then they are held for so many steps, and for as many again, in which the state should come back.
const SETTLING: usize = 256;
const ALL_LANES: u64 = u64::MAX;

/// The question to ask in place of that about the infinite paths of `system`, if there is a better one.
pub fn abridged(
    model: &Model,
    formula: &Formula,
    system: &System,
    budget: &Budget,
) -> Result<Option<Abridged>> {
    let System::Circuit(reduction) = system else { return Ok(None) };
    let is_design = model.as_aiger().is_some_and(|circuit| circuit.top.is_some());
    let is_of_statement = formula.nodes().any(|(id, _)| formula.is_assertion(id))
        || formula.props.iter().any(|atom| atom.ends_with(FAILS) || atom.ends_with(COVERED));
    if is_design && is_of_statement && Abridged::suits(formula) && is_restless(&reduction.circuit, budget)? {
        budget.note(|| "the circuit is slow to repeat, so a counterexample may end".into());
        return Abridged::new(formula, system, budget).map(Some);
    }
    Ok(None)
}

/// Whether, on one of 64 random runs, the state is slow to repeat once the inputs stand still. The seed is fixed.
fn is_restless(circuit: &Circuit, budget: &Budget) -> Result<bool, Limit> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut simulator = Simulator::new(circuit);
    for latch in &circuit.latches {
        simulator.set(latch.value, latch.reset.map_or(random.u64(..), everywhere), ALL_LANES);
    }
    let state =
        |simulator: &Simulator| Vec::from_iter(circuit.latches.iter().map(|it| simulator.word(it.value)));
    for step in 0..STIRRING + SETTLING {
        if step < STIRRING {
            circuit.inputs.iter().for_each(|&input| simulator.set(input, random.u64(..), ALL_LANES));
        }
        simulator.evaluate(budget)?;
        simulator.advance(ALL_LANES);
    }
    let settled = state(&simulator);
    let mut restless = ALL_LANES;
    for _ in 0..SETTLING {
        simulator.evaluate(budget)?;
        simulator.advance(ALL_LANES);
        restless &= state(&simulator).iter().zip(&settled).fold(0, |differ, (now, then)| differ | now ^ then);
        if restless == 0 {
            return Ok(false);
        }
    }
    Ok(true)
}
