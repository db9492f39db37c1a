//! Cuts a stream into the records and cells of CSV (RFC 4180), however its lines end.
//!
//! The crate `csv` never refuses an input, so there a stray quote swallows the rest of a file. Here a quote opens a
//! cell only if another closes it, right before a separator or the end of a line.

use std::io::Read;
use std::ops::Range;

use memchr::{memchr, memchr3};

use super::{BUFFER, unreadable};
use crate::support::error::{Diagnostic, Result};

/// No record of a real file is longer, and an endless one must not fill the memory.
const LONGEST_RECORD: usize = 1 << 26;

pub struct Records<'a, R> {
    origin: &'a str,
    input: R,
    /// A space stands for any run of spaces.
    separator: u8,
    /// Whether a quote that closes no cell is text, even if that is found only in a later line.
    pub is_lenient: bool,
    buffer: Vec<u8>,
    /// The part of the buffer that is yet to be cut.
    unread: Range<usize>,
    is_exhausted: bool,
    cells: Vec<Range<usize>>,
    /// The cells that stood in quotes.
    pub quoted: Vec<usize>,
    /// The line on which the present record begins, and the one after it.
    pub line: u64,
    pub next_line: u64,
    /// How many bytes came before the buffer.
    passed: usize,
}

/// Why there is no record yet.
enum Stop {
    NeedsMore,
    StrayQuote,
}

impl<'a, R: Read> Records<'a, R> {
    pub fn new(origin: &'a str, input: R, separator: u8, first_line: u64) -> Self {
        Records {
            origin,
            input,
            separator,
            is_lenient: false,
            buffer: vec![0; BUFFER],
            unread: 0..0,
            is_exhausted: false,
            cells: Vec::new(),
            quoted: Vec::new(),
            line: first_line,
            next_line: first_line,
            passed: 0,
        }
    }

    /// Moves on to the next record, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        self.line = self.next_line;
        loop {
            if self.unread.is_empty() && self.is_exhausted {
                return Ok(false);
            }
            match self.cut() {
                Ok(end) => break self.unread.start = end,
                Err(Stop::NeedsMore) if self.unread.len() < LONGEST_RECORD => self.fill()?,
                Err(_) => {
                    let message = format!("{}: line {} has a cell that never ends", self.origin, self.line);
                    let help =
                        "a quote that opens a cell must close it too; inside such a cell, write `\"\"`";
                    return Err(Diagnostic::new(message).help(help).into());
                }
            }
        }
        self.next_line += 1;
        for index in 0..self.quoted.len() {
            self.unquote(self.quoted[index]);
        }
        Ok(true)
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell without the space around it.
    #[inline]
    pub fn cell(&self, index: usize) -> &[u8] {
        match &self.buffer[self.cells[index].clone()] {
            cell @ ([] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~']) => cell,
            cell => str::from_utf8(cell).map_or(cell.trim_ascii(), |text| text.trim().as_bytes()),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|index| self.cell(index))
    }

    /// How many bytes there are up to the end of the present record.
    pub fn consumed(&self) -> usize {
        self.passed + self.unread.start
    }

    fn fill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.passed += self.unread.start;
        self.unread = 0..self.unread.len();
        // A record is cut afresh after each filling, so that must at least double what there is.
        let wanted = 2 * self.unread.len();
        self.buffer.resize(self.buffer.len().max(2 * wanted), 0);
        while self.unread.end <= wanted && !self.is_exhausted {
            let count = self.input.read(&mut self.buffer[self.unread.end..]);
            let count = count.map_err(|error| unreadable(self.origin, error))?;
            self.unread.end += count;
            self.is_exhausted = count == 0;
        }
        Ok(())
    }

    /// Finds the cells of the next record, and returns where it ends.
    #[inline]
    fn cut(&mut self) -> Result<usize, Stop> {
        self.cells.clear();
        self.quoted.clear();
        let bytes = &self.buffer[..self.unread.end];
        let at_end = |result| if self.is_exhausted { Ok(result) } else { Err(Stop::NeedsMore) };
        let mut start = self.unread.start;
        loop {
            while bytes.get(start) == Some(&b' ') {
                start += 1;
            }
            let closed = if bytes.get(start) == Some(&b'"') { self.closing(start + 1)? } else { None };
            let end = if let Some((quote, end)) = closed {
                self.quoted.push(self.cells.len());
                self.cells.push(start + 1..quote);
                end
            } else {
                let length = memchr3(self.separator, b'\n', b'\r', &bytes[start..]);
                let end = length.map_or_else(|| at_end(bytes.len()), |length| Ok(start + length))?;
                if end > start || self.separator != b' ' {
                    self.cells.push(start..end);
                }
                end
            };
            match bytes[end..] {
                [] | [b'\r'] => return at_end(bytes.len()),
                [b'\r', b'\n', ..] => return Ok(end + 2),
                [b'\r' | b'\n', ..] => return Ok(end + 1),
                _ => start = end + 1,
            }
        }
    }

    /// The quote that closes the cell whose text begins at `first`, and the end of that cell. Nothing if the
    /// quote before it is only text.
    fn closing(&self, first: usize) -> Result<Option<(usize, usize)>, Stop> {
        let bytes = &self.buffer[..self.unread.end];
        let mut from = first;
        let is_in_one_line = loop {
            let Some(quote) = memchr(b'"', &bytes[from..]).map(|distance| from + distance) else {
                break if self.is_exhausted { false } else { return Err(Stop::NeedsMore) };
            };
            let spaces =
                bytes[quote + 1..].iter().take_while(|&&byte| byte == b' ' && self.separator != b' ');
            let end = quote + 1 + spaces.count();
            match bytes.get(end) {
                None if !self.is_exhausted => return Err(Stop::NeedsMore),
                Some(b'"') if end == quote + 1 => from = end + 1,
                Some(byte) if ![self.separator, b'\n', b'\r'].contains(byte) => {
                    break !bytes[first..quote].iter().any(|byte| b"\n\r".contains(byte));
                }
                _ => return Ok(Some((quote, end))),
            }
        };
        if is_in_one_line || self.is_lenient { Ok(None) } else { Err(Stop::StrayQuote) }
    }

    /// Makes one quote of each two in a cell, and counts its line breaks.
    fn unquote(&mut self, index: usize) {
        let Range { start, end } = self.cells[index];
        if memchr3(b'"', b'\n', b'\r', &self.buffer[start..end]).is_none() {
            return;
        }
        let mut written = start;
        let mut read = start;
        while read < end {
            let byte = self.buffer[read];
            self.next_line += u64::from(byte == b'\n' || byte == b'\r' && self.buffer[read + 1] != b'\n');
            self.buffer[written] = byte;
            written += 1;
            read += if byte == b'"' { 2 } else { 1 };
        }
        self.cells[index].end = written;
    }
}
