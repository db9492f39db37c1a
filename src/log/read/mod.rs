//! Tells a file's format from its content, and reads the columns that some formula names.

mod columns;
mod fst;
mod header;
mod table;
mod times;
mod vcd;
mod waves;

pub use columns::{Columns, columns};

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use itertools::Itertools;

use super::{Content, Log, Table};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::trace::Lasso;
use crate::trusted::base::{Interner, file, text};
use crate::trusted::expression::{FROM_ZERO, Predicate, stem};
use crate::trusted::formula::Formula;

const BUFFER: usize = 1 << 16;
/// How many names a message lists.
const MOST_LISTED: usize = 12;

/// What `eval` is given.
pub enum Recording {
    Lasso(Lasso),
    Log(Log),
}

/// What to take from a file.
pub struct Selection<'a> {
    /// Every name that may be a column, and those of them that must be one.
    names: Interner<String>,
    variables: Interner<String>,
    /// For a waveform, the signal at whose rising edges it is sampled.
    pub clock: Option<&'a str>,
    /// The clock that the assertions name, such as `posedge clk`. Each row of a table is one of its ticks.
    pub stated_clock: Option<&'a str>,
    /// How many positions to leave out at the start.
    pub skip: usize,
    /// Is told which share of the file has been read.
    pub progress: &'a dyn Fn(f64),
    budget: &'a Budget,
}

impl<'a> Selection<'a> {
    pub fn new<'f>(formulas: impl IntoIterator<Item = &'f Formula>, budget: &'a Budget) -> Self {
        let mut names = Interner::default();
        let mut variables = Interner::default();
        for atom in formulas.into_iter().flat_map(|formula| &formula.props) {
            let own = atom.comparison().and_then(Predicate::equated);
            let own = own.unwrap_or_else(|| atom.names().into_iter().map(|name| (name, false)).collect());
            variables.extend(
                own.iter().filter(|(_, may_be_constant)| !may_be_constant).map(|&(name, _)| name.to_owned()),
            );
            // If there is no column `bus[i]`, it may be a bit of another.
            let is_plain = |name: &str| (name == stem(name) && name != atom.name()).then_some(FROM_ZERO);
            let of_bits = atom.resolved(&is_plain).filter(|_| atom.contains('['));
            let of_bits = of_bits.iter().flat_map(Predicate::names);
            names.extend(atom.names().into_iter().chain([atom.name()]).chain(of_bits).map(str::to_owned));
        }
        Selection { names, variables, clock: None, stated_clock: None, skip: 0, progress: &|_| {}, budget }
    }

    fn refuse_clock(&self, origin: &str) -> Result<()> {
        let error =
            || Error::input(format!("only a VCD or FST file is sampled by a clock, and {origin} is neither"));
        self.clock.map_or(Ok(()), |_| Err(error()))
    }
}

/// Reads a file, or standard input for `-`. A waveform is not held in memory.
pub fn file(path: &Path, selection: &Selection<'_>) -> Result<Recording> {
    let (origin, opened) = (file::name_of(path), File::open(path).ok().filter(|_| path.is_file()));
    if let Some(opened) = opened {
        let size = opened.metadata().map_or(0, |metadata| metadata.len());
        let mut input = BufReader::with_capacity(BUFFER, opened);
        match input.fill_buf().unwrap_or_default() {
            start if fst::is_start(start) => return fst::read(&origin, input, selection),
            start if vcd::is_start(start) => return vcd::read(&origin, input, size, selection),
            _ => {}
        }
    }
    let is_table =
        path.extension().is_some_and(|it| ["csv", "tsv"].iter().any(|own| it.eq_ignore_ascii_case(own)));
    let bytes = file::read(path)?;
    if fst::is_start(&bytes) {
        return fst::read(&origin, Cursor::new(bytes), selection);
    }
    text(&origin, &text::decode(&origin, bytes)?, is_table, selection)
}

/// `is_table` if the file's name says so.
pub fn text(origin: &str, text: &str, is_table: bool, selection: &Selection<'_>) -> Result<Recording> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if vcd::is_start(text.as_bytes()) {
        return vcd::read(origin, text.as_bytes(), text.len() as u64, selection);
    }
    selection.refuse_clock(origin)?;
    // The notation may take several lines, but a line of it ends with `;` or has an operator.
    let lines = text
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .take(50)
        .collect_vec();
    let has_operators = lines.iter().any(|line| line.contains("cycle{") || line.contains("cycle {"))
        || lines.iter().all(|line| line.contains(['&', '!', '=']));
    let may_be_table = is_table || text.starts_with("sep=") || lines.len() > 1 && !has_operators;
    match (!is_table).then(|| Lasso::parse_within(origin, text, selection.budget)) {
        Some(Ok((trace, true))) if selection.skip == 0 => Ok(Recording::Lasso(trace)),
        Some(Ok((_, true))) => Err(Error::input("only a log can have its start skipped")),
        Some(Ok((mut trace, false))) => {
            trace.letters.drain(..selection.skip.min(trace.letters.len()));
            log(origin, trace.letters.len(), Content::Letters(trace), Vec::new())
        }
        Some(Err(error)) if !may_be_table => Err(error),
        _ => table::read(origin, text, selection),
    }
}

fn log(origin: &str, length: usize, content: Content, warnings: Vec<Diagnostic>) -> Result<Recording> {
    if length == 0 {
        return Err(Error::input(format!("{origin} has no position to evaluate")));
    }
    Ok(Recording::Log(Log { origin: origin.to_owned(), length, content, warnings }))
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names = names.take(MOST_LISTED + 1).collect_vec();
    names
        .iter()
        .take(MOST_LISTED)
        .map(|name| format!("`{name}`"))
        .chain((names.len() > MOST_LISTED).then(|| "...".into()))
        .join(", ")
}

impl Table {
    /// Takes note that `name` is none of the `known` ones. `noun` is "column" or "signal".
    fn lack<'a>(
        &mut self,
        origin: &str,
        noun: &str,
        name: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) {
        let help = nearest(name, known.clone())
            .map_or_else(|| format!("it has {}", listed(known)), |near| format!("did you mean `{near}`?"));
        self.absent.insert(
            name.to_owned(),
            (false, Diagnostic::new(format!("{origin} has no {noun} `{name}`")).help(help)),
        );
    }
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
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (self.progress)(self.read as f64 / self.size.max(1) as f64);
        self.input.read(buffer).inspect(|&count| self.read += count as u64)
    }
}
