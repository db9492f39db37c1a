//! Inputs and latches that have only one value.

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

/// The literals of inputs that are conjuncts of the constraint, one for each input at most.
pub fn fixed_inputs(circuit: &Circuit) -> Vec<Lit> {
    let mut is_open = vec![false; circuit.aig.size()];
    circuit.inputs.iter().for_each(|input| is_open[input.node()] = true);
    let mut conjuncts = circuit.aig.conjuncts(circuit.constraint, |_| true);
    conjuncts.retain(|lit| std::mem::take(&mut is_open[lit.node()]));
    conjuncts
}

/// Ternary simulation: every latch is taken to keep its reset value, until an unknown value or the
/// opposite one reaches it. Returns those that are left, each with its value.
pub fn constant_latches(circuit: &Circuit, budget: &Budget) -> Result<Vec<(Lit, Lit)>, Limit> {
    let aig = &circuit.aig;
    let mut known = vec![None; aig.size()];
    let mut readers = vec![Vec::new(); aig.size()];
    let mut next_of = vec![Lit::FALSE; aig.size()];
    known[0] = Some(false);
    for latch in &circuit.latches {
        known[latch.value.node()] = latch.reset;
        next_of[latch.value.node()] = latch.next;
        readers[latch.next.node()].push(latch.value.node());
    }
    let value = |lit: Lit, known: &[Option<bool>]| known[lit.node()].map(|value| value != lit.is_negated());
    let computed = |node: usize, known: &[Option<bool>]| match aig.gate(node) {
        None => value(next_of[node], known),
        Some((a, b)) => match (value(a, known), value(b, known)) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (a, b) => a.and(b),
        },
    };
    for node in 1..aig.size() {
        if let Some((a, b)) = aig.gate(node) {
            known[node] = computed(node, &known);
            [a, b]
                .iter()
                .filter(|_| known[node].is_some())
                .for_each(|operand| readers[operand.node()].push(node));
        }
    }
    let mut doubtful: Vec<usize> = circuit.latches.iter().map(|latch| latch.value.node()).collect();
    while let Some(node) = doubtful.pop() {
        if known[node].is_some() && computed(node, &known) != known[node] {
            known[node] = None;
            doubtful.append(&mut readers[node]);
        }
    }
    budget.spend(aig.size() / 16)?;
    let constant = |latch: Lit| Some((latch, Lit::constant(known[latch.node()]?)));
    Ok(circuit.latches.iter().filter_map(|latch| constant(latch.value)).collect())
}
