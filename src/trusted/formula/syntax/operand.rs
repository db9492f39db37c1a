//! Reads an operand: prefix operators and open parentheses, and then one atom.
//!
//! Here words get their meaning. One that could be two things is decided by the token after it.

use super::abbreviations::{Meaning, Operand};
use super::expression::{self, Group, Pending};
use super::lexer::{self, Symbol, Token};
use super::warnings::{Warning, strong_operator};
use super::{Mistake, Parser};
use crate::support::error::Result;
use crate::trusted::base::version::Version;
use crate::trusted::formula::edge::Edge;
use crate::trusted::formula::spelling::{self, HOLE};
use crate::trusted::formula::{Atom, Direction, Node};

/// Whether `token` can come after a prefix operator.
fn follows_prefix(token: Token) -> bool {
    match token.symbol {
        Symbol::Word => expression::infix(token).is_none(),
        Symbol::Char(character) => matches!(character, '(' | '{' | '[' | '-'),
        Symbol::Quoted
        | Symbol::Const(_)
        | Symbol::Not
        | Symbol::Modal(..)
        | Symbol::Scan(_)
        | Symbol::Embedded => true,
        _ => false,
    }
}

impl Parser<'_, '_> {
    /// Reads up to an atom and returns it. What stands before it is left on `stack`.
    pub(super) fn operand(&mut self, stack: &mut Vec<Pending>) -> Result<Operand> {
        loop {
            let token = self.tokens.peek();
            match token.symbol {
                _ if self.at_comparison() => return self.comparison(stack.last()),
                Symbol::Word if expression::infix(token).is_none() => {
                    if let Some(atom) = self.word(stack)? {
                        return Ok(atom);
                    }
                }
                Symbol::Quoted => {
                    let atom = Atom::read(&lexer::unquote(token.text));
                    return Ok(self.scope.atom(atom, self.tokens.advance().span()));
                }
                Symbol::Const(value) => {
                    return Ok(self.scope.apply(Node::Const(value), &[], self.tokens.advance().span()));
                }
                Symbol::Char('(') => stack.push(Pending::Open(Group::Plain, self.tokens.advance().span())),
                Symbol::Embedded => {
                    self.tokens.advance();
                    match self.embedded(token.span())? {
                        Ok(assertion) => return Ok(assertion),
                        Err(attempt) => stack.push(Pending::Prefix(attempt, token.start)),
                    }
                }
                Symbol::Not => {
                    if let Some(warning) = strong_operator(&self.tokens) {
                        self.warnings.add(Warning::Foreign, || warning);
                    }
                    stack.push(Pending::Prefix(Node::Not(HOLE), self.tokens.advance().start));
                }
                Symbol::Modal(quantifier, relation) => {
                    let start = self.tokens.advance().start;
                    self.prefix(Node::Modal(quantifier, relation, None, HOLE), start, stack)?;
                }
                Symbol::Scan(quantifier) => {
                    let start = self.tokens.advance().start;
                    self.prefix(Node::Scan(quantifier, Direction::Future, None, HOLE), start, stack)?;
                }
                _ => return Err(self.refuse(Mistake::NoOperand)),
            }
        }
    }

    /// Reads a word, which is either an atom or something to wait on `stack`.
    fn word(&mut self, stack: &mut Vec<Pending>) -> Result<Option<Operand>> {
        let is_call = self.tokens.is_call(0) && self.version >= Version::Three;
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
            ("rose", None) if is_call => Group::Edge(Edge::Rising),
            ("fell", None) if is_call => Group::Edge(Edge::Falling),
            (_, None) => {
                let atom = self.with_declared_bits(Atom::proposition(word.text));
                return self.scope.bare_proposition(word, atom).map(Some);
            }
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
}
