//! `rose(b)` and `fell(b)`, which abbreviate `b & Y !b` and `!b & Y b`.
//!
//! Like any atom, an edge is true on an interval only if it is true at each position. It cannot be at two in a
//! row, so each has the further conjunct `len{=1}`. In LTL that is always true.

use super::{Bound, Comparison, Connective, Formula, Id, Node};

const POINT: Node = Node::Len(Bound { comparison: Comparison::Equal, param: None, offset: 1 });

#[derive(Clone, Copy)]
pub enum Edge {
    Rising,
    Falling,
}

impl Edge {
    /// The formula for this edge of `operand`. `add` makes its nodes.
    pub fn of(self, operand: Id, mut add: impl FnMut(Node) -> Id) -> Id {
        let negation = add(Node::Not(operand));
        let (now, before) = match self {
            Edge::Rising => (operand, negation),
            Edge::Falling => (negation, operand),
        };
        let before = add(Node::Previous(1, before));
        let change = add(Node::Binary(Connective::And, now, before));
        let point = add(POINT);
        add(Node::Binary(Connective::And, change, point))
    }
}

impl Formula {
    /// The name of the function and its operand, if the subformula is an edge.
    pub fn edge(&self, id: Id) -> Option<(&'static str, Id)> {
        let Node::Binary(Connective::And, change, point) = self[id] else { return None };
        let (Node::Binary(Connective::And, now, before), POINT) = (self[change], self[point]) else {
            return None;
        };
        let Node::Previous(1, before) = self[before] else { return None };
        let rose = (self[before] == Node::Not(now)).then_some(("rose", now));
        rose.or((self[now] == Node::Not(before)).then_some(("fell", before)))
    }
}
