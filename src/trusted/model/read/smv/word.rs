//! Integers as circuits, with bounds.
//!
//! A word is its lower bound plus an unsigned offset, which never takes it past its upper bound. Each
//! operation works out the bounds of its result first, and then computes the offset modulo a power of
//! two that is greater than their distance. So no result wraps around.
//!
//! The operands of arithmetic must fit in 64 bits, so that the bounds of a result fit in 128.

use super::bits;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::expression;

#[derive(Clone, Debug)]
pub struct Word {
    pub low: i128,
    pub high: i128,
    offset: Vec<Lit>,
}

impl Word {
    /// `low + offset`, which the caller knows to be at most `high`.
    pub fn new(low: i128, high: i128, mut offset: Vec<Lit>) -> Word {
        offset.truncate(width(low, high));
        match bits::as_constant(&offset) {
            Some(offset) => Word::constant(low + offset),
            None => Word { low, high, offset },
        }
    }

    pub fn constant(number: impl Into<i128>) -> Word {
        let number = number.into();
        Word { low: number, high: number, offset: Vec::new() }
    }

    /// One where `lit` is true, and zero elsewhere.
    pub fn from_lit(lit: Lit) -> Word {
        Word::new(0, 1, vec![lit])
    }

    pub fn as_constant(&self) -> Option<i64> {
        i64::try_from(self.low).ok().filter(|_| self.low == self.high)
    }

    pub fn fits_64_bits(&self) -> bool {
        i64::try_from(self.low).is_ok() && i64::try_from(self.high).is_ok()
    }

    /// The distance from `origin`, modulo two to the `width`.
    pub fn above(&self, aig: &mut Aig, origin: i128, width: usize) -> Vec<Lit> {
        bits::sum(aig, &self.offset, &bits::constant(self.low - origin, width), Lit::FALSE, width)
    }

    /// The same number in two's complement, as comparisons calculate with it.
    pub fn signed(&self, aig: &mut Aig) -> expression::Word {
        expression::Word::unsigned(self.offset.iter().copied())
            .plus(&expression::Word::constant(&self.low.into()), aig)
    }

    /// The same number, which the caller knows to lie within these bounds.
    fn narrowed(&self, aig: &mut Aig, low: i128, high: i128) -> Word {
        Word::new(low, high, self.above(aig, low, width(low, high)))
    }

    /// The word of the first branch whose condition is true, or else of the last.
    pub fn first(aig: &mut Aig, branches: &[(Lit, &Word)]) -> Word {
        let end =
            branches.iter().position(|&(condition, _)| condition == Lit::TRUE).unwrap_or(branches.len() - 1);
        let mut live: Vec<_> =
            branches[..end].iter().filter(|(condition, _)| *condition != Lit::FALSE).collect();
        live.push(&branches[end]);
        let widen =
            |(low, high): (i128, i128), (_, word): &&(Lit, &Word)| (low.min(word.low), high.max(word.high));
        let (low, high) = live.iter().fold((i128::MAX, i128::MIN), widen);
        let width = width(low, high);
        let offsets: Vec<_> =
            live.iter().map(|(condition, word)| (*condition, word.above(aig, low, width))).collect();
        Word::new(low, high, bits::first(aig, &offsets, width))
    }

    pub fn ite(aig: &mut Aig, condition: Lit, yes: &Word, no: &Word) -> Word {
        Word::first(aig, &[(condition, yes), (Lit::TRUE, no)])
    }

    /// Both numbers as offsets from one origin.
    fn aligned(&self, aig: &mut Aig, other: &Word) -> [Vec<Lit>; 2] {
        let low = self.low.min(other.low);
        [self, other].map(|word| word.above(aig, low, width(low, word.high)))
    }

    pub fn equal(&self, aig: &mut Aig, other: &Word) -> Lit {
        if self.high < other.low || other.high < self.low {
            return Lit::FALSE;
        }
        let [a, b] = self.aligned(aig, other);
        bits::equal(aig, &a, &b)
    }

    pub fn less(&self, aig: &mut Aig, other: &Word) -> Lit {
        if self.high < other.low || self.low >= other.high {
            return Lit::constant(self.high < other.low);
        }
        let [a, b] = self.aligned(aig, other);
        bits::less(aig, &a, &b)
    }

    pub fn is_zero(&self, aig: &mut Aig) -> Lit {
        self.equal(aig, &Word::constant(0))
    }

    pub fn within(&self, aig: &mut Aig, low: i64, high: i64) -> Lit {
        let (under, over) = (self.less(aig, &Word::constant(low)), Word::constant(high).less(aig, self));
        aig.and(!under, !over)
    }

    pub fn negative(&self, aig: &mut Aig) -> Word {
        let width = width(self.low, self.high);
        let distance = bits::constant(self.high - self.low, width);
        Word::new(-self.high, -self.low, bits::difference(aig, &distance, &self.offset, width))
    }

    fn negative_if(&self, aig: &mut Aig, condition: Lit) -> Word {
        if condition == Lit::FALSE {
            return self.clone();
        }
        let negative = self.negative(aig);
        Word::ite(aig, condition, &negative, self)
    }

    fn is_negative(&self, aig: &mut Aig) -> Lit {
        self.less(aig, &Word::constant(0))
    }

    pub fn abs(&self, aig: &mut Aig) -> Word {
        let is_negative = self.is_negative(aig);
        let (low, high) = (self.low.max(-self.high).max(0), self.high.max(-self.low));
        self.negative_if(aig, is_negative).narrowed(aig, low, high)
    }

    pub fn min(&self, aig: &mut Aig, other: &Word) -> Word {
        let less = self.less(aig, other);
        Word::ite(aig, less, self, other).narrowed(aig, self.low.min(other.low), self.high.min(other.high))
    }

    pub fn max(&self, aig: &mut Aig, other: &Word) -> Word {
        let less = self.less(aig, other);
        Word::ite(aig, less, other, self).narrowed(aig, self.low.max(other.low), self.high.max(other.high))
    }

    pub fn add(&self, aig: &mut Aig, other: &Word) -> Word {
        let (low, high) = (self.low + other.low, self.high + other.high);
        Word::new(low, high, bits::sum(aig, &self.offset, &other.offset, Lit::FALSE, width(low, high)))
    }

    pub fn subtract(&self, aig: &mut Aig, other: &Word) -> Word {
        other.negative(aig).add(aig, self)
    }

    pub fn multiply(&self, aig: &mut Aig, other: &Word) -> Word {
        let mut corners =
            [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        corners.sort_unstable();
        let [low, .., high] = corners;
        let width = width(low, high);
        let [a, b] = [self, other].map(|word| word.above(aig, 0, width));
        let product = bits::product(aig, &a, &b, width);
        Word::new(low, high, bits::sum(aig, &product, &bits::constant(-low, width), Lit::FALSE, width))
    }

    /// The quotient, rounded towards zero, and the remainder. A divisor of zero counts as one.
    pub fn divide(&self, aig: &mut Aig, divisor: &Word) -> (Word, Word) {
        let (top, bottom) = (self.abs(aig), divisor.abs(aig).max(aig, &Word::constant(1)));
        let [top_bits, bottom_bits] = [&top, &bottom].map(|word| word.above(aig, 0, width(0, word.high)));
        let (quotient, remainder) = bits::divide(aig, &top_bits, &bottom_bits);
        let quotient = Word::new(0, top.high / bottom.low, quotient);
        let remainder = Word::new(0, top.high.min(bottom.high - 1), remainder);
        let (is_negative, divisor_is_negative) = (self.is_negative(aig), divisor.is_negative(aig));
        let signs_differ = aig.xor(is_negative, divisor_is_negative);
        (quotient.negative_if(aig, signs_differ), remainder.negative_if(aig, is_negative))
    }
}

/// The bits of an offset between these bounds.
fn width(low: i128, high: i128) -> usize {
    bits::width(high.abs_diff(low))
}
