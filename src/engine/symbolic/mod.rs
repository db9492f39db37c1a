//! The symbolic engine: two reductions of liveness to a series of reachability questions, which `ic3`
//! answers without listing states.
//!
//! Both begin by asking whether any fair step can be reached, which settles a safety property. If one
//! can, and the path to it does not close to a lasso, they part ways. `k_liveness` bounds the number of
//! fair steps on any path, and `rlive` searches depth first from one fair step to the next. Each is far
//! better than the other on some circuits, so they run side by side. `stabilise` spares both the fair
//! steps that cannot recur. `k_induction` answers only the first question, and needs no IC3.
//!
//! Either ends with a lasso, or with an inductive invariant and a ranking function that each fair step
//! lowers. `proof` turns those into a certificate about the circuit before simplification, and `memory`
//! carries lemmas from one value of a parameter to the next. The sources are cited with each method.

mod ic3;
pub mod k_induction;
mod k_liveness;
mod memory;
pub mod proof;
mod rlive;
mod stabilise;
mod verdict;

use std::sync::{Arc, Mutex, PoisonError};

use self::verdict::Verdict;
use super::closing::family_of_simplified;
use super::simplify::Simplified;
use super::{Finding, Problem, Search};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::certificate::Clause;

/// The search by k-liveness. It begins with the lemmas that IC3 learnt the last time, which are over the
/// numbers of the product's latches. With other bounds they may be wrong.
#[derive(Default)]
pub struct KLiveness(Mutex<Vec<Clause>>);

impl Search for KLiveness {
    fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
        let simplified = problem.simplified(budget)?;
        let remembered = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let lemmas = memory::recall(simplified, &remembered());
        let keep = |lemmas| *remembered() = memory::over_source(simplified, lemmas);
        finding(problem, k_liveness::decide(simplified, &lemmas, keep, budget)?, budget)
    }
}

/// The search by rlive.
pub fn search_depth_first(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    finding(problem, rlive::decide(problem.simplified(budget)?, budget)?, budget)
}

/// The search by k-induction.
pub fn search_by_induction(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    finding(problem, k_induction::decide(&problem.simplified(budget)?.circuit, budget)?, budget)
}

/// The search for a proof that no step is fair, from lemmas that are inductive at `depth`. `broken` adds a
/// gate for each, which is true where the lemma is false. It is given the literal of each atom.
pub fn prove_with_lemmas(
    problem: &Problem,
    broken: impl FnOnce(&mut Aig, &[Lit]) -> Vec<Lit>,
    depth: usize,
    budget: &Budget,
) -> Result<Finding> {
    let product = problem.product(budget)?;
    let system = (product.system_latches, product.system_inputs);
    let simplified =
        Simplified::new(&product.circuit, system, true, &product.props[..problem.props()], budget)?;
    let mut circuit = simplified.circuit.clone();
    let broken = broken(&mut circuit.aig, &simplified.kept);
    let lemmas = Vec::from_iter(broken.into_iter().map(|it| circuit.aig.and(it, circuit.fair[0])));
    let proof = k_induction::decide_with(&circuit, &lemmas, depth, budget)?;
    Ok(Finding::Nothing { prover: Box::new(move |budget| proof.write(&simplified, budget)), slack: None })
}

fn finding(problem: &Arc<Problem>, verdict: Verdict, budget: &Budget) -> Result<Finding> {
    match verdict {
        Verdict::Lasso(lasso) => Ok(Finding::Lasso(family_of_simplified(problem, &lasso, budget)?)),
        Verdict::Empty(proof) => {
            let problem = problem.clone();
            let prove = move |budget: &Budget| proof.write(problem.simplified(budget)?, budget);
            Ok(Finding::Nothing { prover: Box::new(prove), slack: None })
        }
    }
}
