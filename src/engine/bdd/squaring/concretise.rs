//! Finds values for the hidden latches under which the whole circuit follows a long path of the visible ones.
//!
//! This is symbolic simulation. The first values of hidden latches are variables, and so are the inputs that only
//! they read, once for each stretch. All else is constant, so storage just hands its variables on, and
//! few gates are left. A SAT solver then chooses values with which each visible latch does as it must.

use std::sync::Arc;

use itertools::{Itertools, chain};

use crate::engine::Stretch;
use crate::engine::paths::Simulator;
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// The most gates that are evaluated, in all steps together, and the most that may be left.
const MOST_WORK: usize = 2_000_000_000;
const MOST_GATES: usize = 2_000_000;

pub struct Concretised {
    /// The first state of the whole circuit, and its inputs, each with the number of its steps. They follow the
    /// path as far as any do. What differs after that may not matter.
    pub candidate: Option<(Bits, Vec<(Bits, usize)>)>,
    /// The hidden latches that should come into view if that is no witness.
    pub needed: Bits,
}

/// The `stretches` are a path of the `local` circuit, which is the `whole` one without the `hidden` latches.
pub fn concretise(
    whole: &Circuit,
    hidden: &Bits,
    local: &Circuit,
    stretches: &[Stretch],
    budget: &Budget,
) -> Result<Concretised, Limit> {
    if stretches.iter().map(|stretch| stretch.count).sum::<usize>() > MOST_WORK / whole.aig.size() {
        return Ok(Concretised { candidate: None, needed: hidden.clone() });
    }
    let mut symbolic = Symbolic::new(whole, hidden, local);
    let mut simulator = Simulator::new(local);
    simulator.set_state(&stretches[0].first.state, !0);
    symbolic.follow_state(&simulator);
    let start = whole.latches.iter().map(|latch| symbolic.value(latch.value)).collect_vec();
    let mut inputs = Vec::new();
    let mut blamed = None;
    for Stretch { first, count } in stretches {
        simulator.set_input(&first.input, !0);
        inputs.push(symbolic.choose_inputs(&simulator));
        for _ in 0..*count {
            if blamed.is_some() {
                break;
            } else if symbolic.aig.size() > MOST_GATES {
                return Ok(Concretised { candidate: None, needed: hidden.clone() });
            }
            simulator.evaluate(budget)?;
            blamed = symbolic.step(&simulator).map(|output| vec![output]);
            simulator.advance(!0);
            symbolic.follow_state(&simulator);
        }
    }

    let Symbolic { aig, outputs, agreements, .. } = symbolic;
    let leaves = chain(&start, inputs.iter().flatten()).copied().filter(|leaf| leaf.node() != 0);
    let netlist = Arc::new(Netlist::new(&aig, leaves, &agreements));
    let mut solver = Solver::new(netlist.clone());
    let mut candidate = None;
    if solver.solve(&agreements.iter().map(|&lit| netlist.literal(lit)).collect_vec(), budget)? {
        let is_true =
            |&lit: &Lit| if lit.node() == 0 { lit == Lit::TRUE } else { solver.value(netlist.literal(lit)) };
        let bits = |lits: &Vec<Lit>| Bits::from_bools(lits.iter().map(is_true));
        let counts = stretches.iter().map(|stretch| stretch.count);
        candidate = Some((bits(&start), inputs.iter().map(bits).zip(counts).collect()));
    } else {
        let is_blamed = |agrees: Lit| agrees != Lit::TRUE && solver.needed(netlist.literal(agrees));
        blamed = Some(
            outputs.iter().zip(agreements).filter(|&(_, it)| is_blamed(it)).map(|(&it, _)| it).collect(),
        );
    }
    let read = whole.aig.cone(blamed.unwrap_or_default());
    let needed: Bits =
        hidden.iter().filter(|&it| read.binary_search(&whole.latches[it].value.node()).is_ok()).collect();
    Ok(Concretised { candidate, needed: if needed.is_empty() { hidden.clone() } else { needed } })
}

/// The value of each node at one position, as a function of the variables.
struct Symbolic<'a> {
    whole: &'a Circuit,
    local: &'a Circuit,
    hidden: Vec<usize>,
    gates: Vec<(usize, Lit, Lit)>,
    aig: Aig,
    values: Vec<Lit>,
    /// The next value of each visible latch, the constraint and the fairness condition; and for each, that it
    /// has had the value of the local path so far.
    outputs: Vec<Lit>,
    agreements: Vec<Lit>,
}

impl<'a> Symbolic<'a> {
    fn new(whole: &'a Circuit, hidden: &Bits, local: &'a Circuit) -> Self {
        let mut aig = Aig::default();
        let mut values = vec![Lit::FALSE; whole.aig.size()];
        for latch in hidden.iter().map(|index| whole.latches[index]) {
            values[latch.value.node()] = latch.reset.map_or_else(|| aig.variable(), Lit::constant);
        }
        let gate = |node| whole.aig.gate(node).map(|(a, b)| (node, a, b));
        let outputs =
            chain(local.latches.iter().map(|it| it.next), [whole.constraint, whole.fair[0]]).collect_vec();
        Symbolic {
            whole,
            local,
            hidden: hidden.iter().collect(),
            gates: (0..whole.aig.size()).filter_map(gate).collect(),
            aig,
            values,
            agreements: vec![Lit::TRUE; outputs.len()],
            outputs,
        }
    }

    fn value(&self, lit: Lit) -> Lit {
        lit.mapped(&self.values)
    }

    fn follow_state(&mut self, path: &Simulator) {
        for latch in &self.local.latches {
            self.values[latch.value.node()] = Lit::constant(path.is_true(latch.value, 0));
        }
    }

    fn choose_inputs(&mut self, path: &Simulator) -> Vec<Lit> {
        for &input in &self.whole.inputs {
            let is_visible = self.local.inputs.contains(&input);
            self.values[input.node()] =
                if is_visible { Lit::constant(path.is_true(input, 0)) } else { self.aig.variable() };
        }
        self.whole.inputs.iter().map(|&input| self.value(input)).collect()
    }

    /// Returns an output that no values can make agree with this step of the `path`, if there is one.
    fn step(&mut self, path: &Simulator) -> Option<Lit> {
        for &(node, a, b) in &self.gates {
            self.values[node] = self.aig.and(a.mapped(&self.values), b.mapped(&self.values));
        }
        for (agreement, &output) in self.agreements.iter_mut().zip(&self.outputs) {
            let agrees = output.mapped(&self.values).negate_if(!path.is_true(output, 0));
            match self.aig.and(*agreement, agrees) {
                Lit::FALSE => return Some(output),
                so_far => *agreement = so_far,
            }
        }
        let latches = self.hidden.iter().map(|&index| self.whole.latches[index]);
        let nexts = latches.map(|latch| (latch.value.node(), self.value(latch.next))).collect_vec();
        nexts.into_iter().for_each(|(node, next)| self.values[node] = next);
        None
    }
}
