//! Monitors: deterministic automata that read an interval from left to right.
//!
//! On each position a monitor tests some signals, says whether the interval read so far satisfies
//! its term, and moves on. Transitions are a shared decision diagram, never one row a letter.

use serde::{Deserialize, Serialize};

use crate::trusted::base::aig::Lit;

/// A fact about one position: a term of the core, and an index.
///
/// For a signal term the index is 0. For `Extended(f)` it is a state of the monitor of `f`, and the
/// fact is that reading on from there, from the next position, leads to acceptance. For
/// `Preceded(f)` it is a bit of the state that the term's history has reached before this position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Signal(pub u32, pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    /// Whether to accept, and the next state.
    Go(bool, u32),
    /// A signal, then the earlier decisions to follow when it is false and when it is true.
    If(Signal, u32, u32),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Monitor {
    /// The first decision of each state. State 0 is the initial one.
    pub states: Vec<u32>,
    pub decisions: Vec<Decision>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TermMonitor {
    pub term: u32,
    pub monitor: Monitor,
    /// For `Preceded`: a monitor that runs from the first position and remembers what the term needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub history: Option<Monitor>,
}

/// A monitor for each interval term that a core formula uses, in order of term. The checker
/// compares the terms with its own list, so none can be there twice.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Monitors(pub Vec<TermMonitor>);

impl Monitors {
    /// The entry for `term`, which must be present.
    pub fn of(&self, term: usize) -> &TermMonitor {
        &self.0[self.0.partition_point(|entry| (entry.term as usize) < term)]
    }

    /// The monitor of a term or of its negation.
    pub fn view(&self, term: Lit) -> View<'_> {
        View { monitor: &self.of(term.node()).monitor, negated: term.is_negated() }
    }
}

/// A monitor, perhaps with its answers reversed.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub monitor: &'a Monitor,
    negated: bool,
}

/// Whether a state will ever accept, as far as its own first decision shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    Never,
    AtOnce,
    Open,
}

impl Monitor {
    pub fn view(&self) -> View<'_> {
        View { monitor: self, negated: false }
    }
}

impl<'a> View<'a> {
    pub fn states(self) -> u32 {
        self.monitor.states.len() as u32
    }

    /// The first decision of a state.
    pub fn root(self, state: u32) -> u32 {
        self.monitor.states[state as usize]
    }

    pub fn decision(self, index: u32) -> Decision {
        match self.monitor.decisions[index as usize] {
            Decision::Go(accept, next) => Decision::Go(accept != self.negated, next),
            test => test,
        }
    }

    pub fn decisions(self) -> impl Iterator<Item = Decision> + 'a {
        (0..self.monitor.decisions.len() as u32).map(move |index| self.decision(index))
    }

    /// The signal that a decision tests, if any.
    pub fn tested(self, index: u32) -> Option<Signal> {
        match self.decision(index) {
            Decision::If(signal, ..) => Some(signal),
            Decision::Go(..) => None,
        }
    }

    /// The decision that follows `index` if it tests `signal`, else `index` itself.
    pub fn follow(self, index: u32, signal: Signal, value: bool) -> u32 {
        match self.decision(index) {
            Decision::If(tested, low, high) if tested == signal => {
                if value {
                    high
                } else {
                    low
                }
            }
            _ => index,
        }
    }

    pub fn outlook(self, state: u32) -> Outlook {
        match self.decision(self.root(state)) {
            Decision::Go(true, _) => Outlook::AtOnce,
            Decision::Go(false, next) if next == state => Outlook::Never,
            _ => Outlook::Open,
        }
    }
}
