//! What a review says about a set of requirements, and the questions of satisfiability behind that.
//!
//! Each finding says that some requirements, perhaps with one more formula, have no trace. It is minimal
//! if they have one as soon as any of them is left out. The solver and the checker both build those
//! formulas here, and the evidence has a certificate for each.

use serde::{Deserialize, Serialize};

use super::trigger::{eventually, outer_trigger_occurs, trigger};
use super::{Distinct, Valuation};
use crate::trusted::base::version::Version;
use crate::trusted::formula::{Connective, Formula, Node, Property};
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
    /// That the triggers of these two occur at one position. Each can occur, and they can coincide without
    /// either of the two requirements.
    Clash(usize, usize),
}

/// That the `members`, with what they are held `against`, have a trace, or that they have none.
#[derive(Debug, PartialEq, Eq)]
pub struct Premise {
    pub members: Vec<usize>,
    pub against: Against,
    pub has_trace: bool,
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
    /// The requirements that a finding is about, besides its members.
    pub fn subjects(self) -> Vec<usize> {
        match self {
            Against::Nothing => Vec::new(),
            Against::Trigger(index) | Against::Violation(index) => vec![index],
            Against::Clash(first, second) => vec![first, second],
        }
    }

    /// The formula that has to be satisfied. Nothing if a number is out of range, or there is no trigger.
    pub fn formula(self, members: &[usize], requirements: &[Formula], version: Version) -> Option<Formula> {
        let trigger_of = |index: usize| trigger(requirements.get(index)?);
        let further = match self {
            Against::Nothing => None,
            Against::Violation(index) => Some(requirements.get(index)?.clone().under(Node::Not)),
            Against::Trigger(index) if version < Version::Three => {
                Some(outer_trigger_occurs(requirements.get(index)?)?)
            }
            Against::Trigger(index) => Some(trigger_of(index)?.under(eventually)),
            Against::Clash(..) if version < Version::Three => return None,
            Against::Clash(first, second) => {
                Some(conjunction(&[&trigger_of(first)?, &trigger_of(second)?]).under(eventually))
            }
        };
        let members = members.iter().map(|&member| requirements.get(member));
        Some(conjunction(&members.chain(further.as_ref().map(Some)).collect::<Option<Vec<_>>>()?))
    }
}

impl Contradiction {
    /// What it rests on, among `count` requirements.
    pub fn premises(&self, count: usize) -> impl Iterator<Item = Premise> {
        let against = self.against;
        let possible = |members, against| Premise { members, against, has_trace: true };
        let without = |members: &[usize], one| members.iter().copied().filter(|&it| it != one).collect();
        let mut further = Vec::new();
        if let Against::Clash(first, second) = against {
            let all = Vec::from_iter(0..count);
            for one in [first, second] {
                further.push(possible(all.clone(), Against::Trigger(one)));
                further.push(possible(without(&all, one), against));
            }
        }
        let needed = self.members.iter().filter(|_| self.minimal);
        [Premise { members: self.members.to_vec(), against, has_trace: false }]
            .into_iter()
            .chain(needed.map(move |&member| possible(without(&self.members, member), against)))
            .chain(further)
    }
}
