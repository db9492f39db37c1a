//! Cuts a stream into the records and cells of CSV (RFC 4180), however its lines end.
//!
//! The crate `csv` never refuses an input, so there a stray quote swallows the rest of a file. Here a quote opens a
//! cell only if another closes it, right before a separator or the end of a line.

use std::io::Read;
use std::ops::Range;

use memchr::{memchr, memchr3};

use super::filler::{Batch, bare};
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
    /// Room for `take_plain`.
    starts: Vec<usize>,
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
            starts: Vec::new(),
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

    /// Passes over the records that are at hand, as long as they are plain: with just `width` cells, of which the
    /// first begins with a letter or the like, and with no quote. Their `wanted` cells go to the `batch`. Returns how
    /// many there were. This is what `advance` would find, but looks at 64 bytes at once.
    pub fn take_plain(&mut self, width: usize, wanted: &[usize], batch: &mut Batch) -> usize {
        let bytes = &self.buffer[self.unread.clone()];
        let base = batch.bytes.len();
        let mut count = 0;
        // Where the present record begins, and the cells of it so far.
        let mut first = 0;
        let mut cells = 0;
        self.starts.resize(width + 1, 0);
        let starts = &mut self.starts[..];
        starts[0] = 0;
        'blocks: for (index, block) in bytes.as_chunks::<64>().0.iter().enumerate() {
            let mut marks = marks(block, self.separator);
            while marks != 0 {
                let at = 64 * index + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                let byte = bytes[at];
                if byte == self.separator || byte == b'\n' {
                    cells += 1;
                    let Some(start) = starts.get_mut(cells) else { break 'blocks };
                    *start = at + 1;
                } else if byte == b'"' || byte == b'\r' && bytes.get(at + 1) != Some(&b'\n') {
                    break 'blocks;
                }
                if byte == b'\n' {
                    if cells != width
                        || !(b'$'..=b'~').contains(&bytes[first])
                        || bytes[first] == self.separator
                    {
                        break 'blocks;
                    }
                    let span =
                        |&cell: &usize| [(base + starts[cell]) as u32, (base + starts[cell + 1] - 1) as u32];
                    batch.cells.extend(wanted.iter().map(span));
                    count += 1;
                    cells = 0;
                    first = at + 1;
                    starts[0] = first;
                }
            }
        }
        batch.bytes.extend_from_slice(&bytes[..first]);
        self.unread.start += first;
        self.next_line += count as u64;
        count
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell without the space around it.
    #[inline]
    pub fn cell(&self, index: usize) -> &[u8] {
        bare(&self.buffer[self.cells[index].clone()])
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

/// A bit for each byte that is the separator, or is no higher than a quote, as the ends of lines are.
#[inline]
fn marks(block: &[u8; 64], separator: u8) -> u64 {
    /// Moves the lowest bit of each of eight bytes into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags: [u8; 64] = std::array::from_fn(|at| u8::from((block[at] == separator) | (block[at] <= b'"')));
    let eights =
        flags.as_chunks::<8>().0.iter().map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    eights.enumerate().fold(0, |marks, (index, eight)| marks | eight << (8 * index))
}
