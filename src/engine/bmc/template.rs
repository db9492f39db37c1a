//! One frame of a circuit as wide gates, ready to be copied for each position.
//!
//! varisat does no preprocessing. So trees of two-input gates that nothing else reads become one wide
//! conjunction or one if-then-else, and the constraint becomes clauses with no gates at all.

use super::cnf::Cnf;
use crate::sat::circuit::{Gate, wide_gates};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

pub struct Template {
    /// Operands first.
    gates: Vec<(usize, Gate)>,
    clauses: Vec<Vec<Lit>>,
}

impl Template {
    pub fn new(circuit: &Circuit) -> Template {
        let aig = &circuit.aig;
        let outputs = || circuit.latches.iter().map(|latch| latch.next).chain(circuit.fair.iter().copied());
        let mut readers = vec![0u32; aig.size()];
        let operands = (0..aig.size()).filter_map(|node| aig.gate(node));
        operands.flat_map(|(a, b)| [a, b]).chain(outputs()).for_each(|lit| readers[lit.node()] += 1);
        let is_private = |lit: Lit| readers[lit.node()] <= 1;

        let demands = aig.conjuncts(circuit.constraint, |_| true);
        let clause = |demand: &Lit| aig.conjuncts(!*demand, is_private).into_iter().map(|lit| !lit).collect();
        let clauses: Vec<Vec<Lit>> = demands.iter().map(clause).collect();
        let gates = wide_gates(aig, &outputs().chain(clauses.iter().flatten().copied()).collect::<Vec<_>>());
        Template { gates, clauses }
    }

    /// Adds a copy whose latches are `state`, and returns the image of each node that it has.
    pub fn instantiate(
        &self,
        circuit: &Circuit,
        state: &[Lit],
        cnf: &mut Cnf,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Limit> {
        let mut images = vec![Lit::FALSE; circuit.aig.size()];
        circuit.latches.iter().zip(state).for_each(|(latch, &value)| images[latch.value.node()] = value);
        circuit.inputs.iter().for_each(|input| images[input.node()] = cnf.variable());
        for (node, gate) in &self.gates {
            budget.check()?;
            let image = |lit: &Lit| lit.mapped(&images);
            images[*node] = match gate {
                Gate::And(operands) => cnf.and(&operands.iter().map(image).collect::<Vec<_>>()),
                Gate::Ite([condition, yes, no]) => cnf.ite(image(condition), image(yes), image(no)),
            };
        }
        self.clauses.iter().for_each(|clause| cnf.clause(clause.iter().map(|lit| lit.mapped(&images))));
        budget.check().map(|()| images)
    }
}
