//! The truth of a comparison on values.
//!
//! An expression is undefined if it divides by zero, calculates with a name, or slices a fraction.
//! A comparison with an undefined side is false, whatever its comparator. Names have no order.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{Comparator, Expr, Number, Operator, Predicate, Scalar};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::deeper;

/// What `/` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Division {
    Exact,
    /// Rounded towards zero, as in C, SMV and Verilog.
    Whole,
}

impl Predicate {
    /// Division is whole in a comparison about whole numbers: one that has variables, none of which
    /// can be a fraction, and no constant with a decimal point or a fractional value.
    pub fn division(&self, is_whole: impl Fn(&str) -> bool) -> Division {
        let is_fraction = |part: &Expr| matches!(part, Expr::Literal(number, spelling) if spelling.contains('.') || !number.is_integer());
        let is_about_whole =
            self.names().next().is_some() && self.names().all(is_whole) && !self.parts().any(is_fraction);
        if is_about_whole { Division::Whole } else { Division::Exact }
    }
}

/// Gives comparisons and expressions their values.
pub struct Evaluation<'a> {
    /// The value of a name. One that has none makes its side of a comparison undefined.
    pub value: &'a dyn Fn(&str) -> Option<Scalar>,
    pub division: Division,
    /// Exact numbers can grow without bound, so each operation looks at the limits.
    pub budget: &'a Budget,
}

impl Evaluation<'_> {
    pub fn holds(&self, predicate: &Predicate) -> Result<bool, Limit> {
        let (Some(left), Some(right)) = (self.value_of(&predicate.left)?, self.value_of(&predicate.right)?)
        else {
            return Ok(false);
        };
        Ok(match predicate.comparator {
            Comparator::Equal => left == right,
            Comparator::Unequal => left != right,
            _ if left.number().is_none() || right.number().is_none() => false,
            Comparator::Less => left < right,
            Comparator::AtMost => left <= right,
            Comparator::AtLeast => left >= right,
            Comparator::Greater => left > right,
        })
    }

    /// The value, if it is defined.
    pub fn value_of(&self, expr: &Expr) -> Result<Option<Scalar>, Limit> {
        let number = match expr {
            Expr::Name(name) => return Ok((self.value)(&name.text)),
            Expr::Literal(number, _) => Some(number.clone()),
            Expr::Slice { name, high, low } => {
                let whole = self.number(&Expr::Name(name.clone()))?.filter(Number::is_integer);
                let mask = (BigInt::one() << (high - low + 1)) - BigInt::one();
                whole.map(|whole| Number::from((whole.to_integer() >> low) & mask))
            }
            Expr::Negate(operand) => self.number(operand)?.map(|number| -number),
            Expr::Binary(operator, left, right) => {
                let operands = self.number(left)?.zip(self.number(right)?);
                self.budget.check()?;
                operands.and_then(|(left, right)| self.apply(*operator, left, right))
            }
        };
        Ok(number.map(Scalar::Number))
    }

    fn number(&self, expr: &Expr) -> Result<Option<Number>, Limit> {
        Ok(deeper(|| self.value_of(expr))?.and_then(|value| value.number().cloned()))
    }

    fn apply(&self, operator: Operator, left: Number, right: Number) -> Option<Number> {
        Some(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            _ if right.is_zero() => return None,
            Operator::Divide if self.division == Division::Exact => left / right,
            Operator::Divide => (left / right).trunc(),
            Operator::Remainder => &left - (&left / &right).trunc() * right,
        })
    }
}

impl Expr {
    /// The value of an expression that has no name, with exact division.
    pub fn constant_value(&self, budget: &Budget) -> Result<Option<Scalar>, Limit> {
        Evaluation { value: &|_| None, division: Division::Exact, budget }.value_of(self)
    }
}
