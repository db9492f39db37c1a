//! Asks a query: within its limits, and in the way that its kind of question calls for.

use std::time::{Duration, Instant};

use super::outcome::Outcome;
use super::question::{Query, Subject};
use super::review::review;
use crate::support::error::{Error, Limit, Result};

impl Query {
    /// Finds the answer. A limit gives the verdict `unknown`, and no error.
    pub fn ask(&self) -> Result<Outcome> {
        self.ask_with_interim(&|_| {})
    }

    /// The same, and `interim` is now and then given the outcome that would stand if time ran out. Only a
    /// review has such outcomes.
    pub fn ask_with_interim(&self, interim: &dyn Fn(Outcome)) -> Result<Outcome> {
        let start = Instant::now();
        let request = self.request();
        let budget = request.options.budget_of(self.time_limit());
        budget.note(|| format!("asking {self}, after {:.3} s of reading", self.reading_time().as_secs_f64()));
        let outcome = match (request.subject, self.computation()) {
            (Subject::Review(requirements), _) => {
                review(requirements, &request, &budget, &|it| interim(self.completed(it, Duration::MAX)))
            }
            (_, Some(computation)) => computation.solve(&request, &budget),
            (_, None) if self.is_cover() => request.cover(&budget),
            (_, None) => request.solve(&budget),
        };
        let outcome = if let Err(Error::Limit(limit)) = outcome { request.give_up(limit) } else { outcome };
        let outcome = self.completed(outcome?, start.elapsed());
        budget.note(|| format!("the verdict is {}", outcome.verdict));
        Ok(outcome)
    }

    /// The outcome at the time limit, for a caller that does not wait until [`ask`](Self::ask) has freed its memory.
    pub fn timed_out(&self) -> Result<Outcome> {
        Ok(self.completed(self.request().give_up(Limit::Time)?, Duration::MAX))
    }

    fn completed(&self, mut outcome: Outcome, spent: Duration) -> Outcome {
        outcome.stats.phases.insert(0, ("read", self.reading_time()));
        debug_assert!(outcome.warnings.is_empty(), "a warning needs a kind, which `Outcome::warn` gives it");
        outcome.warnings.extend(outcome.diagnostics.iter().map(ToString::to_string));
        let time_left = self.time_limit().map(|time| time.saturating_sub(spent));
        Outcome { query: Some(self.clone()), time_left, ..outcome }
    }
}
