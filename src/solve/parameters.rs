//! Which parameters are set, which are free, and in which order the free ones are optimised.

use itertools::Itertools;

use super::{Aim, Outcome, Request, Subject};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::trusted::formula::{Formula, Kind, MAX_CONSTANT, Value, kinds};

pub struct Plan {
    /// The values that are set, and the easiest ones for the free parameters.
    pub easiest: Vec<Value>,
    /// The most important first.
    pub free: Vec<usize>,
}

impl Plan {
    pub fn new(request: &Request<'_>, formula: &Formula) -> Result<Plan> {
        let set = set_values(formula, &request.options.set)?;
        let mut easiest = Vec::new();
        for ((name, value), kind) in formula.params.iter().zip(&set).zip(kinds(formula)) {
            easiest.push(match (value, kind, request.subject) {
                (Some(number), ..) => Value::Finite(*number),
                (None, _, Subject::Implies(_) | Subject::Equiv(_)) => {
                    return Err(no_value(name, "since formulas are compared at fixed values"));
                }
                (None, Ok(Kind::Upward), _) => Value::Unbounded,
                (None, Ok(Kind::Downward), _) => Value::Finite(1),
                (None, Err(used_both_ways), _) => return Err(request.property.locate(used_both_ways).into()),
            });
        }
        let mut first = Vec::new();
        if let Aim::Optimum(names) = &request.options.aim {
            for name in names {
                let param = find(formula, name)?;
                if set[param].is_some() {
                    return Err(Error::input(format!(
                        "the parameter `{name}` cannot be both set and optimised"
                    )));
                }
                first.push(param);
            }
        }
        let free = first.into_iter().chain(set.iter().positions(Option::is_none)).unique().collect();
        Ok(Plan { easiest, free })
    }

    /// The upward parameters that were optimised down to 1, where parameters start.
    pub fn at_minimum(&self, formula: &Formula, outcome: &Outcome) -> Vec<String> {
        let points = outcome.pareto.as_deref().unwrap_or(std::slice::from_ref(&outcome.valuation));
        let is_one = |name: &&String| points.iter().any(|point| point.get(name) == Some(Value::Finite(1)));
        let upward =
            self.free.iter().filter(|&&it| outcome.optimal.is_some() && self.easiest[it] == Value::Unbounded);
        upward.map(|&param| &formula.params[param]).filter(is_one).cloned().collect()
    }

    pub fn set_values(&self) -> impl Iterator<Item = (usize, Value)> + '_ {
        self.easiest.iter().copied().enumerate().filter(|(param, _)| !self.free.contains(param))
    }
}

/// The value that `set` gives to each parameter of the formula.
pub fn set_values(formula: &Formula, set: &[(String, u32)]) -> Result<Vec<Option<u32>>> {
    let mut values = vec![None; formula.params.len()];
    for (name, number) in set {
        if !(1..=MAX_CONSTANT).contains(number) {
            return Err(Error::input(format!(
                "`{name}` is set to {number}, but a value must be from 1 to {MAX_CONSTANT}"
            )));
        }
        if values[find(formula, name)?].replace(*number).is_some_and(|earlier| earlier != *number) {
            return Err(Error::input(format!("`{name}` is set to two different values")));
        }
    }
    Ok(values)
}

/// The error for a parameter that must be set.
pub fn no_value(name: &str, remark: &str) -> Error {
    Diagnostic::new(format!("the parameter `{name}` has no value"))
        .help(format!("give one with `--set {name}=N`, {remark}"))
        .into()
}

fn find(formula: &Formula, name: &str) -> Result<usize> {
    formula.params.get_index_of(name).ok_or_else(|| {
        let error = Diagnostic::new(format!("the formula has no parameter `{name}`"));
        match nearest(name, formula.params.iter().map(String::as_str)) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")).into(),
            None if formula.params.is_empty() => error.into(),
            None => error.help(format!("its parameters are {}", formula.params.iter().join(", "))).into(),
        }
    })
}
