//! Turns the facts behind a claim into a certificate, and has the checker accept it.

use std::time::Instant;

use itertools::Itertools;

use super::oracle::{Evidence, Oracle};
use super::stretch::no_path;
use crate::engine::bdd::squaring::leaps;
use crate::engine::{Finding, Problem, Prover};
use crate::solve::witness::trace_of;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Certificate, Claim, Emptiness, Fact, Family, Proof, Valuation};
use crate::trusted::expression::stem;
use crate::trusted::formula::spelling::is_word_char;
use crate::trusted::formula::{Atom, Formula, Value};
use crate::trusted::model::read::aiger::HEADING;
use crate::trusted::model::{Format, System};
use crate::trusted::values::unrelated;
use crate::trusted::verify::claim::{self, formula_in};
use crate::trusted::verify::obligations::family_system;
use crate::trusted::verify::{Refusal, verify_within};

const GREATEST_IN_VERSION_TWO: u32 = 1_000_000;

/// `needed` are the valuations that the claim speaks of. The oracle has settled them all.
pub fn certify(oracle: &mut Oracle, claim: Claim, needed: &[Vec<Value>]) -> Result<Certificate> {
    let facts = facts_behind(oracle, needed)?;
    let formula = &oracle.question.formula;
    let version = match fits_version_two(formula, &facts, needed) {
        true => oldest_version(&claim, formula, &oracle.budget)?,
        false => Version::Three,
    };
    let certificate = Certificate::new(claim, facts, version);
    let start = Instant::now();
    let checked = confirm(&certificate, &oracle.budget);
    oracle.stats.add_time("check proof", start.elapsed());
    checked.map(|()| certificate)
}

/// Writes out the proofs of the facts that settle the `needed` valuations. The oracle forgets them.
pub fn facts_behind(oracle: &mut Oracle, needed: &[Vec<Value>]) -> Result<Vec<Fact>> {
    let start = Instant::now();
    oracle.budget.note(|| "writing the certificate".into());
    let mut facts = Vec::new();
    for index in needed.iter().filter_map(|valuation| oracle.lookup(valuation)).unique().collect_vec() {
        let valuation = oracle.facts[index].valuation.clone();
        let proof = match &mut oracle.facts[index].evidence {
            Evidence::Lasso(family) => Proof::witness(&oracle.question.system, &family.run),
            Evidence::Folded(folded) => {
                let System::Circuit(system) = &oracle.question.system else { return Err(no_path()) };
                Proof::Runs(leaps::runs(system, folded, &oracle.budget)?)
            }
            Evidence::Pumped(family) => {
                let family = family.clone();
                Proof::Pumped { no_exception: no_exception(oracle, &family, &valuation)?, family }
            }
            Evidence::NoWitness(proof) => {
                let (problem, prover) =
                    proof.take().ok_or_else(|| Error::Internal("a proof was dropped".into()))?;
                Proof::NoWitness(emptiness(oracle, &problem, prover)?)
            }
        };
        facts.push(Fact { valuation: Valuation::of(&oracle.question.formula, (0..).zip(valuation)), proof });
    }
    oracle.facts.clear();
    oracle.stats.add_time("write proof", start.elapsed());
    Ok(facts)
}

/// Has the checker accept a certificate of our own. A refusal is a bug.
pub fn confirm(certificate: &Certificate, budget: &Budget) -> Result<()> {
    budget.note(|| "checking the certificate".into());
    accepted(verify_within(certificate, budget))
}

/// The same where the checker has accepted this evidence, about this model, for another claim. What is left is
/// that the stronger formula implies this one too.
pub fn confirm_claim(certificate: &Certificate, budget: &Budget) -> Result<()> {
    accepted(claim::read(certificate, budget))
}

fn accepted<T>(checked: Result<T, Refusal>) -> Result<()> {
    match checked {
        Ok(_) => Ok(()),
        Err(Refusal::Limit(limit)) => Err(limit.into()),
        Err(refusal) => Err(Error::Internal(format!("the checker refused the certificate: {refusal}"))),
    }
}

/// Whether the checker of release 2 takes all these numbers and proofs.
fn fits_version_two(formula: &Formula, facts: &[Fact], needed: &[Vec<Value>]) -> bool {
    let of_facts = facts.iter().flat_map(|fact| fact.valuation.iter().map(|(_, value)| value));
    let mut values = needed.iter().flatten().copied().chain(of_facts);
    values.all(|value| value == Value::Unbounded || value <= Value::Finite(GREATEST_IN_VERSION_TWO))
        && formula.nodes().all(|(_, node)| node.constant() <= GREATEST_IN_VERSION_TWO)
        && !facts.iter().any(|fact| matches!(&fact.proof, Proof::Runs(runs) if runs.has_leap()))
}

/// Version 2 wherever the claim means the same in it, so that the checker of an earlier release can read it too.
fn oldest_version(claim: &Claim, asked: &Formula, budget: &Budget) -> Result<Version> {
    // The record and the declarations of a design have fields that version 2 lacks.
    if claim.model.as_ref().is_some_and(|model| is_circuit(model.format) && model.source.contains(HEADING)) {
        return Ok(Version::Three);
    }
    // Plain, undeclared propositions under the old operators need not be read again. A `let` may hide an argument.
    let is_word = |atom: &Atom| atom.chars().all(is_word_char);
    let is_old = |text: &String| {
        ["rose(", "fell(", "property", "$", "let", "var"].iter().all(|new| !text.contains(new))
    };
    if asked.props.iter().all(is_word) && claim.second.iter().chain([&claim.formula]).all(is_old) {
        return Ok(Version::Two);
    }
    let [Ok(old), Ok(formula)] = [Version::Two, Version::Three].map(|version| formula_in(claim, version))
    else {
        return Ok(Version::Three);
    };
    let differs = match claim.model.as_ref().map(|model| model.format) {
        None => !unrelated(&formula, Version::Two, budget)?.is_empty(),
        Some(format) if is_circuit(format) => false,
        Some(_) => formula
            .props
            .iter()
            .filter_map(Atom::comparison)
            .any(|it| it.calculates() || it.names().any(|name| name != stem(name))),
    };
    Ok(if differs || old != formula { Version::Three } else { Version::Two })
}

fn is_circuit(format: Format) -> bool {
    matches!(format, Format::Aiger | Format::AigerBinary)
}

/// Proves that every member of the family is a witness, by finding no trace of it that is not.
fn no_exception(oracle: &mut Oracle, family: &Family, valuation: &[Value]) -> Result<Emptiness> {
    let question = &oracle.question;
    let mut core = question.core(valuation, &oracle.budget)?;
    core.root = !core.root;
    let system = family_system(family, trace_of(question, &family.run).letters, question.formula.props.len());
    match oracle.search_in(system, core)? {
        (problem, Finding::Nothing { prover, .. }) => emptiness(oracle, &problem, prover),
        _ => Err(Error::Internal("a member of a pumped family is no witness".into())),
    }
}

fn emptiness(oracle: &Oracle, problem: &Problem, prover: Prover) -> Result<Emptiness> {
    let argument = prover(&oracle.budget)?;
    let monitors =
        problem.monitors_for(&argument).ok_or_else(|| Error::Internal("a proof has no monitors".into()))?;
    Ok(Emptiness { monitors: monitors.clone(), argument })
}
