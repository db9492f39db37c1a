//! Checks a proof by induction: that its two derivations discharge the two obligations.

mod hints;

use super::obligations::{Annotated, Obligation};
use super::propagation::Clauses;
use super::refusal::{Condition, Refusal, require};
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Annotation, Derivation, Induction};
use crate::trusted::model::circuit::Circuit;

/// `circuit` has one fairness condition.
pub fn check(circuit: &Circuit, proof: &Induction, budget: &Budget) -> Result<(), Refusal> {
    let annotated = annotated(circuit, &proof.annotation)?;
    if let Some(clause) = first_open_goal(annotated.initiation(), &proof.initiation, budget)? {
        return Err(Condition::InvariantInitially.broken(format!("clause {clause} may be false at first")));
    }
    let open = first_open_goal(annotated.consecution(), &proof.consecution, budget)?;
    if let Some(clause) = open.filter(|&goal| goal < proof.annotation.invariant.len()) {
        return Err(Condition::InvariantInductive.broken(format!("a step may break clause {clause}")));
    }
    require!(RankDecreases, open.is_none(), "a step may raise the rank, or be fair and keep it");
    Ok(())
}

pub fn annotated<'a>(circuit: &'a Circuit, annotation: &'a Annotation) -> Result<Annotated<'a>, Refusal> {
    Annotated::new(circuit, annotation).ok_or_else(|| {
        Condition::AnnotationWellFormed.broken("the annotation refers to a node that is not there yet")
    })
}

/// The first goal that does not follow by unit propagation, after the lemmas and the goals before it.
fn first_open_goal(
    mut obligation: Obligation,
    Derivation { gates, lemmas, hints }: &Derivation,
    budget: &Budget,
) -> Result<Option<usize>, Refusal> {
    let is_ordered = obligation.extend(gates);
    let exist = lemmas.iter().flatten().all(|lit| lit.node() < obligation.gates.len());
    require!(
        AnnotationWellFormed,
        is_ordered && exist,
        "a derivation refers to a node that is not there yet"
    );
    if !hints.is_empty() {
        return hints::first_open_goal(&obligation, lemmas, hints, budget);
    }
    obligation.prune(lemmas);
    let mut clauses = Clauses::new(budget);
    clauses.assume([Lit::TRUE])?;
    obligation.premises().try_for_each(|clause| clauses.assume(clause))?;
    clauses.derive(lemmas)?;
    for (index, goal) in obligation.goals.iter().enumerate() {
        if !clauses.follows(goal.iter().copied())? {
            return Ok(Some(index));
        }
        clauses.assume(goal.iter().copied())?;
    }
    Ok(None)
}
