//! Tells the sorts of trees apart, and builds the nodes of a sequence.

use super::Builder;
use super::tree::{Range, Tree, unsupported};
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::deeper;
use crate::trusted::formula::sequence::{JOINS, REPETITIONS, meaning_in};
use crate::trusted::formula::{Bound, Comparison, Id, Join, Node, Repetition, Sequence, Window};

const OF_SEQUENCES: [&str; 10] =
    ["##", "[*", "[->", "[=", "or", "and", "intersect", "within", "throughout", "first_match"];
const OF_PROPERTIES: [&str; 25] = [
    "|->",
    "|=>",
    "#-#",
    "#=#",
    "until",
    "s_until",
    "until_with",
    "s_until_with",
    "implies",
    "iff",
    "not",
    "nexttime",
    "s_nexttime",
    "always",
    "s_always",
    "eventually",
    "s_eventually",
    "strong",
    "weak",
    "accept_on",
    "reject_on",
    "sync_accept_on",
    "sync_reject_on",
    "disable",
    "if",
];

impl Tree<'_> {
    /// Whether it is a sequence or a property, and no mere expression.
    pub fn is_temporal(&self) -> bool {
        OF_SEQUENCES.contains(&self.operator) || OF_PROPERTIES.contains(&self.operator)
    }

    /// `and` and `or` join sequences, unless an operand is a property.
    pub fn is_sequence(&self) -> bool {
        match self.operator {
            "and" | "or" => self.operands.iter().all(|operand| deeper(|| operand.is_sequence())),
            operator => !OF_PROPERTIES.contains(&operator),
        }
    }
}

impl Builder<'_, '_, '_> {
    pub fn sequence(&mut self, tree: &Tree) -> Result<Id> {
        if !tree.is_temporal() {
            return self.truth(tree, 0);
        }
        self.captioned(tree, |builder| {
            builder.sequence_of(tree).map(|sequence| builder.add(Node::Sequence(sequence)))
        })
    }

    fn sequence_of(&mut self, tree: &Tree) -> Result<Sequence> {
        Ok(match (tree.operator, &tree.operands[..], &tree.range) {
            ("##", [a, b], Some(range)) => {
                Sequence::Delay(self.window(range), self.sequence(a)?, self.sequence(b)?)
            }
            // `##n s` is `1[*n] ##1 s`.
            ("##", [b], Some(range)) => {
                let (window, any) = (self.window(range), self.add(Node::Const(true)));
                let wait = self.add(Node::Sequence(Sequence::Repeat(Repetition::Consecutive, window, any)));
                Sequence::Delay(Window::exactly(1), wait, self.sequence(b)?)
            }
            ("[*" | "[->" | "[=", [a], Some(range)) => {
                let repetition = meaning_in(&REPETITIONS, tree.operator).expect("it is a repetition");
                let (window, is_consecutive) = (self.window(range), repetition == Repetition::Consecutive);
                if window.bound.param.is_some() && (a.is_temporal() || !is_consecutive) {
                    let help = "write a number; a parameter counts ticks, as in `##[1:u]` or `busy[*1:u]`";
                    return Err(unsupported("a parameter that counts matches", tree.span.clone(), help));
                }
                Sequence::Repeat(
                    repetition,
                    window,
                    if is_consecutive { self.sequence(a)? } else { self.truth(a, 0)? },
                )
            }
            ("throughout", [a, b], _) => {
                Sequence::Join(Join::Throughout, self.truth(a, 0)?, self.sequence(b)?)
            }
            ("or" | "and" | "intersect" | "within", [a, b], _) => {
                let join = meaning_in(&JOINS, tree.operator).expect("it is a join");
                Sequence::Join(join, self.sequence(a)?, self.sequence(b)?)
            }
            ("first_match", [a], _) => Sequence::FirstMatch(self.sequence(a)?),
            (operator, ..) => {
                let error =
                    Diagnostic::new(format!("expected a sequence, found a property with `{operator}`"));
                return Err(error.at(tree.span.clone(), "").into());
            }
        })
    }

    pub fn window(&mut self, range: &Range) -> Window {
        let Some((name, offset)) = &range.last else { return Window::from(range.first) };
        let param = name.as_ref().map(|name| self.parser.scope.parameter_named(name));
        Window {
            first: Some(range.first),
            bound: Bound { comparison: Comparison::AtMost, param, offset: *offset },
        }
    }
}
