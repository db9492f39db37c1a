//! A circuit with the names that its sources gave to things.

use rustc_hash::FxHashSet;

use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;
use crate::verilog::wiring::{Kind, Signal};

#[derive(Default)]
pub struct Design {
    pub circuit: Circuit,
    /// The one clock, if a step is a cycle of it.
    pub clock: Option<Signal>,
    /// Otherwise, the inputs that the clocks and the gates of latches depend on.
    pub clock_inputs: Vec<Lit>,
    /// And the latches that hold what a clock and its data were a step ago.
    pub samples: FxHashSet<Lit>,
    /// Each with its kind, as `model::read::aiger` knows them.
    pub signals: Vec<(&'static str, Signal)>,
    /// The name of each assertion, and when it fails.
    pub assertions: Vec<(String, Lit)>,
    /// The name and the text of each statement that speaks of several cycles.
    pub temporal: Vec<(String, String)>,
    /// The names of the assumptions: those, and the ones that make up the circuit's constraint.
    pub assumptions: Vec<String>,
    /// The names of the covers of one cycle.
    pub covers: Vec<String>,
    pub left_out: Vec<LeftOut>,
    /// When each asynchronous set or reset is active.
    pub resets: Vec<Lit>,
    /// The large memories that were built, if the question has spared others.
    pub memories: Option<Vec<String>>,
    pub warnings: Vec<String>,
}

/// A statement of the sources that the circuit lacks.
pub struct LeftOut {
    pub kind: Kind,
    pub name: String,
    pub reason: String,
}
