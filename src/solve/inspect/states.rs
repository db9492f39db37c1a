//! Counts the reachable states and the deadlocks of a model.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::Formula;
use crate::trusted::model::circuit::{Design, Role, Variable};
use crate::trusted::model::{Body, Goal, Model, Paths, Reduction, Space, System};

#[derive(Clone, Copy, Debug, Default)]
pub struct StateCount {
    pub states: u64,
    pub deadlocks: u64,
}

pub fn count_states(model: &Model, budget: &Budget) -> Result<StateCount> {
    let system = match &model.body {
        Body::Graph(_) => model.system(&Formula::default(), Paths::Infinite, budget)?,
        _ => System::Circuit(
            Reduction::new(Arc::new(without_aliases(model.design(&[], budget)?)), Goal::States).into(),
        ),
    };
    let mut count = StateCount::default();
    Space::new(system).visit_reachable(budget, |space, state| {
        count.states += 1;
        count.deadlocks += u64::from(space.edges().is_deadlock(state));
        ControlFlow::Continue(())
    })?;
    Ok(count)
}

/// Codes past the end of a variable's domain all mean its last value. This keeps just one of them,
/// so that each state of the model is one state of the latches.
fn without_aliases(mut design: Design) -> Design {
    let circuit = &mut design.circuit;
    circuit.fair.clear();
    let mut next_of = vec![None; circuit.aig.size()];
    circuit.latches.iter().for_each(|latch| next_of[latch.value.node()] = Some(latch.next));
    for Variable { bits, domain, .. } in
        design.variables.iter().filter(|variable| variable.role == Role::State)
    {
        let next = |bit: &Lit| Some(next_of[bit.node()]?.negate_if(bit.is_negated()));
        let Some(next_bits) = bits.iter().map(next).collect::<Option<Vec<Lit>>>() else { continue };
        let mut within_domain = |bits: &[Lit]| {
            bits.iter().enumerate().fold(Lit::TRUE, |lower_fit, (place, &bit)| {
                match domain.last() >> place & 1 {
                    1 => circuit.aig.or(!bit, lower_fit),
                    _ => circuit.aig.and(!bit, lower_fit),
                }
            })
        };
        let now = within_domain(bits);
        let then = within_domain(&next_bits);
        circuit.initial = circuit.aig.and(circuit.initial, now);
        circuit.constraint = circuit.aig.and(circuit.constraint, then);
    }
    design
}
