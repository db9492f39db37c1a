//! NuSMV's words: vectors of bits, signed or unsigned, whose arithmetic wraps around.
//!
//! As a term, a word is the integer that its bits spell, with a sort that records its type. So
//! comparisons, `case` and sets need nothing new. An operator here takes the bits of its operands, and
//! keeps as many bits of the result as the type has.

use std::sync::Arc;

use super::bits;
use super::compiler::{Compiler, Context};
use super::syntax::{Arithmetic, Conversion, Expr, Logic, Shift, WordType};
use super::term::Term;
use super::types::Type;
use super::word::Word;
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;

/// The bits of a word, least significant first.
struct Vector {
    bits: Vec<Lit>,
    is_signed: bool,
}

impl Vector {
    fn unsigned(bits: Vec<Lit>) -> Vector {
        Vector { bits, is_signed: false }
    }

    /// What fills the places above the last.
    fn sign(&self) -> Lit {
        if self.is_signed { self.bits[self.bits.len() - 1] } else { Lit::FALSE }
    }

    /// A signed word keeps its sign when it is cut.
    fn resized(mut self, width: usize) -> Vector {
        let sign = self.sign();
        self.bits.resize(width, sign);
        if self.is_signed {
            self.bits[width - 1] = sign;
        }
        self
    }
}

impl Compiler {
    /// Checks the width of a word that `expr` declares or computes.
    pub fn word_width(&self, width: i64, expr: Expr) -> Result<usize> {
        let fitting = usize::try_from(width).ok().filter(|width| (1..=WordType::WIDEST).contains(width));
        let message = || format!("a word has 1 to {} bits", WordType::WIDEST);
        fitting.ok_or_else(|| self.error(expr, message(), format!("this has {width}")).into())
    }

    /// The word of type `ty` that equals `number` modulo two to its width.
    pub fn wrapped(&mut self, number: &Word, ty: WordType) -> Term {
        let bits = number.above(self.aig(), 0, ty.width);
        self.packed(Vector { bits, is_signed: ty.is_signed })
    }

    fn packed(&mut self, Vector { bits, is_signed }: Vector) -> Term {
        self.terms.coded(&Arc::new(Type::Word(WordType { width: bits.len(), is_signed })), bits, true)
    }

    fn unpacked(&mut self, term: Term, expr: Expr) -> Result<Vector> {
        let Some(WordType { width, is_signed }) = self.terms.sort(term).word else {
            return Err(self.mismatch(expr, term, "a word"));
        };
        Ok(Vector { bits: self.magnitude(term, expr)?.above(self.aig(), 0, width), is_signed })
    }

    fn vector(&mut self, expr: Expr, context: Context) -> Result<Vector> {
        self.term(expr, context).and_then(|term| self.unpacked(term, expr))
    }

    /// The right operand of an operator whose left one is a word of type `ty`.
    fn alike(&mut self, ty: WordType, expr: Expr, context: Context) -> Result<Term> {
        let term = self.term(expr, context)?;
        if self.terms.sort(term).word != Some(ty) {
            return Err(self.mismatch(expr, term, &format!("`{ty}`")));
        }
        Ok(term)
    }

    pub fn complement(&mut self, term: Term, expr: Expr) -> Result<Term> {
        let Vector { bits, is_signed } = self.unpacked(term, expr)?;
        Ok(self.packed(Vector { bits: bits.into_iter().map(|bit| !bit).collect(), is_signed }))
    }

    pub fn bitwise(
        &mut self,
        operator: Logic,
        (left, ty): (Term, WordType),
        [a, b]: [Expr; 2],
        context: Context,
    ) -> Result<Term> {
        let right = self.alike(ty, b, context)?;
        let pairs = self.unpacked(left, a)?.bits.into_iter().zip(self.unpacked(right, b)?.bits);
        let bits = pairs.map(|(a, b)| operator.gate(self.aig(), a, b)).collect();
        Ok(self.packed(Vector { bits, is_signed: ty.is_signed }))
    }

    pub fn modular(
        &mut self,
        operator: Arithmetic,
        (left, ty): (Term, WordType),
        [a, b]: [Expr; 2],
        context: Context,
    ) -> Result<Term> {
        let right = self.alike(ty, b, context)?;
        let (x, y) = (self.unpacked(left, a)?.bits, self.unpacked(right, b)?.bits);
        let bits = match operator {
            Arithmetic::Add => bits::sum(self.aig(), &x, &y, Lit::FALSE, ty.width),
            Arithmetic::Subtract => bits::difference(self.aig(), &x, &y, ty.width),
            Arithmetic::Multiply => bits::product(self.aig(), &x, &y, ty.width),
            // These depend on the sign, and give nothing larger than an operand.
            Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::Min | Arithmetic::Max => {
                let (x, y) = (self.magnitude(left, a)?, self.magnitude(right, b)?);
                self.calculate(operator, &x, &y, b).above(self.aig(), 0, ty.width)
            }
        };
        Ok(self.packed(Vector { bits, is_signed: ty.is_signed }))
    }

    /// A barrel shifter. It is a fault to shift by less than nothing, or by more than the width.
    pub fn shift(&mut self, shift: Shift, word: Expr, amount: Expr, context: Context) -> Result<Term> {
        let mut vector = self.vector(word, context)?;
        let (steps, width, sign) = (self.index(amount, context)?, vector.bits.len(), vector.sign());
        let within = steps.within(self.aig(), 0, width as i64);
        self.raise(!within, amount, format_args!("a shift is outside 0..{width}"));
        for (stage, chosen) in steps.above(self.aig(), 0, bits::width(width as u128)).into_iter().enumerate()
        {
            let bits = &vector.bits;
            let moved = |place: usize| match shift {
                Shift::Left => place.checked_sub(1 << stage).map_or(Lit::FALSE, |from| bits[from]),
                Shift::Right => bits.get(place + (1 << stage)).copied().unwrap_or(sign),
            };
            vector.bits = (0..width).map(|place| self.aig().ite(chosen, moved(place), bits[place])).collect();
        }
        Ok(self.packed(vector))
    }

    pub fn concatenate(&mut self, [high, low]: [Expr; 2], expr: Expr, context: Context) -> Result<Term> {
        let (high, low) = (self.vector(high, context)?, self.vector(low, context)?);
        self.word_width((high.bits.len() + low.bits.len()) as i64, expr)?;
        Ok(self.packed(Vector::unsigned([low.bits, high.bits].concat())))
    }

    pub fn slice(&mut self, [word, high, low]: [Expr; 3], expr: Expr, context: Context) -> Result<Term> {
        let bits = self.vector(word, context)?.bits;
        let (high, low) = (self.constant(high, context.scope)?, self.constant(low, context.scope)?);
        if !(0 <= low && low <= high && high < bits.len() as i64) {
            let label = format!("the whole word is `[{}:0]`", bits.len() - 1);
            return Err(self.error(expr, format!("there are no bits `[{high}:{low}]`"), label).into());
        }
        Ok(self.packed(Vector::unsigned(bits[low as usize..=high as usize].to_vec())))
    }

    pub fn convert(&mut self, conversion: Conversion, arguments: &[Expr], context: Context) -> Result<Term> {
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let vector = match conversion {
            Conversion::Word1 => Vector::unsigned(vec![self.condition(first, context)?]),
            Conversion::Cast { is_signed } => Vector { is_signed, ..self.vector(first, context)? },
            Conversion::Resize => {
                let width = self.constant(last, context.scope)?;
                self.vector(first, context)?.resized(self.word_width(width, last)?)
            }
            Conversion::Extend => {
                let (vector, more) = (self.vector(first, context)?, self.constant(last, context.scope)?);
                if more < 0 {
                    return Err(self.error(last, "`extend` adds bits", "`resize` takes them away").into());
                }
                let width = self.word_width(more.saturating_add(vector.bits.len() as i64), last)?;
                vector.resized(width)
            }
            Conversion::Constant { is_signed } => {
                let (number, width) =
                    (self.constant(first, context.scope)?, self.constant(last, context.scope)?);
                let ty = WordType { width: self.word_width(width, last)?, is_signed };
                if !ty.values().contains(&number.into()) {
                    return Err(self.error(first, format!("{number} is no `{ty}`"), "does not fit").into());
                }
                return Ok(self.wrapped(&Word::constant(number), ty));
            }
            Conversion::SizeOf => {
                let width = self.vector(first, context)?.bits.len();
                return Ok(self.terms.integer(Word::constant(width as i64)));
            }
        };
        Ok(self.packed(vector))
    }
}
