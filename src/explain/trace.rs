//! A witness or a counterexample as data: its states and values, by the model's own names.

use std::fmt;

use serde::Serialize;

use crate::solve::Witness;
use crate::trusted::certificate::Valuation;
use crate::trusted::model::circuit::{Domain, Variable};
use crate::trusted::model::graph::Graph;

/// The trace behind a verdict: a lasso, whose positions from [`loop_start`](Self::loop_start) on repeat
/// for ever. It prints in the notation that [`eval`](crate::eval) reads.
#[derive(Clone)]
pub struct Trace<'a> {
    pub(super) witness: &'a Witness,
    pub(super) graph: Option<&'a Graph>,
    pub(super) valuation: Valuation,
}

/// The value of a variable at one position.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Reading {
    /// Of a Boolean variable.
    Boolean(bool),
    /// Of a range, a word or a bus.
    Integer(i128),
    /// Of an enumeration.
    Symbol(String),
}

impl<'a> Trace<'a> {
    /// The number of positions, with one turn of the loop.
    pub fn length(&self) -> usize {
        self.witness.trace.letters.len()
    }

    /// For a very long trace, which is given by its runs: how many steps each position stands for. Those steps have its
    /// propositions and its inputs, and its other values are those of the first. Empty if each position is one step.
    pub fn runs(&self) -> &'a [usize] {
        &self.witness.counts
    }

    /// The first position of the loop, counted from 0.
    pub fn loop_start(&self) -> usize {
        self.witness.trace.loop_start
    }

    /// Whether it is a finite path that ends at the violation of an invariant. Its last position stands as the loop.
    pub fn is_finite(&self) -> bool {
        self.witness.finite
    }

    /// Whether variables that the formula does not depend on are left out, since they take too long to repeat.
    pub fn is_partial(&self) -> bool {
        self.witness.partial
    }

    /// The values at which it is a witness. For one that is unbounded, see [`segments`](Self::segments).
    pub fn valuation(&self) -> &Valuation {
        &self.valuation
    }

    /// The first and the last position of each segment that must be repeated more often for a larger
    /// value. With none, the trace serves for every value as it stands.
    pub fn segments(&self) -> &'a [(usize, usize)] {
        &self.witness.repeats
    }

    /// The name of the state at each position. Empty unless the model lists its states, as JSON and HOA do.
    pub fn states(&self) -> Vec<String> {
        let names = |graph: &Graph| self.witness.states.iter().map(|&state| graph.name(state)).collect();
        self.graph.map_or_else(Vec::new, names)
    }

    /// Each proposition, those of the formula first, with its truth at each position.
    pub fn propositions(&self) -> impl Iterator<Item = (&'a str, Vec<bool>)> + use<'a> {
        let trace = &self.witness.trace;
        let truth = |prop| trace.letters.iter().map(|letter| letter.contains(prop)).collect();
        trace.props.iter().enumerate().map(move |(prop, name)| (name.name(), truth(prop)))
    }

    /// Each variable of a model in SMV, AIGER or Verilog, with its value at each position.
    pub fn variables(&self) -> impl Iterator<Item = (&'a str, Vec<Reading>)> + use<'a> {
        self.witness.variables.iter().map(|(Variable { name, domain, .. }, indices)| {
            (name.as_str(), indices.iter().map(|&index| reading(domain, index)).collect())
        })
    }
}

fn reading(domain: &Domain, index: u64) -> Reading {
    match domain {
        Domain::Boolean => Reading::Boolean(index == 1),
        Domain::Word { is_signed: false, .. } => Reading::Integer(index.into()),
        // An enumeration may list numbers too.
        _ => {
            let name = domain.name(index);
            name.parse::<i64>().map_or(Reading::Symbol(name), |number| Reading::Integer(number.into()))
        }
    }
}

impl fmt::Display for Trace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.witness.notation())
    }
}

impl fmt::Debug for Trace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Trace").field(&self.to_string()).finish()
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reading::Boolean(truth) => truth.fmt(f),
            Reading::Integer(number) => number.fmt(f),
            Reading::Symbol(symbol) => symbol.fmt(f),
        }
    }
}
