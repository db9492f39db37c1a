//! The tokens of HOA, read in place.
//!
//! The scanner always stands at the start of a token: each step forward also passes the white space
//! and comments that follow. It stops before a comment that is never closed. No rule accepts that, or
//! `--ABORT--`, so both are reported by [`Scanner::expected`], wherever they stand.

use crate::support::error::{Diagnostic, Error, Result, Span};

const QUOTES: [char; 3] = ['"', '“', '”'];

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut scanner = Scanner { text, at: 0 };
        scanner.advance(0);
        scanner
    }

    /// The text from this token on.
    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    pub fn at_number(&self) -> bool {
        self.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    /// Passes `length` bytes, and then any white space and comments.
    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.at += length;
        while let Some(b' ' | b'\n') = self.peek() {
            self.at += 1;
        }
        if self.peek().is_some_and(|byte| byte == b'/' || !byte.is_ascii_graphic()) {
            self.pass_rare_gaps();
        }
    }

    fn pass_rare_gaps(&mut self) {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            match comment_length(self.rest().as_bytes()) {
                Some(length) => self.at += length,
                None => return,
            }
        }
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(token.as_bytes());
        if found {
            self.advance(token.len());
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Reads a number below 2^31. `wanted` says what it stands for.
    #[inline(always)]
    pub fn number(&mut self, wanted: &str) -> Result<u32> {
        let start = *self;
        let mut value = 0_u64;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
            self.at += 1;
        }
        // Ten digits cannot wrap.
        let length = self.at - start.at;
        if !(1..=10).contains(&length) || value >= 1 << 31 || length > 1 && start.peek() == Some(b'0') {
            return Err(start.bad_number(wanted));
        }
        self.advance(0);
        Ok(value as u32)
    }

    #[cold]
    fn bad_number(&self, wanted: &str) -> Error {
        match self.peek() {
            Some(b'0') => self.error("a number in HOA has no leading zeros").into(),
            Some(b'1'..=b'9') => self.error("this number is too large").help("HOA ends at 2^31 - 1").into(),
            _ => self.expected(wanted),
        }
    }

    /// Reads the number of one of the `count` things of a `kind` that the header item `item` declares.
    #[inline(always)]
    pub fn index(&mut self, kind: &str, count: u32, item: &str) -> Result<u32> {
        let start = *self;
        let index = self.number(kind)?;
        if index < count { Ok(index) } else { Err(start.out_of_range(index, count, item)) }
    }

    #[cold]
    fn out_of_range(&self, index: u32, count: u32, item: &str) -> Error {
        let error = self.error(format!("{index} is out of range, as `{item}` declares {count}"));
        error.help("numbering starts at 0").into()
    }

    /// The identifier, number, alias or header name (with its colon) that stands here, or nothing.
    pub fn word(&self) -> &'a str {
        let rest = self.rest();
        if self.at_number() {
            return &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
        }
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.".contains(byte);
        let sigil = usize::from(rest.starts_with('@'));
        let length = sigil + rest.bytes().skip(sigil).take_while(is_part).count();
        // `-` can be part of a word, but no space need part `--BODY--` from its neighbours.
        match rest[..length].find("--BODY--") {
            Some(0) => return "--BODY--",
            Some(end) => return &rest[..end],
            None => {}
        }
        &rest[..length + usize::from(rest[length..].starts_with(':'))]
    }

    pub fn take_word(&mut self) -> &'a str {
        let word = self.word();
        self.advance(word.len());
        word
    }

    /// Reads a string if one stands here. It may be in the curly quotes of a word processor.
    pub fn string(&mut self) -> Result<Option<String>> {
        let Some(inner) = self.rest().strip_prefix(QUOTES) else { return Ok(None) };
        let closers = if self.peek() == Some(b'"') { &QUOTES[..1] } else { &QUOTES };
        let (mut characters, mut content) = (inner.chars(), String::new());
        while let Some(character) = characters.next() {
            if closers.contains(&character) {
                self.advance(self.rest().len() - characters.as_str().len());
                return Ok(Some(content));
            }
            content.extend(if character == '\\' { characters.next() } else { Some(character) });
        }
        Err(self.error("this string is never closed").into())
    }

    /// The span of this token.
    pub fn span(&self) -> Span {
        let first = self.rest().chars().next().map_or(0, char::len_utf8);
        self.at..self.at + self.word().len().max(first)
    }

    /// An error that points at this token.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.span(), "")
    }

    #[cold]
    pub fn expected(&self, wanted: &str) -> Error {
        let message = match &self.text[self.span()] {
            "" => format!("expected {wanted}, but the file ends"),
            "--ABORT--" => "the tool that wrote this automaton gave up on it with `--ABORT--`".to_owned(),
            _ if self.rest().starts_with("/*") => "this comment is never closed".to_owned(),
            found => format!("expected {wanted}, found `{found}`"),
        };
        self.error(message).into()
    }

    /// Reads a state's number, and refuses a conjunction of states.
    #[inline(always)]
    pub fn state(&mut self, declared: u32) -> Result<u32> {
        let start = *self;
        let state = self.index("a state's number", declared, "States:")?;
        // Tables are indexed by state. A file that lists every state, as HOA asks, never fails this test.
        if state as usize > self.text.len().max(1 << 16) || self.peek() == Some(b'&') {
            return Err(start.bad_state(state, self));
        }
        Ok(state)
    }

    #[cold]
    fn bad_state(&self, state: u32, next: &Scanner) -> Error {
        if next.peek() == Some(b'&') {
            let error = next.error("alternation (a conjunction of states) is not supported");
            return error.help("a model is in one state at a time").into();
        }
        let error = self.error(format!("the file is too short to list the states up to {state}"));
        error.help("number the states from 0, without gaps").into()
    }
}

/// The length of the comment with which `bytes` start, if they do and it is closed. Comments nest.
fn comment_length(bytes: &[u8]) -> Option<usize> {
    let mut rest = bytes.strip_prefix(b"/*")?;
    let mut depth = 1_usize;
    while depth > 0 {
        (depth, rest) = match rest {
            [b'/', b'*', rest @ ..] => (depth + 1, rest),
            [b'*', b'/', rest @ ..] => (depth - 1, rest),
            [_, rest @ ..] => (depth, rest),
            [] => return None,
        };
    }
    Some(bytes.len() - rest.len())
}
