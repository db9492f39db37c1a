//! Bit-parallel simulation: evaluates a circuit on 64 paths at once, one in each bit of a word.

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// The gates evaluated in one unit of a budget's effort.
const GATES_PER_CHECK: usize = 512;

/// A word for each node of a circuit. Each of its bits is a *lane*.
pub struct Simulator<'a> {
    pub circuit: &'a Circuit,
    gates: Vec<(u32, Lit, Lit)>,
    words: Vec<u64>,
    next: Vec<u64>,
}

/// The word that has `value` in every lane.
#[inline]
pub fn everywhere(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

impl<'a> Simulator<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let gate = |node: usize| circuit.aig.gate(node).map(|(a, b)| (node as u32, a, b));
        let gates = (0..circuit.aig.size()).filter_map(gate).collect();
        Simulator { circuit, gates, words: vec![0; circuit.aig.size()], next: Vec::new() }
    }

    #[inline]
    pub fn word(&self, lit: Lit) -> u64 {
        self.words[lit.node()] ^ everywhere(lit.is_negated())
    }

    #[inline]
    pub fn is_true(&self, lit: Lit, lane: u32) -> bool {
        self.word(lit) >> lane & 1 == 1
    }

    /// Gives an input or a latch the values of `word` in the given `lanes`.
    #[inline]
    pub fn set(&mut self, variable: Lit, word: u64, lanes: u64) {
        self.words[variable.node()] ^= (self.word(variable) ^ word) & lanes;
    }

    pub fn set_state(&mut self, state: &Bits, lanes: u64) {
        for (index, latch) in self.circuit.latches.iter().enumerate() {
            self.set(latch.value, everywhere(state.contains(index)), lanes);
        }
    }

    pub fn set_input(&mut self, input: &Bits, lanes: u64) {
        for (index, &variable) in self.circuit.inputs.iter().enumerate() {
            self.set(variable, everywhere(input.contains(index)), lanes);
        }
    }

    pub fn state(&self, lane: u32) -> Bits {
        Bits::from_bools(self.circuit.latches.iter().map(|latch| self.is_true(latch.value, lane)))
    }

    pub fn evaluate(&mut self, budget: &Budget) -> Result<(), Limit> {
        let words = &mut self.words[..];
        for &(node, a, b) in &self.gates {
            words[node as usize] = (words[a.node()] ^ everywhere(a.is_negated()))
                & (words[b.node()] ^ everywhere(b.is_negated()));
        }
        budget.spend(1 + words.len() / GATES_PER_CHECK)
    }

    /// After an evaluation: moves the given `lanes` to their next states.
    pub fn advance(&mut self, lanes: u64) {
        let mut next = std::mem::take(&mut self.next);
        next.extend(self.circuit.latches.iter().map(|latch| self.word(latch.next)));
        for (latch, word) in self.circuit.latches.iter().zip(next.drain(..)) {
            self.set(latch.value, word, lanes);
        }
        self.next = next;
    }
}
