//! The steps by which the paper gets rid of parameters: values, PromptHS, and alternating colours.

use super::builder::{Builder, constant, within_limits};
use super::intervals::without_ltl;
use super::normal::{is_lower, positive, without_upward_boxes};
use crate::support::error::Result;
use crate::trusted::formula::Quantifier::{Exists, Forall};
use crate::trusted::formula::{Bound, Comparison, Connective, Formula, Id, Kind, Node, Relation, kinds};

/// Replaces each parameter that has a value by that constant. The others keep their order.
pub fn with_values(formula: &Formula, values: &[Option<u32>]) -> Formula {
    formula.map_bounds(|bound| {
        let Some(value) = bound.param.and_then(|param| values[param as usize]) else { return bound };
        // The syntax has no negative constants, and no length or number of steps is below 0.
        match bound.offset + i64::from(value) {
            limit @ 0.. => constant(bound.comparison, limit),
            _ if is_lower(bound) => constant(Comparison::AtLeast, 0),
            _ => constant(Comparison::Less, 0),
        }
    })
}

/// A formula of PromptHS, whose only parametric operators are `<X>{<u}` and `<X>{<=u}`.
///
/// It is equivalent to `formula` with the downward parameters at 1, their most favourable value.
pub fn prompt(formula: &Formula) -> Result<Formula> {
    let value = |kind: Result<Kind, _>| Ok((kind? == Kind::Downward).then_some(1));
    let values = kinds(formula).into_iter().map(value).collect::<Result<Vec<_>>>()?;
    within_limits(without_upward_boxes(&positive(&without_ltl(&with_values(formula, &values)))))
}

/// The paper's `c(formula)`: a new proposition, the colour, changes for ever, and each parametric
/// bound of [`prompt`] becomes "the colour changes at most once inside the interval".
pub fn colored(formula: &Formula) -> Result<Formula> {
    let prompt = prompt(formula)?;
    let mut build = Builder::new(&prompt);
    let color = build.fresh_proposition("c");
    let (ends_on, ends_off) = (build.right(color), build.right(build.add(Node::Not(color))));
    // The interval ends in one colour, and wherever the other one stands, it has from the start.
    let one_change = |last: Id, other: Id| {
        let from_start = build.binary(Connective::Implies, other, build.modal(Forall, Relation::B, other));
        build.and(last, build.modal(Forall, Relation::B, from_start))
    };
    let is_short = build.or(one_change(ends_on, ends_off), one_change(ends_off, ends_on));
    let recurs = |end| build.modal(Forall, Relation::A, build.modal(Exists, Relation::A, end));
    let alternates = build.and(recurs(ends_on), recurs(ends_off));

    let relativized = build.rewrite(&prompt, |build, node| match node {
        Node::Modal(Exists, relation, Some(Bound { param: Some(_), .. }), a) => {
            build.modal(Exists, relation, build.and(a, is_short))
        }
        _ => build.add(node),
    });
    let root = build.and(relativized, alternates);
    Ok(build.finish(root))
}
