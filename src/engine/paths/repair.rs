//! Repairs inputs that break the constraint. Their values are assumptions of a SAT solver, and those in
//! an unsatisfiable core are given up until it finds a solution. So few inputs change, though not always
//! the fewest.

use super::simulator::Simulator;
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;

pub struct InputRepair {
    solver: Solver,
    /// The latches and the inputs that the constraint reads, in the circuit and in the solver.
    latches: Vec<(Lit, Lit)>,
    inputs: Vec<(Lit, Lit)>,
}

impl InputRepair {
    pub fn new(circuit: &Circuit) -> InputRepair {
        let netlist = Netlist::new(&circuit.aig, [], &[circuit.constraint]);
        let read = circuit.aig.cone([circuit.constraint]);
        let pair =
            |leaf: Lit| read.binary_search(&leaf.node()).is_ok().then(|| (leaf, netlist.literal(leaf)));
        let latches = circuit.latches.iter().filter_map(|latch| pair(latch.value)).collect();
        let inputs = circuit.inputs.iter().copied().filter_map(pair).collect();
        let constraint = netlist.literal(circuit.constraint);
        let mut solver = Solver::new(netlist.into());
        solver.add_clause([constraint]);
        InputRepair { solver, latches, inputs }
    }

    /// Literals of inputs that are false in a `lane`, and meet the constraint there if they are made
    /// true. Nothing if its state is a dead end. With `is_first`, latches without a reset may change too.
    pub fn repair(
        &mut self,
        simulator: &Simulator,
        lane: u32,
        is_first: bool,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Limit> {
        let as_it_is = |&(leaf, own): &(Lit, Lit)| {
            let is_false = !simulator.is_true(leaf, lane);
            (leaf.negate_if(is_false), own.negate_if(is_false))
        };
        let mut fixed: Vec<(Lit, Lit)> = self.latches.iter().map(as_it_is).collect();
        let mut wished: Vec<(Lit, Lit)> = self.inputs.iter().map(as_it_is).collect();
        if is_first {
            let free = simulator.circuit.latches.iter().filter(|latch| latch.reset.is_none());
            let free: rustc_hash::FxHashSet<usize> = free.map(|latch| latch.value.node()).collect();
            wished.extend(fixed.extract_if(.., |(leaf, _)| free.contains(&leaf.node())));
        }
        let mut given_up = Vec::new();
        loop {
            let assumptions: Vec<Lit> = fixed.iter().chain(&wished).map(|&(_, own)| own).collect();
            if self.solver.solve(&assumptions, budget)? {
                let changed = given_up.into_iter().filter(|&(_, own): &(Lit, Lit)| self.solver.is_true(!own));
                return Ok(Some(changed.map(|(leaf, _)| !leaf).collect()));
            }
            let before = given_up.len();
            given_up.extend(wished.extract_if(.., |&mut (_, own)| self.solver.needed(own)));
            if given_up.len() == before {
                return Ok(None);
            }
            given_up[before..].iter().for_each(|&(_, own)| self.solver.prefer(own));
        }
    }
}
