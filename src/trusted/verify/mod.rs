//! The checker. It accepts a certificate only if local conditions prove its claim.
//!
//! Start here: a claim is a list of assertions that certain valuations work or do not (`claim`).
//! Each must follow, by monotonicity, from a fact whose proof checks (`facts`). A proof that there
//! is no witness brings its own monitors (`monitors`, `suffixes`), from which the checker builds the
//! tableau (`obligations`), and then a ranking (`ranking`) or an invariant (`invariant`).
//!
//! Nothing here imports an engine, the translation to monitors or a SAT solver.

pub(crate) mod claim;
pub(crate) mod emptiness;
pub(crate) mod facts;
pub(crate) mod induction;
mod invariant;
mod lasso;
mod monitors;
pub(crate) mod obligations;
mod propagation;
mod ranking;
mod refusal;
mod review;
mod stronger;
mod suffixes;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod tie;
mod version_one;
mod words;

pub use refusal::{Condition, Refusal};

use itertools::Itertools;

use self::refusal::require;
use crate::support::budget::Budget;
use crate::support::printable::printable;
use crate::trusted::certificate::{Certificate, Valuation};

/// Checks a certificate, and returns its claim in words. Each line that starts with `note:` says what
/// the claim takes on trust, or where it does not mean what one might think.
pub fn verify(certificate: &Certificate) -> Result<String, Refusal> {
    verify_within(certificate, &Budget::new(None, None))
}

pub(crate) fn verify_within(certificate: &Certificate, budget: &Budget) -> Result<String, Refusal> {
    Ok(check(certificate, budget)?.text())
}

/// What a valid certificate says.
pub(crate) struct Statement {
    lines: Vec<String>,
    pub notes: Vec<String>,
}

impl Statement {
    /// Names come from the certificate, so a line break in one is shown as an escape.
    pub fn text(&self) -> String {
        let notes = self.notes.iter().unique().map(|note| format!("note: {note}"));
        self.lines.iter().cloned().chain(notes).map(|line| printable(&line)).join("\n")
    }
}

pub(crate) fn check(certificate: &Certificate, budget: &Budget) -> Result<Statement, Refusal> {
    let claim = &certificate.claim;
    let reading = claim::read(certificate, budget)?;
    let question = &reading.question;
    let assertions = claim::assertions(claim, question, budget)?;

    let mut established = Vec::new();
    for fact in &certificate.evidence.facts {
        let valuation = claim::values_of_fact(question, fact)?;
        let has_witness = match &reading.superseded {
            None => facts::check(question, &valuation, &fact.proof, budget)?,
            Some(superseded) => version_one::check(question, superseded, &valuation, &fact.proof, budget)?,
        };
        established.push((valuation, has_witness != question.refuting));
    }
    let rests_on = words::RestsOn {
        a_witness: assertions.iter().any(|(_, works)| *works != question.refuting),
        no_witness: assertions.iter().any(|(_, works)| *works == question.refuting),
    };
    for (valuation, works) in assertions {
        budget.spend(established.len())?;
        let covered = established
            .iter()
            .any(|(known, holds)| *holds == works && question.settles(works, known, &valuation));
        let at = Valuation::of(&question.formula, (0..).zip(valuation));
        require!(ClaimCovered, covered, "no fact shows `{}` at ({at})", claim.task.verdict(works));
    }

    let mut statement = Statement {
        lines: vec![words::describe(claim, &reading.formula, question)],
        notes: words::notes(certificate, &reading, rests_on, budget)?,
    };
    review::check(certificate, &reading.formula, &mut statement, budget)?;
    Ok(statement)
}
