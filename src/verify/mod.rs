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
mod facts;
mod induction;
mod invariant;
mod monitors;
pub(crate) mod obligations;
mod propagation;
mod ranking;
mod refusal;
mod suffixes;
#[cfg(test)]
mod tests;
mod words;

pub use refusal::{Condition, Refusal};

use self::refusal::require;
use crate::base::budget::Budget;
use crate::certificate::{Certificate, Valuation};
use crate::formula::{Formula, Value};
use crate::model::Format;

/// Checks a certificate, and returns its claim in words.
pub fn verify(certificate: &Certificate) -> Result<String, Refusal> {
    verify_within(certificate, &Budget::new(None, None))
}

pub(crate) fn verify_within(certificate: &Certificate, budget: &Budget) -> Result<String, Refusal> {
    let question = claim::question(certificate, budget)?;
    let assertions = claim::assertions(&certificate.claim, &question, budget)?;

    let mut established = Vec::new();
    for fact in &certificate.evidence.facts {
        let unbounded = |param: usize| question.kinds[param].map(|_| Value::Unbounded);
        let valuation = claim::values(&question, &fact.valuation, unbounded, |_| None)?;
        let has_witness = facts::check(&question, &valuation, &fact.proof, budget)?;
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
    Ok(words::describe(&certificate.claim, &question.formula))
}

/// Checks that a certificate is about this model, given as a certificate would store it.
pub(crate) fn is_about_model(certificate: &Certificate, format: Format, source: &str) -> Result<(), Refusal> {
    let same = certificate
        .claim
        .model
        .as_ref()
        .is_some_and(|model| model.format == format && model.source.lines().eq(source.lines()));
    require!(ClaimMatches, same, "the certificate is about another model");
    Ok(())
}

/// Checks that a certificate is about one of these formulas.
pub(crate) fn is_about_formula(certificate: &Certificate, formulas: &[Formula]) -> Result<(), Refusal> {
    require!(
        ClaimMatches,
        formulas.contains(&claim::formula(&certificate.claim)?),
        "the certificate is about another formula"
    );
    Ok(())
}
