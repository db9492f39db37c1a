//! The search for a pumpable fair lasso, which is a witness for every value of a parameter.
//!
//! This is the alternating-colour technique of Kupferman, Piterman and Vardi (*From liveness to
//! promptness*, Formal Methods in System Design, 2009). Changes of the pumped colour cut a path into
//! *blocks*. The path is *pumpable* if each block passes a state that lies on a cycle with no such
//! change. Going round those cycles makes the blocks longer than any bound.
//!
//! A node of the product gains one bit: whether its block has passed such a state. Only then may the
//! colour change, so an ordinary search for a fair cycle finds just the pumpable paths. The cycles are
//! spliced into the lasso at the end. The paper has one colour. We have a second, the chosen one, and can
//! ask each cycle to change it, so that pumping keeps its blocks bounded.

use super::components::{Components, Purpose};
use super::lasso;
use super::node::Node;
use super::product::{Colours, Cursor, Graph, Hop, Plain, Product};
use crate::engine::Wanted;
use crate::support::error::{Limit, Result};
use crate::trusted::certificate::Family;

/// Adds the nodes that it visits to `visited`.
pub fn search(
    product: &mut Product<'_>,
    initial: &[Node],
    wanted: Wanted,
    visited: &mut usize,
) -> Result<Option<Family>> {
    let with_chosen_change = wanted == Wanted::UniformlyPumpable;
    let within = if with_chosen_change { Colours::WITHIN_BLOCK_BY_CHOSEN } else { Colours::WITHIN_BLOCK };
    let mut graph =
        Pumpable { product, within, blocks: Components::new(Purpose::Cycles { with_chosen_change }) };
    // The first block needs no cycle.
    let initial: Vec<Node> = initial.iter().map(|&node| with_bit(node, true)).collect();
    let mut components = Components::new(Purpose::Ranks);
    let found = components.explore(&mut graph, &initial)?;
    *visited += components.visited();
    let Some(fair) = found else { return Ok(None) };

    let (prefix, cycle) = lasso::through(&mut graph, &initial, &fair, &components)?;
    // Nor does a block that never ends.
    let last_change = prefix.iter().rposition(|hop| hop.cursor.changes_block).unwrap_or(0);
    let changes_for_ever = cycle.iter().any(|hop| hop.cursor.changes_block);
    let (mut hops, mut cycles, mut loop_start) = (Vec::new(), Vec::new(), 0);
    for (position, &hop) in prefix.iter().chain(&cycle).enumerate() {
        if position == prefix.len() {
            loop_start = hops.len();
        }
        hops.push(hop);
        let ((_, had_cycle), (node, has_cycle)) = (without_bit(hop.from), without_bit(hop.to));
        if has_cycle
            && (hop.cursor.changes_block || !had_cycle)
            && (changes_for_ever || position < last_change)
        {
            let detour = graph.cycle_at(node)?;
            cycles.push((hops.len(), hops.len() + detour.len() - 1));
            hops.extend(detour);
        }
    }
    let (prefix, cycle) = hops.split_at(loop_start);
    Ok(Some(graph.product.family(prefix, cycle, cycles)?))
}

struct Pumpable<'p, 'a> {
    product: &'p mut Product<'a>,
    within: &'static [Colours],
    blocks: Components,
}

impl<'a> Graph<'a> for Pumpable<'_, 'a> {
    fn product(&mut self) -> &mut Product<'a> {
        self.product
    }

    fn next(&mut self, node: Node, cursor: &mut Cursor) -> Result<Option<Node>, Limit> {
        let (node, has_cycle) = without_bit(node);
        let colours = if has_cycle { Colours::ACROSS_BLOCKS } else { Colours::WITHIN_BLOCK };
        let Some(target) = self.product.next(node, colours, cursor)? else { return Ok(None) };
        Ok(Some(with_bit(target, has_cycle && !cursor.changes_block || self.is_on_cycle(target)?)))
    }
}

impl Pumpable<'_, '_> {
    fn is_on_cycle(&mut self, node: Node) -> Result<bool, Limit> {
        if self.blocks.label(node).is_none() && !self.product.frozen {
            self.blocks.explore(&mut Plain { product: self.product, colours: self.within }, &[node])?;
        }
        Ok(self.blocks.label(node) == Some(1))
    }

    fn cycle_at(&mut self, node: Node) -> Result<Vec<Hop>> {
        let mut graph = Plain { product: self.product, colours: self.within };
        lasso::shortest(
            &mut graph,
            &[node],
            |other| self.blocks.label(other) == Some(1),
            |_, hop| hop.to == node,
        )
    }
}

fn with_bit(node: Node, has_cycle: bool) -> Node {
    Node { row: 2 * node.row + u32::from(has_cycle), ..node }
}

fn without_bit(node: Node) -> (Node, bool) {
    (Node { row: node.row / 2, ..node }, node.row % 2 == 1)
}
