//! The search for a witness of one shape: a SAT solver proposes, and `schedule` checks the lengths.
//!
//! Only the distances that the assignment needs in order to make the formula true are checked. A set
//! of them that no lengths meet becomes a clause. This is the lazy approach to satisfiability modulo
//! difference logic.

use rustc_hash::{FxHashMap, FxHashSet};

use super::distances::{Apart, Lengths};
use super::goal::Goal;
use super::schedule::{Schedule, schedule};
use super::shape::Shape;
use super::truth::Truth;
use crate::sat::{Cone, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::eval::RunLength;

/// The longest witness. Each of its positions takes some memory once it is found.
const MOST_STEPS: usize = 5_000_000;
/// A call of the solver costs more than a schedule, so it is followed by several if they go on failing.
const CLAUSES_PER_CALL: usize = 8;
/// The effort of a few hundred conflicts.
const SLICE: i64 = 1000;

pub struct Attempt {
    shape: Shape,
    aig: Aig,
    /// True only if the lasso is a witness.
    root: Lit,
    /// The inputs of the system in each segment.
    inputs: Vec<Vec<Lit>>,
    /// The meaning of each literal that speaks of lengths.
    distances: FxHashMap<Lit, Apart>,
    cone: Cone,
    solver: Solver,
    /// The most positions that the next lasso may have.
    pub longest: usize,
}

impl Attempt {
    pub fn new(goal: &Goal, shape: Shape, lengths: Lengths, budget: &Budget) -> Result<Attempt, Limit> {
        let circuit = &goal.circuit;
        let mut truth = Truth::new(&goal.terms, shape, lengths, budget);
        let mut inputs = Vec::new();
        let mut demands = Vec::new();
        let mut met = vec![Lit::FALSE; circuit.fair.len()];
        for segment in 0..shape.segments() {
            budget.spend(circuit.aig.size())?;
            let images = truth.aig.import(&circuit.aig, 0..circuit.aig.size(), |aig, _| aig.variable());
            let image = |lits: &[Lit]| lits.iter().map(|lit| lit.mapped(&images)).collect::<Vec<_>>();
            inputs.push(image(&circuit.inputs));
            truth.letters.push(image(&goal.atoms));
            demands.extend(image(&[circuit.initial, circuit.constraint]));
            for (met, fair) in met.iter_mut().zip(image(&circuit.fair)).filter(|_| segment >= shape.prefix) {
                *met = truth.aig.or(*met, fair);
            }
        }
        demands.push(truth.at(goal.root, goal.value, 0)?);
        let Truth { mut aig, distances, .. } = truth;
        let root = aig.all(demands.into_iter().chain(met));

        let mut cone = Cone::new(&aig);
        cone.extend(&aig, distances.variables.values().copied().chain([root]));
        let mut solver = Solver::of_gates(&aig, &cone.leaves, &cone.gates);
        solver.add_clause([root]);
        distances
            .implications()
            .into_iter()
            .for_each(|(stronger, weaker)| solver.add_clause([!stronger, weaker]));
        let both_ways =
            distances.variables.iter().flat_map(|(&apart, &lit)| [(lit, apart), (!lit, apart.negated())]);
        Ok(Attempt {
            shape,
            aig,
            root,
            inputs,
            distances: both_ways.collect(),
            cone,
            solver,
            longest: MOST_STEPS,
        })
    }

    /// The inputs of a witness, or nothing if the encoding has none of this shape.
    pub fn solve(&mut self, budget: &Budget) -> Result<Option<RunLength<Bits>>, Limit> {
        loop {
            if !self.is_satisfiable(budget)? {
                return Ok(None);
            }
            budget.spend(self.cone.gates.len() / 8)?;
            let cost = |leaf| u32::from(self.distances.contains_key(&Lit::of(leaf)));
            let needed = self.cone.justify(&self.aig, [self.root], |lit| self.solver.value(lit), cost);
            let (mut lits, mut distances): (Vec<Lit>, Vec<Apart>) =
                needed.iter().filter_map(|lit| Some((*lit, *self.distances.get(lit)?))).unzip();
            for round in 0..CLAUSES_PER_CALL {
                match schedule(self.shape, &distances, self.longest, budget)? {
                    Schedule::Lengths(lengths) if round == 0 => {
                        return Ok(Some(self.lasso(&needed, &lengths)));
                    }
                    Schedule::Lengths(_) => break,
                    Schedule::Conflict(conflict) => {
                        self.solver.add_clause(conflict.iter().map(|&index| !lits[index]));
                        let Some(&dropped) = conflict.first() else { break };
                        lits.swap_remove(dropped);
                        distances.swap_remove(dropped);
                    }
                }
            }
        }
    }

    /// The solver charges the same for each conflict, but here one costs as much as there are gates.
    /// So it is run in slices, and each is paid for by that measure.
    fn is_satisfiable(&mut self, budget: &Budget) -> Result<bool, Limit> {
        let Cone { leaves, gates, .. } = &self.cone;
        loop {
            let slice = budget.with_fuel(SLICE + (leaves.len() + gates.len()) as i64 / 16);
            match self.solver.solve(&[], &[], &slice) {
                Err(Limit::Cancelled) => budget.spend(gates.len())?,
                answer => return answer,
            }
        }
    }

    /// An input is false unless it is `needed` to be true.
    fn lasso(&self, needed: &[Lit], lengths: &[usize]) -> RunLength<Bits> {
        let needed = needed.iter().collect::<FxHashSet<_>>();
        let mut lasso = RunLength::default();
        for (segment, (inputs, &length)) in self.inputs.iter().zip(lengths).enumerate() {
            let input = Bits::from_bools(inputs.iter().map(|input| needed.contains(input)));
            lasso.push(segment >= self.shape.prefix, &input, length);
        }
        if let [(_, count)] = &mut lasso.cycle[..] {
            *count = 1;
        }
        lasso
    }
}
