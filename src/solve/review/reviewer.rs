//! The search for the findings of a review, and their certificates.
//!
//! Each finding is that some formula has no trace. Its members are cut down by dropping whole blocks of
//! them, and then ever smaller ones, as in delta debugging. A question that reaches a limit keeps its
//! members in, so what is reported is true, though perhaps not minimal.

use itertools::Itertools;

use crate::solve::options::Options;
use crate::solve::outcome::{Finding, Outcome, Review};
use crate::solve::question::{Request, Subject};
use crate::solve::search::confirm;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, WarningKind};
use crate::trusted::certificate::review::{
    Against, Contradiction, Requirement, ReviewClaim, conjunction, in_context, triggered,
};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{Formula, Property, Value, kinds};

/// The share of the remaining time that one question may take, once the verdict is known.
const SHARE_FOR_ONE: f64 = 0.25;

pub struct Reviewer {
    names: Vec<String>,
    formulas: Vec<Formula>,
    whole: Formula,
    /// With the values at which the findings hold.
    options: Options,
    budget: Budget,
    findings: Vec<Contradiction>,
    undecided: Vec<String>,
}

impl Reviewer {
    pub fn new(requirements: &[Property], whole: &Formula, options: Options, budget: Budget) -> Reviewer {
        let name = |(index, property)| Requirement::name_of(index, property);
        Reviewer {
            names: requirements.iter().enumerate().map(name).collect(),
            formulas: requirements.iter().map(|property| property.formula.clone()).collect(),
            whole: whole.clone(),
            options,
            budget,
            findings: Vec::new(),
            undecided: Vec::new(),
        }
    }

    pub fn everyone(&self) -> Vec<usize> {
        (0..self.formulas.len()).collect()
    }

    /// Nobody sees the warnings of these questions, so no time is spent on why a verdict holds.
    fn ask(&self, formula: &Formula, certify: bool, budget: &Budget) -> Result<Outcome> {
        let mut options = Options { certify, stats: false, skip_vacuity: true, ..self.options.clone() };
        options.set.retain(|(name, _)| formula.params.contains(name));
        Request {
            subject: &Subject::Sat,
            property: &Property::of(formula),
            options: &options,
            prefixes: false,
        }
        .solve(budget)
    }

    fn formula(&self, members: &[usize], against: Against) -> Result<Formula> {
        against
            .formula(members, &self.formulas)
            .map(|part| in_context(part, &self.whole))
            .ok_or_else(|| Error::Internal("a finding is about no requirement".into()))
    }

    /// Nothing at a limit, or where a parameter without a value would be used both ways.
    fn has_trace(&self, members: &[usize], against: Against) -> Result<Option<bool>> {
        let formula = self.formula(members, against)?;
        if !self.is_monotone(&formula) {
            return Ok(None);
        }
        let verdict = self.ask(&formula, false, &self.budget.share_of_time(SHARE_FOR_ONE))?.verdict;
        Ok((verdict != Verdict::Unknown).then_some(verdict == Verdict::Sat))
    }

    fn is_monotone(&self, formula: &Formula) -> bool {
        let is_set = |param: &String| self.options.set.iter().any(|(name, _)| name == param);
        formula.params.iter().zip(kinds(formula)).all(|(param, kind)| kind.is_ok() || is_set(param))
    }

    /// Records that the `members`, or fewer, have no trace.
    pub fn add_finding(&mut self, mut members: Vec<usize>, against: Against) -> Result<()> {
        let mut block = members.len();
        let mut minimal = true;
        while block > 0 {
            block = block.div_ceil(2);
            let mut start = 0;
            while start < members.len() {
                let fewer = [&members[..start], members.get(start + block..).unwrap_or_default()].concat();
                match self.has_trace(&fewer, against)? {
                    Some(false) => members = fewer,
                    Some(true) => start += block,
                    None => {
                        // Only the last round, with single members, shows that each is needed.
                        minimal &= block > 1;
                        start += block;
                    }
                }
            }
            block = if block == 1 { 0 } else { block };
        }
        self.findings.push(Contradiction { members: members.into_iter().collect(), against, minimal });
        Ok(())
    }

    /// Gives the outcome a trace on which many triggers occur, and returns whose they are.
    pub fn look_at_triggers(&mut self, outcome: &mut Outcome) -> Result<Vec<usize>> {
        let triggers = self.formulas.iter().map(triggered).collect_vec();
        let mut set_off = Vec::new();
        let mut todo = vec![triggers.iter().positions(Option::is_some).collect_vec()];
        while let Some(batch) = todo.pop().filter(|batch| !batch.is_empty()) {
            let wanted = set_off.iter().chain(&batch).flat_map(|&index: &usize| &triggers[index]);
            let formula = conjunction(&self.formulas.iter().chain(wanted).collect_vec());
            let share = self.budget.share_of_time(SHARE_FOR_ONE);
            let found = self.is_monotone(&formula).then(|| self.ask(&formula, false, &share)).transpose()?;
            match (found.filter(|found| found.verdict == Verdict::Sat), &batch[..]) {
                (Some(found), _) => {
                    // A trace must go with the valuation that is reported. Without an optimum, any will do.
                    if outcome.optimal.is_none() || found.valuation == outcome.valuation {
                        outcome.witness = found.witness;
                        outcome.valuation = found.valuation;
                    }
                    set_off.extend(batch);
                }
                (None, &[only]) => match self.has_trace(&self.everyone(), Against::Trigger(only))? {
                    Some(false) => self.add_finding(self.everyone(), Against::Trigger(only))?,
                    Some(true) => {}
                    None => {
                        self.undecided.push(format!("whether the trigger of {} can occur", self.names[only]))
                    }
                },
                (None, _) => todo.extend(batch.chunks(batch.len().div_ceil(2)).rev().map(<[usize]>::to_vec)),
            }
        }
        Ok(if outcome.pareto.is_some() { Vec::new() } else { set_off })
    }

    pub fn look_for_redundancy(&mut self) -> Result<()> {
        for index in 0..self.formulas.len() {
            let mut others = self.everyone();
            let against = Against::Violation(index);
            others.remove(index);
            match self.has_trace(&others, against)? {
                Some(false) => self.add_finding(others, against)?,
                Some(true) => {}
                None => {
                    let advice = if self.is_monotone(&self.formula(&others, against)?) {
                        ""
                    } else {
                        "; that needs values for its parameters"
                    };
                    self.undecided.push(format!("whether others imply {}{advice}", self.names[index]));
                }
            }
        }
        Ok(())
    }

    /// Adds the findings to the certificate. One that cannot be proved in time is left out of it, with a warning.
    pub fn certify(&self, requirements: &[Property], outcome: &mut Outcome, budget: &Budget) -> Result<()> {
        let Some(certificate) = &mut outcome.certificate else { return Ok(()) };
        let mut findings = Vec::new();
        for finding in &self.findings {
            let prove = |(members, _): (Vec<usize>, bool)| {
                Ok(self.ask(&self.formula(&members, finding.against)?, true, budget)?.certificate)
            };
            match finding.questions().map(prove).collect::<Result<Option<Vec<_>>>>()? {
                Some(parts) => {
                    certificate.evidence.parts.extend(parts);
                    findings.push(finding.clone());
                }
                None => {
                    let warning =
                        Diagnostic::new("a limit was reached, so the certificate lacks some findings");
                    outcome.diagnostics.push(warning.of_kind(WarningKind::Incomplete));
                }
            }
        }
        let requirement = |(name, property): (&String, &Property)| Requirement {
            name: name.clone(),
            formula: property.text.clone(),
        };
        certificate.claim.review = Some(ReviewClaim {
            requirements: self.names.iter().zip(requirements).map(requirement).collect(),
            valuation: Valuation(
                self.options
                    .set
                    .iter()
                    .map(|(name, number)| (name.clone(), Value::Finite(*number)))
                    .collect(),
            ),
            findings,
        });
        // Each part was checked in time, and the verdict should not be lost to checking them together.
        confirm(certificate, &self.options.budget_of(None))
    }

    pub fn into_review(self, set_off: &[usize]) -> Review {
        let names =
            |indices: &[usize]| indices.iter().sorted().map(|&index| self.names[index].clone()).collect_vec();
        let texts = self.formulas.iter().map(|formula| formula.excerpt(formula.root(), usize::MAX / 2));
        let requirements = self.names.iter().cloned().zip(texts).collect();
        let mut review = Review {
            requirements,
            triggered: names(set_off),
            undecided: self.undecided,
            ..Review::default()
        };
        for Contradiction { members, against, minimal } in self.findings {
            let finding = Finding { members: names(&members), minimal };
            match against {
                Against::Nothing => review.conflict = Some(finding),
                Against::Trigger(index) => review.never_triggered.push((self.names[index].clone(), finding)),
                Against::Violation(index) => review.redundant.push((self.names[index].clone(), finding)),
            }
        }
        review
    }
}
