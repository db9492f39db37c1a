//! The checker. It accepts a certificate only if local conditions prove its claim.
//!
//! Start here: a claim is a list of assertions that certain valuations work or do not (`claim`).
//! Each must follow, by monotonicity, from a fact whose proof checks (`facts`). A proof that there
//! is no witness brings its own monitors (`monitors`, `suffixes`), from which the checker builds the
//! tableau (`obligations`), and then a ranking (`ranking`) or an invariant (`invariant`).
//!
//! Nothing here imports an engine, the translation to monitors or a SAT solver.

mod claim;
mod emptiness;
mod export;
mod facts;
pub(crate) mod induction;
mod invariant;
mod lasso;
mod monitors;
pub(crate) mod obligations;
mod propagation;
mod ranking;
mod refusal;
mod review;
mod suffixes;
#[cfg(test)]
mod tests;
mod tie;
mod verifier;
mod version_one;
mod words;

pub use refusal::{Condition, Refusal};
pub use verifier::{Dimacs, Verifier, VerifyOptions};

use self::refusal::require;
use crate::support::budget::Budget;
use crate::trusted::certificate::{Certificate, Valuation};
use crate::trusted::formula::Value;

/// Checks a certificate, and returns its claim in words. A further line that starts with `note:` says
/// where the meaning of a claim of an earlier format differs from today's.
pub fn verify(certificate: &Certificate) -> Result<String, Refusal> {
    verify_within(certificate, &Budget::new(None, None))
}

pub(crate) fn verify_within(certificate: &Certificate, budget: &Budget) -> Result<String, Refusal> {
    let claim::Reading { question, superseded, notes } = claim::read(certificate, budget)?;
    let assertions = claim::assertions(&certificate.claim, &question, budget)?;

    let mut established = Vec::new();
    for fact in &certificate.evidence.facts {
        let unbounded = |param: usize| question.kinds[param].map(|_| Value::Unbounded);
        let valuation = claim::values(&question, &fact.valuation, unbounded, |_| None)?;
        let has_witness = match &superseded {
            None => facts::check(&question, &valuation, &fact.proof, budget)?,
            Some(superseded) => version_one::check(&question, superseded, &valuation, &fact.proof, budget)?,
        };
        established.push((valuation, has_witness != question.refuting));
    }
    for (valuation, works) in assertions {
        budget.check()?;
        let covered = established
            .iter()
            .any(|(known, holds)| *holds == works && question.settles(works, known, &valuation));
        let (verdict, at) =
            (certificate.claim.task.verdict(works), Valuation::of(&question.formula, (0..).zip(valuation)));
        require!(ClaimCovered, covered, "no fact shows `{verdict}` at ({at})");
    }
    let question = obligations::Question { formula: claim::formula(certificate)?, ..question };
    let lines = [words::describe(&certificate.claim, &question)]
        .into_iter()
        .chain(review::check(certificate, budget)?);
    Ok(lines.chain(notes.iter().map(|note| format!("note: {note}"))).collect::<Vec<_>>().join("\n"))
}
