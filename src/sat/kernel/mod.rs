//! What the two solvers share: the trail, the stored clauses, learning, activities and restarts.
//!
//! It follows MiniSat (Eén and Sörensson, *An extensible SAT-solver*, SAT 2003): two watched literals,
//! a clause learnt at the first unique implication point, and assumptions as the first decisions.
//! Variable 0 is the constant.

mod clauses;
mod conflict;
mod log;
mod order;
mod restarts;
mod state;
mod watch;

pub use clauses::{ClauseRef, Kind};
pub use log::Log;
pub use restarts::Restarts;
pub use state::{Conflict, FALSE, Kernel, OPEN, Reason, TRUE};
