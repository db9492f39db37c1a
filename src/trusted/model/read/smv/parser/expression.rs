//! Parses expressions by precedence climbing, with the precedences of NuSMV's grammar.

use super::Parser;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::deeper;
use crate::trusted::model::read::smv::lexer::Class;
use crate::trusted::model::read::smv::syntax::{
    Arithmetic, Comparison, Conversion, Expr, Form, Function, Logic, Shift as Direction,
};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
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
    Shift,
    Sum,
    Product,
    Concatenation,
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
        "=" => (Compare, In, |a, b| Form::Compare(Comparison::Equal, a, b)),
        "!=" => (Compare, In, |a, b| Form::Compare(Comparison::Unequal, a, b)),
        "<" => (Compare, In, |a, b| Form::Compare(Comparison::Less, a, b)),
        "<=" => (Compare, In, |a, b| Form::Compare(Comparison::AtMost, a, b)),
        ">" => (Compare, In, |a, b| Form::Compare(Comparison::Greater, a, b)),
        ">=" => (Compare, In, |a, b| Form::Compare(Comparison::AtLeast, a, b)),
        "in" => (In, Union, Form::In),
        "union" => (Union, Range, |a, b| Form::Union(vec![a, b])),
        ".." => (Range, Level::Shift, Form::Range),
        "<<" => (Level::Shift, Sum, |a, b| Form::Shift(Direction::Left, a, b)),
        ">>" => (Level::Shift, Sum, |a, b| Form::Shift(Direction::Right, a, b)),
        "+" => (Sum, Product, |a, b| Form::Arithmetic(Arithmetic::Add, a, b)),
        "-" => (Sum, Product, |a, b| Form::Arithmetic(Arithmetic::Subtract, a, b)),
        "*" => (Product, Concatenation, |a, b| Form::Arithmetic(Arithmetic::Multiply, a, b)),
        "/" => (Product, Concatenation, |a, b| Form::Arithmetic(Arithmetic::Divide, a, b)),
        "::" => (Concatenation, Unary, |a, b| Form::Concatenate([a, b])),
        "mod" => (Product, Concatenation, |a, b| Form::Arithmetic(Arithmetic::Modulo, a, b)),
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
    pub(super) fn operand(&mut self, least: Level) -> Result<Expr> {
        self.budget.check()?;
        deeper(|| {
            let start = self.position;
            let first = self.primary()?;
            let mut left = self.selections(start, first)?;
            loop {
                let form = if least <= Level::Conditional && self.accept("?") {
                    let yes = self.expression()?;
                    self.expect(":")?;
                    let otherwise = self.node(self.position - 1, Form::Boolean(true));
                    Form::Case(vec![(left, yes), (otherwise, self.operand(Level::Conditional)?)])
                } else if least <= Level::Until
                    && !self.reads_ctl
                    && matches!(self.peek().text, "U" | "V" | "S" | "T")
                {
                    let (letter, bounds) = self.linear_operator()?;
                    Form::Infix(letter, bounds, left, self.operand(Level::Compare)?)
                } else if let Some((level, right, build)) = binary(self.peek().text)
                    && level >= least
                {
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
            (Class::Number, _) => self.constant()?,
            _ if self.at_quantifier() => self.quantified()?,
            (Class::Name, _) if self.peek_second() == "(" => self.call()?,
            (Class::Name, _) | (_, "self") => return self.reference(),
            (_, "(") => return self.parenthesised(Self::expression),
            (_, "X" | "F" | "G" | "Y" | "Z" | "O" | "H") => {
                let (letter, bounds) = self.linear_operator()?;
                Form::Prefix(letter, bounds, self.operand(Level::Compare)?)
            }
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
        let form = if self.accept("self") { Form::This } else { Form::Name(self.name()?.text) };
        let base = self.node(start, form);
        self.selections(start, base)
    }

    /// Any fields, indices and slices after `base`, whose first token is at `start`.
    fn selections(&mut self, start: usize, mut base: Expr) -> Result<Expr> {
        loop {
            let form = if self.accept(".") {
                let is_number = self.peek().class == Class::Number;
                Form::Field(base, if is_number { self.number()?.to_string() } else { self.name()?.text })
            } else if self.accept("[") {
                let index = self.expression()?;
                let low = self.accept(":").then(|| self.expression()).transpose()?;
                self.expect("]")?;
                low.map_or(Form::Index(base, index), |low| Form::Slice([base, index, low]))
            } else {
                return Ok(base);
            };
            base = self.node(start, form);
        }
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
        let takes = match name {
            "abs" | "bool" | "toint" | "floor" | "word1" | "signed" | "unsigned" | "sizeof" => 1..=1,
            "min" | "max" | "resize" | "extend" | "swconst" | "uwconst" => 2..=2,
            "count" => 1..=usize::MAX,
            _ => {
                let help =
                    "the functions are `abs`, `min`, `max`, `count`, `toint`, `bool` and those on words";
                return Err(self.unsupported(&format!("the function `{name}`"), help));
            }
        };
        self.advance();
        let arguments = self.arguments(Self::expression)?;
        if !takes.contains(&arguments.len()) {
            let takes = match takes.end() {
                1 => "one argument",
                2 => "two arguments",
                _ => "one or more arguments",
            };
            let error = Diagnostic::new(format!("`{name}` takes {takes}"));
            return Err(error.at(self.span_from(start), format!("given {}", arguments.len())).into());
        }
        let is_signed = name.starts_with('s');
        Ok(match name {
            "abs" => Form::Call(Function::Abs, arguments),
            "bool" => Form::Call(Function::Bool, arguments),
            "toint" | "floor" => Form::Call(Function::ToInt, arguments),
            "count" => Form::Call(Function::Count, arguments),
            "min" => Form::Arithmetic(Arithmetic::Min, arguments[0], arguments[1]),
            "max" => Form::Arithmetic(Arithmetic::Max, arguments[0], arguments[1]),
            "word1" => Form::Convert(Conversion::Word1, arguments),
            "signed" | "unsigned" => Form::Convert(Conversion::Cast { is_signed }, arguments),
            "swconst" | "uwconst" => Form::Convert(Conversion::Constant { is_signed }, arguments),
            "resize" => Form::Convert(Conversion::Resize, arguments),
            "extend" => Form::Convert(Conversion::Extend, arguments),
            _ => Form::Convert(Conversion::SizeOf, arguments),
        })
    }
}
