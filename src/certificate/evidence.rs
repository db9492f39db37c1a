//! What a certificate offers in support of its claim.
//!
//! A *witness* is a fair trace of the model that satisfies the formula (for `sat`) or violates it
//! (for the other tasks). Each fact says that a witness exists, or that none does, at one valuation.

use serde::{Deserialize, Serialize};

use super::{Emptiness, Valuation};
use crate::base::bits::Bits;
use crate::model::Run;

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
