//! The requirements under review, and one question about some of them.

use crate::solve::options::Options;
use crate::solve::outcome::Outcome;
use crate::solve::question::{Request, Requirements, Subject};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::Verdict;
use crate::trusted::certificate::review::{Against, Requirement, conjunction, in_context};
use crate::trusted::certificate::trigger::{eventually, trigger};
use crate::trusted::formula::{Formula, Property, kinds};

/// The share of the remaining time that one question may take, once the verdict is known.
const SHARE_FOR_ONE: f64 = 0.25;

pub struct Set<'a> {
    pub given: &'a Requirements,
    pub names: Vec<String>,
    pub formulas: Vec<Formula>,
    pub triggers: Vec<Option<Formula>>,
    pub whole: &'a Formula,
    /// With the values at which the findings hold.
    pub options: Options,
}

/// Whether a formula has a trace.
pub enum Answer {
    /// It has, and here is one unless it takes a whole family to show that.
    Trace(Option<Box<Witness>>),
    NoTrace,
    /// A limit was reached, or a parameter without a value would be used both ways.
    Open,
}

impl<'a> Set<'a> {
    pub fn new(given: &'a Requirements, whole: &'a Formula, options: Options) -> Set<'a> {
        let name = |(index, property)| Requirement::name_of(index, property);
        Set {
            given,
            names: given.list.iter().enumerate().map(name).collect(),
            formulas: given.list.iter().map(|property| property.formula.clone()).collect(),
            triggers: given.list.iter().map(|property| trigger(&property.formula)).collect(),
            whole,
            options,
        }
    }

    pub fn everyone(&self) -> Vec<usize> {
        (0..self.formulas.len()).collect()
    }

    /// That the triggers of all these requirements are true now.
    pub fn all_set_off(&self, indices: &[usize]) -> Formula {
        conjunction(&Vec::from_iter(indices.iter().flat_map(|&index| &self.triggers[index])))
    }

    /// That they are at some position.
    pub fn coincidence(&self, indices: &[usize]) -> Formula {
        self.all_set_off(indices).under(eventually)
    }

    /// The formula that a certificate has for this question.
    pub fn formula(&self, members: &[usize], against: Against) -> Result<Formula> {
        against
            .formula(members, &self.formulas, Version::LATEST)
            .map(|part| in_context(part, self.whole))
            .ok_or_else(|| Error::Internal("a finding is about no requirement".into()))
    }

    pub fn is_free(&self, param: &str) -> bool {
        self.options.set.iter().all(|(name, _)| name != param)
    }

    pub fn is_monotone(&self, formula: &Formula) -> bool {
        formula.params.iter().zip(kinds(formula)).all(|(param, kind)| kind.is_ok() || !self.is_free(param))
    }

    /// Asks within a share of the time that is left.
    pub fn answer(&self, formula: &Formula, budget: &Budget) -> Result<Answer> {
        if budget.check().is_err() || !self.is_monotone(formula) {
            return Ok(Answer::Open);
        }
        let outcome = self.ask(formula, false, &budget.share_of_time(SHARE_FOR_ONE))?;
        Ok(match outcome.verdict {
            Verdict::Sat => Answer::Trace(outcome.witness.filter(|it| it.repeats.is_empty()).map(Box::new)),
            Verdict::Unsat => Answer::NoTrace,
            _ => Answer::Open,
        })
    }

    /// Nobody sees the warnings of these questions, so no time is spent on why a verdict holds.
    pub fn ask(&self, formula: &Formula, certify: bool, budget: &Budget) -> Result<Outcome> {
        let mut options = Options { certify, stats: false, skip_vacuity: true, ..self.options.clone() };
        options.set.retain(|(name, _)| formula.params.contains(name));
        let property = &Property::of(formula);
        Request { subject: &Subject::Sat, property, options: &options, prefixes: false }.solve(budget)
    }
}
