//! Replays clausal proofs about gates. This is unit propagation alone: it never makes a choice.
//!
//! A clause *follows* if, with all its literals assumed false, unit propagation reaches a conflict. This
//! is the reverse unit propagation (RUP) of proof checkers for SAT. Two literals of each clause are
//! watched; a fault in that bookkeeping could only miss a conflict, since a literal is set, or a conflict
//! reported, only after looking at the whole clause.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::refusal::{Refusal, require};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::certificate::Clause;

/// How many literals are propagated between two looks at the budget.
const BATCH: usize = 32;

#[derive(Clone, Copy)]
struct Watcher {
    /// Where the clause stands in `literals`, and its length.
    start: usize,
    length: u32,
    /// One of its literals. While that is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Default)]
pub struct Clauses {
    /// Nodes are renumbered as they are met, so that the cost does not depend on the rest of the graph.
    numbers: FxHashMap<usize, usize>,
    literals: Vec<Lit>,
    /// For each literal, the clauses that watch it.
    watchers: Vec<Vec<Watcher>>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    contradictory: bool,
    budget: Budget,
}

impl Clauses {
    pub fn new(budget: &Budget) -> Self {
        Clauses { budget: budget.clone(), ..Clauses::default() }
    }

    /// Forgets everything, and assumes the definitions of the gates that `roots` depend on.
    pub fn define(&mut self, aig: &Aig, roots: impl IntoIterator<Item = Lit>) -> Result<(), Limit> {
        self.watchers.iter_mut().take(2 * self.numbers.len()).for_each(Vec::clear);
        self.undo(0);
        self.numbers.clear();
        self.literals.clear();
        self.contradictory = false;
        self.assume([Lit::TRUE])?;
        for node in aig.cone(roots) {
            if let Some((a, b)) = aig.gate(node) {
                let gate = Lit::of(node);
                self.assume([!gate, a])?;
                self.assume([!gate, b])?;
                self.assume([gate, !a, !b])?;
            }
        }
        Ok(())
    }

    pub fn assume(&mut self, clause: impl IntoIterator<Item = Lit>) -> Result<(), Limit> {
        self.budget.check()?;
        let mut open: SmallVec<[Lit; 16]> = clause.into_iter().map(|lit| self.renumber(lit)).collect();
        open.retain(|lit| !self.is_true[(!*lit).index()]);
        // The nodes that were met last are in the fewest clauses, so they are the cheapest to watch.
        open.sort_unstable_by(|a, b| b.cmp(a));
        open.dedup();
        let (start, length, settled) = (self.literals.len(), open.len() as u32, self.trail.len());
        match open[..] {
            _ if open.iter().any(|lit| self.is_true[lit.index()]) => {}
            [] => self.contradictory = true,
            [unit] => self.contradictory |= !(self.set(unit) && self.propagate(settled)?),
            [first, second, ..] => {
                self.literals.extend_from_slice(&open);
                self.watchers[first.index()].push(Watcher { start, length, blocker: second });
                self.watchers[second.index()].push(Watcher { start, length, blocker: first });
            }
        }
        Ok(())
    }

    /// Adds each lemma, after checking that it follows.
    pub fn derive(&mut self, lemmas: &[Clause]) -> Result<(), Refusal> {
        for (index, lemma) in lemmas.iter().enumerate() {
            require!(LemmaFollows, self.follows(lemma.iter().copied())?, "lemma {index} does not follow");
            self.assume(lemma.iter().copied())?;
        }
        Ok(())
    }

    pub fn follows(&mut self, clause: impl IntoIterator<Item = Lit>) -> Result<bool, Limit> {
        self.budget.check()?;
        let settled = self.trail.len();
        let deny = |lit| {
            let lit = self.renumber(lit);
            self.set(!lit)
        };
        let consistent = clause.into_iter().all(deny) && !self.contradictory && self.propagate(settled)?;
        self.undo(settled);
        Ok(!consistent)
    }

    fn renumber(&mut self, lit: Lit) -> Lit {
        let fresh = self.numbers.len();
        let number = *self.numbers.entry(lit.node()).or_insert(fresh);
        if self.is_true.len() <= 2 * number {
            self.is_true.resize(2 * number + 2, false);
            self.watchers.resize(2 * number + 2, Vec::new());
        }
        Lit::of(number).negate_if(lit.is_negated())
    }

    /// Makes a literal true, unless it is false.
    fn set(&mut self, lit: Lit) -> bool {
        let possible = !self.is_true[(!lit).index()];
        if possible && !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.trail.push(lit);
        }
        possible
    }

    fn undo(&mut self, settled: usize) {
        for lit in self.trail.drain(settled..) {
            self.is_true[lit.index()] = false;
        }
    }

    /// Propagates the trail from `position` on. False means a conflict.
    fn propagate(&mut self, mut position: usize) -> Result<bool, Limit> {
        let mut consistent = true;
        while consistent && position < self.trail.len() {
            if position.is_multiple_of(BATCH) {
                self.budget.spend(BATCH)?;
            }
            let falsified = !self.trail[position];
            position += 1;
            let mut watchers = std::mem::take(&mut self.watchers[falsified.index()]);
            watchers.retain_mut(|watcher| {
                if !consistent || self.is_true[watcher.blocker.index()] {
                    return true;
                }
                let clause = &mut self.literals[watcher.start..][..watcher.length as usize];
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                let other = clause[0];
                watcher.blocker = other;
                if self.is_true[other.index()] {
                    return true;
                }
                let open = (1..clause.len()).find(|&index| !self.is_true[(!clause[index]).index()]);
                match open {
                    Some(index) => {
                        clause.swap(1, index);
                        self.watchers[clause[1].index()].push(*watcher);
                    }
                    None => consistent = self.set(other),
                }
                open.is_none()
            });
            self.watchers[falsified.index()] = watchers;
        }
        Ok(consistent)
    }
}
