//! Which parameters are set, which are free, and in which order the free ones are optimised.

use itertools::Itertools;

use super::request::Request;
use crate::solve::options::Aim;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::support::wording::Wording;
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
            easiest.push(match (value, kind) {
                (Some(number), _) => Value::Finite(*number),
                (None, _) if request.subject.second().is_some() => {
                    return Err(no_value(name, "since formulas are compared at fixed values"));
                }
                (None, Ok(Kind::Upward)) => Value::Unbounded,
                (None, Ok(Kind::Downward)) => Value::Finite(1),
                (None, Err(used_both_ways)) => return Err(formula.locate(used_both_ways).into()),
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

    /// The free parameters for which a larger value is easier.
    pub fn upward(&self) -> Vec<usize> {
        self.free.iter().copied().filter(|&param| self.easiest[param] == Value::Unbounded).collect()
    }

    /// Refuses a free parameter on a given trace, unless the best value is wanted.
    pub fn require_values(&self, formula: &Formula, aim: &Aim) -> Result<()> {
        match self.free.first() {
            Some(&param) if *aim == Aim::Any => {
                let remark = Wording::new(|audience| {
                    format!("or {}", audience.either("ask for the best", "find the best with `--optimize`"))
                });
                Err(no_value(&formula.params[param], remark))
            }
            _ => Ok(()),
        }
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
pub fn no_value(name: &str, remark: impl Into<Wording>) -> Error {
    let remark = remark.into();
    Diagnostic::new(format!("the parameter `{name}` has no value"))
        .help(Wording::new(|audience| {
            format!("give one with {}, {}", audience.set(name), remark.to(audience))
        }))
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
