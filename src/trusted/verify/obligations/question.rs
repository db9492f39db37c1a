//! A formula, a model and a task, and the order on valuations that follows from them.
//!
//! A valuation *works* if it makes the verdict positive. Raising an upward parameter, or lowering a
//! downward one, makes it *easier*: if it worked, it still does.

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::certificate::Task;
use crate::trusted::formula::{Formula, Kind, Value, kinds};
use crate::trusted::lower::{Colour, Core, Reading, lower};
use crate::trusted::model::System;

#[derive(Clone, Debug)]
pub struct Question {
    pub formula: Formula,
    /// Whether a witness violates the formula, instead of satisfying it.
    pub refuting: bool,
    /// Nothing for a parameter that is used both ways.
    pub kinds: Vec<Option<Kind>>,
    pub system: System,
}

impl Question {
    pub fn new(task: Task, formula: Formula, system: System) -> Question {
        let kinds = kinds(&formula).into_iter().map(Result::ok).collect();
        Question { formula, refuting: task != Task::Sat, kinds, system }
    }

    /// The value that asks least of the formula, if the parameter has a kind.
    pub fn easiest(&self, param: usize) -> Option<Value> {
        self.kinds[param].map(|kind| if kind == Kind::Upward { Value::Unbounded } else { Value::Finite(1) })
    }

    /// Whether `easy` works whenever `hard` does.
    pub fn is_easier(&self, easy: &[Value], hard: &[Value]) -> bool {
        self.kinds.iter().zip(easy.iter().zip(hard)).all(|(kind, (easy, hard))| match kind {
            Some(Kind::Upward) => easy >= hard,
            Some(Kind::Downward) => easy <= hard,
            None => easy == hard,
        })
    }

    /// Whether knowing that `known` works, or that it does not, settles the same for `wanted`.
    pub fn settles(&self, works: bool, known: &[Value], wanted: &[Value]) -> bool {
        if works { self.is_easier(wanted, known) } else { self.is_easier(known, wanted) }
    }

    /// The colour through which a parameter is read when it is unbounded.
    pub fn colour(&self, param: usize) -> Colour {
        let larger_helps_witness = (self.kinds[param] == Some(Kind::Upward)) != self.refuting;
        if larger_helps_witness { Colour::Chosen } else { Colour::Pumped }
    }

    /// Whether `valuation` leaves a parameter of that colour unbounded.
    pub fn uses(&self, colour: Colour, valuation: &[Value]) -> bool {
        (0..valuation.len()).any(|param| valuation[param] == Value::Unbounded && self.colour(param) == colour)
    }

    /// The core formula that a coloured witness satisfies.
    pub fn core(&self, valuation: &[Value], budget: &Budget) -> Result<Core, Limit> {
        let reading = |(param, value): (usize, &Value)| match *value {
            Value::Finite(number) => Reading::Exactly(number),
            Value::Unbounded => Reading::Coloured(self.colour(param)),
        };
        let readings: Vec<Reading> = valuation.iter().enumerate().map(reading).collect();
        lower(&self.formula, self.refuting, &readings, budget)
    }
}
