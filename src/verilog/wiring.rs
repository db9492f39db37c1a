//! What either reader makes of a design: nets, and what drives each of them.
//!
//! A *net* is one bit of a wire or a variable. It is a variable of the graph here, so a reader builds
//! gates without regard to what drives their operands, or to what a step is. `circuit` settles both.

use std::path::Path;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::gates::Gates;
use super::temporal::Temporal;
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit};
use crate::trusted::base::aig::{Aig, Lit};

/// A memory of more bits than this is built only if the question depends on it.
pub const SMALL_MEMORY: usize = 4096;

pub struct Wiring<'a> {
    pub gates: Gates<'a>,
    /// A net that has no driver and is no register takes any value at each step.
    pub drivers: FxHashMap<Lit, Driver>,
    /// The nets of the input ports.
    pub inputs: FxHashSet<Lit>,
    pub registers: Vec<Register>,
    /// The value that the sources give a net at first.
    pub initial: FxHashMap<Lit, Lit>,
    pub signals: Vec<Signal>,
    pub statements: Vec<Statement>,
    /// The memories that were not built, each with the net that stands for whatever is read from it.
    pub omitted: Vec<(String, Lit)>,
    /// Why parts of the sources could not be read. See [`Obstacle::Unread`].
    pub reasons: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Driver {
    Function(Lit),
    /// A level-sensitive latch. One that is always open is a wire.
    Transparent {
        is_open: Lit,
        data: Lit,
    },
    /// `value`, unless `clash` turns out to be always true.
    Shared {
        value: Lit,
        clash: Lit,
    },
    /// `value`, which an asynchronous reset loads into `register`, and which must turn out to be constant.
    Load {
        value: Lit,
        register: Lit,
    },
    /// Whether this literal is `x`.
    IsUnknown(Lit),
    Blocked(Obstacle),
}

/// Why a net has no value in a step. Whatever depends on it has none either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Loop(Lit),
    Clock(Lit),
    Transparent(Lit),
    TwoDrivers(Lit),
    /// This register is reset asynchronously to a value that is not constant.
    Load(Lit),
    /// With the index of the reason.
    Unread(usize),
    Omitted,
}

/// One bit that keeps its value between the edges of its clock.
pub struct Register {
    pub net: Lit,
    /// If two of them happen at once and disagree, it takes any value.
    pub writes: SmallVec<[Write; 1]>,
    /// When an asynchronous set or reset forces it, and to what. The last has priority.
    pub overrides: Vec<(Lit, Lit)>,
    /// It is hidden from synthesis, so a wrong clock matters only to what reads it.
    pub is_auxiliary: bool,
}

#[derive(Clone, Copy)]
pub struct Write {
    /// It happens when this rises, or else at every step.
    pub clock: Option<Lit>,
    pub is_enabled: Lit,
    pub data: Lit,
}

/// A wire, a register or a constant that has a name.
#[derive(Clone, Default)]
pub struct Signal {
    pub name: String,
    pub port: Option<Direction>,
    /// The least significant first.
    pub bits: Vec<Lit>,
    /// The indices of the last and the first of them. A packed array as a whole has none.
    pub range: Option<(i64, i64)>,
    pub is_signed: bool,
    /// The members of its enumeration.
    pub members: Vec<(String, BigInt)>,
    /// What a simulator calls it, under the top module. Nothing for a constant, for a part of another
    /// signal, or where tools do not agree on the name.
    pub path: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

pub struct Statement {
    pub kind: Kind,
    pub name: String,
    /// That it holds, or for a cover that it is met. Or why it is left out.
    pub condition: Result<Lit, String>,
    /// What it says, if that is about several cycles. The condition is then that no attempt begins, or for a cover
    /// that one does.
    pub temporal: Option<Temporal>,
    /// It is checked when one of these rises. With none, it is checked at every step.
    pub clocks: Vec<Lit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Assertion,
    Assumption,
    Cover,
}

/// Why a reader has no circuit to give.
pub enum Failure {
    /// It cannot read these sources, though the other reader might.
    Unreadable(Error),
    Final(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Final(error)
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Failure::Final(limit.into())
    }
}

impl Statement {
    /// All that it reads.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        self.condition.iter().copied().chain(self.temporal.iter().flat_map(Temporal::truths))
    }

    /// Lets it speak only of the steps at which `applies` is true.
    pub fn restrict_to(&mut self, applies: Lit, aig: &mut Aig) {
        if let Ok(condition) = &mut self.condition {
            *condition = if self.kind == Kind::Cover {
                aig.and(applies, *condition)
            } else {
                aig.implies(applies, *condition)
            };
        }
    }
}

impl Register {
    /// One that is never written.
    pub fn constant(net: Lit) -> Register {
        Register { net, writes: SmallVec::new(), overrides: Vec::new(), is_auxiliary: false }
    }

    /// One that takes `data` at every edge.
    pub fn plain(net: Lit, clock: Option<Lit>, data: Lit) -> Register {
        let writes = [Write { clock, is_enabled: Lit::TRUE, data }].into();
        Register { net, writes, overrides: Vec::new(), is_auxiliary: false }
    }
}

impl<'a> Wiring<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Wiring {
            gates: Gates::new(budget),
            drivers: FxHashMap::default(),
            inputs: FxHashSet::default(),
            registers: Vec::new(),
            initial: FxHashMap::default(),
            signals: Vec::new(),
            statements: Vec::new(),
            omitted: Vec::new(),
            reasons: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A new net with this driver.
    pub fn driven(&mut self, driver: Driver) -> Lit {
        let net = self.gates.aig.variable();
        self.drivers.insert(net, driver);
        net
    }

    /// Lets a net take any value at each step, by intent.
    pub fn set_free(&mut self, net: Lit) {
        let free = self.gates.aig.variable();
        self.drivers.insert(net, Driver::Function(free));
    }

    /// Lets a net keep the value that it has at first.
    pub fn hold(&mut self, net: Lit) {
        self.registers.push(Register::constant(net));
    }

    /// A net that has the value that `data` had a step ago.
    pub fn previous(&mut self, data: Lit, at_first: Lit) -> Lit {
        let net = self.gates.aig.variable();
        self.registers.push(Register::plain(net, None, data));
        self.initial.insert(net, at_first);
        net
    }

    /// A net that is true at the first step only.
    pub fn is_first(&mut self) -> Lit {
        self.previous(Lit::FALSE, Lit::TRUE)
    }

    /// The net that stands for a memory which is not built.
    pub fn omit(&mut self, name: &str) -> Lit {
        let net = self.gates.aig.variable();
        self.omitted.push((name.to_owned(), net));
        self.signals.push(Signal { name: name.to_owned(), bits: vec![net], ..Signal::default() });
        net
    }

    /// A bit that is read from the memory for which `omitted` stands: any value, but one that depends on it.
    pub fn read_omitted(&mut self, omitted: Lit) -> Lit {
        let free = self.gates.aig.variable();
        self.gates.aig.xor(free, omitted)
    }

    pub fn unread(&mut self, reason: String) -> Driver {
        self.reasons.push(reason);
        Driver::Blocked(Obstacle::Unread(self.reasons.len() - 1))
    }

    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// What the designer calls a net. A port's name is preferred, and then the shortest. This is slow.
    pub fn signal_of(&self, net: Lit) -> Option<&Signal> {
        let signals = self.signals.iter().filter(|signal| signal.bits.contains(&net));
        signals.min_by_key(|signal| (signal.port.is_none(), signal.name.len()))
    }

    pub fn describe(&self, net: Lit) -> String {
        self.signal_of(net).map_or("a signal without a name".into(), |signal| format!("`{}`", signal.name))
    }
}

/// The name of a statement that has no label: its scope, which is empty or ends in a dot, and its place.
pub fn name_by_place(scope: &str, file: &str, line: &str) -> String {
    let file = Path::new(file).file_name().unwrap_or_default().to_string_lossy();
    format!("{scope}{}:{line}", file.replace(char::is_whitespace, "_"))
}
