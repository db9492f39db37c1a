//! Reads a claim: its question, and the valuations that it says work or do not.

use itertools::Itertools;

use super::obligations::{Question, corners, next_better};
use super::refusal::{Condition, Refusal, require};
use crate::base::bits::Bits;
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::certificate::{Certificate, Claim, Task, Valuation};
use crate::formula::{Connective, Formula, Kind, MAX_CONSTANT, Value, parse_property};
use crate::model::{Model, System};

/// A valuation, and whether it works.
pub type Assertion = (Vec<Value>, bool);

pub fn formula(claim: &Claim) -> Result<Formula, Refusal> {
    let parse = |text| Ok::<_, Refusal>(parse_property("the claim", text).map_err(unreadable)?.formula);
    let first = parse(&claim.formula)?;
    match (claim.task, &claim.second) {
        (Task::Sat | Task::Check, None) => Ok(first),
        (Task::Implies, Some(second)) => Ok(Formula::combine(Connective::Implies, &first, &parse(second)?)),
        (Task::Equiv, Some(second)) => Ok(Formula::combine(Connective::Iff, &first, &parse(second)?)),
        _ => Err(Condition::ClaimWellFormed.broken("the number of formulas does not suit the task")),
    }
}

pub fn question(certificate: &Certificate, budget: &Budget) -> Result<Question, Refusal> {
    let (claim, version) = (&certificate.claim, certificate.version().map_err(unreadable)?);
    let formula = formula(claim)?;
    require!(
        ClaimWellFormed,
        claim.model.is_some() == (claim.task == Task::Check),
        "only `check` has a model, and it must"
    );
    let system = match &claim.model {
        None => System::universal(formula.props.len()),
        Some(source) => {
            let props = formula.props.iter().cloned().collect_vec();
            Model::from_source("the claim's model", source.format, source.source.clone(), budget)
                .and_then(|model| model.system(&props, source.paths, budget))
                .map_err(unreadable)?
        }
    };
    Ok(Question { version, ..Question::new(claim.task, formula, system) })
}

pub fn unreadable(error: Error) -> Refusal {
    match error {
        Error::Limit(limit) => limit.into(),
        other => Condition::ClaimWellFormed.broken(other),
    }
}

/// Everything that the claim says.
pub fn assertions(claim: &Claim, question: &Question, budget: &Budget) -> Result<Vec<Assertion>, Refusal> {
    let unbounded = |param| Some(Value::Unbounded).filter(|_| question.kinds[param] == Some(Kind::Downward));
    if claim.verdict == claim.task.verdict(false) {
        let plain = !claim.optimal && claim.order.is_none() && claim.pareto.is_none();
        require!(ClaimWellFormed, plain, "a negative verdict has no optimum");
        return Ok(vec![(
            values(question, &claim.valuation, |_| None, |param| question.easiest(param))?,
            false,
        )]);
    }
    require!(
        ClaimWellFormed,
        claim.verdict == claim.task.verdict(true),
        "the verdict does not suit the task"
    );
    require!(ClaimWellFormed, claim.optimal || claim.order.is_none(), "there is an order but no optimum");
    let stated = values(question, &claim.valuation, unbounded, |_| None)?;
    let mut assertions = vec![(stated.clone(), true)];

    if claim.optimal {
        let names = claim.order.clone().unwrap_or_else(|| question.formula.params.iter().cloned().collect());
        let order = parameters(question, &names, |kind| kind.is_some())?;
        for (_, better) in next_better(question, &stated, &order) {
            budget.check()?;
            assertions.push((better, false));
        }
    }
    if let Some(points) = &claim.pareto {
        let names = points.iter().flat_map(|point| point.0.keys()).unique().cloned().collect_vec();
        let axes = parameters(question, &names, |kind| kind == Some(Kind::Upward))?;
        let on_axis: Bits = axes.iter().copied().collect();
        let off_axis = |param| Some(stated[param]).filter(|_| !on_axis.contains(param));
        let mut front = Vec::new();
        for point in points {
            budget.check()?;
            front.push(values(question, point, |_| None, off_axis)?);
        }
        for (one, other) in front.iter().tuple_combinations() {
            budget.check()?;
            let apart = !question.is_easier(one, other) && !question.is_easier(other, one);
            require!(FrontMinimal, apart, "one point of the front is above another");
        }
        assertions.extend(corners(&stated, &axes, &front, budget)?.into_iter().map(|corner| (corner, false)));
        assertions.extend(front.into_iter().map(|point| (point, true)));
    }
    Ok(assertions)
}

/// A value for each parameter. `unbounded` says where that is permitted, and `absent` what stands
/// for a value that is not given.
pub fn values(
    question: &Question,
    valuation: &Valuation,
    unbounded: impl Fn(usize) -> Option<Value>,
    absent: impl Fn(usize) -> Option<Value>,
) -> Result<Vec<Value>, Refusal> {
    let params = &question.formula.params;
    for (name, _) in valuation.iter() {
        require!(ValuationWellFormed, params.contains(name), "the formula has no parameter {name:?}");
    }
    let value = |(param, name): (usize, &String)| {
        let value = match valuation.get(name) {
            None => absent(param),
            Some(Value::Unbounded) => unbounded(param),
            Some(Value::Finite(number)) => {
                (1..=MAX_CONSTANT).contains(&number).then_some(Value::Finite(number))
            }
        };
        value.ok_or_else(|| Condition::ValuationWellFormed.broken(format!("`{name}` has no permitted value")))
    };
    params.iter().enumerate().map(value).collect()
}

fn parameters(
    question: &Question,
    names: &[String],
    suits: fn(Option<Kind>) -> bool,
) -> Result<Vec<usize>, Refusal> {
    require!(ClaimWellFormed, names.iter().all_unique(), "a parameter is optimised twice");
    let find = |name: &String| {
        let param = question.formula.params.get_index_of(name).filter(|&param| suits(question.kinds[param]));
        param.ok_or_else(|| {
            Condition::ClaimWellFormed.broken(format!("{name:?} is not a parameter to optimise"))
        })
    };
    names.iter().map(find).collect()
}
