//! What a log shows.

use crate::solve::witness::Witness;

/// What a log shows besides the verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Measurement {
    /// The number of positions.
    pub length: usize,
    /// Whether no continuation of the log can change the verdict, as far as three-valued logic can tell.
    pub settled: bool,
    /// With `false`, the positions at which the property is violated.
    pub violations: Option<Places>,
    /// The positions whose obligations are still open at the end.
    pub pending: Option<Places>,
    /// For each optimised parameter, the positions that rule out a better value.
    pub worst: Vec<(String, Places)>,
    /// The log around the first violation or the worst place.
    pub(crate) excerpt: Option<Witness>,
    /// For a single optimised parameter: ranges of its values, each with the number of positions that need one of them.
    pub(crate) spread: Vec<(u32, u32, usize)>,
}

/// Some positions of a log.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Places {
    /// How many there are.
    pub count: usize,
    /// The first of them, counted from 0.
    pub position: usize,
    /// Its line in a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// Its time, as the log gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
}
