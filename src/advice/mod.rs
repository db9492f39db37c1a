//! Guesses at what the author of a formula meant. No verdict rests on any of it.
//!
//! `mistakes` and `foreign` reword a syntax error that the reader has already decided on. `doubts` warns
//! where the values in a formula may not be read as they were meant.

mod doubts;
mod foreign;
mod mistakes;

pub use doubts::{doubts, first_few};

use crate::support::error::Diagnostic;
use crate::trusted::formula::parse_property;
use crate::trusted::formula::syntax::Stuck;

/// The [`Advice`](crate::trusted::formula::syntax::Advice) for a formula that a person wrote.
pub fn on_syntax(stuck: &Stuck) -> Option<Diagnostic> {
    let parses = |text: &str| parse_property("the translation", text).is_ok();
    foreign::explained(stuck.tokens.statement(stuck.start), parses).or_else(|| mistakes::explained(stuck))
}
