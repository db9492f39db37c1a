//! The paper's constructions, as rewritings of a formula that a person can read.
//!
//! They serve `translate` and `--stats`; no verdict rests on them. Each is one pass over the arena
//! that adds a few nodes for each node, so the result is linear in the number of subformulas.
//! Errors carry spans of the formula given, to be shown with `Property::locate`.

mod builder;
mod fragment;
mod hybrid;
mod intervals;
mod normal;
mod parameters;
#[cfg(test)]
mod tests;

pub use fragment::fragment;
pub use hybrid::hl;
pub use intervals::{core, hs};
pub use normal::negated;
pub use parameters::{colored, prompt, with_values};
