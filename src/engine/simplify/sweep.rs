//! SAT sweeping: finds the gates that compute the same function. See Mishchenko, Chatterjee, Brayton and
//! Eén, *Improvements to combinational equivalence checking* (ICCAD 2006).
//!
//! Random simulation puts the nodes into classes of candidates. A SAT solver then compares each with the
//! first of its class, operands first, so that each equality helps with the next. Only a proved equality
//! is used. The values that tell two nodes apart are simulated in turn, and tell others apart too.

use std::sync::Arc;

use fastrand::Rng;

use super::classes::Classes;
use crate::engine::paths::{Simulator, everywhere};
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

const RANDOM_WORDS: usize = 24;
/// The effort after which two nodes are left apart.
const EFFORT_PER_PAIR: i64 = 1_000;

/// Gates, each with an earlier literal that is equal to it whatever the inputs and the latches are.
pub fn equal_gates(circuit: &Circuit, effort: i64, budget: &Budget) -> Result<Vec<(Lit, Lit)>, Limit> {
    let mut equal = Vec::new();
    budget.attempt(effort, |budget| sweep(circuit, &mut equal, budget))?;
    Ok(equal)
}

fn sweep(circuit: &Circuit, equal: &mut Vec<(Lit, Lit)>, budget: &Budget) -> Result<(), Limit> {
    let leaves: Vec<Lit> =
        circuit.inputs.iter().copied().chain(circuit.latches.iter().map(|latch| latch.value)).collect();
    let mut simulator = Simulator::new(circuit);
    let mut random = Rng::with_seed(0);
    simulator.evaluate(budget)?;
    let at_zero = |node| Lit::of(node).negate_if(simulator.is_true(Lit::of(node), 0));
    let mut classes = Classes::new((0..circuit.aig.size()).map(at_zero));
    for round in 0..RANDOM_WORDS {
        for &leaf in &leaves {
            // Wide gates tell themselves apart only if most leaves have the same value.
            let word = (0..=round % 4).fold(!0, |word, _| word & random.u64(..));
            simulator.set(leaf, word ^ 0xffff_ffff, !0);
        }
        simulator.evaluate(budget)?;
        classes.split(|lit| simulator.word(lit));
    }

    let mut pairs = classes.pairs();
    let roots: Vec<Lit> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
    let netlist = Arc::new(Netlist::new(&circuit.aig, leaves.iter().copied(), &roots));
    let mut solver = Solver::new(netlist.clone());
    let mut is_settled = vec![false; circuit.aig.size()];
    while !pairs.is_empty() {
        let mut found = 0;
        for (gate, first) in pairs {
            let pair = [gate, first].map(|lit| netlist.literal(lit));
            match budget.attempt(EFFORT_PER_PAIR, |budget| can_differ(&mut solver, pair, budget))? {
                Some(true) => {
                    for &leaf in &leaves {
                        let own = netlist.literal(leaf);
                        if solver.is_true(own) || solver.is_true(!own) {
                            simulator.set(leaf, everywhere(solver.is_true(own)), 1 << found);
                        }
                    }
                    found += 1;
                }
                answer => {
                    is_settled[gate.node()] = true;
                    equal.extend(answer.map(|_| (gate, first)));
                }
            }
            if found == 64 {
                break;
            }
        }
        simulator.evaluate(budget)?;
        classes.split(|lit| simulator.word(lit));
        leaves.iter().for_each(|&leaf| simulator.set(leaf, random.u64(..), !0));
        pairs = classes.pairs();
        budget.spend(pairs.len() / 32)?;
        pairs.retain(|(gate, _)| !is_settled[gate.node()]);
    }
    Ok(())
}

/// Whether two literals of a solver differ in some solution, which it then has.
pub fn can_differ(solver: &mut Solver, [a, b]: [Lit; 2], budget: &Budget) -> Result<bool, Limit> {
    for [a, b] in [[a, b], [b, a]] {
        if solver.solve(&[a, !b], budget)? {
            return Ok(true);
        }
        solver.add_consequence([!a, b]);
    }
    Ok(false)
}
