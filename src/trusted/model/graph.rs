//! A model that lists its states.
//!
//! A *move* is a group of edges that leave one state with the same label and the same fairness
//! conditions. So one type serves for state-labelled and edge-labelled models: a state-labelled state has
//! one move, which carries all its successors.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::support::error::Diagnostic;
use crate::support::suggest::nearest;
use crate::support::wording::Wording;
use crate::trusted::base::Interner;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::Atom;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub props: Interner<Atom>,
    /// The name of each state. If it is empty, states go by their numbers.
    pub names: Vec<String>,
    pub initial: Vec<u32>,
    pub edges: Edges,
    pub labels: Interner<Label>,
    /// The number of fairness conditions. A fair path meets each of them infinitely often.
    pub conditions: usize,
    /// The sets of conditions that moves meet.
    pub marks: Interner<Bits>,
    /// The marks of each marked state that has no move to carry them.
    pub dead_end_marks: BTreeMap<u32, u32>,
    /// In a graph that was unfolded, the state of the model that each state is a copy of. Otherwise empty.
    pub origins: Vec<u32>,
}

impl Graph {
    pub fn origin(&self, state: u32) -> u32 {
        self.origins.get(state as usize).copied().unwrap_or(state)
    }

    pub fn name(&self, state: u32) -> String {
        self.names.get(state as usize).cloned().unwrap_or_else(|| state.to_string())
    }

    /// The error for an atom that is none of its propositions.
    pub fn unknown(&self, atom: &Atom) -> Diagnostic {
        let help = match nearest(atom, self.props.iter().map(Atom::name)) {
            Some(nearest) => format!("did you mean `{nearest}`?").into(),
            None => Wording::new(|audience| {
                let command = audience.either("statistics", "phs-sat stats");
                format!("`{command}` lists the propositions of a model")
            }),
        };
        Diagnostic::new(format!("the model has no proposition `{atom}`")).about(atom).help(help)
    }
}

/// A conjunction of literals over [`Graph::props`]. Both lists are sorted, and they are disjoint.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub holds: Vec<u32>,
    /// The propositions that are false; `None` stands for all those not in `holds`.
    pub fails: Option<Vec<u32>>,
}

impl Label {
    /// The value that the label demands of a proposition, if any.
    pub fn value(&self, prop: u32) -> Option<bool> {
        if self.holds.binary_search(&prop).is_ok() {
            return Some(true);
        }
        self.fails.as_ref().is_none_or(|fails| fails.binary_search(&prop).is_ok()).then_some(false)
    }
}

/// Edges from one state that share a label and marks.
#[derive(Clone, Debug)]
pub struct Move {
    pub label: u32,
    pub marks: u32,
    /// A range of [`Edges::targets`].
    pub targets: Range<u32>,
}

/// Adjacency lists, packed into three arrays.
#[derive(Clone, Debug, Default)]
pub struct Edges {
    /// For each state, a range of `moves`.
    pub states: Vec<Range<u32>>,
    pub moves: Vec<Move>,
    pub targets: Vec<u32>,
}

impl Edges {
    #[inline]
    pub fn moves_of(&self, state: u32) -> &[Move] {
        let range = &self.states[state as usize];
        &self.moves[range.start as usize..range.end as usize]
    }

    pub fn targets_of(&self, step: &Move) -> &[u32] {
        &self.targets[step.targets.start as usize..step.targets.end as usize]
    }

    pub fn is_deadlock(&self, state: u32) -> bool {
        self.moves_of(state).iter().all(|step| step.targets.is_empty())
    }

    /// Adds a move from `state`. The moves of one state must be added one after the other.
    pub fn add(&mut self, state: u32, label: u32, marks: u32, targets: impl IntoIterator<Item = u32>) {
        if self.states.len() <= state as usize {
            self.states.resize(state as usize + 1, 0..0);
        }
        let (first_target, index) = (self.targets.len() as u32, self.moves.len() as u32);
        self.targets.extend(targets);
        self.moves.push(Move { label, marks, targets: first_target..self.targets.len() as u32 });
        let range = &mut self.states[state as usize];
        *range = if range.start == range.end { index } else { range.start }..index + 1;
    }
}
