//! The truth of a comparison on values.
//!
//! An expression is undefined if it divides by zero, calculates with a name, or takes bits of a fraction.
//! So is a bit with a negative index, and the number of ones of a negative number.
//! A comparison with an undefined side is false, whatever its comparator. Names have no order.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::time::previous;
use super::{Expr, Function, Number, Operator, Predicate, Scalar};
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
    /// The value of a name at a position. One that has none makes its side of a comparison undefined.
    pub value: &'a dyn Fn(&str, usize) -> Option<Scalar>,
    /// The last position. There `next` stays where it is.
    pub last: usize,
    pub division: Division,
    /// Exact numbers can grow without bound, so each operation looks at the limits.
    pub budget: &'a Budget,
}

impl Evaluation<'_> {
    pub fn holds(&self, predicate: &Predicate, position: usize) -> Result<bool, Limit> {
        let sides = self.value_of(&predicate.left, position)?.zip(self.value_of(&predicate.right, position)?);
        Ok(sides.is_some_and(|(left, right)| {
            let are_numbers = left.number().is_some() && right.number().is_some();
            (are_numbers || predicate.is_equality()) && predicate.comparator.accepts(left.cmp(&right))
        }))
    }

    /// The value, if it is defined.
    pub fn value_of(&self, expr: &Expr, position: usize) -> Result<Option<Scalar>, Limit> {
        let value = |operand: &Expr, position| deeper(|| self.value_of(operand, position));
        let number = |operand: &Expr| Ok(value(operand, position)?.and_then(|it| it.number().cloned()));
        let number = match expr {
            Expr::Name(name) => return Ok((self.value)(&name.text, position)),
            Expr::Call(Function::Next, arguments) => {
                return value(&arguments[0], self.last.min(position + 1));
            }
            Expr::Call(Function::Previous, arguments) => {
                let (argument, position) = previous(arguments, position);
                return value(argument, position);
            }
            Expr::Literal(number, _) => Some(number.clone()),
            Expr::Slice { name, high, low } => {
                let word = number(&Expr::Name(name.clone()))?.as_ref().and_then(whole);
                let mask = (BigInt::one() << (high - low + 1)) - BigInt::one();
                word.map(|word| Number::from((word >> low) & mask))
            }
            Expr::Negate(operand) => number(operand)?.map(|number| -number),
            Expr::Binary(operator, left, right) => {
                let operands = number(left)?.zip(number(right)?);
                self.budget.check()?;
                operands.and_then(|(left, right)| self.apply(*operator, left, right))
            }
            Expr::Call(function, arguments) => {
                let arguments: Option<Vec<Number>> =
                    arguments.iter().map(number).collect::<Result<_, Limit>>()?;
                self.budget.check()?;
                arguments.and_then(|arguments| call(*function, &arguments))
            }
        };
        Ok(number.map(Scalar::Number))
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

fn call(function: Function, arguments: &[Number]) -> Option<Number> {
    let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
    let natural = |number: &Number| whole(number)?.to_biguint();
    Some(match function {
        Function::Abs => first.abs(),
        Function::Min => first.min(last).clone(),
        Function::Max => first.max(last).clone(),
        Function::BitAnd => (whole(first)? & whole(last)?).into(),
        Function::BitOr => (whole(first)? | whole(last)?).into(),
        Function::BitXor => (whole(first)? ^ whole(last)?).into(),
        Function::CountOnes => BigInt::from(natural(first)?.count_ones()).into(),
        Function::Bit => {
            let is_set = whole(first)?.bit(natural(last)?.try_into().unwrap_or(u64::MAX));
            BigInt::from(u8::from(is_set)).into()
        }
        Function::Previous | Function::Next => unreachable!("these read another position"),
    })
}

fn whole(number: &Number) -> Option<BigInt> {
    number.is_integer().then(|| number.to_integer())
}

impl Expr {
    /// The value of an expression that has no name, and is the same at every position.
    pub fn constant_value(&self, division: Division, budget: &Budget) -> Result<Option<Scalar>, Limit> {
        if self.is_timed() {
            return Ok(None);
        }
        Evaluation { value: &|_, _| None, last: 0, division, budget }.value_of(self, 0)
    }
}
