//! The engines that only simulate. They walk along paths of the simplified product until a state repeats
//! around a fair step, or until they meet a fair step that `closing` can lead into a loop. Every step is
//! a real one, so what they find is a witness; they prove nothing if they find none. This is the cheapest
//! way to a witness that is deep but not rare.
//!
//! `search` is constrained random simulation, 64 paths at once. It notices loops by the method of Brent,
//! *An improved Monte Carlo factorization algorithm* (BIT, 1980). `search_guided` lets a SAT solver
//! choose each step, and restarts from states that are novel in the sense of Lipovetzky and Geffner,
//! *Width and serialization of classical planning problems* (ECAI 2012). They prune a breadth-first
//! search by novelty, and we only choose where to restart. How inputs are drawn and repaired, and the
//! schedule of restarts, are our own. `paths` has the parts.

use std::sync::Arc;

use super::closing::{close_simplified, family_of_simplified};
use super::paths::{Explorer, Found, RandomSearch};
use super::{Finding, Problem, no_lasso};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};

const SHORTEST_WALK: usize = 128;
const LONGEST_FIRST_WALK: usize = 1 << 22;
const SHORTEST_EXCURSION: usize = 32;
/// One excursion in two to this power goes on along the last path, and for longer.
const SHORT_EXCURSIONS: u32 = 5;
/// The explorer's archive lasts for so many excursions, times a power of two.
const SHORTEST_ERA: u64 = 1500;

/// By 64 random walks at once. Each length of walk gets about the same time.
pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    let mut walks = RandomSearch::new(&problem.simplified(budget)?.viable, None, budget)?;
    // Most witnesses have to outlast the bound.
    let bound = problem.product(budget)?.counters.iter().map(|counter| counter.limit as usize).max();
    let shortest = LONGEST_FIRST_WALK.min(SHORTEST_WALK + 2 * bound.unwrap_or(0));
    follow_up(problem, budget, |round, wants_step| {
        walks.run(shortest << round.trailing_zeros(), wants_step, budget)
    })
}

/// By one path that a SAT solver steers, and that keeps going back to novel states.
pub fn search_guided(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    let simplified = problem.simplified(budget)?;
    // Where a bad state is all that is wanted, the other searches mostly get there first.
    budget.report_prospects(if simplified.stutters() { 10 } else { 100 });
    let mut explorer = Explorer::new(&simplified.generalised());
    let mut era = 1u64;
    let mut era_ends = SHORTEST_ERA;
    follow_up(problem, budget, |round, wants_step| {
        if explorer.is_exhausted {
            return Err(no_lasso());
        } else if round == era_ends {
            era += 1;
            era_ends += SHORTEST_ERA << era.trailing_zeros();
            explorer.forget();
        }
        // A few long excursions are what closes a long loop.
        let rarity = round.trailing_zeros().saturating_sub(SHORT_EXCURSIONS - 1);
        if rarity == 0 {
            explorer.jump()
        } else {
            explorer.retreat()
        }
        explorer.run(SHORTEST_EXCURSION << rarity, wants_step, budget)
    })
}

/// Goes on until there is a lasso or the budget ends. `attempt` is given the number of the round, and
/// whether a fair step is wanted.
fn follow_up(
    problem: &Problem,
    budget: &Budget,
    mut attempt: impl FnMut(u64, bool) -> Result<Option<Found>, Limit>,
) -> Result<Finding> {
    let simplified = problem.simplified(budget)?;
    let mut round = 0u64;
    let mut dead_ends = 0;
    let lasso = loop {
        // Where fair steps lead nowhere, they are followed up less and less often.
        let wants_step = round.trailing_zeros() >= dead_ends;
        round += 1;
        match attempt(round, wants_step)? {
            Some(Found::Loop(lasso)) => break lasso,
            Some(Found::FairStep(path)) => match close_simplified(simplified, &path, budget)? {
                Some(lasso) => break lasso,
                None => dead_ends += 1,
            },
            None => {}
        }
    };
    Ok(Finding::Lasso(family_of_simplified(problem, &lasso, budget)?))
}
