//! Comparisons of arithmetic expressions, such as `a + b <= 0xFF`: the atoms that speak of values.
//!
//! Numbers are exact fractions of any size, so nothing overflows or rounds. A comparison has two
//! meanings, which the tests hold against each other: `evaluate` gives its truth on values, and
//! `gates` gives a circuit for it over the bit-vectors of `word`. Neither knows what a name stands
//! for. The caller says so, be it a declared variable, a bus of a circuit or a column of a log.

mod evaluate;
mod gates;
mod number;
mod parse;
mod print;
#[cfg(test)]
pub mod random;
#[cfg(test)]
mod tests;
mod types;
mod word;

pub use evaluate::{Division, Evaluation};
pub use gates::SymbolicValue;
pub use number::{Number, literal, literal_length};
pub use parse::{Mistake, Token, parse, stem};
pub use types::{Scalar, Type};
pub use word::Word;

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
    fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut todo = vec![self];
        std::iter::from_fn(move || {
            let part = todo.pop()?;
            match part {
                Expr::Negate(operand) => todo.push(operand),
                Expr::Binary(_, left, right) => todo.extend([&**right, &**left]),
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
        let mut part = |part: &Expr| crate::trusted::base::deeper(|| part.with_leaves(leaf)).map(Box::new);
        Ok(match self {
            Expr::Literal(..) => self.clone(),
            Expr::Negate(operand) => Expr::Negate(part(operand)?),
            Expr::Binary(operator, left, right) => Expr::Binary(*operator, part(left)?, part(right)?),
            Expr::Name(_) | Expr::Slice { .. } => leaf(self)?,
        })
    }

    /// Whether it is `true` or `false`, in any letter case.
    pub fn is_truth_value(&self) -> bool {
        matches!(self, Expr::Literal(_, spelling) if spelling.starts_with(char::is_alphabetic))
    }
}

impl Predicate {
    /// Each occurrence of a name, from left to right.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.left.names().chain(self.right.names())
    }

    pub fn is_equality(&self) -> bool {
        matches!(self.comparator, Comparator::Equal | Comparator::Unequal)
    }

    /// The two names of `a = b` or `a != b`. Nowhere else can a name be a constant.
    pub fn equated_names(&self) -> Option<(&str, &str)> {
        self.left.as_name().zip(self.right.as_name()).filter(|_| self.is_equality())
    }

    pub fn divides(&self) -> bool {
        self.parts().any(|part| matches!(part, Expr::Binary(Operator::Divide, ..)))
    }

    fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.left.parts().chain(self.right.parts())
    }
}
