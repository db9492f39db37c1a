//! The implications that count for a formula, each with the formula in which its right side is `false`.
//!
//! An occurrence counts if it stands under an even number of negations, and under no `<->` or `xor`.
//! Making its right side false can then only strengthen the formula. Equal subformulas are one node, so
//! an occurrence is a path from the root, and only that path is copied.
//!
//! `G`, `X`, `|` and their like distribute over `&`. Below those the other conjuncts are known to hold
//! once the formula does, and are left out, so that a long list of requirements is not checked again
//! for each of its members.

use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::intern;
use crate::trusted::formula::{Atom, Connective, Direction, Formula, Id, Node, Quantifier};
use crate::trusted::model::read::smv;

const LONGEST_TEXT: usize = 200;

/// One occurrence of an implication.
pub struct Implication {
    pub whole: String,
    pub left: String,
    pub right: String,
    pub place: Place,
    /// True of the model just if the formula is, with `false` for this right side.
    pub strengthened: Formula,
}

/// What stands above an occurrence, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Nothing: it is the formula.
    Root,
    /// Only `&`.
    Conjunct,
    /// Only `&` and `G`.
    Always,
    /// Only operators that distribute over `&`.
    Conditional,
    Other,
}

/// A node on the way down from the root.
struct Visit {
    id: Id,
    positive: bool,
    place: Place,
    /// How many of its operands have been entered.
    entered: usize,
}

/// Calls `report` with each occurrence, inner ones first. With `in_smv`, propositions are opened too.
pub fn each_implication(
    formula: &Formula,
    in_smv: bool,
    budget: &Budget,
    mut report: impl FnMut(Implication) -> Result<()>,
) -> Result<()> {
    let mut has_one: Vec<bool> = Vec::new();
    for (_, node) in formula.nodes() {
        has_one.push(match node {
            Node::Binary(Connective::Implies, ..) => true,
            Node::Binary(Connective::Iff | Connective::Xor, ..) => false,
            Node::Prop(prop) => in_smv && formula.props[prop as usize].replace("<->", "").contains("->"),
            _ => node.operands().any(|operand| has_one[operand.index()]),
        });
    }
    if !has_one[formula.root().index()] {
        return Ok(());
    }
    let mut arena = formula.clone();
    let mut path = vec![Visit { id: formula.root(), positive: true, place: Place::Root, entered: 0 }];
    while let Some(mut visit) = path.pop() {
        budget.check()?;
        let node = formula[visit.id];
        if let Some(operand) = node.operands().nth(visit.entered) {
            let below = visit.enter(node, operand);
            path.extend([visit].into_iter().chain(has_one[operand.index()].then_some(below)));
            continue;
        }
        match node {
            Node::Binary(Connective::Implies, a, b) if visit.positive && formula[b] != Node::Const(false) => {
                let [whole, left, right] = [visit.id, a, b].map(|id| formula.excerpt(id, LONGEST_TEXT));
                let strengthened = replace(&mut arena, &path, Node::Not(a));
                let mut implication = Implication { whole, left, right, place: visit.place, strengthened };
                // An assertion has an implication for each expression of an antecedent. All go by what was written.
                let around = [visit.id].into_iter().chain(path.iter().rev().map(|above| above.id));
                if let Some(caption) = around.filter_map(|id| formula.captions.get(&id)).next() {
                    let trigger = match formula[a] {
                        Node::Attempt(_, sequence, _) => sequence,
                        Node::Binary(Connective::And, _, unless_aborted)
                            if !formula.captions.contains_key(&a) =>
                        {
                            unless_aborted
                        }
                        _ => a,
                    };
                    implication.whole = caption.to_string();
                    implication.left =
                        formula.captions.get(&trigger).map_or(implication.left, ToString::to_string);
                    implication.place = Place::Conditional;
                }
                report(implication)?;
            }
            Node::Prop(prop) => {
                for inner in smv::implications(&formula.props[prop as usize], visit.positive, budget)? {
                    let smv::InnerImplication { whole, left, right, strengthened, is_conjunct } = inner;
                    let place = if is_conjunct { visit.place.max(Place::Conjunct) } else { Place::Other };
                    let atom = Node::Prop(intern(&mut arena.props, Atom::proposition(&strengthened)));
                    let strengthened = replace(&mut arena, &path, atom);
                    report(Implication { whole, left, right, place, strengthened })?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

impl Visit {
    /// Moves on to the next `operand` of its `node`.
    fn enter(&mut self, node: Node, operand: Id) -> Visit {
        let negates = match node {
            Node::Binary(Connective::Implies, ..) => self.entered == 0,
            _ => matches!(node, Node::Not(_)),
        };
        let place = match node {
            _ if negates => Place::Other,
            Node::Binary(Connective::And, ..) => Place::Conjunct,
            Node::Scan(Quantifier::Forall, Direction::Future, None, _) => Place::Always,
            Node::Binary(Connective::Or | Connective::Implies, ..)
            | Node::Scan(Quantifier::Forall, ..)
            | Node::Modal(Quantifier::Forall, ..)
            | Node::Next(..)
            | Node::Left(_)
            | Node::Right(_) => Place::Conditional,
            _ => Place::Other,
        };
        self.entered += 1;
        Visit { id: operand, positive: self.positive != negates, place: self.place.max(place), entered: 0 }
    }
}

/// The formula that has `node` at the end of `path`.
fn replace(arena: &mut Formula, path: &[Visit], node: Node) -> Formula {
    let mut image = arena.add(node, 0..0);
    for visit in path.iter().rev() {
        let above = arena[visit.id];
        if visit.place == Place::Other || !matches!(above, Node::Binary(Connective::And, ..)) {
            let mut sides = 1..;
            let on_path = |operand| if sides.next() == Some(visit.entered) { image } else { operand };
            image = arena.add(above.map_operands(on_path), 0..0);
        }
    }
    arena.subformula(image)
}
