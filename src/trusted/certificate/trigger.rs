//! The trigger of a requirement: what sets it off.
//!
//! | The requirement | Is set off where |
//! |---|---|
//! | `G (a -> b)` | `a` |
//! | `G (m -> (a -> b))` | `m & a` |
//! | `G (m -> G (a -> b))` | `O m & a` |
//! | `G (m -> e R (a -> b))` | `(Y !e S m) & a` |
//! | `G (a -> b) & (c -> d)` | `a`, or at the first position `c` |
//!
//! These nest. On a trace where the trigger is never true, the requirement holds whatever its right sides say.

use crate::trusted::formula::{Connective, Direction, Formula, Id, Node, Quantifier, Temporal};

/// `F f`
pub fn eventually(f: Id) -> Node {
    Node::Scan(Quantifier::Exists, Direction::Future, None, f)
}

/// The formula that is true at the positions where `requirement` is set off. Nothing if some part of it has
/// no condition, or if all its conditions are about the first position.
pub fn trigger(requirement: &Formula) -> Option<Formula> {
    let is_conditional = conditionals(requirement);
    let mut arena = requirement.clone();
    let mut add = |node| arena.add(node, 0..0);
    let never = add(Node::Const(false));
    let everywhere = add(Node::Const(true));
    let first = add(Node::WeakPrevious(1, never));

    // For each subformula, the positions at which it is demanded. Its parents come later, and so are met first.
    let mut demanded = vec![None; requirement.size()];
    demanded[requirement.root().index()] = Some(first);
    let mut triggers = Vec::new();
    let mut has_scope = false;
    for (id, node) in requirement.nodes().rev() {
        let Some(here) = demanded[id.index()] else { continue };
        if !is_conditional[id.index()] {
            triggers.push(here);
            continue;
        }
        let (operands, there) = match node {
            Node::Binary(Connective::And, left, right) => (vec![left, right], here),
            Node::Binary(_, condition, body) if here == everywhere => (vec![body], condition),
            Node::Binary(_, condition, body) => {
                (vec![body], add(Node::Binary(Connective::And, here, condition)))
            }
            Node::Scan(.., body) if here == first || here == everywhere => (vec![body], everywhere),
            Node::Scan(.., body) => {
                (vec![body], add(Node::Scan(Quantifier::Exists, Direction::Past, None, here)))
            }
            Node::Temporal(_, end, body) => {
                let goes_on = add(Node::Not(end));
                let went_on = add(Node::Previous(1, goes_on));
                (vec![body], add(Node::Temporal(Temporal::Since, went_on, here)))
            }
            _ => unreachable!("no other operator is conditional"),
        };
        has_scope |= !matches!(node, Node::Binary(..));
        for operand in operands {
            let earlier = demanded[operand.index()].filter(|&earlier| earlier != there);
            demanded[operand.index()] =
                Some(earlier.map_or(there, |earlier| add(Node::Binary(Connective::Or, there, earlier))));
        }
    }
    let any = triggers.into_iter().rev().reduce(|one, other| add(Node::Binary(Connective::Or, one, other)));
    any.filter(|_| has_scope).map(|root| arena.subformula(root))
}

/// For each subformula, whether all that it demands stands on the right of an implication.
fn conditionals(requirement: &Formula) -> Vec<bool> {
    let mut is_conditional: Vec<bool> = Vec::new();
    for (_, node) in requirement.nodes() {
        is_conditional.push(match node {
            Node::Binary(Connective::Implies, ..) => true,
            Node::Binary(Connective::And, left, right) => {
                is_conditional[left.index()] && is_conditional[right.index()]
            }
            Node::Scan(Quantifier::Forall, Direction::Future, None, body)
            | Node::Temporal(Temporal::Release, _, body) => is_conditional[body.index()],
            _ => false,
        });
    }
    is_conditional
}

/// What format 2 means by a trigger that occurs: `F a`, for `G (a -> b)` with any `b`. A conjunction of those,
/// and of implications about the first position, is triggered if one of them is.
pub fn outer_trigger_occurs(requirement: &Formula) -> Option<Formula> {
    let mut todo = vec![requirement.root()];
    let mut triggers = Vec::new();
    let mut has_always = false;
    while let Some(id) = todo.pop() {
        match requirement[id] {
            Node::Binary(Connective::And, left, right) => todo.extend([right, left]),
            Node::Binary(Connective::Implies, trigger, _) => triggers.push(requirement.subformula(trigger)),
            Node::Scan(Quantifier::Forall, Direction::Future, None, body) => {
                let Node::Binary(Connective::Implies, trigger, _) = requirement[body] else { return None };
                triggers.push(requirement.subformula(trigger).under(eventually));
                has_always = true;
            }
            _ => return None,
        }
        (todo.len() + triggers.len() <= requirement.size()).then_some(())?;
    }
    triggers
        .into_iter()
        .reduce(|one, other| Formula::combine(Connective::Or, &one, &other))
        .filter(|_| has_always)
}
