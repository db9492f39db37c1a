//! A truth value for each position of an infinite trace that ends up constant, 64 to a word.

/// Every word after the last is like `rest`.
#[derive(Clone, Debug, Default)]
pub struct Signal {
    words: Vec<u64>,
    pub rest: bool,
}

fn filled(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

impl Signal {
    pub fn constant(rest: bool) -> Signal {
        Signal { words: Vec::new(), rest }
    }

    /// It is `rest` from `length` on, and false before that until it is set.
    pub fn blank(length: usize, rest: bool) -> Signal {
        let mut words = vec![0; length / 64];
        words.push(filled(rest) << (length % 64));
        Signal { words, rest }
    }

    pub fn of(length: usize, rest: bool, mut value: impl FnMut(usize) -> bool) -> Signal {
        let mut signal = Signal::blank(length, rest);
        (0..length).for_each(|position| signal.set_if(position, value(position)));
        signal
    }

    #[inline]
    pub fn set_if(&mut self, position: usize, condition: bool) {
        self.words[position / 64] |= u64::from(condition) << (position % 64);
    }

    #[inline]
    pub fn at(&self, position: usize) -> bool {
        self.word(position / 64) >> (position % 64) & 1 == 1
    }

    /// A position from which on it is constant.
    pub fn settles(&self) -> usize {
        64 * self.words.iter().rposition(|&word| word != filled(self.rest)).map_or(0, |last| last + 1)
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(filled(self.rest))
    }

    pub fn negated_if(&self, condition: bool) -> Signal {
        Signal {
            words: self.words.iter().map(|word| word ^ filled(condition)).collect(),
            rest: self.rest != condition,
        }
    }

    pub fn and(&self, other: &Signal) -> Signal {
        let words =
            (0..self.words.len().max(other.words.len())).map(|index| self.word(index) & other.word(index));
        Signal { words: words.collect(), rest: self.rest && other.rest }
    }

    /// The positions before `end` at which it is true.
    pub fn positions(&self, end: usize) -> impl Iterator<Item = usize> {
        let busy = (0..end.div_ceil(64)).filter(|&index| self.word(index) != 0);
        busy.flat_map(move |index| 64 * index..end.min(64 * index + 64)).filter(|&position| self.at(position))
    }

    /// `X[steps]`.
    pub fn next(&self, steps: usize) -> Signal {
        let pair = |index| u128::from(self.word(index + 1)) << 64 | u128::from(self.word(index));
        let words = (steps / 64..self.words.len()).map(|index| (pair(index) >> (steps % 64)) as u64);
        Signal { words: words.collect(), rest: self.rest }
    }

    /// `Y[steps]`.
    pub fn previous(&self, steps: usize) -> Signal {
        let word =
            |index: usize, back| index.checked_sub(back).map_or(0, |index| u128::from(self.word(index)));
        let pair = |index| word(index, steps / 64) << 64 | word(index, steps / 64 + 1);
        let words =
            (0..self.words.len() + steps / 64 + 1).map(|index| (pair(index) << (steps % 64) >> 64) as u64);
        Signal { words: words.collect(), rest: self.rest }
    }

    /// `F{<=steps}` or `O{<=steps}`, by doubling the window. `shift` is `next` or `previous`.
    pub fn within(&self, steps: usize, shift: fn(&Signal, usize) -> Signal) -> Signal {
        let (mut found, mut covered) = (self.clone(), 1);
        while covered <= steps {
            let further = covered.min(steps + 1 - covered);
            found = found.negated_if(true).and(&shift(&found, further).negated_if(true)).negated_if(true);
            covered += further;
        }
        found
    }

    /// `self S goal`.
    pub fn since(&self, goal: &Signal) -> Signal {
        let mut carry = false;
        let length = self.words.len().max(goal.words.len()) + 1;
        let words = (0..length).map(|index| ripple(self.word(index), goal.word(index), &mut carry)).collect();
        Signal { words, rest: carry }
    }

    /// `self U goal`.
    pub fn until(&self, goal: &Signal) -> Signal {
        let (mut carry, mut words) = (goal.rest, vec![0; self.words.len().max(goal.words.len())]);
        for (index, word) in words.iter_mut().enumerate().rev() {
            *word = ripple(self.word(index).reverse_bits(), goal.word(index).reverse_bits(), &mut carry)
                .reverse_bits();
        }
        Signal { words, rest: goal.rest }
    }
}

/// `holds S goal` on one word. It obeys the recurrence of the carries in an addition.
fn ripple(holds: u64, goal: u64, carry: &mut bool) -> u64 {
    let (either, goal) = (u128::from(holds | goal), u128::from(goal));
    let carries = ((either + goal + u128::from(*carry)) ^ either ^ goal) >> 1;
    *carry = carries >> 63 & 1 == 1;
    carries as u64
}
