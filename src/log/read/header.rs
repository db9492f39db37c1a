//! Finds the separator of a table and its header, which may stand under a title.
//!
//! The header is the early row that has most of the names that the formulas use. Among equals it is the
//! one with the most cells, and then the first.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Selection;

/// A space stands for any run of spaces, and is tried last.
const SEPARATORS: [u8; 5] = *b",;\t| ";
const MOST_ROWS_ABOVE: usize = 60;
const SAMPLE: usize = 1 << 20;

pub struct Header {
    pub separator: u8,
    /// How many records stand above it.
    pub above: usize,
    pub names: Vec<String>,
}

pub fn records<R: std::io::Read>(input: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(input)
}

/// A cell without the space around it. After a space, the reader leaves quotation marks in.
#[inline]
pub fn bare(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'0'..=b'z'] | [b'0'..=b'z', .., b'0'..=b'z'] => cell,
        _ => cell.trim().trim_matches('"'),
    }
}

/// Drops the empty cells that a run of spaces leaves.
pub fn squeeze(record: &mut csv::StringRecord, separator: u8) {
    if separator == b' ' {
        let position = record.position().cloned();
        *record = record.iter().filter(|cell| !cell.is_empty()).collect();
        record.set_position(position);
    }
}

pub fn find(text: &str, selection: &Selection<'_>) -> Option<Header> {
    let mut candidates = Vec::new();
    for separator in SEPARATORS {
        let rows = records(&text.as_bytes()[..text.len().min(SAMPLE)], separator).into_records();
        for (above, record) in rows.take(MOST_ROWS_ABOVE).enumerate() {
            let Ok(record) = record else { continue };
            // Some tools mark the header as a comment.
            let mut names =
                record.iter().map(|name| bare(name).trim_start_matches('#').trim().to_owned()).collect_vec();
            names.retain(|name| separator != b' ' || !name.is_empty());
            let is_used = |variable: &&String| names.iter().any(|name| name.eq_ignore_ascii_case(variable));
            let (used, width) = (
                selection.variables.iter().filter(is_used).count(),
                names.iter().filter(|it| !it.is_empty()).count(),
            );
            let is_spaced = separator == b' ';
            candidates.push((
                (used, width > 0, !is_spaced, width, Reverse(above)),
                Header { separator, above, names },
            ));
        }
    }
    candidates
        .into_iter()
        .rev()
        .max_by_key(|(merit, _)| *merit)
        .filter(|((_, is_filled, ..), _)| *is_filled)
        .map(|(_, header)| header)
}
