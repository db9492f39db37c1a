//! Constraint extraction: finds the error latches that no fair path sets, and makes "stays clear" a
//! constraint.
//!
//! A translation from a relation to a circuit lets the inputs guess the next state, and sets a latch for
//! good if the guess was wrong. Fairness, or the constraint, then asks for that latch to be clear. Two
//! SAT queries show that it never clears again, and that no step meets some fairness condition while it
//! is set. So a search for witnesses need only try the steps that leave it clear. Only then can a
//! simulation choose sensible inputs, and a SAT solver propagate the relation.
//!
//! This is a simple case, for latches only, of the constraint extraction in Claessen and Sörensson, *A
//! liveness checking algorithm that counts* (FMCAD 2012).

use crate::sat::circuit::Encoding;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

/// Literals that are true at every step of a path which meets all `conditions` for ever.
pub fn extract(
    circuit: &Circuit,
    conditions: &[Lit],
    effort: i64,
    budget: &Budget,
) -> Result<Vec<Lit>, Limit> {
    let mut found = Vec::new();
    budget.attempt(effort, |budget| find_flags(circuit, conditions, &mut found, budget))?;
    Ok(found)
}

fn find_flags(
    circuit: &Circuit,
    conditions: &[Lit],
    found: &mut Vec<Lit>,
    budget: &Budget,
) -> Result<(), Limit> {
    let encoding = Encoding::new(circuit, conditions);
    let netlist = &encoding.netlist;
    let mut solver = encoding.solver();
    let literals = || encoding.latches().flat_map(|latch| [latch, !latch]);
    // The solver is about the positions after the first, since a flag may be given its value there.
    literals().filter(|&lit| encoding.next(lit) == Lit::TRUE).for_each(|lit| solver.add_clause([lit]));
    let mut is_settled: Vec<bool> = vec![false; netlist.first_gate()];
    loop {
        let known = found.len();
        for condition in conditions.iter().map(|&condition| netlist.literal(condition)) {
            if !solver.solve(&[condition], budget)? {
                return Ok(());
            }
            // A solution gives its value to every latch that the condition demands.
            let demanded = literals().filter(|&lit| solver.is_true(lit) && !is_settled[lit.node()]);
            for clear in demanded.collect::<Vec<_>>() {
                let next = encoding.next(clear);
                if !solver.solve(&[!clear, next], budget)? && !solver.solve(&[!clear, condition], budget)? {
                    is_settled[clear.node()] = true;
                    found.push(netlist.original(next));
                    [clear, next].into_iter().for_each(|lit| solver.add_clause([lit]));
                }
            }
        }
        if found.len() == known {
            return Ok(());
        }
    }
}
