//! Whether a model can reach a state without a successor.
//!
//! Listing states finds a shortest path, and is tried first. For a circuit with too many, the inputs
//! are quantified out of the constraint, which makes deadlock a safety property for all the engines.

use itertools::Itertools;

use super::path::{changes, to_trouble, with_path};
use super::quantify::exists;
use crate::solve::witness::Replay;
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::support::wording::Wording;
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::Formula;
use crate::trusted::model::circuit::{Design, Role};
use crate::trusted::model::{Body, Goal, Model, Paths, Reduction, Space, System};

const LISTING_ALLOWANCE: i64 = 1_000_000;

pub fn find(model: &Model, design: Design, budget: &Budget) -> Result<()> {
    let path = match &model.body {
        Body::Graph(graph)
            if (0..graph.edges.states.len() as u32).any(|state| graph.edges.is_deadlock(state)) =>
        {
            let path = Space::new(model.system(&Formula::default(), Paths::Infinite, budget)?)
                .path_to_deadlock(budget)?;
            path.map(|path| path.into_iter().map(|state| graph.name(state)).collect())
        }
        _ if design.circuit.constraint != Lit::TRUE => in_circuit(design, budget)?,
        _ => None,
    };
    let Some(path) = path else { return Ok(()) };
    let error = with_path("the model has a deadlock: a reachable state without a successor", path);
    let of_smv = if matches!(model.body, Body::Smv(_)) { ", which gives NuSMV's answers" } else { "" };
    let help = Wording::new(|audience| {
        let [repeat, ignore] = ["loop", "ignore"].map(|value| audience.setting("deadlock", value));
        format!("{repeat} lets such a state repeat, and {ignore} keeps infinite paths only{of_smv}")
    });
    Err(error.help(help).into())
}

/// A line for each step of a path to a deadlock.
pub fn in_circuit(mut design: Design, budget: &Budget) -> Result<Option<Vec<String>>> {
    design.circuit.fair.clear();
    design.vectors.clear();
    design.variables.retain(|variable| variable.role == Role::State);
    if let Ok(path) = by_listing(&design, &budget.with_fuel(LISTING_ALLOWANCE)) {
        return Ok(path);
    }
    let circuit = &mut design.circuit;
    match exists(&mut circuit.aig, &circuit.inputs, circuit.constraint, budget)? {
        Some(can_move) => Ok(to_trouble(design, &[!can_move], budget)?.map(|(_, path)| path)),
        None => Ok(by_listing(&design, budget)?),
    }
}

fn by_listing(design: &Design, budget: &Budget) -> Result<Option<Vec<String>>, Limit> {
    let reduction = std::sync::Arc::new(Reduction::new(design.clone().into(), Goal::Deadlocks));
    let mut space = Space::new(System::Circuit(reduction.clone()));
    let Some(path) = space.path_to_deadlock(budget)? else { return Ok(None) };
    let run = space.run_along(&path, budget)?;
    let values = Replay::finite(&reduction, &run, budget)?.values;
    let at =
        |position: usize| design.variables.iter().zip(values.iter().map(|values| values[position])).collect();
    Ok(Some(changes(&(0..run.steps.len()).map(at).collect_vec())))
}
