//! What is asked, about what, and with which parameters.
//!
//! A `query` is a question that a caller can keep. A `request` borrows one, or is made on the spot where
//! one question leads to others.

mod carried;
mod parameters;
mod query;
mod request;

pub use carried::{Carried, Computation, Own, undecided_covers};
pub use parameters::{Plan, no_value, set_values};
pub use query::Query;
pub use request::{Request, Requirements, Subject};
