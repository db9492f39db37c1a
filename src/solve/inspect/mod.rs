//! Looks for what would make a verdict misleading: a deadlock, a fault in the model, or vacuity.
//!
//! Each search has an allowance of steps and a share of the time, so that a large model still gets
//! its verdict. What could not be ruled out becomes a warning.
//!
//! `restless` looks for what would keep a verdict from coming: a circuit whose every loop is long.

mod deadlocks;
mod faults;
mod guards;
mod implications;
mod joint;
mod model;
mod path;
mod quantify;
mod restless;
mod states;
#[cfg(test)]
mod tests;
mod vacuity;

pub use implications::{Implication, Place, each_implication};
pub use joint::{About, Joint, Proved};
pub use model::Inspected;
pub use restless::abridged;
pub use states::count_states;
pub use vacuity::Vacuity;
