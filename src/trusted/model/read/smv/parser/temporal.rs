//! Parses the temporal operators of LTL and of CTL.
//!
//! The operators of CTL are reserved inside a CTL specification only. Elsewhere `A` or `EF` is a name.

use super::Parser;
use super::expression::Level;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::model::read::smv::syntax::{Expr, Form};

impl Parser<'_> {
    /// An operator of LTL, which is the next token, with its bounds if it has any.
    pub(super) fn linear_operator(&mut self) -> Result<(char, Option<(i64, i64)>)> {
        if self.reads_ctl {
            return Err(self.expected("an operator of CTL"));
        }
        self.last_temporal = Some(self.position);
        let letter = self.peek().text;
        if self.peek_second() == "[" && !matches!(letter, "F" | "G" | "O" | "H" | "U" | "S") {
            let help = "`F`, `G`, `O`, `H`, `U` and `S` take bounds";
            return Err(self.unsupported(&format!("a bound on `{letter}`"), help));
        }
        self.advance();
        let bounds = self.accept("[").then(|| self.steps(",")).transpose()?;
        if bounds.is_some() {
            self.expect("]")?;
        }
        Ok((if letter == "V" { 'R' } else { char::from(letter.as_bytes()[0]) }, bounds))
    }

    pub(super) fn at_quantifier(&self) -> bool {
        let operator = self.peek().text.strip_prefix(['A', 'E']).filter(|_| self.reads_ctl);
        matches!(operator, Some("X" | "F" | "G" | "BF" | "BG"))
            || operator == Some("") && self.peek_second() == "["
    }

    pub(super) fn quantified(&mut self) -> Result<Form> {
        let start = self.position;
        self.last_temporal = Some(start);
        let word = self.advance().text;
        let path = match word.as_bytes()[1..] {
            [letter] => Form::Prefix(letter.into(), None, self.operand(Level::Compare)?),
            [_, letter] => {
                Form::Prefix(letter.into(), Some(self.steps("..")?), self.operand(Level::Compare)?)
            }
            _ => self.until()?,
        };
        let path: Expr = self.node(start, path);
        Ok(Form::Quantified { is_universal: word.starts_with('A'), path })
    }

    /// `[f U g]`, or `[f BU 1..3 g]`.
    fn until(&mut self) -> Result<Form> {
        self.expect("[")?;
        let left = self.expression()?;
        let bounds =
            if self.accept("BU") { Some(self.steps("..")?) } else { self.expect("U").map(|()| None)? };
        let right = self.expression()?;
        self.expect("]")?;
        Ok(Form::Infix('U', bounds, left, right))
    }

    fn steps(&mut self, separator: &str) -> Result<(i64, i64)> {
        let start = self.position;
        let first = self.number()?;
        self.expect(separator)?;
        let last = self.number()?;
        if first > last {
            let error = Diagnostic::new("these bounds are the wrong way round");
            return Err(error.at(self.span_from(start), "the smaller one comes first").into());
        }
        Ok((first, last))
    }
}
