//! Reads CSV and its kin. One row under the header is one position, and empty rows do not count.

use itertools::Itertools;

use super::header::{self, Header, bare, records, squeeze};
use super::{Counted, Recording, Selection, log, times, unreadable};
use crate::log::{Column, Content, Table, Times};
use crate::support::error::{Diagnostic, Error, Result};

pub fn read(origin: &str, text: &str, selection: &Selection<'_>) -> Result<Recording> {
    let Header { separator, above, names } =
        header::find(text, selection).ok_or_else(|| Error::input(format!("{origin} is empty")))?;
    let mut table = Table { trusts_commas: separator != b',', skipped: selection.skip, ..Table::default() };
    let mut kept = table.select(origin, &names, selection);
    let (time, mut times) = (names.iter().position(|name| times::is_heading(name)), Column::default());
    let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);

    let input =
        Counted { input: text.as_bytes(), read: 0, size: text.len() as u64, progress: selection.progress };
    let (mut rows, mut record, mut lines) =
        (records(input, separator), csv::StringRecord::new(), Lines::of(text));
    let (mut seen, mut filled) = (0, 0);
    while rows.read_record(&mut record).map_err(|error| unreadable(origin, error))? {
        selection.budget.check()?;
        seen += 1;
        squeeze(&mut record, separator);
        let is_blank = match record.get(0).map_or("", bare).as_bytes() {
            [] => record.iter().all(|cell| bare(cell).is_empty()),
            [first, ..] => *first == b'#' && record.len() < width,
        };
        if seen <= above + 1 || is_blank {
            continue;
        }
        filled += 1;
        let Some(position) = (filled - 1usize).checked_sub(selection.skip) else { continue };
        let line = lines.at(record.position().map_or(0, |start| start.byte() as usize));
        if table.lines.last().is_none_or(|&(first, before)| before + (position - first) as u64 != line) {
            table.lines.push((position, line));
        }
        let count = record.len();
        if count < width || count > width && record.iter().skip(width).any(|cell| !bare(cell).is_empty()) {
            let help = if count < width {
                format!("the first that it lacks is `{}`", names[count])
            } else {
                "a cell that has the separator in it needs quotes".into()
            };
            let cells = if count == 1 { "cell" } else { "cells" };
            return Err(Diagnostic::new(format!(
                "{origin}: line {line} has {count} {cells}, but the header has {width}"
            ))
            .help(help)
            .into());
        }
        for (place, column) in kept.iter_mut().enumerate().take(width) {
            column.iter_mut().for_each(|column| column.push(bare(&record[place])));
        }
        time.into_iter().for_each(|place| times.push(bare(&record[place])));
    }
    let times = time.map(|place| (names[place].as_str(), times));
    finish(origin, table, (&names, kept), times, filled.saturating_sub(selection.skip))
}

impl Table {
    /// For each of the `names` of a header, an empty column if it is to be kept. Takes note of what is absent.
    pub(super) fn select(
        &mut self,
        origin: &str,
        names: &[String],
        selection: &Selection<'_>,
    ) -> Vec<Option<Column>> {
        let mut kept: Vec<Option<Column>> = names.iter().map(|_| None).collect();
        for name in &selection.names {
            match names.iter().positions(|own| own == name).collect_vec()[..] {
                [place] => kept[place] = Some(Column::default()),
                [] => self.lack(origin, "column", name, names.iter().map(String::as_str)),
                _ => {
                    let error = Diagnostic::new(format!("{origin} has several columns `{name}`"));
                    self.absent.insert(name.clone(), (true, error));
                }
            }
        }
        kept
    }
}

/// The log of the columns that were `kept`, and of the time column with its name.
pub fn finish(
    origin: &str,
    mut table: Table,
    (names, kept): (&[String], Vec<Option<Column>>),
    times: Option<(&str, Column)>,
    length: usize,
) -> Result<Recording> {
    table.columns =
        names.iter().zip(kept).filter_map(|(name, column)| Some((name.clone(), column?))).collect();
    let uneven = times.as_ref().and_then(|(name, times)| Some((*name, times::first_uneven(times)?)));
    table.times = times.map_or(Times::None, |(_, times)| Times::Cells(times));
    let mut recording = log(origin, length, Content::Table(Box::new(table)), Vec::new())?;
    if let (Recording::Log(log), Some((name, position))) = (&mut recording, uneven) {
        let place = log.place(position);
        let warning = format!("the steps of `{name}` are uneven at {place}, and bounds count rows, not time");
        log.warnings.push(
            Diagnostic::new(warning).help("resample the log at a fixed rate if bounds are to be durations"),
        );
    }
    Ok(recording)
}

/// Counts lines, however they end, up to places that never go back.
struct Lines<'a> {
    text: &'a [u8],
    counted: usize,
    line: u64,
}

impl Lines<'_> {
    fn of(text: &str) -> Lines<'_> {
        Lines { text: text.as_bytes(), counted: 0, line: 1 }
    }

    /// The line of the first character from `place` on that is no line break.
    fn at(&mut self, place: usize) -> u64 {
        while let Some(&byte) =
            self.text.get(self.counted).filter(|byte| self.counted < place || b"\r\n".contains(byte))
        {
            self.counted += 1;
            self.line +=
                u64::from(byte == b'\n' || byte == b'\r' && self.text.get(self.counted) != Some(&b'\n'));
        }
        self.line
    }
}
