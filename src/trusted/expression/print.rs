//! Writes a comparison so that it reads back as itself.
//!
//! The text is also the comparison's name as a proposition, and what an SMV model is given to read.
//! So it has single spaces round its operators, and the remainder is `mod`.

use std::fmt;

use itertools::Itertools;

use super::parse::STABILITY;
use super::{Comparator, Expr, Function, Name, Operator, Predicate};
use crate::trusted::base::deeper;

/// The precedence of the minus sign, which is above that of every [`Operator`].
const SIGN: u8 = 2;

impl Comparator {
    pub fn symbol(self) -> &'static str {
        match self {
            Comparator::Less => "<",
            Comparator::AtMost => "<=",
            Comparator::Equal => "=",
            Comparator::Unequal => "!=",
            Comparator::AtLeast => ">=",
            Comparator::Greater => ">",
        }
    }
}

impl Operator {
    fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "mod",
        }
    }
}

impl Expr {
    /// Writes it in parentheses, unless it binds at least as tightly as `loosest`.
    fn write_operand(&self, loosest: u8, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let precedence = match self {
            Expr::Binary(operator, ..) => operator.precedence(),
            Expr::Negate(_) => SIGN,
            _ => u8::MAX,
        };
        deeper(|| if precedence < loosest { write!(f, "({self})") } else { write!(f, "{self}") })
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Literal(_, spelling) => f.write_str(spelling),
            Expr::Name(name) => name.fmt(f),
            Expr::Slice { name, high, low } => write!(f, "{name}[{high}:{low}]"),
            Expr::Call(function, arguments) => deeper(|| match function.name() {
                Some(name) => write!(f, "{name}({})", arguments.iter().format(", ")),
                None => write!(f, "{}[{}]", arguments[0], arguments[1]),
            }),
            // Two signs in a row would start a comment.
            Expr::Negate(operand) => f.write_str("-").and_then(|()| operand.write_operand(SIGN + 1, f)),
            Expr::Binary(operator, left, right) => {
                left.write_operand(operator.precedence(), f)?;
                write!(f, " {} ", operator.symbol())?;
                right.write_operand(operator.precedence() + 1, f)
            }
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_quoted {
            write!(f, "\"{}\"", self.text.replace('\\', "\\\\").replace('"', "\\\""))
        } else {
            f.write_str(&self.text)
        }
    }
}

impl Predicate {
    /// `stable` or `changed`, if it is written as a call of that.
    pub fn stability(&self) -> Option<&'static str> {
        let Expr::Call(Function::Previous, arguments) = &self.right else { return None };
        let (name, _) = STABILITY.into_iter().find(|&(_, comparator)| comparator == self.comparator)?;
        (*arguments == std::slice::from_ref(&self.left)).then_some(name)
    }
}

impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stability() {
            Some(name) => write!(f, "{name}({})", self.left),
            None => write!(f, "{} {} {}", self.left, self.comparator.symbol(), self.right),
        }
    }
}
