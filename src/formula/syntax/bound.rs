//! Reads what may follow an operator: `{<=u+1}`, `[3]` or `[1:5]`.

use super::Parser;
use super::expression::Pending;
use super::lexer::Symbol;
use crate::base::error::{Diagnostic, Result};
use crate::formula::spelling::HOLE;
use crate::formula::{Bound, Comparison, Direction, MAX_CONSTANT, Node};

const BOUNDS: &str = "bounds look like `{<=5}`, `{>u}` or `{<u+1}`";

impl Parser<'_> {
    /// Leaves a prefix `operator` on `stack`, with the bound that follows it.
    pub(super) fn prefix(&mut self, operator: Node, start: usize, stack: &mut Vec<Pending>) -> Result<()> {
        let bounded = match (operator, self.tokens.peek().symbol) {
            (Node::Modal(quantifier, relation, ..), Symbol::Char('{')) => {
                Node::Modal(quantifier, relation, Some(self.bound()?), HOLE)
            }
            (Node::Scan(quantifier, direction, ..), Symbol::Char('{')) => {
                Node::Scan(quantifier, direction, Some(self.bound()?), HOLE)
            }
            (Node::Scan(quantifier, Direction::Future, ..), Symbol::Char('[')) if !self.at_misspelt_box() => {
                let (first, last) = self.range()?;
                stack.extend((first > 0).then_some(Pending::Prefix(Node::Next(first, HOLE), start)));
                let bound =
                    Bound { comparison: Comparison::AtMost, param: None, offset: (last - first) as i32 };
                Node::Scan(quantifier, Direction::Future, Some(bound), HOLE)
            }
            (Node::Next(..), Symbol::Char('[')) if !self.at_misspelt_box() => {
                self.tokens.advance();
                let steps = self.number()?;
                self.tokens.expect(Symbol::Char(']'), "`]`")?;
                Node::Next(steps, HOLE)
            }
            _ => operator,
        };
        stack.push(Pending::Prefix(bounded, start));
        Ok(())
    }

    /// In `G [Abr] p` the brackets are meant as a modality.
    fn at_misspelt_box(&self) -> bool {
        self.tokens.ahead(1).text.starts_with(char::is_uppercase) && self.tokens.ahead(2).is(']')
    }

    /// Reads from `{` to `}`.
    pub(super) fn bound(&mut self) -> Result<Bound> {
        let start = self.tokens.advance().start;
        let Symbol::Compare(comparison) = self.tokens.peek().symbol else {
            return Err(self.tokens.expected("`<`, `<=`, `>`, `>=` or `=`").help(BOUNDS).into());
        };
        self.tokens.advance();
        let limit = self.tokens.peek();
        let (param, offset) = if limit.text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            (Some(self.scope.parameter(self.tokens.advance())?), self.offset()?)
        } else if limit.symbol == Symbol::Word {
            (None, self.number()? as i32)
        } else {
            return Err(self.tokens.expected("a number or a parameter").help(BOUNDS).into());
        };
        if !self.tokens.eat(Symbol::Char('}')) {
            return Err(self.tokens.expected("`}`").help(BOUNDS).into());
        }
        if comparison == Comparison::Equal && param.is_some() {
            return Err(Diagnostic::new(
                "`=` takes constants only: with a parameter, model checking is undecidable",
            )
            .at(start..self.tokens.previous().end(), "")
            .help(format!("write a number, or `{{<={0}}}` or `{{>={0}}}`", limit.text))
            .into());
        }
        Ok(Bound { comparison, param, offset })
    }

    fn offset(&mut self) -> Result<i32> {
        if self.tokens.eat(Symbol::Char('+')) {
            Ok(self.number()? as i32)
        } else if self.tokens.eat(Symbol::Char('-')) {
            Ok(-(self.number()? as i32))
        } else {
            Ok(0)
        }
    }

    /// Reads from `[` to `]`.
    fn range(&mut self) -> Result<(u32, u32)> {
        let start = self.tokens.advance().start;
        let first = self.number()?;
        if !matches!(self.tokens.peek().symbol, Symbol::Range | Symbol::Char(':' | ',')) {
            return Err(self.tokens.expected("`:`").help("a range has two ends, as in `F[1:5]`").into());
        }
        self.tokens.advance();
        let last = self.number()?;
        let end = self.tokens.expect(Symbol::Char(']'), "`]`")?.end();
        if first > last {
            let error = Diagnostic::new("this range is empty").at(start..end, "");
            return Err(error.help(format!("the smaller end comes first: `[{last}:{first}]`")).into());
        }
        Ok((first, last))
    }

    fn number(&mut self) -> Result<u32> {
        let token = self.tokens.peek();
        if token.symbol != Symbol::Word || !token.text.bytes().all(|digit| digit.is_ascii_digit()) {
            let help = "a parameter stands first in braces, as in `F{<=u}` or `F{<=u+1}`";
            return Err(self.tokens.expected("a whole number").help(help).into());
        }
        self.tokens.advance().text.parse().ok().filter(|&number| number <= MAX_CONSTANT).ok_or_else(|| {
            Diagnostic::new(format!("this number is above the limit of {MAX_CONSTANT}"))
                .at(token.span(), "")
                .help("to ask whether any bound works, use a parameter, as in `F{<=u}`")
                .into()
        })
    }
}
