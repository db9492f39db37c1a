//! Judges valuations on a log, key by key.
//!
//! One valuation must serve all keys, and evaluation is monotone in each parameter. So the best value is the worst
//! of the keys' own. Most keys also work at the next-better value than the worst so far, and are evaluated just once.

use itertools::Itertools;

use crate::log::{Assuming, Evaluator, Observed};
use crate::solve::search::{Judge, bisect, with};
use crate::support::error::{Error, Limit, Result};
use crate::trusted::formula::{Kind, MAX_CONSTANT, Value, kinds};

/// By how much a step of the search grows.
const GROWTH: u32 = 4;

pub struct Survey<'a> {
    observed: &'a Observed<'a>,
    evaluator: Evaluator<'a>,
    is_upward: Vec<bool>,
    /// The latest search: for which parameter, with which values of the others, and what it found.
    latest: Option<(usize, Vec<Value>, Best)>,
}

/// The best value of a parameter for some keys, and those of them that rule out a better one.
struct Best {
    value: u32,
    setters: Vec<usize>,
}

impl<'a> Survey<'a> {
    pub fn new(observed: &'a Observed<'a>) -> Self {
        let formula = observed.formula;
        Survey {
            observed,
            evaluator: observed.evaluator(formula, &[formula.root()]),
            is_upward: kinds(formula).into_iter().map(|kind| kind == Ok(Kind::Upward)).collect(),
            latest: None,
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

    /// Whether a valuation works. If it does, the first of the `free` parameters is optimised on the way.
    pub fn works_before_optimum(&mut self, easiest: &[Value], free: &[usize]) -> Result<bool> {
        match free.first() {
            Some(&param) if self.is_upward(param) => Ok(self.search(easiest, param)?.is_some()),
            _ => self.works(easiest),
        }
    }

    /// The keys that may fail at the next-better value of a parameter, where all have their `best`.
    pub fn setters(&self, best: &[Value], param: usize) -> Vec<usize> {
        match &self.latest {
            Some((last, others, found)) if *last == param && with(others, param, best[param]) == best => {
                found.setters.clone()
            }
            _ => (0..self.observed.frame.keys()).collect(),
        }
    }

    /// The best value, unless there is none. One above `MAX_CONSTANT` stands for all those.
    fn search(&mut self, current: &[Value], param: usize) -> Result<Option<u32>> {
        if let Some((_, _, best)) =
            self.latest.as_ref().filter(|(last, others, _)| *last == param && others == current)
        {
            return Ok(Some(best.value));
        }
        let observed = self.observed;
        let keys = (0..observed.frame.keys()).collect_vec();
        let among = |keys: &[usize]| Survey::new(observed).search_among(keys, current, param);
        let found: Result<Option<Vec<Best>>> = observed.in_shares(&keys, among).into_iter().collect();
        let Some(found) = found? else { return Ok(None) };
        let values = found.iter().map(|best| best.value);
        let value = if self.is_upward(param) { values.max() } else { values.min() }.unwrap_or(1);
        let setters =
            found.into_iter().filter(|best| best.value == value).flat_map(|best| best.setters).collect();
        self.latest = Some((param, current.to_vec(), Best { value, setters }));
        Ok(Some(value))
    }

    fn search_among(&mut self, keys: &[usize], current: &[Value], param: usize) -> Result<Option<Best>> {
        let is_upward = self.is_upward(param);
        let mut best = Best { value: if is_upward { 1 } else { MAX_CONSTANT + 1 }, setters: Vec::new() };
        let mut valuation = current.to_vec();
        for &key in keys {
            let mut holds = |value| {
                valuation[param] = value;
                self.holds(key, &valuation, Assuming::THE_BEST)
            };
            let better = if is_upward { best.value - 1 } else { best.value + 1 };
            if better > 0 && holds(Value::Finite(better))? {
                continue;
            } else if holds(Value::Finite(best.value))? {
                best.setters.push(key);
                continue;
            } else if !holds(current[param])? {
                return Ok(None);
            }
            let range = if is_upward { [best.value, MAX_CONSTANT + 1] } else { [1, best.value] };
            let change = first_true(range, |number| Ok(holds(Value::Finite(number))? == is_upward))?;
            best = Best { value: change - u32::from(!is_upward), setters: vec![key] };
        }
        Ok(Some(best))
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
                format!("`{name}` is beyond {MAX_CONSTANT} steps of {step}, so it needs a longer step")
            }
            None => format!("`{name}` is beyond {MAX_CONSTANT} steps"),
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
        match self.search(current, param)? {
            Some(value @ ..=MAX_CONSTANT) => Ok(value),
            Some(_) => Err(self.too_large(param).into()),
            None => Err(Error::Internal("a valuation that worked no longer does".into())),
        }
    }
}

/// The least number above `below` that passes a monotone `test`, or else `last`. Small ones are found sooner.
fn first_true([mut below, last]: [u32; 2], mut test: impl FnMut(u32) -> Result<bool>) -> Result<u32> {
    let mut stride = 1_u32;
    loop {
        let probe = below.saturating_add(stride).min(last);
        if probe == last || test(probe)? {
            return bisect(below, probe, &[], test);
        }
        below = probe;
        stride = stride.saturating_mul(GROWTH);
    }
}
