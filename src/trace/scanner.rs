//! Cuts the text of a trace at its punctuation. What stands in between is left in one piece.

use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::base::version::Version;
use crate::trusted::formula::{after_comment, after_quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    And,
    Semicolon,
    Open,
    Close,
    /// The `[*` of a repeat count.
    Repeat,
    End,
}

/// A mark and the text before it, without the blanks and comments round that.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Empty if nothing stands before the mark.
    pub text: Span,
    pub mark: Mark,
    pub mark_span: Span,
}

const MARKS: [(&str, Mark); 8] = [
    ("[*", Mark::Repeat),
    ("&&", Mark::And),
    ("&", Mark::And),
    ("∧", Mark::And),
    ("/\\", Mark::And),
    (";", Mark::Semicolon),
    ("{", Mark::Open),
    ("}", Mark::Close),
];

/// The piece of `source` that starts at `start`. A conjunction in parentheses is not cut.
pub fn piece(source: &str, start: usize) -> Result<Piece> {
    let (mut at, mut text, mut depth) = (start, start..start, 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let found = MARKS.iter().find(|(spelling, _)| rest.starts_with(spelling));
        if let Some(&(spelling, mark)) = found.filter(|(_, mark)| *mark != Mark::And || depth <= 0) {
            return Ok(Piece { text, mark, mark_span: at..at + spelling.len() });
        }
        if let Some(after) = after_comment(rest, at, Version::LATEST)? {
            at = source.len() - after.len();
            continue;
        }
        let length = match first {
            '"' | '“' | '”' | '„' => {
                after_quoted(rest).map(|after| rest.len() - after.len()).ok_or_else(|| {
                    Diagnostic::new("this quotation mark in the trace is never closed")
                        .at(at..at + first.len_utf8(), "opened here")
                        .help("end the name with `\"`; inside a name, write `\\\"`")
                })?
            }
            _ => first.len_utf8(),
        };
        depth += isize::from(first == '(') - isize::from(first == ')');
        if !first.is_whitespace() && !matches!(first, '\u{200b}' | '\u{feff}') {
            text = if text.is_empty() { at } else { text.start }..at + length;
        }
        at += length;
    }
    Ok(Piece { mark: Mark::End, mark_span: text.end..text.end, text })
}
