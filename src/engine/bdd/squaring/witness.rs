//! Turns a path of the skeleton into a lasso of the system, or finds that hidden latches rule it out.

use itertools::Itertools;

use super::concretise::{Concretised, concretise};
use super::route::{Route, lost};
use super::waits::Waits;
use crate::engine::paths::{Path, Simulator, start_in};
use crate::engine::{Folded, Stretch, closing};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::Step;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::{Counter, Product};

/// The effort for finding a short loop step by step, before the orbit is tried.
const EFFORT_FOR_A_SHORT_LOOP: i64 = 2_000;

/// What a witness is made for.
pub struct Goal<'a> {
    pub product: &'a Product,
    /// The product with one fairness condition.
    pub whole: &'a Circuit,
    /// The counter that reaches its limit at the last step of the route, if that is how the route ends.
    pub expiring: Option<&'a Counter>,
    pub is_witness: &'a dyn Fn(&Folded) -> Result<bool, Limit>,
}

pub enum Completed {
    Witness(Folded),
    /// These hidden latches should come into view.
    Spurious(Bits),
}

/// The last step of the `route` is the violation. What remains is to go on for ever.
pub fn complete(
    waits: &mut Waits,
    mut route: Route,
    goal: &Goal<'_>,
    budget: &Budget,
) -> Result<Completed, Limit> {
    let Goal { product, whole, expiring, is_witness } = *goal;
    let Waits { skeleton, hidden, states, .. } = waits;
    let mut path = route.stretches.clone();
    if !hidden.is_empty() {
        let circuit = &skeleton.circuit;
        let Concretised { candidate, needed } =
            concretise(circuit, hidden, &states.machine.encoding.circuit, &path, budget)?;
        let Some((start, inputs)) = candidate else { return Ok(Completed::Spurious(needed)) };
        let watched = [&skeleton.watched[..], &[circuit.constraint]].concat();
        path = play(circuit, &watched, &start, &inputs, budget)?.0;
        // The constraint keeps the goal away during a wait.
        let meets = |lit: Lit, it: &Stretch| lit.value(&circuit.evaluate(&it.first.state, &it.first.input));
        let ends_well = expiring.is_some() || path.last().is_some_and(|last| meets(circuit.fair[0], last));
        if !ends_well || !path.iter().all(|stretch| meets(circuit.constraint, stretch)) {
            return Ok(Completed::Spurious(needed));
        }
    }
    let last = path.pop().ok_or_else(lost)?.first;
    let last = Step { state: skeleton.lift(&last.state, whole, expiring), ..last };

    let accepted = |folded: Option<Folded>| {
        let Some(folded) = folded.map(|folded| of_system(folded, product)) else { return Ok(None) };
        Ok::<_, Limit>(is_witness(&folded)?.then_some(folded))
    };
    let step_by_step = |budget: &Budget| close(whole, product, &path, &last, budget);
    let mut witness = accepted(budget.attempt(EFFORT_FOR_A_SHORT_LOOP, step_by_step)?.flatten())?;
    if witness.is_none() && hidden.is_empty() {
        let after = whole.next_state(&whole.evaluate(&last.state, &last.input));
        let after = Bits::from_bools(skeleton.origins.iter().map(|&latch| after.contains(latch)));
        let loop_start = route.close(states, &after)?;
        witness = accepted(loop_start.map(|loop_start| Folded { stretches: route.stretches, loop_start }))?;
    }
    if witness.is_none() {
        witness = accepted(step_by_step(budget)?)?;
    }
    witness.map(Completed::Witness).ok_or_else(lost)
}

/// A lasso that begins with the `path` and then the `last` step, which is one of the `whole` product.
fn close(
    whole: &Circuit,
    product: &Product,
    path: &[Stretch],
    last: &Step,
    budget: &Budget,
) -> Result<Option<Folded>, Limit> {
    let mut onwards = whole.clone();
    start_in(&mut onwards, &last.state);
    let prefix = Path { start: last.state.clone(), inputs: vec![last.input.clone()] };
    let Some(lasso) = closing::close(&onwards, &prefix, budget)? else { return Ok(None) };
    let watched = [&product.props[..], &product.circuit.fair].concat();
    let runs = |inputs: &[Bits]| {
        inputs.iter().dedup_with_count().map(|(count, it)| (it.clone(), count)).collect_vec()
    };
    let (lead, turn) = lasso.path.inputs.split_at(lasso.loop_start);
    let (lead, entry) = play(whole, &watched, &last.state, &runs(lead), budget)?;
    let (turn, _) = play(whole, &watched, &entry, &runs(turn), budget)?;
    Ok(Some(Folded { loop_start: path.len() + lead.len(), stretches: [path, &lead, &turn].concat() }))
}

/// Takes each step. A stretch ends where the `inputs` have a new entry, or something `watched` changes. Also
/// returns the last state.
fn play(
    circuit: &Circuit,
    watched: &[Lit],
    start: &Bits,
    inputs: &[(Bits, usize)],
    budget: &Budget,
) -> Result<(Vec<Stretch>, Bits), Limit> {
    let mut simulator = Simulator::new(circuit);
    simulator.set_state(start, !0);
    let mut stretches: Vec<Stretch> = Vec::new();
    for (input, count) in inputs {
        simulator.set_input(input, !0);
        let mut shown = None;
        for _ in 0..*count {
            simulator.evaluate(budget)?;
            let shows = Some(Bits::from_bools(watched.iter().map(|&lit| simulator.is_true(lit, 0))));
            match stretches.last_mut() {
                Some(stretch) if shows == shown => stretch.count += 1,
                _ => stretches.push(Stretch {
                    first: Step { state: simulator.state(0), input: input.clone() },
                    count: 1,
                }),
            }
            shown = shows;
            simulator.advance(!0);
        }
    }
    Ok((stretches, simulator.state(0)))
}

/// Without the latches and the inputs of the formula.
fn of_system(mut folded: Folded, product: &Product) -> Folded {
    for Stretch { first: Step { state, input }, .. } in &mut folded.stretches {
        *state = state.iter().take_while(|&latch| latch < product.system_latches).collect();
        *input = input.iter().take_while(|&input| input < product.system_inputs).collect();
    }
    folded
}
