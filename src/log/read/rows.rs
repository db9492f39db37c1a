//! Collects the rows of a table, whatever its format, and tells which column each name stands for.
//!
//! A name stands for the column that is spelt like it. If there is none, it stands for the only one that differs in
//! letter case, provided that the name is all in lower case or the heading all in upper case. So a capital that
//! someone took the trouble to write is never overlooked.

use std::sync::Arc;

use itertools::Itertools;

use super::filler::{Batch, Filler};
use super::stamps::{Fault, Stamps};
use super::{Recording, Selection, arrange};
use crate::log::ticks::Style;
use crate::log::{Column, Content, Table, Times, lacking};
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::formula::Period;

/// A column whose heading begins with one of these words names the places, and else one that has such a word.
const TIME_WORDS: [&str; 12] = [
    "time",
    "timestamp",
    "datetime",
    "t",
    "ts",
    "seconds",
    "date",
    "secs",
    "stamp",
    "when",
    "epoch",
    "elapsed",
];

pub struct Rows<'a> {
    origin: &'a str,
    selection: &'a Selection<'a>,
    pub table: Table,
    pub warnings: Vec<Diagnostic>,
    /// The heading of each of the filler's columns.
    kept: Vec<usize>,
    filler: Filler,
    clock: Option<Clock>,
    /// The heading of a column that looks like one of times, if none was named.
    label: Option<usize>,
    skipped: usize,
    length: usize,
}

/// The column of times that was named.
struct Clock {
    date: Option<usize>,
    time: usize,
    unit: Option<String>,
}

impl<'a> Rows<'a> {
    pub fn new(origin: &'a str, headings: Vec<String>, selection: &'a Selection<'a>) -> Result<Self> {
        let clock = selection.time.map(|time| Clock::find(origin, time, &headings)).transpose()?;
        let ranks =
            headings.iter().enumerate().filter_map(|(index, it)| Some((time_word(it)?.min(1), index)));
        let mut rows = Rows {
            origin,
            selection,
            table: Table { skipped: selection.skip, ..Table::default() },
            warnings: Vec::new(),
            kept: Vec::new(),
            filler: Filler::default(),
            label: ranks.min().map(|(_, index)| index).filter(|_| clock.is_none()),
            clock,
            skipped: 0,
            length: 0,
        };
        rows.filler.filled().stamps = rows.clock.as_ref().map(|_| Stamps::default());
        headings.into_iter().for_each(|heading| _ = rows.add_column(heading));
        Ok(rows)
    }

    /// It is empty in the rows so far. Returns whether its cells are needed.
    pub fn add_column(&mut self, heading: String) -> bool {
        let index = self.table.headings.len();
        let is_kept = self.selection.may_name(&heading) || self.label == Some(index);
        if is_kept {
            let is_key = self.selection.by.is_some_and(|by| by.to_lowercase() == heading.to_lowercase());
            let mut column = if is_key { Column::of_keys() } else { Column::default() };
            (0..self.length).for_each(|_| column.push(b""));
            self.filler.filled().columns.push(column);
            self.kept.push(index);
        }
        self.table.headings.push(heading);
        is_kept
    }

    /// The headings whose cells are needed.
    pub fn needed(&self) -> Vec<usize> {
        let times = self.clock.iter().flat_map(|clock| clock.date.into_iter().chain([clock.time]));
        self.kept.iter().copied().chain(times).unique().collect()
    }

    /// Counts the next row as left out, if it is one of those.
    #[inline]
    pub fn skips(&mut self) -> bool {
        let skips = self.skipped < self.selection.skip;
        self.skipped += usize::from(skips);
        skips
    }

    /// `cell` is given the index of a heading.
    #[inline]
    pub fn push<'c>(&mut self, line: Option<u64>, cell: impl Fn(usize) -> &'c [u8]) -> Result<()> {
        if self.length.is_multiple_of(64) {
            self.selection.budget.spend(64)?;
        }
        if self.skips() {
            return Ok(());
        }
        self.count(line, 1);
        self.kept.iter().for_each(|&index| self.filler.push(cell(index)));
        match self.clock {
            Some(Clock { date: Some(date), time, .. }) => {
                self.filler.push(&[cell(date), b" ", cell(time)].concat())
            }
            Some(Clock { time, .. }) => self.filler.push(cell(time)),
            None => {}
        }
        self.filler.end_row(self.selection.budget).map_err(|fault| self.no_time(fault))
    }

    /// The headings whose cells make a row of the filler, unless two of them must be joined first.
    pub fn layout(&self) -> Option<Vec<usize>> {
        let is_plain = self.clock.as_ref().is_none_or(|clock| clock.date.is_none());
        is_plain
            .then(|| self.kept.iter().copied().chain(self.clock.as_ref().map(|clock| clock.time)).collect())
    }

    /// Lets `fill` add rows in that layout, which take one line each, and tell how many.
    pub fn push_many(&mut self, first_line: u64, fill: impl FnOnce(&mut Batch) -> usize) -> Result<()> {
        if self.skipped == self.selection.skip
            && let count @ 1.. = fill(&mut self.filler.batch)
        {
            self.selection.budget.spend(count)?;
            self.count(Some(first_line), count);
            self.filler.end_row(self.selection.budget).map_err(|fault| self.no_time(fault))?;
        }
        Ok(())
    }

    #[inline]
    fn count(&mut self, line: Option<u64>, rows: usize) {
        let lines = &mut self.table.lines;
        if let Some(line) = line
            && lines.last().is_none_or(|&(first, before)| before + (self.length - first) as u64 != line)
        {
            lines.push((self.length, line));
        }
        self.length += rows;
    }

    fn no_time(&self, Fault { row, cell, help }: Fault) -> Error {
        let place = self.table.line(row).map_or(format!("position {row}"), |line| format!("line {line}"));
        let what =
            if cell.trim().is_empty() { "is missing".into() } else { format!("`{cell}` cannot be read") };
        Diagnostic::new(format!("{}: the time {what} at {place}", self.origin)).help(help).into()
    }

    pub fn finish(mut self) -> Result<Recording> {
        let filled = self.filler.finish().map_err(|fault| self.no_time(fault))?;
        if let Some((Clock { time, unit, .. }, stamps)) = self.clock.take().zip(filled.stamps) {
            let heading = &self.table.headings[time];
            let is_plain = self.selection.step.as_ref().is_some_and(|step| !step.has_unit);
            let read_in = unit.as_deref().or(unit_in(heading).filter(|_| !is_plain));
            let (ticks, is_rounded) = stamps.finish(read_in).map_err(|fault| self.no_time(fault))?;
            if unit.is_some() && !matches!(ticks.style, Style::Number(_)) {
                return Err(Error::input(format!("`{heading}` has no numbers, so it takes no unit")));
            } else if is_rounded {
                let warning = format!("`{heading}` has more digits than a time can have, and is rounded");
                self.warnings.push(Diagnostic::new(warning));
            }
            self.table.times = Times::Ticks(ticks.into());
        }
        let Table { headings, columns, ambiguous, respelt, times, .. } = &mut self.table;
        let kept = self.kept.into_iter().zip(filled.columns.into_iter().map(Arc::new)).collect_vec();
        if let Some((index, column)) = kept.iter().find(|(index, _)| self.label == Some(*index)) {
            *times = Times::Cells(headings[*index].clone(), column.clone());
        }
        let alike = kept.iter().into_group_map_by(|(index, _)| headings[*index].to_lowercase());
        for name in &self.selection.names {
            let alike = alike.get(&name.to_lowercase()).into_iter().flatten();
            let alike = alike.map(|(index, column)| (headings[*index].as_str(), column));
            match fitting(name, alike, self.selection.variables.contains(name))[..] {
                [] => {}
                [(heading, column)] => {
                    respelt.extend((heading != name).then(|| (name.clone(), heading.to_owned())));
                    columns.insert(name.clone(), column.clone());
                }
                _ => _ = ambiguous.insert(name.clone(), several(self.origin, name)),
            }
        }
        arrange::log(
            self.origin,
            self.length,
            Content::Table(Box::new(self.table)),
            self.warnings,
            self.selection,
        )
    }
}

impl Clock {
    /// A heading may itself have a colon or a comma in it, so the whole text is tried first.
    fn find(origin: &str, text: &str, headings: &[String]) -> Result<Clock> {
        let fits = |name: &str| fitting(name, headings.iter().map(String::as_str).zip(0..), true);
        let index = |name: &str| match fits(name.trim())[..] {
            [(_, index)] => Ok(index),
            [] => Err(lacking(origin, "column", name, headings)),
            _ => Err(several(origin, name)),
        };
        let (names, unit) = match text.rsplit_once(':').filter(|_| fits(text).is_empty()) {
            Some((names, unit)) if Period::unit(unit).is_some() => (names, Some(unit.to_owned())),
            Some((names, unit)) if !fits(names).is_empty() => {
                let error = Diagnostic::new(format!("`{unit}` is no unit of time"));
                return Err(error.help("write `ns`, `us`, `ms`, `s`, `min`, `h` or `d`").into());
            }
            _ => (text, None),
        };
        let (date, time) = match names.split_once(',').filter(|_| fits(names).is_empty()) {
            Some((date, time)) => (Some(index(date)?), index(time)?),
            None => (None, index(names)?),
        };
        Ok(Clock { date, time, unit })
    }
}

/// The columns that a name may stand for. Only that of a variable may differ in case: a constant is no column.
fn fitting<'h, T>(
    name: &str,
    columns: impl Iterator<Item = (&'h str, T)>,
    is_variable: bool,
) -> Vec<(&'h str, T)> {
    let folded = name.to_lowercase();
    let is_alike = |heading: &str| {
        is_variable
            && heading.to_lowercase() == folded
            && (name == folded || heading == heading.to_uppercase())
    };
    let mut alike = columns.filter(|(heading, _)| *heading == name || is_alike(heading)).collect_vec();
    if alike.iter().any(|(heading, _)| *heading == name) {
        alike.retain(|(heading, _)| *heading == name);
    }
    alike
}

fn several(origin: &str, name: &str) -> Diagnostic {
    Diagnostic::new(format!("{origin} has several columns `{name}`"))
}

/// Which word of a heading, as in `GPS_TimeUS`, says that it has times. `t` says so only as the first.
pub fn time_word(heading: &str) -> Option<usize> {
    let mut spaced = String::new();
    for (before, character) in [' '].into_iter().chain(heading.chars()).tuple_windows() {
        spaced.extend((before.is_lowercase() && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
    }
    let words = spaced.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    words.enumerate().position(|(index, word)| TIME_WORDS.contains(&word) && (index == 0 || word != "t"))
}

/// The unit at the end of a heading such as `Time [s]` or `elapsed_ms`.
fn unit_in(heading: &str) -> Option<&str> {
    let (_, unit) = heading.trim_end_matches([']', ')']).rsplit_once(['[', '(', '_'])?;
    ["ns", "us", "µs", "ms", "s"].contains(&unit).then_some(unit)
}
