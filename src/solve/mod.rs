//! From a question to an outcome: which searches to run, in which order, and what their answers prove.
//!
//! Each part imports only those above it.
//!
//! | Part | Job |
//! |---|---|
//! | `options` | How a question is to be answered |
//! | `witness` | A run, as a person is shown it |
//! | `search` | Settles valuations by a race of searches, finds the best ones, and assembles the certificate |
//! | `inspect` | Guards against misleading verdicts: deadlocks, faults and vacuity. Proves the invariants of a model together |
//! | `question` | What is asked, about what, and with which parameters |
//! | `outcome` | What comes of it |
//! | `answer` | Takes each kind of question to its outcome |
//! | `review` | Asks many questions about a set of requirements |
//! | `ask` | The way in |

mod answer;
mod ask;
mod inspect;
mod options;
mod outcome;
mod question;
mod review;
mod search;
#[cfg(test)]
mod tests;
mod witness;

pub use inspect::{Inspected, Joint, count_states};
pub use options::{Aim, Deadlock, Engine, Options, Specs};
pub use outcome::{Clash, Delay, Finding, Measurement, Outcome, Overview, Places, Review, Spread};
#[cfg(test)]
pub use question::Request;
pub use question::{Carried, Own, Query, Requirements, Subject, no_value, set_values, undecided_covers};
pub use review::conjoined;
pub use witness::Witness;
