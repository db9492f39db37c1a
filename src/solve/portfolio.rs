//! Which searches enter the race for a problem, and with what weights.

use std::sync::Arc;

use super::race::Entrant;
use crate::base::budget::Budget;
use crate::base::error::{Error, Limit, Result};
use crate::certificate::Family;
use crate::engine::{
    Effort, Engine, Finding, Problem, Wanted, automata, bdd, bmc, segments, simulation, symbolic,
};
use crate::formula::Value;
use crate::model::System;
use crate::verify::obligations::Question;

/// A graph with more edges makes too large a circuit to be of use beside the explicit engine.
const MOST_EDGES_FOR_CIRCUIT: usize = 20_000;
const LONG_WAIT: u32 = 300;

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
        // The engines that unroll or count frames get nowhere in a design whose waits are long.
        let unless_deep = |weight: u32| if self.is_deep() { weight / 5 } else { weight };
        let mut entrants = vec![if self.has_listed { explicit().favoured() } else { explicit() }];
        if problem.wanted == Wanted::Plain {
            let memory = self.diagrams.clone();
            entrants.extend([
                Entrant::new(Engine::Bmc, unless_deep(10), bmc::search),
                Entrant::new(Engine::Symbolic, unless_deep(20), symbolic::search),
                Entrant::new(Engine::Symbolic, unless_deep(15), symbolic::search_depth_first),
                Entrant::new(Engine::Symbolic, if self.is_deep() { 8 } else { 3 }, simulation::search),
                Entrant::new(Engine::Symbolic, unless_deep(5), bmc::prefix::search),
                Entrant::new(Engine::Bdd, 20, move |problem, budget| bdd::search(problem, &memory, budget)),
                Entrant::new(Engine::Symbolic, unless_deep(35), simulation::search_guided),
            ]);
        } else {
            entrants.push(Entrant::new(Engine::Bmc, 5, bmc::search));
        }
        entrants.retain(|entrant| is_chosen(entrant.engine));
        entrants
    }
}

pub fn explicit() -> Entrant {
    Entrant::new(Engine::Automata, 10, automata::search)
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
