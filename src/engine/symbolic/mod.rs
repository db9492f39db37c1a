//! The symbolic engine: k-liveness (Claessen and Sörensson) on top of IC3 (Bradley).
//!
//! If there is no fair path, no path meets all fairness conditions more than some number of times.
//! IC3 tries to prove that for one number after another, and keeps its lemmas throughout. Where a
//! fair path exists this never ends, so a search for lassos runs beside it.

mod frames;
mod ic3;
mod proof;

use std::sync::Arc;

use self::ic3::Ic3;
use super::{Effort, Finding, Problem};
use crate::base::budget::Budget;
use crate::base::error::Result;

pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<(Finding, Effort)> {
    let mut ic3 = Ic3::new(&problem.product(budget)?.circuit, budget);
    let mut rounds = 1;
    let cubes = loop {
        match ic3.prove_fewer_rounds_than(rounds)? {
            Some(cubes) => break cubes,
            None => rounds += 1 + rounds / 2,
        }
    };
    let problem = problem.clone();
    let prove = move |budget: &Budget| proof::write(&problem.product(budget)?.circuit, rounds, cubes, budget);
    Ok((Finding::Nothing(Box::new(prove)), Effort::default()))
}
