//! What to decide next, and when to stop.
//!
//! Variables that took part in this query's conflicts come first, as in any CDCL solver. After them
//! the only decisions are those that a solution needs. A gate is *justified* if the values of its
//! operands alone give it its own. Once all gates with a value are justified, and each clause with a
//! gate has a true literal, any values of the open leaves agree with them.
//!
//! What remains are the clauses over leaves, such as IC3's lemmas. The last solution is kept as a
//! value for every leaf, and each clause is filed under one literal that is true in it. Only the
//! clauses whose literal has changed since are looked at.

use std::cmp::Reverse;

use super::netlist::{Definition, Netlist, has};
use super::solver::{Progress, Solver};
use crate::sat::kernel::{OPEN, TRUE};
use crate::trusted::base::aig::Lit;

impl Solver {
    /// The next decision, or nothing if the assignment extends to a solution.
    pub(super) fn decide(&mut self, netlist: &Netlist, preferred: &[Lit]) -> Option<Lit> {
        while let Some(&lit) = preferred.get(self.progress.preferred as usize) {
            if self.kernel.is_open(lit) {
                return Some(lit);
            }
            self.progress.preferred += 1;
        }
        if let Some(decision) = self.kernel.most_active() {
            return Some(decision);
        }
        self.satisfy(&self.temporary).or_else(|| self.justify_some(netlist)).or_else(|| self.repair(netlist))
    }

    fn justify_some(&mut self, netlist: &Netlist) -> Option<Lit> {
        loop {
            while let Some(&lit) = self.kernel.trail.get(self.progress.trail as usize) {
                if let Some(decision) = self.justify(netlist, lit) {
                    return Some(decision);
                }
                self.progress.trail += 1;
            }
            if let Some(&lit) = self.unjustified.get(self.progress.unjustified as usize) {
                if has(&self.domain, lit.node())
                    && let Some(decision) = self.justify(netlist, lit)
                {
                    return Some(decision);
                }
                self.progress.unjustified += 1;
            } else {
                if let Some(decision) = self.satisfy(self.demands.get(self.progress.demands as usize)?) {
                    return Some(decision);
                }
                self.progress.demands += 1;
            }
        }
    }

    /// A decision that justifies a true literal, if it needs one.
    #[inline]
    fn justify(&self, netlist: &Netlist, lit: Lit) -> Option<Lit> {
        match netlist.definition(lit.node())? {
            Definition::And(clause) if lit.is_negated() => self.satisfy(&clause[1..]),
            Definition::Ite(condition, yes, no) if self.kernel.is_open(condition) => {
                let agrees = |branch: Lit| self.is_true(branch.negate_if(lit.is_negated()));
                match (agrees(yes), agrees(no)) {
                    (true, true) => None,
                    (false, false) => Some(condition.negate_if(!condition.value(&self.kernel.phases))),
                    (_, selects_no) => Some(condition.negate_if(selects_no)),
                }
            }
            _ => None,
        }
    }

    /// An open literal of a clause that has no true one. One that was true last time is preferred.
    #[inline]
    fn satisfy(&self, clause: &[Lit]) -> Option<Lit> {
        let mut best = None;
        for &lit in clause {
            match self.kernel.values[lit.index()] {
                TRUE => return None,
                OPEN => {
                    let was_true = lit.value(&self.kernel.phases);
                    let activity = self.kernel.order.activity(lit.node()).to_bits();
                    best = best.max(Some((was_true, activity, Reverse(lit))));
                }
                _ => {}
            }
        }
        best.map(|(.., Reverse(lit))| lit)
    }

    /// A literal of a clause over leaves that the kept values do not satisfy.
    fn repair(&mut self, netlist: &Netlist) -> Option<Lit> {
        for &lit in &self.kernel.trail[self.progress.completed as usize..] {
            if lit.node() < netlist.first_gate() {
                self.completion.set(lit);
            }
        }
        self.progress.completed = self.kernel.trail.len() as u32;
        while let Some(&doubtful) = self.completion.doubtful.last() {
            while !self.completion.is_true(doubtful)
                && let Some(&clause) = self.completion.supported[doubtful.index()].last()
            {
                let literals = self.kernel.clauses.get(clause);
                let Some(support) = literals.iter().find(|&&lit| self.completion.is_true(lit)) else {
                    return self.satisfy(literals);
                };
                self.completion.supported[doubtful.index()].pop();
                self.completion.supported[support.index()].push(clause);
            }
            self.completion.doubtful.pop();
        }
        None
    }

    /// At level 0: lists the gates that every query which reads them must justify.
    pub(super) fn collect_unjustified(&mut self, netlist: &Netlist) {
        if self.searched < self.kernel.trail.len() {
            let mut unjustified = std::mem::take(&mut self.unjustified);
            for &lit in &self.kernel.trail[self.searched..] {
                if lit.node() < netlist.first_gate() {
                    self.completion.set(lit)
                } else {
                    unjustified.push(lit)
                }
            }
            unjustified.retain(|&lit| self.justify(netlist, lit).is_some());
            self.unjustified = unjustified;
            self.searched = self.kernel.trail.len();
        }
        let settled = self.kernel.trail.len() as u32;
        self.progress = Progress { trail: settled, completed: settled, ..Progress::default() };
    }
}
