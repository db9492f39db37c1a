//! The solver on clauses, for small graphs of gates that change from one call to the next.
//!
//! The explicit engine asks for the successors of each automaton state, and each such query reads a few
//! gates of a large graph. So this solver keeps its memory when it is emptied, and takes preferred
//! literals. It begins by deciding only the *leaves*, the variables that are not gates, since they
//! determine the rest. It stops when its budget does, and can keep what it learns as a clausal proof.

use super::kernel::{Conflict, Kernel, Kind, Reason, Restarts};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};

/// What a budget is charged: so much for each conflict, and one unit of a call for so many variables.
const EFFORT_OF_A_CONFLICT: usize = 4;
const VARIABLES_PER_EFFORT: usize = 32;

#[derive(Clone, Default)]
pub struct Solver {
    kernel: Kernel,
    leaves: Vec<u32>,
    gates: usize,
    /// The clauses learnt, in order, if they are wanted.
    pub proof: Option<Vec<Vec<Lit>>>,
}

impl Solver {
    /// A solver for some `gates` of a graph and the `leaves` that they read, each under its own number.
    pub fn of_gates(aig: &Aig, leaves: &[u32], gates: &[u32]) -> Solver {
        let mut solver = Solver::default();
        solver.reset(aig.size(), leaves.iter().copied());
        for node in gates.iter().map(|&gate| gate as usize) {
            if let Some((a, b)) = aig.gate(node) {
                solver.add_gate(Lit::of(node), a, b);
            }
        }
        solver
    }

    /// Forgets everything but its memory, and makes room for variables below `count`. Each variable of
    /// a clause must be one of the `leaves`, or a gate.
    pub fn reset(&mut self, count: usize, leaves: impl IntoIterator<Item = u32>) {
        self.kernel.reset(count);
        self.leaves.clear();
        self.leaves.extend(leaves);
        self.gates = 0;
    }

    /// Adds `gate = a & b`.
    pub fn add_gate(&mut self, gate: Lit, a: Lit, b: Lit) {
        self.gates += 1;
        self.add_clause([!gate, a]);
        self.add_clause([!gate, b]);
        self.add_clause([gate, !a, !b]);
    }

    /// Adds a clause, in which the constants may occur.
    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let kernel = &mut self.kernel;
        kernel.end_query();
        if kernel.simplify(clause) {
            match kernel.clause[..] {
                [] => kernel.contradictory = true,
                [unit] => kernel.assign(unit, Reason::None),
                _ => _ = kernel.clauses.add(&kernel.clause, Kind::Lasting, 0),
            }
        }
    }

    /// Whether a literal is true in the solution just found.
    #[inline]
    pub fn value(&self, lit: Lit) -> bool {
        self.kernel.is_true(lit)
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.kernel.needed(assumption)
    }

    /// Whether the clauses and the `assumptions` have a solution. It makes the `preferred` literals true
    /// where it can, the earlier ones first.
    pub fn solve(&mut self, assumptions: &[Lit], preferred: &[Lit], budget: &Budget) -> Result<bool, Limit> {
        self.kernel.end_query();
        self.kernel.failed.clear();
        if self.kernel.contradictory || self.propagate().is_some() {
            self.kernel.contradictory = true;
            return Ok(false);
        }
        self.kernel.tidy();
        budget.spend(1 + (1 + self.leaves.len() + self.gates) / VARIABLES_PER_EFFORT)?;
        self.search(assumptions, preferred, budget)
    }

    fn search(&mut self, assumptions: &[Lit], preferred: &[Lit], budget: &Budget) -> Result<bool, Limit> {
        let mut restarts = Restarts::default();
        let mut untried = preferred.iter().copied();
        let mut has_candidates = false;
        loop {
            if let Some(conflict) = self.propagate() {
                budget.spend(EFFORT_OF_A_CONFLICT)?;
                if !self.kernel.learn(conflict, &[]) {
                    return Ok(false);
                }
                if let Some(proof) = &mut self.proof {
                    proof.push(self.kernel.clause.clone());
                }
                self.kernel.restart_if_due(&mut restarts, assumptions.len());
                untried = preferred.iter().copied();
                continue;
            }
            let kernel = &mut self.kernel;
            let decision = match assumptions.get(kernel.level()) {
                Some(&assumption) if kernel.is_false(assumption) => {
                    kernel.explain_failure(assumption, &[]);
                    return Ok(false);
                }
                Some(&assumption) => Some(assumption),
                None => {
                    // Many queries are refuted by their assumptions alone, and need no order.
                    if !has_candidates {
                        kernel.nominate(&self.leaves);
                        has_candidates = true;
                    }
                    untried.find(|&lit| kernel.is_open(lit)).or_else(|| kernel.most_active())
                }
            };
            match decision {
                Some(decision) => kernel.decide(decision),
                None => return Ok(true),
            }
        }
    }

    fn propagate(&mut self) -> Option<Conflict> {
        while let Some(lit) = self.kernel.next_to_propagate() {
            if let Some(conflict) = self.kernel.visit_watchers(!lit, |_| false) {
                return Some(conflict);
            }
        }
        None
    }
}
