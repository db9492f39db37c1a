//! Drops each `x` that can never show.
//!
//! Yosys puts an `x` on every branch of a multiplexer that it knows to be dead, and each would be one
//! more input for the engines. A gate is *tainted* where three-valued simulation would make it `x`. If
//! a SAT solver finds that a signal is never tainted, in any state, then it has the same value whatever
//! the unknowns are, and they are taken as 0 for it.

use itertools::chain;

use super::elaborate::Design;
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;

/// What may be spent on one signal. Beyond that it keeps its unknowns, which is always right.
const EFFORT: i64 = 20_000;

pub fn drop_unseen(design: &mut Design, budget: &Budget) -> Result<(), Limit> {
    let Design { circuit, unknowns, signals, assertions, .. } = design;
    let (aig, unknowns) = (&mut circuit.aig, unknowns.iter().map(|unknown| unknown.node()).collect::<Bits>());
    // For each node, its value where all unknowns are 0, and whether it is tainted.
    let (mut plain, mut taints) = (Vec::new(), Vec::new());
    for node in 0..aig.size() {
        budget.check()?;
        let (value, taint) = match aig.gate(node) {
            None if unknowns.contains(node) => (Lit::FALSE, Lit::TRUE),
            None => (Lit::of(node), Lit::FALSE),
            Some((a, b)) => {
                let [(a, a_tainted), (b, b_tainted)] =
                    [a, b].map(|lit| (lit.mapped(&plain), taints[lit.node()]));
                let some = aig.or(a_tainted, b_tainted);
                let may_be_true =
                    if some == Lit::FALSE { [some; 2] } else { [aig.or(a, a_tainted), aig.or(b, b_tainted)] };
                (aig.and(a, b), aig.all(chain(may_be_true, [some])))
            }
        };
        plain.push(value);
        taints.push(taint);
    }
    let roots: Vec<&mut Lit> = chain!(
        circuit.latches.iter_mut().map(|latch| &mut latch.next),
        signals.iter_mut().flat_map(|signal| &mut signal.bits),
        assertions.iter_mut().map(|(_, fails)| fails),
        [&mut circuit.constraint]
    )
    .collect();
    let asked: Vec<Lit> = roots.iter().map(|root| taints[root.node()]).collect();
    let netlist = std::sync::Arc::new(Netlist::new(&*aig, [], &asked));
    let mut solver = Solver::new(netlist.clone());
    for (root, taint) in roots.into_iter().zip(asked) {
        if solver.solve(&[netlist.literal(taint)], &budget.with_fuel(EFFORT)) == Ok(false) {
            *root = root.mapped(&plain);
        }
        budget.check()?;
    }
    Ok(())
}
