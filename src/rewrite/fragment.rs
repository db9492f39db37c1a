//! Names the least fragment that holds a formula, and what is known of its complexity.
//!
//! LTL and parametric LTL are PSPACE-complete. The paper shows that `A, B, Bbar, Bbarw` is in
//! EXPSPACE, that `A, B` is hard for it, and that the whole logic is decidable. A class speaks of the
//! fragment: one formula may well be easy.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;

use super::intervals::without_ltl;
use crate::trusted::formula::{Direction, Formula, Node, Relation};

/// A fragment of the logic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment {
    /// Such as `parametric LTL` or `PHS(A, B)`.
    pub name: String,
    /// That of satisfiability and of model checking, in the size of the formula.
    pub complexity: String,
}

impl fmt::Display for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.complexity)
    }
}

pub fn fragment(formula: &Formula) -> Fragment {
    let directions: Vec<Direction> = formula.nodes().filter_map(|(_, node)| direction(node)).collect();
    let ltl = if directions.contains(&Direction::Past) { "LTL with past" } else { "LTL" };
    let (written, is_parametric) = (relations(formula), !formula.params.is_empty());

    // Without a modality every interval is one point, so `len`, `left` and `right` add nothing.
    let (name, class) = if formula.has_sequences() {
        let logic = if written.is_empty() { "LTL" } else { "HS" };
        (format!("{}{logic} with sequences", if is_parametric { "parametric " } else { "" }), "decidable")
    } else if written.is_empty() {
        (format!("{}{ltl}", if is_parametric { "parametric " } else { "" }), "PSPACE-complete")
    } else {
        let logic = if is_parametric { "PHS" } else { "HS" };
        let names = written.iter().map(|relation| relation.name()).join(", ");
        let mixed = if directions.is_empty() { String::new() } else { format!(" and {ltl}") };
        (format!("{logic}({names}){mixed}"), interval_class(&relations(&without_ltl(formula))))
    };
    let has_constant = formula.nodes().any(|(_, node)| node.constant() > 1);
    Fragment {
        name,
        complexity: format!("{class}{}", if has_constant { " (constants in unary)" } else { "" }),
    }
}

fn interval_class(relations: &BTreeSet<Relation>) -> &'static str {
    let is_hard = relations.contains(&Relation::A) && relations.contains(&Relation::B);
    match (keeps_to_one_variable(relations), is_hard) {
        (true, true) => "EXPSPACE-complete",
        (true, false) => "in EXPSPACE",
        (false, true) => "EXPSPACE-hard, and decidable by a non-elementary procedure",
        (false, false) => "decidable by a non-elementary procedure",
    }
}

/// Whether these lie in the paper's elementary fragment. `<L> f` does, as `<A> (len{>1} & <A> f)`.
pub fn keeps_to_one_variable(relations: &BTreeSet<Relation>) -> bool {
    use Relation::*;
    relations.iter().all(|relation| matches!(relation, A | L | B | Bbar | Bbarw))
}

pub fn relations(formula: &Formula) -> BTreeSet<Relation> {
    let relation = |(_, node)| if let Node::Modal(_, relation, ..) = node { Some(relation) } else { None };
    formula.nodes().filter_map(relation).collect()
}

/// Where an operator of LTL looks.
fn direction(node: Node) -> Option<Direction> {
    match node {
        Node::Previous(..) | Node::WeakPrevious(..) => Some(Direction::Past),
        Node::Next(..) => Some(Direction::Future),
        Node::Temporal(operator, ..) | Node::TemporalWindow(operator, ..) => Some(operator.direction()),
        Node::Scan(_, direction, ..) | Node::ScanWindow(_, direction, ..) => Some(direction),
        _ => None,
    }
}
