//! Parses SMV by recursive descent. This file has the steps from token to token.

mod constant;
mod expression;
mod module;
mod specification;
mod temporal;

use super::lexer::{Class, Token, tokens};
use super::syntax::{Expr, Form, Module, Name, Node};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, Span};

/// The modules of a file. Their expressions are added to `nodes`.
pub fn modules(text: &str, nodes: &mut Vec<Node>, budget: &Budget) -> Result<Vec<Module>> {
    let mut parser = Parser::new(text, nodes, budget);
    let mut modules = vec![parser.module()?];
    while parser.peek().class != Class::End {
        modules.push(parser.module()?);
    }
    Ok(modules)
}

/// The expression that is all of `text`.
pub fn expression(text: &str, nodes: &mut Vec<Node>, budget: &Budget) -> Result<Expr> {
    let mut parser = Parser::new(text, nodes, budget);
    let expr = parser.expression()?;
    if parser.peek().class == Class::End { Ok(expr) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    nodes: &'a mut Vec<Node>,
    /// The position of the last temporal operator that was read.
    last_temporal: Option<usize>,
    reads_ctl: bool,
    budget: &'a Budget,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, nodes: &'a mut Vec<Node>, budget: &'a Budget) -> Self {
        Parser { tokens: tokens(text), position: 0, nodes, last_temporal: None, reads_ctl: false, budget }
    }

    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.position]
    }

    /// The text of the token after the next.
    fn peek_second(&self) -> &'a str {
        self.tokens.get(self.position + 1).map_or("", |token| token.text)
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek().clone();
        self.position += usize::from(token.class != Class::End);
        token
    }

    fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn name(&mut self) -> Result<Name> {
        if self.peek().class != Class::Name {
            return Err(self.expected("a name"));
        }
        let token = self.advance();
        Ok(Name { text: token.text.to_owned(), span: token.span })
    }

    /// One or more items with commas between them, and then `close`.
    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        if self.accept(close) { Ok(items) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    /// A list in parentheses, which may be empty or missing.
    fn arguments<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if self.accept("(") && !self.accept(")") { self.list(")", item) } else { Ok(Vec::new()) }
    }

    /// The text from the token at `start` to the last one read.
    fn span_from(&self, start: usize) -> Span {
        self.tokens[start].span.start..self.tokens[self.position - 1].span.end
    }

    fn node(&mut self, start: usize, form: Form) -> Expr {
        let is_temporal = self.last_temporal >= Some(start);
        self.nodes.push(Node {
            form,
            span: self.span_from(start),
            line: self.tokens[start].line,
            is_temporal,
        });
        Expr(self.nodes.len() - 1)
    }

    /// Objects to the next token.
    fn expected(&self, wanted: &str) -> Error {
        let Token { class, text, span, .. } = self.peek().clone();
        let found = match (class, text) {
            (_, "#") => return self.unsupported("the C preprocessor", "run the file through `cpp -P` first"),
            (_, "/--") => {
                return Diagnostic::new("this comment never ends").at(span, "close it with `--/`").into();
            }
            (Class::End, _) => "the end of the text".to_owned(),
            (Class::Keyword, _) => format!("the reserved word `{text}`"),
            _ => format!("`{}`", text.escape_debug()),
        };
        Diagnostic::new(format!("expected {wanted}, found {found}"))
            .at(span, format!("expected {wanted}"))
            .into()
    }

    /// Refuses the feature that the next token begins.
    fn unsupported(&self, feature: &str, help: &str) -> Error {
        let Token { span, line, .. } = self.peek();
        let message = format!("{feature} is not supported (line {line})");
        Diagnostic::new(message).at(span.clone(), "not supported").help(help).into()
    }

    fn needs_finite_type(&self) -> Error {
        let feature = format!("`{}`", self.peek().text);
        self.unsupported(&feature, "use a range such as `0..255`, or a word")
    }
}
