//! Writes a comparison as a bound on a linear term, so that `a < b` and `a > b + 5` are seen to bound `a - b`.
//!
//! The summands of a term are variables, at any one position, and parts that are not linear but always have a
//! value, such as `abs(a)`. A term is scaled to whole coefficients with no common factor, the first of them
//! positive. So two multiples of one term come out the same, and a term of whole numbers is whole.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::deeper;
use crate::trusted::expression::{Comparator, Division, Expr, Function, Number, Operator, Predicate};

/// Each summand by its text, with its coefficient, which is not zero.
pub type LinearTerm<'a> = BTreeMap<String, (&'a Expr, Number)>;

/// `term ~ limit`
pub struct LinearBound<'a> {
    pub term: LinearTerm<'a>,
    pub comparator: Comparator,
    pub limit: Number,
}

impl<'a> LinearBound<'a> {
    /// Nothing if a part of `predicate` may be undefined. All its names must stand for numbers.
    pub fn of(predicate: &'a Predicate, division: Division, budget: &Budget) -> Result<Option<Self>, Limit> {
        let mut sum = Sum { term: LinearTerm::new(), constant: Number::zero(), division, budget };
        if !sum.add(&predicate.left, Number::one())? || !sum.add(&predicate.right, -Number::one())? {
            return Ok(None);
        }
        let Sum { mut term, constant, .. } = sum;
        term.retain(|_, (_, coefficient)| !coefficient.is_zero());
        // The greatest number of which each coefficient is a whole multiple, with the sign of the first.
        let mut unit = term.values().next().map_or(Number::one(), |(_, first)| first.clone());
        for (_, coefficient) in term.values() {
            budget.check()?;
            unit = &unit / BigInt::clone((coefficient / &unit).denom());
        }
        term.values_mut().for_each(|(_, coefficient)| *coefficient /= &unit);
        let comparator =
            if unit.is_negative() { predicate.comparator.mirrored() } else { predicate.comparator };
        Ok(Some(LinearBound { term, comparator, limit: -constant / unit }))
    }
}

struct Sum<'a, 'b> {
    term: LinearTerm<'a>,
    constant: Number,
    division: Division,
    budget: &'b Budget,
}

impl<'a> Sum<'a, '_> {
    /// Adds `factor` times `expr`. False if that may be undefined.
    fn add(&mut self, expr: &'a Expr, factor: Number) -> Result<bool, Limit> {
        self.budget.check()?;
        if let Some(number) = self.number(expr)? {
            self.constant += factor * number;
            return Ok(true);
        }
        let parts = match expr {
            Expr::Negate(operand) => vec![(operand, -factor)],
            Expr::Binary(operator, left, right) => {
                match (operator, self.number(left)?, self.number(right)?) {
                    (Operator::Add, ..) => vec![(left, factor.clone()), (right, factor)],
                    (Operator::Subtract, ..) => vec![(left, factor.clone()), (right, -factor)],
                    (Operator::Multiply, Some(scale), _) => vec![(right, factor * scale)],
                    (Operator::Multiply, _, Some(scale)) => vec![(left, factor * scale)],
                    (Operator::Divide, _, Some(scale))
                        if self.division == Division::Exact && !scale.is_zero() =>
                    {
                        vec![(left, factor / scale)]
                    }
                    _ => return Ok(self.add_summand(expr, factor)),
                }
            }
            _ => return Ok(self.add_summand(expr, factor)),
        };
        for (part, factor) in parts {
            if !deeper(|| self.add(part, factor))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_summand(&mut self, expr: &'a Expr, factor: Number) -> bool {
        self.term.entry(expr.to_string()).or_insert((expr, Number::zero())).1 += factor;
        expr.parts().all(|part| match part {
            Expr::Literal(..) | Expr::Name(_) | Expr::Negate(_) => true,
            Expr::Slice { .. } => false,
            Expr::Binary(operator, ..) => !matches!(operator, Operator::Divide | Operator::Remainder),
            Expr::Call(function, _) => {
                matches!(
                    function,
                    Function::Previous | Function::Next | Function::Abs | Function::Min | Function::Max
                )
            }
        })
    }

    fn number(&self, expr: &Expr) -> Result<Option<Number>, Limit> {
        if expr.names().next().is_some() {
            return Ok(None);
        }
        Ok(expr.constant_value(self.division, self.budget)?.and_then(|value| value.number().cloned()))
    }
}
