//! What comparisons mean where no model says so.
//!
//! `typing` tells variables from constants and gives each variable its type. For questions about all
//! traces, `theory` then says which comparisons can be true together. On one trace, `observe` reads
//! their truth off its values. Either way, what comes out has plain propositions only.

mod doubts;
mod observe;
#[cfg(test)]
mod tests;
mod theory;
mod typing;

pub use doubts::doubts;
pub use observe::observe;
pub use theory::{Theory, unrelated};
pub use typing::reads_alike;

use crate::support::error::Diagnostic;

/// How many warnings of one kind are shown.
const MOST_WARNINGS: usize = 5;

/// The first few `warnings`, and the number of the others.
fn first_few(mut warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if warnings.len() > MOST_WARNINGS + 1 {
        let hidden = warnings.split_off(MOST_WARNINGS).len();
        warnings.push(Diagnostic::new(format!("{hidden} more such warnings are not shown")));
    }
    warnings
}
