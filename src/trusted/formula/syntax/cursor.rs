//! A position among the tokens, with as much lookahead as the parser likes.

use super::lexer::{Symbol, Token};
use crate::support::error::{Diagnostic, Result};

pub struct Cursor<'a> {
    /// The last one is `End`, and repeats for ever.
    tokens: Vec<Token<'a>>,
    /// For each `(`, the number of tokens up to and with its `)`, or 0 if it is never closed.
    group_lengths: Vec<usize>,
    position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        let (mut group_lengths, mut open) = (vec![0; tokens.len()], Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            if token.is('(') {
                open.push(index);
            } else if let Some(start) = open.pop_if(|_| token.is(')')) {
                group_lengths[start] = index + 1 - start;
            }
        }
        Cursor { tokens, group_lengths, position: 0 }
    }

    /// The number of tokens in the parentheses that open next, with these.
    pub fn group_length(&self) -> usize {
        self.group_lengths[self.position]
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// The tokens from `start` to the end of the statement in which the cursor stands, as far as
    /// that can be told without parsing it.
    pub fn statement(&self, start: usize) -> &[Token<'a>] {
        let mut depth = 0_isize;
        let is_past = |&index: &usize| {
            let token = self.tokens[index];
            let ends = index > self.position
                && depth <= 0
                && (token.starts_line || token.is(';') || token.is('}') && depth == 0);
            depth +=
                isize::from(token.is('(') || token.is('{')) - isize::from(token.is(')') || token.is('}'));
            ends
        };
        &self.tokens[start..(start..self.tokens.len()).find(is_past).unwrap_or(self.tokens.len() - 1)]
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    /// Whether `(` follows the token at this distance at once.
    pub fn is_call(&self, distance: usize) -> bool {
        let open = self.ahead(distance + 1);
        open.is('(') && open.start == self.ahead(distance).end()
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    /// The token read last, or the first one.
    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.symbol != Symbol::End);
        token
    }

    /// Skips the next token if it is `symbol`.
    pub fn eat(&mut self, symbol: Symbol) -> bool {
        let is_next = self.peek().symbol == symbol;
        self.position += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, symbol: Symbol, what: &str) -> Result<Token<'a>> {
        if self.eat(symbol) { Ok(self.previous()) } else { Err(self.expected(what).into()) }
    }

    /// Says that the next token is not `what`.
    pub fn expected(&self, what: &str) -> Diagnostic {
        const LONGEST: usize = 40;
        let token = self.peek();
        let found = match token.symbol {
            Symbol::End => "the end of the text".to_owned(),
            Symbol::Char(other) if !other.is_ascii_graphic() => {
                format!("the character U+{:04X}", u32::from(other))
            }
            Symbol::Quoted => "a quoted name".to_owned(),
            _ if token.text.len() > LONGEST => "a long word".to_owned(),
            _ => format!("`{}`", token.text),
        };
        Diagnostic::new(format!("expected {what}, found {found}")).at(token.span(), "")
    }

    /// The number of tokens before the colon, if a property's name comes next: quoted text, or
    /// words joined by hyphens.
    pub fn name_length(&self) -> Option<usize> {
        let mut length = 1;
        match self.peek().symbol {
            Symbol::Quoted => {}
            Symbol::Word => {
                while self.ahead(length).is('-') && self.ahead(length + 1).symbol == Symbol::Word {
                    length += 2;
                }
            }
            _ => return None,
        }
        self.ahead(length).is(':').then_some(length)
    }
}
