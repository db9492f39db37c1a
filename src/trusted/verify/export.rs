//! Writes the obligations of a certificate's invariants in DIMACS, so that any SAT solver can give a
//! second opinion on them. Nothing here bears on whether a certificate is accepted.

use std::io::{self, BufWriter, Write};

use itertools::{Itertools, chain};

use super::obligations::{Obligation, Product, Tableau, count_rounds};
use super::refusal::Refusal;
use super::{claim, emptiness, facts, induction};
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Annotation, Argument, Certificate, Clause, Emptiness, Invariant};
use crate::trusted::formula::Value;
use crate::trusted::lower::Core;
use crate::trusted::model::System;
use crate::trusted::model::circuit::Circuit;

/// Each obligation of a certificate that has been verified, with a name for its file.
pub fn obligations(certificate: &Certificate, budget: &Budget) -> Result<Vec<(String, Obligation)>, Refusal> {
    let claim::Reading { question, superseded, .. } = claim::read(certificate, budget)?;
    let mut named = Vec::new();
    for (index, fact) in certificate.evidence.facts.iter().enumerate() {
        let valuation = claim::values(&question, &fact.valuation, |_| Some(Value::Unbounded), |_| None)?;
        let mut about = question.clone();
        if let Some(superseded) = &superseded
            && facts::check(&question, &valuation, &fact.proof, budget).is_err()
        {
            about.system = superseded.system.clone();
        }
        let Some((system, core, proof)) = facts::emptiness_claim(&about, &valuation, &fact.proof, budget)?
        else {
            continue;
        };
        if let Some((circuit, annotation)) = annotated_circuit(&system, &core, proof, budget)? {
            let annotated = induction::annotated(&circuit, &annotation)?;
            named.push((format!("fact{index}-initiation.cnf"), annotated.initiation()));
            named.push((format!("fact{index}-consecution.cnf"), annotated.consecution()));
        }
    }
    Ok(named)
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

/// Writes a formula that is unsatisfiable just if the obligation is met.
///
/// Node `n` is variable `n + 1`. After the nodes, each goal has a variable that says that it is false.
pub fn write_dimacs(mut obligation: Obligation, output: impl Write) -> io::Result<()> {
    obligation.prune(&[]);
    let failures = (obligation.gates.len()..).map(Lit::of).take(obligation.goals.len()).collect_vec();
    let denials = failures
        .iter()
        .zip(&obligation.goals)
        .flat_map(|(&fails, goal)| goal.iter().map(move |&lit| vec![!fails, !lit]));
    let premises = obligation.premises().map(|clause| clause.to_vec());
    let clauses: Vec<Clause> = chain!([vec![Lit::TRUE]], premises, denials, [failures.clone()]).collect();

    let mut output = BufWriter::new(output);
    writeln!(output, "p cnf {} {}", obligation.gates.len() + failures.len(), clauses.len())?;
    for clause in clauses {
        for lit in clause {
            write!(output, "{}{} ", if lit.is_negated() { "-" } else { "" }, lit.node() + 1)?;
        }
        writeln!(output, "0")?;
    }
    output.flush()
}
