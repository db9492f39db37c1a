//! Unit propagation: through the lists of the gates, and with two watched literals for other clauses.
//!
//! Above level 0, a clause with a literal outside the domain is left alone. It belongs to a gate that
//! the query does not read, or follows from the rest, so a solution within the domain extends to satisfy it.

use super::netlist::{Netlist, has};
use super::solver::Solver;
use crate::sat::kernel::{Conflict, FALSE, Reason};
use crate::trusted::base::aig::Lit;

impl Solver {
    pub(super) fn propagate(&mut self, netlist: &Netlist) -> Option<Conflict> {
        if self.kernel.level() == 0 { self.propagate_for_good(netlist) } else { self.run::<true>(netlist) }
    }

    fn propagate_for_good(&mut self, netlist: &Netlist) -> Option<Conflict> {
        let start = self.kernel.propagated;
        let conflict = self.run::<false>(netlist);
        let kernel = &mut self.kernel;
        if let Some(log) = &mut kernel.log {
            for lit in &kernel.trail[start..] {
                if let Reason::Stored(clause) = kernel.assignments[lit.node()].reason {
                    log.keep(kernel.clauses.step(clause));
                }
            }
        }
        conflict
    }

    #[inline]
    fn run<const CONFINED: bool>(&mut self, netlist: &Netlist) -> Option<Conflict> {
        while let Some(lit) = self.kernel.next_to_propagate() {
            self.effort += 1;
            if let Some(conflict) = self.visit_gates::<CONFINED>(netlist, !lit) {
                return Some(conflict);
            }
            let is_outside = |lit: Lit| CONFINED && !has(&self.domain, lit.node());
            if let Some(conflict) = self.kernel.visit_watchers(!lit, is_outside) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_gates<const CONFINED: bool>(&mut self, netlist: &Netlist, falsified: Lit) -> Option<Conflict> {
        let kernel = &mut self.kernel;
        for &[a, b] in netlist.occurrences(falsified) {
            let [of_a, of_b] = [kernel.values[a.index()], kernel.values[b.index()]];
            if (of_a + of_b >= 0) | (CONFINED && !has(&self.domain, a.node())) {
                continue;
            }
            let (forced, reason) = if b == netlist.long_mark() {
                let mut left = netlist.operands(a.node()).iter().filter(|&&lit| !kernel.is_false(lit));
                let forced = match left.next() {
                    None => falsified,
                    Some(&last) if kernel.is_open(last) && left.next().is_none() => last,
                    Some(_) => continue,
                };
                (forced, netlist.long_clause(a.node()))
            } else {
                let (forced, other) = if of_b == FALSE { (a, b) } else { (b, a) };
                (forced, Reason::Short([falsified, other]))
            };
            if kernel.is_false(forced) {
                return Some((forced, reason));
            }
            kernel.assign(forced, reason);
        }
        None
    }
}
