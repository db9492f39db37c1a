//! What the text of a cell means where a number or a truth value is needed.

use num_bigint::BigInt;

use crate::trusted::expression::{LONGEST, Number, literal};

/// Each pair is false and true.
const TRUTHS: [[&str; 2]; 2] = [["false", "true"], ["no", "yes"]];
/// These may also be names among others, as in `off`, `low` and `high`.
const LEVELS: [[&str; 2]; 4] = [["off", "on"], ["low", "high"], ["f", "t"], ["n", "y"]];
const MISSING: [&str; 13] =
    ["", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "nat", "null", "none", "x", "z", "-"];

#[derive(Debug, PartialEq)]
pub enum Cell {
    Number(Number),
    /// A word for a truth value that may also be a name.
    Level(bool),
    /// Whether it is above all numbers, or else below them.
    Infinite(bool),
    /// A number if its comma is a decimal one, and else a thousand times that, as in `1,234`.
    InDoubt(Number),
    Missing,
    Text,
}

impl Cell {
    pub fn read(text: &str) -> Cell {
        let is = |word: &&str| text.eq_ignore_ascii_case(word);
        let truth = |pairs: &[[&str; 2]]| pairs.iter().find_map(|pair| pair.iter().position(is));
        if !text.starts_with(|first: char| first.is_ascii_digit()) {
            if let Some(truth) = truth(&TRUTHS) {
                return Cell::Number(BigInt::from(truth).into());
            } else if let Some(truth) = truth(&LEVELS) {
                return Cell::Level(truth == 1);
            } else if MISSING.iter().any(is) {
                return Cell::Missing;
            }
        }
        let digits = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let is_negative = text.starts_with(['-', '−']);
        if ["inf", "infinity", "∞"].iter().any(|word| digits.eq_ignore_ascii_case(word)) {
            return Cell::Infinite(!is_negative);
        }
        let Some(number) = literal(&digits.replacen(',', ".", 1)) else { return Cell::Text };
        let number = if is_negative { -number } else { number };
        if may_have_thousands(digits) { Cell::InDoubt(number) } else { Cell::Number(number) }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Cell::Number(_) | Cell::Infinite(_) | Cell::InDoubt(_))
    }
}

/// Whether the digits are like those of `1,234`.
pub fn may_have_thousands(digits: &str) -> bool {
    digits.split_once(',').is_some_and(|(whole, rest)| {
        let is_group = rest.len() == 3 && rest.bytes().all(|digit| digit.is_ascii_digit());
        is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    })
}

/// Whether a cell has a comma that can only be a decimal one.
pub fn has_decimal_comma(text: &str) -> bool {
    text.contains(',') && matches!(Cell::read(text), Cell::Number(_))
}

/// A number that is further from 0 than any that can be written.
pub fn beyond_all(is_above: bool) -> Number {
    (BigInt::from(if is_above { 1 } else { -1 }) << (8 * LONGEST)).into()
}
