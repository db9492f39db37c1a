//! Reads a claim: its question, and the valuations that it says work or do not.

use itertools::Itertools;

use super::obligations::{Question, corners, next_better};
pub use super::refusal::unreadable;
use super::refusal::{Condition, Refusal, require};
use super::stronger;
use crate::support::budget::Budget;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{
    Argument, Certificate, Claim, Fact, Proof, Ranking, Source, Task, Valuation,
};
use crate::trusted::formula::{
    Connective, Direction, Formula, Kind, MAX_CONSTANT, Node, Quantifier, Value, parse_claimed,
};
use crate::trusted::model::{Abridged, Model, Paths, Superseded, System};
use crate::trusted::values::Theory;

/// A valuation, and whether it works.
pub type Assertion = (Vec<Value>, bool);

/// What a claim asks.
pub struct Reading {
    /// As it is written. That of the question also says which comparisons can be true together.
    pub formula: Formula,
    pub question: Question,
    /// The system that evidence of format 1 speaks of, if it is not that of the question.
    pub superseded: Option<Superseded>,
    /// Where the meaning of a claim of format 1 is not what it would be today.
    pub notes: Vec<String>,
}

pub fn formula(certificate: &Certificate) -> Result<Formula, Refusal> {
    formula_in(&certificate.claim, certificate.version().map_err(unreadable)?)
}

pub fn formula_in(claim: &Claim, version: Version) -> Result<Formula, Refusal> {
    let parse =
        |text| Ok::<_, Refusal>(parse_claimed("the claim", text, version).map_err(unreadable)?.formula);
    let first = parse(&claim.formula)?;
    match (claim.task, &claim.second) {
        (Task::Sat | Task::Check, None) => Ok(first),
        (Task::Implies, Some(second)) => Ok(Formula::combine(Connective::Implies, &first, &parse(second)?)),
        (Task::Equiv, Some(second)) => Ok(Formula::combine(Connective::Iff, &first, &parse(second)?)),
        _ => Err(Condition::ClaimWellFormed.broken("the number of formulas does not suit the task")),
    }
}

pub fn model(source: &Source, version: Version, budget: &Budget) -> Result<Model, Refusal> {
    Model::from_source("the claim's model", (source.format, source.source.clone()), version, budget)
        .map_err(unreadable)
}

pub fn read(certificate: &Certificate, budget: &Budget) -> Result<Reading, Refusal> {
    let (claim, version) = (&certificate.claim, certificate.version().map_err(unreadable)?);
    let written = formula(certificate)?;
    let mut formula = match &certificate.evidence.stronger {
        None => written.clone(),
        Some(text) => stronger::read(text, claim, &written, version)?,
    };
    require!(
        ClaimWellFormed,
        claim.model.is_some() == (claim.task == Task::Check),
        "only `check` has a model, and it must"
    );
    let is_of_version = version > Version::One || is_of_version_one(certificate);
    require!(ClaimWellFormed, is_of_version, "version 1 has no such paths, or no such evidence");
    let has_leap = |fact: &Fact| matches!(&fact.proof, Proof::Runs(runs) if runs.has_leap());
    let suits_version = version >= Version::Three || !certificate.evidence.facts.iter().any(has_leap);
    require!(ClaimWellFormed, suits_version, "a leap needs version 3");
    let mut notes = Vec::from_iter(optimum_of_nothing(certificate, &formula, version)?);
    // Without a model, the traces are those on which the comparisons are true of some values.
    if claim.model.is_none()
        && let Some(theory) = Theory::of(&formula, version, budget).map_err(unreadable)?
    {
        formula = theory.constrain(&formula, claim.task != Task::Sat);
    }
    // Before version 3 a model saw only the text of a comparison, and SMV read it by its own rules.
    if claim.model.is_some() && version < Version::Three {
        formula = formula.without_values();
    }
    let (mut system, mut superseded) = match &claim.model {
        None => (System::universal(formula.props.len()), None),
        Some(source) => systems(source, &formula, version, budget)?,
    };
    if let Some(kept) = superseded.take_if(|superseded| superseded.is_meant()) {
        notes.push(format!("version 1 {}", kept.difference()));
        system = kept.system;
    }
    if claim.model.as_ref().is_some_and(|source| source.paths == Paths::Abridged) {
        require!(ClaimWellFormed, version >= Version::Three, "before version 3 no path is abridged");
        Abridged { formula, system, .. } = Abridged::new(&formula, &system, budget).map_err(unreadable)?;
    }
    Ok(Reading { formula: written, question: Question::new(claim.task, formula, system), superseded, notes })
}

/// Today's system, and that of the certificate's version if it is another.
fn systems(
    source: &Source,
    formula: &Formula,
    version: Version,
    budget: &Budget,
) -> Result<(System, Option<Superseded>), Refusal> {
    // Repeating a position changes the truth of any other formula.
    let suits = !source.paths.is_finite() || is_invariant(formula);
    require!(ClaimWellFormed, suits, "on finite paths the formula must be `G` of a Boolean");
    let model = model(source, version, budget)?;
    let system = model.system(formula, source.paths, budget).map_err(unreadable)?;
    let superseded = match version {
        Version::One => Superseded::of(
            &model,
            &Vec::from_iter(formula.props.iter().cloned()),
            source.paths,
            &system,
            budget,
        )
        .map_err(unreadable)?,
        _ => None,
    };
    Ok((system, superseded))
}

fn is_of_version_one(Certificate { claim, evidence, .. }: &Certificate) -> bool {
    let is_known = |fact: &Fact| match &fact.proof {
        Proof::Lasso(_) => true,
        Proof::Runs(_) => false,
        Proof::Pumped { no_exception: proof, .. } | Proof::NoWitness(proof) => {
            matches!(proof.argument, Argument::Ranking(Ranking { wait: None, .. }) | Argument::Invariant(_))
        }
    };
    claim.review.is_none()
        && evidence.facts.iter().all(is_known)
        && claim.model.iter().all(|model| model.paths != Paths::LoopPrefixes && model.synthesis.is_none())
}

fn is_invariant(formula: &Formula) -> bool {
    let is_boolean = |node| matches!(node, Node::Const(_) | Node::Prop(_) | Node::Not(_) | Node::Binary(..));
    matches!(formula[formula.root()], Node::Scan(Quantifier::Forall, Direction::Future, None, _))
        && formula.nodes().rev().skip(1).all(|(_, node)| is_boolean(node))
}

/// Refuses an optimum or a front in no parameter, which is true and says nothing. Format 1 has them
/// where there was nothing to optimise, and so only one valuation to look at. Then it gets a note.
fn optimum_of_nothing(
    certificate: &Certificate,
    formula: &Formula,
    version: Version,
) -> Result<Option<String>, Refusal> {
    let Certificate { claim, evidence, .. } = certificate;
    let no_order = claim.optimal && claim.order.as_ref().map_or(formula.params.is_empty(), Vec::is_empty);
    let no_axes =
        claim.pareto.as_ref().is_some_and(|it| !it.is_empty() && it.iter().all(Valuation::is_empty));
    if !no_order && !no_axes {
        return Ok(None);
    }
    let as_written =
        version == Version::One && evidence.facts.iter().all(|it| it.valuation == claim.valuation);
    require!(ClaimWellFormed, as_written, "an optimum or a front must be in at least one parameter");
    Ok(Some("version 1 allows an optimum in no parameter; it does not say that any value is best".to_owned()))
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

/// The valuation at which a fact is stated. Only a parameter that has a kind may be unbounded.
pub fn values_of_fact(question: &Question, fact: &Fact) -> Result<Vec<Value>, Refusal> {
    values(question, &fact.valuation, |param| question.kinds[param].map(|_| Value::Unbounded), |_| None)
}

/// A value for each parameter. `unbounded` says where that is permitted, and `absent` what stands
/// for a value that is not given.
fn values(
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
