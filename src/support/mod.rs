//! When work stops, and how messages look.
//!
//! The checker calls this code, but no claim's truth rests on it. It imports nothing from the rest of
//! the crate, so it never sees a formula, a model or a proof. What it hands to the checker is:
//!
//! - from `budget`, leave to go on or a [`Limit`](error::Limit), which ends a check without accepting;
//! - from `error`, `suggest` and `wording`, the words of a refusal or a warning that is already decided on;
//! - from `output`, whether a file could be written.
//!
//! So a fault here can hang a check, end it early or garble what is shown, but cannot skip a condition.

pub mod budget;
pub mod error;
pub mod journal;
pub mod memory;
pub mod output;
pub mod printable;
mod scheduler;
mod snippet;
pub mod suggest;
pub mod wording;
