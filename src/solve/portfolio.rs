//! Which searches enter the race for a problem, and with what weights.

use std::sync::Arc;

use super::race::Entrant;
use crate::engine::{Engine, Problem, Wanted, automata, bdd, bmc, symbolic};
use crate::model::System;

/// A graph with more edges makes too large a circuit to be of use beside the explicit engine.
const MOST_EDGES_FOR_CIRCUIT: usize = 20_000;

/// The searches for one question, and what they keep from one valuation to the next.
#[derive(Default)]
pub struct Portfolio {
    diagrams: Arc<bdd::Memory>,
}

impl Portfolio {
    /// The searches that `choice` sets on a problem.
    pub fn entrants(&self, choice: Engine, problem: &Problem) -> Vec<Entrant> {
        let is_large_graph = matches!(&problem.system,
            System::Graph { graph, .. } if graph.edges.targets.len() > MOST_EDGES_FOR_CIRCUIT);
        let is_chosen = |engine| match choice {
            Engine::Auto => engine == Engine::Automata || !is_large_graph,
            // These two leave pumping to the bounded search.
            Engine::Symbolic => matches!(engine, Engine::Symbolic | Engine::Bmc),
            Engine::Bdd if problem.wanted != Wanted::Plain => engine == Engine::Bmc,
            _ => engine == choice,
        };
        let mut entrants = vec![explicit(), Entrant::new(Engine::Bmc, 10, bmc::search)];
        if problem.wanted == Wanted::Plain {
            let memory = self.diagrams.clone();
            entrants.push(Entrant::new(Engine::Symbolic, 20, symbolic::search));
            entrants.push(Entrant::new(Engine::Bdd, 20, move |problem, budget| {
                bdd::search(problem, &memory, budget)
            }));
        }
        entrants.retain(|entrant| is_chosen(entrant.engine));
        entrants
    }
}

pub fn explicit() -> Entrant {
    Entrant::new(Engine::Automata, 10, automata::search)
}
