//! The engines. Each looks for a fair lasso in the product of a system with a formula's tableau.
//!
//! | Engine | Finds a lasso | Proves that there is none |
//! |---|---|---|
//! | `automata` | yes | yes, by listing states |
//! | `bmc` | yes | no |
//! | `symbolic` | no | yes, by an invariant |

pub mod automata;
pub mod bmc;
pub mod symbolic;

use std::fmt;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, OnceLock};

use crate::base::budget::Budget;
use crate::base::error::{Limit, Result};
use crate::certificate::{Argument, Family, Monitors};
use crate::lower::Colour;
use crate::model::{Space, System};
use crate::verify::obligations::{Product, Tableau};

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
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// What kind of lasso is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Plain,
    /// Between any two changes of the pumped colour it has a cycle.
    Pumpable,
    /// And each such cycle changes the chosen colour, so that pumping keeps those blocks bounded.
    UniformlyPumpable,
}

/// One search.
pub struct Problem {
    pub system: System,
    /// The system's states, kept from one search to the next.
    pub space: Arc<Mutex<Space>>,
    pub monitors: Monitors,
    pub tableau: Tableau,
    pub wanted: Wanted,
    /// The longest lasso that `bmc` may try.
    pub bound: Option<u32>,
    /// The length up to which `bmc` has found nothing.
    pub depth: AtomicU32,
    pub product: OnceLock<Result<Product, Limit>>,
}

impl Problem {
    /// The number of the formula's own propositions.
    fn props(&self) -> usize {
        self.tableau.props.len() - 2
    }

    fn colour(&self, colour: Colour) -> usize {
        colour.prop(self.props())
    }

    /// The product as a circuit, built once for both SAT engines.
    fn product(&self, budget: &Budget) -> Result<&Product, Limit> {
        self.product
            .get_or_init(|| Product::new(&self.system, &self.tableau, budget))
            .as_ref()
            .map_err(Limit::clone)
    }
}

/// Writes out a proof. That takes time and memory, so it waits until a certificate needs it.
pub type Prover = Box<dyn FnOnce(&Budget) -> Result<Argument> + Send>;

pub enum Finding {
    Lasso(Family),
    /// There is no fair lasso.
    Nothing(Prover),
    /// There is no pumpable one. No proof is needed: some value then has no lasso at all.
    NothingPumpable,
}

/// What an engine learnt about the size of the problem.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub automaton_states: usize,
    pub product_states: usize,
    /// The fewest steps that any deadline had left, if the search saw all states.
    pub slack: Option<u32>,
}

/// The signature that all engines share.
pub type Search = fn(&Arc<Problem>, &Budget) -> Result<(Finding, Effort)>;
