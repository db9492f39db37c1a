//! Reads an operand: prefix operators and open parentheses, and then one atom.
//!
//! Here words get their meaning. One that could be two things is decided by the token after it.

use super::abbreviations::{Meaning, Operand};
use super::expression::{self, Group, Pending};
use super::lexer::{self, Symbol, Token};
use super::warnings::Warning;
use super::{Parser, mistakes};
use crate::base::error::{Diagnostic, Result};
use crate::formula::spelling::{self, HOLE};
use crate::formula::{Comparison, Direction, Node};

/// Whether `token` can come after a prefix operator.
fn follows_prefix(token: Token) -> bool {
    match token.symbol {
        Symbol::Word => expression::infix(token).is_none(),
        Symbol::Char(character) => matches!(character, '(' | '{' | '['),
        Symbol::Quoted | Symbol::Const(_) | Symbol::Not | Symbol::Modal(..) | Symbol::Scan(_) => true,
        _ => false,
    }
}

impl Parser<'_, '_> {
    /// Reads up to an atom and returns it. What stands before it is left on `stack`.
    pub(super) fn operand(&mut self, stack: &mut Vec<Pending>) -> Result<Operand> {
        loop {
            let token = self.tokens.peek();
            match token.symbol {
                Symbol::Word if self.at_comparison() => return self.comparison(),
                Symbol::Word if expression::infix(token).is_none() => {
                    if let Some(atom) = self.word(stack)? {
                        return Ok(atom);
                    }
                }
                Symbol::Quoted => {
                    return Ok(self
                        .scope
                        .proposition(&lexer::unquote(token.text), self.tokens.advance().span()));
                }
                Symbol::Const(value) => {
                    return Ok(self.scope.apply(Node::Const(value), &[], self.tokens.advance().span()));
                }
                Symbol::Char('(') => stack.push(Pending::Open(Group::Plain, self.tokens.advance().span())),
                Symbol::Not => stack.push(Pending::Prefix(Node::Not(HOLE), self.tokens.advance().start)),
                Symbol::Modal(quantifier, relation) => {
                    let start = self.tokens.advance().start;
                    self.prefix(Node::Modal(quantifier, relation, None, HOLE), start, stack)?;
                }
                Symbol::Scan(quantifier) => {
                    let start = self.tokens.advance().start;
                    self.prefix(Node::Scan(quantifier, Direction::Future, None, HOLE), start, stack)?;
                }
                _ => return Err(mistakes::instead_of_operand(&self.tokens).into()),
            }
        }
    }

    /// Reads a word, which is either an atom or something to wait on `stack`.
    fn word(&mut self, stack: &mut Vec<Pending>) -> Result<Option<Operand>> {
        let (word, next) = (self.tokens.advance(), self.tokens.peek());
        if let Some(operator) = spelling::operator(word.text) {
            self.prefix(operator, word.start, stack)?;
            return Ok(None);
        }
        if spelling::is_run(word.text) && follows_prefix(next) {
            self.run(word, stack)?;
            return Ok(None);
        }
        if let Some(value) = spelling::constant(word.text) {
            return Ok(Some(self.scope.apply(Node::Const(value), &[], word.span())));
        }
        let group = match (word.text, self.scope.meaning(word.text)) {
            ("len", _) if next.is('{') => {
                let length = Node::Len(self.bound()?);
                return Ok(Some(self.scope.apply(length, &[], word.start..self.tokens.previous().end())));
            }
            ("left", _) if next.is('(') => Group::Endpoint(Node::Left(HOLE)),
            ("right", _) if next.is('(') => Group::Endpoint(Node::Right(HOLE)),
            (_, Some(Meaning::Function(definition))) if next.is('(') => Group::Call(definition, Vec::new()),
            (_, Some(Meaning::Function(definition) | Meaning::Formula(definition))) => {
                return self.scope.expand(definition, &[], word.span()).map(Some);
            }
            (_, Some(Meaning::Argument(position))) => {
                return Ok(Some(self.scope.formal(position, word.span())));
            }
            (_, None) => return self.scope.bare_proposition(word).map(Some),
        };
        stack.push(Pending::Open(group, word.start..self.tokens.advance().end()));
        Ok(None)
    }

    /// A word such as `GF`. Only its last letter can have a bound.
    fn run(&mut self, word: Token, stack: &mut Vec<Pending>) -> Result<()> {
        for at in 0..word.text.len() {
            let operator = spelling::operator(&word.text[at..=at]).expect("a run is made of operators");
            if at + 1 < word.text.len() {
                stack.push(Pending::Prefix(operator, word.start + at));
            } else {
                self.prefix(operator, word.start + at, stack)?;
            }
        }
        Ok(())
    }

    /// `T = 1` is a comparison, but `F <= 3` is more likely a bound that lacks its braces.
    fn at_comparison(&self) -> bool {
        let word = self.tokens.peek();
        match self.tokens.ahead(1).symbol {
            Symbol::Unequal | Symbol::Compare(Comparison::Equal) => true,
            Symbol::Compare(_) => {
                let is_prefix = spelling::operator(word.text).is_some() && expression::infix(word).is_none();
                !is_prefix && !spelling::is_run(word.text)
            }
            _ => false,
        }
    }

    /// `state = busy` or `x != -1`: one proposition, whose name has single spaces.
    fn comparison(&mut self) -> Result<Operand> {
        let left = self.tokens.advance();
        let operator = match self.tokens.advance().symbol {
            Symbol::Compare(comparison) => comparison.symbol(),
            _ => "!=",
        };
        let sign = if self.tokens.eat(Symbol::Char('-')) { "-" } else { "" };
        if self.tokens.peek().symbol != Symbol::Word {
            return Err(self.tokens.expected("a name or a number").help(mistakes::QUOTE_EXPRESSIONS).into());
        }
        let right = self.tokens.advance();
        self.scope.refuse_abbreviation(left, "a comparison")?;
        self.scope.refuse_argument(right, "a comparison")?;
        let (name, span) =
            (format!("{} {operator} {sign}{}", left.text, right.text), left.start..right.end());
        if left.text == "len" {
            self.warnings.add(Warning::Length, || {
                Diagnostic::new(format!("`{name}` is read as a proposition"))
                    .at(span.clone(), "")
                    .help(format!("for the length of the interval, write `len{{{operator}{}}}`", right.text))
            });
        }
        Ok(self.scope.proposition(&name, span))
    }
}
