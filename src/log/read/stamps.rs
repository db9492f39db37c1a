//! Reads a column of times: numbers, dates with or without a zone, or hours, minutes and seconds.
//!
//! The first cell tells which. The calendar and the zones are those of the crate `jiff`.

use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::fmt::{rfc2822, strtime};
use jiff::tz::Offset;
use jiff::{Timestamp, ZonedDateTime};
use num_traits::One;

use super::decimal::{Decimal, TickList};
use crate::log::Column;
use crate::log::ticks::{Style, Ticks};
use crate::trusted::expression::Number;
use crate::trusted::formula::Period;

pub const DAY: u32 = 86_400;
const EXPECTED: &str =
    "expected a number, a date such as `2024-05-01T12:30:05.25+02:00`, or a time such as `12:30:05`";
/// Dates with the name of their month, as web servers and people write them.
const NAMED_MONTHS: [&str; 5] = [
    "%d/%b/%Y:%H:%M:%S %z",
    "%d-%b-%Y %H:%M:%S%.f",
    "%d %b %Y %H:%M:%S%.f",
    "%a %b %e %H:%M:%S %Y",
    "%d-%b-%Y",
];

/// A cell that is no time, by its row, and what to say of it.
pub struct Fault {
    pub row: usize,
    pub cell: String,
    pub help: &'static str,
}

#[derive(Default)]
pub struct Stamps {
    list: TickList,
    style: Option<Style>,
    /// The seconds of the finest field that a date has, if that is a day or a minute.
    field: Option<u32>,
    /// Dates such as `01/02/2024` wait here, until all of them tell whether the day comes first.
    waiting: Option<Column>,
    has_day_first: Option<bool>,
}

impl Stamps {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) -> Result<(), Fault> {
        if matches!(self.style, Some(Style::Number(_)))
            && Decimal::read(cell).and_then(|time| self.list.push(time)).is_some()
        {
            return Ok(());
        }
        self.push_text(&String::from_utf8_lossy(cell))
    }

    fn push_text(&mut self, cell: &str) -> Result<(), Fault> {
        let is_first_of_slashes =
            || self.style.is_none() && self.has_day_first.is_none() && slashed(cell).is_some();
        if self.waiting.is_some() || is_first_of_slashes() {
            self.waiting.get_or_insert_default().push(cell.as_bytes());
            return Ok(());
        }
        let row = self.list.ticks.len();
        let fault = |help| Fault { row, cell: cell.to_owned(), help };
        let number = || Some((Decimal::read(cell.as_bytes())?, Style::Number(None), 1));
        let is_date = matches!(self.style, Some(Style::Date { .. }));
        let read = if is_date {
            self.date(cell)
        } else {
            number().or_else(|| clock(cell)).or_else(|| self.date(cell))
        };
        let (time, style, field) = read.ok_or_else(|| fault(EXPECTED))?;
        if *self.style.get_or_insert_with(|| style.clone()) != style {
            return Err(fault(
                "all times must be like the first: numbers, dates with a zone, or dates without one",
            ));
        }
        self.field = Some(self.field.map_or(field, |known| known.min(field)));
        self.list.push(time).ok_or_else(|| fault("it is too far from the first time"))
    }

    /// Its seconds since 1970, and those of its finest field.
    fn date(&self, cell: &str) -> Option<(Decimal, Style, u32)> {
        let (instant, has_zone) = iso(cell)
            .or_else(|| iso(&in_iso_order(cell, self.has_day_first)?))
            .or_else(|| named_month(cell.trim_matches(['[', ']'])))?;
        let time_of_day =
            cell.split_once(':').map(|(_, rest)| rest.trim_start_matches(|it: char| it.is_ascii_digit()));
        let seconds = time_of_day.and_then(|rest| rest.strip_prefix(':'));
        let fraction = seconds.and_then(|rest| rest.get(2..)?.strip_prefix(['.', ',']));
        let places = fraction.map_or(0, |rest| rest.bytes().take_while(u8::is_ascii_digit).count()) as u32;
        let exact = Decimal { digits: instant.as_nanosecond(), places: 9 };
        let places = if exact.digits % 10_i128.pow(9 - places.min(9)) == 0 { places.min(9) } else { 9 };
        let is_whole = |field: u32| instant.as_second() % i64::from(field) == 0 && places == 0;
        let field = match (time_of_day, seconds) {
            (None, _) if is_whole(DAY) => DAY,
            (Some(_), None) if is_whole(60) => 60,
            _ => 1,
        };
        Some((Decimal { digits: exact.at_places(places)?, places }, Style::Date { has_zone }, field))
    }

    /// `unit` names that of numbers. Also tells whether times were rounded.
    pub fn finish(mut self, unit: Option<&str>) -> Result<(Ticks, bool), Fault> {
        if let Some(dates) = self.waiting.take() {
            let fields = || dates.values().filter_map(slashed).map(|(fields, _)| fields);
            let [day_first, month_first] = [0, 1].map(|index| fields().any(|fields| fields[index] > 12));
            if !day_first && !month_first && fields().any(|one| Some(one) != fields().next()) {
                let help =
                    "no row tells whether the day or the month comes first; write dates as `2024-05-01`";
                return Err(Fault { row: 0, cell: dates.at(0).to_owned(), help });
            }
            self.has_day_first = Some(day_first);
            (0..dates.codes.len()).try_for_each(|row| self.push_text(dates.at(row)))?;
        }
        let (style, seconds) = match self.style {
            None | Some(Style::Number(_)) => {
                (Style::Number(unit.map(str::to_owned)), unit.and_then(Period::unit))
            }
            Some(style) => (style, Some(Number::one())),
        };
        let unit = Period { has_unit: seconds.is_some(), amount: seconds.unwrap_or_else(Number::one) };
        let is_rounded = self.list.is_rounded;
        let mut ticks = self.list.finish(&unit, style);
        ticks.digit = ticks.digit.times(self.field.unwrap_or(1));
        Ok((ticks, is_rounded))
    }
}

/// `12:30`, `12:30:05.25`, or a time that has passed, such as `100:00:00`.
fn clock(cell: &str) -> Option<(Decimal, Style, u32)> {
    let mut fields = cell.splitn(3, ':');
    let mut whole = |most: u32| fields.next()?.parse::<u32>().ok().filter(|&it| it <= most).map(i128::from);
    let minutes = whole(u32::MAX)? * 60 + whole(59)?;
    let Some(seconds) = fields.next() else {
        return Some((Decimal { digits: minutes * 60, places: 0 }, Style::Clock, 60));
    };
    let is_plain = seconds.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    let Decimal { digits, places } =
        Decimal::read(seconds.as_bytes()).filter(|it| is_plain && it.places <= 18)?;
    Some((Decimal { digits: digits + minutes * 60 * 10_i128.pow(places), places }, Style::Clock, 1))
}

/// The instant, and whether it has a zone. One that has none is taken as UTC.
fn iso(text: &str) -> Option<(Timestamp, bool)> {
    let pieces = Pieces::parse(text).ok()?;
    if pieces.time_zone_annotation().is_some() && pieces.offset().is_none() {
        return Some((text.parse::<ZonedDateTime>().ok()?.timestamp(), true));
    }
    at_offset(pieces.date().to_datetime(pieces.time().unwrap_or_default()), pieces.to_numeric_offset())
}

fn at_offset(time: DateTime, offset: Option<Offset>) -> Option<(Timestamp, bool)> {
    Some((offset.unwrap_or(Offset::UTC).to_timestamp(time).ok()?, offset.is_some()))
}

fn named_month(text: &str) -> Option<(Timestamp, bool)> {
    let by_format = |format| {
        let parts = strtime::parse(format, text).ok()?;
        at_offset(parts.to_datetime().ok()?, parts.offset())
    };
    NAMED_MONTHS
        .into_iter()
        .find_map(by_format)
        .or_else(|| Some((rfc2822::parse(text).ok()?.timestamp(), true)))
}

/// The three numbers of a date, and the text after it.
fn numbers(cell: &str, separators: &[char]) -> Option<([u32; 3], String)> {
    let (date, rest) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
    let fields: Option<Vec<u32>> =
        date.trim_end_matches(',').split(separators).map(|it| it.parse().ok()).collect();
    Some((fields?.try_into().ok()?, rest.trim().to_owned()))
}

/// The same for a date that ends in its year, and may begin with the day or with the month.
fn slashed(cell: &str) -> Option<([u32; 3], String)> {
    numbers(cell, &['/', '-']).filter(|([.., year], _)| *year >= 1000)
}

/// `2024/5/1 9:30 PM` or `01.05.2024 21:30 UTC`, as ISO 8601 has it.
fn in_iso_order(cell: &str, has_day_first: Option<bool>) -> Option<String> {
    let ([year, month, day], time) = match (slashed(cell), numbers(cell, &['/', '-', '.'])?) {
        (Some(([day, month, year], time)), _) if has_day_first? => ([year, month, day], time),
        (Some(([month, day, year], time)), _) => ([year, month, day], time),
        (None, ([day, month, year], time)) if year >= 1000 => ([year, month, day], time),
        (None, ([year, month, day], time)) if year >= 1000 => ([year, month, day], time),
        _ => return None,
    };
    let date = format!("{year:04}-{month:02}-{day:02}");
    let time = time.to_ascii_uppercase().replace("UTC", "Z").replace("GMT", "Z").replace(' ', "");
    let Some((hour, rest)) = time.split_once(':') else { return time.is_empty().then_some(date) };
    let hour: u8 = hour.parse().ok()?;
    let (hour, rest) = match (rest.strip_suffix("AM"), rest.strip_suffix("PM")) {
        (Some(rest), _) => (hour % 12, rest),
        (_, Some(rest)) => (hour % 12 + 12, rest),
        _ => (hour, rest),
    };
    Some(format!("{date}T{hour:02}:{rest}"))
}
