//! Localisation abstraction: hides the latches that a proof does not need, such as those of a datapath.
//!
//! A hidden latch becomes an input. That only adds paths, so an invariant and a rank for the abstract
//! circuit hold for the whole one. A path of the abstract circuit may be spurious, so a SAT solver tries
//! to *concretise* it: to find a path of the whole circuit with the same visible states. If there is
//! none, some latches are made visible and the search starts again. This loop is from Clarke, Grumberg,
//! Jha, Lu and Veith, *Counterexample-guided abstraction refinement* (CAV 2000).
//!
//! Each hidden latch has an activation literal, and the unsatisfiable core names those to make visible,
//! as in Eén, Mishchenko and Amla, *A single-instance incremental SAT formulation of proof- and
//! counterexample-based abstraction* (FMCAD 2010). Unlike them, we take the abstract paths from decision
//! diagrams and use a fresh solver for each. The core is then minimised, since one needless latch may
//! bring in a whole word.

use itertools::{Itertools, chain};

use crate::engine::paths::{Path, Simulator};
use crate::sat::Solver;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// A path whose unrolling has more gates is not concretised.
const MOST_GATES: usize = 2_000_000;

/// The circuit without the `hidden` latches, and without the inputs that nothing reads then. Its nodes
/// keep their numbers.
pub fn localise(mut circuit: Circuit, hidden: &Bits) -> Circuit {
    if hidden.is_empty() {
        return circuit;
    }
    let latches = std::mem::take(&mut circuit.latches).into_iter().enumerate();
    let (gone, kept): (Vec<_>, Vec<_>) = latches.partition(|&(index, _)| hidden.contains(index));
    circuit.latches = kept.into_iter().map(|(_, latch)| latch).collect();
    circuit.inputs.extend(gone.into_iter().map(|(_, latch)| latch.value));
    let nexts = circuit.latches.iter().map(|latch| latch.next);
    let read = circuit.aig.cone(chain!(nexts, [circuit.constraint, circuit.fair[0]]));
    circuit.inputs.retain(|input| read.binary_search(&input.node()).is_ok());
    circuit
}

pub enum Concretised {
    /// A path of the whole circuit with the same visible states and the same fair steps.
    Real(Path),
    /// These hidden latches rule it out.
    Spurious(Vec<usize>),
    TooLong,
}

/// `path` is one of the `local` circuit.
pub fn concretise(
    whole: &Circuit,
    hidden: &Bits,
    local: &Circuit,
    path: &Path,
    budget: &Budget,
) -> Result<Concretised, Limit> {
    if path.inputs.len() * whole.aig.size() > MOST_GATES {
        return Ok(Concretised::TooLong);
    }
    let mut positions = Vec::new();
    let end = path.replay(local, budget, |at: &Simulator| {
        positions.push((at.state(0), at.is_true(local.fair[0], 0)))
    })?;
    let mut unrolling = Unrolling::new(whole, hidden);
    for (position, (state, is_fair)) in positions.iter().enumerate() {
        budget.spend(whole.aig.size() / 16)?;
        let next = positions.get(position + 1).map_or(&end, |(next, _)| next);
        unrolling.add_step(local, [state, next], *is_fair);
    }

    let Unrolling { aig, clauses, switches, start, inputs, .. } = unrolling;
    let (gates, leaves): (Vec<u32>, Vec<u32>) =
        (1..aig.size() as u32).partition(|&node| aig.gate(node as usize).is_some());
    let mut solver = Solver::of_gates(&aig, &leaves, &gates);
    clauses.into_iter().for_each(|clause| solver.add_clause(clause));
    let solve = |solver: &mut Solver, latches: &[usize]| {
        solver.solve(&latches.iter().map(|&latch| switches[latch]).collect_vec(), &[], budget)
    };
    let mut needed = hidden.iter().collect_vec();
    if solve(&mut solver, &needed)? {
        let bits = |lits: &Vec<Lit>| Bits::from_bools(lits.iter().map(|&lit| solver.value(lit)));
        return Ok(Concretised::Real(Path {
            start: bits(&start),
            inputs: inputs.iter().map(bits).collect(),
        }));
    }
    // A core is seldom minimal, and one needless latch may bring in a whole word.
    needed.retain(|&latch| solver.needed(switches[latch]));
    for latch in needed.clone() {
        let mut others = needed.iter().copied().filter(|&other| other != latch).collect_vec();
        if others.len() < needed.len() && !solve(&mut solver, &others)? {
            others.retain(|&other| solver.needed(switches[other]));
            needed = others;
        }
    }
    Ok(Concretised::Spurious(needed))
}

/// Copies of a circuit in which the visible latches are constants.
struct Unrolling<'a> {
    whole: &'a Circuit,
    hidden: &'a Bits,
    aig: Aig,
    clauses: Vec<Vec<Lit>>,
    /// For each latch, a variable that makes it follow its reset and its next value.
    switches: Vec<Lit>,
    /// What each latch has to be at the next position, if its switch is on.
    due: Vec<Option<Lit>>,
    start: Vec<Lit>,
    inputs: Vec<Vec<Lit>>,
}

impl<'a> Unrolling<'a> {
    fn new(whole: &'a Circuit, hidden: &'a Bits) -> Self {
        let mut aig = Aig::default();
        let switches = whole.latches.iter().map(|_| aig.variable()).collect();
        let due = whole.latches.iter().map(|latch| latch.reset.map(Lit::constant)).collect();
        Unrolling {
            whole,
            hidden,
            aig,
            switches,
            due,
            clauses: Vec::new(),
            start: Vec::new(),
            inputs: Vec::new(),
        }
    }

    fn add_step(&mut self, local: &Circuit, [state, next]: [&Bits; 2], is_fair: bool) {
        let Circuit { aig, inputs, latches, constraint, fair, .. } = self.whole;
        let mut known = vec![None; aig.size()];
        for (index, latch) in local.latches.iter().enumerate() {
            known[latch.value.node()] = Some(Lit::constant(state.contains(index)));
        }
        let images =
            self.aig.import(aig, 0..aig.size(), |aig, node| known[node].unwrap_or_else(|| aig.variable()));
        let image = |lit: Lit| lit.mapped(&images);
        for index in self.hidden.iter() {
            let value = image(latches[index].value);
            let switch = self.switches[index];
            if let Some(due) = self.due[index].replace(image(latches[index].next)) {
                self.clauses.extend([vec![!switch, !value, due], vec![!switch, value, !due]]);
            }
        }
        let arrives = local
            .latches
            .iter()
            .enumerate()
            .map(|(index, latch)| latch.next.negate_if(!next.contains(index)));
        self.clauses
            .extend(chain!(arrives, [*constraint], is_fair.then_some(fair[0])).map(|lit| vec![image(lit)]));
        if self.inputs.is_empty() {
            self.start = latches.iter().map(|latch| image(latch.value)).collect();
        }
        self.inputs.push(inputs.iter().copied().map(image).collect());
    }
}
