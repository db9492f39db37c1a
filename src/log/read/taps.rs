//! Follows one name through the changes of a waveform, and makes a column of its values.

use num_bigint::{BigInt, Sign};

use super::signals::{Found, Kind};
use crate::log::Column;
use crate::log::column::Member;

/// A value as the file gives it.
#[derive(Clone, Copy)]
pub enum Change<'a> {
    /// The most significant first. Zeros, or more of a leading `x`, may be left out.
    Bits(&'a [u8]),
    Text(&'a str),
}

/// A level that is neither 0 nor 1.
const UNKNOWN: u8 = 2;

pub struct Tap {
    pub name: String,
    pub column: Column,
    pub kind: Kind,
    /// The level of each bit, the most significant first.
    levels: Vec<u8>,
    /// The one of those that it takes, counted from the least significant.
    bit: Option<usize>,
    /// The codes of its value before the present time, and now. The latter is worked out only when it is needed.
    pub before: u32,
    now: Option<u32>,
    unknown: u32,
}

impl Tap {
    pub fn new(name: &str, found: &Found<'_>, mut column: Column) -> Tap {
        let signal = found.pieces[0];
        let width = found.pieces.iter().map(|piece| piece.width).sum();
        let unknown = column.code(b"x");
        column.unknown = Some(unknown);
        column.range = Some(found.range).filter(|_| found.bit.is_none());
        column.is_whole = signal.kind != Kind::Text;
        column.is_unsigned = signal.kind == Kind::Unsigned && width > 1;
        let mut tap = Tap {
            name: name.to_owned(),
            column,
            kind: signal.kind,
            levels: vec![UNKNOWN; width],
            bit: found.bit,
            before: unknown,
            now: None,
            unknown,
        };
        for (name, bits) in signal.members.iter().flat_map(|it| it.iter()).filter(|_| found.bit.is_none()) {
            tap.take(0..width, Change::Bits(bits.as_bytes()));
            let code = tap.now();
            let number = tap.column.value(code).to_owned();
            tap.column
                .members
                .extend((code != unknown).then(|| (code, Member { name: name.clone(), number })));
        }
        tap.forget();
        tap.end_event();
        tap.before = tap.now();
        tap
    }

    pub fn is_one_bit(&self) -> bool {
        self.levels.len() == 1 || self.bit.is_some()
    }

    pub fn forget(&mut self) {
        self.levels.fill(UNKNOWN);
        self.now = Some(self.unknown);
    }

    pub fn end_event(&mut self) {
        if self.kind == Kind::Event {
            self.now = Some(self.column.code(b"0"));
        }
    }

    /// A change of the signal that has these of its bits.
    pub fn take(&mut self, bits: std::ops::Range<usize>, change: Change<'_>) {
        // VHDL has weak levels too.
        let level = |digit: &u8| match digit {
            b'0' | b'l' | b'L' => 0,
            b'1' | b'h' | b'H' => 1,
            _ => UNKNOWN,
        };
        match change {
            Change::Bits(digits) => {
                let filling = if digits.first().map(level) == Some(UNKNOWN) { UNKNOWN } else { 0 };
                // Some writers declare a width that is too small.
                let is_wider = bits.len() == self.levels.len() && digits.len() > bits.len();
                let bits = if is_wider { 0..digits.len() } else { bits };
                self.levels.resize(self.levels.len().max(bits.end), 0);
                let mut given = digits.iter().rev().map(level);
                self.levels[bits].iter_mut().rev().for_each(|own| *own = given.next().unwrap_or(filling));
                self.now = None;
            }
            Change::Text(text) => {
                self.column.is_whole = false;
                self.column.is_unsigned = false;
                let code = self.column.code(text.as_bytes());
                // Amaranth writes a state as `NAME/number`.
                if let Some((name, number)) = text.rsplit_once('/')
                    && name.starts_with(char::is_alphabetic)
                    && name.chars().all(|it| it.is_alphanumeric() || it == '_')
                    && number.parse::<u64>().is_ok()
                {
                    self.column
                        .members
                        .entry(code)
                        .or_insert_with(|| Member { name: name.into(), number: number.into() });
                }
                self.now = Some(code);
            }
        }
    }

    /// The code of its present value.
    #[inline]
    pub fn now(&mut self) -> u32 {
        self.now.unwrap_or_else(|| {
            let code = self.number();
            *self.now.insert(code)
        })
    }

    fn number(&mut self) -> u32 {
        let levels = match self.bit {
            Some(bit) => self.levels.len().checked_sub(bit + 1).map_or(&[0][..], |at| &self.levels[at..=at]),
            None => &self.levels,
        };
        match *levels {
            _ if levels.contains(&UNKNOWN) => self.unknown,
            [level] => self.column.code(&[b'0' + level]),
            _ => {
                let mut number = BigInt::from_radix_be(Sign::Plus, levels, 2).unwrap_or_default();
                if self.kind == Kind::Signed && levels[0] == 1 {
                    number -= BigInt::from(1) << levels.len();
                }
                self.column.code(number.to_string().as_bytes())
            }
        }
    }
}
