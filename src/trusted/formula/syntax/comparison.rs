//! Tells where a comparison stands among the tokens, and hands it to the parser of expressions.

use super::abbreviations::Operand;
use itertools::Itertools;

use super::cursor::Cursor;
use super::expression::Pending;
use super::lexer::{self, Symbol, Token};
use super::warnings::Warning;
use super::{Mistake, Parser};
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::version::Version;
use crate::trusted::expression::{self, Comparator, FROM_ZERO, Name, Predicate};
use crate::trusted::formula::{Atom, Comparison, Node, spelling};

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
    text.find(['=', '<', '>', '('])?;
    let tokens = Cursor::new(lexer::tokens(text, Version::LATEST).ok()?.0);
    let (predicate, length) = predicate(&tokens, Version::LATEST).ok()?;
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
fn predicate(tokens: &Cursor, version: Version) -> Result<(Predicate, usize), expression::Mistake> {
    let first = (0..).find(|&distance| !tokens.ahead(distance).is('(')).unwrap_or(0);
    let is_equation = is_equality(tokens.ahead(first + 1));
    expression::parse(|index, after_operand| match in_expression(tokens.ahead(index), after_operand) {
        expression::Token::Word(word)
            if version >= Version::Three && tokens.is_call(index) && expression::is_function(word) =>
        {
            expression::Token::Call(word)
        }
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
        let has_functions = self.version >= Version::Three;
        match first.symbol {
            Symbol::Word if spelling::is_prefix(first.text) => {
                is_equality(next) || self.version != Version::One && "+*/".chars().any(|sign| next.is(sign))
            }
            Symbol::Word if compares => true,
            _ if self.version == Version::One => false,
            Symbol::Word if has_functions && self.tokens.is_call(0) => {
                expression::is_function(first.text) && self.scope.meaning(first.text).is_none()
            }
            Symbol::Word | Symbol::Quoted if has_functions && next.is('[') && next.start == first.end() => {
                true
            }
            Symbol::Word | Symbol::Quoted => {
                compares || calculates || next.is('[') && self.tokens.ahead(3).is(':')
            }
            Symbol::Char('(') => compares || calculates,
            Symbol::Char('-') => true,
            _ => false,
        }
    }

    /// Reads a comparison, which is one atom. `waiting` is what stands before it.
    pub(super) fn comparison(&mut self, waiting: Option<&Pending>) -> Result<Operand> {
        let (predicate, length) =
            predicate(&self.tokens, self.version).map_err(|expression::Mistake { index, expected }| {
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
        if let Some(&Pending::Prefix(operator, start)) = waiting {
            self.check_shift(operator, start, &tokens, &predicate)?;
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
        let atom = self.with_declared_bits(Atom::of(predicate));
        Ok(self.scope.atom(atom, span))
    }

    /// `n[i]` is a bit if `n` is declared. Otherwise that is for a model or a log to say.
    pub(super) fn with_declared_bits(&self, atom: Atom) -> Atom {
        let declared = |name: &str| self.scope.is_declared(name).then_some(FROM_ZERO);
        let resolved =
            (self.version >= Version::Three && atom.contains('[')).then(|| atom.resolved(&declared));
        resolved.flatten().map_or(atom, Atom::of)
    }

    /// In `X(level) - level <= 20` the `X` stands before the whole comparison, so it says nothing of a change.
    fn check_shift(
        &mut self,
        operator: Node,
        start: usize,
        tokens: &[Token],
        predicate: &Predicate,
    ) -> Result<()> {
        let function = match operator {
            Node::Next(..) => "next",
            Node::Previous(..) | Node::WeakPrevious(..) => "prev",
            _ => return Ok(()),
        };
        if !tokens[0].is('(') || self.version < Version::Three {
            return Ok(());
        }
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += isize::from(token.is('(')) - isize::from(token.is(')'));
            depth == 0
        };
        let (inside, outside) = tokens.split_at(tokens.iter().position(closes).map_or(0, |last| last + 1));
        let is_name =
            |token: &&Token| token.symbol == Symbol::Quoted || predicate.names().contains(token.text);
        let Some(follower) = outside.iter().find(is_name) else { return Ok(()) };
        let is_repeated = inside.iter().any(|token| token.text == follower.text);
        let is_constant =
            predicate.equated().is_some() && !is_repeated && !self.scope.is_declared(follower.text);
        let end = tokens[tokens.len() - 1].end();
        let [letter, whole] = [start..tokens[0].start, tokens[0].start..end].map(|span| &self.source[span]);
        let doubt = Diagnostic::new(format!(
            "`{}` applies to the whole comparison, and not to one value",
            letter.trim()
        ))
        .at(start..end, "")
        .help(format!(
            "for the value, write `{function}{whole}`; for the whole, `{} ({whole})`",
            letter.trim()
        ));
        // A space, or a name that may be a constant, suggests that the whole was meant.
        if is_constant || letter.ends_with(char::is_whitespace) && !is_repeated {
            self.warnings.add(Warning::Shift, || doubt);
            return Ok(());
        }
        Err(doubt.into())
    }
}
