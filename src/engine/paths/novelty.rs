//! Remembers the states that showed something new, so that a search can go on from them.
//!
//! A random walk seldom gets far in a design that has traps, or that needs many things to happen in
//! order. Width-based search (Lipovetzky and Geffner, 2012) calls a state *novel* if it is the first
//! to give some pair of latches their values. There are few such states, and they spread over all that
//! the design can do. They are kept as a tree of paths. The next to go on from is either the one that has
//! been tried least, or one with a value that few states have had, as in fuzzers that aim at rare branches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use itertools::Itertools;

use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// With more latches the table of pairs is too large, and single values count.
const MOST_LATCHES_FOR_PAIRS: usize = 2048;
/// A value is rare if fewer than one in so many states have had it.
const RARITY: u32 = 8;

/// A state, and the step that led to it.
#[derive(Clone, Default)]
pub struct Arrival {
    pub state: Bits,
    /// The inputs of the step, and the fairness conditions that it met. Empty for an initial state.
    pub input: Bits,
    pub met: Bits,
}

pub struct Archive {
    /// The numbers of the latches whose values count.
    latches: Vec<usize>,
    /// For each value of each latch, a row with a bit for each value that has been seen beside it.
    seen: Vec<u64>,
    values: Vec<u64>,
    /// Each with its parent.
    tree: Vec<(Option<usize>, Arrival)>,
    /// The nodes of novel states, by how often they have been tried, and then the newest first.
    queue: BinaryHeap<(Reverse<u32>, usize)>,
    /// How many states have been shown, how many of them had each value, and the novel ones that did while it was rare.
    shown: u32,
    counts: Vec<u32>,
    holders: Vec<Vec<usize>>,
}

impl Archive {
    pub fn new(circuit: &Circuit) -> Archive {
        // A latch that only keeps a free input has any value at any time.
        let constrained: Bits = circuit.aig.cone([circuit.constraint]).into_iter().collect();
        let free: Bits =
            circuit.inputs.iter().map(|it| it.node()).filter(|&it| !constrained.contains(it)).collect();
        let latches =
            circuit.latches.iter().positions(|latch| !free.contains(latch.next.node())).collect_vec();
        let words = (2 * latches.len()).div_ceil(64);
        let rows = if latches.len() <= MOST_LATCHES_FOR_PAIRS { 2 * latches.len() } else { 1 };
        let (tree, queue) = Default::default();
        let (counts, holders) = (vec![0; 2 * latches.len()], vec![Vec::new(); 2 * latches.len()]);
        Archive {
            latches,
            seen: vec![0; rows * words],
            values: vec![0; words],
            tree,
            queue,
            shown: 0,
            counts,
            holders,
        }
    }

    pub fn clear(&mut self) {
        self.seen.fill(0);
        self.counts.fill(0);
        self.holders.iter_mut().for_each(Vec::clear);
        (self.tree, self.queue, self.shown) = Default::default();
    }

    pub fn size(&self) -> usize {
        self.tree.len()
    }

    /// Whether `state` is novel. From now on it is not. The state `before` it must have been shown.
    pub fn is_novel(&mut self, state: &Bits, before: Option<&Bits>) -> bool {
        let value = |index: usize| 2 * index + usize::from(state.contains(self.latches[index]));
        self.values.fill(0);
        self.shown += 1;
        for value in (0..self.latches.len()).map(value) {
            self.values[value / 64] |= 1 << (value % 64);
            self.counts[value] += 1;
        }
        let (words, mut is_novel) = (self.values.len(), false);
        let has_changed =
            |&latch: &usize| before.is_none_or(|it| it.contains(latch) != state.contains(latch));
        for index in self.latches.iter().positions(has_changed) {
            let row = if self.latches.len() <= MOST_LATCHES_FOR_PAIRS { value(index) } else { 0 };
            for (seen, &values) in self.seen[row * words..].iter_mut().zip(&self.values) {
                is_novel |= values & !*seen != 0;
                *seen |= values;
            }
        }
        is_novel
    }

    /// Returns the new node.
    pub fn add(&mut self, parent: Option<usize>, arrival: Arrival) -> usize {
        self.tree.push((parent, arrival));
        self.tree.len() - 1
    }

    pub fn enqueue(&mut self, node: usize) {
        self.queue.push((Reverse(0), node));
        for (index, &latch) in self.latches.iter().enumerate() {
            let value = 2 * index + usize::from(self.tree[node].1.state.contains(latch));
            if self.counts[value] < self.shown / RARITY {
                self.holders[value].push(node);
            }
        }
    }

    /// The path to the state whose turn it is, as nodes.
    pub fn next_path(&mut self, random: &mut Rng) -> Vec<usize> {
        let rare = if random.bool() { self.with_rare_value(random) } else { None };
        let turn = rare.or_else(|| {
            let mut turn = self.queue.peek_mut()?;
            turn.0.0 += 1;
            Some(turn.1)
        });
        let mut path: Vec<usize> = std::iter::successors(turn, |&node| self.tree[node].0).collect();
        path.reverse();
        path
    }

    /// A node with some value, which is the likelier the rarer it is.
    fn with_rare_value(&self, random: &mut Rng) -> Option<usize> {
        let held = (0..self.counts.len()).filter(|&value| !self.holders[value].is_empty());
        // The least of such exponential lots is drawn with a chance inverse to its count.
        let lots = held.map(|value| (f64::from(self.counts[value]) * -random.f64().ln(), value));
        let (_, rarest) = lots.min_by(|a, b| a.0.total_cmp(&b.0))?;
        // The earlier holders are less likely to have gone on into a trap.
        (0..3).filter_map(|_| random.choice(&self.holders[rarest]).copied()).min()
    }

    pub fn arrival(&self, node: usize) -> &Arrival {
        &self.tree[node].1
    }
}
