//! Writes a lasso in the notation that `notation` reads.

use std::fmt;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Lasso, Variables};
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::quote;

/// With more propositions than this, a letter lists only those that are true.
const MOST_SPELT_OUT: usize = 8;
/// A run of equal letters is written with a count from this length on.
const SHORTEST_COUNTED_RUN: usize = 100;

impl fmt::Display for Lasso {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(&Bits::default(), &[]))
    }
}

impl Lasso {
    /// The text of the trace, without the `hidden` propositions. Each position stands as often as its entry
    /// in `counts` says, or once if it has none.
    ///
    /// A variable that always has a value is written `n=7`, and its other values go without saying.
    pub fn written(&self, hidden: &Bits, counts: &[usize]) -> String {
        let variables = Variables::of(self);
        let total = variables.are_total(self);
        let value = |prop: usize| {
            let predicate = variables
                .assigned_by(prop)
                .filter(|&(variable, _)| total[variable])
                .and_then(|_| self.props[prop].predicate())?;
            // Another spelling, such as `"n==7"`, would not read back as the same proposition.
            (predicate.to_string() == self.props[prop].name()).then(|| {
                let value = predicate.right.to_string();
                format!(
                    "{}={}",
                    predicate.left,
                    if predicate.right.as_name().is_some() { value } else { value.replace(" / ", "/") }
                )
            })
        };
        let values = (0..self.props.len()).map(value).collect_vec();
        let plain = (0..self.props.len())
            .filter(|&prop| values[prop].is_none() && !hidden.contains(prop))
            .collect_vec();
        let names = values
            .into_iter()
            .zip(&self.props)
            .map(|(value, name)| value.unwrap_or_else(|| quote(name).into()))
            .collect_vec();

        // A comparison that is never mentioned would be judged by the values, which may not settle it.
        let ever: Bits = self.letters.iter().dedup().flat_map(Bits::iter).collect();
        let is_lost = |prop: usize| !ever.contains(prop) && self.props[prop].predicate().is_some();
        let denied = plain
            .iter()
            .copied()
            .filter(|&prop| plain.len() <= MOST_SPELT_OUT || is_lost(prop))
            .collect_vec();
        // The values of one variable take turns in one place.
        let mut first_values = FxHashMap::default();
        let place = |prop| match variables.assigned_by(prop) {
            Some((variable, _)) if total[variable] => *first_values.entry(variable).or_insert(prop),
            _ => prop,
        };
        let places = (0..self.props.len()).map(place).collect_vec();
        let written = |letter: &Bits| {
            let shown =
                letter.iter().filter(|&prop| !hidden.contains(prop)).merge(denied.iter().copied()).dedup();
            let text = shown
                .sorted_by_key(|&prop| places[prop])
                .map(|prop| format!("{}{}", if letter.contains(prop) { "" } else { "!" }, names[prop]))
                .join(" & ");
            if text.is_empty() { "1".to_owned() } else { text }
        };
        let runs = |positions: Range<usize>| {
            let run = |(letter, count)| match count {
                SHORTEST_COUNTED_RUN.. => format!("{} [*{count}]", written(letter)),
                _ => std::iter::repeat_n(&written(letter), count).join("; "),
            };
            let counted = positions.map(|at| (&self.letters[at], counts.get(at).copied().unwrap_or(1)));
            let merged = counted.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
            merged.map(run).join("; ")
        };
        let gap = if self.loop_start == 0 { "" } else { "; " };
        format!("{}{gap}cycle{{{}}}", runs(0..self.loop_start), runs(self.loop_start..self.letters.len()))
    }
}
