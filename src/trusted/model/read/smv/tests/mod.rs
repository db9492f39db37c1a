//! Tests of the SMV reader, and an explorer that tries every input of a small circuit.

mod encoding;
mod errors;
mod interpreter;
mod properties;
mod semantics;
mod words;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::read;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::version::Version;
use crate::trusted::model::circuit::{Design, Domain, Occasion, Role, Variable};

fn try_design(text: &str, atoms: &[&str]) -> Result<Design> {
    let atoms: Vec<_> = atoms.iter().map(|&name| name.into()).collect();
    read(text, Version::LATEST, &Budget::unlimited())?.design(&atoms, &Budget::unlimited())
}

fn design(text: &str, atoms: &[&str]) -> Design {
    try_design(text, atoms).unwrap_or_else(|error| panic!("{}", error.in_source("model", text)))
}

/// Every assignment to `count` bits.
fn assignments(count: usize) -> impl Iterator<Item = Bits> {
    (0..1 << count).map(Bits::from_number)
}

/// The value of a variable, given the value of each node.
fn shown(variable: &Variable, values: &[bool]) -> String {
    let code = variable.bits.iter().rev().fold(0, |code, bit| code * 2 + i64::from(bit.value(values)));
    match &variable.domain {
        Domain::Boolean => code.to_string(),
        Domain::Range(low, high) => (low + code).min(*high).to_string(),
        word @ Domain::Word { .. } => word.name(code as u64),
        Domain::Symbols(symbols) => symbols[(code as usize).min(symbols.len() - 1)].to_string(),
    }
}

/// The reachable part of a model. A state is written as the values of its variables, with commas.
#[derive(Default)]
struct Explored {
    initial: BTreeSet<String>,
    successors: BTreeMap<String, BTreeSet<String>>,
    /// Each as `state: message`. Steps with a fault are not followed.
    faults: BTreeSet<String>,
}

impl Explored {
    fn of(text: &str) -> Explored {
        let Design { circuit, variables, faults, .. } = design(text, &[]);
        let name = |state: &Bits| {
            let values = circuit.evaluate(state, &Bits::default());
            variables.iter().filter(|v| v.role == Role::State).map(|v| shown(v, &values)).join(",")
        };
        let happening = |values: &[bool], at_start| {
            faults
                .iter()
                .filter(|fault| (fault.occasion == Occasion::Start) == at_start && fault.when.value(values))
                .collect_vec()
        };
        let (mut explored, mut todo, mut seen) = (Explored::default(), Vec::new(), BTreeSet::new());
        for state in assignments(circuit.latches.len()) {
            let values = circuit.evaluate(&state, &Bits::default());
            let is_reset =
                circuit.latches.iter().all(|latch| latch.reset != Some(!latch.value.value(&values)));
            if is_reset && circuit.initial.value(&values) {
                explored
                    .faults
                    .extend(happening(&values, true).iter().map(|f| format!("start: {}", f.message)));
                explored.initial.insert(name(&state));
                todo.push(state);
            }
        }
        while let Some(state) = todo.pop() {
            if !seen.insert(state.clone()) {
                continue;
            }
            let successors = explored.successors.entry(name(&state)).or_default();
            let positions = assignments(circuit.inputs.len()).map(|input| circuit.evaluate(&state, &input));
            for values in positions.filter(|values| circuit.constraint.value(values)) {
                let faults = happening(&values, false);
                explored
                    .faults
                    .extend(faults.iter().map(|fault| format!("{}: {}", name(&state), fault.message)));
                if faults.is_empty() {
                    successors.insert(name(&circuit.next_state(&values)));
                    todo.push(circuit.next_state(&values));
                }
            }
        }
        explored
    }

    fn initial(&self) -> String {
        self.initial.iter().join(" ")
    }

    fn states(&self) -> String {
        self.successors.keys().join(" ")
    }

    fn after(&self, state: &str) -> String {
        self.successors[state].iter().join(" ")
    }

    fn faults(&self) -> Vec<&str> {
        self.faults.iter().map(String::as_str).collect()
    }
}
