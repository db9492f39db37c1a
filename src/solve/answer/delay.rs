//! NuSMV's `COMPUTE MIN[start, end]` and `MAX`: the least and the greatest delay between two conditions.
//!
//! Each is the optimum of a parametric formula, so it gets that formula's certificate.
//!
//! | | Formula | Value | If no bound works | If every bound works |
//! |---|---|---|---|---|
//! | `MIN` | `G (start -> G{<bound} !end)` | the greatest `bound` | 0 | infinity |
//! | `MAX` | `G (start -> F{<bound} end)` | the least `bound`, less 1 | infinity | 0 |
//!
//! NuSMV calls `MAX` undefined if either condition never occurs, which takes a question of its own.

use crate::solve::options::{Aim, Options};
use crate::solve::outcome::{Delay, Outcome};
use crate::solve::question::{Computation, Request};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::Value;
use crate::trusted::model::circuit::Extreme;

impl Computation {
    /// `request` has the formula of the table above.
    pub fn solve(&self, request: &Request<'_>, budget: &Budget) -> Result<Outcome> {
        let ask = |property, aim| {
            let options = Options { aim, skip_vacuity: true, ..request.options.clone() };
            Request { property, options: &options, ..*request }.solve(budget)
        };
        let mut outcome = ask(request.property, Aim::Optimum(vec![Extreme::PARAMETER.into()]))?;
        let best = match outcome.verdict {
            Verdict::Holds if outcome.optimal == Some(true) => outcome.valuation.get(Extreme::PARAMETER),
            Verdict::Fails => None,
            _ => {
                let Outcome { reason, diagnostics, stats, .. } = outcome;
                let unknown = Outcome::new(Verdict::Unknown, Valuation::default());
                return Ok(Outcome { reason, diagnostics, stats, ..unknown });
            }
        };
        let (mut delay, in_doubt) = match (self.extreme, best) {
            (Extreme::Min, None) => (Delay::Steps(0), None),
            (Extreme::Min, Some(Value::Finite(bound))) => (Delay::Steps(bound), None),
            (Extreme::Min, Some(Value::Unbounded)) => (Delay::Infinity, None),
            (Extreme::Max, Some(Value::Finite(1))) => (Delay::Steps(0), Some(&self.never[0])),
            (Extreme::Max, Some(Value::Finite(bound))) => (Delay::Steps(bound - 1), None),
            (Extreme::Max, _) => (Delay::Infinity, Some(&self.never[1])),
        };
        if let Some(never) = in_doubt {
            match ask(never, Aim::Any)? {
                absent if absent.verdict == Verdict::Holds => {
                    outcome = absent;
                    delay = Delay::Undefined;
                }
                open if open.verdict == Verdict::Unknown => return Ok(open),
                _ => {}
            }
        }
        Ok(Outcome { delay: Some((self.extreme, delay)), at_minimum: Vec::new(), ..outcome })
    }
}
