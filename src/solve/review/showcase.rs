//! The trace that is shown for a satisfiable set. One on which nothing happens would say little.

use std::time::Duration;

use itertools::Itertools;

use super::set::Set;
use crate::solve::outcome::Outcome;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::Verdict;
use crate::trusted::certificate::review::conjunction;

/// These questions are about the whole set, and no finding waits for them. So they are few and short.
const MOST_QUESTIONS: usize = 24;
const PATIENCE: Duration = Duration::from_secs(2);

/// Gives the outcome a trace that sets off many of the `live` requirements. They are added in crowds, each at one
/// position, and a crowd that does not fit is halved.
pub fn improve(outcome: &mut Outcome, set: &Set<'_>, live: &[usize], budget: &Budget) -> Result<()> {
    let budget = budget.within(PATIENCE);
    let mut wanted = Vec::new();
    let mut set_off = Vec::new();
    let mut crowds = std::collections::VecDeque::from([live]);
    for _ in 0..MOST_QUESTIONS {
        let Some(crowd) = crowds.pop_front().filter(|it| !it.is_empty() && budget.check().is_ok()) else {
            break;
        };
        let coincidence = set.coincidence(crowd);
        let formula =
            conjunction(&[set.whole].into_iter().chain(&wanted).chain([&coincidence]).collect_vec());
        let found = set.is_monotone(&formula).then(|| set.ask(&formula, false, &budget)).transpose()?;
        match found.filter(|found| found.verdict == Verdict::Sat) {
            // A trace must go with the valuation that is reported. Without an optimum, any will do.
            Some(found) if outcome.optimal.is_none() || found.valuation == outcome.valuation => {
                outcome.witness = found.witness;
                outcome.valuation = found.valuation;
                wanted.push(coincidence);
                set_off.extend(crowd);
            }
            _ if crowd.len() > 1 => crowds.extend(crowd.chunks(crowd.len().div_ceil(2))),
            _ => {}
        }
    }
    if let Some(review) = &mut outcome.review {
        review.triggered =
            set_off.into_iter().sorted().map(|index: usize| set.names[index].clone()).collect();
    }
    Ok(())
}
