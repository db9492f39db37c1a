//! A `cover` can be met just if the formula that says that it never is fails. So it gets that formula's
//! counterexample as its trace, and that formula's certificate.

use crate::solve::options::{Aim, Options};
use crate::solve::outcome::Outcome;
use crate::solve::question::{Request, no_value};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::Verdict;

impl Request<'_> {
    /// The property says that the cover is never met.
    pub fn cover(&self, budget: &Budget) -> Result<Outcome> {
        // That some value keeps the cover from being met would not show that none lets it.
        let is_free = |name: &&String| self.options.set.iter().all(|(set, _)| set != *name);
        if let Some(name) = self.property.formula.params.iter().find(is_free) {
            return Err(no_value(name, "since a cover needs them all"));
        }
        let options = Options { aim: Aim::Any, ..self.options.clone() };
        let outcome = Request { options: &options, ..*self }.solve(budget)?;
        let verdict = match outcome.verdict {
            Verdict::Fails => Verdict::Sat,
            Verdict::Holds => Verdict::Unsat,
            other => other,
        };
        Ok(Outcome { verdict, ..outcome })
    }
}
