//! What comparisons mean where no model says so.
//!
//! `typing` tells variables from constants and gives each variable its type. For questions about all
//! traces, `theory` then says which comparisons can be true together. What comes out has plain
//! propositions only.

#[cfg(test)]
mod tests;
mod theory;
mod typing;

pub use theory::{Theory, is_exact, unrelated};
pub use typing::{Typing, reads_alike};
