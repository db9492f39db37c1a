//! Compiles expressions, and checks their types.
//!
//! `case`, `&`, `|` and `->` read their operands from left to right and stop once the result is known, so
//! a fault counts only where its operand is reached. All operands are type-checked.

use std::sync::Arc;

use super::compiler::{Compiler, Context, Frame};
use super::names::Entity;
use super::syntax::{Arithmetic, Comparison, Expr, Form, Function, Logic};
use super::term::{Members, Term};
use super::value::Value;
use super::word::Word;
use crate::base::aig::Lit;
use crate::base::deeper;
use crate::base::error::{Diagnostic, Error, Limit, Result};
use crate::model::circuit::Reads;

impl Compiler {
    pub fn term(&mut self, expr: Expr, context: Context) -> Result<Term> {
        self.budget.check()?;
        deeper(|| match self.nodes[expr.0].form.clone() {
            Form::Boolean(value) => Ok(self.terms.boolean(Lit::constant(value))),
            Form::Number(number) => Ok(self.terms.integer(Word::constant(number))),
            Form::Name(name) => match self.symbol(&name, expr, context.scope)? {
                Some(symbol) => Ok(self.terms.symbol(symbol)),
                None => self.reference(expr, context),
            },
            Form::This | Form::Field(..) | Form::Index(..) => self.reference(expr, context),
            Form::Next(inner) if context.frame == Frame::Now => {
                self.note(Reads::Next);
                let frame = if self.stands_still { Frame::Now } else { Frame::Next };
                self.term(inner, Context { frame, ..context })
            }
            Form::Next(_) => Err(self.misplaced(expr, "`next`", context.frame)),
            Form::Not(inner) => self.condition(inner, context).map(|lit| self.terms.boolean(!lit)),
            Form::Logic(operator, a, b) => {
                self.logic(operator, a, b, context).map(|lit| self.terms.boolean(lit))
            }
            Form::Compare(operator, a, b) => {
                self.compare(operator, a, b, context).map(|lit| self.terms.boolean(lit))
            }
            Form::In(a, b) => self.subset(a, b, context).map(|lit| self.terms.boolean(lit)),
            Form::Negative(inner) => {
                let word = self.number(inner, context)?.negative(self.aig());
                self.integer(word, expr)
            }
            Form::Arithmetic(operator, a, b) => {
                self.arithmetic(operator, a, b, context).and_then(|word| self.integer(word, expr))
            }
            Form::Call(function, arguments) => self.call(function, &arguments, expr, context),
            Form::Case(branches) => self.case(&branches, expr, context),
            Form::Union(parts) => {
                let parts = parts.into_iter().map(|part| self.term(part, context)).collect::<Result<_>>()?;
                Ok(self.terms.union(parts))
            }
            Form::Range(low, high) => {
                self.bounds(low, high, context.scope).map(|(low, high)| self.terms.range(low, high))
            }
            Form::List(_) => {
                let error =
                    self.error(expr, "an array is not allowed here", "it can only be the body of a `DEFINE`");
                Err(error.help("a set is written `{a, b}`").into())
            }
            Form::Prefix(..) | Form::Infix(..) => {
                let label = "it belongs in an `LTLSPEC`, under Boolean and temporal operators only";
                Err(self.error(expr, "a temporal operator is not allowed here", label).into())
            }
        })
    }

    pub fn condition(&mut self, expr: Expr, context: Context) -> Result<Lit> {
        let term = self.term(expr, context)?;
        let value = self.single(term, expr)?;
        match &value.number {
            Some(number) if self.terms.sort(term).serves_as_boolean() => Ok(!number.is_zero(self.aig())),
            _ => Err(self.mismatch(expr, term, "a Boolean")),
        }
    }

    pub fn number(&mut self, expr: Expr, context: Context) -> Result<Word> {
        let term = self.term(expr, context)?;
        match &self.single(term, expr)?.number {
            Some(number) if !self.terms.sort(term).symbol => Ok(number.clone()),
            _ => Err(self.mismatch(expr, term, "a number")),
        }
    }

    pub fn constant(&mut self, expr: Expr, scope: usize) -> Result<i64> {
        let word = self.fixed(expr, scope, |compiler, context| compiler.number(expr, context))?;
        word.as_constant()
            .ok_or_else(|| Error::Internal("an expression without variables is not constant".into()))
    }

    /// The ends of a range, which must not be empty.
    pub fn bounds(&mut self, low: Expr, high: Expr, scope: usize) -> Result<(i64, i64)> {
        let (first, last) = (self.constant(low, scope)?, self.constant(high, scope)?);
        if first > last {
            let message = format!("the range {first}..{last} is empty");
            return Err(self.error(high, message, "this is below the lower bound").into());
        }
        Ok((first, last))
    }

    /// The value of `term`, which comes from `expr` and must be no set.
    fn single(&mut self, term: Term, expr: Expr) -> Result<Arc<Value>> {
        if self.terms.sort(term).set {
            let error = self.error(expr, "expected one value, found a set", "this is a set");
            return Err(error.help("a set can be assigned, or tested with `in`").into());
        }
        Ok(self.terms.value(&mut self.circuit.aig, term))
    }

    fn integer(&mut self, word: Word, expr: Expr) -> Result<Term> {
        if !word.fits_64_bits() {
            return Err(self
                .error(expr, "this number can grow too large", "it may need more than 64 bits")
                .into());
        }
        Ok(self.terms.integer(word))
    }

    fn mismatch(&self, expr: Expr, term: Term, wanted: &str) -> Error {
        let found = self.terms.sort(term);
        self.error(expr, format!("expected {wanted}, found {found}"), format!("this is {found}")).into()
    }

    /// Objects to something that has no value in `frame`.
    pub fn misplaced(&self, expr: Expr, what: &str, frame: Frame) -> Error {
        let reason = match frame {
            Frame::Constant => "a constant is needed",
            Frame::Initial => {
                "`init`, `INIT`, `INVAR` and a plain `:=` speak of one state, and not of a step"
            }
            Frame::Now | Frame::Next => "it is read inside `next`",
        };
        self.error(expr, format!("{what} is not allowed here"), reason).into()
    }

    fn reference(&mut self, expr: Expr, context: Context) -> Result<Term> {
        let (mut branches, mut none_so_far) = (Vec::new(), Lit::TRUE);
        for (condition, path) in self.paths(expr, context)? {
            let taken = self.aig().and(none_so_far, condition);
            none_so_far = self.aig().and(none_so_far, !condition);
            let term = match self.entity(&path, expr, context.scope)? {
                Entity::Quantity(quantity) => {
                    self.only_if(taken, |compiler| compiler.read(quantity, context.frame, expr))?
                }
                Entity::Running(process) if context.frame == Frame::Now => {
                    self.note(Reads::Inputs);
                    self.terms.boolean(self.running[process])
                }
                Entity::Running(_) => return Err(self.misplaced(expr, "`running`", context.frame)),
                Entity::Instance(_) => {
                    let message = "an instance of a module has no value";
                    return Err(self.error(expr, message, "name one of its variables").into());
                }
                Entity::Array(low, _) => {
                    let label = format!("name one element, such as `{path}[{low}]`");
                    return Err(self.error(expr, "an array has no value as a whole", label).into());
                }
            };
            branches.push((condition, term));
        }
        Ok(self.terms.case(branches))
    }

    fn case(&mut self, branches: &[(Expr, Expr)], expr: Expr, context: Context) -> Result<Term> {
        let (mut compiled, mut none_so_far) = (Vec::new(), Lit::TRUE);
        for &(condition, value) in branches {
            let condition = self.only_if(none_so_far, |compiler| compiler.condition(condition, context))?;
            let taken = self.aig().and(none_so_far, condition);
            none_so_far = self.aig().and(none_so_far, !condition);
            compiled.push((condition, self.only_if(taken, |compiler| compiler.term(value, context))?));
        }
        self.raise(none_so_far, expr, "a `case` has no true branch");
        Ok(self.terms.case(compiled))
    }

    fn logic(&mut self, operator: Logic, a: Expr, b: Expr, context: Context) -> Result<Lit> {
        let a = self.condition(a, context)?;
        let reached = match operator {
            Logic::And | Logic::Implies => a,
            Logic::Or => !a,
            Logic::Xor | Logic::Iff => Lit::TRUE,
        };
        let b = self.only_if(reached, |compiler| compiler.condition(b, context))?;
        Ok(match operator {
            Logic::And => self.aig().and(a, b),
            Logic::Or => self.aig().or(a, b),
            Logic::Implies => self.aig().implies(a, b),
            Logic::Xor => self.aig().xor(a, b),
            Logic::Iff => self.aig().iff(a, b),
        })
    }

    fn comparable(&mut self, a: Expr, b: Expr, context: Context) -> Result<(Term, Term)> {
        let terms = (self.term(a, context)?, self.term(b, context)?);
        let (left, right) = (self.terms.sort(terms.0), self.terms.sort(terms.1));
        if !left.is_comparable_with(right) {
            let error = Diagnostic::new(format!("cannot compare {left} with {right}"))
                .at(self.span(a), format!("this is {left}"))
                .at(self.span(b), format!("this is {right}"));
            return Err(self.quoting(a, error).into());
        }
        Ok(terms)
    }

    fn compare(&mut self, operator: Comparison, a: Expr, b: Expr, context: Context) -> Result<Lit> {
        use Comparison::*;
        let holds = if matches!(operator, Equal | Unequal) {
            let (left, right) = self.comparable(a, b, context)?;
            let (left, right) = (self.single(left, a)?, self.single(right, b)?);
            left.equal(self.aig(), &right)
        } else {
            let (a, b) = (self.number(a, context)?, self.number(b, context)?);
            if matches!(operator, Less | AtLeast) { a.less(self.aig(), &b) } else { b.less(self.aig(), &a) }
        };
        Ok(holds.negate_if(matches!(operator, Unequal | AtLeast | AtMost)))
    }

    /// Whether all that `a` can be is in `b`.
    fn subset(&mut self, a: Expr, b: Expr, context: Context) -> Result<Lit> {
        let (a, b) = self.comparable(a, b, context)?;
        let budget = &self.budget;
        let some_is_missing =
            self.terms.any_member(&mut self.circuit.aig, a, |terms, aig, members| match members {
                Members::One(value) => budget.check().map(|()| !terms.contains(aig, b, value)),
                Members::Range(low, high) => (low..=high).try_fold(Lit::FALSE, |missing, number| {
                    budget.check()?;
                    let found = terms.contains(aig, b, &Word::constant(number).into());
                    Ok::<_, Limit>(aig.or(missing, !found))
                }),
            })?;
        Ok(!some_is_missing)
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Expr,
        right: Expr,
        context: Context,
    ) -> Result<Word> {
        let (a, b) = (self.number(left, context)?, self.number(right, context)?);
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) {
            let is_zero = b.is_zero(self.aig());
            self.raise(is_zero, right, "a divisor is zero");
        }
        let aig = self.aig();
        Ok(match operator {
            Arithmetic::Add => a.add(aig, &b),
            Arithmetic::Subtract => a.subtract(aig, &b),
            Arithmetic::Multiply => a.multiply(aig, &b),
            Arithmetic::Divide => a.divide(aig, &b).0,
            Arithmetic::Modulo => a.divide(aig, &b).1,
            Arithmetic::Min => a.min(aig, &b),
            Arithmetic::Max => a.max(aig, &b),
        })
    }

    fn call(&mut self, function: Function, arguments: &[Expr], expr: Expr, context: Context) -> Result<Term> {
        let word = match function {
            Function::Abs => self.number(arguments[0], context)?.abs(self.aig()),
            Function::ToInt => self.number(arguments[0], context)?,
            Function::Bool => {
                let is_zero = self.number(arguments[0], context)?.is_zero(self.aig());
                return Ok(self.terms.boolean(!is_zero));
            }
            Function::Count => arguments.iter().try_fold(Word::constant(0), |count, &argument| {
                self.condition(argument, context).map(|lit| count.add(self.aig(), &Word::from_lit(lit)))
            })?,
        };
        self.integer(word, expr)
    }
}
