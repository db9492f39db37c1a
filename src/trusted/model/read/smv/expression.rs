//! Compiles expressions, and checks their types.
//!
//! A fault counts only where its operand matters: in the branch of a `case` that is taken, and beside an
//! operand of `&`, `|` or `->` that does not settle the result. All operands are type-checked.

use std::sync::Arc;

use super::compiler::{Compiler, Context, Faults, Frame};
use super::syntax::{Arithmetic, Comparison, Expr, Form, Function, Logic};
use super::term::{Members, Term};
use super::value::Value;
use super::word::Word;
use crate::support::error::{Diagnostic, Error, Limit, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;
use crate::trusted::base::version::Version;
use crate::trusted::model::circuit::Reads;

impl Compiler {
    pub fn term(&mut self, expr: Expr, context: Context) -> Result<Term> {
        self.budget.check()?;
        let term = deeper(|| self.unchecked_term(expr, context))?;
        if self.terms.sort(term).is_mixed {
            let label = "words and arrays mix only with others of just their type, and arrays form no sets";
            return Err(self.error(expr, "these values are not of one type", label).into());
        }
        Ok(term)
    }

    fn unchecked_term(&mut self, expr: Expr, context: Context) -> Result<Term> {
        match self.nodes[expr.0].form.clone() {
            Form::Boolean(value) => Ok(self.terms.boolean(Lit::constant(value))),
            Form::Number(number) => Ok(self.terms.integer(Word::constant(number))),
            Form::Word(ty, number) => Ok(self.wrapped(&Word::constant(number), ty)),
            Form::Name(name) if self.is_about_processes(&name, context.scope) => {
                self.scheduled(&name, expr, context)
            }
            // Version 1 has no such arrays, and looking for them makes gates.
            Form::Index(base, index) if self.version > Version::One && self.is_computed(base, context)? => {
                self.select([base, index], expr, context)
            }
            Form::Slice(parts) => self.slice(parts, expr, context),
            Form::Concatenate(parts) => self.concatenate(parts, expr, context),
            Form::Shift(shift, word, amount) => self.shift(shift, word, amount, context),
            Form::Convert(conversion, arguments) => self.convert(conversion, &arguments, context),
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
            Form::Not(inner) => match self.term(inner, context)? {
                term if self.terms.sort(term).word.is_some() => self.complement(term, inner),
                term => self.truth(term, inner).map(|lit| self.terms.boolean(!lit)),
            },
            Form::Logic(operator, a, b) => self.logic(operator, a, b, context),
            Form::Compare(operator, a, b) => {
                self.compare(operator, a, b, context).map(|lit| self.terms.boolean(lit))
            }
            Form::In(a, b) => self.subset(a, b, context).map(|lit| self.terms.boolean(lit)),
            Form::Negative(inner) => self.unary(Word::negative, inner, expr, context),
            Form::Arithmetic(operator, a, b) => {
                let left = self.term(a, context)?;
                if let Some(ty) = self.terms.sort(left).word {
                    return self.modular(operator, (left, ty), [a, b], context);
                }
                let (x, y) = (self.magnitude(left, a)?, self.number(b, context)?);
                let result = self.calculate(operator, &x, &y, b);
                self.integer(result, expr)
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
            Form::List(elements) => {
                let elements =
                    elements.into_iter().map(|part| self.term(part, context)).collect::<Result<_>>()?;
                Ok(self.terms.array(0, elements))
            }
            Form::Prefix(..) | Form::Infix(..) | Form::Quantified { .. } => {
                let label = "it belongs in an `LTLSPEC`, under Boolean and temporal operators only";
                Err(self.error(expr, "a temporal operator is not allowed here", label).into())
            }
        }
    }

    pub fn condition(&mut self, expr: Expr, context: Context) -> Result<Lit> {
        self.term(expr, context).and_then(|term| self.truth(term, expr))
    }

    fn truth(&mut self, term: Term, expr: Expr) -> Result<Lit> {
        match &self.single(term, expr)?.number {
            Some(number) if self.terms.sort(term).serves_as_boolean() => Ok(!number.is_zero(self.aig())),
            _ => Err(self.mismatch(expr, term, "a Boolean")),
        }
    }

    /// An integer, and no word.
    pub fn number(&mut self, expr: Expr, context: Context) -> Result<Word> {
        match self.term(expr, context)? {
            term if self.terms.sort(term).word.is_some() => Err(self.mismatch(expr, term, "a number")),
            term => self.magnitude(term, expr),
        }
    }

    /// An integer, or the number that a word spells.
    pub fn index(&mut self, expr: Expr, context: Context) -> Result<Word> {
        self.term(expr, context).and_then(|term| self.magnitude(term, expr))
    }

    pub fn magnitude(&mut self, term: Term, expr: Expr) -> Result<Word> {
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
    pub fn single(&mut self, term: Term, expr: Expr) -> Result<Arc<Value>> {
        if self.terms.sort(term).array.is_some() {
            return Err(self.mismatch(expr, term, "one value"));
        }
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

    pub fn mismatch(&self, expr: Expr, term: Term, wanted: &str) -> Error {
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

    fn logic(&mut self, operator: Logic, a: Expr, b: Expr, context: Context) -> Result<Term> {
        // In version 1 only the left operand guards the other, so its faults count at once.
        let (left, left_faults) = match self.version {
            Version::One => (self.term(a, context)?, Faults::new()),
            _ => self.watch(|compiler| compiler.term(a, context))?,
        };
        if let Some(ty) = self.terms.sort(left).word {
            self.raise_all(left_faults, Lit::TRUE);
            return self.bitwise(operator, (left, ty), [a, b], context);
        }
        let x = self.truth(left, a)?;
        let (y, right_faults) = self.watch(|compiler| compiler.condition(b, context))?;
        let (left_leaves_open, right_leaves_open) = match operator {
            Logic::And => (x, y),
            Logic::Or => (!x, !y),
            Logic::Implies => (x, !y),
            Logic::Xor | Logic::Iff => (Lit::TRUE, Lit::TRUE),
        };
        let mut right_matters = left_leaves_open;
        if !left_faults.is_empty() {
            // A faulty operand settles nothing.
            right_matters = self.aig().any(left_faults.values().copied().chain([left_leaves_open]));
            let left_matters = self.aig().any(right_faults.values().copied().chain([right_leaves_open]));
            self.raise_all(left_faults, left_matters);
        }
        self.raise_all(right_faults, right_matters);
        let result = operator.gate(self.aig(), x, y);
        Ok(self.terms.boolean(result))
    }

    pub fn require_comparable(&self, terms: (Term, Term), [a, b]: [Expr; 2]) -> Result<()> {
        let (left, right) = (self.terms.sort(terms.0), self.terms.sort(terms.1));
        if !left.is_comparable_with(right) {
            let error = Diagnostic::new(format!("cannot compare {left} with {right}"))
                .at(self.span(a), format!("this is {left}"))
                .at(self.span(b), format!("this is {right}"));
            return Err(self.quoting(a, error).into());
        }
        Ok(())
    }

    fn compare(&mut self, operator: Comparison, a: Expr, b: Expr, context: Context) -> Result<Lit> {
        use Comparison::*;
        let holds = if matches!(operator, Equal | Unequal) {
            let terms = (self.term(a, context)?, self.term(b, context)?);
            self.equal(terms, [a, b])?
        } else {
            let left = self.term(a, context)?;
            let x = self.magnitude(left, a)?;
            let right = self.term(b, context)?;
            if self.terms.sort(left).word != self.terms.sort(right).word {
                self.require_comparable((left, right), [a, b])?;
            }
            let (a, b) = (x, self.magnitude(right, b)?);
            if matches!(operator, Less | AtLeast) { a.less(self.aig(), &b) } else { b.less(self.aig(), &a) }
        };
        Ok(holds.negate_if(matches!(operator, Unequal | AtLeast | AtMost)))
    }

    /// Whether all that `a` can be is in `b`.
    fn subset(&mut self, a: Expr, b: Expr, context: Context) -> Result<Lit> {
        let terms = (self.term(a, context)?, self.term(b, context)?);
        self.require_comparable(terms, [a, b])?;
        if self.terms.sort(terms.0).array.is_some() {
            return self.equal(terms, [a, b]);
        }
        let (a, b) = terms;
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

    /// `a` and `b` combined as integers. `right` is the text of `b`.
    pub fn calculate(&mut self, operator: Arithmetic, a: &Word, b: &Word, right: Expr) -> Word {
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) {
            let is_zero = b.is_zero(self.aig());
            self.raise(is_zero, right, "a divisor is zero");
        }
        let aig = self.aig();
        match operator {
            Arithmetic::Add => a.add(aig, b),
            Arithmetic::Subtract => a.subtract(aig, b),
            Arithmetic::Multiply => a.multiply(aig, b),
            Arithmetic::Divide => a.divide(aig, b).0,
            Arithmetic::Modulo => a.divide(aig, b).1,
            Arithmetic::Min => a.min(aig, b),
            Arithmetic::Max => a.max(aig, b),
        }
    }

    /// An operation on one integer, or on one word.
    fn unary(
        &mut self,
        operation: fn(&Word, &mut Aig) -> Word,
        inner: Expr,
        expr: Expr,
        context: Context,
    ) -> Result<Term> {
        let term = self.term(inner, context)?;
        let result = operation(&self.magnitude(term, inner)?, self.aig());
        match self.terms.sort(term).word {
            Some(ty) => Ok(self.wrapped(&result, ty)),
            None => self.integer(result, expr),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Expr], expr: Expr, context: Context) -> Result<Term> {
        let word = match function {
            Function::Abs => return self.unary(Word::abs, arguments[0], expr, context),
            Function::ToInt => self.index(arguments[0], context)?,
            Function::Bool => {
                let is_zero = self.index(arguments[0], context)?.is_zero(self.aig());
                return Ok(self.terms.boolean(!is_zero));
            }
            Function::Count => arguments.iter().try_fold(Word::constant(0), |count, &argument| {
                self.condition(argument, context).map(|lit| count.add(self.aig(), &Word::from_lit(lit)))
            })?,
        };
        self.integer(word, expr)
    }
}
