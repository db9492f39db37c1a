//! Parses the properties of a module.
//!
//! A mistake in CTL or `COMPUTE` skips that property alone, so that the rest of the file can be checked.

use super::Parser;
use crate::support::error::{Error, Result};
use crate::trusted::model::circuit::Extreme;
use crate::trusted::model::read::smv::syntax::{Expr, Specification, Statement};

impl Parser<'_> {
    pub(super) fn specification(&mut self) -> Result<Specification> {
        let keyword = self.advance();
        let name = self.accept("NAME").then(|| self.reference()).transpose()?;
        if name.is_some() {
            self.expect(":=")?;
        }
        let start = self.position;
        let (statement, context) = match keyword.text {
            "LTLSPEC" => (Statement::Ltl(self.expression()?), self.context()?),
            "INVARSPEC" => (Statement::Invariant(self.expression()?), self.context()?),
            "PSLSPEC" => self.skip(start, "PSL is not read".into()),
            _ => {
                self.reads_ctl = true;
                let parsed = self.branching(keyword.text);
                self.reads_ctl = false;
                match parsed {
                    Err(error @ Error::Input(_)) => self.skip(start, error.gist()),
                    other => other?,
                }
            }
        };
        Ok(Specification { keyword: keyword.text.to_owned(), line: keyword.line, name, statement, context })
    }

    /// The end of a property, with the instance after `IN`.
    fn context(&mut self) -> Result<Option<Expr>> {
        let context = self.accept("IN").then(|| self.reference()).transpose()?;
        self.accept(";");
        Ok(context)
    }

    fn branching(&mut self, keyword: &str) -> Result<(Statement, Option<Expr>)> {
        let statement =
            if keyword == "COMPUTE" { self.compute()? } else { Statement::Ctl(self.expression()?) };
        let context = self.context()?;
        if self.at_section() { Ok((statement, context)) } else { Err(self.expected("an operator")) }
    }

    fn compute(&mut self) -> Result<Statement> {
        let extreme =
            if self.accept("MIN") { Extreme::Min } else { self.expect("MAX").map(|()| Extreme::Max)? };
        self.expect("[")?;
        let start = self.expression()?;
        self.expect(",")?;
        let end = self.expression()?;
        self.expect("]")?;
        Ok(Statement::Compute(extreme, [start, end]))
    }

    /// Passes over the property whose first token is at `start`.
    fn skip(&mut self, start: usize, reason: String) -> (Statement, Option<Expr>) {
        (self.position, self.last_temporal) = (start, None);
        while !self.at_section() && !matches!(self.peek().text, "/--" | "#") {
            self.advance();
        }
        (Statement::Skipped(reason), None)
    }
}
