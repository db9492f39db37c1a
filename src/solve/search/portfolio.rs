//! Which searches enter the race for a problem, and with what weights.

use std::sync::Arc;

use super::race::Entrant;
use super::table::{Form, Lassos, METHODS, Method, Terrain};
use crate::engine::{Problem, Search, Wanted};
use crate::solve::options::Engine;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::Family;
use crate::trusted::formula::Value;
use crate::trusted::model::System;
use crate::trusted::verify::obligations::Question;

/// A graph with more edges makes too large a circuit to be of use beside the explicit engine.
const MOST_EDGES_FOR_CIRCUIT: usize = 20_000;
const LONG_WAIT: u32 = 300;
/// The factor on the weight of a search that is expected to win.
const FAVOUR: u32 = 10;

/// The searches that the user has chosen for one question, each with its state.
pub struct Portfolio {
    choice: Engine,
    searches: Vec<(&'static Method, Arc<dyn Search>)>,
    /// The greatest value of a parameter that some witness has outlasted.
    pub longest_wait: u32,
    /// Whether the explicit engine has come to an end once. Then it will again.
    pub has_listed: bool,
}

impl Portfolio {
    pub fn new(choice: Engine, question: &Question) -> Portfolio {
        let chosen = METHODS.iter().filter(|it| choice == Engine::Auto || it.chosen_by.contains(&choice));
        let searches = chosen.map(|method| (method, (method.start)(question))).collect();
        Portfolio { choice, searches, longest_wait: 0, has_listed: false }
    }

    pub fn is_deep(&self) -> bool {
        self.longest_wait > LONG_WAIT
    }

    /// A witness that some search finds at a glance.
    pub fn glance(&self, valuation: &[Value], budget: &Budget) -> Result<Option<(&'static Method, Family)>> {
        for (method, search) in &self.searches {
            if let Some(family) = search.glance(valuation, budget)? {
                budget.note(|| format!("  {}: found a lasso at a glance", method.name));
                return Ok(Some((method, family)));
            }
        }
        Ok(None)
    }

    pub fn entrants(&self, problem: &Problem) -> Vec<Entrant> {
        let terrain = match problem.system {
            System::Graph { .. } => Terrain::Listed,
            System::Circuit(_) if self.is_deep() => Terrain::Deep,
            System::Circuit(_) => Terrain::Circuit,
        };
        let entrant = |(method, search): &(&'static Method, Arc<dyn Search>)| {
            let favour = if self.has_listed && method.reads == Form::Tableau { FAVOUR } else { 1 };
            Entrant { method, search: search.clone(), weight: favour * method.weights[terrain as usize] }
        };
        let fit = self.searches.iter().filter(|(it, search)| self.fits(it, problem) && search.suits(problem));
        fit.map(entrant).collect()
    }

    fn fits(&self, method: &Method, problem: &Problem) -> bool {
        let wanted = if problem.wanted == Wanted::Plain { Lassos::Plain } else { Lassos::Pumpable };
        let is_large_graph = matches!(&problem.system,
            System::Graph { graph, .. } if graph.edges.targets.len() > MOST_EDGES_FOR_CIRCUIT);
        let is_outsized = self.choice == Engine::Auto && method.reads == Form::Circuit && is_large_graph;
        [wanted, Lassos::Both].contains(&method.finds) && !is_outsized
    }
}
