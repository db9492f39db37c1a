//! Checks a fact of format 1 where that format's system was not what its claim says.
//!
//! The claim means today's system. Its evidence speaks of the superseded one, and often fits both. If
//! it does not, it may still carry over: a lasso by being replayed on today's system, and a proof that
//! there is no witness if the superseded system has every trace of today's.

use super::facts;
use super::obligations::Question;
use super::refusal::{Refusal, require};
use crate::support::budget::Budget;
use crate::trusted::certificate::Proof;
use crate::trusted::formula::Value;
use crate::trusted::model::Superseded;

/// Returns whether the proof shows that a witness exists in the system of `question`.
pub fn check(
    question: &Question,
    superseded: &Superseded,
    valuation: &[Value],
    proof: &Proof,
    budget: &Budget,
) -> Result<bool, Refusal> {
    let on_todays = |proof: &Proof| match facts::check(question, valuation, proof, budget) {
        Err(Refusal::Broken(..)) => Ok(None),
        other => other.map(Some),
    };
    if let Some(has_witness) = on_todays(proof)? {
        return Ok(has_witness);
    }
    let as_written = Question { system: superseded.system.clone(), ..question.clone() };
    let has_witness = facts::check(&as_written, valuation, proof, budget)?;
    let carries_over = match proof {
        Proof::Lasso(run) => {
            on_todays(&Proof::Lasso(superseded.carry_over(run, &question.system, budget)?))?.is_some()
        }
        _ => !has_witness && superseded.has_every_trace(budget)?,
    };
    require!(
        ProofCarriesOver,
        carries_over,
        "version 1 {}, and this proof rests on that; certify the question again",
        superseded.difference()
    );
    Ok(has_witness)
}
