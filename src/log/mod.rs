//! Recorded logs: finite traces, of millions of positions.
//!
//! `read` keeps the columns that some formula names, the `ticks` of the rows, and which rows have which key. For one
//! formula, a `frame` puts the rows in order, `atoms` tells the truth of each proposition from their `cells`, and
//! `eval` that of the formula. Time and memory go by the rows, whatever the step and however many keys there are.

mod atoms;
mod cells;
mod column;
mod cores;
mod eval;
mod frame;
mod missing;
pub mod read;
#[cfg(test)]
mod tests;
mod ticks;

pub use atoms::Truths;
pub use column::Column;
pub use eval::{Assuming, Evaluator, Finger, Horizon};
pub use frame::Frame;
pub use ticks::Ticks;

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;

use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::support::suggest::nearest;
use crate::trace::Lasso;
use crate::trusted::expression::Reach;
use crate::trusted::formula::{Atom, Formula, Id, Period};

/// How many names a message lists.
const MOST_LISTED: usize = 12;

/// What follows the last position of a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum End {
    /// The run goes on, so what is still pending is no violation
    #[default]
    Open,
    /// The log is the whole run
    Closed,
}

/// What was recorded: at least one row.
pub struct Log {
    /// What messages call it.
    pub origin: String,
    pub length: usize,
    pub content: Content,
    /// How long a step is, if that is known.
    pub step: Option<Period>,
    /// Nothing if bounds count rows.
    pub pace: Option<Pace>,
    pub keys: Option<Keys>,
    pub warnings: Vec<Diagnostic>,
    /// A warning for formulas with bounds, if those count rows that are not evenly apart.
    pub uneven: Option<Diagnostic>,
    /// A warning for formulas to which the order of the rows matters, if time runs backwards in them.
    pub backwards: Option<Diagnostic>,
}

pub enum Content {
    /// A trace in our notation. Its `loop_start` means nothing.
    Letters(Lasso),
    Table(Box<Table>),
}

/// How bounds count time, in ticks.
pub struct Pace {
    pub step: i64,
    /// The latest time of all.
    pub last: i64,
    /// Whether a row is repeated at each step until the next.
    pub holds: bool,
}

/// The rows of each value of a column.
pub struct Keys {
    pub name: String,
    pub column: Arc<Column>,
    /// All rows that have a key, key by key, and their times if bounds count those.
    pub rows: Vec<u32>,
    pub times: Vec<i64>,
    /// Where each key begins among those, and then their number.
    pub bounds: Vec<u32>,
}

#[derive(Default)]
pub struct Table {
    /// Those that were asked for, under the names that were used.
    pub columns: IndexMap<String, Arc<Column>>,
    /// The error for each name that fits several.
    pub ambiguous: IndexMap<String, Diagnostic>,
    /// The names that were found in another letter case, with that spelling.
    pub respelt: IndexMap<String, String>,
    /// All the names that the file has.
    pub headings: Vec<String>,
    pub is_waveform: bool,
    pub times: Times,
    /// Positions with their lines in the file. From each to the next, a position takes one line.
    pub lines: Vec<(usize, u64)>,
    /// Whether semicolons separate the cells, as they do where the comma is a decimal one.
    pub has_semicolons: bool,
    /// How many positions were left out at the start.
    pub skipped: usize,
    /// The positions that stand for a time in which nothing was dumped.
    pub gaps: Vec<usize>,
}

#[derive(Default)]
pub enum Times {
    #[default]
    None,
    /// A column that looks like one of times. It only names places.
    Cells(String, Arc<Column>),
    Ticks(Box<Ticks>),
}

impl Table {
    fn line(&self, row: usize) -> Option<u64> {
        let &(first, line) = self.lines[..self.lines.partition_point(|&(first, _)| first <= row)].last()?;
        Some(line + (row - first) as u64)
    }

    /// The nearest name is sought only now, since most names that are absent are constants.
    pub fn column(&self, origin: &str, name: &str) -> Result<&Column> {
        if let Some(column) = self.columns.get(name) {
            return Ok(column);
        }
        let absent =
            || lacking(origin, if self.is_waveform { "signal" } else { "column" }, name, &self.headings);
        Err(self.ambiguous.get(name).cloned().unwrap_or_else(absent).into())
    }
}

fn lacking(origin: &str, noun: &str, name: &str, known: &[String]) -> Diagnostic {
    let known = || known.iter().map(String::as_str);
    let help = nearest(name, known())
        .map_or_else(|| format!("it has {}", listed(known())), |near| format!("did you mean `{near}`?"));
    Diagnostic::new(format!("{origin} has no {noun} `{name}`")).help(help)
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names = names.take(MOST_LISTED + 1).collect_vec();
    let rest = (names.len() > MOST_LISTED).then(|| "...".into());
    names.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).chain(rest).join(", ")
}

impl Log {
    pub fn table(&self) -> Option<&Table> {
        if let Content::Table(table) = &self.content { Some(table) } else { None }
    }

    pub fn ticks(&self) -> Option<&Ticks> {
        if let Times::Ticks(ticks) = &self.table()?.times { Some(ticks) } else { None }
    }

    /// The times, if bounds count them.
    pub fn counted_ticks(&self) -> Option<&Ticks> {
        self.ticks().filter(|_| self.pace.is_some())
    }

    pub fn line(&self, row: usize) -> Option<u64> {
        self.table()?.line(row)
    }

    pub fn time(&self, row: usize) -> Option<String> {
        match &self.table()?.times {
            Times::None => None,
            Times::Cells(_, cells) => Some(cells.at(row).to_owned()),
            Times::Ticks(ticks) => Some(ticks.text(ticks.ticks[row])),
        }
    }

    pub fn key(&self, row: usize) -> Option<&str> {
        Some(self.keys.as_ref()?.column.shown(row))
    }

    /// Such as "position 4 (line 6, time 0.5)".
    pub fn place(&self, row: usize) -> String {
        self.place_at(row, self.time(row))
    }

    /// The same at another time, such as that of a copy of the row.
    pub fn place_at(&self, row: usize, time: Option<String>) -> String {
        let key = self.keys.as_ref().map(|keys| format!("{} = {}", keys.name, keys.column.shown(row)));
        let line = self.line(row).map(|line| format!("line {line}"));
        let details = [key, line, time.map(|time| format!("time {time}"))].into_iter().flatten().join(", ");
        if details.is_empty() { format!("position {row}") } else { format!("position {row} ({details})") }
    }
}

/// A log, and the truth of one formula's propositions in its rows.
pub struct Observed<'a> {
    pub formula: &'a Formula,
    pub frame: Frame<'a>,
    /// For each proposition.
    pub atoms: Vec<Truths>,
    pub warnings: Vec<Diagnostic>,
    pub budget: &'a Budget,
}

impl<'a> Observed<'a> {
    pub fn new(formula: &'a Formula, log: &'a Log, end: End, budget: &'a Budget) -> Result<Self> {
        let reaches =
            || formula.props.iter().filter_map(Atom::comparison).map(|comparison| comparison.reach());
        let reach = Reach {
            back: reaches().map(|it| it.back).max().unwrap_or(0),
            ahead: reaches().map(|it| it.ahead).max().unwrap_or(0),
        };
        let (first, note) = missing::unknown_start(formula, log).unzip();
        let frame = Frame::new(log, end, first.unwrap_or(0), reach);
        let (atoms, own) = atoms::truths(formula, &frame, budget)?;
        let warnings = log.warnings.iter().cloned().chain(note).chain(own).collect();
        Ok(Observed { formula, frame, atoms, warnings, budget })
    }

    /// What `work` makes of each share of some keys. The shares are worked on side by side.
    pub fn in_shares<R: Send>(&self, keys: &[usize], work: impl Fn(&[usize]) -> R + Sync) -> Vec<R> {
        cores::side_by_side(keys, cores::cores_for(self.frame.log.length, self.budget), work)
    }

    /// For subformulas of a formula that has no other propositions than ours.
    pub fn evaluator<'e>(&'e self, formula: &'e Formula, outputs: &[Id]) -> Evaluator<'e> {
        let own = formula.props.iter().filter_map(|atom| self.formula.props.get_index_of(atom));
        Evaluator::new(
            formula,
            outputs,
            &self.frame,
            own.map(|prop| &self.atoms[prop]).collect(),
            self.budget,
        )
    }
}
