//! Judges valuations on a log, key by key.
//!
//! One valuation must serve all keys, and evaluation is monotone in each parameter. So the best value is the worst
//! of the keys' own. A key is searched only if it fails at the best value so far, so most are evaluated just once.

use crate::log::{Assuming, Evaluator, Observed};
use crate::solve::search::{Judge, bisect, with};
use crate::support::error::{Error, Limit, Result};
use crate::trusted::formula::{Kind, Value, kinds};

/// The greatest value that is sought.
const MOST_STEPS: u32 = 4_000_000_000;
/// By how much a step of the search grows.
const GROWTH: u32 = 16;

pub struct Survey<'a> {
    observed: &'a Observed<'a>,
    evaluator: Evaluator<'a>,
    is_upward: Vec<bool>,
    /// For each parameter: the keys before this one would have allowed a better value.
    first_setter: Vec<usize>,
}

impl<'a> Survey<'a> {
    pub fn new(observed: &'a Observed<'a>) -> Self {
        let formula = observed.formula;
        Survey {
            observed,
            evaluator: observed.evaluator(formula, &[formula.root()]),
            is_upward: kinds(formula).into_iter().map(|kind| kind == Ok(Kind::Upward)).collect(),
            first_setter: vec![0; formula.params.len()],
        }
    }

    fn holds(&mut self, key: usize, valuation: &[Value], assuming: Assuming) -> Result<bool> {
        self.evaluator.run(key, valuation, assuming)?;
        Ok(self.evaluator.is_true_at_first(0))
    }

    pub fn first_failure(&mut self, valuation: &[Value], assuming: Assuming) -> Result<Option<usize>> {
        for key in 0..self.observed.frame.keys() {
            if !self.holds(key, valuation, assuming)? {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }

    pub fn failures(&mut self, valuation: &[Value], assuming: Assuming) -> Result<Vec<usize>> {
        let keys = 0..self.observed.frame.keys();
        let failure =
            |key| self.holds(key, valuation, assuming).map(|holds| (!holds).then_some(key)).transpose();
        keys.filter_map(failure).collect()
    }

    /// Those that may fail at the next-better value of a parameter, once all are optimised.
    pub fn keys_that_may_set(&self, param: usize) -> std::ops::Range<usize> {
        let is_alone = self.first_setter.len() == 1;
        (if is_alone { self.first_setter[param] } else { 0 })..self.observed.frame.keys()
    }

    /// Refuses a verdict, or `best` values, that other values in place of the missing ones could change.
    pub fn require_independence(&mut self, easiest: &[Value], best: &[Vec<Value>]) -> Result<()> {
        let of_best = best.iter().map(|valuation| (&valuation[..], "the best value"));
        for (valuation, answer) in [(easiest, "the verdict")].into_iter().chain(of_best) {
            if self.observed.has_missing()
                && let Some(key) = self.first_failure(valuation, Assuming::BAD_VALUES)?
            {
                return Err(self.blame(key, valuation, answer)?);
            }
        }
        Ok(())
    }

    /// More and more of the missing values are read against the formula. The one that breaks it is to blame.
    fn blame(&mut self, key: usize, valuation: &[Value], answer: &str) -> Result<Error> {
        let rows = self.observed.frame.rows(key);
        let [mut harmless, mut fatal] = [rows.start, rows.end].map(|row| row * self.observed.atoms.len());
        while harmless + 1 < fatal {
            let bad_before = harmless.midpoint(fatal);
            if self.holds(key, valuation, Assuming { bad_before, ..Assuming::THE_BEST })? {
                harmless = bad_before;
            } else {
                fatal = bad_before;
            }
        }
        Ok(self.observed.blame(harmless, answer))
    }

    fn too_large(&self, param: usize) -> Limit {
        let name = &self.observed.formula.params[param];
        Limit::Other(match &self.observed.frame.log.step {
            Some(step) => {
                format!("`{name}` is beyond {MOST_STEPS} steps of {step}, so it needs a longer step")
            }
            None => format!("`{name}` is beyond {MOST_STEPS} steps"),
        })
    }
}

impl Judge for Survey<'_> {
    fn is_upward(&self, param: usize) -> bool {
        self.is_upward[param]
    }

    fn works(&mut self, valuation: &[Value]) -> Result<bool> {
        Ok(self.first_failure(valuation, Assuming::THE_BEST)?.is_none())
    }

    fn best_number(&mut self, current: &[Value], param: usize) -> Result<u32> {
        let is_upward = self.is_upward(param);
        let mut best = if is_upward { 1 } else { MOST_STEPS + 1 };
        let mut valuation = with(current, param, Value::Finite(best));
        let too_large = self.too_large(param);
        for key in 0..self.observed.frame.keys() {
            // Whether a number is at or above the one at which this key's verdict changes.
            let mut is_above = |number| {
                valuation[param] = Value::Finite(number);
                Ok(self.holds(key, &valuation, Assuming::THE_BEST)? == is_upward)
            };
            if is_above(best)? == is_upward {
                continue;
            }
            let (mut below, last) = if is_upward { (best, MOST_STEPS) } else { (1, best) };
            let mut stride = 1_u32;
            let above = loop {
                let probe = below.saturating_add(stride).min(last);
                if is_above(probe)? {
                    break probe;
                } else if probe == last {
                    return Err(too_large.into());
                }
                below = probe;
                stride = stride.saturating_mul(GROWTH);
            };
            best = bisect(below, above, &[], is_above)? - u32::from(!is_upward);
            self.first_setter[param] = key;
        }
        if best > MOST_STEPS { Err(too_large.into()) } else { Ok(best) }
    }
}
