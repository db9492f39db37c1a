//! The library's surface. The two programs and the Python package are built on it.
//!
//! `properties` reads formulas and makes queries of them, and `questions` has the shortcuts for a single
//! one. `outcome` and `report` give an answer as data, text, JSON, HTML and waveforms. Nothing here
//! decides a verdict: that is done in `solve`. The checker's own surface is in `verifier`.

mod model;
mod outcome;
mod properties;
mod questions;
mod report;
mod statistics;
mod translation;

pub use properties::{Properties, Recorded};
pub use questions::{check, equiv, eval, implies, review, sat};
pub use report::Report;
pub use statistics::{Signal, Statistics};
pub use translation::Form;
