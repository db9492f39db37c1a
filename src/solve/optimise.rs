//! The best valuation, and the Pareto front.
//!
//! Parameters are settled one at a time, with the later ones at their easiest. "Unbounded" is a
//! question to the oracle like any other, so it is decided, never guessed. The front is found as by
//! Valk and Jantzen: while some corner of the region not yet covered works, minimise within it.

use super::oracle::Oracle;
use crate::support::error::{Limit, Result};
use crate::trusted::formula::{Kind, MAX_CONSTANT, Value};
use crate::trusted::verify::obligations::{corners, next_better};

const MOST_GUESSES: u32 = 4;

/// A search for better valuations. If a limit ends it, its fields hold what was proved so far.
pub struct Optimiser<'a> {
    pub oracle: &'a mut Oracle,
    /// A valuation that works, with numbers for all upward parameters.
    pub best: Vec<Value>,
    pub front: Vec<Vec<Value>>,
}

impl<'a> Optimiser<'a> {
    /// `easiest` must work.
    pub fn new(oracle: &'a mut Oracle, easiest: &[Value]) -> Result<Self> {
        let mut optimiser = Optimiser { oracle, best: easiest.to_vec(), front: Vec::new() };
        optimiser.works(easiest)?;
        Ok(optimiser)
    }

    /// Makes `best` the lexicographic optimum among the valuations no easier than `easiest`.
    pub fn optimise(&mut self, easiest: &[Value], order: &[usize]) -> Result<()> {
        let mut current = easiest.to_vec();
        for &param in order {
            current[param] = match self.oracle.question.kinds[param] {
                Some(Kind::Upward) => Value::Finite(self.boundary(&current, param, true)?),
                _ => self.greatest(&current, param)?,
            };
            self.works(&current)?;
        }
        for (_, better) in next_better(&self.oracle.question, &current, order) {
            self.oracle.ask(&better)?;
        }
        Ok(())
    }

    /// Fills `front` with all minimal values of the upward parameters `axes`.
    pub fn pareto(&mut self, easiest: &[Value], axes: &[usize]) -> Result<()> {
        'search: loop {
            for corner in corners(easiest, axes, &self.front, &self.oracle.budget)? {
                if self.works(&corner)? {
                    self.optimise(&corner, axes)?;
                    self.front.push(self.best.clone());
                    continue 'search;
                }
            }
            return Ok(());
        }
    }

    /// Asks the oracle, and keeps a valuation that works as the best so far.
    fn works(&mut self, valuation: &[Value]) -> Result<bool> {
        let index = self.oracle.ask(valuation)?;
        if !self.oracle.facts[index].works {
            return Ok(false);
        }
        if !self.oracle.question.refuting && !self.oracle.is_uniform(valuation)? {
            return Err(no_optimum().into());
        }
        let (kinds, known) = (&self.oracle.question.kinds, &self.oracle.facts[index].valuation);
        let is_open =
            |param: usize| kinds[param] == Some(Kind::Upward) && valuation[param] == Value::Unbounded;
        if (0..valuation.len()).all(|param| !is_open(param) || known[param] != Value::Unbounded) {
            self.best = (0..valuation.len())
                .map(|param| if is_open(param) { known[param] } else { valuation[param] })
                .collect();
        }
        Ok(true)
    }

    fn works_at(&mut self, current: &[Value], param: usize, number: u32) -> Result<bool> {
        self.works(&with(current, param, Value::Finite(number)))
    }

    /// The greatest value of a downward parameter, given that `current` works.
    fn greatest(&mut self, current: &[Value], param: usize) -> Result<Value> {
        let unbounded = with(current, param, Value::Unbounded);
        if self.works(&unbounded)? {
            return Ok(Value::Unbounded);
        }
        if self.oracle.question.refuting && !self.oracle.is_uniform(&unbounded)? {
            return Err(no_optimum().into());
        }
        Ok(Value::Finite(self.boundary(current, param, false)? - 1))
    }

    /// The least value from which on the answer is `above`, the other parameters being as in `current`.
    ///
    /// This is bisection, but a few probes follow guesses. A proof in which no deadline came close
    /// points at the optimum. And a witness that cannot be stretched is often at the optimum already.
    fn boundary(&mut self, current: &[Value], param: usize, above: bool) -> Result<u32> {
        let (mut low, mut guesses) = (0, MOST_GUESSES);
        let witnesses_are_above = above != self.oracle.question.refuting;
        loop {
            // Each answer may settle more than was asked, so the bounds are read from all the facts.
            let question = &self.oracle.question;
            let known = self.oracle.facts.iter().filter_map(|fact| {
                let Value::Finite(number) = fact.valuation[param] else { return None };
                let applies = question.settles(
                    fact.works,
                    &fact.valuation,
                    &with(current, param, fact.valuation[param]),
                );
                applies.then_some((number, fact))
            });
            let (highs, lows): (Vec<_>, Vec<_>) = known.partition(|(_, fact)| fact.works == above);
            low = lows.into_iter().map(|(number, _)| number).fold(low, u32::max);
            let probe = match highs.into_iter().min_by_key(|&(number, _)| number) {
                Some((high, _)) if high <= low + 1 => return Ok(high),
                Some((high, fact)) if guesses > 0 => {
                    guesses -= 1;
                    let guess = match fact.slack {
                        _ if witnesses_are_above => high - 1,
                        Some(slack) => high.saturating_sub(slack),
                        None if guesses % 2 == 0 => low.midpoint(high),
                        None => low + 1,
                    };
                    guess.clamp(low + 1, high - 1)
                }
                Some((high, _)) => low.midpoint(high),
                None if low >= MAX_CONSTANT => return Err(too_large().into()),
                None => MAX_CONSTANT.min(2 * low).max(1),
            };
            if self.works_at(current, param, probe)? != above {
                low = probe;
            }
        }
    }
}

pub fn with(valuation: &[Value], param: usize, value: Value) -> Vec<Value> {
    let mut changed = valuation.to_vec();
    changed[param] = value;
    changed
}

fn no_optimum() -> Limit {
    let reason = "a downward parameter can grow without end, but only if an upward one grows with it; \
                  set one of them, or optimise the upward one first";
    Limit::Other(reason.into())
}

fn too_large() -> Limit {
    Limit::Other(format!("the optimum is not below {MAX_CONSTANT}"))
}
