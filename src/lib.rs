//! Model checking and satisfiability for parametric interval temporal logic, with certificates.
//!
//! Does a design answer every request within some bound, and what is the least?
//!
//! ```
//! use phs_sat::{Aim, Model, Options, Value, Verdict};
//!
//! let model = Model::parse(r#"{"initial": ["idle"], "states": [
//!     {"name": "idle", "labels": [],        "next": ["idle", "ask"]},
//!     {"name": "ask",  "labels": ["req"],   "next": ["wait", "busy"]},
//!     {"name": "wait", "labels": [],        "next": ["busy"]},
//!     {"name": "busy", "labels": ["grant"], "next": ["idle"]}]}"#)?;
//! let mut options = Options::default();
//! (options.aim, options.certify) = (Aim::Optimum(vec![]), true);
//!
//! let outcome = phs_sat::check(&model, "G (req -> F{<=u} grant)", &options)?;
//! assert_eq!(outcome.verdict, Verdict::Holds);
//! assert_eq!(outcome.valuation.get("u"), Some(Value::Finite(2)));
//! assert!(phs_sat::verify(&outcome.certificate.unwrap()).is_ok());
//! # Ok::<(), phs_sat::Error>(())
//! ```
//!
//! Bad input is an [`Error`]. A limit is no error: it gives [`Verdict::Unknown`], with the reason.
#![warn(missing_docs)]

mod api;
mod base;
mod certificate;
#[doc(hidden)]
pub mod cli;
mod engine;
mod eval;
mod explain;
mod expression;
mod formula;
mod log;
mod lower;
mod model;
mod rewrite;
mod sat;
mod solve;
mod trace;
mod translate;
mod values;
mod verify;
mod verilog;

pub use api::{check, equiv, eval, implies, review, sat};
pub use base::error::{Diagnostic, Error, Limit};
pub use certificate::{Certificate, Valuation, Verdict};
pub use engine::Engine;
pub use formula::{Dialect, Value};
pub use log::End;
pub use model::Model;
pub use solve::{Aim, Deadlock, Finding, Measurement, Options, Outcome, Places, Review};
pub use verify::{Condition, Refusal, verify};
pub use verilog::Verilog;
