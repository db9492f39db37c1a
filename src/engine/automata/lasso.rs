//! Turns a fair component into a short lasso, by breadth-first searches over what has been built.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::components::Components;
use super::node::Node;
use super::product::{Cursor, Graph, Hop, Product};
use crate::support::error::{Error, Result};
use crate::trusted::base::pairs::PairMap;

/// How far the search for a short prefix may stray from the nodes that were visited.
const MOST_NEW_ARCS: usize = 50_000;

/// A path from an initial node into `component`, and a fair cycle from there.
pub fn through<'a>(
    graph: &mut impl Graph<'a>,
    initial: &[Node],
    component: &[Node],
    search: &Components,
) -> Result<(Vec<Hop>, Vec<Hop>)> {
    graph.product().frozen = true;
    let component: FxHashSet<Node> = component.iter().copied().collect();
    let inside = |node| component.contains(&node);
    // No arc leads to an initial node, so the prefix is never empty.
    let spare = Cell::new(MOST_NEW_ARCS);
    let allowed = |node| search.has_visited(node) || spare.replace(spare.get().saturating_sub(1)) > 0;
    let prefix = shortest(graph, initial, allowed, |_, hop| inside(hop.to))?;
    let entry = prefix[prefix.len() - 1].to;

    let (mut cycle, mut here, mut missed) = (Vec::new(), entry, graph.product().everything());
    while !missed.is_fair() {
        let leg = shortest(graph, &[here], inside, |product, hop| {
            product.meet(missed, hop.cursor.missed) != missed
        })?;
        for hop in leg {
            (here, missed) = (hop.to, graph.product().meet(missed, hop.cursor.missed));
            cycle.push(hop);
        }
    }
    if here != entry || cycle.is_empty() {
        cycle.extend(shortest(graph, &[here], inside, |_, hop| hop.to == entry)?);
    }
    Ok((prefix, cycle))
}

/// The shortest path from `starts` through `allowed` nodes whose last arc is a `goal`.
pub fn shortest<'a>(
    graph: &mut impl Graph<'a>,
    starts: &[Node],
    allowed: impl Fn(Node) -> bool,
    goal: impl Fn(&mut Product<'a>, &Hop) -> bool,
) -> Result<Vec<Hop>> {
    let mut seen = PairMap::default();
    starts.iter().for_each(|start| seen.insert(start.row, start.model, 0));
    // Each arc that found a new node, with the place of the arc before it.
    let mut tree: Vec<(Hop, Option<usize>)> = Vec::new();
    for turn in 0usize.. {
        let parent = turn.checked_sub(starts.len());
        let Some(from) = parent.map_or_else(|| Some(starts[turn]), |parent| Some(tree.get(parent)?.0.to))
        else {
            break;
        };
        let mut cursor = Cursor::default();
        while let Some(to) = graph.next(from, &mut cursor)? {
            let hop = Hop { from, to, cursor };
            if !allowed(to) {
                continue;
            }
            if goal(graph.product(), &hop) {
                let back = std::iter::successors(Some((hop, parent)), |&(_, parent)| Some(tree[parent?]));
                let mut path: Vec<Hop> = back.map(|(hop, _)| hop).collect();
                path.reverse();
                return Ok(path);
            }
            if seen.get(to.row, to.model).is_none() {
                seen.insert(to.row, to.model, 0);
                tree.push((hop, parent));
            }
        }
    }
    Err(Error::Internal("a path that the search had seen was not found again".into()))
}
