//! Gives finite paths an infinite continuation, by letting their last position repeat.

use std::ops::ControlFlow;

use super::circuit::{Circuit, Design};
use super::graph::{Edges, Graph, Label};
use super::{Goal, Reduction, Space, System};
use crate::base::aig::Lit;
use crate::base::bits::Bits;
use crate::base::budget::Budget;
use crate::base::error::Limit;
use crate::base::intern;

/// Adds a loop to each state without a successor. A state with no label of its own shows any letter.
pub fn graph_at_deadlocks(graph: &Graph) -> Graph {
    let mut looped = Graph { edges: Edges::default(), ..graph.clone() };
    let anything = intern(&mut looped.labels, Label { holds: Vec::new(), fails: Some(Vec::new()) });
    let unmarked = intern(&mut looped.marks, Bits::default());
    for state in 0..graph.edges.states.len() as u32 {
        let moves = graph.edges.moves_of(state);
        let stay = graph.edges.is_deadlock(state).then_some(state);
        for step in moves {
            looped.edges.add(
                state,
                step.label,
                step.marks,
                graph.edges.targets_of(step).iter().copied().chain(stay),
            );
        }
        if moves.is_empty() {
            looped.edges.add(state, anything, unmarked, stay);
        }
    }
    looped
}

/// Lets each reachable state without a successor repeat. Finding them takes a list of the states
/// of the latches that the constraint depends on.
pub fn circuit_at_deadlocks(circuit: &mut Circuit, budget: &Budget) -> Result<(), Limit> {
    if circuit.constraint == Lit::TRUE {
        return Ok(());
    }
    let design = Design { circuit: Circuit { fair: Vec::new(), ..circuit.clone() }, ..Design::default() };
    let reduction = std::sync::Arc::new(Reduction::new(design.into(), Goal::Deadlocks));
    let mut space = Space::new(System::Circuit(reduction.clone()));
    let mut stuck = Lit::FALSE;
    space.visit_reachable(budget, |space, state| {
        if space.edges().is_deadlock(state) {
            let bits = space.bits(state);
            let latches =
                reduction.latches.iter().enumerate().filter(|&(index, _)| !reduction.initial_only[index]);
            let values =
                latches.map(|(index, &latch)| circuit.latches[latch].value.negate_if(!bits.contains(index)));
            let here = circuit.aig.all(values);
            stuck = circuit.aig.or(stuck, here);
        }
        ControlFlow::Continue(())
    })?;
    circuit.constraint = circuit.aig.or(circuit.constraint, stuck);
    freeze(circuit, stuck);
    Ok(())
}

/// Lets any position repeat, and drops fairness.
///
/// AIGER's constraints bind every position. SMV's bind the step that leaves it, so a state without a
/// successor may still end a path, unless an atom speaks of that step by reading an input.
pub fn circuit_anywhere(design: &mut Design) {
    let circuit = &mut design.circuit;
    let read = circuit.aig.cone(design.atoms.iter().copied());
    let reads_input = circuit.inputs.iter().any(|input| read.binary_search(&input.node()).is_ok());
    let stay = circuit.add_input();
    if design.constrains_steps && !reads_input {
        circuit.constraint = circuit.aig.or(circuit.constraint, stay);
    }
    freeze(circuit, stay);
    circuit.fair.clear();
}

fn freeze(circuit: &mut Circuit, when: Lit) {
    for latch in &mut circuit.latches {
        latch.next = circuit.aig.ite(when, latch.value, latch.next);
    }
}
