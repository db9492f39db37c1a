//! Settles the valuations of one question.
//!
//! The `oracle` answers "does this valuation work?". For that, the `portfolio` picks searches from the
//! `table`, and they `race`, or take `turns`. `ladder` and `recurrence` serve parameters that have no value, and `stretch`
//! finds how far a trace goes. `optimise` looks for the best valuations, which `prospector` asks of the
//! oracle, and `certify` assembles the evidence.

mod certify;
mod ladder;
mod optimise;
mod oracle;
mod portfolio;
mod prospector;
mod race;
mod recurrence;
mod stats;
mod stretch;
mod table;
mod threshold;
mod turns;

pub use certify::{certify, confirm, confirm_claim, facts_behind};
pub use optimise::{Judge, with};
pub use oracle::{Evidence, Oracle, Seen};
pub use prospector::Prospector;
pub use race::Answer;
#[cfg(test)]
pub use race::Entrant;
pub use stats::Stats;
pub use table::K_INDUCTION;
#[cfg(test)]
pub use table::METHODS;
pub use threshold::bisect;
