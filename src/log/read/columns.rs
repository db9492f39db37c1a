//! Reads a log that is in memory already, such as a data frame. Its cells mean what they would in CSV.

use super::{Recording, Selection, table, times};
use crate::log::{Column, Table};
use crate::support::error::{Error, Result};

/// A log as named columns of equal length, with one cell for each position.
pub trait Columns {
    /// The names of all columns.
    fn names(&self) -> Vec<String>;

    /// Hands each cell of the column at `index` to `cell`, as text. An empty text is a missing value.
    /// Only the columns that are needed are asked for, each once. An error is passed on as bad input.
    fn cells(&self, index: usize, cell: &mut dyn FnMut(&str)) -> Result<(), String>;
}

impl<Name: AsRef<str>, Cell: ToString> Columns for Vec<(Name, Vec<Cell>)> {
    fn names(&self) -> Vec<String> {
        self.iter().map(|(name, _)| name.as_ref().to_owned()).collect()
    }

    fn cells(&self, index: usize, cell: &mut dyn FnMut(&str)) -> Result<(), String> {
        self[index].1.iter().for_each(|value| cell(&value.to_string()));
        Ok(())
    }
}

pub fn columns(origin: &str, source: &dyn Columns, selection: &Selection<'_>) -> Result<Recording> {
    selection.refuse_clock(origin)?;
    let (names, mut table) = (source.names(), Table { skipped: selection.skip, ..Table::default() });
    let mut kept = table.select(origin, &names, selection);
    // The name and the length of the first column that is read.
    let mut first: Option<(&str, usize)> = None;
    let mut read = |index: usize| -> Result<Column> {
        selection.budget.check()?;
        let (name, mut column, mut length) = (&names[index], Column::default(), 0);
        let cell = &mut |text: &str| {
            length += 1;
            if length > selection.skip {
                column.push(text.trim());
            }
        };
        source
            .cells(index, cell)
            .map_err(|error| Error::input(format!("cannot read the column `{name}`: {error}")))?;
        match *first.get_or_insert((name, length)) {
            (other, cells) if cells != length => Err(Error::input(format!(
                "the columns differ in length: `{other}` has {cells}, and `{name}` {length}"
            ))),
            _ => Ok(column),
        }
    };
    for (index, column) in kept.iter_mut().enumerate().filter(|(_, column)| column.is_some()) {
        *column = Some(read(index)?);
    }
    let time = names.iter().position(|name| times::is_heading(name));
    let times = match time {
        Some(index) => Some((names[index].as_str(), kept[index].clone().map_or_else(|| read(index), Ok)?)),
        None => None,
    };
    // A formula that names no column still needs to know the length.
    if times.is_none() && kept.iter().all(Option::is_none) && !names.is_empty() {
        read(0)?;
    }
    let length = first.map_or(0, |(_, length)| length.saturating_sub(selection.skip));
    table::finish(origin, table, (&names, kept), times, length)
}
