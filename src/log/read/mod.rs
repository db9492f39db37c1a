//! Tells a file's format from its content, and reads the columns that some formula names.
//!
//! A `table`, `json` lines and `columns` in memory hand their cells to `rows`. A `vcd`, an `fst` and a `ghw` hand
//! their changes to the sampler of `waves`. What either makes of them goes to `arrange`, for its keys and its step.

mod arrange;
mod columns;
mod decimal;
mod filler;
mod fst;
mod ghw;
mod header;
mod json;
mod records;
mod rows;
mod selection;
mod signals;
mod stamps;
mod table;
mod taps;
mod vcd;
mod waves;

pub use columns::{Columns, columns};
pub use selection::Selection;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use itertools::Itertools;

use super::{Content, Log};
use crate::support::error::{Error, Result};
use crate::trace::Lasso;
use crate::trusted::base::{file, text};

/// How many bytes tell the format of a file, and the header of a table.
const SAMPLE: usize = 1 << 20;
const BUFFER: usize = 1 << 16;
const GZIP: [u8; 3] = [0x1f, 0x8b, 8];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What `eval` is given.
pub enum Recording {
    Lasso(Lasso),
    Log(Box<Log>),
}

/// An input whose start has been looked at.
struct Source<'a> {
    origin: &'a str,
    start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    fn new(origin: &'a str, mut input: Box<dyn Read + 'a>) -> Result<Self> {
        let mut start = Vec::new();
        input
            .by_ref()
            .take(SAMPLE as u64)
            .read_to_end(&mut start)
            .map_err(|error| unreadable(origin, error))?;
        Ok(Source { origin, start, rest: input })
    }

    /// Its bytes from this one on.
    fn stream(self, first: usize) -> impl Read + 'a {
        let mut start = Cursor::new(self.start);
        start.set_position(first as u64);
        start.chain(self.rest)
    }

    fn whole(mut self, selection: &Selection<'_>) -> Result<Vec<u8>> {
        let mut more = |bytes: &mut Vec<u8>| self.rest.by_ref().take(SAMPLE as u64).read_to_end(bytes);
        while more(&mut self.start).map_err(|error| unreadable(self.origin, error))? > 0 {
            selection.budget.check()?;
        }
        Ok(self.start)
    }
}

/// Reads a file, or standard input for `-`. Tables and VCD are not held in memory.
pub fn file(path: &Path, selection: &Selection<'_>) -> Result<Recording> {
    let origin = &file::name_of(path);
    let failed = |error| unreadable(origin, error);
    let opened = (path != Path::new("-")).then(|| File::open(path)).transpose().map_err(failed)?;
    let input: Box<dyn Read> = match &opened {
        Some(opened) => {
            let size = opened.metadata().map_or(0, |metadata| metadata.len());
            Box::new(Counted { input: opened, read: 0, size, progress: selection.progress })
        }
        None => Box::new(io::stdin().lock()),
    };
    let mut source = Source::new(origin, input)?;
    if let Some(mut opened) = opened.as_ref().filter(|_| fst::is_start(&source.start))
        && opened.rewind().is_ok()
    {
        return guarded(origin, || fst::read(origin, BufReader::with_capacity(BUFFER, opened), selection));
    }
    if source.start.starts_with(&GZIP) {
        source = Source::new(origin, Box::new(MultiGzDecoder::new(source.stream(0))))?;
    }
    if fst::is_start(&source.start) {
        return guarded(origin, || fst::read(origin, Cursor::new(source.whole(selection)?), selection));
    } else if ghw::is_start(&source.start) {
        return guarded(origin, || ghw::read(origin, source.whole(selection)?, selection));
    }
    let name = origin.to_ascii_lowercase();
    let is_table = [".csv", ".tsv"].iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending));
    // Only UTF-16 has zeros, and must be decoded first. Other text is decoded cell by cell.
    if source.start.iter().take(64).contains(&0) || source.start.starts_with(&[0xff, 0xfe]) {
        return self::text(origin, &text::decode(origin, source.whole(selection)?)?, is_table, selection);
    }
    textual(source, is_table, selection)
}

/// `is_table` if the file's name says so.
pub fn text(origin: &str, text: &str, is_table: bool, selection: &Selection<'_>) -> Result<Recording> {
    textual(Source::new(origin, Box::new(text.as_bytes()))?, is_table, selection)
}

fn textual(mut source: Source<'_>, is_table: bool, selection: &Selection<'_>) -> Result<Recording> {
    let origin = source.origin;
    if source.start.starts_with(BYTE_ORDER_MARK) {
        source.start.drain(..BYTE_ORDER_MARK.len());
    }
    if vcd::is_start(&source.start) {
        return vcd::read(origin, source.stream(0), selection);
    }
    selection.refuse_clock(origin)?;
    if json::is_start(&source.start) {
        return json::read(origin, source.stream(0), selection);
    }
    let sample = String::from_utf8_lossy(&source.start).into_owned();
    let lines =
        sample.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines = lines.take(50).collect_vec();
    // The notation may take several lines, but a line of it ends with `;` or has an operator.
    let has_operators = lines.iter().any(|line| line.contains("cycle{") || line.contains("cycle {"))
        || lines.iter().all(|line| line.contains(['&', '!', '=']));
    let may_be_table = sample.starts_with("sep=") || lines.len() > 1 && !has_operators;
    let is_sure = || !lines.iter().any(|line| line.contains([';', '&'])) || has_header(&lines, selection);
    if is_table || may_be_table && is_sure() {
        return table::read(source, selection);
    }
    let text = String::from_utf8(source.whole(selection)?)
        .or_else(|error| text::decode(origin, error.into_bytes()))?;
    match Lasso::parse_within(origin, &text, selection.budget) {
        Ok((trace, has_cycle)) => notation(origin, trace, has_cycle, selection),
        Err(_) if may_be_table => table::read(Source::new(origin, Box::new(text.as_bytes()))?, selection),
        Err(error) => Err(error),
    }
}

/// Whether lines such as `p;q;` and `1;1;`, which are also a trace, have the formulas' names only at their top.
fn has_header(lines: &[&str], selection: &Selection<'_>) -> bool {
    let cells = |line: &str| line.split_terminator(';').map(|cell| cell.trim().to_owned()).collect_vec();
    let headings = cells(lines[0]);
    let is_row = |row: Vec<String>| {
        row.len() == headings.len() && !row.iter().any(|cell| selection.variables.contains(cell))
    };
    headings.len() > 1
        && headings.iter().any(|heading| selection.variables.contains(heading))
        && headings.iter().all_unique()
        && lines[1..].iter().all(|line| is_row(cells(line)))
}

fn notation(origin: &str, mut trace: Lasso, has_cycle: bool, selection: &Selection<'_>) -> Result<Recording> {
    selection.refuse_columns(origin)?;
    if has_cycle && selection.skip > 0 {
        return Err(Error::input("only a log can have its start skipped"));
    } else if has_cycle {
        return Ok(Recording::Lasso(trace));
    }
    trace.letters.drain(..selection.skip.min(trace.letters.len()));
    arrange::log(origin, trace.letters.len(), Content::Letters(trace), Vec::new(), selection)
}

/// The crates for FST and GHW assert what a sound file guarantees.
fn guarded(origin: &str, read: impl FnOnce() -> Result<Recording>) -> Result<Recording> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(unreadable(origin, "the file is damaged, or is of a kind that is not known")))
}

fn unreadable(origin: &str, error: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot read {origin}: {error}"))
}

/// Tells how much of a stream has been read.
struct Counted<'a, R> {
    input: R,
    read: u64,
    size: u64,
    progress: &'a dyn Fn(f64),
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.progress)(self.read as f64 / self.size.max(self.read).max(1) as f64);
        self.input.read(buffer).inspect(|&count| self.read += count as u64)
    }
}
