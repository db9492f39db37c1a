//! One frame of a circuit as wide gates, ready to be copied for each position.
//!
//! varisat does no preprocessing. So trees of two-input gates that nothing else reads become one wide
//! conjunction or one if-then-else, and the constraint becomes clauses with no gates at all.

use super::cnf::Cnf;
use crate::base::aig::{Aig, Lit};
use crate::base::budget::Budget;
use crate::base::error::Limit;
use crate::model::circuit::Circuit;

enum Gate {
    And(Vec<Lit>),
    /// The node is the negation of this if-then-else.
    NotIte(Lit, Lit, Lit),
}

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
        let operands =
            aig.cone(outputs().chain([circuit.constraint])).into_iter().filter_map(|node| aig.gate(node));
        operands.flat_map(|(a, b)| [a, b]).chain(outputs()).for_each(|lit| readers[lit.node()] += 1);
        let is_private = |lit: Lit| readers[lit.node()] <= 1;

        let demands = aig.conjuncts(circuit.constraint, |_| true);
        let clause = |demand: &Lit| aig.conjuncts(!*demand, is_private).into_iter().map(|lit| !lit).collect();
        let clauses: Vec<Vec<Lit>> = demands.iter().map(clause).collect();

        let mut is_needed = vec![false; aig.size()];
        outputs().chain(clauses.iter().flatten().copied()).for_each(|lit| is_needed[lit.node()] = true);
        let mut gates = Vec::new();
        for node in (0..aig.size()).rev() {
            let Some((a, b)) = aig.gate(node).filter(|_| is_needed[node]) else { continue };
            let (gate, operands) = match choice(aig, a, b).filter(|_| is_private(a) && is_private(b)) {
                Some((condition, yes, no)) => (Gate::NotIte(condition, yes, no), vec![condition, yes, no]),
                None => {
                    let operands = [aig.conjuncts(a, is_private), aig.conjuncts(b, is_private)].concat();
                    (Gate::And(operands.clone()), operands)
                }
            };
            operands.iter().for_each(|lit| is_needed[lit.node()] = true);
            gates.push((node, gate));
        }
        gates.reverse();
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
                Gate::NotIte(condition, yes, no) => !cnf.ite(image(condition), image(yes), image(no)),
            };
        }
        self.clauses.iter().for_each(|clause| cnf.clause(clause.iter().map(|lit| lit.mapped(&images))));
        budget.check().map(|()| images)
    }
}

/// Reads `a & b` as `!(condition & yes) & !(!condition & no)`.
fn choice(aig: &Aig, a: Lit, b: Lit) -> Option<(Lit, Lit, Lit)> {
    let operands =
        |lit: Lit| aig.gate(lit.node()).filter(|_| lit.is_negated()).map(|(x, y)| [(x, y), (y, x)]);
    let mut pairings = itertools::iproduct!(operands(a)?, operands(b)?);
    pairings
        .find(|((condition, _), (opposite, _))| *condition == !*opposite)
        .map(|((condition, yes), (_, no))| (condition, yes, no))
}
