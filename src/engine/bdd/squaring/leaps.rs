//! Writes a folded lasso for a certificate, with a proof for each stretch that would take long to replay.
//!
//! The invariant of that proof is the orbit itself: each state on the way, with the number of its step.

use super::powers::{Powers, plausible};
use super::states::{MOST_LATCHES, States};
use crate::engine::bdd::proof;
use crate::engine::{Folded, Stretch};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Argument, Leap, Repeat, Runs};
use crate::trusted::model::{Reduction, true_among};
use crate::trusted::verify::obligations::leap_circuit;

/// The checker evaluates so many gates in about the time that a proof takes, and needs no space for it.
const FEWEST_GATES_FOR_A_PROOF: usize = 100_000_000;
/// A proof is given up when it has cost about as much as the replay will. One unit of effort is worth so many gates.
const GATES_FOR_AN_EFFORT: usize = 500;

pub fn runs(system: &Reduction, folded: &Folded, budget: &Budget) -> Result<Runs> {
    let start = folded.stretches[0].first.state.clone();
    let mut runs = Runs { start, prefix: Vec::new(), cycle: Vec::new() };
    for (index, stretch) in folded.stretches.iter().enumerate() {
        let gates = stretch.count.saturating_mul(system.circuit.aig.size());
        let mut leap = None;
        if gates >= FEWEST_GATES_FOR_A_PROOF && system.circuit.latches.len() <= MOST_LATCHES {
            let effort = budget.with_fuel((gates / GATES_FOR_AN_EFFORT) as i64);
            leap = match prove(system, stretch, folded.state_after(index), &effort) {
                Err(Error::Limit(Limit::Cancelled | Limit::Other(_))) => None,
                proved => Some(Box::new(proved?)),
            };
        }
        let repeats = if index < folded.loop_start { &mut runs.prefix } else { &mut runs.cycle };
        let Stretch { first, count } = stretch;
        match repeats.last_mut() {
            Some(last) if last.input == first.input && last.leap.is_none() && leap.is_none() => {
                last.count += count
            }
            _ => repeats.push(Repeat { input: first.input.clone(), to: None, count: *count, leap }),
        }
    }
    Ok(runs)
}

pub fn prove(
    system: &Reduction,
    Stretch { first, count }: &Stretch,
    to: &Bits,
    budget: &Budget,
) -> Result<Leap> {
    let letter = true_among(&system.atoms, &system.circuit.evaluate(&first.state, &first.input));
    let (circuit, counter) = leap_circuit(system, first, &letter, *count, to);
    let counters = [counter];
    let mut states = States::new(system, &circuit, &counters, &counters, &Bits::default(), budget)?;
    // At a count of 0 the circuit does as the system does, wherever the orbit comes.
    let zero = states.count(&counters[0], 0, 0);
    let relation = states.relation(&zero)?;
    let start = states.initial()?;
    let domain = plausible(&mut states, &relation, &start)?;
    let mut orbit = Powers::new(states.manager().and(&relation, &domain)?, 1);
    let second = orbit.apply(&mut states, &start, 1, true)?;
    let later = orbit.counted(&mut states, &second, &counters[0], *count as u64)?;
    drop(orbit);
    let invariant = states.manager().ite(&zero, &start, &later)?;
    match proof::write(&circuit, states.machine, &[invariant], false)? {
        Argument::Induction(proof) => Ok(Leap { to: to.clone(), proof }),
        _ => Err(Error::Internal("diagrams gave a proof that is no induction".into())),
    }
}
