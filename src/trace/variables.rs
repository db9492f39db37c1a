//! The values in a trace, as a column for each variable.
//!
//! `n=7` is the atom `n = 7`, so a trace that gives values is a trace like any other, and the
//! propositions that spell out a model's variables give values too.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Lasso;
use crate::support::budget::Budget;
use crate::trusted::base::Interner;
use crate::trusted::base::bits::Bits;
use crate::trusted::expression::Scalar;
use crate::trusted::formula::Atom;

/// The variables of a trace, and the propositions that give them values.
pub struct Variables {
    names: Interner<String>,
    /// For each proposition, the index of its variable and its value, if it gives one.
    assignments: Vec<Option<(usize, Scalar)>>,
}

/// What one position says of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given<'a> {
    Nothing,
    Value(&'a Scalar),
    Several,
}

impl Variables {
    pub fn of(trace: &Lasso) -> Variables {
        let mut names = Interner::default();
        let budget = Budget::unlimited();
        let read = |atom: &Atom| {
            let (variable, value) = atom.assigned(&budget).ok()??;
            Some((names.insert_full(variable.to_owned()).0, value))
        };
        let assignments = trace.props.iter().map(read).collect();
        let mut variables = Variables { names, assignments };
        variables.drop_comparisons(trace);
        variables
    }

    /// Where `b` is a variable too, `a = b` compares the two, unless `a` has no other value beside it.
    fn drop_comparisons(&mut self, trace: &Lasso) {
        let plain: FxHashSet<&str> = trace.props.iter().map(Atom::name).collect();
        let is_doubtful = |prop: &usize| matches!(&self.assignments[*prop], Some((_, Scalar::Name(name))) if self.names.contains(name) || plain.contains(name.as_str()));
        let mut doubtful: FxHashSet<usize> = (0..trace.props.len()).filter(is_doubtful).collect();
        let variable = |prop: usize| self.assignments[prop].as_ref().map(|&(variable, _)| variable);
        for letter in trace.letters.iter().dedup().filter(|_| !self.names.is_empty()) {
            let is_alone =
                |prop| !letter.iter().any(|other| !is_doubtful(&other) && variable(other) == variable(prop));
            doubtful.retain(|&prop| !letter.contains(prop) || !is_alone(prop));
        }
        doubtful.into_iter().for_each(|prop| self.assignments[prop] = None);
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.names.get_index_of(name)
    }

    /// The variable to which a proposition gives a value, and that value.
    pub fn assigned_by(&self, prop: usize) -> Option<(usize, &Scalar)> {
        self.assignments[prop].as_ref().map(|(variable, value)| (*variable, value))
    }

    /// The values of a variable that the trace mentions.
    pub fn values(&self, variable: usize) -> impl Iterator<Item = &Scalar> {
        self.assignments.iter().flatten().filter(move |(own, _)| *own == variable).map(|(_, value)| value)
    }

    /// What a letter says of one variable.
    pub fn given(&self, variable: usize, letter: &Bits) -> Given<'_> {
        let own = letter.iter().filter_map(|prop| self.assigned_by(prop)).filter(|&(own, _)| own == variable);
        match own.map(|(_, value)| value).dedup().at_most_one() {
            Ok(value) => value.map_or(Given::Nothing, Given::Value),
            Err(_) => Given::Several,
        }
    }

    /// What a letter says of each variable.
    pub fn at(&self, letter: &Bits) -> Vec<Given<'_>> {
        let mut given = vec![Given::Nothing; self.names.len()];
        for (variable, value) in letter.iter().filter_map(|prop| self.assigned_by(prop)) {
            let agrees = given[variable] == Given::Nothing || given[variable] == Given::Value(value);
            given[variable] = if agrees { Given::Value(value) } else { Given::Several };
        }
        given
    }

    /// Whether each variable has one value at every position.
    pub fn are_total(&self, trace: &Lasso) -> Vec<bool> {
        let mut total = vec![true; self.names.len()];
        for letter in trace.letters.iter().dedup() {
            for (total, given) in total.iter_mut().zip(self.at(letter)) {
                *total &= matches!(given, Given::Value(_));
            }
        }
        total
    }
}
