//! What a certificate offers in support of its claim.
//!
//! A *witness* is a fair trace of the model that satisfies the formula (for `sat`) or violates it
//! (for the other tasks). Each fact says that a witness exists, or that none does, at one valuation.

use serde::{Deserialize, Serialize};

use super::{Distinct, Emptiness, Induction, Valuation};
use crate::trusted::base::bits::Bits;
use crate::trusted::eval::RunLength;
use crate::trusted::model::{Run, System};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evidence {
    pub facts: Vec<Fact>,
    /// The formula that the facts are about, if it is not the claim's but implies it. Since format 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stronger: Option<String>,
    /// For a review, a certificate for each question behind its findings, in their order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<super::Certificate>,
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
    /// One witness, with each of its steps.
    Lasso(Run),
    /// One witness, by its runs of equal steps. Since format 2.
    Runs(Runs),
    /// A family of witnesses, and a proof that no member of it is anything else.
    Pumped {
        family: Family,
        no_exception: Emptiness,
    },
    NoWitness(Emptiness),
}

impl Proof {
    /// The shortest way to store one witness. A circuit's states follow from its inputs.
    pub fn witness(system: &System, run: &Run) -> Proof {
        Proof::Runs(Runs::of(run, matches!(system, System::Graph { .. })))
    }
}

/// A lasso: from the state `start` the steps of `prefix`, and then those of `cycle` for ever.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Runs {
    pub start: Bits,
    pub prefix: Vec<Repeat>,
    pub cycle: Vec<Repeat>,
}

/// `count` steps in a row that have one input.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Repeat {
    pub input: Bits,
    /// The state after each of them. A graph needs it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<Bits>,
    pub count: usize,
    /// A proof that spares the checker taking them one by one. Since format 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub leap: Option<Box<Leap>>,
}

/// That a run of steps of a circuit shows one letter throughout, and leads `to` this state.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Leap {
    pub to: Bits,
    pub proof: Induction,
}

impl Runs {
    pub fn has_leap(&self) -> bool {
        self.prefix.iter().chain(&self.cycle).any(|run| run.leap.is_some())
    }

    /// The same path. A run without a loop gives an empty cycle.
    pub fn of(run: &Run, with_states: bool) -> Runs {
        let Some(first) = run.steps.first().filter(|_| run.loop_start < run.steps.len()) else {
            return Runs { start: Bits::default(), prefix: Vec::new(), cycle: Vec::new() };
        };
        let mut runs = RunLength::default();
        for (positions, step, next) in run.moves() {
            runs.push(
                positions.start >= run.loop_start,
                &(&step.input, with_states.then_some(next)),
                positions.len(),
            );
        }
        let [prefix, cycle] = [runs.prefix, runs.cycle].map(|runs| {
            let repeat = |((input, to), count): ((&Bits, Option<&Bits>), _)| Repeat {
                input: input.clone(),
                to: to.cloned(),
                count,
                leap: None,
            };
            runs.into_iter().map(repeat).collect()
        });
        Runs { start: first.state.clone(), prefix, cycle }
    }
}

/// A coloured lasso, and the segments of it that may be repeated at will.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    pub run: Run,
    /// The first and the last position of each segment.
    pub cycles: Distinct<(usize, usize)>,
    /// The positions at which each colour changes.
    pub pumped_changes: Bits,
    pub chosen_changes: Bits,
}
