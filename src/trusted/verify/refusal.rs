//! The conditions that the checker tests, by name. `docs/certificates.md` has a row for each.

use std::fmt;

use crate::support::error::{Error, Limit};
use crate::support::printable::printable;

/// Why a certificate was not accepted.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The certificate is invalid: this condition does not hold.
    #[error("{0}: {1}")]
    Broken(Condition, String),
    /// The checker reached a limit before it could tell.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// A condition that every valid certificate meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(test, derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Condition {
    /// The formula and the model can be read, and suit the task and the verdict.
    ClaimWellFormed,
    /// The claim is about the formula and the model that the user named.
    ClaimMatches,
    /// A valuation gives permitted values to the right parameters.
    ValuationWellFormed,
    /// No point of a Pareto front is above another.
    FrontMinimal,
    /// The facts imply all that the claim says.
    ClaimCovered,
    /// A lasso begins in an initial state.
    RunStarts,
    /// Each step of a lasso is a step of the model.
    RunSteps,
    /// The loop of a lasso meets every fairness condition.
    RunFair,
    /// The trace of a lasso is a witness.
    TraceWitnesses,
    /// Each segment to repeat is a cycle of the model within one colour block.
    CycleRepeats,
    /// Each block between two changes of colour has such a segment.
    BlockPumps,
    /// There is a well-formed monitor for each interval term.
    MonitorWellFormed,
    /// Each monitor agrees with those of its operands.
    MonitorAgrees,
    /// The listed automaton refers only to things that exist.
    AutomatonWellFormed,
    /// An edge misses a condition only if its target tracks an eventuality of that condition.
    PendingOwed,
    /// No edge of the automaton is missing.
    EdgesComplete,
    /// The listed states include the initial ones.
    RankedInitially,
    /// The listed states are closed under steps.
    RankedClosed,
    /// No step raises the rank, and a step that keeps it misses the rank's condition.
    RanksDescend,
    /// The invariant has a number of rounds, and refers only to latches that exist.
    InvariantWellFormed,
    /// The invariant is true in the initial states.
    InvariantInitially,
    /// A step preserves the invariant.
    InvariantInductive,
    /// Each lemma of a clausal proof follows by unit propagation.
    LemmaFollows,
    /// An annotation or a derivation refers only to nodes that come before.
    AnnotationWellFormed,
    /// No step raises an annotation's ranking function, and a fair step lowers it.
    RankDecreases,
    /// A proof of format 1 does not rest on a step or a mark that format 1 got wrong.
    ProofCarriesOver,
    /// Each question behind a finding of a review has its certificate.
    FindingProved,
    /// A stronger formula that the evidence is about implies the claim's.
    FormulaImplied,
    /// The proof of a leap shows that its steps have one letter, and where they end.
    LeapLands,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

impl Condition {
    /// The `detail` may quote the certificate, so it is kept to one line.
    pub(crate) fn broken(self, detail: impl fmt::Display) -> Refusal {
        Refusal::Broken(self, printable(&detail.to_string()))
    }
}

/// A text of the claim cannot be read.
pub fn unreadable(error: Error) -> Refusal {
    match error {
        Error::Limit(limit) => limit.into(),
        Error::Input(diagnostic) => Condition::ClaimWellFormed.broken(diagnostic.message()),
        other => Condition::ClaimWellFormed.broken(other),
    }
}

/// Refuses the certificate, naming a condition, unless the test is true.
macro_rules! require {
    ($condition:ident, $test:expr, $($detail:tt)+) => {
        let holds: bool = $test;
        if !holds {
            return Err($crate::trusted::verify::Condition::$condition.broken(format_args!($($detail)+)));
        }
    };
}
pub(super) use require;
