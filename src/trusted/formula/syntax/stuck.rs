//! What the reader knows where it refuses a formula. A guess at what was meant is made outside the
//! trusted code, and can only reword the refusal.

use super::Parser;
use super::abbreviations::Operand;
use super::cursor::Cursor;
use crate::support::error::{Diagnostic, Error, Result, Span};

/// Gives a more helpful error than the reader's own, if it can.
pub type Advice = fn(&Stuck) -> Option<Diagnostic>;

pub struct Stuck<'p, 'a> {
    /// They stand where the reader stopped.
    pub tokens: &'p Cursor<'a>,
    /// The position among them at which the formula starts.
    pub start: usize,
    pub mistake: Option<Mistake>,
    /// The abbreviations that take arguments.
    pub functions: Vec<&'a str>,
}

/// What is wrong with the next token.
#[derive(Clone)]
pub enum Mistake {
    /// It cannot start a formula.
    NoOperand,
    /// A comparison needs this instead.
    InComparison(&'static str),
    /// It neither continues nor closes the parenthesis here.
    InParentheses(Span),
    /// It cannot follow an operand.
    AfterOperand,
}

impl Mistake {
    pub fn expected(&self) -> &'static str {
        match self {
            Mistake::NoOperand => "a formula",
            Mistake::InComparison(expected) => expected,
            Mistake::InParentheses(_) => "an operator or `)`",
            Mistake::AfterOperand => "an operator",
        }
    }
}

impl Parser<'_, '_> {
    pub(super) fn refuse(&mut self, mistake: Mistake) -> Error {
        self.tokens.expected(self.mistake.insert(mistake).expected()).into()
    }

    /// Reads a formula. If it is none, the error has whatever advice there is.
    pub(super) fn explained_formula(&mut self) -> Result<Operand> {
        let start = self.tokens.position();
        self.formula().map_err(|error| {
            let functions = self.scope.functions().collect();
            let stuck = Stuck { tokens: &self.tokens, start, mistake: self.mistake.take(), functions };
            (self.advice)(&stuck).map_or(error, Error::from)
        })
    }
}
