//! The functions of expressions, with their names. `evaluate` and `gates` give each its meaning.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The value at the position before. At position 0 it is the last argument's own.
    Previous,
    /// The value at the next position.
    Next,
    Abs,
    Min,
    Max,
    /// These three work on whole numbers in two's complement.
    BitAnd,
    BitOr,
    BitXor,
    /// Of a whole number that is not negative.
    CountOnes,
    /// `word[index]`, where bit 0 is the least significant.
    Bit,
}

const NAMES: [(&str, Function); 9] = [
    ("prev", Function::Previous),
    ("next", Function::Next),
    ("abs", Function::Abs),
    ("min", Function::Min),
    ("max", Function::Max),
    ("bitand", Function::BitAnd),
    ("bitor", Function::BitOr),
    ("bitxor", Function::BitXor),
    ("countones", Function::CountOnes),
];

impl Function {
    pub fn named(name: &str) -> Option<Function> {
        NAMES.iter().find(|&&(own, _)| own == name).map(|&(_, function)| function)
    }

    /// Nothing for a bit, which is written with brackets.
    pub fn name(self) -> Option<&'static str> {
        NAMES.iter().find(|&&(_, own)| own == self).map(|&(name, _)| name)
    }

    /// How many arguments it takes.
    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Function::Previous => 1..=2,
            Function::Next | Function::Abs | Function::CountOnes => 1..=1,
            _ => 2..=2,
        }
    }
}
