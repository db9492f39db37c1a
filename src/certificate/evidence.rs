//! What a certificate offers in support of its claim.
//!
//! A *witness* is a fair trace of the model that satisfies the formula (for `sat`) or violates it
//! (for the other tasks). Each fact says that a witness exists, or that none does, at one valuation.

use serde::{Deserialize, Serialize};

use super::{Monitors, Valuation};
use crate::base::aig::Lit;
use crate::base::bits::Bits;
use crate::model::{Letter, Run};

pub type Clause = Vec<Lit>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evidence {
    pub facts: Vec<Fact>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fact {
    /// "Unbounded" means "for some value" where a larger value helps the witness, and "for every
    /// value" where it hinders it.
    pub valuation: Valuation,
    pub proof: Proof,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Proof {
    /// One witness.
    Lasso(Run),
    /// A family of witnesses, and a proof that no member of it is anything else.
    Pumped {
        family: Family,
        no_exception: Emptiness,
    },
    NoWitness(Emptiness),
}

/// A coloured lasso, and the segments of it that may be repeated at will.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    pub run: Run,
    /// The first and the last position of each segment.
    pub cycles: Vec<(usize, usize)>,
    /// The positions at which each colour changes.
    pub pumped_changes: Bits,
    pub chosen_changes: Bits,
}

/// A proof that the product of a model with the tableau of a formula has no fair path.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Emptiness {
    pub monitors: Monitors,
    pub argument: Argument,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Argument {
    Ranking(Ranking),
    Invariant(Invariant),
}

/// The reachable part of the product, listed, with ranks that rule out a fair cycle.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ranking {
    /// For a circuit, the latches of each numbered state. A graph has its own numbers.
    pub model_states: Vec<Bits>,
    /// The states of the formula's automaton. The first is the initial one.
    pub states: Vec<RankedState>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RankedState {
    /// The links of the tableau that the previous position made true or false.
    pub promises: Vec<Lit>,
    /// The links among them whose eventuality is being tracked.
    pub tracked: Vec<u32>,
    pub branches: Vec<Branch>,
    /// The model states that are paired with this one, and the rank of each pair.
    pub members: Vec<u32>,
    pub ranks: Vec<u32>,
}

/// All that the automaton can do from one state on one letter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Branch {
    pub letter: Letter,
    pub edges: Vec<Edge>,
    /// A clausal proof that no edge is missing.
    pub lemmas: Vec<Clause>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edge {
    pub to: u32,
    /// The fairness conditions of the tableau that the edge does not meet.
    pub pending: Bits,
}

/// An inductive invariant that bounds how often all fairness conditions can be met.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    /// No path meets all conditions this many times over.
    pub rounds: u32,
    /// Clauses over the numbers of latches.
    pub clauses: Vec<Clause>,
    /// A clausal proof that a step preserves them.
    pub lemmas: Vec<Clause>,
}
