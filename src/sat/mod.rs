//! Two small CDCL solvers for very many easy queries, on one kernel.
//!
//! A general solver spends such calls on setting up, and on assigning variables that do not matter.
//! [`Solver`] works on clauses, and can be emptied and reused for each state of the explicit engine.
//! The one in [`circuit`] works on gates, and serves IC3. They differ in how they propagate gates and
//! in what they decide. The `kernel` has all the rest.

pub mod circuit;
mod clausal;
mod cone;
mod kernel;
#[cfg(test)]
mod tests;

pub use clausal::Solver;
pub use cone::Cone;
