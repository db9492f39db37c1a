//! Skips comments, and notices those that hide a formula's text.
//!
//! `#` starts a comment here, but is an operator or part of a name in other languages. Text that is
//! dropped in silence changes the question, so such a `#` is an error or draws a warning.

use super::lexer::{Token, is_line_break};
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::version::Version;

/// What follows the comment with which `text` starts, if it does. `start` is its place in the source.
pub fn after_comment(text: &str, start: usize, version: Version) -> Result<Option<&str>> {
    let after_line = || text.trim_start_matches(|character| !is_line_break(character));
    Ok(match text.as_bytes() {
        [b'#', ..] => Some(after_line()),
        _ if version == Version::One => None,
        [b'-', b'-', b'>', ..] => None,
        [b'-', b'-', ..] | [b'/', b'/', ..] => Some(after_line()),
        [b'/', b'*', ..] => {
            let unclosed = || {
                Diagnostic::new("this comment is never closed")
                    .at(start..start + 2, "opened here")
                    .help("end it with `*/`")
            };
            Some(text[2..].split_once("*/").ok_or_else(unclosed)?.1)
        }
        _ => None,
    })
}

/// Whether `text` starts with `##` and a number or `[`. In `## 2nd` and `## 2. Safety` it does not.
pub fn is_delay(text: &str) -> bool {
    let Some(rest) = text.strip_prefix("##") else { return false };
    let spaced = rest.trim_start_matches([' ', '\t']);
    let after_number = spaced.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let is_prose = spaced.len() < rest.len()
        && after_number.starts_with(|next: char| next.is_alphabetic() || next == '.');
    spaced.starts_with('[') || after_number.len() < spaced.len() && !is_prose
}

/// A warning about `comment`, which stands at `start` after the token `previous`, if it looks like code.
pub fn suspicion(
    comment: &str,
    start: usize,
    previous: Option<&Token>,
    starts_line: bool,
) -> Option<Diagnostic> {
    let glued = |marks: &str, is_next: fn(char) -> bool| {
        comment.strip_prefix(marks).is_some_and(|rest| rest.starts_with(is_next))
    };
    let touches = previous.is_some_and(|previous| previous.end() == start);
    let help = if comment.starts_with("#define ") {
        "to abbreviate a formula, write `let name = formula`"
    } else if previous.is_some() && glued("##", |next| next.is_ascii_digit() || next == '[')
        || !starts_line && glued("##", |next| next.is_alphabetic() || matches!(next, '(' | '`'))
    {
        "SVA's `a ##2 b` is written `a & X[2] b`; for a comment, put a space after the `#`"
    } else if !starts_line && (comment.starts_with("#-#") || comment.starts_with("#=#")) {
        "SVA's `a #-# b` is written `a & b`, and `a #=# b` is `a & X b`"
    } else if touches && glued("#", char::is_alphanumeric) {
        "a name with `#` in it needs double quotes; for a comment, put a space before the `#`"
    } else if touches && glued("--", |next| next.is_ascii_digit()) {
        "to subtract a negative number, put a space between the signs"
    } else {
        return None;
    };
    Some(
        Diagnostic::new("the rest of this line is read as a comment")
            .at(start..start + comment.len(), "")
            .help(help),
    )
}
