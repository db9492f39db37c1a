//! Formulas as written: their tree, their syntax, and the kinds of their parameters.

mod compact;
mod kinds;
pub mod layout;
mod print;
#[cfg(test)]
pub mod random;
mod spelling;
mod syntax;
mod tree;

pub use kinds::{Kind, kinds};
pub use print::quote;
pub use syntax::{
    Dialect, Property, after_quoted, is_line_break, parse_claimed, parse_inputs, parse_properties,
    parse_property,
};
pub use tree::*;
