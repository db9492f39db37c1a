//! k-liveness, from Claessen and Sörensson, *A liveness checking algorithm that counts* (FMCAD 2012).
//!
//! In a finite system with no fair lasso, there is a number `k` such that no path has more than `k` fair
//! steps: with more of them than states, a path would repeat a state around one. For a given `k` that is
//! a safety property. So a unary counter of fair steps is added to the circuit, and IC3 tries one `k`
//! after another, keeping its lemmas throughout. In the proof, what the counter has left is the rank.
//!
//! Counting alone never ends if there is a fair lasso. So we try to close each path that refutes a `k`
//! into one. We also raise `k` by half each time and not by one, and begin with the lemmas of the search
//! at the last parameter value, as far as they still hold.

use super::ic3::{Ic3, Outcome, Style};
use super::proof::Proof;
use super::stabilise::Stabilised;
use super::verdict::Verdict;
use crate::engine::closing::close_simplified;
use crate::engine::simplify::Simplified;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Clause;
use crate::trusted::model::circuit::Latch;

const STYLE: Style = Style::Even;
/// The counter is built with this many latches, and then with so many times more.
const FIRST_CAPACITY: usize = 32;
const GROWTH: usize = 8;

/// `lemmas` are conjectures to begin with, and `keep` is given those that are learnt. Both are over
/// the numbers of latches.
pub fn decide(
    simplified: &Simplified,
    lemmas: &[Clause],
    keep: impl FnOnce(Vec<Clause>),
    budget: &Budget,
) -> Result<Verdict, Limit> {
    let circuit = &simplified.circuit;
    let mut ic3 = Ic3::new(circuit, &circuit.fair, STYLE, budget);
    ic3.suggest(lemmas)?;
    let outcome = ic3.reach(circuit.fair[0]);
    let lemmas = ic3.lemmas();
    keep(lemmas.clone());
    match outcome? {
        Outcome::Unreachable(invariant) => {
            Ok(Verdict::Empty(Proof::over_latches(circuit.clone(), &invariant, Vec::new())))
        }
        Outcome::Reached(path) => match close_simplified(simplified, &path, budget)? {
            Some(lasso) => Ok(Verdict::Lasso(lasso)),
            None => count(simplified, lemmas, budget),
        },
    }
}

fn count(simplified: &Simplified, mut lemmas: Vec<Clause>, budget: &Budget) -> Result<Verdict, Limit> {
    let mut stabilised = Stabilised::new(&simplified.circuit, budget)?;
    // The `n`th says that so many fair steps came before, and that this one is fair too.
    let mut counter = Vec::new();
    let mut targets = vec![stabilised.circuit.fair[0]];
    let mut allowed = 0;
    loop {
        let circuit = &mut stabilised.circuit;
        for _ in counter.len()..FIRST_CAPACITY.max(GROWTH * counter.len()) {
            budget.check()?;
            let value = circuit.aig.variable();
            let kept = circuit.aig.and(value, stabilised.is_stable);
            let next = circuit.aig.or(kept, targets[counter.len()]);
            circuit.latches.push(Latch { value, next, reset: Some(false) });
            counter.push(value);
            targets.push(circuit.aig.and(value, circuit.fair[0]));
        }
        let mut ic3 = Ic3::new(circuit, &targets, STYLE, budget);
        ic3.suggest(&lemmas)?;
        while let Some(&target) = targets.get(allowed) {
            budget.note(|| format!("asking for a path with more than {allowed} fair steps"));
            match ic3.reach(target)? {
                Outcome::Unreachable(invariant) => {
                    let rank = stabilised.rank(counter[..allowed].iter().map(|&counted: &Lit| !counted));
                    return Ok(Verdict::Empty(Proof::over_latches(stabilised.circuit, &invariant, rank)));
                }
                Outcome::Reached(path) => match close_simplified(simplified, &path, budget)? {
                    Some(lasso) => return Ok(Verdict::Lasso(lasso)),
                    None => allowed += 1 + allowed / 2,
                },
            }
        }
        lemmas = ic3.lemmas();
    }
}
