//! Restates FRET's patterns so that their triggers show.
//!
//! FRET's formulas look only ahead. So "when `c`" is set off one step before `c` becomes true, and the scopes
//! "after" and "before" are no implications at all. Each rule here gives a formula that has the same traces, and
//! is set off where the sentence is. They hold at the first position only, so they apply only to a whole formula.
//!
//! | FRET's | Becomes |
//! |---|---|
//! | `G (p & X q -> X f) & (q -> f)` | `G (q & Z p -> f)` |
//! | `!e U (e & X f) \| G !e` | `G (Y (e & Z H !e) -> f)` |
//! | `f \| m`, for "before `m`" | `!m -> f` |

use crate::trusted::formula::Connective::{And, Implies, Or};
use crate::trusted::formula::{Direction, Formula, Id, Node, Quantifier, Temporal};

pub fn restated(mut formula: Formula, is_before: bool) -> Formula {
    let root = formula.root();
    let restated = upon_an_edge(&mut formula, root)
        .or_else(|| after_an_event(&mut formula, root))
        .or_else(|| is_before.then(|| before_a_mode(&mut formula, root)).flatten());
    formula.subformula(restated.unwrap_or(root))
}

fn upon_an_edge(formula: &mut Formula, root: Id) -> Option<Id> {
    let Node::Binary(And, later, at_first) = formula[root] else { return None };
    let (edge, next) = implication(formula, always(formula, later)?)?;
    let (now, body) = implication(formula, at_first)?;
    let Node::Binary(And, before, coming) = formula[edge] else { return None };
    if formula[coming] != Node::Next(1, now) || formula[next] != Node::Next(1, body) {
        return None;
    }
    let before = formula.add(Node::WeakPrevious(1, before), 0..0);
    let trigger = formula.add(Node::Binary(And, now, before), 0..0);
    Some(whenever(formula, trigger, body))
}

fn after_an_event(formula: &mut Formula, root: Id) -> Option<Id> {
    let Node::Binary(Or, some_time, never) = formula[root] else { return None };
    let Node::Temporal(Temporal::Until, no_event, then) = formula[some_time] else { return None };
    let Node::Binary(And, event, next) = formula[then] else { return None };
    let Node::Next(1, body) = formula[next] else { return None };
    if formula[no_event] != Node::Not(event) || always(formula, never) != Some(no_event) {
        return None;
    }
    let none_so_far = formula.add(Node::Scan(Quantifier::Forall, Direction::Past, None, no_event), 0..0);
    let none_before = formula.add(Node::WeakPrevious(1, none_so_far), 0..0);
    let first_event = formula.add(Node::Binary(And, event, none_before), 0..0);
    let trigger = formula.add(Node::Previous(1, first_event), 0..0);
    Some(whenever(formula, trigger, body))
}

fn before_a_mode(formula: &mut Formula, root: Id) -> Option<Id> {
    let Node::Binary(Or, body, mode) = formula[root] else { return None };
    let not_yet = formula.add(Node::Not(mode), 0..0);
    Some(formula.add(Node::Binary(Implies, not_yet, body), 0..0))
}

fn whenever(formula: &mut Formula, trigger: Id, body: Id) -> Id {
    let implication = formula.add(Node::Binary(Implies, trigger, body), 0..0);
    formula.add(Node::always(implication), 0..0)
}

/// The `f` of `G f`.
fn always(formula: &Formula, id: Id) -> Option<Id> {
    formula[id].operands().next().filter(|&operand| formula[id] == Node::always(operand))
}

/// The two sides of `a -> b`, or of `!a | b`.
fn implication(formula: &Formula, id: Id) -> Option<(Id, Id)> {
    match formula[id] {
        Node::Binary(Implies, left, right) => Some((left, right)),
        Node::Binary(Or, left, right) => match formula[left] {
            Node::Not(condition) => Some((condition, right)),
            _ => None,
        },
        _ => None,
    }
}
