//! Questions about all traces, whose comparisons the `Theory` relates, and witnesses that show values.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::answer::answer;
use super::parameters::Plan;
use super::{Aim, Options, Outcome, Request, Witness};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::{Claim, Task};
use crate::trusted::expression::Scalar;
use crate::trusted::formula::{Formula, Value, quote};
use crate::trusted::model::System;
use crate::trusted::model::circuit::{Domain, Role, Variable};
use crate::trusted::trace::{Given, Lasso, Variables, assignment};
use crate::trusted::values::{Theory, doubts, observe};
use crate::trusted::verify::obligations::Question;

/// The search for a witness without fractions may take this long, or twice as long as the first.
const PATIENCE: Duration = Duration::from_secs(5);

/// Answers `sat`, `implies` or `equiv`.
pub fn answer_without_model(
    request: &Request<'_>,
    formula: &Formula,
    plan: &Plan,
    claim: Claim,
    budget: &Budget,
) -> Result<Outcome> {
    let ask =
        |request: &Request<'_>, plan: &Plan, theory: Option<Theory>, budget: &Budget| -> Result<Outcome> {
            let asked = theory
                .as_ref()
                .map_or(formula.clone(), |theory| theory.constrain(formula, claim.task != Task::Sat));
            let system = System::universal(asked.props.len());
            let mut outcome =
                answer(request, Question::new(claim.task, asked, system), plan, claim.clone(), budget)?;
            let theory = theory.map(Arc::new);
            outcome.witness = outcome.witness.map(|witness| witness.with_values(theory.clone()));
            let next_better = std::mem::take(&mut outcome.next_better).into_iter();
            outcome.next_better =
                next_better.map(|(name, witness)| (name, witness.with_values(theory.clone()))).collect();
            Ok(outcome)
        };
    let start = Instant::now();
    let theory = Theory::of(formula, budget).map_err(|error| request.locate(error))?;
    let mut outcome = ask(request, plan, theory, budget)?;

    // An undeclared variable is real, but most users think of whole numbers.
    let options = Options { aim: Aim::Any, certify: false, ..request.options.clone() };
    let (again, patience) =
        (Request { options: &options, measure: false, ..*request }, PATIENCE.max(2 * start.elapsed()));
    let mut tried = Vec::new();
    while let Some(witness) = &outcome.witness
        && let Some(theory) = &witness.theory
        && let Some((variable, _)) =
            fractions(formula, witness).into_iter().find(|(variable, _)| !tried.contains(variable))
    {
        let (mut theory, plan) =
            (Theory::clone(theory), Plan { easiest: witness.valuation.clone(), free: Vec::new() });
        theory.keep_whole(&variable);
        tried.push(variable);
        let whole = ask(&again, &plan, Some(theory), &budget.share_of_time(0.5).within(patience))?;
        outcome.witness = whole.witness.or(outcome.witness);
    }
    let needed = outcome.witness.iter().flat_map(|witness| fractions(formula, witness)).map(|(variable, value)| {
        let name = quote(&variable);
        Diagnostic::new(format!("the trace needs a fraction: `{variable}` is {value}"))
            .help(format!("an undeclared variable is real; say which is meant, with `var {name} : int` or `var {name} : real`"))
    });
    let warnings = doubts(formula, outcome.witness.is_some())?.into_iter().chain(needed).collect_vec();
    outcome.warnings.extend(warnings.iter().map(ToString::to_string));
    Ok(outcome)
}

/// Each undeclared variable to which the witness gives a fraction, with the first of them.
fn fractions(formula: &Formula, witness: &Witness) -> Vec<(String, Scalar)> {
    let (Some(theory), variables) = (&witness.theory, Variables::of(&witness.trace)) else {
        return Vec::new();
    };
    let fraction = |name: &String| {
        let index = variables.index(name).filter(|_| formula.declared_type(name).is_none())?;
        let value =
            witness.trace.letters.iter().dedup().find_map(|letter| match variables.at(letter)[index] {
                Given::Value(value) if value.is_fraction() => Some(value.clone()),
                _ => None,
            });
        Some((name.clone(), value?))
    };
    theory.variables.keys().filter_map(fraction).collect()
}

impl Witness {
    /// A given trace, with the truth of the formula's comparisons and a row for each variable.
    pub fn observed(
        formula: &Formula,
        trace: &Lasso,
        valuation: &[Value],
        budget: &Budget,
    ) -> Result<Witness> {
        let mut witness = Witness::of_trace(observe(formula, trace, budget)?.0.into_owned(), valuation);
        witness.variables = rows(trace);
        Ok(witness)
    }

    /// Puts values in the place of the theory's bits.
    pub(super) fn with_values(mut self, theory: Option<Arc<Theory>>) -> Witness {
        let Some(theory) = theory else { return self };
        let mut props: Interner<String> = self.trace.props.drain(..).take(theory.props).collect();
        // A variable that stands alone is a proposition already.
        let shown = theory.variables.iter().filter(|(name, _)| !props.contains(*name)).collect_vec();
        let mut images = FxHashMap::<Bits, Bits>::default();
        for letter in &mut self.trace.letters {
            let image = images.entry(std::mem::take(letter)).or_insert_with_key(|bits| {
                let values = shown.iter().map(|(name, variable)| {
                    intern(&mut props, assignment(name, &variable.value(bits))) as usize
                });
                bits.iter().filter(|&prop| prop < theory.props).chain(values).collect()
            });
            *letter = image.clone();
        }
        self.trace.props = props.into_iter().collect();
        (self.variables, self.theory) = (rows(&self.trace), Some(theory));
        self
    }

    /// The trace as `eval` reads it. Comparisons that follow from its values are left out.
    pub fn notation(&self) -> String {
        let Some(theory) = &self.theory else { return self.trace.to_string() };
        let variables = Variables::of(&self.trace);
        let is_shown = |name: &str| !self.trace.props.iter().any(|prop| prop == name);
        let is_value = |prop: usize| {
            let given = variables
                .assigned_by(prop)
                .and_then(|(variable, value)| Some((variables.names().nth(variable)?, value)));
            given.is_some_and(|(name, value)| {
                is_shown(name) && assignment(name, value) == self.trace.props[prop]
            })
        };
        self.trace.written_without(&theory.related.iter().filter(|&prop| !is_value(prop)).collect())
    }
}

/// The variables of a trace, as a timeline shows them.
fn rows(trace: &Lasso) -> Vec<(Variable, Vec<u64>)> {
    let variables = Variables::of(trace);
    let mut columns = variables.names().map(|_| (Interner::default(), Vec::new())).collect_vec();
    for (count, letter) in
        trace.letters.iter().dedup_with_count().take_while(|_| variables.names().next().is_some())
    {
        for ((symbols, indices), given) in columns.iter_mut().zip(variables.at(letter)) {
            let value = if let Given::Value(value) = given { Some(value) } else { None };
            indices.extend(std::iter::repeat_n(u64::from(intern(symbols, value)), count));
        }
    }
    let row = |(name, (symbols, indices)): (&str, (Interner<Option<&Scalar>>, Vec<u64>))| {
        let domain = Domain::Symbols(
            symbols.iter().map(|value| value.map_or("?".into(), Scalar::to_string)).collect(),
        );
        let variable = Variable { name: name.into(), bits: Vec::new(), domain, role: Role::State };
        symbols.iter().any(Option::is_some).then_some((variable, indices))
    };
    variables.names().zip(columns).filter_map(row).collect()
}
