//! The searches, each with all that the race and the ladder need to know of it.

use std::sync::Arc;

use crate::engine::{Search, automata, bdd, bmc, segments, simulation, symbolic};
use crate::solve::options::Engine;
use crate::trusted::verify::obligations::Question;

/// A named search.
pub struct Method {
    pub name: &'static str,
    /// Makes the search, with the state that it keeps for one question.
    pub start: fn(&Question) -> Arc<dyn Search>,
    /// The choices that run it, besides `auto`.
    pub chosen_by: &'static [Engine],
    /// The engine that an outcome names if this search settles it.
    pub credit: Engine,
    pub reads: Form,
    pub finds: Lassos,
    /// The share of the cores that it starts with, in each [`Terrain`].
    pub weights: [u32; 3],
    /// Whether it stops early when memory runs short. Those whose tables only ever grow make room for IC3.
    pub yields_memory: bool,
    /// The value to try next, after it has found a witness that outlasts this one.
    pub next_rung: fn(u32) -> u32,
}

/// The form of the problem that a search reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The tableau, and the listed states of the system.
    Tableau,
    Circuit,
    Formula,
}

/// The lassos that a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lassos {
    Plain,
    Pumpable,
    Both,
}

/// The kinds of problem in which different searches do well.
#[derive(Clone, Copy)]
pub enum Terrain {
    /// A graph, or no model at all. All the difficulty is then in the formula, which simulation rarely satisfies.
    Listed,
    Circuit,
    /// A circuit whose waits are long. The searches that unroll or count frames get nowhere in it.
    Deep,
}

/// Decision diagrams pay nothing for a bound that is too large, and tell by how much it is.
pub fn leap(reached: u32) -> u32 {
    reached.saturating_mul(16)
}

/// IC3 is much slower to prove a loose bound than a tight one.
fn step(reached: u32) -> u32 {
    reached.saturating_add(2 + reached / 2)
}

const EXPLICIT: Method = Method {
    name: "automata",
    start: |_| Arc::new(automata::search),
    chosen_by: &[Engine::Automata],
    credit: Engine::Automata,
    reads: Form::Tableau,
    finds: Lassos::Both,
    weights: [60, 10, 10],
    yields_memory: true,
    next_rung: |reached| reached.saturating_mul(2),
};

const BMC: Method = Method {
    name: "bmc",
    start: |_| Arc::new(bmc::search),
    chosen_by: &[Engine::Bmc, Engine::Symbolic],
    credit: Engine::Bmc,
    weights: [25, 10, 2],
    yields_memory: true,
    ..K_LIVENESS
};

const K_LIVENESS: Method = Method {
    name: "k-liveness",
    start: |_| Arc::new(symbolic::KLiveness::default()),
    chosen_by: &[Engine::Symbolic],
    credit: Engine::Symbolic,
    reads: Form::Circuit,
    finds: Lassos::Plain,
    weights: [15, 20, 4],
    yields_memory: false,
    next_rung: step,
};

pub const K_INDUCTION: Method = Method {
    name: "k-induction",
    start: |_| Arc::new(symbolic::search_by_induction),
    weights: [2, 8, 1],
    ..K_LIVENESS
};

pub static METHODS: [Method; 12] = [
    EXPLICIT,
    BMC,
    Method {
        name: "bmc-pumping",
        chosen_by: &[Engine::Bmc, Engine::Symbolic, Engine::Bdd],
        finds: Lassos::Pumpable,
        weights: [30, 5, 5],
        ..BMC
    },
    K_LIVENESS,
    Method {
        name: "rlive",
        start: |_| Arc::new(symbolic::search_depth_first),
        weights: [5, 15, 3],
        ..K_LIVENESS
    },
    Method { name: "simulation", start: |_| Arc::new(simulation::search), weights: [1, 3, 8], ..K_LIVENESS },
    Method { name: "bmc-prefix", start: |_| Arc::new(bmc::prefix::search), weights: [1, 5, 1], ..K_LIVENESS },
    Method {
        name: "bdd",
        start: |_| Arc::new(bdd::Diagrams::default()),
        chosen_by: &[Engine::Bdd],
        credit: Engine::Bdd,
        weights: [3, 20, 20],
        next_rung: leap,
        ..BMC
    },
    Method {
        name: "guided-simulation",
        start: |_| Arc::new(simulation::search_guided),
        weights: [2, 35, 7],
        ..K_LIVENESS
    },
    Method {
        name: "segments",
        start: |question| Arc::new(segments::Segments(question.clone())),
        chosen_by: &[Engine::Symbolic],
        reads: Form::Formula,
        weights: [20, 20, 20],
        ..BMC
    },
    K_INDUCTION,
    Method {
        name: "squaring",
        start: |question| Arc::new(bdd::squaring::Squaring::new(question)),
        chosen_by: &[Engine::Bdd],
        credit: Engine::Bdd,
        finds: Lassos::Both,
        weights: [1, 40, 60],
        next_rung: |reached| reached + 1,
        ..BMC
    },
];
