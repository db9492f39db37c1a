//! Splits Verilog into tokens, before any macro is expanded.
//!
//! That is enough to find includes, modules and statements, and to tell them from comments and strings.
//! It never fails: what is wrong with a text is for its real reader to say.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword or an identifier, perhaps escaped or with a `$` in front.
    Word,
    /// A directive or the use of a macro, with its backtick.
    Directive,
    Text,
    Number,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    /// It follows `` `define `` on a line, or on the lines that continue that one.
    pub is_in_macro: bool,
    /// It stands between the comments `translate_off` and `translate_on`.
    pub is_hidden_from_synthesis: bool,
    /// The conditions around it select it. The lexer leaves that to whoever follows the directives.
    pub is_active: bool,
    /// One of those conditions is `` `ifdef FORMAL ``.
    pub is_formal: bool,
}

pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut is_in_macro = false;
    let mut is_hidden_from_synthesis = false;
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (kind, length) = next(first, rest);
        let piece = &rest[..length];
        if let Some(kind) = kind {
            let span = start..start + length;
            tokens.push(Token {
                kind,
                span,
                is_in_macro,
                is_hidden_from_synthesis,
                is_active: false,
                is_formal: false,
            });
            is_in_macro |= piece == "`define";
        } else if first == '\n' {
            is_in_macro &= text[..start].trim_end_matches([' ', '\t']).ends_with('\\');
        } else if first == '/' {
            is_hidden_from_synthesis = hides_from_synthesis(piece).unwrap_or(is_hidden_from_synthesis);
        }
        start += length;
    }
    tokens
}

/// The kind and the length of what `rest` starts with. Spaces and comments have no kind.
fn next(first: char, rest: &str) -> (Option<Kind>, usize) {
    let until =
        |from: usize, ends: &dyn Fn(char) -> bool| rest[from..].find(ends).map_or(rest.len(), |at| from + at);
    let past = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| 2 + at + end.len());
    let word_end = || until(1, &|next| !is_word_char(next));
    let second = rest[first.len_utf8()..].chars().next().unwrap_or(' ');
    match (first, second) {
        _ if first.is_whitespace() => (None, first.len_utf8()),
        ('/', '/') => (None, until(2, &|next| next == '\n')),
        ('/', '*') => (None, past("*/")),
        ('\\', _) if second.is_whitespace() => (None, 1),
        ('\\', _) => (Some(Kind::Word), until(1, &char::is_whitespace)),
        ('"', _) => (Some(Kind::Text), string_length(rest)),
        ('`', '"') => (Some(Kind::Text), past("`\"").min(until(2, &|next| next == '\n'))),
        ('`', '`') | (':', ':') => (Some(Kind::Symbol), 2),
        ('`', _) => (Some(Kind::Directive), word_end()),
        ('0'..='9', _) => (Some(Kind::Number), until(1, &|next| !is_word_char(next) && next != '.')),
        ('\'', _) if second.is_ascii_alphanumeric() => (Some(Kind::Number), word_end()),
        _ if is_word_char(first) => (Some(Kind::Word), word_end()),
        _ => (Some(Kind::Symbol), first.len_utf8()),
    }
}

pub fn is_word_char(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '$'
}

/// A string that is not closed ends with its line.
fn string_length(rest: &str) -> usize {
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '"' => return at + 1,
            '\n' => return at,
            _ => {}
        }
    }
    rest.len()
}

/// Whether a comment such as `// synthesis translate_off` begins or ends a region, if it does either.
fn hides_from_synthesis(comment: &str) -> Option<bool> {
    let mut words = comment.split(|character| !is_word_char(character)).filter(|word| !word.is_empty());
    if !["synthesis", "synopsys", "pragma", "xilinx"].contains(&words.next()?) {
        return None;
    }
    match words.next()? {
        "translate_off" | "synthesis_off" => Some(true),
        "translate_on" | "synthesis_on" => Some(false),
        _ => None,
    }
}
