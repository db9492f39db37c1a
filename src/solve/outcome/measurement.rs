//! What a log shows.

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::IndexMap;

use crate::solve::witness::Witness;
use crate::trusted::formula::Value;

/// What a log shows besides the verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Measurement {
    /// The number of positions. The copies of rows that are held count too.
    pub length: usize,
    /// Whether no continuation of the log can change the verdict, as far as three-valued logic can tell.
    pub settled: bool,
    /// With `false`, the positions at which the property is violated.
    pub violations: Option<Places>,
    /// The positions whose obligations are still open at the end.
    pub pending: Option<Places>,
    /// For each optimised parameter, the positions that rule out a better value.
    pub worst: Vec<(String, Places)>,
    /// If the log has keys, how many, and on how many of them the property is false.
    pub keys: Option<usize>,
    /// See [`keys`](Self::keys).
    pub violated_keys: Option<usize>,
    /// The log around the first violation or the worst place.
    pub(crate) excerpt: Option<Excerpt>,
    /// For a report, and the spread only for a single optimised parameter.
    pub(crate) overview: Option<Overview>,
    pub(crate) spread: Option<Spread>,
}

/// Some positions of a log.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Places {
    /// How many there are.
    pub count: usize,
    /// The row of the first of them, counted from 0.
    pub position: usize,
    /// Its line in a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// Its time, as the log gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// Its key, if the log has keys.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
    /// Its row as the formula sees the log.
    #[serde(skip)]
    pub(crate) row: usize,
}

/// Some rows of one key.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub witness: Witness,
    /// The one that they are shown for.
    pub place: usize,
    /// What stands above each, and a word for that, unless they are simply counted.
    pub headings: Option<(&'static str, Vec<String>)>,
}

/// The values of one parameter that single positions need.
#[derive(Clone, Debug)]
pub struct Spread {
    /// Ranges of values, each with the number of positions that need one of them.
    pub bars: Vec<(u32, u32, usize)>,
    /// How many positions need any, and the best values that suit half of them and 99 in 100.
    pub cases: usize,
    pub median: Value,
    pub percentile_99: Value,
}

/// A whole log, cut into slices of equal length.
#[derive(Clone, Debug)]
pub struct Overview {
    /// In ticks, or else in rows.
    pub span: Range<i64>,
    pub has_times: bool,
    /// Some points of the span, with their times or positions.
    pub labels: Vec<(i64, String)>,
    /// How many rows each slice has.
    pub rows: Vec<usize>,
    /// For each kind of place, the slices that have one.
    pub marks: IndexMap<&'static str, BTreeSet<usize>>,
}

impl Overview {
    pub fn slice(&self, at: i64) -> usize {
        let share = i128::from(at - self.span.start) * self.rows.len() as i128;
        (share / i128::from(self.span.end - self.span.start)) as usize
    }
}
