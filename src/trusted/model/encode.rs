//! A graph as a circuit, for the engines that work with a SAT solver.
//!
//! The latches hold the number of the state. The first inputs are the formula's propositions, and
//! the others choose one of the state's edges; the constraint is that the edge's label is met.

use super::circuit::{Circuit, Latch};
use super::graph::Graph;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Lit, width};

pub fn as_circuit(graph: &Graph, props: &[u32], budget: &Budget) -> Result<(Circuit, Vec<Lit>), Limit> {
    let states = graph.edges.states.len() as u32;
    let edges_of = |state| {
        let moves = graph.edges.moves_of(state).iter();
        moves.flat_map(|step| graph.edges.targets_of(step).iter().map(move |&target| (step, target)))
    };
    let degree = (0..states).map(|state| edges_of(state).count()).max().unwrap_or(0);

    let mut circuit = Circuit::default();
    let atoms: Vec<Lit> = props.iter().map(|_| circuit.add_input()).collect();
    let choice: Vec<Lit> = (0..width(degree)).map(|_| circuit.add_input()).collect();
    let aig = &mut circuit.aig;
    let number: Vec<Lit> = (0..width(states as usize)).map(|_| aig.variable()).collect();

    let mut labels = Vec::new();
    for label in &graph.labels {
        budget.check()?;
        let demands =
            props.iter().zip(&atoms).filter_map(|(&prop, atom)| Some(atom.negate_if(!label.value(prop)?)));
        labels.push(aig.all(demands));
    }
    // A function of the chosen edge. It is false in a state that has none.
    let mut of_edge = |value: &dyn Fn(u32, u32, u32) -> Lit| {
        let mut by_state = Vec::new();
        for state in 0..states {
            budget.check()?;
            let options: Vec<Lit> =
                edges_of(state).map(|(step, target)| value(step.label, step.marks, target)).collect();
            by_state.push(aig.select(&choice, &options));
        }
        Ok::<_, Limit>(aig.select(&number, &by_state))
    };
    circuit.constraint = of_edge(&|label, _, _| labels[label as usize])?;
    for condition in 0..graph.conditions {
        circuit
            .fair
            .push(of_edge(&|_, marks, _| Lit::constant(graph.marks[marks as usize].contains(condition)))?);
    }
    for (bit, &value) in number.iter().enumerate() {
        let next = of_edge(&|_, _, target| Lit::constant(target >> bit & 1 == 1))?;
        let reset = if let [only] = graph.initial[..] { Some(only >> bit & 1 == 1) } else { None };
        circuit.latches.push(Latch { value, next, reset });
    }

    let mut is_initial = vec![Lit::FALSE; 1 << number.len()];
    graph.initial.iter().for_each(|&state| is_initial[state as usize] = Lit::TRUE);
    circuit.initial = circuit.aig.select(&number, &is_initial);
    Ok((circuit, atoms))
}
