//! Reads a Value Change Dump (IEEE 1364, section 18) as a stream of words.
//!
//! The crate that writes our waveforms refuses the types of SystemVerilog and the levels of VHDL, which
//! simulators write, and `wellen` panics on a damaged stream. So this small reader is our own.

use std::io::{BufRead, BufReader, Read};

use super::waves::{Change, Declared, Sampler};
use super::{BUFFER, Counted, Recording, Selection, unreadable};
use crate::support::error::{Error, Result};
use crate::trusted::base::Interner;

const SIGNED_TYPES: [&str; 5] = ["integer", "int", "shortint", "longint", "byte"];
/// No word of a real file is longer, and an endless one must not fill the memory.
const LONGEST_WORD: usize = 1 << 20;

pub fn is_start(bytes: &[u8]) -> bool {
    let keywords = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
    keywords.iter().any(|keyword| bytes.trim_ascii_start().starts_with(keyword.as_bytes()))
}

pub fn read(origin: &str, input: impl Read, size: u64, selection: &Selection<'_>) -> Result<Recording> {
    let input =
        BufReader::with_capacity(BUFFER, Counted { input, read: 0, size, progress: selection.progress });
    let mut words = Words { origin, input, word: Vec::new(), line: 1 };
    let (mut signals, mut scopes, mut codes, mut exponent) =
        (Vec::new(), Vec::new(), Interner::default(), None);
    loop {
        selection.budget.check()?;
        let command = words.command()?;
        match &command.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["$enddefinitions", ..] => break,
            ["$scope", _, name @ ..] => scopes.push(name.join("_").trim_start_matches('\\').to_owned()),
            ["$upscope", ..] => _ = scopes.pop(),
            ["$timescale", scale @ ..] => exponent = exponent_of(&scale.concat()),
            ["$var", kind, width, code, name @ ..] => {
                let width: u32 = width.parse().map_err(|_| words.error("a `$var` needs a width"))?;
                let id = codes.insert_full(code.as_bytes().to_vec()).0;
                signals.push(Declared::new(
                    &scopes,
                    &name.concat(),
                    id,
                    width as usize,
                    SIGNED_TYPES.contains(kind),
                ));
            }
            ["$var" | "$scope", ..] => return Err(words.error("this declaration is cut short")),
            _ => {}
        }
    }
    let (mut sampler, mut value, mut now) = (Sampler::new(origin, &signals, selection)?, Vec::new(), 0);
    while let Some(first) = words.next()? {
        let start = match first {
            b'#' => {
                let time = str::from_utf8(&words.word[1..]).ok().and_then(|digits| digits.parse().ok());
                now = time
                    .filter(|&time| time >= now)
                    .ok_or_else(|| words.error("expected a time, no earlier than the last"))?;
                sampler.advance(now)?;
                continue;
            }
            b'$' => {
                if words.word == b"$comment" {
                    words.rest_of_command()?;
                }
                continue;
            }
            b'b' | b'B' | b'r' | b'R' | b's' | b'S' => {
                value.splice(.., words.word[1..].iter().copied());
                words.next()?.ok_or_else(|| words.error("the file ends within a change of value"))?;
                0
            }
            _ => {
                value.splice(.., [first]);
                1
            }
        };
        let id = codes
            .get_index_of(&words.word[start..])
            .ok_or_else(|| words.error("expected a change of a declared signal"))?;
        if sampler.wants(id) {
            let is_text = start == 0 && !first.eq_ignore_ascii_case(&b'b');
            let text = is_text.then(|| String::from_utf8_lossy(&value));
            sampler.change(id, text.as_deref().map_or(Change::Bits(&value), Change::Text));
        }
    }
    sampler.finish(exponent)
}

/// The power of ten of a scale such as `100ps`.
fn exponent_of(scale: &str) -> Option<i32> {
    let unit = scale.strip_prefix('1')?.trim_start_matches('0');
    let thousandths = ["s", "ms", "us", "ns", "ps", "fs"].iter().position(|&known| known == unit)?;
    Some((scale.len() - unit.len() - 1).min(2) as i32 - 3 * thousandths as i32)
}

struct Words<'a, R> {
    origin: &'a str,
    input: R,
    word: Vec<u8>,
    line: u64,
}

impl<R: BufRead> Words<'_, R> {
    /// Reads the next `word`, and returns its first byte.
    fn next(&mut self) -> Result<Option<u8>> {
        self.word.clear();
        loop {
            let buffer = self.input.fill_buf().map_err(|error| unreadable(self.origin, error))?;
            let mut used = 0;
            for &byte in buffer {
                if !byte.is_ascii_whitespace() {
                    self.word.push(byte);
                } else if self.word.is_empty() {
                    self.line += u64::from(byte == b'\n');
                } else {
                    break;
                }
                used += 1;
            }
            let is_over = used < buffer.len() || buffer.is_empty();
            self.input.consume(used);
            if self.word.len() > LONGEST_WORD {
                return Err(self.error("this word is too long"));
            } else if is_over {
                return Ok(self.word.first().copied());
            }
        }
    }

    /// A keyword, and the words up to its `$end`.
    fn command(&mut self) -> Result<Vec<String>> {
        if self.next()? != Some(b'$') {
            return Err(self.error("expected a declaration, or `$enddefinitions`"));
        }
        self.rest_of_command()
    }

    fn rest_of_command(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        while self.word != b"$end" {
            words.push(String::from_utf8_lossy(&self.word).into_owned());
            self.next()?.ok_or_else(|| self.error("the file ends before `$end`"))?;
        }
        Ok(words)
    }

    fn error(&self, message: &str) -> Error {
        Error::input(format!("{}:{}: {message}", self.origin, self.line))
    }
}
