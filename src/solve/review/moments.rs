//! What the traces found so far have shown of the triggers.
//!
//! A *moment* is a position of one trace of the whole set. A trigger that is true at some moment can occur, and
//! two that are true at one moment do not clash. Nor do two of different components that are true at the same
//! position of different traces, since those traces can be laid over each other.

use std::collections::BTreeMap;

use itertools::Itertools;

pub struct Moments {
    /// For each requirement, the moments at which its trigger is true, in rising order.
    seen: Vec<Vec<usize>>,
    /// The same as a set of positions, as far as they fit in a word.
    positions: Vec<u64>,
    count: usize,
}

impl Moments {
    pub fn new(requirements: usize) -> Moments {
        Moments { seen: vec![Vec::new(); requirements], positions: vec![0; requirements], count: 0 }
    }

    /// Adds a trace, given some requirements, each with positions at which its trigger is true.
    pub fn add_trace(&mut self, triggers: impl IntoIterator<Item = (usize, Vec<usize>)>) {
        let mut by_position = BTreeMap::<usize, Vec<usize>>::new();
        for (index, positions) in triggers {
            for position in positions {
                by_position.entry(position).or_default().push(index);
                self.positions[index] |= 1u64.checked_shl(position as u32).unwrap_or(0);
            }
        }
        by_position.values().unique().for_each(|indices| self.add(indices));
    }

    /// Adds a moment at which the triggers of these requirements are true.
    pub fn add(&mut self, indices: &[usize]) {
        indices.iter().for_each(|&index| self.seen[index].push(self.count));
        self.count += 1;
    }

    pub fn has_seen(&self, index: usize) -> bool {
        !self.seen[index].is_empty()
    }

    pub fn have_met(&self, first: usize, second: usize) -> bool {
        self.seen[first].iter().rev().any(|moment| self.seen[second].binary_search(moment).is_ok())
    }

    pub fn share_a_position(&self, first: usize, second: usize) -> bool {
        self.positions[first] & self.positions[second] != 0
    }
}
