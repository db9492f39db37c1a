//! A formula as a list of operations, each of which gives a signal or a staircase.
//!
//! Every modality asks only where some interval first or last ends, or begins. `<B> f` is true on `[x,y]` just if
//! `y` is beyond the first end of an `f` from `x`, and `<E> f` just if `x` is before the last start of an `f` up to
//! `y`. So any formula on an interval is a Boolean function of a few *tests*, each of which compares one end with a
//! number that depends on the other. Such a function is a `Region`, and a bound is one more test, however large.

use crate::trusted::base::aig::Lit;
use crate::trusted::formula::{Direction, Id, Standing};

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }

    /// The end at which an operator that looks this way stands.
    pub fn behind(direction: Direction) -> Side {
        if direction == Direction::Future { Side::Left } else { Side::Right }
    }
}

/// At most, or if strict less than, a parameter and an offset. They count steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ceiling {
    pub param: Option<u32>,
    pub offset: i64,
    pub is_strict: bool,
}

/// A `Lit` in an operation or a test names the signal of an earlier operation, or its negation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    False,
    Atom {
        prop: u32,
        is_positive: bool,
    },
    And(Lit, Lit),
    Shift(Direction, u32, Lit),
    Until(Direction, Lit, Lit),
    Within(Direction, Ceiling, Lit),
    /// For each position, about the intervals of the region that have their end on this side there.
    Sweep(Side, Wanted, Region),
    /// The time until an offset beyond the staircase of an operation is above the ceiling.
    Outlasts {
        operation: usize,
        offset: i64,
        ceiling: Ceiling,
    },
    Attempt(Attempt),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wanted {
    /// The signal that there is one.
    Any,
    /// The least of their other ends, which is endless if there is none.
    First,
    /// The position after the greatest, which is 0 if there is none.
    PastLast,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attempt {
    pub standing: Standing,
    pub sequence: Id,
    pub goal: Lit,
    /// Each Boolean of the sequence, with the polarity of the attempt and with the other.
    pub leaves: Vec<(Id, [Lit; 2])>,
    pub is_positive: bool,
}

/// What can be asked of an interval `[x,y]` at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    At(Side, Lit),
    Throughout(Lit),
    /// `x = y`
    Point,
    /// The time from `x` to `y + extra` is within the ceiling. A length has one position extra.
    Lasts {
        extra: i64,
        ceiling: Ceiling,
    },
    /// The other end is less than an offset plus the staircase of an operation, read at the end on this side.
    Before {
        side: Side,
        operation: usize,
        offset: i64,
    },
}

/// A set of intervals, as a circuit. Node 0 is false, then come the tests, and then the gates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    pub tests: Vec<Test>,
    pub gates: Vec<(Lit, Lit)>,
    pub root: Lit,
}

impl Operation {
    /// The earlier operations that it reads.
    pub fn operands(&self) -> Vec<usize> {
        let of_test = |test: &Test| match *test {
            Test::At(_, signal) | Test::Throughout(signal) => Some(signal.node()),
            Test::Before { operation, .. } => Some(operation),
            Test::Point | Test::Lasts { .. } => None,
        };
        match self {
            Operation::False | Operation::Atom { .. } => Vec::new(),
            Operation::And(f, g) | Operation::Until(_, f, g) => vec![f.node(), g.node()],
            Operation::Shift(.., f) | Operation::Within(.., f) => vec![f.node()],
            Operation::Outlasts { operation, .. } => vec![*operation],
            Operation::Sweep(.., region) => region.tests.iter().filter_map(of_test).collect(),
            Operation::Attempt(Attempt { goal, leaves, .. }) => {
                leaves.iter().flat_map(|(_, both)| both).chain([goal]).map(|lit| lit.node()).collect()
            }
        }
    }

    /// Whether it may have a parameter of its own.
    pub fn has_parameter(&self) -> bool {
        let is_open = |test: &Test| matches!(test, Test::Lasts { ceiling, .. } if ceiling.param.is_some());
        match self {
            Operation::Within(_, ceiling, _) | Operation::Outlasts { ceiling, .. } => ceiling.param.is_some(),
            Operation::Sweep(.., region) => region.tests.iter().any(is_open),
            Operation::Attempt(_) => true,
            _ => false,
        }
    }
}
