//! Lists the values that some outputs of a circuit can take under a guard, by Shannon expansion.
//!
//! It propagates the known values through the gates, drops the gates that no undecided output reads, and
//! splits on a variable that is still read. The two cofactors cover all assignments, and a variable that
//! is not read cannot matter, so no value is missed. A value may be listed twice.

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::deeper;

#[derive(Clone, Copy)]
struct Gate {
    node: u32,
    a: Lit,
    b: Lit,
}

/// What is still open after some variables are fixed.
#[derive(Default)]
struct Cofactor {
    gates: Vec<Gate>,
    /// Each open output, with its number.
    outputs: Vec<(usize, Lit)>,
}

pub struct Enumerator {
    guard: Lit,
    whole: Cofactor,
    variables: Vec<usize>,
    /// The constant or the earlier node that each node equals under the current assignment.
    images: Vec<Lit>,
    read: Vec<bool>,
    is_gate: Vec<bool>,
    /// The variables that splits have made true.
    chosen: Vec<Lit>,
    spare: Vec<Cofactor>,
}

/// Receives the true outputs, and the variables that were chosen to be true for them.
type Report<'a> = dyn FnMut(&Bits, &[Lit]) + 'a;

impl Enumerator {
    pub fn new(aig: &Aig, guard: Lit, outputs: Vec<Lit>) -> Self {
        let cone = aig.cone(outputs.iter().copied().chain([guard]));
        let gate = |&node: &usize| aig.gate(node).map(|(a, b)| Gate { node: node as u32, a, b });
        Enumerator {
            guard,
            whole: Cofactor {
                gates: cone.iter().filter_map(gate).collect(),
                outputs: (0..).zip(outputs).collect(),
            },
            variables: cone.into_iter().filter(|&node| aig.gate(node).is_none()).collect(),
            images: vec![Lit::FALSE; aig.size()],
            read: vec![false; aig.size()],
            is_gate: (0..aig.size()).map(|node| aig.gate(node).is_some()).collect(),
            chosen: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Reports every value of the outputs that the guard allows, given the values of some variables.
    pub fn run(
        &mut self,
        known: impl Iterator<Item = (Lit, bool)>,
        budget: &Budget,
        report: &mut Report<'_>,
    ) -> Result<(), Limit> {
        self.variables.iter().for_each(|&node| self.images[node] = Lit::of(node));
        known.for_each(|(variable, value)| self.images[variable.node()] = Lit::constant(value));
        self.chosen.clear();
        let whole = std::mem::take(&mut self.whole);
        let outcome = self.split(&whole, self.guard, Bits::default(), budget, report);
        self.whole = whole;
        outcome
    }

    fn split(
        &mut self,
        before: &Cofactor,
        guard: Lit,
        mut true_outputs: Bits,
        budget: &Budget,
        report: &mut Report<'_>,
    ) -> Result<(), Limit> {
        budget.spend(1 + before.gates.len() / 64)?;
        let mut cofactor = self.spare.pop().unwrap_or_default();
        self.fold(before, &mut cofactor, &mut true_outputs);
        let guard = guard.mapped(&self.images);
        if guard != Lit::FALSE {
            match self.prune(&mut cofactor, guard) {
                None => report(&true_outputs, &self.chosen),
                Some(variable) => {
                    let chosen = self.chosen.len();
                    for value in [false, true] {
                        self.images[variable] = Lit::constant(value);
                        self.chosen.extend(value.then_some(Lit::of(variable)));
                        deeper(|| self.split(&cofactor, guard, true_outputs.clone(), budget, report))?;
                    }
                    self.chosen.truncate(chosen);
                    self.images[variable] = Lit::of(variable);
                }
            }
        }
        self.spare.push(cofactor);
        Ok(())
    }

    fn fold(&mut self, before: &Cofactor, after: &mut Cofactor, true_outputs: &mut Bits) {
        after.gates.clear();
        for &Gate { node, a, b } in &before.gates {
            let (a, b) = (a.mapped(&self.images), b.mapped(&self.images));
            let (a, b) = (a.min(b), a.max(b));
            self.images[node as usize] = if a == Lit::FALSE || a == !b {
                Lit::FALSE
            } else if a == Lit::TRUE || a == b {
                b
            } else {
                after.gates.push(Gate { node, a, b });
                Lit::of(node as usize)
            };
        }
        after.outputs.clear();
        for &(number, output) in &before.outputs {
            match output.mapped(&self.images) {
                Lit::FALSE => {}
                Lit::TRUE => true_outputs.insert(number),
                open => after.outputs.push((number, open)),
            }
        }
    }

    /// Drops the gates that nothing open reads, and returns the first variable that is read.
    fn prune(&mut self, cofactor: &mut Cofactor, guard: Lit) -> Option<usize> {
        let mut first = None;
        let mut note = |read: &mut [bool], lit: Lit| match lit.node() {
            0 => {}
            node if self.is_gate[node] => read[node] = true,
            node => first = Some(first.map_or(node, |first: usize| first.min(node))),
        };
        note(&mut self.read, guard);
        cofactor.outputs.iter().for_each(|&(_, output)| note(&mut self.read, output));
        cofactor.gates.reverse();
        cofactor.gates.retain(|gate| {
            let is_read = std::mem::take(&mut self.read[gate.node as usize]);
            if is_read {
                note(&mut self.read, gate.a);
                note(&mut self.read, gate.b);
            }
            is_read
        });
        cofactor.gates.reverse();
        first
    }
}
