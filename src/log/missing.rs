//! What is said about values that are missing: a start that has none yet, and one on which an answer depends.

use itertools::Itertools;

use super::cells::Cell;
use super::{Column, Log, Observed};
use crate::support::error::{Diagnostic, Error};
use crate::support::wording::Wording;
use crate::trusted::expression::stem;
use crate::trusted::formula::{Atom, Formula};

/// How many rows come before the first value of a signal.
fn unknown_rows(column: &Column) -> usize {
    column.codes.iter().take_while(|&&code| column.unknown == Some(code)).count()
}

/// The first row in which any signal of the formula has a value, unless that is the first or none, and a note.
pub fn unknown_start(formula: &Formula, log: &Log) -> Option<(usize, Diagnostic)> {
    let columns = &log.table().filter(|_| log.keys.is_none())?.columns;
    let names = formula.props.iter().flat_map(Atom::names);
    let read = names.filter_map(|name| columns.get(name).or_else(|| columns.get(stem(name))));
    let first =
        read.map(|column| unknown_rows(column)).min().filter(|first| (1..log.length).contains(first))?;
    let note = format!(
        "{}: all that the formula reads is x or z at first, so it is read from {} on",
        log.origin,
        log.place(first)
    );
    Some((first, Diagnostic::new(note)))
}

impl Observed<'_> {
    pub fn has_missing(&self) -> bool {
        self.atoms.iter().any(|atom| atom.has_missing())
    }

    /// The error for a missing truth, by its number, on which the `answer` depends.
    pub fn blame(&self, missing: usize, answer: &str) -> Error {
        let (row, truths) = (missing / self.atoms.len(), &self.atoms[missing % self.atoms.len()]);
        let log = self.frame.log;
        let of_key = self.frame.rows(self.frame.key_of(row));
        let near = row.saturating_sub(truths.reach.back).max(of_key.start)
            ..of_key.end.min(row + truths.reach.ahead + 1);
        let Some(table) = log.table() else { return Error::Internal("only a table lacks values".into()) };
        let cells = near.map(|row| self.frame.source(row)).cartesian_product(&truths.columns);
        let reading = |&(row, name): &(usize, &String)| match Cell::read(table.columns[name].at(row)) {
            _ if table.columns[name].is_blank(table.columns[name].codes[row]) => 0,
            Cell::Missing => 1,
            Cell::Infinite(_) => 2,
            _ => 3,
        };
        let Some((row, name)) = cells.min_by_key(reading) else {
            return Error::Internal("no cell is missing".into());
        };
        let column = &table.columns[name];
        let is_gap = table.gaps.contains(&row);
        let what = match column.at(row) {
            _ if is_gap => "the dump has a gap, as from `$dumpoff`,".to_owned(),
            _ if column.unknown == Some(column.codes[row]) => format!("`{name}` is x or z"),
            "" => format!("`{name}` is empty"),
            cell => format!("`{name}` is `{cell}`"),
        };
        let error = Diagnostic::new(format!(
            "{}: {what} at {}, and {answer} depends on that",
            log.origin,
            log.place(row)
        ));
        let skipping = |rows: usize, what: &str| {
            let count = (table.skipped + rows).to_string();
            Wording::new(|audience| format!("{} leaves out {what}", audience.setting("skip", &count)))
        };
        let help = match unknown_rows(column) {
            _ if is_gap => skipping(row + 1, "all up to the end of the gap"),
            rows if rows > row && rows < log.length => skipping(rows, "the start, where it has no value yet"),
            _ => "a missing value does no harm where a condition rules its row out, as in `G (valid -> level < 5)`".into(),
        };
        error.help(help).into()
    }
}
