//! Steers the oracle towards the best valuations, and keeps the best that is proved so far.

use super::optimise::{Judge, with};
use super::oracle::{Fact, Oracle};
use crate::support::error::{Limit, Result};
use crate::trusted::formula::{Kind, MAX_CONSTANT, Value};

const MOST_GUESSES: u32 = 4;

pub struct Prospector<'a> {
    pub oracle: &'a mut Oracle,
    /// A valuation that works, with numbers for all upward parameters.
    pub best: Vec<Value>,
}

impl Judge for Prospector<'_> {
    fn is_upward(&self, param: usize) -> bool {
        self.oracle.question.kinds[param] == Some(Kind::Upward)
    }

    fn works(&mut self, valuation: &[Value]) -> Result<bool> {
        let index = self.oracle.ask(valuation)?;
        if !self.oracle.facts[index].works {
            return Ok(false);
        }
        if !self.oracle.question.refuting && !self.oracle.is_uniform(valuation)? {
            return Err(no_optimum().into());
        }
        // An upward parameter that was left open takes its number from the fact, if that has one.
        let known = &self.oracle.facts[index].valuation;
        let filled = |(param, &asked): (usize, &Value)| match asked {
            Value::Unbounded if self.is_upward(param) => Some(known[param]).filter(|&it| it != asked),
            _ => Some(asked),
        };
        if let Some(best) = valuation.iter().enumerate().map(filled).collect() {
            self.best = best;
        }
        Ok(true)
    }

    fn best_number(&mut self, current: &[Value], param: usize) -> Result<u32> {
        let number = if self.is_upward(param) {
            self.boundary(current, param, true)?
        } else {
            let unbounded = with(current, param, Value::Unbounded);
            if self.oracle.question.refuting && !self.oracle.is_uniform(&unbounded)? {
                return Err(no_optimum().into());
            }
            self.boundary(current, param, false)? - 1
        };
        // The answer is known by now, but may not have been asked for, and `best` must follow.
        self.works(&with(current, param, Value::Finite(number)))?;
        Ok(number)
    }
}

impl<'a> Prospector<'a> {
    /// `easiest` must work.
    pub fn new(oracle: &'a mut Oracle, easiest: &[Value]) -> Result<Self> {
        let mut prospector = Prospector { oracle, best: easiest.to_vec() };
        prospector.works(easiest)?;
        Ok(prospector)
    }

    /// The least value from which on the answer is `above`, the other parameters being as in `current`.
    ///
    /// This is bisection, but a few probes follow guesses. A proof in which no deadline came close
    /// points at the optimum. And a witness that cannot be stretched is often at the optimum already.
    fn boundary(&mut self, current: &[Value], param: usize, above: bool) -> Result<u32> {
        let witnesses_are_above = above != self.oracle.question.refuting;
        let mut low = 0;
        let mut guesses = MOST_GUESSES;
        loop {
            // Each answer may settle more than was asked, so the bounds are read from all the facts.
            let (highs, lows): (Vec<_>, Vec<_>) =
                self.facts_along(current, param).partition(|(_, fact)| fact.works == above);
            low = lows.into_iter().map(|(number, _)| number).fold(low, u32::max);
            let probe = match highs.into_iter().min_by_key(|&(number, _)| number) {
                Some((high, _)) if high <= low + 1 => return Ok(high),
                Some((high, fact)) if guesses > 0 => {
                    guesses -= 1;
                    let guess = match fact.slack {
                        _ if witnesses_are_above => high - 1,
                        Some(slack) => high.saturating_sub(slack),
                        None if guesses.is_multiple_of(2) => low.midpoint(high),
                        None => low + 1,
                    };
                    guess.clamp(low + 1, high - 1)
                }
                Some((high, _)) => low.midpoint(high),
                None if low >= MAX_CONSTANT => {
                    return Err(Limit::Other(format!("the optimum is not below {MAX_CONSTANT}")).into());
                }
                None => MAX_CONSTANT.min(low.saturating_mul(2)).max(1),
            };
            if self.works(&with(current, param, Value::Finite(probe)))? != above {
                low = probe;
            }
        }
    }

    /// The facts that settle `current` with some number for `param`, each with that number.
    fn facts_along(&self, current: &[Value], param: usize) -> impl Iterator<Item = (u32, &Fact)> {
        self.oracle.facts.iter().filter_map(move |fact| {
            let Value::Finite(number) = fact.valuation[param] else { return None };
            let wanted = with(current, param, Value::Finite(number));
            self.oracle.question.settles(fact.works, &fact.valuation, &wanted).then_some((number, fact))
        })
    }
}

fn no_optimum() -> Limit {
    let reason = "a downward parameter can grow without end, but only if an upward one grows with it; \
                  set one of them, or optimise the upward one first";
    Limit::Other(reason.into())
}
