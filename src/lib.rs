//! Model checking and satisfiability for parametric interval temporal logic.
#![allow(dead_code, unused_imports)]

mod base;
mod eval;
mod formula;
mod model;
mod rewrite;
mod trace;
