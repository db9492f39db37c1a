//! Tells what `word[index]` means, which depends on the names that a model or a log has.
//!
//! If the whole text is a name, it is that name, as `req[3]` is in most circuits. Otherwise it is a bit of
//! `word`, counted by the indices that `word` was declared with.

use std::convert::Infallible;

use super::parse::as_bit;
use super::{Expr, Function, Number, Operator, Predicate};

/// The indices of the most and of the least significant bit of a word.
pub type BitRange = (i64, i64);

/// Those of a number that has no declared bits.
pub const FROM_ZERO: BitRange = (i64::MAX, 0);

impl Predicate {
    /// The same, with each bit counted from the least significant. `known` gives the range of each name that
    /// exists. What is neither a name nor a bit stays a name, so that it gets its error.
    pub fn with_bits(&self, known: &dyn Fn(&str) -> Option<BitRange>) -> Predicate {
        Predicate {
            left: self.left.with_bits(known),
            comparator: self.comparator,
            right: self.right.with_bits(known),
        }
    }
}

impl Expr {
    fn with_bits(&self, known: &dyn Fn(&str) -> Option<BitRange>) -> Expr {
        let exists = |(word, index): &(Expr, Expr)| {
            word.as_name().and_then(known).is_some_and(|(most, least)| match index {
                Expr::Literal(number, _) => {
                    (whole(most.min(least))..=whole(most.max(least))).contains(number)
                }
                _ => index.names().all(|name| known(name).is_some()),
            })
        };
        let bit = match self {
            Expr::Name(name) if known(&name.text).is_none() => as_bit(&name.text).filter(exists),
            Expr::Call(Function::Bit, arguments) => {
                Some((arguments[0].clone(), arguments[1].with_bits(known)))
            }
            _ => None,
        };
        let Some((word, index)) = bit else {
            let Ok(same) = self.with_operands(|operand| Ok::<_, Infallible>(operand.with_bits(known)));
            return same;
        };
        let (most, least) = word.as_name().and_then(known).unwrap_or(FROM_ZERO);
        let lowest = Box::new(Expr::constant(&whole(least)));
        let distance = match least {
            _ if most < least => Expr::Binary(Operator::Subtract, lowest, index.into()),
            0 => index,
            _ => Expr::Binary(Operator::Subtract, index.into(), lowest),
        };
        Expr::Call(Function::Bit, vec![word, distance])
    }
}

fn whole(number: i64) -> Number {
    Number::from_integer(number.into())
}
