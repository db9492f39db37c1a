//! The trusted base: all the code on which the checker's answer rests.
//!
//! A fault in this folder could let a false claim pass. A fault outside it can cost an answer, but
//! cannot get a wrong one certified, because this code takes only limits and the wording of errors from
//! outside (see `support`). The solver imports from here, so that it searches for evidence about the very
//! objects that the checker builds.
//!
//! `verify` has the proof rules. The other folders say what formulas and models mean.

pub mod base;
pub mod certificate;
pub mod eval;
pub mod expression;
pub mod formula;
pub mod lower;
pub mod model;
pub mod pattern;
pub mod values;
pub mod verify;
