//! Ultimately periodic traces, and their notation.

mod notation;
#[cfg(test)]
pub mod random;
mod scanner;
#[cfg(test)]
mod tests;

use crate::base::bits::Bits;

/// An infinite trace: `letters`, and then those from `loop_start` on, for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// The names of the propositions, all different.
    pub props: Vec<String>,
    /// The propositions true at each position, as indices into `props`.
    pub letters: Vec<Bits>,
    /// Less than the number of letters.
    pub loop_start: usize,
}

impl Lasso {
    /// The length of the loop.
    pub fn period(&self) -> usize {
        self.letters.len() - self.loop_start
    }

    /// The propositions true at any position of the infinite trace.
    pub fn letter(&self, position: usize) -> &Bits {
        match position.checked_sub(self.loop_start) {
            Some(in_loop) => &self.letters[self.loop_start + in_loop % self.period()],
            None => &self.letters[position],
        }
    }

    /// The shortest lasso for the same infinite trace.
    pub fn shortened(&self) -> Lasso {
        let period = root_length(&self.letters[self.loop_start..]);
        let differs = |&position: &usize| self.letters[position] != self.letters[position + period];
        let loop_start = (0..self.loop_start).rfind(differs).map_or(0, |position| position + 1);
        Lasso { props: self.props.clone(), letters: self.letters[..loop_start + period].to_vec(), loop_start }
    }
}

/// The length of the shortest word of which `word` is a power.
///
/// It divides the length of every other such word, so dividing out prime factors finds it.
fn root_length(word: &[Bits]) -> usize {
    let (mut length, mut untried) = (word.len(), word.len());
    for factor in 2..=word.len() {
        while untried % factor == 0 {
            untried /= factor;
            let part = length / factor;
            if word[part..length] == word[..length - part] {
                length = part;
            }
        }
    }
    length
}
