//! Writes the clausal proof that an invariant is inductive.
//!
//! IC3 proved its lemmas at different times against different frames, so a fresh solver proves each
//! once more, against the final invariant, and logs what it learns.

use super::frames::Cube;
use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::certificate::{Argument, Clause, Invariant};
use crate::model::circuit::Circuit;
use crate::sat::{Cone, Query, Solver};
use crate::verify::obligations::count_rounds;

pub fn write(product: &Circuit, rounds: u32, cubes: Vec<Cube>, budget: &Budget) -> Result<Argument> {
    let mut circuit = product.clone();
    count_rounds(&mut circuit, rounds);
    let (aig, latches) = (&circuit.aig, &circuit.latches);
    let now = |lit: &Lit| latches[lit.node()].value.negate_if(lit.is_negated());
    let next = |lit: &Lit| latches[lit.node()].next.negate_if(lit.is_negated());

    let mut solver = Solver::default();
    solver.reset(aig.size());
    solver.proof = Some(Vec::new());
    solver.add_gates(aig, aig.cone(cubes.iter().flatten().map(next).chain([circuit.constraint])));
    solver.add_clause([circuit.constraint]);
    cubes.iter().for_each(|cube| solver.add_clause(cube.iter().map(|lit| !now(lit))));

    let mut cone = Cone::new(aig);
    cone.extend(aig, cubes.iter().flatten().map(now).chain([circuit.constraint]));
    let common = cone.size();
    for cube in &cubes {
        let assumptions: Vec<Lit> = cube.iter().map(next).collect();
        cone.shrink(common);
        cone.extend(aig, assumptions.iter().copied());
        let query =
            Query { assumptions: &assumptions, leaves: &cone.leaves, gates: &cone.gates, ..Query::default() };
        if solver.solve(query, budget)? {
            return Err(Error::Internal("the invariant is not inductive".into()));
        }
    }
    let clauses: Vec<Clause> = cubes.iter().map(|cube| cube.iter().map(|&lit| !lit).collect()).collect();
    Ok(Argument::Invariant(Invariant { rounds, clauses, lemmas: solver.proof.unwrap_or_default() }))
}
