//! Ultimately periodic traces: their notation, the values that they give, and the truth of atoms on them.
//!
//! A certificate has runs of a model and no such trace, so the checker needs none of this.

mod notation;
mod observe;
mod print;
#[cfg(test)]
pub mod random;
mod scanner;
#[cfg(test)]
mod tests;
mod variables;

pub use observe::{Shape, observe};
pub use variables::{Given, Variables};

use std::borrow::Cow;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::eval::{Evaluator, RunLength};
use crate::trusted::formula::{Atom, Formula, Value};

/// An infinite trace: `letters`, and then those from `loop_start` on, for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// All different. An assignment, such as `n = 7`, gives a variable its value where it is true.
    pub props: Vec<Atom>,
    /// The propositions true at each position, as indices into `props`.
    pub letters: Vec<Bits>,
    /// Less than the number of letters.
    pub loop_start: usize,
}

impl Lasso {
    /// The length of the loop.
    pub fn period(&self) -> usize {
        self.letters.len() - self.loop_start
    }

    /// Whether it satisfies `formula`, given a value for each parameter. An atom that it lacks is false.
    pub fn satisfies(&self, formula: &Formula, valuation: &[Value], budget: &Budget) -> Result<bool, Limit> {
        self.evaluator(formula, valuation, budget).truth(formula.root(), 0, 0)
    }

    pub fn evaluator(&self, formula: &Formula, valuation: &[Value], budget: &Budget) -> Evaluator<'static> {
        let runs = RunLength::of(&self.letters, self.loop_start);
        Evaluator::on_runs(formula, valuation, &self.props, Cow::Owned(runs), budget)
    }

    /// The same trace, with so many `more` positions before its loop.
    pub fn unrolled(&self, more: usize) -> Cow<'_, Lasso> {
        if more == 0 {
            return Cow::Borrowed(self);
        }
        let letters = (0..self.letters.len() + more).map(|position| self.letter(position).clone()).collect();
        Cow::Owned(Lasso { props: self.props.clone(), letters, loop_start: self.loop_start + more })
    }

    /// The propositions true at any position of the infinite trace.
    pub fn letter(&self, position: usize) -> &Bits {
        match position.checked_sub(self.loop_start) {
            Some(in_loop) => &self.letters[self.loop_start + in_loop % self.period()],
            None => &self.letters[position],
        }
    }
}
