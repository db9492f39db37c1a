//! Proofs that there is no witness: the product of the model with the formula has no fair path.

use std::hash::Hash;

use serde::{Deserialize, Serialize};

use super::{Distinct, Entry, Induction, Monitors};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::Letter;

pub type Clause = Vec<Lit>;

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
    Induction(Induction),
}

/// The reachable part of the product, listed, with ranks that rule out a fair cycle.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ranking {
    /// For a circuit, the latches of each numbered state. A graph has its own numbers.
    pub model_states: Distinct<Bits>,
    /// The states of the formula's automaton. The first is the initial one.
    pub states: Vec<RankedState>,
    /// The link of a deadline. Of the pairs that differ only in how long its signal must stay false,
    /// one with fewer steps left stands for the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait: Option<u32>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RankedState {
    /// The links of the tableau that the previous position made true or false.
    pub promises: Distinct<Lit>,
    /// The links among them whose eventuality is being tracked.
    pub tracked: Distinct<u32>,
    pub branches: Distinct<Branch>,
    /// The model states that are paired with this one, and the rank of each pair.
    pub members: Distinct<u32>,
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

impl Entry for Branch {
    fn key(&self) -> impl Eq + Hash {
        &self.letter
    }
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
