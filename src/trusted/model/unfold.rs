//! Unfolds a graph so that its states know enough for a comparison that reads other positions.
//!
//! A new state is an old one, with the values of the last few positions. If the comparison looks ahead, each
//! step foretells its truth, and the state also has the prophecies that are still open. A step that would
//! prove one wrong is left out. So each infinite path is still there once, with the right truth at each position.

use itertools::{Itertools, iproduct};

use super::graph::{Edges, Graph, Label};
use super::labels::settled;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::Reach;

/// A label that settles all that the comparison reads, and the number of the row of values that it gives.
pub struct Case {
    pub label: Label,
    pub row: u32,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Memory {
    /// The oldest first, in both.
    rows: Vec<u32>,
    prophecies: Vec<bool>,
}

/// The graph whose next proposition is the comparison. Each of its labels has some `cases`, and `holds` tells
/// the truth at a position of a window of rows.
pub fn unfolded(
    graph: &Graph,
    cases: &[Vec<Case>],
    reach: Reach,
    holds: impl Fn(&[u32], usize) -> Result<bool, Limit>,
    budget: &Budget,
) -> Result<Graph, Limit> {
    let mut states: Interner<(u32, Memory)> =
        graph.initial.iter().map(|&state| (state, Memory::default())).collect();
    let initial = (0..states.len() as u32).collect();
    let mut copy = Graph { initial, edges: Edges::default(), labels: Interner::default(), ..graph.clone() };
    for number in 0.. {
        let Some((state, memory)) = states.get_index(number as usize).cloned() else { break };
        for step in graph.edges.moves_of(state) {
            for (case, truth) in iproduct!(&cases[step.label as usize], [false, true]) {
                budget.check()?;
                let mut next = memory.clone();
                next.rows.push(case.row);
                next.prophecies.push(truth);
                // Until the window is full it starts at position 0, where `prev` must stop.
                if next.prophecies.len() > reach.ahead
                    && next.prophecies.remove(0) != holds(&next.rows, next.rows.len() - 1 - reach.ahead)?
                {
                    continue;
                }
                next.rows.drain(..usize::from(next.rows.len() == reach.width()));
                let label =
                    intern(&mut copy.labels, settled(case.label.clone(), graph.props.len() as u32, truth));
                let targets = graph
                    .edges
                    .targets_of(step)
                    .iter()
                    .map(|&target| intern(&mut states, (target, next.clone())));
                copy.edges.add(number, label, step.marks, targets);
            }
        }
    }
    copy.edges.states.resize(states.len(), 0..0);
    copy.origins = states.iter().map(|&(state, _)| graph.origin(state)).collect_vec();
    Ok(copy)
}
