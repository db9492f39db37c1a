//! Reads a comparison, by precedence climbing. The tokens come from the text that it stands in.

use std::ops::RangeInclusive;

use super::number::{LONGEST, is_too_large, literal};
use super::{Comparator, Expr, Function, Name, Operator, Predicate};
use crate::trusted::base::deeper;

/// The most tokens of a comparison. It bounds the depth of the tree.
const MOST_TOKENS: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A number or a name.
    Word(&'a str),
    /// The name of a function, which its `(` follows.
    Call(&'a str),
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
    Ok((parser.predicate()?, parser.index))
}

/// Whether a word means a function where `(` follows it at once.
pub fn is_function(word: &str) -> bool {
    Function::named(word).is_some() || STABILITY.iter().any(|&(name, _)| name == word)
}

/// `stable(e)` is `e = prev(e)`, and `changed(e)` is `e != prev(e)`.
pub(super) const STABILITY: [(&str, Comparator); 2] =
    [("stable", Comparator::Equal), ("changed", Comparator::Unequal)];

/// The word and the index in a name such as `bus[i]`.
pub(super) fn as_bit(name: &str) -> Option<(Expr, Expr)> {
    let (word, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    let named = |text: &str| Expr::Name(Name { text: text.into(), is_quoted: false });
    Some((
        named(word),
        literal(index).map_or_else(|| named(index), |number| Expr::Literal(number, index.into())),
    ))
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
    fn predicate(&mut self) -> Result<Predicate, Mistake> {
        let first = (self.token)(0, false);
        if let Some(&(_, comparator)) = STABILITY.iter().find(|&&(name, _)| first == Token::Call(name)) {
            self.index += 1;
            let operand = self.arguments(1..=1)?;
            let left = operand[0].clone();
            return Ok(Predicate { left, comparator, right: Expr::Call(Function::Previous, operand) });
        }
        let left = self.expression(0)?;
        match self.after_operand() {
            Token::Compare(comparator) => {
                self.index += 1;
                Ok(Predicate { left, comparator, right: self.expression(0)? })
            }
            // These may be truth values, as in `prev(ready)`.
            _ if matches!(left, Expr::Call(Function::Previous | Function::Next | Function::Bit, _)) => {
                Ok(Predicate::is_true(left))
            }
            _ => Err(self.mistake("`=`, `!=`, `<`, `<=`, `>` or `>=`")),
        }
    }

    /// Reads from `(` to `)`.
    fn arguments(&mut self, arity: RangeInclusive<usize>) -> Result<Vec<Expr>, Mistake> {
        self.sign('(', "`(`")?;
        let mut arguments = vec![deeper(|| self.expression(0))?];
        while arguments.len() < *arity.start()
            || arguments.len() < *arity.end() && self.after_operand() == Token::Sign(',')
        {
            self.sign(',', "`,` and another argument")?;
            arguments.push(deeper(|| self.expression(0))?);
        }
        self.sign(')', "an arithmetic operator, or the `)` of this function")?;
        Ok(arguments)
    }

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
        match token {
            Token::Call(name) => {
                let function = Function::named(name).ok_or(self.mistake("a value, and no truth"))?;
                self.index += 1;
                return Ok(Expr::Call(function, self.arguments(function.arity())?));
            }
            Token::Word(word) if is_too_large(word) => {
                return Err(self.mistake("a number whose length and exponent are at most 4096"));
            }
            Token::Word(_) | Token::Quoted(_) | Token::Sign('-' | '(') => {}
            _ => return Err(self.mistake("a name or a number")),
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

    /// Reads the `[high:low]` or the `[index]` that may follow a name.
    fn sliced(&mut self, name: Name) -> Result<Expr, Mistake> {
        if self.after_operand() != Token::Sign('[') {
            return Ok(Expr::Name(name));
        }
        self.index += 1;
        if (self.token)(self.index + 1, true) != Token::Sign(':') {
            let index = deeper(|| self.expression(0))?;
            self.sign(']', "an arithmetic operator or `]`")?;
            // Printed without its spaces, `bus[ i ]` is one word, and must read back as the same.
            let is_word =
                |index: &Expr| matches!(index, Expr::Literal(..) | Expr::Name(Name { is_quoted: false, .. }));
            let is_one_word = !name.is_quoted
                && (is_word(&index) || matches!(&index, Expr::Negate(operand) if is_word(operand)));
            let bit = Expr::Call(Function::Bit, vec![Expr::Name(name), index]);
            return Ok(if is_one_word {
                Expr::Name(Name { text: bit.to_string(), is_quoted: false })
            } else {
                bit
            });
        }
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
