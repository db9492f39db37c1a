//! Turns Verilog into a circuit whose every step is one cycle of its clock, or one tick of a global clock.
//!
//! `sources` gathers the files. Yosys parses and elaborates them, through `slang` if it can and else through
//! its `classic` reader. Either gives a `wiring`, of which `circuit` makes AIGER. From there on the design is
//! an ordinary model, which a certificate can hold.
//!
//! The checker imports none of this, but a verdict is about the Verilog only if all of it is right. That
//! cannot be proved, so `cross_check` asks a simulator for a second opinion.

mod circuit;
mod classic;
mod cross_check;
mod gates;
mod load;
mod open;
mod options;
mod reading;
mod scratch;
mod slang;
mod sources;
mod temporal;
mod wiring;
mod yosys;

pub use load::{Loading, load, rebuild};
pub use options::{Interest, Verilog};
pub use reading::{Reading, listed};
