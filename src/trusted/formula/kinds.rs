//! Tells whether a larger or a smaller value of each parameter helps the formula.
//!
//! Every operator is monotone in its operands, except that `!` and the left side of `->` negate
//! theirs, as does the failure of a sequence, and `<->`, `xor` and `first_match` read theirs both ways. One pass from the root finds the ways in which
//! each subformula is read. A bound then has its own kind where it is read plainly, and the opposite
//! kind where it is negated.

use super::{Bound, Comparison, Connective, Formula, Node, Quantifier, Sequence, Standing};
use crate::support::error::{Diagnostic, Span};
use crate::support::wording::Wording;

/// The direction in which a parameter can move without making the formula false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A larger value can only help.
    Upward,
    /// A smaller value can only help.
    Downward,
}

/// The two ways in which something can be used, each with a place that uses it so.
#[derive(Clone, Default)]
struct Uses {
    positive: Option<Span>,
    negative: Option<Span>,
}

impl Uses {
    fn swapped_if(self, condition: bool) -> Uses {
        if condition { Uses { positive: self.negative, negative: self.positive } } else { self }
    }

    fn is_mixed(&self) -> bool {
        self.positive.is_some() && self.negative.is_some()
    }

    /// The same ways, now at `span`. Mixed uses keep the places at which they parted.
    fn moved_to(&self, span: &Span) -> Uses {
        let moved = |place: &Option<Span>| place.as_ref().map(|_| span.clone());
        if self.is_mixed() {
            return self.clone();
        }
        Uses { positive: moved(&self.positive), negative: moved(&self.negative) }
    }

    fn include(&mut self, other: Uses) {
        if other.is_mixed() {
            *self = other;
        } else {
            self.positive = self.positive.take().or(other.positive);
            self.negative = self.negative.take().or(other.negative);
        }
    }
}

/// The kind of each parameter, or the error to give if it is used both ways and left free.
pub fn kinds(formula: &Formula) -> Vec<Result<Kind, Diagnostic>> {
    let mut nodes = vec![Uses::default(); formula.size()];
    let mut params = vec![Uses::default(); formula.params.len()];
    nodes[formula.root().index()].positive = Some(formula.span(formula.root()));
    for (id, node) in formula.nodes().rev() {
        let (uses, place) = (nodes[id.index()].clone(), formula.place(id));
        if let Some(bound @ Bound { param: Some(param), .. }) = node.bound() {
            let uses = uses.moved_to(&place.whole).swapped_if(own_kind(node, bound) == Kind::Downward);
            params[param as usize].include(uses);
        }
        for (side, operand) in node.operands().enumerate() {
            let here = uses.moved_to(&place.operands[side]);
            nodes[operand.index()].include(match node {
                Node::Not(_) => here.swapped_if(true),
                Node::Binary(Connective::Implies, ..) => here.swapped_if(side == 0),
                Node::Attempt(Standing::Fails, ..) => here.swapped_if(side == 0),
                // A further match can take away one that was the first.
                Node::Binary(Connective::Iff | Connective::Xor, ..)
                | Node::Sequence(Sequence::FirstMatch(_)) => {
                    Uses { positive: Some(place.operands[side].clone()), negative: Some(place.whole.clone()) }
                }
                _ => here,
            });
        }
    }
    formula.params.iter().zip(params).map(|(name, uses)| kind_of(name, uses)).collect()
}

/// The kind of the `bound` of `node`, where the node is not negated.
fn own_kind(node: Node, bound: Bound) -> Kind {
    let is_upper = matches!(bound.comparison, Comparison::Less | Comparison::AtMost);
    let is_universal = match node {
        Node::Modal(quantifier, ..) | Node::Scan(quantifier, ..) | Node::ScanWindow(quantifier, ..) => {
            quantifier == Quantifier::Forall
        }
        Node::TemporalWindow(operator, ..) => operator.quantifier() == Quantifier::Forall,
        _ => false,
    };
    if is_upper != is_universal { Kind::Upward } else { Kind::Downward }
}

fn kind_of(name: &str, uses: Uses) -> Result<Kind, Diagnostic> {
    match (uses.positive, uses.negative) {
        (_, None) => Ok(Kind::Upward),
        (None, _) => Ok(Kind::Downward),
        (Some(upward), Some(downward)) => {
            let error = Diagnostic::new(format!("the parameter `{name}` is used both upward and downward"))
                .at(upward, format!("here a larger `{name}` helps"))
                .at(downward, format!("here a smaller `{name}` helps"));
            Err(error.help(Wording::new(|audience| {
                format!(
                    "give it a value with {}, or use two parameters\n\
                     `!` and the left side of `->` swap the direction; `<->` and `xor` use both",
                    audience.set(name)
                )
            })))
        }
    }
}
