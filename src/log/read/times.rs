//! The time column of a table. It names places, and plays no part in the verdict.

use itertools::Itertools;

use crate::log::Column;

/// By how much a step may differ from the first, as a share of it. Times are often rounded.
const TOLERANCE: f64 = 0.05;
const DAY: f64 = 86_400.0;

pub fn is_heading(name: &str) -> bool {
    let word = name.split(|character: char| !character.is_alphabetic()).next().unwrap_or_default();
    ["time", "timestamp", "datetime", "t", "ts", "seconds"]
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known))
        && !name[word.len()..].starts_with(|next: char| next.is_ascii_digit())
}

/// The first position whose distance from the one before is not that of the first two.
pub fn first_uneven(times: &Column) -> Option<usize> {
    let seconds = (0..times.codes.len()).map_while(|position| seconds(times.at(position)));
    // A time of day starts again at midnight.
    let is_of_day = times.values().next().is_some_and(|first| first.contains(':'));
    let mut steps =
        seconds.tuple_windows().map(|(a, b)| if is_of_day { (b - a).rem_euclid(DAY) } else { b - a });
    let first = steps.next()?;
    steps.position(|step| (step - first).abs() > TOLERANCE * first.abs()).map(|index| index + 2)
}

/// A number, or the time of day in a text such as `2024-05-01T12:30:05.2Z`.
fn seconds(cell: &str) -> Option<f64> {
    let number = |text: &str| text.parse().or_else(|_| text.replace(',', ".").parse::<f64>()).ok();
    if !cell.contains(':') {
        return number(cell);
    }
    let clock = cell.split([' ', 'T']).find(|part| part.contains(':'))?.split(['Z', '+', '-']).next()?;
    clock.split(':').try_fold(0.0, |total, part| Some(60.0 * total + number(part)?))
}
