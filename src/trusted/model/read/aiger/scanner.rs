//! The numbers and lines of an AIGER file, and the packed numbers of its binary form.

use encoding_rs::WINDOWS_1252;

use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, Span};

const BLANKS: [&str; 3] = [" ", "\t", "\u{a0}"];

pub struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    pub is_binary: bool,
    budget: &'a Budget,
}

/// A number, and where it stands.
#[derive(Clone)]
pub struct Number {
    pub value: u32,
    pub span: Span,
}

impl<'a> Scanner<'a> {
    /// Starts after the word that tells the two forms apart.
    pub fn new(bytes: &'a [u8], budget: &'a Budget) -> Result<Self> {
        let mut scanner = Scanner { bytes, at: 0, is_binary: bytes.starts_with(b"aig"), budget };
        scanner.at = bytes.len() - bytes.trim_ascii_start().len();
        if scanner.eat("aag") || scanner.is_binary && scanner.eat("aig") {
            return Ok(scanner);
        }
        Err(scanner.expected("`aag` or `aig`"))
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text.as_bytes());
        self.at += if found { text.len() } else { 0 };
        found
    }

    /// Steps over blanks, and tells whether a number follows them on this line.
    pub fn at_number(&mut self) -> bool {
        self.skip_blanks();
        self.rest().first().is_some_and(u8::is_ascii_digit)
    }

    pub fn number(&mut self, wanted: &str) -> Result<Number> {
        if !self.at_number() {
            return Err(self.expected(wanted));
        }
        let span = self.at..self.at + self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at = span.end;
        let append = |value: u32, digit: &u8| value.checked_mul(10)?.checked_add((digit - b'0').into());
        match self.bytes[span.clone()].iter().try_fold(0, append) {
            Some(value) => Ok(Number { value, span }),
            None => Err(self.error(span, "this number does not fit in 32 bits").into()),
        }
    }

    /// Reads a number of the binary form: seven bits a byte, lowest first, and the eighth says "more".
    pub fn packed_number(&mut self) -> Result<Number> {
        self.budget.check()?;
        let length = self.rest().iter().position(|byte| byte & 0x80 == 0);
        let span = self.at..self.at + 1 + length.ok_or_else(|| self.ends_before("a gate"))?;
        self.at = span.end;
        let prepend = |value: u32, byte: &u8| Some(value.checked_mul(0x80)? | u32::from(byte & 0x7f));
        match self.bytes[span.clone()].iter().rev().try_fold(0, prepend) {
            Some(value) => Ok(Number { value, span }),
            None => Err(self.error(span, "a gate's number does not fit in 32 bits").into()),
        }
    }

    /// Steps over a line break, if the line ends here. A binary file whose line breaks were converted
    /// has damaged gates, so only the ASCII form may have carriage returns.
    pub fn eat_line_end(&mut self) -> bool {
        self.skip_blanks();
        self.eat("\n") || !self.is_binary && (self.eat("\r\n") || self.eat("\r")) || self.rest().is_empty()
    }

    pub fn end_line(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.eat_line_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Reads the rest of the line, as UTF-8 or else as Windows-1252.
    pub fn name(&mut self) -> String {
        let line = self.rest().split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        self.at += line.len();
        let text = str::from_utf8(line)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into);
        text.trim().to_owned()
    }

    /// A binary file cannot be quoted, so its errors give the offset in words.
    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        match self.is_binary {
            true => Diagnostic::new(format!("{} (at byte {})", message.into(), span.start)),
            false => Diagnostic::new(message).at(span, ""),
        }
    }

    pub fn expected(&self, wanted: &str) -> Error {
        let length = self.rest().iter().take(20).take_while(|byte| byte.is_ascii_graphic()).count();
        let found = match self.rest() {
            [] => return self.ends_before(wanted),
            [b'\r', ..] if self.is_binary => "a carriage return: the file was copied as text".to_owned(),
            [b'\r' | b'\n', ..] => "the end of the line".to_owned(),
            [byte, ..] if length == 0 => format!("the byte {byte:#04x}"),
            rest => format!("`{}`", String::from_utf8_lossy(&rest[..length])),
        };
        self.error(self.at..self.at + length, format!("expected {wanted}, found {found}")).into()
    }

    fn ends_before(&self, wanted: &str) -> Error {
        self.error(self.at..self.at, format!("expected {wanted}, but the file ends")).into()
    }

    fn skip_blanks(&mut self) {
        while BLANKS.iter().any(|blank| self.eat(blank)) {}
    }
}
