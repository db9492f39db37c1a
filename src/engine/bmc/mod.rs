//! Bounded model checking: unrolls the simplified product into one incremental varisat instance, and asks
//! for a fair lasso of growing length. A solution spells out such a lasso step by step. The engine never
//! proves that there is none.
//!
//! The method is from Biere, Cimatti, Clarke and Zhu, *Symbolic model checking without BDDs* (TACAS
//! 1999). The loop is encoded in linear size as by Biere, Heljanko, Junttila, Latvala and Schuppan,
//! *Linear encodings of bounded LTL model checking* (Logical Methods in Computer Science, 2006). The
//! formula is already part of the circuit here, so only its fairness conditions are encoded.
//!
//! We depart from that in two ways. Lengths are skipped, and one that takes too long is given up for a
//! greater one. That loses no witness, since a lasso can be unrolled to any greater length, but the lasso
//! found need not be the shortest. It pays because just below the length that a lasso needs, the problem
//! is often as hard as the pigeonhole principle, and a little above it is easy. And `blocks`, which is
//! our own, can demand a lasso that may be pumped.

mod blocks;
mod cnf;
pub mod prefix;
mod template;
mod unrolling;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use self::unrolling::{Bounded, Unrolling};
use super::closing::family_of_simplified;
use super::{Finding, Problem, Wanted, no_lasso};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Family;
use crate::trusted::lower::Colour;
use crate::trusted::model::circuit::Circuit;

/// The effort after which a length is given up for a greater one. It doubles each time.
const FIRST_PATIENCE: i64 = 200_000;

pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    let simplified = problem.simplified(budget)?;
    let pumped = problem.product(budget)?.props[problem.colour(Colour::Pumped)];
    let pumped =
        (problem.wanted != Wanted::Plain).then(|| simplified.input_image(pumped).unwrap_or(Lit::FALSE));
    let circuit = simplified.generalised();
    let bound = problem.bound.unwrap_or(u32::MAX);
    let refuted = |length: u32| {
        for length in problem.depth.swap(length, Relaxed) + 1..=length {
            budget.note_progress(length as usize, || format!("no lasso of up to {length} steps"));
        }
    };
    let found = if simplified.stutters() {
        Unrolling::new(&circuit, None, budget).first_fair_step(bound, refuted, budget)?
    } else {
        deepen_with_restarts(&circuit, pumped, bound, refuted, budget)?
    };
    let Bounded::Found(lasso, cycles) = found else {
        return Err(no_lasso().into());
    };
    let cycles = cycles.into_iter().collect();
    Ok(Finding::Lasso(Family { cycles, ..family_of_simplified(problem, &lasso, budget)? }))
}

/// Starts again at a greater length whenever one takes too long.
fn deepen_with_restarts(
    circuit: &Circuit,
    pumped: Option<Lit>,
    bound: u32,
    refuted: impl Fn(u32),
    budget: &Budget,
) -> Result<Bounded, Limit> {
    let mut length = 1;
    let mut patience = FIRST_PATIENCE;
    loop {
        let attempt = if length < bound { budget.with_fuel(patience) } else { budget.clone() };
        match Unrolling::new(circuit, pumped, &attempt).deepen(&mut length, bound, &refuted, budget, &attempt)
        {
            Err(Limit::Cancelled) => budget.check()?,
            decided => return decided,
        }
        length = bound.min(length + length / 2);
        patience = patience.saturating_mul(2);
    }
}
