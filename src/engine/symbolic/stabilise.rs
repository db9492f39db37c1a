//! Stabilising constraints, from Claessen and Sörensson, *A liveness checking algorithm that counts*
//! (FMCAD 2012): facts that hold from some point on along every fair path.
//!
//! A latch that can rise but never fall is constant in the end. So is one that cannot fall while those
//! found before stay constant. And if no step is fair once such a latch has some value, a fair path ends
//! with the other. Each of these is one SAT query about a single step. A step then counts as fair only if
//! all these facts hold at it, which keeps every fair lasso. For a binary counter that runs out, no fair
//! step is left, where there were exponentially many.
//!
//! We look at latches only, not at gates, and stop after a fixed effort. In a certificate these latches
//! are the most significant bits of the rank, in the order of their discovery, so the checker needs no
//! rule for them.

use crate::sat::circuit::Encoding;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

const EFFORT: i64 = 100_000;

pub struct Stabilised {
    /// It has the same fair lassos, and fewer fair steps.
    pub circuit: Circuit,
    /// Whether a step keeps the latches still.
    pub is_stable: Lit,
    /// Whether the latches have none of the values that rule out fair steps.
    may_be_fair: Lit,
    rank: Vec<Lit>,
}

impl Stabilised {
    pub fn new(circuit: &Circuit, budget: &Budget) -> Result<Stabilised, Limit> {
        let mut this = Stabilised {
            circuit: circuit.clone(),
            is_stable: Lit::TRUE,
            may_be_fair: Lit::TRUE,
            rank: Vec::new(),
        };
        budget.attempt(EFFORT, |budget| this.discover(budget))?;
        this.circuit.fair = vec![this.circuit.aig.all([circuit.fair[0], this.is_stable, this.may_be_fair])];
        Ok(this)
    }

    /// A rank for the given circuit, from `lower` bits that no stable step raises and each fair step of
    /// this one lowers. Once no step can be fair, the bits that follow are held at zero.
    pub fn rank(&mut self, lower: impl Iterator<Item = Lit>) -> Vec<Lit> {
        self.rank
            .iter()
            .copied()
            .chain(lower.map(|bit| self.circuit.aig.and(bit, self.may_be_fair)))
            .collect()
    }

    fn discover(&mut self, budget: &Budget) -> Result<(), Limit> {
        let encoding = Encoding::new(&self.circuit, &self.circuit.fair);
        let mut solver = encoding.solver();
        let fair = encoding.netlist.literal(self.circuit.fair[0]);
        // Each latch that may yet tell something, and whether it is known to keep still.
        let mut open: Vec<(Lit, bool)> = encoding.latches().map(|latch| (latch, false)).collect();
        let mut is_progressing = true;
        while std::mem::take(&mut is_progressing) && solver.solve(&[fair], budget)? {
            let mut left = Vec::new();
            'latches: for (latch, mut is_still) in open {
                for lit in [latch, !latch] {
                    let next = encoding.next(lit);
                    if !is_still && !solver.solve(&[lit, !next], budget)? {
                        solver.add_consequence([!lit, next]);
                        solver.add_clause([lit, !next]);
                        self.add_rising(encoding.netlist.original(lit), encoding.netlist.original(next));
                        is_still = true;
                        is_progressing = true;
                    }
                }
                for lit in [latch, !latch] {
                    if is_still && !solver.solve(&[lit, fair], budget)? {
                        solver.add_clause([!lit]);
                        self.may_be_fair =
                            self.circuit.aig.and(self.may_be_fair, !encoding.netlist.original(lit));
                        is_progressing = true;
                        continue 'latches;
                    }
                }
                left.push((latch, is_still));
            }
            open = left;
        }
        Ok(())
    }

    fn add_rising(&mut self, latch: Lit, next: Lit) {
        let aig = &mut self.circuit.aig;
        self.rank.push(aig.and(!latch, self.may_be_fair));
        let keeps_still = aig.iff(latch, next);
        self.is_stable = aig.and(self.is_stable, keeps_still);
    }
}
