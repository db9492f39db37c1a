//! The engines. Each looks for a *fair lasso* in the product of a system with a formula: a path into a
//! loop that meets every fairness condition. Its trace is a witness, which satisfies the formula or, in
//! model checking, violates it. An engine returns such a lasso, or the means to write a proof that there
//! is none.
//!
//! | Engine | Method | Finds a lasso | Proves that there is none |
//! |---|---|---|---|
//! | `automata` | Explicit search for a fair component | yes | yes, by ranking the listed states |
//! | `bdd` | Fixed points on decision diagrams, and iterative squaring | yes | yes, by sets of states |
//! | `symbolic` | k-liveness and rlive, on IC3; k-induction | yes | yes, by an invariant and a rank |
//! | `bmc` | Bounded model checking | yes | no |
//! | `simulation` | Random and guided walks | yes | no |
//! | `segments` | Lassos of a few long segments | yes | no |
//!
//! `automata` reads the formula as a tableau, and `segments` reads the formula itself. The others read
//! the product as a circuit, which `simplify` makes smaller for all but `bdd`. Each module opens with its
//! method and its sources.

pub mod automata;
pub mod bdd;
pub mod bmc;
pub mod closing;
mod folded;
pub mod paths;
mod problem;
mod search;
pub mod segments;
mod simplify;
pub mod simulation;
pub mod symbolic;

pub use folded::{Folded, Stretch};
pub use problem::{Listed, Problem, Translation, Translator, Wanted};
pub use search::{Finding, Prover, Search, no_lasso};
