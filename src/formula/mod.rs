//! Formulas as written: their tree, their syntax, and the kinds of their parameters.

mod tree;

pub use tree::*;
