//! Warns where an answer about a log may reassure by accident, or may be the answer to another question.

use itertools::Itertools;

use crate::log::{Assuming, Observed};
use crate::solve::inspect::{Implication, Place, each_implication};
use crate::solve::outcome::Outcome;
use crate::support::error::{Diagnostic, Result, WarningKind, unless_limited};
use crate::trusted::formula::{Comparison, Connective, Direction, Formula, Id, Node, Relation, Value};

const LONGEST_TEXT: usize = 200;
/// Each implication costs an evaluation, so only so many are tried.
const MOST_IMPLICATIONS: usize = 64;

/// Finds the implications whose right side could as well be `false`. The formula is true with the `best` values.
pub fn add_vacuity(observed: &Observed<'_>, best: &[Value], outcome: &mut Outcome) -> Result<()> {
    let Observed { formula, frame, budget, .. } = observed;
    let mut tried = 0;
    let search = each_implication(
        formula,
        false,
        budget,
        |Implication { whole, left, place, strengthened, .. }| {
            tried += usize::from(place != Place::Other);
            // Under `F`, the unknown rest of a log alone would make it vacuous.
            if place == Place::Other || tried > MOST_IMPLICATIONS {
                return Ok(());
            }
            let own = strengthened.params.iter().filter_map(|name| formula.params.get_index_of(name));
            let valuation = own.map(|param| best[param]).collect_vec();
            let mut evaluator = observed.evaluator(&strengthened, &[strengthened.root()]);
            for key in 0..frame.keys() {
                evaluator.run(key, &valuation, Assuming::THE_BEST)?;
                if !evaluator.is_true_at_first(0) {
                    return Ok(());
                }
            }
            let cause = match place {
                Place::Root | Place::Conjunct => format!("`{left}` is not true at the first position"),
                Place::Always => format!("the trigger `{left}` never occurs"),
                _ => format!("the trigger `{left}` never occurs where it would count"),
            };
            outcome.warn(WarningKind::Vacuous, [Diagnostic::new(format!("`{whole}` is vacuous: {cause}"))]);
            outcome.vacuous.push(whole);
            Ok(())
        },
    );
    if unless_limited(search)?.is_none() || tried > MOST_IMPLICATIONS {
        outcome.vacuity_complete = Some(false);
    }
    Ok(())
}

/// A rule without `G` speaks of the start of a log, though a monitor of streams would apply it to every row.
pub fn about_reach(observed: &Observed<'_>, valuation: &[Value]) -> Option<Diagnostic> {
    let Observed { formula, frame, .. } = observed;
    // A trace that is written out is mostly an experiment with the logic.
    frame.log.table().filter(|_| !formula.props.is_empty())?;
    let mut reaches: Vec<Option<i64>> = Vec::new();
    for (_, node) in formula.nodes() {
        let operands =
            node.operands().try_fold(0, |most: i64, operand| Some(most.max(reaches[operand.index()]?)));
        reaches.push(operands.zip(own_reach(formula, node, valuation)).map(|(inner, own)| inner + own));
    }
    let longest = (0..frame.keys()).map(|key| frame.axis(key).steps()).max()?;
    let is_short = |id: Id| reaches[id.index()].filter(|reach| reach + 1 < longest);
    let (part, reach) = match formula[formula.root()] {
        Node::Binary(Connective::Implies, left, _)
            if is_short(formula.root()).is_none() && !has_always(formula) =>
        {
            (format!("`{}`", formula.excerpt(left, LONGEST_TEXT)), is_short(left)?)
        }
        _ => ("the formula".to_owned(), is_short(formula.root())?),
    };
    let rows = if reach == 0 { "row".to_owned() } else { format!("{} steps", reach + 1) };
    let whole = if frame.log.keys.is_some() { "each key" } else { &frame.log.origin };
    let help = "a formula speaks of the start of a log; to ask it of every row, write `G (...)` around it";
    Some(Diagnostic::new(format!("{part} reads only the first {rows} of {whole}")).help(help))
}

fn has_always(formula: &Formula) -> bool {
    formula
        .nodes()
        .any(|(_, node)| node.operands().next().is_some_and(|operand| node == Node::always(operand)))
}

/// How many steps an operator looks ahead, unless that has no end.
fn own_reach(formula: &Formula, node: Node, valuation: &[Value]) -> Option<i64> {
    let bounded = || {
        let is_upper = |it: Comparison| !matches!(it, Comparison::AtLeast | Comparison::Greater);
        node.bound().filter(|bound| is_upper(bound.comparison))?.limit(valuation).map(|limit| limit.max(0))
    };
    match node {
        Node::Prop(prop) => {
            Some(formula.props[prop as usize].comparison().map_or(0, |it| it.reach().ahead as i64))
        }
        Node::Next(steps, _) => Some(steps.into()),
        Node::Scan(_, Direction::Future, ..) | Node::ScanWindow(_, Direction::Future, ..) => bounded(),
        Node::Temporal(operator, ..) | Node::TemporalWindow(operator, ..)
            if operator.direction() == Direction::Future =>
        {
            bounded()
        }
        Node::Modal(_, Relation::L, ..) | Node::Attempt(..) => None,
        Node::Modal(_, relation, ..) if relation.looks_ahead() => bounded(),
        _ => Some(0),
    }
}

/// What may be misread whatever the verdict is.
pub fn about_reading(Observed { formula, frame, .. }: &Observed<'_>) -> Vec<Diagnostic> {
    let log = frame.log;
    let has = |wanted: &dyn Fn(Node) -> bool| formula.nodes().any(|(_, node)| wanted(node));
    let is_shift = |node| matches!(node, Node::Next(..) | Node::Previous(..) | Node::WeakPrevious(..));
    let is_long_shift = |node: Node| is_shift(node) && node.constant() > 1;
    // The bound in an edge is not the user's.
    let edges = formula.nodes().filter(|&(id, _)| formula.edge(id).is_some());
    let of_edges = edges.filter_map(|(_, node)| Some(formula[node.operands().last()?])).collect_vec();
    let has_bound = has(&|node| node.bound().is_some() && !of_edges.contains(&node) || is_long_shift(node));
    let is_orderless = |node: Node| match node {
        Node::Prop(prop) => formula.props[prop as usize].comparison().is_none_or(|it| !it.is_timed()),
        Node::Const(_) | Node::Not(_) | Node::Binary(..) => true,
        _ => false,
    };
    // `G p` and `F p` are the same in any order of the rows.
    let root = formula[formula.root()];
    let needs_order = !matches!(root, Node::Scan(_, Direction::Future, None, _))
        || has(&|node| node != root && !is_orderless(node));

    let mut warnings = Vec::new();
    warnings.extend(log.backwards.clone().filter(|_| needs_order));
    warnings.extend(log.uneven.clone().filter(|_| has_bound && warnings.is_empty()));
    if log.pace.as_ref().is_some_and(|pace| !pace.holds) && has(&is_long_shift) {
        let warning = Diagnostic::new("`X[n]`, `Y[n]` and `Z[n]` count rows, and not time");
        warnings.push(warning.help("a window counts time, as in `F[2s,3s]`"));
    }
    warnings.extend(negated_stretches(formula).into_iter().unique().map(|prop| {
        let name = formula.excerpt(prop, LONGEST_TEXT);
        let is_plain =
            matches!(formula[prop], Node::Prop(it) if formula.props[it as usize].comparison().is_none());
        let nowhere = if is_plain { format!("`{name} = 0`") } else { "the opposite comparison".into() };
        Diagnostic::new(format!(
            "the negation of `{name}` is true on an interval in which it is false even once"
        ))
        .help(format!("for an interval in which it is false throughout, write {nowhere}"))
    }));
    warnings
}

/// The atoms `p` of each `!p` that picks the intervals whose length is then bounded, as in `!p -> len{<=u}`.
fn negated_stretches(formula: &Formula) -> Vec<Id> {
    let negated = |id: Id| match formula[id] {
        Node::Not(prop) if matches!(formula[prop], Node::Prop(_)) => Some(prop),
        _ => None,
    };
    let is_length = |id: Id| matches!(formula[id], Node::Len(_));
    let mut found = Vec::new();
    let mut on_intervals = vec![false; formula.size()];
    for (id, node) in formula.nodes().rev() {
        let is_connective = matches!(node, Node::Not(_) | Node::Binary(..)) && formula.edge(id).is_none();
        if matches!(node, Node::Modal(..)) || is_connective && on_intervals[id.index()] {
            node.operands().for_each(|operand| on_intervals[operand.index()] = true);
        }
        match node {
            Node::Modal(_, _, Some(_), operand) => found.extend(negated(operand)),
            _ if !on_intervals[id.index()] || !is_connective => {}
            Node::Binary(Connective::Implies, left, _) => {
                let is_conjunction = matches!(formula[left], Node::Binary(Connective::And, ..));
                found.extend(
                    formula[left].operands().filter(|_| is_conjunction).chain([left]).filter_map(negated),
                );
            }
            Node::Binary(Connective::And, f, g) if is_length(f) || is_length(g) => {
                found.extend([f, g].into_iter().filter_map(negated))
            }
            _ => {}
        }
    }
    found
}
