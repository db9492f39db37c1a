//! Reads a log that is in memory already, such as a data frame. Its cells mean what they would in CSV.

use super::rows::Rows;
use super::{Recording, Selection};
use crate::log::Column;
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
    let names = source.names();
    let mut rows = Rows::new(origin, names.clone(), selection)?;
    let mut needed = rows.needed();
    // A formula that names no column still needs to know the length.
    if needed.is_empty() && !names.is_empty() {
        needed.push(0);
    }
    let mut columns = vec![Column::default(); names.len()];
    for &index in &needed {
        selection.budget.check()?;
        let name = &names[index];
        source
            .cells(index, &mut |text| columns[index].push(text.trim().as_bytes()))
            .map_err(|error| Error::input(format!("cannot read the column `{name}`: {error}")))?;
        let [cells, length] = [needed[0], index].map(|index| columns[index].codes.len());
        if cells != length {
            let other = &names[needed[0]];
            return Err(Error::input(format!(
                "the columns differ in length: `{other}` has {cells}, and `{name}` {length}"
            )));
        }
    }
    for row in 0..needed.first().map_or(0, |&index| columns[index].codes.len()) {
        rows.push(None, |index| columns[index].at(row).as_bytes())?;
    }
    rows.finish()
}
