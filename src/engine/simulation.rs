//! The engine that only simulates: random walks of growing length, in search of a fair step that can be
//! closed to a lasso, or of a fair loop. It is the cheapest way to a witness that is deep but not rare.

use std::sync::Arc;

use super::closing::{close_simplified, family_of_simplified};
use super::simplify::Simplified;
use super::simulate::{Hunt, Lasso, Sighting};
use super::{Effort, Finding, Problem};
use crate::base::budget::Budget;
use crate::base::error::{Limit, Result};

const SHORTEST_WALK: usize = 128;

pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<(Finding, Effort)> {
    let lasso = find(problem.simplified(budget)?, budget)?;
    Ok((Finding::Lasso(family_of_simplified(problem, &lasso, budget)?), Effort::default()))
}

/// Goes on until there is a lasso or the budget ends. Each length of walk gets about the same time.
pub fn find(simplified: &Simplified, budget: &Budget) -> Result<Lasso, Limit> {
    let mut hunt = Hunt::new(&simplified.circuit, None, budget)?;
    let (mut walks, mut dead_ends) = (0u64, 0);
    loop {
        walks += 1;
        // Where fair steps lead nowhere, they are followed up less and less often.
        let wants_step = (walks - 1).trailing_zeros() >= dead_ends;
        match hunt.run(SHORTEST_WALK << walks.trailing_zeros(), wants_step, budget)? {
            Some(Sighting::Loop(lasso)) => return Ok(lasso),
            Some(Sighting::FairStep(path)) => match close_simplified(simplified, &path, budget)? {
                Some(lasso) => return Ok(lasso),
                None => dead_ends += 1,
            },
            None => {}
        }
    }
}
