//! The part of JSON that models use: objects, lists and strings.
//!
//! Serde does not tell where a value stood, and an error such as an edge to nowhere has to point at
//! it. The caller says what it expects next, so nesting is never deeper than a model's. Any white space
//! and curly quotes are read too, as word processors leave them.

use std::borrow::Cow;

use itertools::Itertools;

use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, Span};
use crate::support::suggest::nearest;

const QUOTES: [char; 3] = ['"', '“', '”'];

/// A string, and where it stands.
pub struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

/// A place in the text. A copy of it reads the same value again.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
    budget: &'a Budget,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, budget: &'a Budget) -> Self {
        Cursor { text, at: 0, budget }
    }

    /// The span of the next character.
    pub fn here(&mut self) -> Span {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        self.at..self.at + width
    }

    pub fn end(&mut self) -> Result<()> {
        if self.rest().is_empty() { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    #[inline(always)]
    pub fn string(&mut self) -> Result<Name<'a>> {
        // Nearly every string is in straight quotes and has no escape.
        if self.peek() == Some(b'"')
            && let inner = &self.text[self.at + 1..]
            && let Some(length) = inner.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'))
            && inner.as_bytes()[length] == b'"'
        {
            let span = self.at..self.at + length + 2;
            self.at = span.end;
            return Ok(Name { text: inner[..length].into(), span });
        }
        self.any_string()
    }

    fn any_string(&mut self) -> Result<Name<'a>> {
        let (rest, start) = (self.rest(), self.at);
        let inner = rest.strip_prefix(QUOTES).ok_or_else(|| self.expected("a name in double quotes"))?;
        let is_curly = !rest.starts_with('"');
        let mut has_escapes = false;
        let mut characters = inner.char_indices();
        let content = loop {
            match characters.next() {
                Some((_, '\\')) => has_escapes = characters.next().is_some(),
                Some((end, quote)) if quote == '"' || is_curly && QUOTES.contains(&quote) => {
                    break &inner[..end];
                }
                None | Some((_, '\n')) => {
                    let error = Diagnostic::new("this string is not closed on its line");
                    return Err(error.at(self.here(), "it starts here").into());
                }
                Some(_) => {}
            }
        };
        self.at = self.text.len() - characters.as_str().len();
        let span = start..self.at;
        if !has_escapes {
            return Ok(Name { text: content.into(), span });
        }
        match serde_json::from_str::<String>(&format!("\"{content}\"")) {
            Ok(text) => Ok(Name { text: text.into(), span }),
            Err(_) => Err(Diagnostic::new("this string has an escape that JSON does not know")
                .at(span, "")
                .help(r"write a backslash as `\\`")
                .into()),
        }
    }

    /// Reads a list, each of whose items `item` reads.
    pub fn list(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence('[', ']', item)
    }

    /// Reads a list of strings.
    pub fn names(&mut self, mut visit: impl FnMut(Name<'a>) -> Result<()>) -> Result<()> {
        self.list(|cursor| visit(cursor.string()?))
    }

    /// Steps over a list of strings, and returns its place.
    pub fn skip_names(&mut self) -> Result<Self> {
        let start = *self;
        self.names(|_| Ok(())).map(|()| start)
    }

    /// Reads an object that has some of the `keys`, each at most once. `value` reads the value of a key.
    pub fn object<const N: usize>(
        &mut self,
        keys: [&'static str; N],
        mut value: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let mut seen = [const { None }; N];
        self.sequence('{', '}', |cursor| {
            let Name { text, span } = cursor.string()?;
            let Some(index) = keys.iter().position(|&key| key == text) else {
                let help = match nearest(&text, keys) {
                    Some(key) => format!("did you mean `{key}`?"),
                    None => format!("the keys here are `{}`", keys.iter().format("`, `")),
                };
                return Err(Diagnostic::new(format!("unknown key `{text}`")).at(span, "").help(help).into());
            };
            if let Some(first) = seen[index].replace(span.clone()) {
                let error = Diagnostic::new(format!("the key `{text}` is repeated"));
                return Err(error.at(span, "").at(first, "first given here").into());
            }
            if cursor.eat(':') { value(cursor, &text) } else { Err(cursor.expected("`:`")) }
        })
    }

    fn sequence(
        &mut self,
        open: char,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !self.eat(open) {
            return Err(self.expected(&format!("`{open}`")));
        }
        if self.eat(close) {
            return Ok(());
        }
        loop {
            self.budget.check()?;
            item(self)?;
            if self.eat(close) {
                return Ok(());
            }
            if !self.eat(',') {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
    }

    /// The text from the next token on.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// The first byte of the next token.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\n' => self.at += 1,
                byte if byte.is_ascii_graphic() => return Some(byte),
                _ => return self.rest().bytes().next(),
            }
        }
    }

    #[inline(always)]
    fn eat(&mut self, punctuation: char) -> bool {
        let found = self.peek().map(char::from) == Some(punctuation);
        self.at += usize::from(found);
        found
    }

    #[cold]
    fn expected(&mut self, wanted: &str) -> Error {
        let span = self.here();
        let found = &self.text[span.clone()];
        let error = match found {
            "" => Diagnostic::new(format!("expected {wanted}, but the file ends")),
            _ => Diagnostic::new(format!("expected {wanted}, found `{found}`")),
        };
        let error = match found {
            "]" | "}" if self.text[..self.at].trim_end().ends_with(',') => {
                error.help("remove the last comma")
            }
            "/" | "#" => error.help("JSON has no comments"),
            _ => error,
        };
        error.at(span, "").into()
    }
}
