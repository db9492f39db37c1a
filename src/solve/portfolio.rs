//! Which searches enter the race for a problem, and with what weights.

use std::sync::Arc;

use super::race::Entrant;
use crate::engine::{
    Effort, Engine, Finding, Problem, Wanted, automata, bdd, bmc, segments, simulation, symbolic,
};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::certificate::Family;
use crate::trusted::formula::Value;
use crate::trusted::model::System;
use crate::trusted::verify::obligations::Question;

/// A graph with more edges makes too large a circuit to be of use beside the explicit engine.
const MOST_EDGES_FOR_CIRCUIT: usize = 20_000;
const LONG_WAIT: u32 = 300;

/// The share of the cores that each search starts with.
struct Weights {
    explicit: u32,
    bmc: u32,
    ic3: u32,
    depth_first: u32,
    simulation: u32,
    prefix: u32,
    bdd: u32,
    guided: u32,
}

const CIRCUIT: Weights = Weights {
    explicit: 10,
    bmc: 10,
    ic3: 20,
    depth_first: 15,
    simulation: 3,
    prefix: 5,
    bdd: 20,
    guided: 35,
};
/// The engines that unroll or count frames get nowhere in a design whose waits are long.
const DEEP: Weights =
    Weights { explicit: 10, bmc: 2, ic3: 4, depth_first: 3, simulation: 8, prefix: 1, bdd: 20, guided: 7 };
/// For a graph, or no model at all. All the difficulty is then in the formula, which simulation rarely satisfies.
const LISTED: Weights =
    Weights { explicit: 60, bmc: 25, ic3: 15, depth_first: 5, simulation: 1, prefix: 1, bdd: 3, guided: 2 };

/// The searches for one question, and what they keep from one valuation to the next.
#[derive(Default)]
pub struct Portfolio {
    diagrams: Arc<bdd::Memory>,
    /// The greatest value of a parameter that some witness has outlasted.
    pub longest_wait: u32,
    /// Whether the explicit engine has come to an end once. Then it will again.
    pub has_listed: bool,
}

impl Portfolio {
    pub fn is_deep(&self) -> bool {
        self.longest_wait > LONG_WAIT
    }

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
        let weights = match problem.system {
            System::Graph { .. } => &LISTED,
            System::Circuit(_) if self.is_deep() => &DEEP,
            System::Circuit(_) => &CIRCUIT,
        };
        let listing = Entrant::new(Engine::Automata, weights.explicit, automata::search);
        let mut entrants = vec![if self.has_listed { listing.favoured() } else { listing }];
        if problem.wanted == Wanted::Plain {
            let memory = self.diagrams.clone();
            entrants.extend([
                Entrant::new(Engine::Bmc, weights.bmc, bmc::search),
                Entrant::new(Engine::Symbolic, weights.ic3, symbolic::search),
                Entrant::new(Engine::Symbolic, weights.depth_first, symbolic::search_depth_first),
                Entrant::new(Engine::Symbolic, weights.simulation, simulation::search),
                Entrant::new(Engine::Symbolic, weights.prefix, bmc::prefix::search),
                Entrant::new(Engine::Bdd, weights.bdd, move |problem, budget| {
                    bdd::search(problem, &memory, budget)
                }),
                Entrant::new(Engine::Symbolic, weights.guided, simulation::search_guided),
            ]);
        } else {
            entrants.push(Entrant::new(Engine::Bmc, weights.explicit / 2, bmc::search));
        }
        entrants.retain(|entrant| is_chosen(entrant.engine));
        entrants
    }
}

pub fn explicit() -> Entrant {
    Entrant::new(Engine::Automata, CIRCUIT.explicit, automata::search)
}

/// The search for a lasso of long segments, where it is of use. It needs no [`Problem`].
pub fn by_segments(choice: Engine, question: &Question, valuation: &[Value]) -> Option<Segments> {
    let is_chosen = matches!(choice, Engine::Auto | Engine::Symbolic) && segments::suits(question, valuation);
    is_chosen.then(|| Segments { question: question.clone(), valuation: valuation.to_vec() })
}

pub struct Segments {
    question: Question,
    valuation: Vec<Value>,
}

impl Segments {
    /// It is a bounded search, though not that of `--engine bmc`.
    pub const CREDIT: Engine = Engine::Bmc;

    /// A short turn before the formula is even lowered, since that costs as much as its constants.
    pub fn head_start(&self, budget: &Budget) -> Result<Option<Family>> {
        match segments::glance(&self.question, &self.valuation, budget) {
            Err(Error::Limit(_)) => Ok(None),
            found => Ok(found?.map(|run| Family { run, ..Family::default() })),
        }
    }

    pub fn entrant(self) -> Entrant {
        Entrant::new(Segments::CREDIT, 20, move |_, budget| {
            Ok((Finding::Lasso(self.search(budget)?), Effort::default()))
        })
    }

    fn search(&self, budget: &Budget) -> Result<Family> {
        let run = segments::search(&self.question, &self.valuation, budget)?;
        let run = run.ok_or_else(|| Limit::Other("the search by segments found no lasso".into()))?;
        Ok(Family { run, ..Family::default() })
    }
}
