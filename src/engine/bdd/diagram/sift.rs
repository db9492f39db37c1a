//! Sifting, from Rudell, *Dynamic variable ordering for ordered binary decision diagrams* (ICCAD 1993):
//! each variable in turn is moved through the order, and left where the diagrams were smallest.
//!
//! Two neighbouring variables are exchanged in place. Only the upper one's nodes that read the lower one
//! change, and each keeps its number and its function, so every edge stays valid. Reference counts are
//! kept meanwhile, so that the size is known after each exchange.
//!
//! We move *blocks* of variables, which keeps a latch beside its next value. A sifting also stops early,
//! once its effort is out of proportion to the work done since the last.

use itertools::Itertools;

use super::edge::{Edge, Node};
use super::manager::Manager;
use crate::support::error::Limit;

/// A block is not moved further once the diagrams have grown by this part of their best size.
const TOLERATED_GROWTH: usize = 8;
/// The exchanges of one sifting may look at this many nodes, and more for each step of work since the last.
const FREE_EFFORT: usize = 500_000;
const EFFORT_FOR_EACH_STEP: usize = 16;

struct Sifter<'a> {
    manager: &'a mut Manager,
    references: Vec<u32>,
    effort: usize,
    moving: Vec<u32>,
}

impl Manager {
    /// There must be no garbage. The cache is stale afterwards.
    pub(super) fn sift(&mut self) -> Result<(), Limit> {
        let mut references = vec![0; self.nodes.len()];
        let children = self.unique.iter().flat_map(|table| table.keys()).flat_map(|&(low, high)| [low, high]);
        children
            .chain(self.anchors.iter().map(|anchor| **anchor))
            .for_each(|edge| references[edge.node()] += 1);
        let nodes_of =
            |first: u32, end: u32| (first..end).map(|it| self.unique[it as usize].len()).sum::<usize>();
        let largest_first = self.blocks.iter().map(|block| (nodes_of(block.start, block.end), block.start));
        let largest_first = largest_first.filter(|&(nodes, _)| nodes > 0).sorted().rev().collect_vec();

        let allowance = FREE_EFFORT + EFFORT_FOR_EACH_STEP * self.steps;
        let mut sifter = Sifter { manager: self, references, effort: 0, moving: Vec::new() };
        let mut outcome = Ok(());
        for (_, first) in largest_first {
            outcome = sifter.sift_block(first);
            if outcome.is_err() || sifter.effort > allowance {
                break;
            }
        }
        self.cache.clear();
        outcome
    }
}

impl Sifter<'_> {
    fn sift_block(&mut self, first: u32) -> Result<(), Limit> {
        let blocks = &self.manager.blocks;
        let (start, last) =
            (blocks.iter().position(|block| block.start == first).unwrap_or(0), blocks.len() - 1);
        let (mut at, mut best) = (start, (self.manager.size(), start));
        for end in if 2 * start < last { [0, last] } else { [last, 0] } {
            self.move_block(&mut at, start)?;
            let mut smallest = self.manager.size();
            while at != end && self.manager.size() <= smallest + smallest / TOLERATED_GROWTH {
                let next = if end < at { at - 1 } else { at + 1 };
                self.move_block(&mut at, next)?;
                smallest = smallest.min(self.manager.size());
                if self.manager.size() < best.0 {
                    best = (self.manager.size(), at);
                }
            }
        }
        self.move_block(&mut at, best.1)
    }

    fn move_block(&mut self, at: &mut usize, to: usize) -> Result<(), Limit> {
        while *at != to {
            let (upper, before) = (if to < *at { *at - 1 } else { *at }, self.effort);
            for sinking in self.manager.blocks[upper].clone().rev() {
                self.manager.blocks[upper + 1].clone().for_each(|rising| self.exchange(sinking, rising));
            }
            self.manager.blocks.swap(upper, upper + 1);
            *at = if to < *at { upper } else { upper + 1 };
            self.manager.budget.spend((self.effort - before) / 8)?;
        }
        Ok(())
    }

    /// Puts `upper` below `lower`, which lies right under it.
    fn exchange(&mut self, upper: u32, lower: u32) {
        let Manager { nodes, unique, levels, .. } = &mut *self.manager;
        levels.swap(upper as usize, lower as usize);
        self.effort += 1;
        if unique[lower as usize].is_empty() {
            return;
        }
        let (table, mut moving) = (&mut unique[upper as usize], std::mem::take(&mut self.moving));
        // Walking a table costs as much as it has room for.
        table.shrink_to(4 * table.len());
        self.effort += table.len();
        table.retain(|&(low, high), &mut node| {
            let reads_lower = nodes[low.node()].variable == lower || nodes[high.node()].variable == lower;
            moving.extend(reads_lower.then_some(node));
            !reads_lower
        });
        self.effort += 8 * moving.len();
        for node in moving.drain(..) {
            let old = self.manager.nodes[node as usize];
            let (of_low, of_high) =
                (self.manager.cofactors(old.low, lower), self.manager.cofactors(old.high, lower));
            let (low, high) =
                (self.refer(upper, of_low.0, of_high.0), self.refer(upper, of_low.1, of_high.1));
            self.manager.nodes[node as usize] = Node { variable: lower, low, high };
            self.manager.unique[lower as usize].insert((low, high), node);
            [old.low, old.high].into_iter().for_each(|child| self.release(child));
        }
        self.moving = moving;
    }

    /// Makes a node, with one more reference.
    fn refer(&mut self, variable: u32, low: Edge, high: Edge) -> Edge {
        let before = self.manager.size();
        let edge = self.manager.make(variable, low, high);
        if self.manager.size() > before {
            self.references.resize(self.manager.nodes.len(), 0);
            [low, high].iter().for_each(|child| self.references[child.node()] += 1);
        }
        self.references[edge.node()] += 1;
        edge
    }

    /// Takes away one reference. If that frees the node, the new nodes refer to its children already.
    fn release(&mut self, edge: Edge) {
        self.references[edge.node()] -= 1;
        if self.references[edge.node()] == 0 && edge.node() != 0 {
            let Node { variable, low, high } = self.manager.node(edge);
            self.manager.unique[variable as usize].remove(&(low, high));
            self.manager.free.push(edge.node() as u32);
            [low, high].iter().for_each(|child| self.references[child.node()] -= 1);
        }
    }
}
