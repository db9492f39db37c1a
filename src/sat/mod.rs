//! A small CDCL solver for very many easy queries about clauses. [`circuit`] has a second one, which
//! works on gates and serves IC3.
//!
//! The explicit engine asks for the successors of each automaton state, and each such query reads a few
//! gates of a large graph. A general solver spends those calls assigning variables that do not matter.
//! This one follows MiniSat (Eén and Sörensson, *An extensible SAT-solver*, SAT 2003): two watched
//! literals, clause learning, activities, and solving under assumptions. It has two additions of GipSAT
//! (Su, Yang, Ci, Li, Bu and Huang, *Deeply optimizing the SAT solver for the IC3 algorithm*, CAV 2025):
//! a query can be confined to a *domain* of variables, and can have a temporary clause. For our own
//! needs, it can be emptied and reused, takes preferred literals, stops when its budget does, and can log
//! what it learns as a clausal proof.
//!
//! A domain must be closed under the operands of gates and hold every variable of the other clauses. An
//! assignment to it then extends to all variables, by evaluating the other gates.

pub mod circuit;
mod clauses;
mod cone;
mod conflict;
mod order;
mod propagate;
mod refill;

pub use cone::Cone;

use self::clauses::{ClauseRef, Clauses, NO_REASON, Variable};
use self::order::Order;
use self::refill::refill;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};

const FIRST_RESTART: u32 = 100;

/// Switches on the clause of the current query. It takes the place of the constant, and a solver
/// has no other use for variable 0.
const TEMPORARY: Lit = Lit::FALSE;

#[derive(Clone, Default)]
pub struct Solver {
    clauses: Clauses,
    /// For each literal.
    is_true: Vec<bool>,
    variables: Vec<Variable>,
    in_domain: Vec<bool>,
    domain: Vec<u32>,
    order: Order,
    trail: Vec<Lit>,
    /// Where each decision level begins in the trail.
    levels: Vec<usize>,
    propagated: usize,
    contradictory: bool,
    /// The assumptions that the last refutation needed.
    failed: Vec<Lit>,
    scratch: Vec<Lit>,
    /// The clauses learnt, in order, if they are wanted.
    pub proof: Option<Vec<Vec<Lit>>>,
}

/// One call of the solver.
#[derive(Clone, Copy, Default)]
pub struct Query<'a> {
    pub assumptions: &'a [Lit],
    /// A clause that holds for this query only.
    pub clause: Option<&'a [Lit]>,
    /// Literals to make true where possible, the earlier ones first.
    pub preferred: &'a [Lit],
    /// The variables of the domain that are not gates.
    pub leaves: &'a [u32],
    /// The gates of the domain.
    pub gates: &'a [u32],
}

impl Solver {
    /// Forgets everything but its memory, and makes room for variables below `count`.
    pub fn reset(&mut self, count: usize) {
        self.clauses.reset(count);
        self.order.reset(count);
        refill(&mut self.is_true, 2 * count, false);
        refill(&mut self.variables, count, Variable::default());
        refill(&mut self.in_domain, count, false);
        self.domain.clear();
        self.trail.clear();
        self.levels.clear();
        self.failed.clear();
        (self.propagated, self.contradictory) = (0, false);
    }

    /// Adds `gate = a & b`.
    pub fn add_gate(&mut self, gate: Lit, a: Lit, b: Lit) {
        self.add_clause([!gate, a]);
        self.add_clause([!gate, b]);
        self.add_clause([gate, !a, !b]);
    }

    /// Adds the gates among `nodes`, each under its own number.
    pub fn add_gates(&mut self, aig: &Aig, nodes: impl IntoIterator<Item = usize>) {
        for node in nodes {
            aig.gate(node).into_iter().for_each(|(a, b)| self.add_gate(Lit::of(node), a, b));
        }
    }

    /// Adds a clause, in which the constants may occur.
    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.end_query();
        if self.simplify(clause) {
            match self.scratch[..] {
                [] => self.contradictory = true,
                [unit] => self.assign(unit, NO_REASON),
                _ => _ = self.clauses.add(&self.scratch, None),
            }
        }
    }

    /// Whether a literal of the domain is true in the assignment just found.
    #[inline]
    pub fn value(&self, lit: Lit) -> bool {
        if lit.node() == 0 { lit == Lit::TRUE } else { self.is_true[lit.index()] }
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.variables[assumption.node()].failed && (assumption.node() != 0 || assumption == Lit::FALSE)
    }

    pub fn solve(&mut self, query: Query<'_>, budget: &Budget) -> Result<bool, Limit> {
        self.end_query();
        self.failed.drain(..).for_each(|lit| self.variables[lit.node()].failed = false);
        self.contradictory = self.contradictory || self.propagate().is_some();
        if self.contradictory {
            return Ok(false);
        }
        if query.assumptions.contains(&Lit::FALSE) {
            self.fail(Lit::FALSE);
            return Ok(false);
        }
        self.clauses.tidy(&self.is_true, &self.variables);
        if query.clause.is_some_and(|clause| self.simplify(clause.iter().copied())) {
            if self.scratch.is_empty() {
                return Ok(false);
            }
            self.scratch.push(!TEMPORARY);
            self.clauses.add_temporary(&self.scratch);
        }
        self.domain.drain(..).for_each(|variable| self.in_domain[variable as usize] = false);
        self.domain.extend(query.leaves.iter().chain(query.gates).chain(&[0]));
        self.domain.iter().for_each(|&variable| self.in_domain[variable as usize] = true);
        budget.spend(1 + self.domain.len() / 32)?;
        self.search(query, budget)
    }

    fn search(&mut self, query: Query<'_>, budget: &Budget) -> Result<bool, Limit> {
        let (mut conflicts, mut restart_at, mut restarts) = (0, FIRST_RESTART, 1);
        let (mut next_preferred, mut ordered) = (0, false);
        let assumed = 1 + query.assumptions.len();
        loop {
            if let Some(conflict) = self.propagate() {
                budget.spend(4)?;
                self.contradictory = self.levels.is_empty();
                if self.contradictory || !self.learn(conflict) {
                    return Ok(false);
                }
                (conflicts, next_preferred) = (conflicts + 1, 0);
                if conflicts == restart_at {
                    restarts += 1;
                    restart_at += FIRST_RESTART * luby(restarts);
                    self.backtrack(assumed);
                    self.clauses.forget_some(&self.is_true, &self.variables);
                }
                continue;
            }
            let decision = if self.levels.len() < assumed {
                let assumption =
                    self.levels.len().checked_sub(1).map_or(TEMPORARY, |index| query.assumptions[index]);
                if assumption != Lit::TRUE && self.is_true[(!assumption).index()] {
                    self.explain_failure(assumption);
                    return Ok(false);
                }
                assumption
            } else {
                // Many queries are refuted by their assumptions alone, and need no order.
                if !std::mem::replace(&mut ordered, true) {
                    let is_true = &self.is_true;
                    self.order.start(query.leaves, |leaf| {
                        !is_true[2 * leaf as usize] && !is_true[2 * leaf as usize + 1]
                    });
                }
                let rest =
                    query.preferred[next_preferred..].iter().position(|lit| !self.is_assigned(lit.node()));
                next_preferred = rest.map_or(query.preferred.len(), |skipped| next_preferred + skipped);
                match query.preferred.get(next_preferred).copied().or_else(|| self.most_active()) {
                    Some(decision) => decision,
                    None => return Ok(true),
                }
            };
            self.levels.push(self.trail.len());
            if !self.is_assigned(decision.node()) {
                self.assign(decision, NO_REASON);
            }
        }
    }

    fn most_active(&mut self) -> Option<Lit> {
        loop {
            let variable = self.order.pop()? as usize;
            if !self.is_assigned(variable) {
                return Some(Lit::of(variable).negate_if(!self.variables[variable].phase));
            }
        }
    }

    /// Leaves the open literals of `clause` in `scratch`. False if the clause is already satisfied.
    fn simplify(&mut self, clause: impl IntoIterator<Item = Lit>) -> bool {
        self.scratch.clear();
        for lit in clause {
            if self.value(lit) {
                return false;
            }
            if !self.value(!lit) {
                self.scratch.push(lit);
            }
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        !self.scratch.windows(2).any(|pair| pair[0] == !pair[1])
    }

    fn end_query(&mut self) {
        self.order.stop();
        self.backtrack(0);
        self.clauses.drop_temporaries();
        // Only temporary clauses can have switched themselves off, and nothing follows from that.
        if std::mem::take(&mut self.is_true[(!TEMPORARY).index()]) {
            self.trail.retain(|&lit| lit != !TEMPORARY);
            self.propagated = self.propagated.saturating_sub(1);
        }
    }

    #[inline]
    fn is_assigned(&self, variable: usize) -> bool {
        self.is_true[2 * variable] || self.is_true[2 * variable + 1]
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: ClauseRef) {
        self.is_true[lit.index()] = true;
        let variable = &mut self.variables[lit.node()];
        (variable.level, variable.reason) = (self.levels.len() as u32, reason);
        self.trail.push(lit);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        for lit in self.trail.drain(kept..) {
            self.is_true[lit.index()] = false;
            self.variables[lit.node()].phase = !lit.is_negated();
            self.order.restore(lit.node() as u32);
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(kept);
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u32) -> u32 {
    let half = (index + 1).next_power_of_two() / 2;
    if index + 1 == 2 * half { half } else { luby(index + 1 - half) }
}

#[cfg(test)]
mod tests;
