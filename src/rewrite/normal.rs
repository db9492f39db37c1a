//! Positive normal form: negations are pushed down to the atoms, by the dual of each operator.
//!
//! In this form the kind of a bound can be read off its operator. So `<->` and `xor` are spelt out
//! where a parameter stands under them; elsewhere they stay, and are each other's dual.

use super::builder::{Builder, rewritten, within_limits};
use crate::support::error::Result;
use crate::trusted::formula::Quantifier::{Exists, Forall};
use crate::trusted::formula::{
    Bound, Comparison, Connective, Formula, Id, Node, Quantifier, Relation, Temporal,
};

/// The dual formula: true on exactly the intervals where `formula` is false, under every valuation.
pub fn negated(formula: &Formula) -> Result<Formula> {
    within_limits(positive(&formula.clone().under(Node::Not)))
}

/// The normal forms of a subformula and of its negation.
#[derive(Clone, Copy)]
struct Forms {
    plain: Id,
    negated: Id,
    has_parameter: bool,
}

pub fn positive(formula: &Formula) -> Formula {
    let (mut builder, mut forms) = (Builder::new(formula), Vec::<Forms>::with_capacity(formula.size()));
    for (id, node) in formula.nodes() {
        builder.span = formula.span(id);
        let has_parameter = node.bound().is_some_and(|bound| bound.param.is_some())
            || node.operands().any(|operand| forms[operand.index()].has_parameter);
        let (plain, negated) = both_forms(&builder, node, has_parameter, |operand| forms[operand.index()]);
        forms.push(Forms { plain, negated, has_parameter });
    }
    builder.finish(forms[formula.root().index()].plain)
}

fn both_forms(build: &Builder, node: Node, has_parameter: bool, forms: impl Fn(Id) -> Forms) -> (Id, Id) {
    let plain = |operand| forms(operand).plain;
    let negated = |operand| forms(operand).negated;
    match node {
        Node::Not(a) => (negated(a), plain(a)),
        Node::Binary(Connective::Implies, a, b) => {
            (build.or(negated(a), plain(b)), build.and(plain(a), negated(b)))
        }
        Node::Binary(connective @ (Connective::Iff | Connective::Xor), a, b) => {
            let (same, different) = if has_parameter {
                let by_cases = |yes, no| build.or(build.and(plain(a), yes), build.and(negated(a), no));
                (by_cases(plain(b), negated(b)), by_cases(negated(b), plain(b)))
            } else {
                let join = |connective| build.binary(connective, plain(a), plain(b));
                (join(Connective::Iff), join(Connective::Xor))
            };
            if connective == Connective::Iff { (same, different) } else { (different, same) }
        }
        _ => {
            let itself = build.add(node.map_operands(plain));
            (itself, build.add(dual(node.map_operands(negated)).unwrap_or(Node::Not(itself))))
        }
    }
}

/// The operator that gives the negation of `node` from the negations of its operands, if one does.
fn dual(node: Node) -> Option<Node> {
    Some(match node {
        Node::Const(value) => Node::Const(!value),
        Node::Len(bound) => Node::Len(complement(bound)?),
        Node::Binary(Connective::And, a, b) => Node::Binary(Connective::Or, a, b),
        Node::Binary(Connective::Or, a, b) => Node::Binary(Connective::And, a, b),
        Node::Modal(quantifier, relation, bound, a) => Node::Modal(opposite(quantifier), relation, bound, a),
        Node::Scan(quantifier, direction, bound, a) => Node::Scan(opposite(quantifier), direction, bound, a),
        Node::Left(_) | Node::Right(_) | Node::Next(..) => node,
        Node::Previous(steps, a) => Node::WeakPrevious(steps, a),
        Node::WeakPrevious(steps, a) => Node::Previous(steps, a),
        Node::ScanWindow(quantifier, direction, window, a) => {
            Node::ScanWindow(opposite(quantifier), direction, window, a)
        }
        Node::TemporalWindow(operator, window, a, b) => dual(Node::Temporal(operator, a, b))?.within(window),
        Node::Temporal(operator, a, b) => {
            let dual = match operator {
                Temporal::Until => Temporal::Release,
                Temporal::Release => Temporal::Until,
                Temporal::WeakUntil => Temporal::StrongRelease,
                Temporal::StrongRelease => Temporal::WeakUntil,
                Temporal::Since => Temporal::Trigger,
                Temporal::Trigger => Temporal::Since,
            };
            Node::Temporal(dual, a, b)
        }
        Node::Prop(_) | Node::Not(_) | Node::Binary(..) | Node::Attempt(..) | Node::Sequence(_) => {
            return None;
        }
    })
}

pub fn opposite(quantifier: Quantifier) -> Quantifier {
    match quantifier {
        Quantifier::Exists => Quantifier::Forall,
        Quantifier::Forall => Quantifier::Exists,
    }
}

/// The bound that admits just the other lengths; `=` has none.
pub fn complement(bound: Bound) -> Option<Bound> {
    let comparison = match bound.comparison {
        Comparison::Less => Comparison::AtLeast,
        Comparison::AtMost => Comparison::Greater,
        Comparison::AtLeast => Comparison::Less,
        Comparison::Greater => Comparison::AtMost,
        Comparison::Equal => return None,
    };
    Some(Bound { comparison, ..bound })
}

/// Writes `[X]{>u}` and `len{<=u}` with `<Bbarw>{<=u} true`, which says that the interval is short.
pub fn without_upward_boxes(normal: &Formula) -> Formula {
    rewritten(normal, |build, node| {
        let is_short =
            |bound| build.add(Node::Modal(Exists, Relation::Bbarw, bound, build.add(Node::Const(true))));
        match node {
            Node::Modal(Forall, relation, Some(bound), a) if bound.param.is_some() && is_lower(bound) => {
                build.modal(Forall, relation, build.or(a, is_short(complement(bound))))
            }
            Node::Len(bound) if bound.param.is_some() && !is_lower(bound) => is_short(Some(bound)),
            _ => build.add(node),
        }
    })
}

pub fn is_lower(bound: Bound) -> bool {
    matches!(bound.comparison, Comparison::AtLeast | Comparison::Greater)
}
