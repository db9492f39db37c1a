//! Outcomes as people and scripts read them.

pub mod automaton;
pub mod json;
pub mod stats;
pub mod terminal;

use std::path::PathBuf;

use crate::formula::Formula;
use crate::solve::{Outcome, Subject};

/// A question and its outcome.
pub struct Story<'a> {
    pub name: Option<String>,
    /// The formula that was decided.
    pub formula: Formula,
    /// Nothing if a limit was reached while the model was read.
    pub subject: Option<Subject<'a>>,
    pub outcome: Outcome,
    /// Where the certificate was written.
    pub certificate: Option<PathBuf>,
    pub with_stats: bool,
}
