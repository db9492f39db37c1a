//! Reads `var name : type`.

use itertools::Itertools;

use super::Parser;
use super::comparison::in_expression;
use super::lexer::{self, Symbol, Token};
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::version::Version;
use crate::trusted::expression::{self, Number, Scalar, Type};

const TYPES: &str = "a type is `{idle, run}`, `0..255`, `int`, `real` or `boolean`";

impl Parser<'_, '_> {
    /// Elsewhere, `var` is a proposition.
    pub(super) fn at_declaration(&self) -> bool {
        let [keyword, name, colon] = [0, 1, 2].map(|distance| self.tokens.ahead(distance));
        let is_name = matches!(name.symbol, Symbol::Word | Symbol::Quoted) && !name.starts_line;
        self.version != Version::One && keyword.text == "var" && is_name && colon.is(':')
    }

    pub(super) fn declaration(&mut self) -> Result<()> {
        let [_, name, _] = [(); 3].map(|()| self.tokens.advance());
        let declared = self.declared_type()?;
        if !self.tokens.peek().starts_line && !self.tokens.peek().is(';') {
            return Err(self.tokens.expected("the end of the declaration").help(TYPES).into());
        }
        let text = if name.symbol == Symbol::Quoted { lexer::unquote(name.text) } else { name.text.into() };
        if name.symbol == Symbol::Word && expression::literal(&text).is_some() {
            return Err(Diagnostic::new(format!("`{text}` is a constant"))
                .at(name.span(), "")
                .help("choose another name")
                .into());
        }
        self.scope.declare(text, declared, name.span())
    }

    fn declared_type(&mut self) -> Result<Type> {
        let first = self.tokens.peek();
        let named = match first.text {
            "int" | "integer" => Type::Integer,
            "real" => Type::Real,
            "bool" | "boolean" => Type::boolean(),
            "{" => return self.enumeration(),
            _ => return self.range(first),
        };
        self.tokens.advance();
        Ok(named)
    }

    fn enumeration(&mut self) -> Result<Type> {
        let mut values = Vec::new();
        while self.tokens.eat(Symbol::Char(if values.is_empty() { '{' } else { ',' })) {
            let name = match in_expression(self.tokens.peek(), false) {
                expression::Token::Word(word) if expression::literal(word).is_none() => word.into(),
                expression::Token::Quoted(name) => name,
                _ => {
                    values.push(Scalar::Number(self.signed_number("a name or a number")?));
                    continue;
                }
            };
            self.tokens.advance();
            values.push(Scalar::Name(name));
        }
        if !self.tokens.eat(Symbol::Char('}')) {
            return Err(self.tokens.expected("`,` or `}`").help(TYPES).into());
        }
        Ok(Type::Enumeration(values.into_iter().unique().collect()))
    }

    fn range(&mut self, first: Token) -> Result<Type> {
        let low = self.signed_number("a type")?;
        if !self.tokens.eat(Symbol::Range) {
            return Err(self.tokens.expected("`..`").help(TYPES).into());
        }
        let high = self.signed_number("a number")?;
        let (message, help) = if !low.is_integer() || !high.is_integer() {
            (
                "the ends of a range are whole numbers",
                "declare it `real`, and bound it in the formula, as in `G (t >= 0.5)`",
            )
        } else if low > high {
            ("this range is empty", "the smaller end comes first")
        } else {
            return Ok(Type::Range(low, high));
        };
        Err(Diagnostic::new(message).at(first.start..self.tokens.previous().end(), "").help(help).into())
    }

    fn signed_number(&mut self, expected: &str) -> Result<Number> {
        let is_negative = self.tokens.eat(Symbol::Char('-'));
        let number = expression::literal(self.tokens.peek().text)
            .ok_or_else(|| self.tokens.expected(expected).help(TYPES))?;
        self.tokens.advance();
        Ok(if is_negative { -number } else { number })
    }
}
