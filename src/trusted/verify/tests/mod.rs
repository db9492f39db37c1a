//! Tests of the checker. Unlike the checker, they call the solver: for honest certificates to spoil,
//! and to learn whether a claim is true.

mod alterations;
mod automaton;
mod counters;
mod forged_claims;
mod forged_proofs;
mod forged_reviews;
mod forged_runs;
mod forged_shortcuts;
mod induction;
mod monitors;
mod propagation;
mod rankings;
mod statements;
pub(crate) mod stored;
mod structure;
mod testers;
mod theory;
mod tie;
mod valuations;
mod version_one;
mod waits;
mod words;

use clap::ValueEnum;
use itertools::Itertools;

use super::obligations::Question;
use super::{Condition, Refusal, verify_within};
use crate::support::budget::Budget;
use crate::trusted::certificate::{Certificate, Task, Valuation};
use crate::trusted::formula::{Value, parse_property};
use crate::trusted::model::System;
use crate::{Aim, Engine, Model, Options};

pub(crate) const SERVER: &str = include_str!("../../../../certificates/models/server.json");
const PATIENT: &str = include_str!("../../../../certificates/models/patient.hoa");
pub(crate) const COUNTER: &str = include_str!("../../../../certificates/models/counter.smv");

/// What is wrong with a forged certificate: the condition that it breaks, and how.
type Forgery = (Condition, &'static str, Certificate);

/// A way to forge a part of a certificate.
type Edit<T> = (Condition, &'static str, fn(&mut T));

fn options(engine: Engine, aim: Aim, set: &[(&str, u32)]) -> Options {
    let set = set.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    Options { engine, aim, set, certify: true, ..Options::default() }
}

/// The solver's certificate for `check`, or for `sat` if there is no model.
fn honest(model: Option<&str>, formula: &str, options: &Options) -> Certificate {
    let outcome = match model {
        Some(model) => crate::check(&Model::parse(model).unwrap(), formula, options),
        None => crate::sat(formula, options),
    };
    outcome.unwrap().certificate.unwrap()
}

pub(crate) fn by(engine: Engine, model: Option<&str>, formula: &str) -> Certificate {
    honest(model, formula, &options(engine, Aim::Any, &[]))
}

/// A copy of `original` for each edit, which changes the `part` of it.
fn forge<T>(original: &Certificate, part: fn(&mut Certificate) -> &mut T, edits: &[Edit<T>]) -> Vec<Forgery> {
    check(original).unwrap();
    let apply = |&(condition, how, edit): &Edit<T>| {
        let mut forged = original.clone();
        edit(part(&mut forged));
        (condition, how, forged)
    };
    edits.iter().map(apply).collect()
}

fn check(certificate: &Certificate) -> Result<String, Refusal> {
    verify_within(certificate, &Budget::unlimited())
}

fn valuation(values: &[(&str, u32)]) -> Valuation {
    Valuation(values.iter().map(|&(name, number)| (name.to_owned(), Value::Finite(number))).collect())
}

/// A question about all traces.
fn question(task: Task, formula: &str) -> Question {
    let formula = parse_property("test", formula).unwrap().formula;
    let system = System::universal(formula.props.len());
    Question::new(task, formula, system)
}

#[test]
fn each_condition_refuses_its_forgeries() {
    let forgeries = [
        forged_claims::all(),
        version_one::false_claims(),
        forged_runs::all(),
        forged_shortcuts::all(),
        forged_proofs::all(),
        forged_reviews::all(),
    ]
    .concat();
    let wrong = forgeries.iter().filter_map(|(condition, how, forged)| match check(forged) {
        Err(Refusal::Broken(broken, _)) if broken == *condition => None,
        outcome => {
            Some(format!("{how}, for `{}`: expected {condition}, got {outcome:?}", forged.claim.formula))
        }
    });
    assert_eq!(wrong.collect_vec(), [""; 0]);

    let is_forged = |condition: &&Condition| forgeries.iter().any(|(broken, ..)| broken == *condition);
    let spared = Condition::value_variants().iter().filter(|condition| !is_forged(condition));
    assert_eq!(spared.collect_vec(), [&Condition::ClaimMatches], "`tie` has the mismatches");
}

#[test]
fn the_manual_has_a_row_for_each_condition() {
    let manual = include_str!("../../../../docs/certificates.md");
    let section = manual.split("\n## ").find(|section| section.starts_with("Conditions")).unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(
        rows.collect_vec(),
        Condition::value_variants().iter().map(Condition::to_string).collect_vec()
    );
}
