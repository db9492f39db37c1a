//! Reads a file of properties and abbreviations.
//!
//! The `lexer` cuts the source into tokens. This module tells the statements apart, `expression`
//! groups the operators of one formula, and `operand` and `bound` read what stands between them.
//! Nothing recurses, so nesting is limited by memory alone.

mod abbreviations;
mod bound;
mod cursor;
mod expression;
mod lexer;
mod mistakes;
mod operand;
#[cfg(test)]
mod tests;
mod warnings;

pub use lexer::{after_quoted, is_line_break};

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::abbreviations::Scope;
use self::cursor::Cursor;
use self::lexer::{Symbol, Token};
use self::warnings::Warnings;
use super::{Comparison, Formula};
use crate::base::error::{Diagnostic, Result, Span};

/// A formula, with its name and its source.
#[derive(Clone, Debug)]
pub struct Property {
    /// The `name` of `name: formula`.
    pub name: Option<String>,
    /// The formula, with its abbreviations expanded.
    pub formula: Formula,
    /// The `let`s that the formula needs, then the formula as written. It parses to the same
    /// formula, with the same numbering.
    pub text: String,
    /// What is legal, but may not be what was meant.
    pub warnings: Vec<Diagnostic>,
    origin: Arc<str>,
    /// What the formula's spans point into.
    source: Arc<str>,
    span: Span,
}

impl Property {
    /// Quotes the source in a diagnostic whose spans come from the formula.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.in_source(&self.origin, &self.source)
    }
}

/// The properties in `source`, of which there is at least one. Messages call the source `origin`.
pub fn parse_properties(origin: &str, source: &str) -> Result<Vec<Property>> {
    let properties = Parser::new(origin, source).and_then(Parser::file);
    properties.map_err(|error| error.in_source(origin, source))
}

/// The one property in `source`.
pub fn parse_property(origin: &str, source: &str) -> Result<Property> {
    let mut properties = parse_properties(origin, source)?;
    if let Some(second) = properties.get(1) {
        let error = Diagnostic::new(format!("expected one property, found {}", properties.len()))
            .at(second.span.clone(), "this is the second")
            .help("join them with `&`, or give them one at a time");
        return Err(second.locate(error).into());
    }
    Ok(properties.remove(0))
}

struct Parser<'a> {
    origin: Arc<str>,
    source: Arc<str>,
    tokens: Cursor<'a>,
    scope: Scope<'a>,
    warnings: Warnings,
}

impl<'a> Parser<'a> {
    fn new(origin: &str, source: &'a str) -> Result<Self> {
        let (tokens, scope) = (Cursor::new(lexer::tokens(source)?), Scope::new(source));
        Ok(Parser {
            origin: origin.into(),
            source: source.into(),
            tokens,
            scope,
            warnings: Warnings::default(),
        })
    }

    fn file(mut self) -> Result<Vec<Property>> {
        let (mut properties, mut names) = (Vec::new(), FxHashMap::default());
        loop {
            while self.tokens.eat(Symbol::Char(';')) {}
            if self.tokens.peek().symbol == Symbol::End {
                break;
            } else if self.at_definition() {
                self.definition()?;
            } else {
                let name = self.name(&mut names)?;
                properties.push(self.property(name)?);
            }
        }
        if properties.is_empty() {
            let error = Diagnostic::new(format!("there is no formula in {}", self.origin));
            return Err(error
                .help("write one, such as `G (req -> F grant)`; a `let` only defines a name")
                .into());
        }
        Ok(properties)
    }

    /// Elsewhere, `let` is a proposition.
    fn at_definition(&self) -> bool {
        let name = self.tokens.ahead(1);
        let is_operator = expression::infix(name).is_some();
        self.tokens.peek().text == "let"
            && name.symbol == Symbol::Word
            && (!is_operator || self.tokens.ahead(2).symbol == Symbol::Compare(Comparison::Equal))
    }

    /// `let name = formula` or `let name(f, g) = formula`.
    fn definition(&mut self) -> Result<()> {
        let start = self.tokens.advance().start;
        let name = self.tokens.advance();
        let mut formals = Vec::new();
        if self.tokens.eat(Symbol::Char('(')) {
            formals.push(self.tokens.expect(Symbol::Word, "the name of an argument")?);
            while self.tokens.eat(Symbol::Char(',')) {
                formals.push(self.tokens.expect(Symbol::Word, "the name of an argument")?);
            }
            self.tokens.expect(Symbol::Char(')'), "`,` or `)`")?;
        }
        self.tokens.expect(Symbol::Compare(Comparison::Equal), "`=`")?;
        self.scope.begin_definition(&formals)?;
        let body = self.formula()?;
        self.scope.end_definition(name, body.id, start..body.span.end)
    }

    /// Reads `name:`, if that comes next. `taken` has the earlier names.
    fn name(&mut self, taken: &mut FxHashMap<String, Span>) -> Result<Option<String>> {
        let Some(length) = self.tokens.name_length() else { return Ok(None) };
        let (first, last) = (self.tokens.peek(), self.tokens.ahead(length - 1));
        (0..=length).for_each(|_| _ = self.tokens.advance());
        let span = first.start..last.end();
        let name = match first {
            Token { symbol: Symbol::Quoted, text, .. } => lexer::unquote(text),
            _ => self.source[span.clone()].to_owned(),
        };
        match taken.insert(name.clone(), span.clone()) {
            None => Ok(Some(name)),
            Some(earlier) => Err(Diagnostic::new(format!("two properties are named `{name}`"))
                .at(span, "the second")
                .at(earlier, "the first")
                .help("rename one of them")
                .into()),
        }
    }

    fn property(&mut self, name: Option<String>) -> Result<Property> {
        let root = self.formula()?;
        let (formula, text) = self.scope.end_property(root.id, root.span.clone())?;
        self.warnings.check_names(&formula, &self.source);
        let warnings =
            self.warnings.take().map(|warning| warning.in_source(&self.origin, &self.source)).collect();
        let (origin, source) = (self.origin.clone(), self.source.clone());
        Ok(Property { name, formula, text, warnings, origin, source, span: root.span })
    }
}
