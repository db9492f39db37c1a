//! Takes each kind of question to its outcome.
//!
//! `decide` tells the kinds apart. A model, a lasso with free parameters and the questions `without_model`
//! all go to the `search`. `logs` are measured directly, and a `delay` is the optimum of a formula. A
//! `design` in Verilog adds to the outcome.

mod decide;
mod delay;
mod design;
mod logs;
mod search;
mod without_model;
