//! Reads CSV and its kin. One row under the header is one position. Empty rows and comments do not count.

use std::io::Read;

use super::header::{self, Header};
use super::records::Records;
use super::rows::Rows;
use super::{Recording, Selection, Source};
use crate::support::error::{Diagnostic, Error, Result};

pub fn read(source: Source<'_>, selection: &Selection<'_>) -> Result<Recording> {
    let origin = source.origin;
    let Header { separator, names, start, first_line, units } =
        header::find(&source.start, selection)?.ok_or_else(|| Error::input(format!("{origin} is empty")))?;
    let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let mut rows = Rows::new(origin, names, selection)?;
    rows.table.has_semicolons = separator == b';';
    let of_units = |line| Diagnostic::new(format!("{origin}: line {line} is taken for units, and left out"));
    rows.warnings.extend(units.into_iter().map(of_units));
    let mut records = Records::new(origin, source.stream(start), separator, first_line);
    let layout = rows.layout().filter(|it| separator != b' ' && it.iter().all(|&index| index < width));
    let mut has_warned = false;
    while records.advance()? {
        if is_blank(&records, width) {
            selection.budget.check()?;
            continue;
        }
        let (line, count) = (records.line, records.width());
        if count < width || count > width && records.cells().skip(width).any(|cell| !cell.is_empty()) {
            if rows.skips() {
                continue;
            }
            let help = match rows.table.headings.get(count).filter(|_| count < width) {
                Some(name) => format!("the first that it lacks is `{name}`"),
                None => "a cell that has the separator in it needs quotes".into(),
            };
            let cells = if count == 1 { "cell" } else { "cells" };
            let message = format!("{origin}: line {line} has {count} {cells}, but the header has {width}");
            return Err(Diagnostic::new(message).help(help).into());
        }
        if records.next_line > line + 1 && !has_warned && hides_a_row(&records, separator, width) {
            has_warned = true;
            let message = format!(
                "{origin}: lines {line} to {} are one row, since quotes join them",
                records.next_line - 1
            );
            rows.warnings.push(
                Diagnostic::new(message).help("they look like rows of their own, so a quote may be stray"),
            );
        }
        rows.push(Some(line), |index| records.cell(index))?;
        // A table that has quotes in one row mostly has them in all.
        if let Some(layout) = layout.as_ref().filter(|_| records.quoted.is_empty() && count == width) {
            rows.push_many(records.next_line, |batch| records.take_plain(width, layout, batch))?;
        }
    }
    rows.finish()
}

/// Whether a record is empty or a comment. `#12` in a row of full width is a cell.
#[inline]
fn is_blank(records: &Records<'_, impl Read>, width: usize) -> bool {
    match records.cells().next().unwrap_or_default() {
        [] => records.cells().all(<[u8]>::is_empty),
        [b'#'] | [b'#', b' ', ..] => records.quoted.first() != Some(&0),
        [b'#', ..] => records.width() < width,
        _ => false,
    }
}

/// Whether a later line of some cell has just as many separators as a row has before that cell, or in all.
fn hides_a_row(records: &Records<'_, impl Read>, separator: u8, width: usize) -> bool {
    records.cells().enumerate().any(|(index, cell)| {
        let counts = cell
            .split(|&byte| byte == b'\n')
            .skip(1)
            .map(|line| line.iter().filter(|&&it| it == separator).count());
        counts.into_iter().any(|count| count > 0 && (count == index || count + 1 == width))
    })
}
