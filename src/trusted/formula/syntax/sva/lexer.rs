//! Cuts the text of assertions into the tokens of SystemVerilog.

use super::super::comments::after_comment;
use super::super::lexer::after_quoted;
use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::base::version::Version;
use crate::trusted::expression::literal_length;

/// The symbols of several characters. Each stands before its prefixes.
const LONG_SYMBOLS: [&str; 29] = [
    "<<<", ">>>", "===", "!==", "==?", "!=?", "|->", "|=>", "#-#", "#=#", "<->", "[->", "[+]", "[*", "[=",
    "##", "&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "->", "~^", "^~", "::", "**",
];

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
    /// Whether white space or a comment stands before it.
    pub is_spaced: bool,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphabetic() || first == '_')
    }
}

/// The first token of `source` from `position` on, if there is one.
pub fn token_at(source: &str, position: usize) -> Result<Option<Token<'_>>> {
    let mut rest = &source[position..];
    loop {
        rest =
            rest.trim_start_matches(|it: char| it.is_whitespace() || matches!(it, '\u{200b}' | '\u{feff}'));
        match after_comment(rest, source.len() - rest.len(), Version::LATEST)?
            .filter(|_| rest.starts_with('/'))
        {
            Some(after) => rest = after,
            None => break,
        }
    }
    let (Some(first), start) = (rest.chars().next(), source.len() - rest.len()) else { return Ok(None) };
    let run = |is_inside: fn(char) -> bool| {
        rest.char_indices().skip(1).find(|&(_, next)| !is_inside(next)).map_or(rest.len(), |(at, _)| at)
    };
    let length = match first {
        '"' | '“' | '”' | '„' => {
            let unclosed =
                || Diagnostic::new("this quotation mark is never closed").at(start..source.len(), "");
            rest.len() - after_quoted(rest).ok_or_else(unclosed)?.len()
        }
        // An escaped identifier ends at white space.
        '\\' => run(|next| !next.is_whitespace()),
        '0'..='9' | '\'' => {
            literal_length(rest).unwrap_or_else(|| run(|next| next.is_alphanumeric() || "_.'".contains(next)))
        }
        _ if first.is_alphabetic() || "_$`".contains(first) => {
            run(|next| next.is_alphanumeric() || "_$".contains(next))
        }
        _ => LONG_SYMBOLS
            .iter()
            .find(|symbol| rest.starts_with(**symbol))
            .map_or(first.len_utf8(), |it| it.len()),
    };
    Ok(Some(Token { text: &rest[..length], span: start..start + length, is_spaced: start > position }))
}

pub fn tokens(source: &str, span: Span) -> Result<Vec<Token<'_>>> {
    let (mut tokens, mut position) = (Vec::new(), span.start);
    while let Some(token) = token_at(&source[..span.end], position)? {
        position = token.span.end;
        tokens.push(token);
    }
    Ok(tokens)
}

/// By how much a token changes the depth of brackets.
pub fn nesting(token: &Token) -> isize {
    match token.text {
        "(" | "[" | "{" | "[*" | "[=" | "[->" | "case" | "begin" => 1,
        ")" | "]" | "}" | "endcase" | "end" => -1,
        _ => 0,
    }
}

/// The tokens on one line, without their comments.
pub fn text_of(tokens: &[Token]) -> String {
    let spaced = |token: &Token| {
        // Nothing but white space ends an escaped identifier.
        let end = if token.text.starts_with('\\') { " " } else { "" };
        format!("{}{}{end}", if token.is_spaced { " " } else { "" }, token.text)
    };
    tokens.iter().map(spaced).collect::<String>().trim_start().to_owned()
}
