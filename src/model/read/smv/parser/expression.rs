//! Parses expressions by precedence climbing, with the precedences of NuSMV's grammar.

use super::Parser;
use crate::base::deeper;
use crate::base::error::{Diagnostic, Result};
use crate::model::read::smv::lexer::Class;
use crate::model::read::smv::syntax::{Arithmetic, Comparison, Expr, Form, Function, Logic};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implies,
    Iff,
    Conditional,
    Or,
    And,
    Until,
    Compare,
    In,
    Union,
    Range,
    Sum,
    Product,
    Unary,
}

/// Builds the form of a binary operator from its operands.
type Build = fn(Expr, Expr) -> Form;

/// The level of a binary operator, the least level of its right operand, and its form.
fn binary(text: &str) -> Option<(Level, Level, Build)> {
    use Level::*;
    Some(match text {
        "->" => (Implies, Implies, |a, b| Form::Logic(Logic::Implies, a, b)),
        "<->" => (Iff, Conditional, |a, b| Form::Logic(Logic::Iff, a, b)),
        "|" => (Or, And, |a, b| Form::Logic(Logic::Or, a, b)),
        "xor" => (Or, And, |a, b| Form::Logic(Logic::Xor, a, b)),
        "xnor" => (Or, And, |a, b| Form::Logic(Logic::Iff, a, b)),
        "&" => (And, Until, |a, b| Form::Logic(Logic::And, a, b)),
        "U" => (Until, Compare, |a, b| Form::Infix('U', a, b)),
        "V" => (Until, Compare, |a, b| Form::Infix('R', a, b)),
        "S" => (Until, Compare, |a, b| Form::Infix('S', a, b)),
        "T" => (Until, Compare, |a, b| Form::Infix('T', a, b)),
        "=" => (Compare, In, |a, b| Form::Compare(Comparison::Equal, a, b)),
        "!=" => (Compare, In, |a, b| Form::Compare(Comparison::Unequal, a, b)),
        "<" => (Compare, In, |a, b| Form::Compare(Comparison::Less, a, b)),
        "<=" => (Compare, In, |a, b| Form::Compare(Comparison::AtMost, a, b)),
        ">" => (Compare, In, |a, b| Form::Compare(Comparison::Greater, a, b)),
        ">=" => (Compare, In, |a, b| Form::Compare(Comparison::AtLeast, a, b)),
        "in" => (In, Union, Form::In),
        "union" => (Union, Range, |a, b| Form::Union(vec![a, b])),
        ".." => (Range, Sum, Form::Range),
        "+" => (Sum, Product, |a, b| Form::Arithmetic(Arithmetic::Add, a, b)),
        "-" => (Sum, Product, |a, b| Form::Arithmetic(Arithmetic::Subtract, a, b)),
        "*" => (Product, Unary, |a, b| Form::Arithmetic(Arithmetic::Multiply, a, b)),
        "/" => (Product, Unary, |a, b| Form::Arithmetic(Arithmetic::Divide, a, b)),
        "mod" => (Product, Unary, |a, b| Form::Arithmetic(Arithmetic::Modulo, a, b)),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.operand(Level::Implies)
    }

    pub(super) fn parenthesised(&mut self, inner: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.expect("(")?;
        let expr = inner(self)?;
        self.expect(")")?;
        Ok(expr)
    }

    /// An expression whose outermost operators bind at least as tightly as `least`.
    fn operand(&mut self, least: Level) -> Result<Expr> {
        self.budget.check()?;
        deeper(|| {
            let start = self.position;
            let mut left = self.primary()?;
            loop {
                let form = if least <= Level::Conditional && self.accept("?") {
                    let yes = self.expression()?;
                    self.expect(":")?;
                    let otherwise = self.node(self.position - 1, Form::Boolean(true));
                    Form::Case(vec![(left, yes), (otherwise, self.operand(Level::Conditional)?)])
                } else if let Some((level, right, build)) = binary(self.peek().text)
                    && level >= least
                {
                    if level == Level::Until {
                        self.note_temporal()?;
                    }
                    self.advance();
                    build(left, self.operand(right)?)
                } else {
                    return Ok(left);
                };
                left = self.node(start, form);
            }
        })
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.position;
        let form = match (self.peek().class, self.peek().text) {
            (Class::Number, _) => Form::Number(self.number()?),
            (Class::Name, _) if self.peek_second() == "(" => self.call()?,
            (Class::Name, _) | (_, "self") => return self.reference(),
            (_, "(") => return self.parenthesised(Self::expression),
            (_, "X" | "F" | "G" | "Y" | "Z" | "O" | "H") => self.temporal_prefix()?,
            _ if self.accept("TRUE") => Form::Boolean(true),
            _ if self.accept("FALSE") => Form::Boolean(false),
            _ if self.accept("!") => Form::Not(self.operand(Level::Unary)?),
            _ if self.accept("-") => Form::Negative(self.operand(Level::Unary)?),
            _ if self.accept("+") => Form::Number(self.number()?),
            _ if self.accept("next") => Form::Next(self.parenthesised(Self::expression)?),
            _ if self.accept("case") => self.case()?,
            _ if self.accept("{") => Form::Union(self.list("}", Self::expression)?),
            _ if self.accept("[") => Form::List(self.list("]", Self::expression)?),
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.node(start, form))
    }

    /// A name or `self`, with any fields and indices.
    pub(super) fn reference(&mut self) -> Result<Expr> {
        let start = self.position;
        let mut form = if self.accept("self") { Form::This } else { Form::Name(self.name()?.text) };
        loop {
            let base = self.node(start, form);
            form = if self.accept(".") {
                let is_number = self.peek().class == Class::Number;
                Form::Field(base, if is_number { self.number()?.to_string() } else { self.name()?.text })
            } else if self.accept("[") {
                let index = self.expression()?;
                if self.peek().text == ":" {
                    return Err(self.unsupported("bit selection", "use `/` and `mod` on a range"));
                }
                self.expect("]")?;
                Form::Index(base, index)
            } else {
                return Ok(base);
            };
        }
    }

    fn number(&mut self) -> Result<i64> {
        if self.peek().class != Class::Number {
            return Err(self.expected("a number"));
        }
        if !self.peek().text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.needs_words());
        }
        let token = self.advance();
        let too_large =
            |_| Diagnostic::new("this number is too large").at(token.span, "needs more than 64 bits");
        Ok(token.text.parse().map_err(too_large)?)
    }

    fn case(&mut self) -> Result<Form> {
        let mut branches = Vec::new();
        while branches.is_empty() || !self.accept("esac") {
            let condition = self.expression()?;
            self.expect(":")?;
            branches.push((condition, self.expression()?));
            self.expect(";")?;
        }
        Ok(Form::Case(branches))
    }

    fn call(&mut self) -> Result<Form> {
        let (start, name) = (self.position, self.peek().text);
        if !matches!(name, "abs" | "bool" | "toint" | "count" | "min" | "max") {
            let help = "the functions are `abs`, `min`, `max`, `count`, `toint` and `bool`";
            return Err(self.unsupported(&format!("the function `{name}`"), help));
        }
        self.advance();
        let arguments = self.arguments(Self::expression)?;
        Ok(match (name, &arguments[..]) {
            ("abs", [_]) => Form::Call(Function::Abs, arguments),
            ("bool", [_]) => Form::Call(Function::Bool, arguments),
            ("toint", [_]) => Form::Call(Function::ToInt, arguments),
            ("count", [_, ..]) => Form::Call(Function::Count, arguments),
            ("min", &[a, b]) => Form::Arithmetic(Arithmetic::Min, a, b),
            ("max", &[a, b]) => Form::Arithmetic(Arithmetic::Max, a, b),
            _ => {
                let takes = match name {
                    "min" | "max" => "two arguments",
                    "count" => "one or more arguments",
                    _ => "one argument",
                };
                let given = format!("given {}", arguments.len());
                return Err(Diagnostic::new(format!("`{name}` takes {takes}"))
                    .at(self.span_from(start), given)
                    .into());
            }
        })
    }

    /// Records that the next token is a temporal operator.
    fn note_temporal(&mut self) -> Result<()> {
        self.last_temporal = Some(self.position);
        let letter = self.peek().text;
        if self.peek_second() == "[" && !matches!(letter, "F" | "G" | "O" | "H") {
            return Err(
                self.unsupported(&format!("a bound on `{letter}`"), "`F`, `G`, `O` and `H` take bounds")
            );
        }
        Ok(())
    }

    fn temporal_prefix(&mut self) -> Result<Form> {
        self.note_temporal()?;
        let letter = char::from(self.advance().text.as_bytes()[0]);
        let (start, mut bounds) = (self.position, None);
        if self.accept("[") {
            let first = self.number()?;
            self.expect(",")?;
            let last = self.number()?;
            self.expect("]")?;
            if first > last {
                let error = Diagnostic::new("these bounds are the wrong way round");
                return Err(error.at(self.span_from(start), "the smaller one comes first").into());
            }
            bounds = Some((first, last));
        }
        Ok(Form::Prefix(letter, bounds, self.operand(Level::Compare)?))
    }
}
