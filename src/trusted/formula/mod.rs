//! Formulas as written: their tree, their syntax, and the kinds of their parameters.

mod atom;
mod compact;
mod edge;
mod kinds;
pub mod layout;
mod period;
mod print;
#[cfg(test)]
pub mod random;
mod sequence;
mod sources;
pub mod spelling;
pub mod syntax;
mod tree;

pub use atom::Atom;
pub use kinds::{Kind, kinds};
pub use period::Period;
pub use print::{quote, type_text};
pub use sequence::{Join, Repetition, Sequence, Standing, meaning_in};
#[cfg(test)]
pub use syntax::parse_inputs;
pub use syntax::{
    Dialect, Property, Refused, Setting, Step, after_comment, after_quoted, exactly, parse_claimed,
    parse_property, parse_what_can_be, spell,
};
pub use tree::*;
