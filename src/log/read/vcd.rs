//! Reads a Value Change Dump (IEEE 1364, section 18) as a stream of words.
//!
//! The crate that writes our waveforms refuses the types of SystemVerilog and the levels of VHDL, which
//! simulators write, and `wellen` panics on a damaged stream. So this small reader is our own.

use std::io::{BufRead, BufReader, Read};

use itertools::Itertools;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::decimal::Decimal;
use super::signals::{Declared, Kind, Members};
use super::taps::Change;
use super::waves::Sampler;
use super::{BUFFER, Recording, Selection, unreadable};
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::Interner;
use crate::trusted::formula::Period;

/// No word of a real file is longer, and an endless one must not fill the memory.
const LONGEST_WORD: usize = 1 << 20;

pub fn is_start(bytes: &[u8]) -> bool {
    let keywords = ["$date", "$version", "$timescale", "$comment", "$scope", "$var", "$attrbegin"];
    keywords.iter().any(|keyword| bytes.trim_ascii_start().starts_with(keyword.as_bytes()))
}

#[derive(Default)]
struct Declarations {
    signals: Vec<Declared>,
    /// What the changes call each signal, in the order of their `id`s.
    codes: Interner<Vec<u8>>,
    scale: Option<Period>,
}

pub fn read(origin: &str, input: impl Read, selection: &Selection<'_>) -> Result<Recording> {
    let input = BufReader::with_capacity(BUFFER, input);
    let mut words = Words { origin, input, word: Vec::new(), line: 1, is_last: false };
    let Declarations { signals, codes, scale } = declarations(&mut words, selection)?;
    let mut sampler = Sampler::new(origin, &signals, selection)?;
    match changes(&mut words, &codes, &mut sampler) {
        // A simulation that is stopped leaves its dump in the middle of a line.
        Err(Error::Input(_)) if words.is_last => {
            let warning = format!("{origin} is cut short, so the end of line {} is left out", words.line);
            sampler.warnings.push(Diagnostic::new(warning));
        }
        other => other?,
    }
    sampler.finish(scale)
}

fn declarations(words: &mut Words<'_, impl BufRead>, selection: &Selection<'_>) -> Result<Declarations> {
    let mut found = Declarations::default();
    let mut scopes = Vec::new();
    let mut enumerations = FxHashMap::<String, Members>::default();
    let mut members = None;
    loop {
        selection.budget.check()?;
        if words.next()? != Some(b'$') {
            return Err(words.error("expected a declaration, or `$enddefinitions`"));
        } else if words.word == b"$dumpvars" {
            // Migen leaves out `$enddefinitions`.
            return Ok(found);
        }
        let command = words.rest_of_command()?;
        match &command.iter().map(String::as_str).collect_vec()[..] {
            ["$enddefinitions", ..] => return Ok(found),
            ["$scope", _, name @ ..] => scopes.push(name.join("_").trim_start_matches('\\').to_owned()),
            ["$upscope", ..] => _ = scopes.pop(),
            ["$timescale", scale @ ..] => {
                found.scale = Period::read(&scale.concat()).filter(|it| it.has_unit && !it.amount.is_zero())
            }
            // GTKWave's extension lists the members of a type, and then gives the next signal that type.
            ["$attrbegin", "misc", "07", _, handle] => members = enumerations.get(*handle).cloned(),
            ["$attrbegin", "misc", "07", _, _, list @ .., handle] => {
                let (names, values) = list.split_at(list.len() / 2);
                let own = names
                    .iter()
                    .zip(values)
                    .map(|(name, bits)| (unescaped(name.as_bytes()), bits.to_string()));
                enumerations.insert(handle.to_string(), own.collect());
            }
            ["$var", kind, width, code, name @ ..] => {
                let width: u32 = width.parse().map_err(|_| words.error("a `$var` needs a width"))?;
                let id = found.codes.insert_full(code.as_bytes().to_vec()).0;
                let kind = match *kind {
                    "integer" | "int" | "shortint" | "longint" | "byte" => Kind::Signed,
                    "event" => Kind::Event,
                    "real" | "realtime" | "shortreal" | "string" => Kind::Text,
                    _ => Kind::Unsigned,
                };
                let signal = Declared::new(&scopes, &name.concat(), id, width as usize, kind);
                found.signals.push(Declared { members: members.take(), ..signal });
            }
            ["$var" | "$scope", ..] => return Err(words.error("this declaration is cut short")),
            _ => {}
        }
    }
}

fn changes(
    words: &mut Words<'_, impl BufRead>,
    codes: &Interner<Vec<u8>>,
    sampler: &mut Sampler<'_>,
) -> Result<()> {
    let mut value = Vec::new();
    let mut is_listing = false;
    while let Some(first) = words.next()? {
        let start = match first {
            b'#' => {
                let is_next = |time: &Decimal| !time.is_before(sampler.time.unwrap_or_default());
                let time = Decimal::read(&words.word[1..]).map(Decimal::trimmed).filter(is_next);
                sampler
                    .advance(time.ok_or_else(|| words.error("expected a time, no earlier than the last"))?)?;
                is_listing = false;
                continue;
            }
            b'$' => {
                is_listing = [&b"$dumpvars"[..], b"$dumpall", b"$dumpon"].contains(&&words.word[..]);
                match &words.word[..] {
                    b"$comment" => _ = words.rest_of_command()?,
                    b"$dumpoff" => sampler.forget()?,
                    _ => {}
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
                // Some writers put a space after a single bit too.
                if words.word.len() == 1 { words.next().map(|_| 0)? } else { 1 }
            }
        };
        let id = codes
            .get_index_of(&words.word[start..])
            .ok_or_else(|| words.error("expected a change of a declared signal"))?;
        if sampler.wants(id) {
            let text = b"rRsS".contains(&first).then(|| unescaped(&value));
            // PyMTL writes `b0b101`.
            let bits = value.strip_prefix(b"0b").unwrap_or(&value);
            sampler.change(id, text.as_deref().map_or(Change::Bits(bits), Change::Text), is_listing);
        }
    }
    Ok(())
}

/// A string has no spaces, but escapes as in C, such as `\040`.
fn unescaped(mut rest: &[u8]) -> String {
    let mut bytes = Vec::new();
    let number = |digits: &[u8], radix| u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
    while let [first, ..] = *rest {
        let escape = match *rest {
            [b'\\', b'x', high, low, ..] => number(&[high, low], 16).map(|byte| (byte, 4)),
            [b'\\', high @ b'0'..=b'3', middle, low, ..] => {
                number(&[high, middle, low], 8).map(|byte| (byte, 4))
            }
            [b'\\', b'n', ..] => Some((b'\n', 2)),
            [b'\\', b't', ..] => Some((b'\t', 2)),
            [b'\\', b'r', ..] => Some((b'\r', 2)),
            [b'\\', byte @ (b'\\' | b'"' | b'\'' | b'?'), ..] => Some((byte, 2)),
            _ => None,
        };
        let (byte, length) = escape.unwrap_or((first, 1));
        bytes.push(byte);
        rest = &rest[length..];
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

struct Words<'a, R> {
    origin: &'a str,
    input: R,
    word: Vec<u8>,
    line: u64,
    /// Whether the input ended with the latest word, or before it.
    is_last: bool,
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
            self.is_last = buffer.is_empty();
            self.input.consume(used);
            if self.word.len() > LONGEST_WORD {
                return Err(self.error("this word is too long"));
            } else if is_over {
                return Ok(self.word.first().copied());
            }
        }
    }

    /// The present keyword, and the words up to its `$end`.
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
