//! The types of variables, and how their values are written in bits.
//!
//! The code of a value is its index in the type. Decoding is total: a code past the end means the last
//! value. Encoding gives canonical codes only, which are those not past the end.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::bits;
use super::syntax::WordType;
use super::value::{Symbol, Value};
use super::word::Word;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::expression::{Number, Scalar};
use crate::trusted::model::circuit::Domain;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Range(i64, i64),
    Listed(Vec<Constant>),
    /// Its code is its bits.
    Word(WordType),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Number(i64),
    Symbol(Symbol),
}

impl Type {
    /// The type of these distinct constants, which is a range if they count upwards.
    pub fn listed(constants: Vec<Constant>) -> Type {
        let numbers: Vec<i64> = constants.iter().filter_map(Constant::number).collect();
        if numbers.len() == constants.len()
            && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        {
            Type::Range(numbers[0], numbers[numbers.len() - 1])
        } else {
            Type::Listed(constants)
        }
    }

    pub fn last_code(&self) -> i128 {
        match self {
            Type::Boolean => 1,
            Type::Range(low, high) => i128::from(*high) - i128::from(*low),
            Type::Listed(constants) => constants.len() as i128 - 1,
            Type::Word(ty) => (1 << ty.width) - 1,
        }
    }

    pub fn width(&self) -> usize {
        bits::width(self.last_code().unsigned_abs())
    }

    /// Whether it has all the numbers from `low` to `high`.
    pub fn includes(&self, low: i128, high: i128) -> bool {
        match self {
            Type::Word(ty) => ty.values().contains(&low) && ty.values().contains(&high),
            Type::Boolean => 0 <= low && high <= 1,
            Type::Range(first, last) => i128::from(*first) <= low && high <= i128::from(*last),
            Type::Listed(constants) => {
                let numbers = constants.iter().filter_map(Constant::number);
                numbers.filter(|&number| (low..=high).contains(&number.into())).count() as i128 > high - low
            }
        }
    }

    /// For each value in turn, whether `code` means it.
    pub fn conditions(&self, aig: &mut Aig, code: &[Lit]) -> Vec<Lit> {
        let last = self.last_code();
        let mut conditions: Vec<Lit> =
            (0..last).map(|index| bits::equal(aig, code, &bits::constant(index, code.len()))).collect();
        conditions.push(!bits::less(aig, code, &bits::constant(last, code.len())));
        conditions
    }

    pub fn decode(&self, aig: &mut Aig, code: &[Lit]) -> Value {
        match self {
            Type::Boolean => Word::from_lit(code[0]).into(),
            Type::Word(ty) => {
                // Flipping the sign bit turns two's complement into an offset from the least value.
                let mut offset = code.to_vec();
                offset[ty.width - 1] = offset[ty.width - 1].negate_if(ty.is_signed);
                Word::new(*ty.values().start(), *ty.values().end(), offset).into()
            }
            &Type::Range(low, high) => {
                Word::new(low.into(), high.into(), bits::clamp(aig, code, self.last_code())).into()
            }
            Type::Listed(constants) => {
                let (mut symbols, mut numbers) = (BTreeMap::new(), Vec::new());
                for (constant, condition) in constants.iter().zip(self.conditions(aig, code)) {
                    match constant {
                        Constant::Symbol(symbol) => drop(symbols.insert(symbol.clone(), condition)),
                        Constant::Number(number) => numbers.push((condition, Word::constant(*number))),
                    }
                }
                let numbers: Vec<_> = numbers.iter().map(|(condition, word)| (*condition, word)).collect();
                Value { symbols, number: (!numbers.is_empty()).then(|| Word::first(aig, &numbers)) }
            }
        }
    }

    /// The code of `value`, and whether the type lacks it. The code is then zero.
    pub fn encode(&self, aig: &mut Aig, value: &Value) -> (Vec<Lit>, Lit) {
        match self {
            Type::Boolean => Type::Range(0, 1).encode(aig, value),
            &Type::Range(low, high) => {
                let fits = value.is_number(aig, |aig, number| number.within(aig, low, high));
                let code = match &value.number {
                    Some(number) => number.above(aig, low.into(), self.width()),
                    None => bits::constant(0, self.width()),
                };
                (code.into_iter().map(|bit| aig.and(fits, bit)).collect(), !fits)
            }
            Type::Word(ty) => {
                let number = value.number.as_ref().expect("only a word suits a word");
                (number.above(aig, 0, ty.width), Lit::FALSE)
            }
            Type::Listed(constants) => self.encode_listed(aig, constants, value),
        }
    }

    fn encode_listed(&self, aig: &mut Aig, constants: &[Constant], value: &Value) -> (Vec<Lit>, Lit) {
        let mut code = bits::constant(0, self.width());
        let (mut foreign_symbols, mut is_listed_number) = (value.symbols.clone(), Lit::FALSE);
        for (index, constant) in constants.iter().enumerate() {
            let condition = match constant {
                Constant::Symbol(symbol) => foreign_symbols.remove(symbol).unwrap_or(Lit::FALSE),
                Constant::Number(number) => {
                    let condition = value.equal(aig, &Word::constant(*number).into());
                    is_listed_number = aig.or(is_listed_number, condition);
                    condition
                }
            };
            for (_, bit) in code.iter_mut().enumerate().filter(|(place, _)| index >> place & 1 == 1) {
                *bit = aig.or(*bit, condition);
            }
        }
        let is_foreign_number = value.is_number(aig, |_, number| {
            if self.includes(number.low, number.high) { Lit::FALSE } else { !is_listed_number }
        });
        (code, aig.any(foreign_symbols.into_values().chain([is_foreign_number])))
    }

    pub fn domain(&self) -> Domain {
        match self {
            Type::Boolean => Domain::Boolean,
            &Type::Word(WordType { width, is_signed }) => Domain::Word { width: width as u32, is_signed },
            Type::Range(low, high) => Domain::Range(*low, *high),
            Type::Listed(constants) => Domain::Symbols(constants.iter().map(Constant::value).collect()),
        }
    }
}

impl Constant {
    fn value(&self) -> Scalar {
        match self {
            Constant::Number(number) => Scalar::Number(Number::from_integer((*number).into())),
            Constant::Symbol(symbol) => Scalar::Name(symbol.to_string()),
        }
    }

    pub fn number(&self) -> Option<i64> {
        match self {
            Constant::Number(number) => Some(*number),
            Constant::Symbol(_) => None,
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Number(number) => write!(f, "{number}"),
            Constant::Symbol(symbol) => f.write_str(symbol),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Boolean => f.write_str("boolean"),
            Type::Word(ty) => ty.fmt(f),
            Type::Range(low, high) => write!(f, "{low}..{high}"),
            Type::Listed(constants) => write!(f, "{{{}}}", constants.iter().format(", ")),
        }
    }
}
