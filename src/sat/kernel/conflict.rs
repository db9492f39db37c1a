//! What a conflict teaches: a clause by the first unique implication point, or the assumptions at fault.
//!
//! Each learnt clause follows from earlier ones by unit propagation, which is what the checker replays.
//! Where a function takes `gates`, they are the literals that a [`Reason::Long`] points into.

use std::cmp::Reverse;

use itertools::Itertools;

use super::clauses::{Clauses, Kind};
use super::state::{Conflict, Kernel, Reason};
use crate::trusted::base::aig::Lit;

/// How far back to look for a proof that a literal of a learnt clause is redundant.
const REDUNDANCY_DEPTH: u32 = 12;

impl Reason {
    /// The literals of the clause, with or without the one that it forces.
    #[inline]
    fn literals<'a>(&'a self, gates: &'a [Lit], clauses: &'a Clauses) -> &'a [Lit] {
        match self {
            Reason::None => &[],
            Reason::Short(others) => others,
            Reason::Long(start, end) => &gates[*start as usize..*end as usize],
            Reason::Stored(clause) => clauses.get(*clause),
        }
    }
}

impl Kernel {
    /// Learns a clause and jumps back to where it is unit. False if the conflict ends the query: it
    /// rests on no decision, or refutes the temporary clause.
    pub fn learn(&mut self, conflict: Conflict, gates: &[Lit]) -> bool {
        if self.level() == 0 {
            self.refute(conflict);
            return false;
        }
        let mut learnt = self.resolve(conflict, gates);
        self.touched.extend(learnt[1..].iter().map(|lit| lit.node() as u32));
        let asserted = learnt[0];
        let levels = learnt.iter().fold(0, |levels, lit| levels | self.level_bit(lit.node()));
        learnt.retain(|&lit| lit == asserted || !self.is_redundant(lit.node(), levels, 0, gates));
        self.touched.drain(..).for_each(|variable| self.marked[variable as usize] = false);
        self.order.decay();
        let is_temporary = self.activator.is_some_and(|activator| learnt.contains(&!activator));
        if is_temporary && learnt.len() == 1 {
            return false;
        }

        let level = |lit: &Lit| self.assignments[lit.node()].level;
        learnt[1..].sort_unstable_by_key(|lit| Reverse(level(lit)));
        let glue = learnt.iter().map(level).dedup().count() as u32;
        self.backtrack(learnt.get(1).map_or(0, level) as usize);
        let step = self.log.as_mut().map_or(0, |log| log.derive(&learnt));
        let reason = if learnt.len() == 1 {
            self.log.iter_mut().for_each(|log| log.keep(step));
            Reason::None
        } else {
            let kind = if is_temporary { Kind::Temporary } else { Kind::Learnt(glue) };
            Reason::Stored(self.clauses.add(&learnt, kind, step))
        };
        self.assign(asserted, reason);
        self.clause = learnt;
        true
    }

    /// Resolves until one literal of the current level is left, which comes first. The variables of
    /// the others stay marked.
    fn resolve(&mut self, (forced, mut reason): Conflict, gates: &[Lit]) -> Vec<Lit> {
        let mut learnt = std::mem::take(&mut self.clause);
        learnt.clear();
        learnt.push(Lit::FALSE);
        let current = self.level();
        let mut unresolved = 0;
        let mut position = self.trail.len();
        // A short reason lacks the literal that it forces, which counts in the conflict itself.
        let mut forced = Some(forced);
        let mut pivot = Lit::FALSE;
        loop {
            self.note_use(reason);
            for &lit in reason.literals(gates, &self.clauses).iter().chain(&forced.take()) {
                let level = self.assignments[lit.node()].level as usize;
                if lit != pivot && level > 0 && !std::mem::replace(&mut self.marked[lit.node()], true) {
                    self.order.bump(lit.node() as u32);
                    if level == current { unresolved += 1 } else { learnt.push(lit) }
                }
            }
            position = self.trail[..position].iter().rposition(|lit| self.marked[lit.node()]).unwrap_or(0);
            pivot = self.trail[position];
            self.marked[pivot.node()] = false;
            unresolved -= 1;
            if unresolved == 0 {
                learnt[0] = !pivot;
                return learnt;
            }
            reason = self.assignments[pivot.node()].reason;
        }
    }

    /// Whether the marked variables alone force the value of this one. They lie on the given `levels`.
    fn is_redundant(&mut self, variable: usize, levels: u64, depth: u32, gates: &[Lit]) -> bool {
        let reason = self.assignments[variable].reason;
        if reason == Reason::None || depth > REDUNDANCY_DEPTH || self.level_bit(variable) & levels == 0 {
            return false;
        }
        for index in 0..reason.literals(gates, &self.clauses).len() {
            let other = reason.literals(gates, &self.clauses)[index].node();
            if other != variable && !self.marked[other] && self.assignments[other].level > 0 {
                if !self.is_redundant(other, levels, depth + 1, gates) {
                    return false;
                }
                self.marked[other] = true;
                self.touched.push(other as u32);
            }
        }
        self.note_use(reason);
        true
    }

    fn level_bit(&self, variable: usize) -> u64 {
        1 << (self.assignments[variable].level % 64)
    }

    /// Records the assumptions that make `assumption` false, and that one itself.
    pub fn explain_failure(&mut self, assumption: Lit, gates: &[Lit]) {
        self.failed.push(assumption);
        let mut pending = usize::from(self.assignments[assumption.node()].level > 0);
        self.marked[assumption.node()] = pending > 0;
        let mut position = self.trail.len();
        while pending > 0 {
            position -= 1;
            let lit = self.trail[position];
            if !self.marked[lit.node()] {
                continue;
            }
            let reason = self.assignments[lit.node()].reason;
            self.note_use(reason);
            self.failed.extend((reason == Reason::None).then_some(lit));
            for other in reason.literals(gates, &self.clauses).iter().map(|other| other.node()) {
                if self.assignments[other].level > 0 && !std::mem::replace(&mut self.marked[other], true) {
                    pending += 1;
                }
            }
            self.marked[lit.node()] = false;
            pending -= 1;
        }
        self.failed.sort_unstable();
    }

    /// Takes note of a conflict that rests on no decision.
    pub fn refute(&mut self, (_, reason): Conflict) {
        self.contradictory = true;
        if let (Some(log), Reason::Stored(clause)) = (&mut self.log, reason) {
            log.keep(self.clauses.step(clause));
        }
    }

    #[inline]
    fn note_use(&mut self, reason: Reason) {
        if let Reason::Stored(clause) = reason {
            self.clauses.note_use(clause);
            if let Some(log) = &mut self.log {
                log.rely_on(self.clauses.step(clause));
            }
        }
    }
}
