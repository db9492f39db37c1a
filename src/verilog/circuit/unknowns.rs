//! Where an `x` shows. A signal is *tainted* where three-valued simulation would make it `x`.
//!
//! That answers `$isunknown`, and it lets us drop each unknown that can never show: many stand on branches
//! that are dead, and each would be one more input for the engines. If a SAT solver finds that a signal is
//! never tainted, in any state, then it has the same value whatever the unknowns are, and they are taken
//! as 0 for it.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::deeper;
use crate::trusted::model::circuit::Latch;
use crate::verilog::gates::EFFORT;
use crate::verilog::wiring::{Driver, Wiring};

/// Whether a gate is tainted, given the value of each operand and whether that is.
fn taint_of_gate(aig: &mut Aig, operands: [(Lit, Lit); 2]) -> Lit {
    let some = aig.or(operands[0].1, operands[1].1);
    if some == Lit::FALSE {
        return some;
    }
    let [first, second] = operands.map(|(value, is_tainted)| aig.or(value, is_tainted));
    aig.all([first, second, some])
}

pub fn drop_unseen(
    aig: &mut Aig,
    unknowns: &[Lit],
    roots: Vec<&mut Lit>,
    budget: &Budget,
) -> Result<(), Limit> {
    if unknowns.is_empty() {
        return Ok(());
    }
    let unknowns: Bits = unknowns.iter().map(|unknown| unknown.node()).collect();
    // For each node, its value where all unknowns are 0, and whether it is tainted.
    let mut plain = Vec::new();
    let mut taints = Vec::new();
    for node in 0..aig.size() {
        budget.check()?;
        let (value, taint) = match aig.gate(node) {
            None if unknowns.contains(node) => (Lit::FALSE, Lit::TRUE),
            None => (Lit::of(node), Lit::FALSE),
            Some((a, b)) => {
                let operands = [a, b].map(|lit| (lit.mapped(&plain), taints[lit.node()]));
                (aig.and(operands[0].0, operands[1].0), taint_of_gate(aig, operands))
            }
        };
        plain.push(value);
        taints.push(taint);
    }
    let roots = roots.into_iter().filter(|root| taints[root.node()] != Lit::FALSE).collect_vec();
    let asked = roots.iter().map(|root| taints[root.node()]).collect_vec();
    let netlist = Arc::new(Netlist::new(&*aig, [], &asked));
    let mut solver = Solver::new(netlist.clone());
    let mut never_shows = FxHashMap::default();
    for (root, taint) in roots.into_iter().zip(asked) {
        let ask = || solver.solve(&[netlist.literal(taint)], &budget.with_fuel(EFFORT)) == Ok(false);
        if *never_shows.entry(taint).or_insert_with(ask) {
            *root = root.mapped(&plain);
        }
        budget.check()?;
    }
    Ok(())
}

/// Gives each test for `x` its gates. A latch that it depends on gains a twin that says whether it is `x`.
pub fn answer_tests(wiring: &mut Wiring<'_>, latches: &mut Vec<Latch>) {
    let as_test = |(&net, driver): (&Lit, &Driver)| match *driver {
        Driver::IsUnknown(tested) => Some((net, tested)),
        _ => None,
    };
    let mut pending = wiring.drivers.iter().filter_map(as_test).sorted().collect_vec();
    if pending.is_empty() {
        return;
    }
    let originals = latches.iter().map(|latch| (latch.value, *latch)).collect();
    let mut taints = Taints { wiring, originals, latches, known: FxHashMap::default(), pending: Vec::new() };
    while let Some((net, tested)) = pending.pop() {
        let taint = taints.of(tested);
        taints.wiring.drivers.insert(net, Driver::Function(taint));
        pending.append(&mut taints.pending);
    }
}

struct Taints<'w, 'a> {
    wiring: &'w mut Wiring<'a>,
    originals: FxHashMap<Lit, Latch>,
    latches: &'w mut Vec<Latch>,
    known: FxHashMap<usize, Lit>,
    /// Nets that are yet to be driven, each by the taint of a literal.
    pending: Vec<(Lit, Lit)>,
}

impl Taints<'_, '_> {
    fn of(&mut self, lit: Lit) -> Lit {
        if let Some(&taint) = self.known.get(&lit.node()) {
            return taint;
        }
        let taint = match self.wiring.gates.aig.gate(lit.node()) {
            Some((a, b)) => {
                let operands = deeper(|| [a, b].map(|operand| (operand, self.of(operand))));
                taint_of_gate(&mut self.wiring.gates.aig, operands)
            }
            None => self.of_variable(Lit::of(lit.node())),
        };
        self.known.insert(lit.node(), taint);
        taint
    }

    fn of_variable(&mut self, variable: Lit) -> Lit {
        if let Some(&Latch { next, reset, .. }) =
            self.originals.get(&variable).filter(|it| it.next != variable)
        {
            let twin = Latch {
                value: self.wiring.gates.aig.variable(),
                next: self.later(next),
                reset: Some(reset.is_none()),
            };
            self.latches.push(twin);
            return twin.value;
        }
        match self.wiring.drivers.get(&variable).copied() {
            Some(Driver::Function(value) | Driver::Shared { value, .. } | Driver::Load { value, .. }) => {
                self.later(value)
            }
            Some(Driver::Transparent { data, .. }) => self.later(data),
            Some(Driver::Blocked(_)) => variable,
            Some(Driver::IsUnknown(_)) => Lit::FALSE,
            None if self.wiring.omitted.iter().any(|&(_, net)| net == variable) => variable,
            None => Lit::constant(self.wiring.gates.unknowns.contains(&variable)),
        }
    }

    fn later(&mut self, lit: Lit) -> Lit {
        let net = self.wiring.gates.aig.variable();
        self.pending.push((net, lit));
        net
    }
}
