//! A length of time, such as `250ms`: the step of a model or a log, or a constant of a bound.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::trusted::expression::{Number, Scalar, literal};

/// Each unit with its seconds, as a factor and a power of ten. The shortest comes first.
const UNITS: [(&str, u32, i32); 9] = [
    ("fs", 1, -15),
    ("ps", 1, -12),
    ("ns", 1, -9),
    ("us", 1, -6),
    ("ms", 1, -3),
    ("s", 1, 0),
    ("min", 60, 0),
    ("h", 3600, 0),
    ("d", 86_400, 0),
];

/// It is exact, so `0.1s` is just 100 steps of `1ms`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Period {
    /// In seconds if it has a unit.
    pub amount: Number,
    pub has_unit: bool,
}

impl Period {
    /// The seconds of a unit.
    pub fn unit(name: &str) -> Option<Number> {
        let name = name.replace(['µ', 'μ'], "u");
        let &(_, factor, exponent) = UNITS.iter().find(|(known, ..)| *known == name)?;
        Some(Number::from(BigInt::from(10)).pow(exponent) * BigInt::from(factor))
    }

    /// A decimal number, and perhaps a unit.
    pub fn read(text: &str) -> Option<Period> {
        let digits = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = &text.trim()[digits.len()..];
        let is_decimal = digits.chars().all(|it| it.is_ascii_digit() || "._eE+- ".contains(it));
        let number = literal(digits.trim_end()).filter(|_| is_decimal)?;
        let seconds = if unit.is_empty() { Number::one() } else { Period::unit(unit)? };
        Some(Period { amount: number * seconds, has_unit: !unit.is_empty() })
    }

    pub fn times(&self, factor: impl Into<BigInt>) -> Period {
        Period { amount: &self.amount * factor.into(), has_unit: self.has_unit }
    }
}

/// In the longest unit of which it has at least one. Minutes, hours and days are used only if they are whole.
impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.has_unit {
            return Scalar::Number(self.amount.clone()).fmt(f);
        }
        let in_unit = |&(name, factor, _): &(&'static str, u32, i32)| {
            let count = &self.amount / Period::unit(name)?;
            (count.abs() >= Number::one() && (factor == 1 || count.is_integer())).then_some((count, name))
        };
        let (count, name) = UNITS.iter().rev().find_map(in_unit).unwrap_or((self.amount.clone(), "s"));
        write!(f, "{} {name}", Scalar::Number(count))
    }
}

#[test]
fn a_period_is_read_exactly_and_printed_in_a_fitting_unit() {
    let cases = [
        ("21240ms", "21.24 s"),
        ("0.5 us", "500 ns"),
        ("1e-3s", "1 ms"),
        ("10µs", "10 us"),
        ("90s", "90 s"),
        ("48h", "2 d"),
        ("0.25", "0.25"),
    ];
    for (text, printed) in cases {
        assert_eq!(Period::read(text).unwrap().to_string(), printed);
    }
    assert!(["", "ms", "5m", "-1s", "0x1d", "true"].iter().all(|text| Period::read(text).is_none()));
}
