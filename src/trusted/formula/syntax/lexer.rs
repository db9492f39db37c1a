//! Cuts a source into tokens.
//!
//! Except at `##`, the lexer never asks what came before. Two tokens are longer than their characters suggest: a
//! modality such as `<A>` or `[Bbar]`, and a word with indices such as `req[0]`. What a word means
//! is left to the parser.

use super::comments;
use super::sva::embedded_length;
use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::base::version::Version;
use crate::trusted::expression::literal_length;
use crate::trusted::formula::{Comparison, Connective, Quantifier, Relation, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Word,
    Quoted,
    Const(bool),
    Not,
    Connective(Connective),
    Modal(Quantifier, Relation),
    /// `<>` or `[]`.
    Scan(Quantifier),
    Compare(Comparison),
    Unequal,
    /// `..`
    Range,
    /// SVA's `##`, which is read only to be explained.
    Delay,
    /// `assert property (...)` or `$matches(...)`, with all that stands in the parentheses.
    Embedded,
    /// Punctuation, or a character that has no meaning.
    Char(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub symbol: Symbol,
    pub text: &'a str,
    pub start: usize,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Span {
        self.start..self.end()
    }

    pub fn is(&self, character: char) -> bool {
        self.symbol == Symbol::Char(character)
    }
}

/// Spellings of several characters; each stands before its prefixes.
const LONG_SYMBOLS: [(&str, Symbol); 19] = [
    ("-->", Symbol::Connective(Connective::Implies)),
    ("<-->", Symbol::Connective(Connective::Iff)),
    ("&&", Symbol::Connective(Connective::And)),
    ("/\\", Symbol::Connective(Connective::And)),
    ("||", Symbol::Connective(Connective::Or)),
    ("\\/", Symbol::Connective(Connective::Or)),
    ("->", Symbol::Connective(Connective::Implies)),
    ("−>", Symbol::Connective(Connective::Implies)),
    ("–>", Symbol::Connective(Connective::Implies)),
    ("=>", Symbol::Connective(Connective::Implies)),
    ("<->", Symbol::Connective(Connective::Iff)),
    ("<=>", Symbol::Connective(Connective::Iff)),
    ("<>", Symbol::Scan(Quantifier::Exists)),
    ("[]", Symbol::Scan(Quantifier::Forall)),
    ("<=", Symbol::Compare(Comparison::AtMost)),
    (">=", Symbol::Compare(Comparison::AtLeast)),
    ("==", Symbol::Compare(Comparison::Equal)),
    ("!=", Symbol::Unequal),
    ("..", Symbol::Range),
];

fn short_symbol(character: char) -> Symbol {
    match character {
        '!' | '~' | '¬' => Symbol::Not,
        '&' | '∧' => Symbol::Connective(Connective::And),
        '|' | '∨' => Symbol::Connective(Connective::Or),
        '→' | '⇒' | '⟶' | '⟹' => Symbol::Connective(Connective::Implies),
        '↔' | '⇔' | '⟷' | '⟺' => Symbol::Connective(Connective::Iff),
        '⊕' => Symbol::Connective(Connective::Xor),
        '⊤' => Symbol::Const(true),
        '⊥' => Symbol::Const(false),
        '◇' | '◊' | '⋄' | '♢' => Symbol::Scan(Quantifier::Exists),
        '□' | '◻' | '☐' => Symbol::Scan(Quantifier::Forall),
        '<' => Symbol::Compare(Comparison::Less),
        '≤' | '⩽' => Symbol::Compare(Comparison::AtMost),
        '=' => Symbol::Compare(Comparison::Equal),
        '≥' | '⩾' => Symbol::Compare(Comparison::AtLeast),
        '>' => Symbol::Compare(Comparison::Greater),
        '≠' => Symbol::Unequal,
        '−' | '–' => Symbol::Char('-'),
        _ => Symbol::Char(character),
    }
}

/// The tokens of `source`, of which the last is `End`, and warnings about its comments.
pub fn tokens(source: &str, version: Version) -> Result<(Vec<Token<'_>>, Vec<Diagnostic>)> {
    /// More than are shown.
    const MOST_WARNINGS: usize = 8;
    let (mut tokens, mut warnings, mut rest, mut starts_line) = (Vec::new(), Vec::new(), source, true);
    while let Some(first) = rest.chars().next() {
        let start = source.len() - rest.len();
        if version != Version::One && !starts_line && comments::is_delay(rest) {
            tokens.push(Token { symbol: Symbol::Delay, text: &rest[..2], start, starts_line });
            rest = &rest[2..];
        } else if let Some(after) = comments::after_comment(rest, start, version)? {
            let comment = &rest[..rest.len() - after.len()];
            if warnings.len() < MOST_WARNINGS {
                warnings.extend(comments::suspicion(comment, start, tokens.last(), starts_line));
            }
            (rest, starts_line) = (after, starts_line || comment.contains(is_line_break));
        } else if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{feff}') {
            starts_line |= is_line_break(first);
            rest = &rest[first.len_utf8()..];
        } else {
            let literal = literal_length(rest).filter(|_| version != Version::One);
            let embedded = (version >= Version::Three).then(|| embedded_length(rest)).flatten();
            let (symbol, after) = literal
                .map(|length| (Symbol::Word, &rest[length..]))
                .or(embedded.map(|length| (Symbol::Embedded, &rest[length..])))
                .or_else(|| token(first, rest))
                .ok_or_else(|| {
                    Diagnostic::new("this quotation mark is never closed")
                        .at(start..start + first.len_utf8(), "opened here")
                        .help("end the name with `\"`; inside a name, write `\\\"`")
                })?;
            tokens.push(Token { symbol, text: &rest[..rest.len() - after.len()], start, starts_line });
            (rest, starts_line) = (after, false);
        }
    }
    let start = tokens.last().map_or(0, Token::end);
    tokens.push(Token { symbol: Symbol::End, text: "", start, starts_line: true });
    Ok((tokens, warnings))
}

/// The tokens of some lines of `source`, as if all else were blank.
pub fn tokens_of_lines<'a>(source: &'a str, lines: &[Span]) -> Result<Vec<Token<'a>>> {
    let mut all = Vec::new();
    for line in lines {
        let (own, _) = tokens(&source[line.clone()], Version::LATEST)?;
        let own = own.into_iter().filter(|token| token.symbol != Symbol::End);
        all.extend(own.map(|token| Token { start: token.start + line.start, ..token }));
    }
    all.push(Token {
        symbol: Symbol::End,
        text: "",
        start: all.last().map_or(0, Token::end),
        starts_line: true,
    });
    Ok(all)
}

pub fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The token with which `text` starts, and the text after it. Fails on a quote that is not closed.
fn token(first: char, text: &str) -> Option<(Symbol, &str)> {
    let rest = &text[first.len_utf8()..];
    let long = || LONG_SYMBOLS.iter().find_map(|&(long, symbol)| Some((symbol, text.strip_prefix(long)?)));
    Some(match first {
        '(' | ')' => (Symbol::Char(first), rest),
        '"' | '“' | '”' | '„' => (Symbol::Quoted, after_quoted(text)?),
        _ if spelling::is_word_char(first) && !text.starts_with("..") => (Symbol::Word, after_name(text)),
        _ => modality(first, rest).or_else(long).unwrap_or((short_symbol(first), rest)),
    })
}

/// Whether `text` is one word, with any indices.
pub fn is_name(text: &str) -> bool {
    text.starts_with(spelling::is_word_char) && !text.starts_with("..") && after_name(text).is_empty()
}

fn after_word(text: &str) -> &str {
    let is_past = |&(at, next): &(usize, char)| !spelling::is_word_char(next) || text[at..].starts_with("..");
    &text[text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)..]
}

/// Skips a word and its indices. An operator has none: `X[3]` and `G[A]` are not names.
fn after_name(text: &str) -> &str {
    let mut rest = after_word(text);
    let word = &text[..text.len() - rest.len()];
    if rest.starts_with('[') && !spelling::is_run(word) && spelling::operator(word).is_none() {
        while let Some(after) = after_index(rest) {
            rest = if after.starts_with('.') { after_word(after) } else { after };
        }
    }
    rest
}

fn after_index(text: &str) -> Option<&str> {
    let index = text.strip_prefix("[-").or(text.strip_prefix('['))?;
    after_word(index).strip_prefix(']').filter(|_| !index.starts_with(']'))
}

/// What follows the quoted name with which `text` starts. Curly quotes close only a curly one.
pub fn after_quoted(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    let closers: &[char] = if characters.next()? == '"' { &['"'] } else { &['“', '”', '"'] };
    loop {
        match characters.next()? {
            '\\' => _ = characters.next(),
            character if closers.contains(&character) => return Some(characters.as_str()),
            _ => {}
        }
    }
}

/// The name in a `Quoted` token. A backslash escapes `"` and itself, and is otherwise plain text.
pub fn unquote(token: &str) -> String {
    let mut inside = token.chars();
    inside.next();
    inside.next_back();
    let (mut name, mut inside) = (String::new(), inside.peekable());
    while let Some(character) = inside.next() {
        let escaped = inside.next_if(|&next| character == '\\' && matches!(next, '"' | '\\'));
        name.push(escaped.unwrap_or(character));
    }
    name
}

fn modality(opener: char, text: &str) -> Option<(Symbol, &str)> {
    let (quantifier, closers): (_, &[char]) = match opener {
        '<' | '⟨' | '\u{2329}' | '\u{3008}' => (Quantifier::Exists, &['>', '⟩', '\u{232a}', '\u{3009}']),
        '[' => (Quantifier::Forall, &[']']),
        _ => return None,
    };
    let text = text.trim_start();
    let rest = after_word(text);
    let after = rest.trim_start().strip_prefix(closers)?;
    // Papers put a bar over the letter.
    let name = text[..text.len() - rest.len()].replace(['\u{304}', '\u{305}'], "bar");
    let name = name.replace('Ā', "Abar").replace('Ē', "Ebar").replace('Ō', "Obar");
    let relation = Relation::ALL.into_iter().find(|relation| relation.name() == name)?;
    Some((Symbol::Modal(quantifier, relation), after))
}
