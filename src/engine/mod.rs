//! The engines. Each looks for a *fair lasso* in the product of a system with a formula: a path into a
//! loop that meets every fairness condition. Its trace is a witness, which satisfies the formula or, in
//! model checking, violates it. An engine returns such a lasso, or the means to write a proof that there
//! is none.
//!
//! | Engine | Method | Finds a lasso | Proves that there is none |
//! |---|---|---|---|
//! | `automata` | Explicit search for a fair component | yes | yes, by ranking the listed states |
//! | `bdd` | Fixed points on decision diagrams | yes | yes, by sets of states |
//! | `symbolic` | k-liveness and rlive, on IC3 | yes | yes, by an invariant and a rank |
//! | `bmc` | Bounded model checking | yes | no |
//! | `simulation` | Random and guided walks | yes | no |
//! | `segments` | Lassos of a few long segments | yes | no |
//!
//! `automata` reads the formula as a tableau, and `segments` reads the formula itself. The others read
//! the product as a circuit, which `simplify` makes smaller for all but `bdd`. Each module opens with its
//! method and its sources.

pub mod automata;
pub mod bdd;
pub mod bmc;
pub mod closing;
pub mod paths;
mod problem;
pub mod segments;
mod simplify;
pub mod simulation;
pub mod symbolic;

pub use problem::{Problem, Translation, Translator, Wanted};

use std::fmt;

use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::{Argument, Family};

/// Which engine to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// All engines side by side; the first answer wins
    #[default]
    Auto,
    /// Lists the states of the product; complete
    Automata,
    /// Searches for short lassos with a SAT solver; never proves that there is none
    Bmc,
    /// Proves by IC3 that there is no lasso, beside the search of `bmc`; never lists states
    Symbolic,
    /// Computes sets of states as decision diagrams; leaves pumping to `bmc`
    Bdd,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// Writes out a proof. That takes time and memory, so it waits until a certificate needs it.
pub type Prover = Box<dyn FnOnce(&Budget) -> Result<Argument> + Send>;

pub enum Finding {
    Lasso(Family),
    /// There is no fair lasso.
    Nothing(Prover),
    /// There is no pumpable one. No proof is needed: some value then has no lasso at all.
    NothingPumpable {
        /// A guess at the least such value.
        longest_wait: u32,
    },
}

/// What an engine learnt about the size of the problem.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub automaton_states: usize,
    pub product_states: usize,
    /// The fewest steps that any deadline had left, if the search saw all states.
    pub slack: Option<u32>,
}
