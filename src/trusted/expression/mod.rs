//! Comparisons of arithmetic expressions, such as `a + b <= 0xFF`: the atoms that speak of values.
//!
//! Numbers are exact fractions of any size, so nothing overflows or rounds. A comparison has two
//! meanings, which the tests hold against each other: `evaluate` gives its truth on values, and
//! `gates` gives a circuit for it over the bit-vectors of `word`. Neither knows what a name stands
//! for. The caller says so, be it a declared variable, a bus of a circuit or a column of a log.
//!
//! `prev` and `next` read other positions. `time` says how far, and `delays` gives gates their memory.

mod bits;
mod delays;
mod evaluate;
mod function;
mod gates;
mod number;
mod parse;
mod print;
#[cfg(test)]
pub mod random;
#[cfg(test)]
mod tests;
mod time;
mod types;
mod word;

pub use bits::{BitRange, FROM_ZERO};
pub use delays::Delays;
pub use evaluate::{Division, Evaluation};
pub use function::Function;
pub use gates::SymbolicValue;
pub use number::{LONGEST, Number, literal, literal_length};
pub use parse::{Mistake, Token, is_function, parse, stem};
pub use time::Reach;
pub use types::{Scalar, Type};
pub use word::Word;

use std::cmp::Ordering;

use num_traits::Signed;

/// A comparison of two expressions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predicate {
    pub left: Expr,
    pub comparator: Comparator,
    pub right: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparator {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A number and its spelling. `true` is 1 and `false` is 0.
    Literal(Number, String),
    Name(Name),
    /// `name[high:low]`: those bits of a whole number in two's complement, as a number without sign.
    Slice {
        name: Name,
        high: u32,
        low: u32,
    },
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// With as many arguments as the function takes.
    Call(Function, Vec<Expr>),
}

/// A variable, or a constant such as `idle`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub is_quoted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// It has the sign of the dividend, as in C, SMV and Verilog.
    Remainder,
}

impl Comparator {
    /// Whether it is true of a left side that stands in this `order` to the right one.
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Comparator::Less => order.is_lt(),
            Comparator::AtMost => order.is_le(),
            Comparator::Equal => order.is_eq(),
            Comparator::Unequal => order.is_ne(),
            Comparator::AtLeast => order.is_ge(),
            Comparator::Greater => order.is_gt(),
        }
    }

    /// The one that says the same once the sides have changed places.
    pub fn mirrored(self) -> Comparator {
        match self {
            Comparator::Less => Comparator::Greater,
            Comparator::AtMost => Comparator::AtLeast,
            Comparator::AtLeast => Comparator::AtMost,
            Comparator::Greater => Comparator::Less,
            Comparator::Equal | Comparator::Unequal => self,
        }
    }
}

impl Operator {
    /// Higher binds tighter.
    fn precedence(self) -> u8 {
        if matches!(self, Operator::Add | Operator::Subtract) { 0 } else { 1 }
    }
}

impl Expr {
    /// A number as the reader would give it back: a literal, perhaps with a sign and a denominator.
    pub fn constant(value: &Number) -> Expr {
        let literal = |value: Number| Expr::Literal(value.clone(), number::written(&value));
        if number::written(value).contains('/') {
            let [top, bottom] =
                [value.numer(), value.denom()].map(|part| Expr::constant(&part.clone().into()));
            Expr::Binary(Operator::Divide, top.into(), bottom.into())
        } else if value.is_negative() {
            Expr::Negate(literal(-value).into())
        } else {
            literal(value.clone())
        }
    }

    /// The name, if that is all of the expression.
    pub fn as_name(&self) -> Option<&str> {
        if let Expr::Name(name) = self { Some(&name.text) } else { None }
    }

    /// The expression and all its parts, with the leaves from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut todo = vec![self];
        std::iter::from_fn(move || {
            let part = todo.pop()?;
            match part {
                Expr::Negate(operand) => todo.push(operand),
                Expr::Binary(_, left, right) => todo.extend([&**right, &**left]),
                Expr::Call(_, arguments) => todo.extend(arguments.iter().rev()),
                _ => {}
            }
            Some(part)
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.parts().filter_map(|part| match part {
            Expr::Name(name) | Expr::Slice { name, .. } => Some(name.text.as_str()),
            _ => None,
        })
    }

    /// The same expression, with what `leaf` makes of each name and each slice.
    pub fn with_leaves<E>(&self, leaf: &mut impl FnMut(&Expr) -> Result<Expr, E>) -> Result<Expr, E> {
        match self {
            Expr::Name(_) | Expr::Slice { .. } => leaf(self),
            _ => self.with_operands(|operand| operand.with_leaves(leaf)),
        }
    }

    /// The same operation on the `image` of each of its operands.
    fn with_operands<E>(&self, mut image: impl FnMut(&Expr) -> Result<Expr, E>) -> Result<Expr, E> {
        let mut image = |operand: &Expr| crate::trusted::base::deeper(|| image(operand));
        Ok(match self {
            Expr::Literal(..) | Expr::Name(_) | Expr::Slice { .. } => self.clone(),
            Expr::Negate(operand) => Expr::Negate(image(operand)?.into()),
            Expr::Binary(operator, left, right) => {
                Expr::Binary(*operator, image(left)?.into(), image(right)?.into())
            }
            Expr::Call(function, arguments) => {
                Expr::Call(*function, arguments.iter().map(image).collect::<Result<_, E>>()?)
            }
        })
    }

    /// Whether it is `true` or `false`, in any letter case.
    pub fn is_truth_value(&self) -> bool {
        matches!(self, Expr::Literal(_, spelling) if spelling.starts_with(char::is_alphabetic))
    }
}

impl Predicate {
    /// What a value says when it stands alone: that it is not `false`.
    pub fn is_true(left: Expr) -> Predicate {
        Predicate {
            left,
            comparator: Comparator::Unequal,
            right: Expr::Literal(Number::ZERO, "false".into()),
        }
    }

    /// Each occurrence of a name, from left to right.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.left.names().chain(self.right.names())
    }

    pub fn is_equality(&self) -> bool {
        matches!(self.comparator, Comparator::Equal | Comparator::Unequal)
    }

    /// The names of an *equation*: an `=` or a `!=` that has only names, `prev` and `next` on its sides.
    /// Nowhere else can a name be a constant. Each comes with whether it stands where a constant usually
    /// does: as the right side, or as the second argument of `prev`.
    pub fn equated(&self) -> Option<Vec<(&str, bool)>> {
        let mut names = Vec::new();
        let mut todo = vec![(&self.right, true), (&self.left, false)];
        while let Some((part, may_be_constant)) = todo.pop().filter(|_| self.is_equality()) {
            match part {
                Expr::Name(name) => names.push((name.text.as_str(), may_be_constant)),
                Expr::Call(Function::Previous | Function::Next, arguments) => {
                    todo.extend(arguments.iter().zip([false, true]).rev());
                }
                _ => return None,
            }
        }
        self.is_equality().then_some(names)
    }

    /// Whether it does more than compare names and whole constants as they stand.
    pub fn calculates(&self) -> bool {
        let is_plain = |part: &Expr| match part {
            Expr::Name(_) => true,
            Expr::Literal(number, spelling) => number.is_integer() && !spelling.contains('.'),
            Expr::Negate(operand) => matches!(**operand, Expr::Literal(..)),
            _ => false,
        };
        !self.parts().all(is_plain)
    }

    pub fn divides(&self) -> bool {
        self.parts().any(|part| matches!(part, Expr::Binary(Operator::Divide, ..)))
    }

    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.left.parts().chain(self.right.parts())
    }
}
