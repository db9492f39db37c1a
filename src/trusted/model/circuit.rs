//! A model as a sequential circuit.
//!
//! A state gives a value to each latch. A position of a trace is a state together with inputs that
//! satisfy the constraint; the next state is a function of the two.

use super::history::History;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::expression::{Number, Scalar};
use crate::trusted::formula::{Atom, Formula};

#[derive(Clone, Debug)]
pub struct Circuit {
    /// Every variable of the graph is an input or a latch.
    pub aig: Aig,
    pub inputs: Vec<Lit>,
    pub latches: Vec<Latch>,
    /// What an initial state satisfies, besides the resets. It reads latches only.
    pub initial: Lit,
    pub constraint: Lit,
    /// A fair path makes each of these true infinitely often.
    pub fair: Vec<Lit>,
}

#[derive(Clone, Copy, Debug)]
pub struct Latch {
    pub value: Lit,
    pub next: Lit,
    pub reset: Option<bool>,
}

impl Default for Circuit {
    fn default() -> Self {
        Circuit {
            aig: Aig::default(),
            inputs: Vec::new(),
            latches: Vec::new(),
            initial: Lit::TRUE,
            constraint: Lit::TRUE,
            fair: Vec::new(),
        }
    }
}

impl Circuit {
    pub fn add_input(&mut self) -> Lit {
        let input = self.aig.variable();
        self.inputs.push(input);
        input
    }

    /// The value of every node at a position. Members of the sets that name nothing are ignored.
    pub fn evaluate(&self, state: &Bits, input: &Bits) -> Vec<bool> {
        let latches = state.iter().filter_map(|index| Some(self.latches.get(index)?.value));
        let inputs = input.iter().filter_map(|index| self.inputs.get(index).copied());
        self.aig.evaluate(latches.chain(inputs))
    }

    /// The next state, given the result of [`Circuit::evaluate`].
    pub fn next_state(&self, values: &[bool]) -> Bits {
        Bits::from_bools(self.latches.iter().map(|latch| latch.next.value(values)))
    }
}

/// A circuit, with what its source says about it.
#[derive(Clone, Debug, Default)]
pub struct Design {
    pub circuit: Circuit,
    /// The literal of each proposition that was asked for.
    pub atoms: Vec<Lit>,
    pub variables: Vec<Variable>,
    /// The vectors that some of the `variables` are the bits of.
    pub vectors: Vec<Vector>,
    pub faults: Vec<Fault>,
    /// Whether the constraint is about leaving a state, so that a state counts even if it cannot be met.
    pub constrains_steps: bool,
    /// How far the atoms of an SMV model look, judged by their syntax.
    pub reads: Reads,
    /// What the atoms need to read other positions. [`Design::into_system`] adds it to the circuit.
    pub history: History,
}

impl Design {
    /// Whether the atoms have a value in a state that no step leaves.
    pub fn speaks_of_states(&self) -> bool {
        self.constrains_steps && self.reads == Reads::State
    }
}

/// How far an expression looks, from the nearest to the furthest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    #[default]
    State,
    /// It mentions an input or `running`.
    Inputs,
    /// It mentions `next()`.
    Next,
}

/// The atoms and the fairness conditions of a design on a step from a state to itself.
#[derive(Clone, Debug)]
pub struct SelfLoop {
    pub atoms: Vec<Lit>,
    pub fair: Vec<Lit>,
}

/// A named quantity that traces show.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The index of its value in `domain`, least significant first. Indices past the end mean the last.
    pub bits: Vec<Lit>,
    pub domain: Domain,
    pub role: Role,
}

/// Boolean variables that are shown as one number.
#[derive(Clone, Debug)]
pub struct Vector {
    pub whole: Variable,
    /// Their places among the variables, least significant first.
    pub parts: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    Boolean,
    /// From the first to the second, both included.
    Range(i64, i64),
    Symbols(Vec<Scalar>),
    /// A vector of 1 to 64 bits, which are its index.
    Word {
        width: u32,
        is_signed: bool,
    },
}

impl Variable {
    /// The index of its value, given the result of [`Circuit::evaluate`].
    pub fn index(&self, values: &[bool]) -> u64 {
        let code = self.bits.iter().rev().fold(0, |code, bit| code << 1 | u64::from(bit.value(values)));
        code.min(self.domain.last())
    }
}

impl Domain {
    /// The index of the last value.
    pub fn last(&self) -> u64 {
        match self {
            Domain::Boolean => 1,
            Domain::Range(low, high) => high.abs_diff(*low),
            Domain::Symbols(symbols) => symbols.len().saturating_sub(1) as u64,
            Domain::Word { width, .. } => u64::MAX >> (64 - width),
        }
    }

    /// The value that has this index.
    pub fn value(&self, index: u64) -> Scalar {
        match self {
            Domain::Symbols(symbols) => symbols[index as usize].clone(),
            _ => Scalar::Number(Number::from_integer(self.number(index).into())),
        }
    }

    /// The same as the model writes it.
    pub fn name(&self, index: u64) -> String {
        match self {
            Domain::Boolean => if index == 0 { "FALSE" } else { "TRUE" }.to_owned(),
            Domain::Symbols(symbols) => symbols[index as usize].to_string(),
            _ => self.number(index).to_string(),
        }
    }

    fn number(&self, index: u64) -> i128 {
        match self {
            Domain::Range(low, _) => low.saturating_add_unsigned(index).into(),
            Domain::Word { width, is_signed: true } => {
                ((index << (64 - width)) as i64 >> (64 - width)).into()
            }
            _ => index.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Part of the state: its bits read latches only.
    State,
    Input,
    Output,
    /// A wire inside a design.
    Wire,
}

/// A mistake in the model that is an error only where it can happen, such as a value out of range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// True at a position at which it happens.
    pub when: Lit,
    pub occasion: Occasion,
    /// What goes wrong, with the name and the line.
    pub message: String,
}

/// What is being worked out when a fault happens, and so at which positions it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occasion {
    /// The initial values: at the first position.
    Start,
    /// A step: where the constraint allows it.
    Step,
    /// A fairness condition: in any state that is reached.
    Fairness,
    /// The atom with this index: likewise.
    Atom(usize),
}

/// A property that a model's file carries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Carried {
    pub name: String,
    /// The formula, or the reason why the property is skipped.
    pub formula: Result<Formula, String>,
    pub language: Language,
}

/// What a property was written as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Language {
    /// LTL, or an invariant.
    Linear,
    Ctl,
    /// SMV's `COMPUTE`, with the two propositions between which it counts steps.
    Compute(Extreme, [Atom; 2]),
    /// A `cover` of Verilog. The formula says that it is never met.
    Cover,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Min,
    Max,
}

impl Extreme {
    /// The parameter in the formula of a `COMPUTE`.
    pub const PARAMETER: &str = "bound";
}
