//! Tells where a comparison stands among the tokens, and hands it to the parser of expressions.

use super::abbreviations::Operand;
use super::cursor::Cursor;
use super::lexer::{self, Symbol, Token};
use super::warnings::Warning;
use super::{Mistake, Parser};
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::version::Version;
use crate::trusted::expression::{self, Comparator, Name, Predicate};
use crate::trusted::formula::{Atom, Comparison, spelling};

impl Atom {
    /// The proposition with a name from a file, which may be spelt like a comparison.
    pub fn read(name: &str) -> Atom {
        parse_predicate(name)
            .map_or_else(|| Atom::proposition(name), |predicate| Atom::quoted(name, predicate))
    }
}

#[cfg(test)]
impl From<&str> for Atom {
    fn from(name: &str) -> Atom {
        Atom::read(name)
    }
}

/// The comparison that is all of `text`.
fn parse_predicate(text: &str) -> Option<Predicate> {
    text.find(['=', '<', '>'])?;
    let tokens = Cursor::new(lexer::tokens(text, Version::LATEST).ok()?.0);
    let (predicate, length) = predicate(&tokens).ok()?;
    (tokens.ahead(length - 1).end() == text.trim_end().len()).then_some(predicate)
}

/// A name as a comparison has it: in quotes, unless it is one word and no number.
pub fn spell(name: &str) -> Name {
    let is_word = lexer::is_name(name) && expression::literal(name).is_none();
    Name { text: name.into(), is_quoted: !is_word }
}

/// `token`, as part of an expression.
pub fn in_expression(token: Token<'_>, after_operand: bool) -> expression::Token<'_> {
    use expression::Token::*;
    match token.symbol {
        Symbol::Word if after_operand && token.text == "mod" && !token.starts_line => Sign('%'),
        Symbol::Word => Word(token.text),
        Symbol::Quoted => {
            let Name { text, is_quoted } = spell(&lexer::unquote(token.text));
            let word = token.text.matches(&text).next().filter(|_| !is_quoted);
            word.map_or(Quoted(text), Word)
        }
        // There it is more likely a comment of another language.
        Symbol::Char('%') if token.starts_line => Other,
        Symbol::Char(sign) => Sign(sign),
        Symbol::Unequal => Compare(Comparator::Unequal),
        Symbol::Compare(Comparison::Less) => Compare(Comparator::Less),
        Symbol::Compare(Comparison::AtMost) => Compare(Comparator::AtMost),
        Symbol::Compare(Comparison::Equal) => Compare(Comparator::Equal),
        Symbol::Compare(Comparison::AtLeast) => Compare(Comparator::AtLeast),
        Symbol::Compare(Comparison::Greater) => Compare(Comparator::Greater),
        _ => Other,
    }
}

/// The comparison that comes next, and the number of its tokens.
fn predicate(tokens: &Cursor) -> Result<(Predicate, usize), expression::Mistake> {
    let first = (0..).find(|&distance| !tokens.ahead(distance).is('(')).unwrap_or(0);
    let is_equation = is_equality(tokens.ahead(first + 1));
    expression::parse(|index, after_operand| match in_expression(tokens.ahead(index), after_operand) {
        // At the start of the printed comparison, this name would be taken for an operator or a keyword.
        expression::Token::Word(word)
            if index == first
                && !is_equation
                && (spelling::is_prefix(word)
                    || word == "let" && !matches!(tokens.ahead(first + 1).symbol, Symbol::Compare(_))) =>
        {
            expression::Token::Quoted(word.into())
        }
        token => token,
    })
}

fn is_equality(token: Token) -> bool {
    matches!(token.symbol, Symbol::Unequal | Symbol::Compare(Comparison::Equal))
}

impl Parser<'_, '_> {
    /// Whether a comparison starts at the next token. The token after its first operand tells.
    ///
    /// `T = 1` is one, but `F <= 3` is more likely a bound that lacks its braces, and in `G -x < 3`
    /// it starts later.
    pub(super) fn at_comparison(&self) -> bool {
        let first = self.tokens.peek();
        let length = if first.is('(') { self.tokens.group_length() } else { 1 };
        let next = self.tokens.ahead(length);
        let compares = matches!(next.symbol, Symbol::Unequal | Symbol::Compare(_));
        let calculates = in_expression(next, true).operator().is_some();
        match first.symbol {
            Symbol::Word if spelling::is_prefix(first.text) => {
                is_equality(next) || self.version != Version::One && "+*/".chars().any(|sign| next.is(sign))
            }
            Symbol::Word if compares => true,
            _ if self.version == Version::One => false,
            Symbol::Word | Symbol::Quoted => {
                compares || calculates || next.is('[') && self.tokens.ahead(3).is(':')
            }
            Symbol::Char('(') => compares || calculates,
            Symbol::Char('-') => true,
            _ => false,
        }
    }

    /// Reads a comparison. It is one atom.
    pub(super) fn comparison(&mut self) -> Result<Operand> {
        let (predicate, length) =
            predicate(&self.tokens).map_err(|expression::Mistake { index, expected }| {
                (0..index).for_each(|_| _ = self.tokens.advance());
                self.refuse(Mistake::InComparison(expected))
            })?;
        let tokens: Vec<Token> = (0..length).map(|_| self.tokens.advance()).collect();
        let (first, last) = (tokens[0], tokens[length - 1]);
        // `word op word`, with at most a minus sign before the second word.
        let is_simple = [first, last].iter().all(|end| end.symbol == Symbol::Word)
            && (length == 3 || length == 4 && tokens[2].is('-'));
        for &word in tokens.iter().filter(|token| token.symbol == Symbol::Word) {
            if is_simple && word.start == last.start {
                self.scope.refuse_argument(word, "a comparison")?;
            } else {
                self.scope.refuse_abbreviation(word, "a comparison")?;
            }
        }
        let span = first.start..last.end();
        if self.version == Version::One {
            if !is_simple {
                return Err(Diagnostic::new("format 1 has no arithmetic").at(span, "").into());
            }
            return Ok(self.scope.atom(Atom::of(predicate).in_quotes(), span));
        }
        if first.text == "len" && is_simple {
            self.warnings.add(Warning::Length, || {
                Diagnostic::new(format!("in `{predicate}`, `len` is read as a variable"))
                    .at(span.clone(), "")
                    .help(format!(
                        "for the length of the interval, write `len{{{}{}}}`",
                        predicate.comparator.symbol(),
                        predicate.right
                    ))
            });
        }
        if self.scope.abbreviates_number(last.text) {
            self.warnings.add(Warning::Abbreviation, || {
                Diagnostic::new(format!(
                    "here `{}` is a name, and not the number that its `let` has",
                    last.text
                ))
                .at(last.span(), "")
                .help("`let` abbreviates whole formulas only; write the number")
            });
        }
        Ok(self.scope.atom(Atom::of(predicate), span))
    }
}
