//! Gives finite paths an infinite continuation, by letting their last position repeat.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::chain;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::intern;
use crate::trusted::model::circuit::{Circuit, Design, SelfLoop};
use crate::trusted::model::graph::{Edges, Graph, Label};
use crate::trusted::model::{Goal, Reduction, Space, System};

/// Adds a loop to each state without a successor. A state with no label of its own shows any letter,
/// and has the marks given for it.
pub fn graph_at_deadlocks(graph: &Graph, marks: &BTreeMap<u32, u32>) -> Graph {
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
            looped.edges.add(state, anything, marks.get(&state).copied().unwrap_or(unmarked), stay);
        }
    }
    looped
}

/// Lets each reachable state without a successor repeat, and returns the literal that is true in
/// them. Finding them takes a list of the states of the latches that the constraint depends on.
pub fn circuit_at_deadlocks(circuit: &mut Circuit, budget: &Budget) -> Result<Lit, Limit> {
    if circuit.constraint == Lit::TRUE {
        return Ok(Lit::FALSE);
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
    Ok(stuck)
}

/// Where the circuit is `stuck`, reads its atoms and its fairness conditions on the step that stands still.
pub fn read_on_self_loop(design: &mut Design, stuck: Lit, self_loop: &SelfLoop) {
    let Circuit { aig, fair, .. } = &mut design.circuit;
    for (moving, &still) in chain(&mut design.atoms, fair).zip(chain(&self_loop.atoms, &self_loop.fair)) {
        *moving = aig.ite(stuck, still, *moving);
    }
}

/// Lets any position repeat, and drops fairness. A new last input keeps every latch as it is.
///
/// An invariant is then violated by an infinite path just if it is by a finite one. A position that
/// repeats must still meet the constraint, unless it stands for a state alone.
pub fn circuit_anywhere(design: &mut Design) {
    let may_end_in_deadlock = design.speaks_of_states();
    let circuit = &mut design.circuit;
    let stay = circuit.add_input();
    if may_end_in_deadlock {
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
