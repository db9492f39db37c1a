//! Finds the separator of a table, its header, and where its rows begin.
//!
//! The header is the early row that has most of the names that are asked for. Among equals it is the one with the
//! most cells, and then the first. So a title may stand above it. Rows of units may stand below it.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Selection;
use super::records::Records;
use crate::log::cells::Cell;
use crate::support::error::Result;
use crate::trusted::base::text;

/// A space stands for any run of spaces, and is tried last.
const SEPARATORS: [u8; 5] = *b",;\t| ";
const MOST_ROWS_ABOVE: usize = 60;
/// How many rows under a header tell what its columns hold.
const ROWS_BELOW: usize = 20;
const MOST_ROWS_OF_UNITS: usize = 2;

pub struct Header {
    pub separator: u8,
    pub names: Vec<String>,
    /// The byte and the line at which the rows begin.
    pub start: usize,
    pub first_line: u64,
    /// The lines of units.
    pub units: Vec<u64>,
}

struct Row {
    cells: Vec<String>,
    starts_in_quotes: bool,
    line: u64,
    /// The byte and the line after it.
    end: usize,
    next_line: u64,
}

/// Nothing if the `sample` is empty.
pub fn find(sample: &[u8], selection: &Selection<'_>) -> Result<Option<Header>> {
    if let Some(header) = of_sigrok(sample, selection)? {
        return Ok(Some(header));
    }
    let times = selection.time.into_iter().flat_map(|time| time.split([',', ':']).chain([time]));
    let asked: FxHashSet<String> =
        selection.variables.iter().map(String::as_str).chain(times).map(str::to_lowercase).collect();
    let mut best = None;
    for separator in SEPARATORS {
        let rows = early_rows(sample, separator, selection)?;
        let merit = |above: usize| {
            let names = names_in(&rows[above], separator);
            let used = names.iter().map(|name| name.to_lowercase()).filter(|name| asked.contains(name));
            let width = names.iter().filter(|name| !name.is_empty()).count();
            (width > 0).then_some((used.unique().count(), separator != b' ', width, Reverse(above)))
        };
        if let Some(merit @ (.., Reverse(above))) =
            (0..rows.len().min(MOST_ROWS_ABOVE)).filter_map(merit).max()
            && best.as_ref().is_none_or(|(known, _)| *known < merit)
        {
            best = Some((merit, header(&rows[above], &rows[above + 1..], separator)));
        }
    }
    Ok(best.map(|(_, header)| header))
}

/// Those that are not empty.
fn early_rows(sample: &[u8], separator: u8, selection: &Selection<'_>) -> Result<Vec<Row>> {
    let mut records = Records::new("", sample, separator, 1);
    records.is_lenient = true;
    let mut rows = Vec::new();
    while rows.len() < MOST_ROWS_ABOVE + ROWS_BELOW && records.advance()? {
        selection.budget.check()?;
        let decode = |cell: &[u8]| match str::from_utf8(cell) {
            Ok(text) => text.to_owned(),
            Err(_) => text::decode("", cell.to_vec()).unwrap_or_default(),
        };
        if records.cells().any(|cell| !cell.is_empty()) {
            rows.push(Row {
                cells: records.cells().map(decode).collect(),
                starts_in_quotes: records.quoted.first() == Some(&0),
                line: records.line,
                end: records.consumed(),
                next_line: records.next_line,
            });
        }
    }
    Ok(rows)
}

/// Some tools mark the header as a comment.
fn names_in(row: &Row, separator: u8) -> Vec<String> {
    let names = row.cells.iter().map(|name| name.trim_start_matches('#').trim().to_owned());
    names.filter(|name| separator != b' ' || !name.is_empty()).collect()
}

fn header(own: &Row, below: &[Row], separator: u8) -> Header {
    let mut names = names_in(own, separator);
    let below = &below[..below.len().min(ROWS_BELOW)];
    // R gives each row a name, and the header no cell for that.
    let is_numbered =
        |(index, row): (usize, &Row)| separator != b',' && row.cells[0] == (index + 1).to_string();
    let has_one_more = |row: &Row| row.cells.len() == names.len() + 1 && !row.cells[names.len()].is_empty();
    let are_named = own.starts_in_quotes && below.iter().all(|row| row.starts_in_quotes);
    let are_numbered = below.len() > 1 && below.iter().enumerate().all(is_numbered);
    if !below.is_empty() && below.iter().all(has_one_more) && (are_named || are_numbered) {
        names.insert(0, String::new());
    }
    let counts = 1..=MOST_ROWS_OF_UNITS.min(below.len());
    let units = counts.into_iter().find(|&count| are_units(&below[..count], &below[count..])).unwrap_or(0);
    let last = below[..units].last().unwrap_or(own);
    let units = below[..units].iter().map(|row| row.line).collect();
    Header { separator, names, start: last.end, first_line: last.next_line, units }
}

/// Whether the `rows` have no value at all, and have words above a column in which the `others` have only numbers.
fn are_units(rows: &[Row], others: &[Row]) -> bool {
    let is_number =
        |cell: &str| cell.trim_start_matches(['-', '+', '.']).starts_with(|it: char| it.is_ascii_digit());
    // A level such as `N` or `F` may well be a unit.
    let is_value =
        |cell: &String| is_number(cell) && !cell.starts_with("1/") || Cell::read(cell).is_numeric();
    let is_numeric = |index: usize| {
        let cells =
            others.iter().filter_map(|row| row.cells.get(index)).filter(|it| Cell::read(it) != Cell::Missing);
        cells.map(is_value).all_equal_value() == Ok(true)
    };
    let is_unit = |(index, cell): (usize, &String)| Cell::read(cell) == Cell::Text && is_numeric(index);
    let is_of_units =
        |row: &Row| !row.cells.iter().any(is_value) && row.cells.iter().enumerate().any(is_unit);
    let has_only_dashes =
        |row: &Row| row.cells.len() > 1 && row.cells.iter().all(|cell| cell.trim_matches('-').is_empty());
    rows.iter().all(|row| (is_of_units(row) || has_only_dashes(row)) && !row.cells[0].starts_with('#'))
}

/// sigrok names its channels in a comment, and may head each column with its kind alone.
fn of_sigrok(sample: &[u8], selection: &Selection<'_>) -> Result<Option<Header>> {
    if !sample.starts_with(b"; ") {
        return Ok(None);
    }
    let rows = early_rows(sample, b',', selection)?;
    let comments = rows.iter().take_while(|row| row.cells[0].starts_with(';')).count();
    let listed = |row: &Row| {
        let (_, first) = row.cells[0].strip_prefix("; Channels (")?.split_once("): ")?;
        Some([first.to_owned()].into_iter().chain(row.cells[1..].iter().cloned()).collect_vec())
    };
    let (Some(channels), Some(next)) = (rows[..comments].iter().find_map(listed), rows.get(comments)) else {
        return Ok(None);
    };
    let Some(before) = next.cells.len().checked_sub(channels.len()) else { return Ok(None) };
    let last =
        if next.cells.iter().all(|cell| Cell::read(cell).is_numeric()) { &rows[comments - 1] } else { next };
    let names = next.cells[..before].iter().cloned().chain(channels).collect();
    Ok(Some(Header {
        separator: b',',
        names,
        start: last.end,
        first_line: last.next_line,
        units: Vec::new(),
    }))
}
