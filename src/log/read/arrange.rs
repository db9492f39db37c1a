//! Makes a log of what was read: groups its rows by their keys, finds its step, and looks at the order of its times.

use itertools::{Either, Itertools};
use num_traits::ToPrimitive;

use super::decimal::MOST_TICKS;
use super::rows::time_word;
use super::stamps::{DAY, Stamps};
use super::{Recording, Selection};
use crate::log::cores::{both, cores_for};
use crate::log::ticks::Style;
use crate::log::{Content, Keys, Log, Pace, Ticks, Times};
use crate::support::error::{Diagnostic, Error, Limit, Result};
use crate::support::wording::Wording;
use crate::trusted::formula::Period;

/// The distances of rows count as even if they differ from the first by at most one part in this. Times are often rounded.
const TOLERANCE: i64 = 20;
const MOST_STEPS: i64 = 1 << 56;

pub fn log(
    origin: &str,
    length: usize,
    content: Content,
    warnings: Vec<Diagnostic>,
    selection: &Selection<'_>,
) -> Result<Recording> {
    if length == 0 {
        return Err(Error::input(format!("{origin} has no position to evaluate")));
    } else if length >= u32::MAX as usize {
        return Err(Limit::Other(format!("{origin} has more than {} rows", u32::MAX)).into());
    }
    let mut log = Log {
        origin: origin.to_owned(),
        length,
        content,
        step: selection.step.clone(),
        pace: None,
        keys: None,
        warnings,
        uneven: None,
        backwards: None,
    };
    log.set_pace(selection)?;
    if let Some(name) = selection.by {
        log.group_by(name, cores_for(length, selection.budget))?;
    }
    selection.budget.check()?;
    log.require_order()?;
    log.look_at_labels();
    Ok(Recording::Log(Box::new(log)))
}

impl Log {
    fn set_pace(&mut self, selection: &Selection<'_>) -> Result<()> {
        let origin = &self.origin;
        // A clock's edges are steps themselves, unless a step is given that the waveform's scale can measure.
        let is_clocked = selection.clock.is_some() || selection.stated_clock.is_some();
        let is_measured =
            |ticks: &Ticks| selection.step.as_ref().is_some_and(|it| it.has_unit == ticks.tick.has_unit);
        let ticks = match &mut self.content {
            Content::Table(table) => match &mut table.times {
                Times::Ticks(ticks) if !(table.is_waveform && is_clocked) || is_measured(ticks) => {
                    Some(ticks)
                }
                _ => None,
            },
            Content::Letters(_) => None,
        };
        let Some(ticks) = ticks else {
            let help = Wording::new(|it| {
                format!("name a table's column with {}, or give a waveform no clock", it.option("time"))
            });
            let error = Diagnostic::new(format!(
                "the rows of {origin} cannot be held, as their times are not counted"
            ));
            return if selection.holds { Err(error.help(help).into()) } else { Ok(()) };
        };
        let step = selection.step.clone().unwrap_or_else(|| ticks.digit.clone());
        if step.has_unit != ticks.tick.has_unit {
            return Err(units_differ(origin, &step, selection.time));
        }
        let too_far = || {
            let help = Wording::new(|it| {
                format!("give a step nearer to the distance of its rows with {}", it.option("step"))
            });
            Diagnostic::new(format!("the times of {origin} cannot be counted in steps of {step}")).help(help)
        };
        // Ticks are split until a step has a whole number of them.
        let ratio = &step.amount / &ticks.tick.amount;
        let [per_step, parts] =
            [ratio.numer(), ratio.denom()].map(|it| it.to_i64().filter(|&it| it < MOST_TICKS));
        let (per_step, parts) = per_step.zip(parts).ok_or_else(too_far)?;
        let (first, last) =
            ticks.ticks.iter().fold((0, 0), |(first, last), &it| (it.min(first), it.max(last)));
        (last - first)
            .checked_mul(parts)
            .filter(|&it| it < 2 * MOST_TICKS && it / per_step < MOST_STEPS)
            .ok_or_else(too_far)?;
        if parts > 1 {
            ticks.ticks.iter_mut().for_each(|ticks| *ticks *= parts);
            ticks.tick.amount /= ratio.denom();
        }
        // Rows that are one step apart may as well be counted.
        if selection.by.is_some() || ticks.ticks.windows(2).any(|pair| pair[1] - pair[0] != per_step) {
            self.pace = Some(Pace { step: per_step, last: last * parts, holds: selection.holds });
        }
        self.step = Some(step);
        Ok(())
    }

    /// A counting sort. The keys come in the order of their first rows.
    fn group_by(&mut self, name: &str, cores: usize) -> Result<()> {
        let Some(table) = self.table() else { return Ok(()) };
        table.column(&self.origin, name)?;
        let column = table.columns[name].clone();
        let mut next = vec![0_u32; column.values().len()];
        column.codes.iter().for_each(|&code| next[code as usize] += 1);
        let mut bounds = vec![0];
        let mut total = 0;
        for (code, count) in (0..).zip(&mut next) {
            if *count == 0 || column.is_blank(code) {
                *count = u32::MAX;
            } else {
                total += std::mem::replace(count, total);
                bounds.push(total);
            }
        }
        // Most of the time goes to getting fresh memory, so the two lists are filled side by side.
        let ticks = self.counted_ticks().map(|ticks| &ticks.ticks);
        let sorted = || sorted_by_key(&column.codes, next.clone(), total, 0..);
        let (rows, times) = both(cores, sorted, || {
            ticks.map_or(Vec::new(), |ticks| {
                sorted_by_key(&column.codes, next.clone(), total, ticks.iter().copied())
            })
        });
        if rows.is_empty() {
            return Err(Error::input(format!("no row of {} has a value of `{name}`", self.origin)));
        } else if let count @ 1.. = self.length - rows.len() {
            let first = column.codes.iter().position(|&code| next[code as usize] == u32::MAX).unwrap_or(0);
            let message =
                format!("rows with no `{name}` are left out: {count}, the first at {}", self.place(first));
            self.warnings.push(Diagnostic::new(message));
        }
        self.keys = Some(Keys { name: name.to_owned(), column, rows, times, bounds });
        Ok(())
    }

    /// Each row with the next one of its key.
    fn neighbours(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let Some(keys) = &self.keys else { return Either::Left((0..self.length).tuple_windows()) };
        let of_keys = keys.bounds.windows(2).map(|ends| &keys.rows[ends[0] as usize..ends[1] as usize]);
        Either::Right(
            of_keys.flat_map(|rows| rows.windows(2)).map(|pair| (pair[0] as usize, pair[1] as usize)),
        )
    }

    fn require_order(&self) -> Result<()> {
        let Some(Ticks { ticks, .. }) = self.counted_ticks() else { return Ok(()) };
        let is_in_order = match &self.keys {
            Some(keys) => {
                keys.bounds.windows(2).all(|it| keys.times[it[0] as usize..it[1] as usize].is_sorted())
            }
            None => ticks.is_sorted(),
        };
        if is_in_order {
            return Ok(());
        }
        let distances = self.neighbours().map(|(before, row)| (row, ticks[row] - ticks[before]));
        self.running_backwards("time", distances).map_or(Ok(()), |error| Err(error.into()))
    }

    /// `distances` has each row with the time since the one before.
    fn running_backwards(
        &self,
        what: &str,
        distances: impl Iterator<Item = (usize, i64)> + Clone,
    ) -> Option<Diagnostic> {
        let row = distances.clone().filter(|&(_, distance)| distance < 0).map(|(row, _)| row).min()?;
        let help = if distances.into_iter().all(|(_, distance)| distance <= 0) {
            "the newest row comes first, but a log is read from the top; put its rows in reverse"
        } else {
            "a log is read from the top; sort its rows by their times"
        };
        Some(
            Diagnostic::new(format!("{}: {what} runs backwards at {}", self.origin, self.place(row)))
                .help(help),
        )
    }

    /// A column that looks like one of times plays no part in the verdict, but may show that rows are misread.
    fn look_at_labels(&mut self) {
        let Content::Table(table) = &mut self.content else { return };
        let Times::Cells(name, cells) = &table.times else { return };
        let (name, cells) = (name.clone(), cells.clone());
        let mut stamps = Stamps::default();
        let are_times = (0..self.length).all(|row| stamps.push(cells.at(row).as_bytes()).is_ok());
        let read = stamps.finish(None).ok().filter(|_| are_times).map(|(ticks, _)| ticks);
        // A heading such as `response_time` is more likely one of durations.
        let goes_one_way = |it: &Ticks| it.ticks.is_sorted() || it.ticks.iter().rev().is_sorted();
        if time_word(&name) != Some(0) && !read.as_ref().is_some_and(goes_one_way) {
            table.times = Times::None;
            return;
        }
        let Some(Ticks { ticks, tick, style, .. }) = read else { return };
        // A time of day starts again at midnight.
        let day =
            (tick.amount.recip() * num_bigint::BigInt::from(DAY)).to_i64().filter(|_| style == Style::Clock);
        let distances = self.neighbours().map(|(before, row)| match (ticks[row] - ticks[before], day) {
            (distance, Some(day)) if distance < -day / 2 => (row, distance + day),
            (distance, _) => (row, distance),
        });
        let backwards = self.running_backwards(&format!("`{name}`"), distances.clone());
        let first = distances.clone().next().map_or(0, |(_, distance)| distance);
        let uneven = distances.into_iter().find(|(_, it)| (it - first).abs() > first.abs() / TOLERANCE).map(
            |(row, _)| {
                let place = self.place(row);
                let help = Wording::new(|it| format!("{} makes them count time", it.setting("time", &name)));
                Diagnostic::new(format!(
                    "the steps of `{name}` are uneven at {place}, and bounds count rows, not time"
                ))
                .help(help)
            },
        );
        self.backwards = backwards;
        self.uneven = uneven;
    }
}

/// `next` has the first place of each code among so many in `total`, or one beyond those if it is left out.
fn sorted_by_key<T: Copy + Default>(
    codes: &[u32],
    mut next: Vec<u32>,
    total: u32,
    items: impl Iterator<Item = T>,
) -> Vec<T> {
    let mut sorted = vec![T::default(); total as usize];
    for (&code, item) in codes.iter().zip(items) {
        let place = &mut next[code as usize];
        if let Some(slot) = sorted.get_mut(*place as usize) {
            *slot = item;
            *place += 1;
        }
    }
    sorted
}

fn units_differ(origin: &str, step: &Period, time: Option<&str>) -> Error {
    if !step.has_unit {
        let error =
            Diagnostic::new(format!("the times of {origin} have a unit, but the step {step} has none"));
        return error.help(format!("give it one, as in `{step}ms`")).into();
    }
    let help = Wording::new(|audience| match time {
        Some(time) => format!("give them one, as with {}", audience.setting("time", &format!("{time}:ms"))),
        None => "give the step as a plain number".into(),
    });
    Diagnostic::new(format!("the step is {step}, but the times of {origin} have no unit")).help(help).into()
}
