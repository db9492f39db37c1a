//! rlive, from Xia, Cimatti, Griggio and Li, *Avoiding the shoals: a new approach to liveness checking*
//! (CAV 2024). It is a depth-first search whose edges are paths to the next fair step, each found by IC3.
//!
//! A state that comes up twice on the stack closes a fair lasso. Where IC3 finds no further fair step,
//! its invariant is a *shoal*: a set of states, mostly far larger than the one asked about, from which
//! every fair step leads into an earlier shoal. No fair path passes through a shoal, so all later queries
//! avoid them. When the initial states lie in one, there is no fair lasso.
//!
//! We add a certificate: the number of the first shoal that a state is in never rises, and falls with
//! each fair step, so it is a rank. We also drop the clauses that a shoal does not need, which makes it
//! larger, and try to close a path by simulation before any state repeats.

use super::ic3::{Ic3, Outcome, Style};
use super::proof::{Lemma, Proof};
use super::stabilise::Stabilised;
use super::verdict::Verdict;
use crate::engine::closing::close_simplified;
use crate::engine::paths::{Path, start_in};
use crate::engine::simplify::Simplified;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Clause;
use crate::trusted::model::circuit::{Circuit, Latch};

const STYLE: Style = Style::Dynamic;

/// A state on the stack.
struct Visit {
    /// Nothing for the initial states.
    state: Option<Bits>,
    /// The length of the path that leads here.
    depth: usize,
    /// What IC3 has learnt about the states that can be reached from here.
    lemmas: Vec<Clause>,
}

pub fn decide(simplified: &Simplified, budget: &Budget) -> Result<Verdict, Limit> {
    let circuit = &simplified.circuit;
    let mut ic3 = Ic3::new(circuit, &circuit.fair, STYLE, budget);
    match ic3.reach(circuit.fair[0])? {
        Outcome::Unreachable(invariant) => {
            Ok(Verdict::Empty(Proof::over_latches(circuit.clone(), &invariant, Vec::new())))
        }
        Outcome::Reached(path) => match close_simplified(simplified, &path, budget)? {
            Some(lasso) => Ok(Verdict::Lasso(lasso)),
            None => descend(simplified, ic3.lemmas(), budget),
        },
    }
}

fn descend(simplified: &Simplified, lemmas: Vec<Clause>, budget: &Budget) -> Result<Verdict, Limit> {
    let mut shoals = Shoals::new(Stabilised::new(&simplified.circuit, budget)?);
    let mut stack = vec![Visit { state: None, depth: 0, lemmas }];
    let mut path = Path::default();
    let mut deepest = 1;
    while let Some(visit) = stack.last_mut() {
        let (circuit, was_fair) = shoals.avoided_from(visit.state.as_ref());
        let mut ic3 = Ic3::new(&circuit, &[was_fair], STYLE, budget);
        ic3.suggest(&visit.lemmas)?;
        match ic3.reach(was_fair)? {
            Outcome::Unreachable(invariant) => {
                // The fewer clauses a shoal has, the more states it rules out.
                shoals.add(&ic3.weaken(&invariant, was_fair)?);
                stack.pop();
            }
            Outcome::Reached(mut onwards) => {
                visit.lemmas = ic3.lemmas();
                onwards.inputs.pop();
                let state = Some(onwards.replay(&simplified.circuit, budget, |_| {})?);
                path.inputs.truncate(visit.depth);
                path.inputs.append(&mut onwards.inputs);
                path.start = if visit.state.is_none() { onwards.start } else { path.start };
                // Closing is tried ever more rarely, since a state that repeats is noticed anyway.
                let is_new_depth = stack.len() >= deepest;
                if is_new_depth {
                    budget.note(|| format!("at depth {} of fair steps", stack.len()));
                    deepest += 1 + deepest / 2;
                }
                if (is_new_depth || stack.iter().any(|earlier| earlier.state == state))
                    && let Some(lasso) = close_simplified(simplified, &path, budget)?
                {
                    return Ok(Verdict::Lasso(lasso));
                }
                stack.push(Visit { state, depth: path.inputs.len(), lemmas: Vec::new() });
            }
        }
    }
    Ok(Verdict::Empty(shoals.into_proof()))
}

struct Shoals {
    stabilised: Stabilised,
    /// For each number from 0 on, whether a state is in one of that many first shoals.
    unions: Vec<Lit>,
    lemmas: Vec<Lemma>,
}

impl Shoals {
    fn new(stabilised: Stabilised) -> Shoals {
        Shoals { stabilised, unions: vec![Lit::FALSE], lemmas: Vec::new() }
    }

    fn all(&self) -> Lit {
        self.unions[self.unions.len() - 1]
    }

    /// The circuit that begins in `state` and stays out of the shoals, with one more latch, which says
    /// that the last step was fair.
    fn avoided_from(&self, state: Option<&Bits>) -> (Circuit, Lit) {
        let mut circuit = self.stabilised.circuit.clone();
        state.into_iter().for_each(|state| start_in(&mut circuit, state));
        circuit.constraint = circuit.aig.and(circuit.constraint, !self.all());
        let value = circuit.aig.variable();
        circuit.latches.push(Latch { value, next: circuit.fair[0], reset: Some(false) });
        (circuit, value)
    }

    /// `invariant` is one of that circuit, over the numbers of its latches.
    fn add(&mut self, invariant: &[Clause]) {
        let earlier = self.all();
        let circuit = &mut self.stabilised.circuit;
        let fair = circuit.fair[0];
        let was_fair = Lit::of(circuit.latches.len());
        let latch = |lit: &Lit| Some(circuit.latches.get(lit.node())?.value.negate_if(lit.is_negated()));
        let clauses: Vec<Clause> =
            invariant.iter().map(|clause| clause.iter().filter_map(latch).collect()).collect();
        let mut shoal = Lit::TRUE;
        for (clause, _) in clauses.iter().zip(invariant).filter(|(_, whole)| !whole.contains(&!was_fair)) {
            let holds = circuit.aig.any(clause.iter().copied());
            shoal = circuit.aig.and(shoal, holds);
        }
        let union = circuit.aig.or(earlier, shoal);
        self.unions.push(union);

        for (next, whole) in clauses.into_iter().zip(invariant) {
            let kind = whole
                .iter()
                .find(|lit| lit.node() == was_fair.node())
                .map(|lit| fair.negate_if(lit.is_negated()));
            self.lemmas.push(Lemma { now: [!shoal, earlier].into_iter().chain(kind).collect(), next });
        }
        self.lemmas.push(Lemma { now: vec![!union, !fair], next: vec![earlier] });
        self.lemmas.push(Lemma { now: vec![!union], next: vec![union] });
    }

    fn into_proof(mut self) -> Box<Proof> {
        let invariant = vec![vec![self.all()]];
        let rank = self.stabilised.rank(self.unions[1..].iter().map(|&union| !union));
        Box::new(Proof { circuit: self.stabilised.circuit, invariant, rank, lemmas: self.lemmas })
    }
}
