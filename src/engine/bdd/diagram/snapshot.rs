//! A function copied out of its manager. It costs nothing when garbage is collected or variables are
//! sifted, and can be read back under another order, or into another manager.

use rustc_hash::FxHashMap;

use super::edge::{Bdd, Edge, Node, TERMINAL};
use super::manager::Manager;
use crate::support::error::Limit;

pub struct Snapshot {
    /// Children first. Edges count the constant as node 0, and these from 1.
    nodes: Box<[Node]>,
    root: Edge,
}

impl Snapshot {
    /// The greatest sum that the `weight`s of the true variables have where the function is true.
    /// `total` is the sum of all weights.
    pub fn heaviest(&self, total: u32, weight: impl Fn(u32) -> u32) -> u32 {
        // For each edge, the least weight of the variables that a path from it must make false.
        let mut lost = vec![u32::MAX, 0];
        for &Node { variable, low, high } in &self.nodes {
            for flip in [false, true] {
                let [low, high] = [low, high].map(|child| lost[child.complement_if(flip).0 as usize]);
                lost.push(high.min(low.saturating_add(weight(variable))));
            }
        }
        total.saturating_sub(lost[self.root.0 as usize])
    }
}

impl Manager {
    pub fn snapshot(&mut self, f: &Bdd) -> Snapshot {
        let below = self.nodes_below([f.edge]);
        let numbers: FxHashMap<usize, u32> = below.iter().map(|edge| edge.node()).zip(1..).collect();
        let copy = |edge: Edge| Edge(numbers.get(&edge.node()).map_or(0, |number| number << 1) | edge.0 & 1);
        let nodes = below.iter().map(|&edge| self.node(edge));
        let nodes =
            nodes.map(|Node { variable, low, high }| Node { variable, low: copy(low), high: copy(high) });
        Snapshot { nodes: nodes.collect(), root: copy(f.edge) }
    }

    /// Reads a snapshot, with the `image` of each variable in its place. One that has none is false.
    pub fn restore(&mut self, snapshot: &Snapshot, image: impl Fn(u32) -> Option<u32>) -> Result<Bdd, Limit> {
        self.operate(|this| {
            let mut copies = Vec::with_capacity(1 + snapshot.nodes.len());
            copies.push(Edge::FALSE);
            let copy = |copies: &[Edge], edge: Edge| copies[edge.node()].complement_if(edge.is_complement());
            for node in &snapshot.nodes {
                let (low, high) = (copy(&copies, node.low), copy(&copies, node.high));
                let variable = image(node.variable).unwrap_or(TERMINAL);
                copies.push(if variable == TERMINAL {
                    low
                } else if this.levels[variable as usize] < this.level(low).min(this.level(high)) {
                    this.make(variable, low, high)
                } else {
                    let condition = this.make(variable, Edge::FALSE, Edge::TRUE);
                    this.choose(condition, high, low)?
                });
            }
            Some(copy(&copies, snapshot.root))
        })
    }
}
