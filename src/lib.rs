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
//!
//! | To | Use |
//! |---|---|
//! | Ask one question | [`check`], [`sat`], [`eval`], [`review`], [`implies`], [`equiv`] |
//! | Ask about a file of properties, a model's own properties, or a log in a file or in memory | [`Properties`], and then [`Query::ask`] |
//! | Read a counterexample's states and values | [`Outcome::witness`] |
//! | Find where an error points, or what a warning is about | [`Diagnostic`], [`Outcome::diagnostics`] |
//! | Get JSON, text, HTML or VCD | [`Outcome::to_json`], [`Outcome::report`] |
//! | Check a certificate | [`verify`]; or [`Verifier`], with limits and a tie to your model and formula |
//! | Read what a certificate says | [`Certificate::claim`] |
//! | Stop the work from another thread, or watch it | [`Interrupt`], [`Journal`] |
//! | Rewrite a formula, or count states | [`Properties::translate`], [`Model::statistics`] |
#![warn(missing_docs)]

mod advice;
mod api;
#[doc(hidden)]
pub mod cli;
mod engine;
mod explain;
mod fret;
mod log;
mod monitor;
mod rewrite;
mod sat;
mod solve;
mod support;
mod trace;
mod trusted;
mod verifier;
mod verilog;

pub use api::{
    Form, Properties, Recorded, Report, Signal, Statistics, check, equiv, eval, implies, review, sat,
};
pub use explain::{Reading, Trace};
pub use log::End;
pub use log::read::Columns;
pub use solve::{
    Aim, Clash, Deadlock, Delay, Engine, Finding, Measurement, Options, Outcome, Places, Query, Review, Specs,
};
pub use support::budget::Interrupt;
pub use support::error::{Diagnostic, Error, Limit, WarningKind};
pub use support::journal::Journal;
pub use trusted::base::input::Input;
pub use trusted::certificate::{Certificate, Claim, Source, Task, Valuation, Verdict};
pub use trusted::formula::{Dialect, Value};
pub use trusted::model::{Format, Model, Paths};
pub use trusted::verify::{Condition, Refusal, verify};
pub use verifier::{Dimacs, Export, Verifier, VerifyOptions, WitnessCircuit};
pub use verilog::Verilog;

/// The examples of the manual are tests too.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
