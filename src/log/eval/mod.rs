//! The truth of a formula at each position of a log.
//!
//! `compile` makes a `program` of the formula, once. Its operations then run on the rows of each key: those of LTL
//! on a `signal`, those on intervals in a `sweep`, and sequences as `attempts`. All work on stretches of positions
//! along a `line`, and find times on the `axis`. So neither a large bound nor a short step costs anything.

mod attempts;
mod axis;
mod compile;
mod line;
mod program;
mod signal;
mod sweep;
#[cfg(test)]
mod tests;

pub use axis::Axis;
pub use line::{ENDLESS, Finger, Horizon};

use std::ops::Range;

use self::compile::Compiler;
use self::line::{Line, Staircase};
use self::program::{Ceiling, Operation, Wanted};
use self::signal::{Maker, Signal, View};
use super::atoms::Truths;
use super::frame::Frame;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::{Formula, Id, Kind, Value, kinds};

/// A larger result is freed after its last reader. A smaller one keeps its memory for the next key.
const LARGE: usize = 1 << 12;
/// No sum of a few of these reaches the endless position.
const LARGEST_NUMBER: i64 = 1 << 58;

/// How what is unknown is read: in the formula's favour, or against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assuming {
    /// Whether what follows an open log is read in its favour.
    pub good_rest: bool,
    /// The truths that are missing are numbered by row, and then by atom. Those before this are read against it.
    pub bad_before: usize,
}

impl Assuming {
    pub const THE_BEST: Assuming = Assuming { good_rest: true, bad_before: 0 };
    pub const BAD_REST: Assuming = Assuming { good_rest: false, bad_before: 0 };
    pub const BAD_VALUES: Assuming = Assuming { good_rest: true, bad_before: usize::MAX };
    pub const THE_WORST: Assuming = Assuming { good_rest: false, bad_before: usize::MAX };
}

/// What an operation gives: one of the two.
#[derive(Default)]
struct Computed {
    signal: Signal,
    staircase: Staircase,
}

/// An operation, and when its result is needed.
struct Task {
    operation: Operation,
    /// Whether the result depends on the valuation.
    varies: bool,
    /// The results that nothing reads after this.
    frees: Vec<usize>,
}

/// Evaluates some subformulas, for one key and one valuation after another.
pub struct Evaluator<'a> {
    formula: &'a Formula,
    frame: &'a Frame<'a>,
    /// For each proposition of the formula.
    atoms: Vec<&'a Truths>,
    budget: &'a Budget,
    tasks: Vec<Task>,
    outputs: Vec<Lit>,
    results: Vec<Computed>,
    /// What the results that do not vary were computed for.
    kept_for: Option<(usize, Assuming)>,
    is_upward: Vec<bool>,
    /// The sum of the formula's constants, and how many of its bounds have a parameter.
    constants: i64,
    open_bounds: i64,
    numbers: Vec<i64>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        formula: &'a Formula,
        outputs: &[Id],
        frame: &'a Frame<'a>,
        atoms: Vec<&'a Truths>,
        budget: &'a Budget,
    ) -> Self {
        let mut compiler = Compiler::new(formula, frame.is_open || atoms.iter().any(|it| it.has_missing()));
        let outputs: Vec<Lit> = outputs.iter().map(|&id| compiler.on_point(id, true)).collect();
        let tasks = schedule(compiler.operations.into_iter().collect(), &outputs);
        let nodes = || formula.nodes().map(|(_, node)| node);
        Evaluator {
            formula,
            frame,
            atoms,
            budget,
            results: tasks.iter().map(|_| Computed::default()).collect(),
            tasks,
            outputs,
            kept_for: None,
            is_upward: kinds(formula).into_iter().map(|kind| kind == Ok(Kind::Upward)).collect(),
            constants: nodes().map(|node| i64::from(node.constant())).sum(),
            open_bounds: nodes().filter_map(|node| node.bound()?.param).count() as i64,
            numbers: Vec::new(),
        }
    }

    /// Works out the outputs on the rows of one key. What is then true is true for all values of the unbounded
    /// downward parameters, each with some values of the unbounded upward ones.
    pub fn run(&mut self, key: usize, valuation: &[Value], assuming: Assuming) -> Result<(), Limit> {
        let axis = self.frame.axis(key);
        self.choose_numbers(valuation, &axis);
        let is_kept = self.kept_for.take() == Some((key, assuming));
        for (index, task) in self.tasks.iter().enumerate().filter(|(_, task)| task.varies || !is_kept) {
            self.budget.check()?;
            let (earlier, rest) = self.results.split_at_mut(index);
            let scene = Scene {
                formula: self.formula,
                axis,
                rows: self.frame.rows(key),
                atoms: &self.atoms,
                valuation,
                numbers: &self.numbers,
                assuming,
                earlier,
                budget: self.budget,
            };
            scene.compute(&task.operation, &mut rest[0])?;
            for &finished in &task.frees {
                let Computed { signal, staircase } = &self.results[finished];
                if signal.edges.len() + staircase.pieces.len() > LARGE {
                    self.results[finished] = Computed::default();
                }
            }
        }
        self.kept_for = Some((key, assuming));
        Ok(())
    }

    /// Beyond the length of the log and all that the other bounds can add to it, one value is like another.
    fn choose_numbers(&mut self, valuation: &[Value], axis: &Axis<'_>) {
        let finite = |value: &Value| if let Value::Finite(number) = *value { number.into() } else { 0 };
        self.numbers.clear();
        self.numbers.extend(valuation.iter().map(finite));
        for is_upward in [false, true] {
            let greatest = self.numbers.iter().copied().max().unwrap_or(0);
            let others = greatest.saturating_mul(self.open_bounds).min(LARGEST_NUMBER);
            for (param, number) in self.numbers.iter_mut().enumerate() {
                if valuation[param] == Value::Unbounded && self.is_upward[param] == is_upward {
                    *number = axis.steps() + self.constants + others + 2;
                }
            }
        }
    }

    pub fn is_true_at_first(&self, output: usize) -> bool {
        let output = self.outputs[output];
        self.results[output.node()].signal.negated_if(output.is_negated()).at_first()
    }

    /// The positions at which an output has this truth value.
    pub fn runs(&self, output: usize, truth: bool) -> impl Iterator<Item = Range<i64>> {
        let output = self.outputs[output].negate_if(!truth);
        self.results[output.node()].signal.negated_if(output.is_negated()).runs()
    }
}

fn schedule(operations: Vec<Operation>, outputs: &[Lit]) -> Vec<Task> {
    let mut tasks: Vec<Task> = Vec::new();
    let mut last_reader = vec![None; operations.len()];
    let mut is_kept = vec![false; operations.len()];
    outputs.iter().for_each(|output| is_kept[output.node()] = true);
    for operation in operations {
        let operands = operation.operands();
        let varies = operation.has_parameter() || operands.iter().any(|&operand| tasks[operand].varies);
        for operand in operands {
            last_reader[operand] = Some(tasks.len());
            is_kept[operand] |= varies && !tasks[operand].varies;
        }
        tasks.push(Task { operation, varies, frees: Vec::new() });
    }
    for (result, reader) in last_reader.into_iter().enumerate().filter(|&(result, _)| !is_kept[result]) {
        tasks[reader.unwrap_or(result)].frees.push(result);
    }
    tasks
}

/// All that one operation may read.
struct Scene<'a> {
    formula: &'a Formula,
    axis: Axis<'a>,
    rows: Range<usize>,
    atoms: &'a [&'a Truths],
    valuation: &'a [Value],
    numbers: &'a [i64],
    assuming: Assuming,
    earlier: &'a [Computed],
    budget: &'a Budget,
}

impl Scene<'_> {
    #[inline]
    fn signal(&self, lit: Lit) -> View<'_> {
        self.earlier[lit.node()].signal.negated_if(lit.is_negated())
    }

    fn staircase(&self, operation: usize) -> &Staircase {
        &self.earlier[operation].staircase
    }

    /// The most ticks that are within a ceiling.
    #[inline]
    fn ticks(&self, Ceiling { param, offset, is_strict }: Ceiling) -> i128 {
        let steps = param.map_or(0, |param| self.numbers[param as usize]) + offset;
        i128::from(steps) * i128::from(self.axis.step) - i128::from(is_strict)
    }

    /// Whether something of this polarity is true after the last row.
    fn is_rest_true(&self, is_positive: bool) -> bool {
        self.axis.end == ENDLESS && is_positive == self.assuming.good_rest
    }

    fn compute(
        &self,
        operation: &Operation,
        Computed { signal, staircase }: &mut Computed,
    ) -> Result<(), Limit> {
        if let &Operation::Sweep(side, wanted @ (Wanted::First | Wanted::PastLast), ref region) = operation {
            let none = Line::flat(if wanted == Wanted::First { ENDLESS } else { 0 });
            staircase.pieces.clear();
            return sweep::sweep(self, side, wanted, region, |at, far| {
                staircase.push(at.start, far.unwrap_or(none))
            });
        }
        signal.make(self.axis.end, |signal| {
            match *operation {
                Operation::False => {}
                Operation::Atom { prop, is_positive } => self.load(prop as usize, is_positive, signal),
                Operation::And(f, g) => signal.and(self.signal(f), self.signal(g)),
                Operation::Shift(direction, steps, f) => {
                    signal.shifted(direction, steps.into(), self.signal(f))
                }
                Operation::Until(direction, f, g) => signal.until(direction, self.signal(f), self.signal(g)),
                Operation::Within(direction, ceiling, f) => {
                    signal.within(direction, self.ticks(ceiling), self.signal(f), &self.axis)
                }
                Operation::Sweep(side, wanted, ref region) => {
                    sweep::sweep(self, side, wanted, region, |at, far| {
                        if far.is_some() {
                            signal.push(at);
                        }
                    })?
                }
                Operation::Outlasts { operation, offset, ceiling } => {
                    signal.outlasting(self.ticks(ceiling), self.staircase(operation), offset, &self.axis)
                }
                Operation::Attempt(ref attempt) => attempts::run(self, attempt, signal)?,
            }
            Ok(())
        })
    }

    fn load(&self, prop: usize, is_positive: bool, signal: &mut Maker<'_>) {
        let Range { start: first, end: last } = self.rows;
        let is_rest_true = self.is_rest_true(is_positive);
        let bad_rows = self.assuming.bad_before.saturating_sub(prop).div_ceil(self.atoms.len());
        let position = |row: usize| self.axis.start(row - first);
        // The row at which the present run of truth began.
        let mut since = None;
        for index in first / 64..last.div_ceil(64) {
            let before = |row: usize| !u64::MAX.unbounded_shl(row.saturating_sub(64 * index).min(64) as u32);
            let missing_as = if is_positive { !before(bad_rows) } else { before(bad_rows) };
            let word = self.atoms[prop].word(index, missing_as, is_rest_true) & before(last) & !before(first);
            let mut changes = word ^ (word << 1 | u64::from(since.is_some()));
            while changes != 0 {
                let row = 64 * index + changes.trailing_zeros() as usize;
                changes &= changes - 1;
                match since.take() {
                    Some(start) => signal.push(position(start)..position(row)),
                    None => since = Some(row),
                }
            }
        }
        signal.push(position(since.unwrap_or(last))..if is_rest_true { ENDLESS } else { self.axis.length });
    }
}
