//! Reads a comparison, by precedence climbing. The tokens come from the text that it stands in.

use super::number::{LONGEST, literal};
use super::{Comparator, Expr, Name, Operator, Predicate};
use crate::trusted::base::deeper;

/// The most tokens of a comparison. It bounds the depth of the tree.
const MOST_TOKENS: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A number or a name.
    Word(&'a str),
    /// A name that is no plain word.
    Quoted(String),
    Sign(char),
    Compare(Comparator),
    /// Anything else, and the end of the text.
    Other,
}

impl Token<'_> {
    pub fn operator(&self) -> Option<Operator> {
        match self {
            Token::Sign('+') => Some(Operator::Add),
            Token::Sign('-') => Some(Operator::Subtract),
            Token::Sign('*') => Some(Operator::Multiply),
            Token::Sign('/') => Some(Operator::Divide),
            Token::Sign('%') => Some(Operator::Remainder),
            _ => None,
        }
    }
}

/// The token with this index is not what is `expected`.
#[derive(Debug)]
pub struct Mistake {
    pub index: usize,
    pub expected: &'static str,
}

/// The comparison with which the tokens start, and the number of its tokens.
///
/// `token(index, after_operand)` gives a token. The flag lets a word such as `mod` be a sign.
pub fn parse<'a>(token: impl Fn(usize, bool) -> Token<'a>) -> Result<(Predicate, usize), Mistake> {
    let mut parser = Parser { token, index: 0 };
    let left = parser.expression(0)?;
    let Token::Compare(comparator) = parser.after_operand() else {
        return Err(parser.mistake("`=`, `!=`, `<`, `<=`, `>` or `>=`"));
    };
    parser.index += 1;
    let right = parser.expression(0)?;
    Ok((Predicate { left, comparator, right }, parser.index))
}

/// A name without its indices.
pub fn stem(name: &str) -> &str {
    name.split('[').next().unwrap_or(name)
}

struct Parser<F> {
    token: F,
    index: usize,
}

impl<'a, F: Fn(usize, bool) -> Token<'a>> Parser<F> {
    /// Reads operands that are joined by operators of at least this precedence.
    fn expression(&mut self, loosest: u8) -> Result<Expr, Mistake> {
        let mut left = self.operand()?;
        while let Some(operator) =
            self.after_operand().operator().filter(|operator| operator.precedence() >= loosest)
        {
            self.index += 1;
            left = Expr::Binary(operator, left.into(), self.expression(operator.precedence() + 1)?.into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr, Mistake> {
        if self.index >= MOST_TOKENS {
            return Err(self.mistake("the end of this very long comparison"));
        }
        let token = (self.token)(self.index, false);
        if !matches!(token, Token::Word(_) | Token::Quoted(_) | Token::Sign('-' | '(')) {
            return Err(self.mistake("a name or a number"));
        }
        self.index += 1;
        match token {
            Token::Word(word) => match literal(word) {
                Some(number) => Ok(Expr::Literal(number, word.into())),
                None => self.sliced(Name { text: word.into(), is_quoted: false }),
            },
            Token::Quoted(text) => self.sliced(Name { text, is_quoted: true }),
            Token::Sign('-') => Ok(Expr::Negate(deeper(|| self.operand())?.into())),
            _ => {
                let inner = deeper(|| self.expression(0))?;
                self.sign(')', "an arithmetic operator or `)`")?;
                Ok(inner)
            }
        }
    }

    /// Reads the `[high:low]` that may follow a name.
    fn sliced(&mut self, name: Name) -> Result<Expr, Mistake> {
        if self.after_operand() != Token::Sign('[') {
            return Ok(Expr::Name(name));
        }
        self.index += 1;
        let high = self.bit(LONGEST as u32, "the number of a bit")?;
        self.sign(':', "`:`")?;
        let low = self.bit(high, "the number of a bit, no higher than the first")?;
        self.sign(']', "`]`")?;
        Ok(Expr::Slice { name, high, low })
    }

    fn bit(&mut self, highest: u32, expected: &'static str) -> Result<u32, Mistake> {
        let Token::Word(word) = (self.token)(self.index, false) else { return Err(self.mistake(expected)) };
        let bit = word.parse().ok().filter(|&bit| bit <= highest).ok_or(self.mistake(expected))?;
        self.index += 1;
        Ok(bit)
    }

    fn sign(&mut self, sign: char, expected: &'static str) -> Result<(), Mistake> {
        if self.after_operand() != Token::Sign(sign) {
            return Err(self.mistake(expected));
        }
        self.index += 1;
        Ok(())
    }

    fn after_operand(&self) -> Token<'a> {
        (self.token)(self.index, true)
    }

    fn mistake(&self, expected: &'static str) -> Mistake {
        Mistake { index: self.index, expected }
    }
}
