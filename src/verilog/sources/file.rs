//! One source file: its text and its tokens.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::lexer::{self, Kind, Token};
use crate::support::error::Result;
use crate::trusted::base::{file, text};

pub struct File {
    pub path: PathBuf,
    /// What its copy is called.
    pub copy: String,
    /// With `\n` at the ends of its lines.
    pub text: String,
    pub tokens: Vec<Token>,
    /// For each `` `include `` that was found, the span of the name and the name of that file's copy.
    pub includes: Vec<Edit>,
    line_ends: Vec<usize>,
}

/// A span of a text, and what takes its place.
pub type Edit = (Range<usize>, String);

impl File {
    pub fn new(path: &Path, bytes: &[u8], copy: String) -> Result<File> {
        let text = text::decode(&file::name_of(path), bytes.to_vec())?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Ok(File {
            path: path.to_owned(),
            copy,
            line_ends,
            tokens: lexer::tokens(&text),
            text,
            includes: Vec::new(),
        })
    }

    /// The text of a token, which is empty past either end of the file.
    pub fn token(&self, position: usize) -> &str {
        self.tokens.get(position).map_or("", |token| &self.text[token.span.clone()])
    }

    pub fn before(&self, position: usize) -> &str {
        self.token(position.wrapping_sub(1))
    }

    pub fn is(&self, position: usize, kind: Kind) -> bool {
        self.tokens.get(position).is_some_and(|token| token.kind == kind)
    }

    /// The identifier that a token spells, if it is a word.
    pub fn word(&self, position: usize) -> Option<&str> {
        let token = self.token(position);
        self.is(position, Kind::Word).then(|| token.strip_prefix('\\').unwrap_or(token))
    }

    /// Whether an `assert`, an `assume` or a `cover` begins here. In Verilog those words may be names.
    pub fn begins_statement(&self, position: usize) -> bool {
        ["assert", "assume", "cover", "restrict"].contains(&self.token(position))
            && ["(", "property", "sequence", "final", "#"].contains(&self.token(position + 1))
            && ![".", "``", "module", "task", "function", "`define"].contains(&self.before(position))
    }

    /// The position of the bracket that closes the one at `opening`.
    pub fn closing(&self, opening: usize) -> Option<usize> {
        let is_in_macro = self.tokens[opening].is_in_macro;
        let mut depth = 0;
        for position in
            (opening..self.tokens.len()).take_while(|&it| self.tokens[it].is_in_macro == is_in_macro)
        {
            match self.token(position) {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth == 1 => return Some(position),
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
        }
        None
    }

    pub fn line(&self, position: usize) -> usize {
        self.line_ends.partition_point(|&end| end < self.tokens[position].span.start) + 1
    }

    /// Such as `rtl/fifo.sv:12`.
    pub fn place(&self, position: usize) -> String {
        format!("{}:{}", file::name_of(&self.path), self.line(position))
    }

    /// The text for its copy. No edit may add or remove a line break, so that lines keep their numbers.
    pub fn edited(&self, mut edits: Vec<Edit>) -> String {
        edits.extend_from_slice(&self.includes);
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let mut edited = String::new();
        let mut done = 0;
        for (span, replacement) in edits {
            if span.start >= done {
                edited += &self.text[done..span.start];
                edited += &replacement;
                done = span.end;
            }
        }
        edited + &self.text[done..] + "\n"
    }
}
