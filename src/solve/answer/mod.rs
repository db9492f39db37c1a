//! Takes each kind of question to its outcome.
//!
//! `decide` tells the kinds apart. A model, a lasso with free parameters and the questions `without_model`
//! all go to the `search`. `logs` are measured directly, a `delay` is the optimum of a formula, and a
//! `cover` is the negation of one. A `design` in Verilog adds to the outcome.

mod cover;
mod decide;
mod delay;
mod design;
mod logs;
mod search;
mod without_model;

pub use without_model::{rests_on_constants, with_variables};
