//! Cuts SMV text into tokens.
//!
//! Nothing fails here. Properties that are skipped may hold any character, so it is the parser that
//! objects to a token when it meets it.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::support::error::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    Keyword,
    /// Anything that starts with a digit.
    Number,
    /// An operator, punctuation, a stray character, or the `/--` of a comment that never ends.
    Sign,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub span: Span,
    pub line: usize,
}

#[rustfmt::skip]
pub const SECTIONS: [&str; 22] = [
    "MODULE", "VAR", "IVAR", "FROZENVAR", "DEFINE", "MDEFINE", "CONSTANTS", "ASSIGN", "INIT", "INVAR",
    "TRANS", "FAIRNESS", "JUSTICE", "COMPASSION", "ISA", "FUN", "LTLSPEC", "INVARSPEC", "SPEC", "CTLSPEC",
    "PSLSPEC", "COMPUTE",
];

#[rustfmt::skip]
const KEYWORDS: [&str; 29] = [
    "NAME", "IN", "process", "array", "of", "boolean", "TRUE", "FALSE", "case", "esac", "init", "next",
    "self", "union", "in", "mod", "xor", "xnor", "X", "F", "G", "Y", "Z", "O", "H", "U", "V", "S", "T",
];

/// The signs of several characters, each before those that it starts with.
const SIGNS: [&str; 11] = ["/--", "<->", "->", ":=", "::", "..", "!=", "<=", ">=", "<<", ">>"];

/// The tokens of `text`. The last is an `End`.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let (mut start, mut line) = (0, 1);
    let mut comments_can_end = true;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let comment = if rest.starts_with("--") || is_line_marker(&text[..start], rest) {
            Some(length_while(rest, |c| c != '\n' && c != '\r'))
        } else if comments_can_end && let Some(body) = rest.strip_prefix("/--") {
            let end = body.find("--/");
            comments_can_end = end.is_some();
            end.map(|end| end + "/----/".len())
        } else {
            None
        };
        if let Some(length) = comment.or(first.is_whitespace().then(|| first.len_utf8())) {
            line += rest[..length].matches('\n').count();
            start += length;
        } else {
            let (class, length) = first_token(rest, first);
            tokens.push(Token { class, text: &rest[..length], span: start..start + length, line });
            start += length;
        }
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { class: Class::End, text: "", span: end..end, line });
    tokens
}

/// Whether `rest` starts a line such as `# 12 "main.smv"`, which the C preprocessor leaves.
fn is_line_marker(before: &str, rest: &str) -> bool {
    let Some(marker) = rest.strip_prefix("#line").or(rest.strip_prefix('#')) else { return false };
    (before.is_empty() || before.ends_with('\n'))
        && marker.trim_start_matches(' ').starts_with(|c: char| c.is_ascii_digit())
}

fn first_token(text: &str, first: char) -> (Class, usize) {
    if first == '"'
        && let Some(end) = text[1..].find(['"', '\n']).filter(|&end| text[1 + end..].starts_with('"'))
    {
        // As in NuSMV, the quotes are part of the name.
        (Class::Name, end + 2)
    } else if is_xid_start(first) || first == '_' {
        let word = &text[..length_while(text, |c| is_xid_continue(c) || "$#-".contains(c))];
        let is_reserved = SECTIONS.contains(&word) || KEYWORDS.contains(&word);
        (if is_reserved { Class::Keyword } else { Class::Name }, word.len())
    } else if first.is_ascii_digit() {
        let whole = length_while(text, |c| c.is_ascii_alphanumeric() || c == '_');
        let decimals =
            text[whole..].strip_prefix('.').map_or(0, |rest| length_while(rest, |c| c.is_ascii_digit()));
        (Class::Number, if decimals == 0 { whole } else { whole + 1 + decimals })
    } else {
        let sign = SIGNS.iter().find(|&sign| text.starts_with(sign));
        (Class::Sign, sign.map_or(first.len_utf8(), |sign| sign.len()))
    }
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}
