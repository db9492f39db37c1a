//! Adds the findings of a review to the certificate of its verdict.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::set::Set;
use crate::solve::outcome::Outcome;
use crate::solve::search::confirm;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result, WarningKind, unless_limited};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::review::{Against, Contradiction, Premise, Requirement, ReviewClaim};
use crate::trusted::certificate::{Certificate, Valuation};
use crate::trusted::formula::{Property, Value};

/// The share of the time for proving the parts. The rest is for checking them together.
const SHARE_FOR_PARTS: f64 = 0.6;

/// A finding that cannot be proved in time is left out, with a warning.
pub fn add_findings(
    outcome: &mut Outcome,
    set: &Set<'_>,
    findings: &[Contradiction],
    budget: &Budget,
) -> Result<()> {
    let Some(verdict) = outcome.certificate.take() else { return Ok(()) };
    let mut prover =
        Prover { set, budget: budget.share_of_time(SHARE_FOR_PARTS), known: FxHashMap::default() };
    let mut version = verdict.version()?;
    let mut proved = Vec::new();
    let mut parts = Vec::new();
    for finding in findings {
        let premises = finding.premises(set.formulas.len());
        if let Some(own) = premises.map(|it| prover.prove(it)).collect::<Result<Option<Vec<_>>>>()? {
            let formula_in = |version| finding.against.formula(&[], &set.formulas, version);
            if formula_in(version) != formula_in(Version::LATEST) {
                version = Version::LATEST;
            }
            parts.extend(own);
            proved.push(finding.clone());
        }
    }
    let mut is_lacking = proved.len() < findings.len();

    let requirement = |(name, property): (&String, &Property)| Requirement {
        name: name.clone(),
        formula: property.text.clone(),
    };
    let values = set.options.set.iter().map(|(name, number)| (name.clone(), Value::Finite(*number)));
    let mut certificate = Certificate::new(verdict.claim, verdict.evidence.facts, version);
    certificate.evidence.parts = parts;
    certificate.claim.review = Some(ReviewClaim {
        requirements: set.names.iter().zip(&set.given.list).map(requirement).collect(),
        valuation: Valuation(values.collect()),
        findings: proved,
    });
    // Each part was checked in time, and the verdict should not be lost to checking them together.
    if unless_limited(confirm(&certificate, &set.options.budget_of(None)))?.is_none() {
        certificate.claim.review = None;
        certificate.evidence.parts.clear();
        is_lacking = true;
    }
    outcome.certificate = Some(certificate);
    warn_if_lacking(outcome, is_lacking);
    Ok(())
}

pub fn warn_if_lacking(outcome: &mut Outcome, is_lacking: bool) {
    if is_lacking && outcome.certificate.is_some() {
        let warning = Diagnostic::new("a limit was reached, so the certificate lacks some findings");
        outcome.warn(WarningKind::Incomplete, [warning]);
    }
}

struct Prover<'a> {
    set: &'a Set<'a>,
    budget: Budget,
    /// Clashes share premises.
    known: FxHashMap<(Vec<usize>, Against), Option<Certificate>>,
}

impl Prover<'_> {
    fn prove(&mut self, Premise { members, against, .. }: Premise) -> Result<Option<Certificate>> {
        Ok(match self.known.entry((members, against)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(_) if self.budget.check().is_err() => None,
            Entry::Vacant(entry) => {
                let formula = self.set.formula(&entry.key().0, against)?;
                let outcome = self.set.ask(&formula, true, &self.budget)?;
                entry.insert(outcome.certificate).clone()
            }
        })
    }
}
