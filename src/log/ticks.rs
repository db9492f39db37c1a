//! The times of the rows, exactly: each as a whole number of ticks since the first.

use jiff::Timestamp;
use jiff::tz::Offset;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::trusted::expression::{Number, Scalar};
use crate::trusted::formula::Period;

pub struct Ticks {
    pub ticks: Vec<i64>,
    /// The time of the first row.
    pub zero: Number,
    pub tick: Period,
    /// The finest digit with which a time was written.
    pub digit: Period,
    pub style: Style,
}

/// How the log wrote its times.
#[derive(Clone, Debug, PartialEq)]
pub enum Style {
    /// As numbers, perhaps in the unit that has this name.
    Number(Option<String>),
    /// In a waveform's scale.
    Scaled,
    /// As seconds since 1970 were written: in UTC if they had zones.
    Date { has_zone: bool },
    /// As hours, minutes and seconds.
    Clock,
}

impl Ticks {
    /// A time in the style of the log.
    pub fn text(&self, ticks: i64) -> String {
        let time = &self.zero + self.tick.times(ticks).amount;
        let in_unit = |name: &str| Some(&time / Period::unit(name)?);
        let with_name = |number, name: &str| format!("{} {name}", Scalar::Number(number));
        let instant = || {
            let nanoseconds = (&time * BigInt::from(1_000_000_000)).floor().to_integer();
            Some(Offset::UTC.to_datetime(Timestamp::from_nanosecond(nanoseconds.to_i128()?).ok()?))
        };
        let styled = match &self.style {
            Style::Number(None) => None,
            Style::Number(Some(name)) => in_unit(name).map(|number| with_name(number, name)),
            Style::Scaled => ["s", "ms", "us", "ns", "ps", "fs"]
                .into_iter()
                .find_map(|name| Some(with_name(in_unit(name).filter(Number::is_integer)?, name))),
            Style::Date { has_zone } => {
                instant().map(|it| format!("{it}{}", if *has_zone { "Z" } else { "" }))
            }
            Style::Clock => instant()
                .filter(|it| it.date() == jiff::civil::date(1970, 1, 1))
                .map(|it| it.time().to_string()),
        };
        styled.unwrap_or_else(|| Period { amount: time, has_unit: self.tick.has_unit }.to_string())
    }
}
