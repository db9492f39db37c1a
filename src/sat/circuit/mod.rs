//! A CDCL solver for very many easy queries about one circuit.
//!
//! IC3 asks tens of thousands of questions a second, each about a few gates of a large circuit, and most
//! are satisfiable. A general solver spends those calls assigning variables that do not matter. This one
//! avoids that in three ways. The first is from GipSAT (Su, Yang, Ci, Li, Bu and Huang, *Deeply optimizing
//! the SAT solver for the IC3 algorithm*, CAV 2025), and the others go beyond it.
//!
//! - Propagation is confined to a *domain*: the gates that the query reads. Any other gate just takes the
//!   value that its operands give it.
//! - It decides only what is needed to *justify* the values of gates, as circuit-based solvers do, and
//!   stops when all are justified. So the branch that a multiplexer does not select is never looked at.
//! - The inputs and latches, or *leaves*, that are left open keep their values from the last solution.
//!   Only the clauses which that breaks are repaired, so the solution still satisfies them all.
//!
//! A query can have a temporary clause, which is forgotten afterwards. The solver stops when its budget
//! does, and can log what it learns as a clausal proof.

mod completion;
mod decide;
mod encoding;
mod gates;
mod lift;
mod netlist;
mod propagate;
mod solver;
#[cfg(test)]
mod tests;

pub use encoding::Encoding;
pub use gates::{Gate, Graph, wide_gates};
pub use lift::Lifter;
pub use netlist::Netlist;
pub use solver::{Call, Solver};

pub use super::kernel::Log;
