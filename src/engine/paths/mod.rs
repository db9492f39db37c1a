//! Paths of a circuit, and the ways to find them by simulation. The engines in `simulation` are built
//! from these, and the other engines use them to replay paths, to close lassos and to guess equivalences.
//!
//! `simulator` evaluates 64 paths at once, one in each bit, or *lane*, of a word. `walk` draws their
//! inputs, `repair` makes those meet the constraint, and `random` watches for fair loops. `explore`
//! follows one path with a SAT solver, and `novelty` chooses where it restarts.

mod explore;
mod novelty;
mod path;
mod random;
mod repair;
mod simulator;
mod walk;

pub use explore::Explorer;
pub use path::{Found, Lasso, Path, start_in};
pub use random::RandomSearch;
pub use simulator::{Simulator, everywhere};
pub use walk::Walk;
