//! What a review says about a set of requirements, and the questions of satisfiability behind that.
//!
//! Each finding says that some requirements, perhaps with one more formula, have no trace. It is minimal
//! if they have one as soon as any of them is left out. The solver and the checker both build those
//! formulas here, and the evidence has a certificate for each.

use serde::{Deserialize, Serialize};

use super::{Distinct, Valuation};
use crate::trusted::formula::{Connective, Direction, Formula, Node, Property, Quantifier};
use crate::trusted::values::reads_alike;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReviewClaim {
    /// The claim's formula is their conjunction.
    pub requirements: Vec<Requirement>,
    /// The values at which the findings hold. They hold at every value of the other parameters.
    pub valuation: Valuation,
    pub findings: Vec<Contradiction>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Requirement {
    pub name: String,
    pub formula: String,
}

impl Requirement {
    /// What the requirement with this index is called. One without a name goes by its number, from 1.
    pub fn name_of(index: usize, property: &Property) -> String {
        property.name.clone().unwrap_or_else(|| (index + 1).to_string())
    }
}

/// No trace satisfies the requirements with these numbers and what they are held `against`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Contradiction {
    pub members: Distinct<usize>,
    pub against: Against,
    pub minimal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Against {
    /// The members conflict.
    Nothing,
    /// That the trigger of this requirement occurs.
    Trigger(usize),
    /// That this requirement is violated.
    Violation(usize),
}

/// `F a`, for a requirement `G (a -> b)`. A conjunction of those, and of implications about the first
/// position, is triggered if one of them is.
pub fn triggered(requirement: &Formula) -> Option<Formula> {
    let mut todo = vec![requirement.root()];
    let mut triggers = Vec::new();
    let mut has_always = false;
    while let Some(id) = todo.pop() {
        match requirement[id] {
            Node::Binary(Connective::And, left, right) => todo.extend([right, left]),
            Node::Binary(Connective::Implies, trigger, _) => triggers.push(requirement.subformula(trigger)),
            Node::Scan(Quantifier::Forall, Direction::Future, None, body) => {
                let Node::Binary(Connective::Implies, trigger, _) = requirement[body] else { return None };
                let eventually = |f| Node::Scan(Quantifier::Exists, Direction::Future, None, f);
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

/// Built as a balanced tree, so that no part is copied often. That of none is `true`.
pub fn conjunction(parts: &[&Formula]) -> Formula {
    match parts {
        [] => Formula::constant(true),
        [only] => (*only).clone(),
        _ => {
            let (left, right) = parts.split_at(parts.len().div_ceil(2));
            Formula::combine(Connective::And, &conjunction(left), &conjunction(right))
        }
    }
}

/// The formula to ask in place of a `part` of the requirements, whose conjunction is `whole`.
///
/// What a name means depends on how a formula uses it: `y` is a constant in `x = y`, unless `y > 0` stands
/// somewhere too. A part that would read its names otherwise than the whole therefore gains the conjunct
/// `true | a | b | ...`, which mentions every atom of the whole and demands nothing.
pub fn in_context(part: Formula, whole: &Formula) -> Formula {
    if reads_alike(&part, whole) {
        return part;
    }
    let mut mention = whole.without_nodes();
    let mut root = mention.add(Node::Const(true), 0..0);
    for prop in 0..whole.props.len() as u32 {
        let atom = mention.add(Node::Prop(prop), 0..0);
        root = mention.add(Node::Binary(Connective::Or, root, atom), 0..0);
    }
    Formula::combine(Connective::And, &part, &mention)
}

impl Against {
    /// The requirement that a finding is about, besides its members.
    pub fn subject(self) -> Option<usize> {
        match self {
            Against::Nothing => None,
            Against::Trigger(index) | Against::Violation(index) => Some(index),
        }
    }

    /// The formula that has to be satisfied. Nothing if a number is out of range, or there is no trigger.
    pub fn formula(self, members: &[usize], requirements: &[Formula]) -> Option<Formula> {
        let further = match self {
            Against::Nothing => None,
            Against::Trigger(index) => Some(triggered(requirements.get(index)?)?),
            Against::Violation(index) => Some(requirements.get(index)?.clone().under(Node::Not)),
        };
        let members = members.iter().map(|&member| requirements.get(member));
        Some(conjunction(&members.chain(further.as_ref().map(Some)).collect::<Option<Vec<_>>>()?))
    }
}

impl Contradiction {
    /// The sets of members to ask about, each with whether it must have a trace.
    pub fn questions(&self) -> impl Iterator<Item = (Vec<usize>, bool)> {
        let without = |place: usize| ([&self.members[..place], &self.members[place + 1..]].concat(), true);
        [(self.members.to_vec(), false)]
            .into_iter()
            .chain((0..self.members.len()).filter(|_| self.minimal).map(without))
    }
}
