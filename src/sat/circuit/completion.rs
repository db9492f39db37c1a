//! The values of the leaves that a solution leaves open. They are kept from one query to the next.

use crate::sat::kernel::ClauseRef;
use crate::trusted::base::aig::Lit;

/// A value for each leaf, which satisfies the clauses over leaves once it is repaired.
#[derive(Clone)]
pub struct Completion {
    pub(super) values: Vec<bool>,
    /// For each literal, the clauses that count on it.
    pub(super) supported: Vec<Vec<ClauseRef>>,
    /// Literals that clauses count on, but that may be false.
    pub(super) doubtful: Vec<Lit>,
}

impl Completion {
    pub fn new(leaves: usize) -> Completion {
        Completion {
            values: vec![false; leaves],
            supported: vec![Vec::new(); 2 * leaves],
            doubtful: Vec::new(),
        }
    }

    #[inline]
    pub fn is_true(&self, leaf: Lit) -> bool {
        leaf.value(&self.values)
    }

    #[inline]
    pub fn set(&mut self, leaf: Lit) {
        if !self.is_true(leaf) {
            self.values[leaf.node()] = !leaf.is_negated();
            if !self.supported[(!leaf).index()].is_empty() {
                self.doubtful.push(!leaf);
            }
        }
    }

    pub fn support(&mut self, clause: ClauseRef, leaf: Lit) {
        self.supported[leaf.index()].push(clause);
        self.doubtful.push(leaf);
    }

    pub fn forget_clauses(&mut self) {
        self.supported.iter_mut().for_each(Vec::clear);
    }
}
