//! Checks an inductive invariant of the product circuit.
//!
//! The checker adds a clause of its own: that the last latch of the round counter is false. If the
//! whole is inductive, no path meets all fairness conditions that often, so none is fair.

use super::obligations::{Product, Tableau, count_rounds};
use super::propagation::Clauses;
use super::refusal::{Refusal, require};
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Invariant;
use crate::trusted::model::System;

/// Each round is a latch.
pub const MOST_ROUNDS: u32 = 1_000_000;

pub fn check(
    system: &System,
    tableau: &Tableau,
    invariant: &Invariant,
    budget: &Budget,
) -> Result<(), Refusal> {
    let Invariant { rounds, clauses: given, lemmas } = invariant;
    require!(InvariantWellFormed, (1..=MOST_ROUNDS).contains(rounds), "{rounds} is not a number of rounds");
    let mut circuit = Product::new(system, tableau, budget)?.circuit;
    count_rounds(&mut circuit, *rounds);
    let latches = &circuit.latches;
    let bounded = vec![!Lit::of(latches.len() - 1)];
    let invariant = || given.iter().chain([&bounded]).enumerate();

    for (index, clause) in invariant() {
        let exists = clause.iter().all(|lit| lit.node() < latches.len());
        require!(InvariantWellFormed, exists, "clause {index} refers to a latch that is not there");
        let is_reset_to_true = |lit: &Lit| latches[lit.node()].reset == Some(!lit.is_negated());
        let holds = clause.iter().any(is_reset_to_true);
        require!(InvariantInitially, holds, "clause {index} has no literal that is true after a reset");
    }

    let now = |lit: &Lit| latches[lit.node()].value.negate_if(lit.is_negated());
    let next = |lit: &Lit| latches[lit.node()].next.negate_if(lit.is_negated());
    let mut clauses = Clauses::new(budget);
    let stepped = invariant().flat_map(|(_, clause)| clause).map(next);
    clauses.define(&circuit.aig, stepped.chain([circuit.constraint]))?;
    clauses.assume([circuit.constraint])?;
    invariant().try_for_each(|(_, clause)| clauses.assume(clause.iter().map(now)))?;
    clauses.derive(lemmas)?;
    for (index, clause) in invariant() {
        let preserved = clauses.follows(clause.iter().map(next))?;
        require!(InvariantInductive, preserved, "a step may break clause {index}");
    }
    Ok(())
}
