//! Times as they are written, in decimals, and a list of them as whole numbers of their finest digit.

use num_bigint::BigInt;

use crate::log::ticks::{Style, Ticks};
use crate::trusted::expression::Number;
use crate::trusted::formula::Period;

/// No two times are further apart, so that sums of a few fit in 64 bits.
pub const MOST_TICKS: i64 = 1 << 60;
const MOST_PLACES: u32 = 30;
/// A binary fraction has this many decimal digits that mean something.
const DIGITS_OF_A_FLOAT: u32 = 15;

/// The number `digits / 10^places`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    pub digits: i128,
    pub places: u32,
}

impl Decimal {
    /// With a sign, a decimal point or comma, and an exponent.
    #[inline]
    pub fn read(text: &[u8]) -> Option<Decimal> {
        let mut point = None;
        if text.len() > 19 || !text.first().is_some_and(u8::is_ascii_digit) {
            return Decimal::read_any(text);
        }
        // A time since 1970 begins with eight digits.
        let head = text.first_chunk().and_then(|&eight| eight_digits(eight));
        let mut digits = head.unwrap_or(0);
        for (index, &byte) in text.iter().enumerate().skip(if head.is_some() { 8 } else { 0 }) {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
                b'.' if point.is_none() => point = Some(index + 1),
                _ => return Decimal::read_any(text),
            }
        }
        Some(Decimal { digits: digits.into(), places: point.map_or(0, |point| text.len() - point) as u32 })
    }

    fn read_any(text: &[u8]) -> Option<Decimal> {
        let text = str::from_utf8(text).ok()?.replace('−', "-");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let digits: i128 =
            format!("{whole}{fraction}").parse().ok().filter(|_| !fraction.starts_with(['+', '-']))?;
        let places = fraction.len() as i64 - i64::from(exponent.parse::<i32>().ok()?);
        let digits = digits.checked_mul(10_i128.checked_pow((-places).max(0).try_into().ok()?)?)?;
        let places = places.max(0) as u32;
        (places <= MOST_PLACES && digits.unsigned_abs() < 1 << 120).then_some(Decimal { digits, places })
    }

    /// Without the zeros at its end.
    pub fn trimmed(mut self) -> Decimal {
        while self.places > 0 && self.digits % 10 == 0 {
            self = Decimal { digits: self.digits / 10, places: self.places - 1 };
        }
        self
    }

    /// Its digits with so many places, rounded to the nearest. Nothing if they are too many.
    pub fn at_places(self, places: u32) -> Option<i128> {
        match places.checked_sub(self.places) {
            Some(more) => self.digits.checked_mul(10_i128.pow(more)),
            None => {
                let divisor = 10_i128.pow(self.places - places);
                Some((self.digits + divisor / 2).div_euclid(divisor))
            }
        }
    }

    pub fn is_before(self, other: Decimal) -> bool {
        let places = self.places.max(other.places);
        self.at_places(places) < other.at_places(places)
    }

    /// `0.30000000000000004` is how a program prints its nearest number to 0.3. No clock has so many places.
    fn without_noise(self) -> Decimal {
        let length = self.digits.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
        let places = self.places.saturating_sub(length.saturating_sub(DIGITS_OF_A_FLOAT));
        match self.at_places(places) {
            Some(digits) if length > DIGITS_OF_A_FLOAT => Decimal { digits, places }.trimmed(),
            _ => self,
        }
    }
}

/// Their number, if all are digits. Neighbours are joined to numbers of two digits, then of four, then of eight.
#[inline]
fn eight_digits(bytes: [u8; 8]) -> Option<u64> {
    const EACH: u64 = u64::MAX / 255;
    let ones = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    if (ones | ones.wrapping_add(EACH * 6)) & (EACH * 0xf0) != 0 {
        return None;
    }
    let twos = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100) + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff)
}

/// Times in the making.
#[derive(Default)]
pub struct TickList {
    pub ticks: Vec<i64>,
    /// The first time. It has as many places as a tick.
    zero: Decimal,
    /// Whether finer digits no longer fit.
    is_full: bool,
    /// Whether some time had to be rounded.
    pub is_rounded: bool,
}

impl TickList {
    /// Fails if the time is too far from the others.
    #[inline]
    pub fn push(&mut self, time: Decimal) -> Option<()> {
        let distance = time.digits - self.zero.digits;
        let is_alike = time.places == self.zero.places && time.places <= 9 && !self.ticks.is_empty();
        if is_alike && distance.abs() < MOST_TICKS.into() {
            self.ticks.push(distance as i64);
            return Some(());
        }
        self.push_unlike(time)
    }

    fn push_unlike(&mut self, written: Decimal) -> Option<()> {
        let time = if written.places > 9 { written.without_noise() } else { written };
        self.is_rounded |= time.trimmed() != written.trimmed();
        if self.ticks.is_empty() {
            self.zero = time;
        }
        while self.zero.places < time.places && !self.is_full {
            self.is_full =
                self.zero.digits.abs() > 1 << 116 || self.ticks.iter().any(|it| it.abs() >= MOST_TICKS / 10);
            if !self.is_full {
                self.zero = Decimal { digits: self.zero.digits * 10, places: self.zero.places + 1 };
                self.ticks.iter_mut().for_each(|ticks| *ticks *= 10);
            }
        }
        loop {
            let distance = time.at_places(self.zero.places).and_then(|it| it.checked_sub(self.zero.digits));
            if let Some(distance) = distance.filter(|it| it.unsigned_abs() < MOST_TICKS as u128) {
                self.is_rounded |= time.trimmed().places > self.zero.places;
                self.ticks.push(distance as i64);
                return Some(());
            }
            let places = self.zero.places.checked_sub(1)?;
            self.is_full = true;
            self.is_rounded |= self.zero.digits % 10 != 0 || self.ticks.iter().any(|ticks| ticks % 10 != 0);
            self.zero = Decimal { digits: self.zero.at_places(places)?, places };
            self.ticks.iter_mut().for_each(|ticks| *ticks = (*ticks + 5).div_euclid(10));
        }
    }

    /// The times were numbers of this `unit`.
    pub fn finish(self, unit: &Period, style: Style) -> Ticks {
        let amount = &unit.amount / Number::from(BigInt::from(10).pow(self.zero.places));
        let tick = Period { amount, has_unit: unit.has_unit };
        Ticks {
            ticks: self.ticks,
            zero: tick.times(self.zero.digits).amount,
            digit: tick.clone(),
            tick,
            style,
        }
    }
}

impl From<u64> for Decimal {
    fn from(whole: u64) -> Decimal {
        Decimal { digits: whole.into(), places: 0 }
    }
}
