//! Latch correspondence: finds the latches that are equal, opposite or constant in every reachable state.
//! It is from van Eijk, *Sequential equivalence checking based on structural similarities* (IEEE
//! Transactions on CAD, 2000), here for latches only and with a SAT solver.
//!
//! The first conjecture is that every latch keeps its reset value, which puts them all in one class.
//! Random paths split that into smaller classes. Then a copy of the circuit is built in which each class
//! is merged, and the solver looks for a step that separates two members. Such steps split the classes
//! further. When there is none, the equalities hold at reset and are kept by every step, so they are an
//! inductive invariant. If that takes too long, two latches stay together only if their next values are
//! the same gate of the copy.

use std::sync::Arc;

use super::classes::Classes;
use super::substitute::substituted;
use super::sweep::can_differ;
use crate::engine::paths::{Walk, everywhere};
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

/// A walk ends after this many steps in a row that split nothing.
const IDLE_STEPS: usize = 16;

/// Latches, each with an earlier latch or a constant that it is equal to in every reachable state.
pub fn equal_latches(circuit: &Circuit, effort: i64, budget: &Budget) -> Result<Vec<(Lit, Lit)>, Limit> {
    let changed = circuit.latches.iter().filter_map(|latch| Some(latch.value.negate_if(latch.reset?)));
    let mut next_of = vec![Lit::FALSE; circuit.aig.size()];
    circuit.latches.iter().for_each(|latch| next_of[latch.value.node()] = latch.next);
    let mut search = Correspondence { circuit, next_of, classes: Classes::new(changed.chain([Lit::FALSE])) };
    let is_proved = budget.attempt(effort, |budget| search.by_sat(budget))?.is_some()
        || budget.attempt(effort, |budget| search.by_structure(budget))?.is_some();
    Ok(if is_proved { search.classes.pairs() } else { Vec::new() })
}

struct Correspondence<'a> {
    circuit: &'a Circuit,
    next_of: Vec<Lit>,
    classes: Classes,
}

impl Correspondence<'_> {
    fn by_sat(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut walk = Walk::new(self.circuit);
        loop {
            self.follow(&mut walk, budget)?;
            if !self.find_breaking_steps(&mut walk, budget)? {
                return Ok(());
            }
            walk.adopt(!0);
            walk.simulator.evaluate(budget)?;
            walk.advance(!0);
            self.classes.split(|latch| walk.simulator.word(latch));
        }
    }

    /// Whatever is inductive holds after any number of steps from a state that meets the conjectures.
    fn follow(&mut self, walk: &mut Walk, budget: &Budget) -> Result<(), Limit> {
        let mut idle = 0;
        while idle < IDLE_STEPS {
            let choice = walk.choose(budget)?;
            walk.advance(choice.moving);
            walk.restart(choice.stuck);
            idle = if self.classes.split(|latch| walk.simulator.word(latch)) { 0 } else { idle + 1 };
        }
        Ok(())
    }

    /// Fills the lanes with positions that meet the conjectures, and whose successors do not.
    fn find_breaking_steps(&mut self, walk: &mut Walk, budget: &Budget) -> Result<bool, Limit> {
        let circuit = self.circuit;
        let pairs = self.classes.pairs();
        budget.spend(circuit.aig.size() / 16)?;
        let (aig, images) = substituted(&circuit.aig, &pairs);
        let next = |latch: Lit| latch.mapped(&self.next_of).mapped(&images);
        let open: Vec<[Lit; 2]> =
            pairs.iter().map(|&(a, b)| [next(a), next(b)]).filter(|[a, b]| a != b).collect();
        let leaves = || circuit.inputs.iter().copied().chain(circuit.latches.iter().map(|latch| latch.value));
        let constraint = circuit.constraint.mapped(&images);
        let roots = [open.as_flattened(), &[constraint]].concat();
        let netlist = Arc::new(Netlist::new(&aig, leaves().map(|leaf| leaf.mapped(&images)), &roots));
        let mut solver = Solver::new(netlist.clone());
        solver.add_clause([netlist.literal(constraint)]);

        let mut found = 0;
        for pair in open {
            if found < 64 && can_differ(&mut solver, pair.map(|lit| netlist.literal(lit)), budget)? {
                for leaf in leaves() {
                    let value = solver.value(netlist.literal(leaf.mapped(&images)));
                    walk.simulator.set(leaf, everywhere(value), !0 << found);
                }
                found += 1;
            }
        }
        Ok(found > 0)
    }

    fn by_structure(&mut self, budget: &Budget) -> Result<(), Limit> {
        loop {
            budget.spend(1 + self.circuit.aig.size() / 32)?;
            let (_, images) = substituted(&self.circuit.aig, &self.classes.pairs());
            if !self.classes.split(|latch| latch.mapped(&self.next_of).mapped(&images).0.into()) {
                return Ok(());
            }
        }
    }
}
