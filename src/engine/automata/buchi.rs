//! The whole automaton of a formula, with labelled edges, for other tools and for people.
//!
//! A search needs only to know that some letter takes an edge. Here every letter counts, so the
//! blocking clause of a solution excludes only the letters that agree with it.

use super::promises::Pruner;
use super::successors::Successors;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::Monitors;
use crate::trusted::model::Letter;
use crate::trusted::verify::obligations::Tableau;

/// A generalised Büchi automaton with acceptance on edges. State 0 is the initial one.
pub struct Buchi {
    pub conditions: usize,
    pub states: Vec<Vec<Edge>>,
}

pub struct Edge {
    pub letter: Letter,
    pub to: usize,
    pub meets: Bits,
}

impl Buchi {
    pub fn new(tableau: &Tableau, monitors: &Monitors, budget: &Budget) -> Result<Buchi, Limit> {
        let (mut successors, mut pruner) = (Successors::new(tableau), Pruner::new(tableau, monitors));
        let mut described = Interner::from_iter([None]);
        let mut buchi = Buchi { conditions: tableau.conditions, states: Vec::new() };
        while let Some(state) = described.get_index(buchi.states.len()) {
            successors.load(state.as_ref(), Letter::default(), 0);
            let mut edges = Vec::new();
            while let Some(solution) = successors.solve(budget)? {
                let (target, pending) = pruner.next_state(&solution.promises, &solution.flagged, budget)?;
                successors.block(&solution.letter, &target, &pending);
                let meets = (0..buchi.conditions).filter(|&condition| !pending.contains(condition)).collect();
                edges.push(Edge {
                    letter: solution.letter,
                    to: intern(&mut described, Some(target)) as usize,
                    meets,
                });
            }
            buchi.states.push(edges);
        }
        Ok(buchi.without_dead_ends())
    }

    /// Drops the states from which no infinite path starts: promises that turned out to conflict.
    fn without_dead_ends(mut self) -> Buchi {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (state, edges) in self.states.iter().enumerate() {
            edges.iter().for_each(|edge| sources[edge.to].push(state));
        }
        let mut live_edges: Vec<usize> = self.states.iter().map(Vec::len).collect();
        let mut dead: Vec<usize> = (0..self.states.len()).filter(|&state| live_edges[state] == 0).collect();
        while let Some(state) = dead.pop() {
            for &source in &sources[state] {
                live_edges[source] -= 1;
                dead.extend((live_edges[source] == 0).then_some(source));
            }
        }
        let kept: Interner<usize> =
            (0..self.states.len()).filter(|&state| state == 0 || live_edges[state] > 0).collect();
        let renumbered = |edge: Edge| Some(Edge { to: kept.get_index_of(&edge.to)?, ..edge });
        let states =
            kept.iter().map(|&state| self.states[state].drain(..).filter_map(renumbered).collect()).collect();
        Buchi { states, ..self }
    }
}
