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

/// The cells of a record, without the space around them.
pub fn cells(record: &csv::StringRecord, separator: u8) -> impl Iterator<Item = &str> {
    let is_plain = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_alphanumeric());
    let bare = move |cell: &'_ str| is_plain(cell.bytes().next()) && is_plain(cell.bytes().next_back());
    // After a space, the reader does not take a quotation mark for one.
    let cells = record.iter().map(move |cell| if bare(cell) { cell } else { cell.trim().trim_matches('"') });
    cells.filter(move |cell| separator != b' ' || !cell.is_empty())
}

pub fn find(text: &str, selection: &Selection<'_>) -> Option<Header> {
    let mut candidates = Vec::new();
    for separator in SEPARATORS {
        let rows = records(&text.as_bytes()[..text.len().min(SAMPLE)], separator).into_records();
        for (above, record) in rows.take(MOST_ROWS_ABOVE).enumerate() {
            let Ok(record) = record else { continue };
            // Some tools mark the header as a comment.
            let mut names = cells(&record, separator)
                .map(|name| name.trim_start_matches('#').trim().to_owned())
                .collect_vec();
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
