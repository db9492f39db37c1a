//! Recorded logs: finite traces, of millions of positions.
//!
//! `read` keeps the columns that some formula names, and `atoms` makes a `signal` of each proposition.
//! `ends` turns the question about a finite trace into one about an infinite trace that is constant
//! from the log's end on. `evaluate` answers that with a few `passes` over the log for each subformula,
//! so time and memory are linear in its length.

mod atoms;
mod column;
mod ends;
mod evaluate;
mod passes;
pub mod read;
mod signal;
#[cfg(test)]
mod tests;

pub use column::Column;
pub use ends::{Assuming, End, Measurer};
pub use signal::Signal;

use indexmap::IndexMap;

use crate::support::error::Diagnostic;
use crate::trace::Lasso;

/// What was recorded: at least one position.
pub struct Log {
    /// What messages call it.
    pub origin: String,
    pub length: usize,
    pub content: Content,
    pub warnings: Vec<Diagnostic>,
}

pub enum Content {
    /// A trace in our notation. Its `loop_start` means nothing.
    Letters(Lasso),
    Table(Box<Table>),
}

#[derive(Default)]
pub struct Table {
    /// Those that were asked for, under the names that were used.
    pub columns: IndexMap<String, Column>,
    /// For each name that was asked for in vain: whether it is ambiguous, and what to say.
    pub absent: IndexMap<String, (bool, Diagnostic)>,
    pub times: Times,
    /// Positions with their lines in the file. From each to the next, a position takes one line.
    pub lines: Vec<(usize, u64)>,
    /// Whether `1,234` has a decimal comma. It is in doubt where commas also separate the cells.
    pub trusts_commas: bool,
    /// How many positions were left out at the start.
    pub skipped: usize,
}

#[derive(Default)]
pub enum Times {
    #[default]
    None,
    Cells(Column),
    /// In units of ten to this power of a second, if that is known.
    Ticks(Vec<u64>, Option<i32>),
}

impl Log {
    pub fn table(&self) -> Option<&Table> {
        if let Content::Table(table) = &self.content { Some(table) } else { None }
    }

    pub fn line(&self, position: usize) -> Option<u64> {
        let lines = &self.table()?.lines;
        let &(first, line) = lines[..lines.partition_point(|&(first, _)| first <= position)].last()?;
        Some(line + (position - first) as u64)
    }

    pub fn time(&self, position: usize) -> Option<String> {
        match &self.table()?.times {
            Times::None => None,
            Times::Cells(cells) => Some(cells.at(position).to_owned()),
            Times::Ticks(ticks, None) => Some(ticks[position].to_string()),
            Times::Ticks(ticks, Some(exponent)) => {
                let (mut time, mut exponent) = (u128::from(ticks[position]), *exponent);
                while exponent % 3 != 0 {
                    (time, exponent) = (time * 10, exponent - 1);
                }
                while time >= 1000 && time % 1000 == 0 && exponent < 0 {
                    (time, exponent) = (time / 1000, exponent + 3);
                }
                let unit = ["s", "ms", "us", "ns", "ps", "fs"].get(usize::try_from(-exponent / 3).ok()?)?;
                Some(format!("{time} {unit}"))
            }
        }
    }

    /// Such as "position 4 (line 6, time 0.5)".
    pub fn place(&self, position: usize) -> String {
        let line = self.line(position).map(|line| format!("line {line}"));
        let details: Vec<String> =
            line.into_iter().chain(self.time(position).map(|time| format!("time {time}"))).collect();
        let details = if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
        format!("position {position}{details}")
    }
}
