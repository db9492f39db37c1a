//! Formulas as written: their tree, their syntax, and the kinds of their parameters.

mod atoms;
mod compact;
mod kinds;
pub mod layout;
mod print;
#[cfg(test)]
pub mod random;
mod spelling;
mod syntax;
mod tree;

pub use atoms::{type_text, value_text};
pub use kinds::{Kind, kinds};
pub use print::quote;
pub use syntax::{
    Dialect, Property, after_comment, after_quoted, exactly, parse_claimed, parse_inputs, parse_predicate,
    parse_property, spell,
};
pub use tree::*;
