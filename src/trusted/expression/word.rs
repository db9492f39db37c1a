//! Whole numbers as vectors of gates, in two's complement.
//!
//! Each result is as wide as it needs to be, so nothing wraps. The circuits are the ones of school:
//! ripple-carry addition, long multiplication and long division.

use itertools::Itertools;
use num_bigint::BigInt;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{self, Aig, Lit};

/// The least significant bit comes first. The last is the sign, and stands for all higher bits.
#[derive(Clone, Debug)]
pub struct Word(Vec<Lit>);

impl Word {
    fn new(mut bits: Vec<Lit>) -> Word {
        while matches!(bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        Word(bits)
    }

    pub fn constant(number: &BigInt) -> Word {
        Word::new((0..=number.bits()).map(|index| Lit::constant(number.bit(index))).collect())
    }

    /// The number without sign that `bits` spell, the least significant first.
    pub fn unsigned(bits: impl IntoIterator<Item = Lit>) -> Word {
        Word::new(bits.into_iter().chain([Lit::FALSE]).collect())
    }

    /// The number that `bits` spell, in two's complement if it `is_signed`.
    pub fn of(bits: &[Lit], is_signed: bool) -> Word {
        if is_signed && !bits.is_empty() {
            Word::new(bits.to_vec())
        } else {
            Word::unsigned(bits.iter().copied())
        }
    }

    /// The lowest bits: the number modulo two to the `width`.
    pub fn bits(&self, width: usize) -> Vec<Lit> {
        (0..width).map(|index| self.bit(index)).collect()
    }

    /// The lowest `width` bits after a shift by `amount`, which has no sign. One to the right keeps the sign.
    pub fn shifted(&self, amount: &[Lit], is_left: bool, width: usize, aig: &mut Aig) -> Vec<Lit> {
        let mut bits = self.bits(if is_left { width } else { width.max(self.0.len()) });
        for (power, &applies) in amount.iter().enumerate() {
            let distance = 1 << power.min(30);
            let moved = |index: usize| match is_left {
                true => index.checked_sub(distance).map_or(Lit::FALSE, |from| bits[from]),
                false => bits.get(index + distance).copied().unwrap_or(self.is_negative()),
            };
            bits = (0..bits.len()).map(|index| aig.ite(applies, moved(index), bits[index])).collect();
        }
        bits.truncate(width);
        bits
    }

    pub fn equals(&self, other: &Word, aig: &mut Aig) -> Lit {
        let same = |index| aig.iff(self.bit(index), other.bit(index));
        let same: Vec<Lit> = (0..self.0.len().max(other.0.len())).map(same).collect();
        aig.all(same)
    }

    /// The option whose index `bits` spell. Indices past the end give the last.
    pub fn select(bits: &[Lit], options: &[Word], aig: &mut Aig) -> Word {
        let width = options.iter().map(|option| option.0.len()).max().unwrap_or(1);
        let column = |index| options.iter().map(|option| option.bit(index)).collect::<Vec<_>>();
        Word::new((0..width).map(|index| aig.select(bits, &column(index))).collect())
    }

    pub fn bit(&self, index: usize) -> Lit {
        self.0[index.min(self.0.len() - 1)]
    }

    /// The bit whose index is a number that is not negative.
    pub fn bit_at(&self, index: &Word, aig: &mut Aig) -> Lit {
        let (low, high) = index.0.split_at(aig::width(self.0.len()).min(index.0.len()));
        let is_beyond = aig.any(high.iter().copied());
        let within = aig.select(low, &self.0);
        aig.ite(is_beyond, self.is_negative(), within)
    }

    /// The word that has the `image` of each bit.
    pub fn map(&self, image: impl FnMut(Lit) -> Lit) -> Word {
        Word::new(self.0.iter().copied().map(image).collect())
    }

    pub fn bitwise(&self, other: &Word, gate: fn(&mut Aig, Lit, Lit) -> Lit, aig: &mut Aig) -> Word {
        let width = self.0.len().max(other.0.len());
        Word::new((0..width).map(|index| gate(aig, self.bit(index), other.bit(index))).collect())
    }

    /// Of a number that is not negative. A tree of adders keeps the sums narrow.
    pub fn count_ones(&self, aig: &mut Aig) -> Word {
        let ones = self.0.iter().map(|&bit| Word::unsigned([bit]));
        ones.tree_reduce(|some, others| some.plus(&others, aig)).unwrap_or(Word::unsigned([]))
    }

    pub fn is_negative(&self) -> Lit {
        self.bit(usize::MAX)
    }

    pub fn is_zero(&self, aig: &mut Aig) -> Lit {
        !aig.any(self.0.iter().copied())
    }

    pub fn plus(&self, other: &Word, aig: &mut Aig) -> Word {
        self.plus_or_minus(other, Lit::FALSE, aig)
    }

    pub fn minus(&self, other: &Word, aig: &mut Aig) -> Word {
        self.plus_or_minus(other, Lit::TRUE, aig)
    }

    pub fn negated_if(&self, condition: Lit, aig: &mut Aig) -> Word {
        Word::unsigned([]).plus_or_minus(self, condition, aig)
    }

    /// Subtracting is adding the complement and one.
    fn plus_or_minus(&self, other: &Word, subtract: Lit, aig: &mut Aig) -> Word {
        let mut carry = subtract;
        let add = |index| {
            let (a, b) = (self.bit(index), aig.xor(other.bit(index), subtract));
            let differ = aig.xor(a, b);
            let sum = aig.xor(differ, carry);
            carry = aig.ite(differ, carry, a);
            sum
        };
        Word::new((0..=self.0.len().max(other.0.len())).map(add).collect())
    }

    pub fn times(&self, other: &Word, aig: &mut Aig, budget: &Budget) -> Result<Word, Limit> {
        let mut product = Word::unsigned([]);
        for (index, &bit) in other.0.iter().enumerate().filter(|&(_, &bit)| bit != Lit::FALSE) {
            budget.spend(self.0.len())?;
            let row =
                std::iter::repeat_n(Lit::FALSE, index).chain(self.0.iter().map(|&own| aig.and(own, bit)));
            // The sign bit has a negative weight.
            let (row, is_sign) = (Word::new(row.collect()), index + 1 == other.0.len());
            product = product.plus_or_minus(&row, Lit::constant(is_sign), aig);
        }
        Ok(product)
    }

    /// The quotient, rounded towards zero, and the remainder. Both are arbitrary if `other` is zero.
    pub fn divided(&self, other: &Word, aig: &mut Aig, budget: &Budget) -> Result<(Word, Word), Limit> {
        let [dividend, divisor] = [self, other].map(|word| word.negated_if(word.is_negative(), aig));
        let (mut quotient, mut rest) = (Vec::new(), Word::unsigned([]));
        for &bit in dividend.0.iter().rev() {
            budget.spend(divisor.0.len())?;
            // The rest is below the divisor, so it has no more bits than that.
            let doubled =
                Word::unsigned([bit].into_iter().chain((0..divisor.0.len()).map(|index| rest.bit(index))));
            let reduced = doubled.minus(&divisor, aig);
            let fits = !reduced.is_negative();
            rest = Word::select(&[fits], &[doubled, reduced], aig);
            quotient.push(fits);
        }
        let signs_differ = aig.xor(self.is_negative(), other.is_negative());
        let quotient = Word::unsigned(quotient.into_iter().rev()).negated_if(signs_differ, aig);
        Ok((quotient, rest.negated_if(self.is_negative(), aig)))
    }
}
