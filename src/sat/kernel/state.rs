//! The assignment: which literals are true, since which decision, and for what reason.

use super::clauses::{ClauseRef, Clauses};
use super::log::Log;
use super::order::{Order, refill};
use crate::trusted::base::aig::Lit;

/// The values of a literal. Two add up to less than zero if one is false and neither is true.
pub const TRUE: i8 = 1;
pub const OPEN: i8 = 0;
pub const FALSE: i8 = -1;

#[derive(Clone, Default)]
pub struct Kernel {
    pub clauses: Clauses,
    /// For each literal.
    pub values: Vec<i8>,
    /// For each variable.
    pub assignments: Vec<Assignment>,
    pub phases: Vec<bool>,
    pub(super) marked: Vec<bool>,
    /// The variables that were marked while a learnt clause was made shorter.
    pub(super) touched: Vec<u32>,
    pub order: Order,
    pub trail: Vec<Lit>,
    /// Where each decision level begins in the trail.
    levels: Vec<usize>,
    pub propagated: usize,
    pub contradictory: bool,
    /// The assumptions that the last refutation needed, sorted.
    pub failed: Vec<Lit>,
    /// The clause that was last simplified or learnt.
    pub clause: Vec<Lit>,
    /// Switches on the clauses that hold for one query only, in a solver that has such.
    pub activator: Option<Lit>,
    /// The proof, if one is wanted. It must be there before the first clause.
    pub log: Option<Log>,
}

#[derive(Clone, Copy, Default)]
pub struct Assignment {
    pub level: u32,
    pub reason: Reason,
}

/// The clause that forced a literal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Reason {
    #[default]
    None,
    /// The other literals of a short clause of a gate.
    Short([Lit; 2]),
    /// Where the long clause of a conjunction begins and ends among the literals of the gates.
    Long(u32, u32),
    Stored(ClauseRef),
}

/// A literal that is false, and a clause that forces it.
pub type Conflict = (Lit, Reason);

impl Kernel {
    /// Forgets everything but its memory, and makes room for variables below `count`.
    pub fn reset(&mut self, count: usize) {
        self.clauses.reset(count);
        self.order.reset(count);
        refill(&mut self.values, 2 * count, OPEN);
        refill(&mut self.assignments, count, Assignment::default());
        refill(&mut self.phases, count, false);
        refill(&mut self.marked, count, false);
        self.trail.clear();
        self.levels.clear();
        self.failed.clear();
        self.propagated = 0;
        self.contradictory = false;
        self.set_true(Lit::TRUE);
    }

    /// The number of decisions that stand.
    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] == TRUE
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] == FALSE
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.index()] == OPEN
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.failed.binary_search(&assumption).is_ok()
    }

    /// Gives a literal its value, and leaves the trail alone.
    #[inline]
    pub fn set_true(&mut self, lit: Lit) {
        self.values[lit.index()] = TRUE;
        self.values[(!lit).index()] = FALSE;
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        self.set_true(lit);
        self.assignments[lit.node()] = Assignment { level: self.level() as u32, reason };
        self.trail.push(lit);
    }

    /// Begins a level. An assumption that is true already gets one too, so that levels count assumptions.
    #[inline]
    pub fn decide(&mut self, decision: Lit) {
        self.levels.push(self.trail.len());
        if self.is_open(decision) {
            self.assign(decision, Reason::None);
        }
    }

    #[inline]
    pub fn next_to_propagate(&mut self) -> Option<Lit> {
        let lit = *self.trail.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }

    /// Makes `variables` candidates for [`most_active`](Self::most_active), until the query ends.
    pub fn nominate(&mut self, variables: &[u32]) {
        for &variable in variables {
            self.order.nominate(variable);
            if self.is_open(Lit::of(variable as usize)) {
                self.order.put_back(variable);
            }
        }
    }

    /// The open candidate that was most active in recent conflicts, with the value that it had last.
    #[inline]
    pub fn most_active(&mut self) -> Option<Lit> {
        loop {
            let lit = Lit::of(self.order.pop()? as usize);
            if self.is_open(lit) {
                return Some(lit.negate_if(!self.phases[lit.node()]));
            }
        }
    }

    /// Undoes all decisions but the first `level`.
    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        for &lit in &self.trail[kept..] {
            self.values[lit.index()] = OPEN;
            self.values[(!lit).index()] = OPEN;
            self.phases[lit.node()] = !lit.is_negated();
        }
        self.order.put_back_all(&self.trail[kept..]);
        self.trail.truncate(kept);
        self.levels.truncate(level);
        self.propagated = self.propagated.min(kept);
    }

    /// Leaves only what holds for good.
    pub fn end_query(&mut self) {
        self.order.stop();
        self.backtrack(0);
        self.clauses.drop_temporaries();
    }

    /// Leaves the open literals of `clause` in `self.clause`. False if it is already satisfied.
    pub fn simplify(&mut self, clause: impl IntoIterator<Item = Lit>) -> bool {
        self.clause.clear();
        for lit in clause {
            match self.values[lit.index()] {
                TRUE => return false,
                OPEN => self.clause.push(lit),
                _ => {}
            }
        }
        self.clause.sort_unstable();
        self.clause.dedup();
        !self.clause.windows(2).any(|pair| pair[0] == !pair[1])
    }

    /// Between queries: forgets some learnt clauses, and packs the rest if there is much waste. Packing
    /// moves clauses, so it returns the new places of those over leaves.
    pub fn tidy(&mut self) -> Option<Vec<ClauseRef>> {
        self.forget_some();
        let is_true = |lit: Lit| self.values[lit.index()] == TRUE;
        self.clauses.is_mostly_waste().then(|| self.clauses.pack(is_true))
    }

    pub(super) fn forget_some(&mut self) {
        if self.clauses.has_many_learnt() {
            self.clauses.forget_some(|clause, first| {
                self.values[first.index()] == TRUE
                    && self.assignments[first.node()].reason == Reason::Stored(clause)
            });
        }
    }
}
