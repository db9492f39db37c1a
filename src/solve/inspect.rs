//! Looks for what would make a verdict misleading: a deadlock, a fault in the model, or no fair trace.
//!
//! Each search has a fixed allowance of steps, so that a large model still gets its verdict. What
//! could not be ruled out becomes a warning.

use std::sync::Arc;

use itertools::Itertools;

use super::oracle::{Evidence, Oracle};
use super::{Deadlock, Options, Witness};
use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::{Diagnostic, Error, Result};
use crate::certificate::Task;
use crate::formula::parse_property;
use crate::model::circuit::{Circuit, Design, Fault, Role};
use crate::model::{Body, Format, Goal, Model, Paths, Reduction, Run, Space, Step, System};
use crate::sat::{Cone, Query, Solver};
use crate::verify::obligations::Question;

const DEADLOCK_ALLOWANCE: i64 = 10_000_000;
const SEARCH_ALLOWANCE: i64 = 50_000_000;
const LONGEST_PATH_SHOWN: usize = 30;

/// Fails on a deadlock or a fault that can be reached, and returns warnings.
pub fn inspect(model: &Model, deadlock: Option<Deadlock>, budget: &Budget) -> Result<Vec<String>> {
    let design = model.design(&[], budget)?;
    let mut warnings = Vec::new();
    if !settled(find_fault(&design, &budget.with_fuel(SEARCH_ALLOWANCE)), budget)? {
        warnings.push("could not rule out a value out of range, or a `case` with no true branch".to_owned());
    }
    let allowance = match (deadlock, model.format) {
        (Some(Deadlock::Error), _) | (None, Format::Json) => budget.clone(),
        (None, Format::Smv) => budget.with_fuel(DEADLOCK_ALLOWANCE),
        _ => return Ok(warnings),
    };
    if !settled(find_deadlock(model, design, &allowance), budget)? {
        let warning =
            "the model is too large to rule out a deadlock, so the verdict is about its infinite paths";
        warnings.push(warning.to_owned());
    }
    Ok(warnings)
}

/// A warning, unless the model has a fair trace.
pub fn vacuity(model: &Model, paths: Paths, budget: &Budget) -> Option<String> {
    let search =
        || witness_against("false", model.system(&[], paths, budget)?, &budget.with_fuel(SEARCH_ALLOWANCE));
    match search() {
        Ok(Some(_)) => None,
        Ok(None) => Some("the model has no fair trace, so every formula holds".to_owned()),
        Err(_) => {
            Some("could not find a fair trace of the model; if it has none, every formula holds".to_owned())
        }
    }
}

/// False if a search ran out of its own allowance.
fn settled(search: Result<()>, budget: &Budget) -> Result<bool> {
    match search {
        Err(Error::Limit(_)) => Ok(budget.check().map(|()| false)?),
        other => other.map(|()| true),
    }
}

/// The search for a trace that violates `formula`, and the fact that it found, if it found one.
fn witness_against(formula: &str, system: System, budget: &Budget) -> Result<Option<(Question, Evidence)>> {
    let question = Question::new(Task::Check, parse_property("", formula)?.formula, system);
    let mut oracle = Oracle::new(question, &Options::default(), budget);
    let works = oracle.works(&[])?;
    Ok(oracle.facts.pop().filter(|_| !works).map(|fact| (oracle.question, fact.evidence)))
}

fn find_fault(design: &Design, budget: &Budget) -> Result<()> {
    let mut circuit = design.circuit.clone();
    let resets = circuit.latches.iter().filter_map(|latch| Some(latch.value.negate_if(!latch.reset?)));
    let at_start = resets.chain([circuit.initial]).collect_vec();
    let mut possible: Vec<&Fault> = Vec::new();
    for fault in &design.faults {
        let context = if fault.at_start { &at_start[..] } else { &[] };
        if can_be_true(&circuit, &[context, &[fault.when]].concat(), budget)? {
            if fault.at_start {
                return Err(Error::input(format!("in an initial state, {}", fault.message)));
            }
            possible.push(fault);
        }
    }
    if possible.is_empty() {
        return Ok(());
    }
    // The last step may break the constraint: the fault may be the very reason why it does.
    let faulty = circuit.aig.any(possible.iter().map(|fault| fault.when));
    circuit.constraint = circuit.aig.or(circuit.constraint, faulty);
    let atoms = [faulty].into_iter().chain(possible.iter().map(|fault| fault.when)).collect();
    let system = Model::circuit_system(Design { circuit, atoms, ..design.clone() }, Paths::Prefixes, budget)?;
    let which = (0..possible.len()).map(|index| format!("fault{index}")).join(" | ");
    let Some((question, Evidence::Lasso(family))) =
        witness_against(&format!("G !(faulty & ({which}))"), system, budget)?
    else {
        return Ok(());
    };
    let witness = Witness::new(&question, &family, false, &[])?;
    let position = witness.trace.letters.iter().position(|letter| letter.contains(0)).unwrap_or(0);
    let fault = witness.trace.letters[position].iter().nth(1).map_or(0, |prop| prop - 1);
    let describe = |at: usize| {
        witness
            .variables
            .iter()
            .map(|(variable, values)| (variable.name.as_str(), variable.domain.name(values[at])))
            .collect()
    };
    Err(with_path(possible[fault].message.clone(), changes((0..=position).map(describe).collect())).into())
}

fn can_be_true(circuit: &Circuit, lits: &[Lit], budget: &Budget) -> Result<bool> {
    let (mut cone, mut solver) = (Cone::new(&circuit.aig), Solver::default());
    cone.extend(&circuit.aig, lits.iter().copied());
    solver.reset(circuit.aig.size());
    solver.add_gates(&circuit.aig, cone.gates.iter().map(|&gate| gate as usize));
    Ok(solver.solve(
        Query { assumptions: lits, leaves: &cone.leaves, gates: &cone.gates, ..Query::default() },
        budget,
    )?)
}

fn find_deadlock(model: &Model, mut design: Design, budget: &Budget) -> Result<()> {
    let system = match &model.body {
        Body::Graph(graph)
            if !(0..graph.edges.states.len() as u32).any(|state| graph.edges.is_deadlock(state)) =>
        {
            return Ok(());
        }
        Body::Graph(_) => model.system(&[], Paths::Infinite, budget)?,
        _ if design.circuit.constraint == Lit::TRUE => return Ok(()),
        _ => {
            design.circuit.fair.clear();
            System::Circuit(Reduction::new(Arc::new(design), Goal::Deadlocks).into())
        }
    };
    let mut space = Space::new(system.clone());
    let Some(path) = space.path_to_deadlock(budget)? else { return Ok(()) };
    let lines = match &system {
        System::Graph { graph, .. } => path.iter().map(|&state| graph.name(state)).collect(),
        System::Circuit(reduction) => {
            let run = space.run_along(&path, budget)?;
            changes(states_along(reduction, &run))
        }
    };
    let error = with_path("the model has a deadlock: a reachable state without a successor".into(), lines);
    Err(error
        .help("`--deadlock loop` lets such a state repeat, and `--deadlock ignore` keeps infinite paths only")
        .into())
}

/// The state variables of the whole design along a finite run of its reduction.
fn states_along<'a>(reduction: &'a Reduction, run: &Run) -> Vec<Vec<(&'a str, String)>> {
    let design = &reduction.whole;
    let describe = |step: &Step| {
        let values = design.circuit.evaluate(&step.state, &step.input);
        let variables = design.variables.iter().filter(|variable| variable.role == Role::State);
        variables
            .map(|variable| (variable.name.as_str(), variable.domain.name(variable.index(&values))))
            .collect()
    };
    super::replay::Replay::once(reduction, run).iter().map(describe).collect()
}

/// For each position at which something changes, the variables that do.
fn changes(positions: Vec<Vec<(&str, String)>>) -> Vec<String> {
    let changed = |at: usize| {
        let new = positions[at]
            .iter()
            .enumerate()
            .filter(|&(index, value)| at == 0 || positions[at - 1][index] != *value);
        new.map(|(_, (name, value))| format!("{name} = {value}")).join(", ")
    };
    (0..positions.len()).map(changed).filter(|line| !line.is_empty()).collect()
}

fn with_path(message: String, lines: Vec<String>) -> Diagnostic {
    let (half, length) = (LONGEST_PATH_SHOWN / 2, lines.len());
    let shown = lines.into_iter().enumerate().filter_map(|(at, line)| match at {
        _ if length <= LONGEST_PATH_SHOWN || at < half || at >= length - half => {
            Some(format!("\n  {at:>3}: {line}"))
        }
        _ => (at == half).then(|| "\n       ...".to_owned()),
    });
    Diagnostic::new(format!("{message}\nThe path to it:{}", shown.collect::<String>()))
}
