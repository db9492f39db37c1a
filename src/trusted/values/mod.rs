//! What comparisons mean where no model says so.
//!
//! `typing` tells variables from constants and gives each variable its type. `relations` sorts the comparisons
//! by what can be said of them, with `linear` for those that bound one term. `theory` then says which can be
//! true together, over the values that `representatives` chooses. What comes out has plain propositions only.

mod linear;
mod relations;
mod representatives;
#[cfg(test)]
mod tests;
mod theory;
mod typing;

pub use relations::unrelated;
pub use theory::Theory;
pub use typing::{Typing, reads_alike};
