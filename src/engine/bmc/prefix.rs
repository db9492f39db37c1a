//! Bounded search for a path to one fair step, which is then closed to a lasso.
//!
//! That is all that the violation of a safety property needs, and it spares the solver the loop. The
//! frames are copied into one graph, which folds the constants that spread from the initial state.

use std::sync::Arc;

use crate::engine::closing::{close_simplified, family_of_simplified};
use crate::engine::paths::{Lasso, Path};
use crate::engine::simplify::Simplified;
use crate::engine::{Finding, Problem, no_lasso};
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;

/// The search ends after this many paths that could not be closed: the question is one of liveness.
const MOST_DEAD_ENDS: u32 = 4;
const MOST_NODES: usize = 1 << 22;

pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    let lasso = find(problem.simplified(budget)?, budget)?;
    let lasso = lasso.ok_or_else(no_lasso)?;
    Ok(Finding::Lasso(family_of_simplified(problem, &lasso, budget)?))
}

/// The literals of one copy of the circuit.
struct Frame {
    inputs: Vec<Lit>,
    constraint: Lit,
    fair: Lit,
}

pub fn find(simplified: &Simplified, budget: &Budget) -> Result<Option<Lasso>, Limit> {
    let circuit = &simplified.viable;
    let mut aig = Aig::default();
    let start: Vec<Lit> = circuit
        .latches
        .iter()
        .map(|latch| latch.reset.map_or_else(|| aig.variable(), Lit::constant))
        .collect();
    let mut state = start.clone();
    let mut frames = Vec::<Frame>::new();
    let mut dead_ends = 0;
    while aig.size() < MOST_NODES && frames.len() < MOST_NODES / circuit.aig.size() {
        let searched = frames.len();
        while frames.len() < 8 + searched * 2 {
            budget.spend(1 + circuit.aig.size() / 16)?;
            let mut leaves = vec![None; circuit.aig.size()];
            circuit
                .latches
                .iter()
                .zip(&state)
                .for_each(|(latch, &value)| leaves[latch.value.node()] = Some(value));
            let images = aig.import(&circuit.aig, 0..leaves.len(), |aig, node| {
                leaves[node].unwrap_or_else(|| aig.variable())
            });
            let image = |lit: &Lit| lit.mapped(&images);
            state = circuit.latches.iter().map(|latch| image(&latch.next)).collect();
            let inputs = circuit.inputs.iter().map(image).collect();
            frames.push(Frame {
                inputs,
                constraint: image(&circuit.constraint),
                fair: image(&circuit.fair[0]),
            });
        }
        let leaves = start.iter().chain(frames.iter().flat_map(|frame| &frame.inputs)).copied();
        let roots: Vec<Lit> = frames.iter().flat_map(|frame| [frame.constraint, frame.fair]).collect();
        let netlist = Arc::new(Netlist::new(&aig, leaves, &roots));
        let mut solver = Solver::new(netlist.clone());
        for (last, frame) in frames.iter().enumerate() {
            solver.add_clause([netlist.literal(frame.constraint)]);
            let fair = netlist.literal(frame.fair);
            if last >= searched && solver.solve(&[fair], budget)? {
                let bits = |lits: &[Lit]| {
                    Bits::from_bools(lits.iter().map(|&lit| solver.value(netlist.literal(lit))))
                };
                let inputs = frames[..=last].iter().map(|frame| bits(&frame.inputs)).collect();
                let lasso = close_simplified(simplified, &Path { start: bits(&start), inputs }, budget)?;
                dead_ends += 1;
                if lasso.is_some() || dead_ends == MOST_DEAD_ENDS {
                    return Ok(lasso);
                }
            } else if solver.is_contradictory() {
                return Ok(None);
            } else if dead_ends == 0 {
                solver.add_consequence([!fair]);
            }
        }
    }
    Ok(None)
}
