//! Infinite sequences of bits that repeat from some threshold on, handled 64 bits at a time.
//!
//! Within one evaluation a period is either the length of the trace's loop or 1, so the larger of
//! two periods is a period of both. Each operation states a threshold for its result, and
//! [`Sequence::new`] lowers it as far as it goes: equal sequences have equal representations.

use std::sync::Arc;

/// Stands for infinity in counts and at the ends of ranges.
pub const ENDLESS: usize = usize::MAX;

/// The first index that stands for `index`, where `period` entries repeat from `threshold` on.
#[inline]
pub fn fold(index: usize, threshold: usize, period: usize) -> usize {
    if index < threshold + period { index } else { threshold + (index - threshold) % period }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// The first `threshold + period + 64` bits, so that a read never has to wrap round.
    words: Arc<[u64]>,
    threshold: usize,
    period: usize,
}

impl Sequence {
    /// Takes the first `threshold + period` bits from `read`, and repeats the last `period` of them.
    /// `read` is asked for the 64 bits at 0, at 64, at 128 and so on.
    fn new(threshold: usize, period: usize, read: impl FnMut(usize) -> u64) -> Self {
        let mut words = Vec::with_capacity((threshold + period) / 64 + 2);
        words.extend((0..(threshold + period).div_ceil(64)).map(|index| index * 64).map(read));
        close_loop(&mut words, threshold, period);
        let differences = |at: usize, distance: usize| bits_at(&words, at) ^ bits_at(&words, at + distance);
        let constant = (threshold..threshold + period - 1).step_by(64).all(|at| differences(at, 1) == 0);
        let period = if constant { 1 } else { period };
        let last_difference = (0..threshold.div_ceil(64)).rev().find_map(|index| {
            differences(index * 64, period).checked_ilog2().map(|bit| index * 64 + bit as usize)
        });
        let threshold = last_difference.map_or(0, |index| index + 1);
        close_loop(&mut words, threshold, period);
        Sequence { words: words.into(), threshold, period }
    }

    /// `bits`, and then the last `period` of them for ever.
    pub fn from_bools(bits: &[bool], period: usize) -> Self {
        let pack = |at| bits[at..].iter().take(64).rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
        Sequence::new(bits.len() - period, period, pack)
    }

    pub fn constant(value: bool) -> Self {
        Sequence::from_bools(&[value], 1)
    }

    /// True on `start..end`.
    pub fn range(start: usize, end: usize) -> Self {
        let threshold = if end == ENDLESS { start } else { end };
        Sequence::new(threshold, 1, |at| ones(end.saturating_sub(at)) & !ones(start.saturating_sub(at)))
    }

    /// From here on the sequence repeats.
    pub fn threshold(&self) -> usize {
        self.threshold
    }

    pub fn get(&self, index: usize) -> bool {
        self.read(index) & 1 == 1
    }

    /// The 64 bits from `index` on, the first one lowest.
    #[inline]
    fn read(&self, index: usize) -> u64 {
        bits_at(&self.words, fold(index, self.threshold, self.period))
    }

    /// For how many steps from `start` on the bits equal `value`. A run of `needed` or more may count as endless.
    pub fn run(&self, start: usize, value: bool, needed: usize) -> usize {
        let start = fold(start, self.threshold, self.period);
        let end_of_run = |at: usize| {
            let others = if value { !self.read(at) } else { self.read(at) };
            (others != 0).then(|| at - start + others.trailing_zeros() as usize)
        };
        let distinct = start..start.max(self.threshold) + self.period;
        distinct.take(needed).step_by(64).find_map(end_of_run).unwrap_or(ENDLESS)
    }

    /// One past the last true bit. If there is one, the least threshold lies right behind it.
    fn end(&self) -> usize {
        if self.period == 1 && !self.get(self.threshold) { self.threshold } else { ENDLESS }
    }

    pub fn not(&self) -> Self {
        Sequence::new(self.threshold, self.period, |at| !self.read(at))
    }

    /// Applies a bitwise operation.
    pub fn zip(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let (threshold, period) = self.common_loop(other);
        Sequence::new(threshold, period, |at| operation(self.read(at), other.read(at)))
    }

    pub fn or(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    /// Clears the bits outside `start..end`.
    pub fn within(&self, start: usize, end: usize) -> Self {
        self.zip(&Sequence::range(start, end.min(self.end())), |a, b| a & b)
    }

    /// Drops the first `steps` bits. Only the first `needed` bits of the result are sure to be right.
    pub fn skip(&self, steps: usize, needed: usize) -> Self {
        let steps = fold(steps, self.threshold, self.period);
        let threshold = self.threshold.saturating_sub(steps);
        let (threshold, period) =
            if needed < threshold + self.period { (needed, 1) } else { (threshold, self.period) };
        Sequence::new(threshold, period, |at| self.read(at + steps))
    }

    /// Puts `steps` false bits in front.
    pub fn delay(&self, steps: usize) -> Self {
        Sequence::new(self.threshold + steps, self.period, |at| match steps.saturating_sub(at) {
            0 => self.read(at - steps),
            gap @ 1..64 => self.read(0) << gap,
            _ => 0,
        })
    }

    /// True where a true bit lies `start..end` steps ahead. The range is not empty.
    pub fn eventually(&self, start: usize, end: usize) -> Self {
        match end {
            ENDLESS if self.end() == ENDLESS => Sequence::constant(true),
            ENDLESS => Sequence::range(0, self.end().saturating_sub(start)),
            _ => self.skip(start, ENDLESS).smear(end - start, |bits, steps| bits.skip(steps, ENDLESS)),
        }
    }

    /// True where a true bit lies `start..end` steps back. The range is not empty.
    pub fn once(&self, start: usize, end: usize) -> Self {
        match (end, self.run(0, false, ENDLESS)) {
            (_, ENDLESS) => Sequence::constant(false),
            (ENDLESS, first) => Sequence::range(first + start, ENDLESS),
            _ => self.delay(start).smear(end - start, Sequence::delay),
        }
    }

    /// True where a true bit lies some multiple of `period` back. The threshold stays: from there
    /// on, a true bit was true one period earlier too.
    pub fn echo(&self, period: usize) -> Self {
        let echoes = self.smear(self.threshold / period + 2, |bits, turns| bits.delay(turns * period));
        Sequence::new(self.threshold, period, |at| echoes.read(at))
    }

    /// The disjunction of the shifts by `0..count`, doubling the shifts covered in each round.
    fn smear(&self, count: usize, shift: impl Fn(&Self, usize) -> Self) -> Self {
        let (mut bits, mut covered) = (self.clone(), 1);
        while covered < count {
            let steps = covered.min(count - covered);
            bits = bits.or(&shift(&bits, steps));
            covered += steps;
        }
        bits
    }

    /// `self S goal`. A second turn of the loop leaves the same value behind as the first.
    pub fn since(&self, goal: &Self) -> Self {
        let (threshold, period) = self.common_loop(goal);
        let mut carry = false;
        Sequence::new(threshold + period, period, |at| ripple(self.read(at), goal.read(at), &mut carry))
    }

    /// `self U goal`. Within the loop the first goal is less than a turn away, so two turns show it.
    pub fn until(&self, goal: &Self) -> Self {
        let (threshold, period) = self.common_loop(goal);
        let (mut words, mut carry) = (vec![0; (threshold + 2 * period).div_ceil(64)], false);
        for (index, word) in words.iter_mut().enumerate().rev() {
            let [hold, goal] = [self, goal].map(|bits| bits.read(index * 64).reverse_bits());
            *word = ripple(hold, goal, &mut carry).reverse_bits();
        }
        Sequence::new(threshold, period, |at| words[at / 64])
    }

    fn common_loop(&self, other: &Self) -> (usize, usize) {
        (self.threshold.max(other.threshold), self.period.max(other.period))
    }
}

/// The word with `out[i] = goal[i] | hold[i] & out[i - 1]`, where `carry` is the bit before the first
/// and becomes the last. These are the carries of a sum in which `goal` makes one and `hold` passes it on.
fn ripple(hold: u64, goal: u64, carry: &mut bool) -> u64 {
    let (a, b) = (u128::from(hold | goal), u128::from(goal));
    let out = (((a + b + u128::from(*carry)) ^ a ^ b) >> 1) as u64;
    *carry = out >> 63 == 1;
    out
}

/// Keeps `threshold + period` bits, and appends the 64 that follow when the loop repeats.
fn close_loop(words: &mut Vec<u64>, threshold: usize, period: usize) {
    let (last, used) = ((threshold + period) / 64, (threshold + period) % 64);
    words.resize(last + 2, 0);
    let (mut turns, mut length) = (bits_at(words, threshold) & ones(period), period);
    while length < 64 {
        turns |= turns << length;
        length *= 2;
    }
    let tail = u128::from(words[last] & ones(used)) | u128::from(turns) << used;
    (words[last], words[last + 1]) = (tail as u64, (tail >> 64) as u64);
}

#[inline]
fn bits_at(words: &[u64], index: usize) -> u64 {
    let pair = u128::from(words[index / 64]) | u128::from(words[index / 64 + 1]) << 64;
    (pair >> (index % 64)) as u64
}

/// The word whose lowest `count` bits are set.
fn ones(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
