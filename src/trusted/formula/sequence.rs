//! The sequences of SystemVerilog, which are regular expressions over formulas.
//!
//! A sequence is no formula. It stands only in another sequence, or as the first operand of a
//! [`Node::Attempt`]. Any other node in the place of a sequence matches one position at which it is true.

use super::{Bound, Comparison, Formula, Id, Node, Window, layout};
use crate::trusted::base::deeper;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sequence {
    /// `s ##[m:n] t`
    Delay(Window, Id, Id),
    Join(Join, Id, Id),
    Repeat(Repetition, Window, Id),
    FirstMatch(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Join {
    Or,
    And,
    Intersect,
    Within,
    /// Its left operand is no sequence.
    Throughout,
}

/// Only the first may repeat a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repetition {
    Consecutive,
    Goto,
    Nonconsecutive,
}

/// How a sequence stands after some positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Standing {
    /// They are a match.
    Matches,
    /// They would become one if more followed, at which all its Booleans count as true.
    Pends,
    /// Here it first neither matches nor pends, and it has not matched before.
    Fails,
}

pub const JOINS: [(&str, Join); 5] = [
    ("or", Join::Or),
    ("and", Join::And),
    ("intersect", Join::Intersect),
    ("within", Join::Within),
    ("throughout", Join::Throughout),
];
pub const REPETITIONS: [(&str, Repetition); 3] =
    [("[*", Repetition::Consecutive), ("[->", Repetition::Goto), ("[=", Repetition::Nonconsecutive)];
pub const STANDINGS: [(&str, Standing); 3] =
    [("$matches", Standing::Matches), ("$pends", Standing::Pends), ("$fails", Standing::Fails)];

/// What a spelling means in one of the tables above.
pub fn meaning_in<T: Copy>(table: &[(&str, T)], spelling: &str) -> Option<T> {
    table.iter().find(|(own, _)| *own == spelling).map(|&(_, meaning)| meaning)
}

pub fn spelling_in<T: PartialEq>(table: &[(&'static str, T)], meaning: T) -> &'static str {
    table.iter().find(|(_, own)| *own == meaning).expect("the tables are complete").0
}

impl Sequence {
    pub(super) fn operand_slots(&mut self) -> [Option<&mut Id>; 2] {
        match self {
            Sequence::Delay(_, a, b) | Sequence::Join(_, a, b) => [Some(a), Some(b)],
            Sequence::Repeat(.., a) | Sequence::FirstMatch(a) => [Some(a), None],
        }
    }

    pub(super) fn window_slot(&mut self) -> Option<&mut Window> {
        match self {
            Sequence::Delay(window, ..) | Sequence::Repeat(_, window, _) => Some(window),
            Sequence::Join(..) | Sequence::FirstMatch(_) => None,
        }
    }
}

impl Window {
    /// `[first:$]`
    pub fn from(first: u32) -> Window {
        Window {
            first: None,
            bound: Bound { comparison: Comparison::AtLeast, param: None, offset: first as i64 },
        }
    }

    /// `[steps:steps]`
    pub fn exactly(steps: u32) -> Window {
        let bound = Bound { comparison: Comparison::AtMost, param: None, offset: steps as i64 };
        Window { first: Some(steps), bound }
    }
}

impl Formula {
    pub fn has_sequences(&self) -> bool {
        self.nodes().any(|(_, node)| matches!(node, Node::Attempt(..)))
    }

    /// A sequence as SystemVerilog writes it, with all its parentheses.
    pub(super) fn sequence_text(&self, id: Id) -> String {
        let operand = |id: Id| match self[id] {
            Node::Prop(prop) if self.props[prop as usize].comparison().is_none() => self.sequence_text(id),
            Node::Const(_) => self.sequence_text(id),
            _ => format!("({})", deeper(|| self.sequence_text(id))),
        };
        let range = |window: Window| match window.first {
            None => format!("{}:$", window.bound.offset),
            Some(first) => format!("{first}:{}", self.limit_text(window.bound)),
        };
        let Node::Sequence(sequence) = self[id] else { return layout::pieces(self, id, &[]).collect() };
        match sequence {
            Sequence::Delay(window, a, b) => format!("{} ##[{}] {}", operand(a), range(window), operand(b)),
            Sequence::Join(join, a, b) => {
                format!("{} {} {}", operand(a), spelling_in(&JOINS, join), operand(b))
            }
            Sequence::Repeat(repetition, window, a) => {
                format!("{}{}{}]", operand(a), spelling_in(&REPETITIONS, repetition), range(window))
            }
            Sequence::FirstMatch(a) => format!("first_match({})", deeper(|| self.sequence_text(a))),
        }
    }
}
