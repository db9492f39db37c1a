//! Whether a model can reach a value out of range, a `case` with no true branch, or the like.
//!
//! Most faults are impossible in any state, which one SAT call shows. Only the rest need a search.

use itertools::Itertools;

use super::path::{to_trouble, with_path};
use crate::sat::{Cone, Solver};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::model::circuit::{Design, Occasion};

pub fn find(mut design: Design, budget: &Budget) -> Result<()> {
    for fault in design.faults.iter_mut().filter(|fault| fault.occasion == Occasion::Step) {
        // A faulty constraint counts as met, so a step that is still forbidden has a sound reason.
        fault.when = design.circuit.aig.and(fault.when, design.circuit.constraint);
    }
    let circuit = &design.circuit;
    let resets = circuit.latches.iter().filter_map(|latch| Some(latch.value.negate_if(!latch.reset?)));
    let at_start = resets.chain([circuit.initial]).collect_vec();
    let mut possible = Vec::new();
    for fault in &design.faults {
        let is_at_start = fault.occasion == Occasion::Start;
        let context = if is_at_start { &at_start[..] } else { &[] };
        if can_be_true(&circuit.aig, &[context, &[fault.when]].concat(), budget)? {
            if is_at_start {
                return Err(Error::input(format!("in an initial state, {}", fault.message)));
            }
            possible.push(fault);
        }
    }
    if possible.is_empty() {
        return Ok(());
    }
    match to_trouble(design.clone(), &possible.iter().map(|fault| fault.when).collect_vec(), budget)? {
        Some((fault, path)) => Err(with_path(&possible[fault].message, path).into()),
        None => Ok(()),
    }
}

fn can_be_true(aig: &Aig, lits: &[Lit], budget: &Budget) -> Result<bool, Limit> {
    let mut cone = Cone::new(aig);
    cone.extend(aig, lits.iter().copied());
    Solver::of_gates(aig, &cone.leaves, &cone.gates).solve(lits, &[], budget)
}
