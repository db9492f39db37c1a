//! Restates a valid certificate for checkers that share no code with ours, and says what it cannot restate.

use itertools::Itertools;

use super::dimacs::Dimacs;
use super::witness_circuit::WitnessCircuit;
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Annotation, Argument, Certificate, Emptiness, Invariant, Proof};
use crate::trusted::lower::Core;
use crate::trusted::model::System;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::{Product, Tableau, count_rounds};
use crate::trusted::verify::{Refusal, claim, emptiness, facts, induction};

/// What other programs can check of a certificate.
#[derive(Default)]
#[non_exhaustive]
pub struct Export {
    /// The obligations of its invariants.
    pub obligations: Vec<Dimacs>,
    /// For `holds` on a bad state of an AIGER file, the whole claim in a form that Certifaiger checks.
    pub witness_circuit: Option<WitnessCircuit>,
    /// What the obligations do not cover, fact by fact, in words.
    pub left_out: Vec<String>,
}

/// The certificate must have been verified.
pub fn export(certificate: &Certificate, budget: &Budget) -> Result<Export, Refusal> {
    let claim::Reading { formula, question, superseded, .. } = claim::read(certificate, budget)?;
    let mut export = Export::default();
    let mut induction = None;
    for (index, fact) in certificate.evidence.facts.iter().enumerate() {
        let valuation = claim::values_of_fact(&question, fact)?;
        let mut about = question.clone();
        if let Some(superseded) = &superseded
            && facts::check(&question, &valuation, &fact.proof, budget).is_err()
        {
            about.system = superseded.system.clone();
        }
        let at = if fact.valuation.is_empty() { String::new() } else { format!(" ({})", fact.valuation) };
        let mut leave_out = |what: &str| export.left_out.push(format!("fact {index}{at}: {what}"));
        if !matches!(fact.proof, Proof::NoWitness(_)) {
            leave_out("its trace");
        }
        let Some((system, core, proof)) = facts::emptiness_claim(&about, &valuation, &fact.proof, budget)?
        else {
            continue;
        };
        let Some((circuit, annotation)) = annotated_circuit(&system, &core, proof, budget)? else {
            leave_out("its ranking");
            continue;
        };
        if !proof.monitors.0.is_empty() {
            leave_out("that its monitors are right");
        }
        let annotated = induction::annotated(&circuit, &annotation)?;
        for (step, obligation) in
            [("initiation", annotated.initiation()), ("consecution", annotated.consecution())]
        {
            export.obligations.push(Dimacs { name: format!("fact{index}-{step}.cnf"), obligation });
        }
        if let (Proof::NoWitness(_), Argument::Induction(_)) = (&fact.proof, &proof.argument) {
            induction = Some((circuit, annotation));
        }
    }
    if let Some(review) = certificate.claim.review.as_ref().filter(|review| !review.findings.is_empty()) {
        export.left_out.push(format!("the findings of the review ({})", review.findings.len()));
    }
    export.witness_circuit = WitnessCircuit::of(&certificate.claim, &formula, &question, induction, budget)?;
    Ok(export)
}

/// Nothing for a proof that lists its states.
fn annotated_circuit(
    system: &System,
    core: &Core,
    Emptiness { monitors, argument }: &Emptiness,
    budget: &Budget,
) -> Result<Option<(Circuit, Annotation)>, Refusal> {
    Ok(match argument {
        Argument::Ranking(_) => None,
        Argument::Induction(proof) => Some((
            emptiness::product(system, core, monitors, proof.relaxed, budget)?,
            proof.annotation.clone(),
        )),
        // Here the invariant itself says that the rounds are bounded, so no rank is needed.
        Argument::Invariant(Invariant { rounds, clauses, .. }) => {
            let mut circuit = Product::new(system, &Tableau::new(core, monitors, budget)?, budget)?.circuit;
            count_rounds(&mut circuit, *rounds);
            circuit.fair = vec![Lit::FALSE];
            let latches = circuit.latches.iter().map(|latch| latch.value).collect_vec();
            let given = clauses.iter().map(|clause| clause.iter().map(|lit| lit.mapped(&latches)).collect());
            let invariant = given.chain(latches.last().map(|&last| vec![!last])).collect();
            Some((circuit, Annotation { invariant, ..Annotation::default() }))
        }
    })
}
