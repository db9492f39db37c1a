//! The definitions of the surface operators in terms of a small core.
//!
//! Every subformula has two readings: on a one-point interval, where it is a *signal*, and on any
//! interval, where it needs a monitor. LTL operands and the top level use only the first, so LTL
//! needs no monitors. Every bound becomes the one atom `len <= k`.
//!
//! A parameter without a value is read through colours, by the alternating-colour technique of Kupferman,
//! Piterman and Vardi. A fresh proposition marks the positions at which the colour changes, and `len <= u
//! + k` becomes "at most one change". If changes are more than `n` apart, `len <= n` implies that test;
//! if they are at most `n` apart, the test implies `len < 2n`. So the test can stand for all large values
//! of `u` at once.

mod counters;
mod term;

pub use term::{Core, Length, Reach, Term};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::ENDLESS;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::formula::{
    Bound, Comparison, Connective, Direction, Formula, Id, Node, Quantifier, Relation, Standing, Temporal,
    Value, Window,
};
use crate::trusted::pattern::{Leaf, Pattern};

/// The greatest number that a bound may come to. Lengths are 32 bits wide, and at most a few steps are added to it.
const LONGEST: i64 = 4_200_000_000;

/// How a parameter is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Exactly(u32),
    Coloured(Colour),
}

impl Reading {
    fn value(&self) -> Value {
        if let Reading::Exactly(value) = *self { Value::Finite(value) } else { Value::Unbounded }
    }
}

/// The two colourings of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// For parameters that the trace may choose. It must change infinitely often, so that the
    /// blocks of a lasso are bounded.
    Chosen,
    /// For parameters whose every value the trace must withstand. Its blocks get pumped.
    Pumped,
}

impl Colour {
    /// The proposition that marks a change of this colour, after the formula's own `props`.
    pub fn prop(self, props: usize) -> usize {
        props + self as usize
    }
}

/// The core formula for `formula`, or for its negation, at the first position of a trace.
pub fn lower(formula: &Formula, negated: bool, readings: &[Reading], budget: &Budget) -> Result<Core, Limit> {
    let valuation = readings.iter().map(Reading::value).collect_vec();
    if formula.nodes().filter_map(|(_, node)| node.bound()?.limit(&valuation)).any(|limit| limit > LONGEST) {
        return Err(Limit::Other(format!("a parameter and its offset add up to more than {LONGEST}")));
    }
    let core = Core::new(formula.props.len() + 2);
    let mut lowering = Lowering { formula, readings, budget, core, done: FxHashMap::default() };
    let mut root = lowering.read(formula.root(), On::Point)?.negate_if(negated);
    if readings.contains(&Reading::Coloured(Colour::Chosen)) {
        let change = lowering.change(Colour::Chosen);
        let core = &mut lowering.core;
        let changes_again = core.eventually(change);
        let stops_changing = core.eventually(!changes_again);
        root = core.and(root, !stops_changing);
    }
    lowering.core.root = root;
    Ok(lowering.core)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum On {
    Point,
    Interval,
}

struct Lowering<'a> {
    formula: &'a Formula,
    readings: &'a [Reading],
    budget: &'a Budget,
    core: Core,
    done: FxHashMap<(Id, On), Lit>,
}

impl Lowering<'_> {
    fn read(&mut self, id: Id, on: On) -> Result<Lit, Limit> {
        if let Some(&lit) = self.done.get(&(id, on)) {
            return Ok(lit);
        }
        let lit = deeper(|| self.define(id, on))?;
        self.budget.check()?;
        self.core.attribute_new_terms(id);
        self.done.insert((id, on), lit);
        Ok(lit)
    }

    fn define(&mut self, id: Id, on: On) -> Result<Lit, Limit> {
        Ok(match (self.formula[id], on) {
            (Node::Const(value), _) => Lit::constant(value),
            (Node::Not(f), _) => !self.read(f, on)?,
            (Node::Binary(connective, f, g), _) => {
                let (f, g) = (self.read(f, on)?, self.read(g, on)?);
                self.connect(connective, f, g, on)
            }
            (Node::Len(bound), _) => self.length(bound, 0, on),
            (Node::Modal(quantifier, relation, bound, f), _) => {
                let universal = quantifier == Quantifier::Forall;
                let f = self.read(f, On::Interval)?.negate_if(universal);
                let f = self.bounded(f, bound, 0);
                let exists = if on == On::Point {
                    self.related_to_point(relation, f)
                } else {
                    self.related(relation, f)
                };
                exists.negate_if(universal)
            }
            (Node::Attempt(standing, sequence, f), On::Point) => {
                let (accepted, goal) = (self.sequence(sequence, standing)?, self.read(f, On::Point)?);
                let ends_well = self.core.last(goal);
                let both = self.core.both(accepted, ends_well);
                self.core.ahead(both)
            }
            (node, On::Point) => self.signal(node)?,
            (node, On::Interval) => {
                let signal = self.read(id, On::Point)?;
                match node {
                    Node::Prop(_) => self.core.add(Term::Throughout(signal)),
                    Node::Left(_) => self.core.first(signal),
                    _ => self.core.last(signal),
                }
            }
        })
    }

    /// The intervals after which a sequence has this standing.
    fn sequence(&mut self, sequence: Id, standing: Standing) -> Result<Lit, Limit> {
        let valuation = self.readings.iter().map(Reading::value).collect_vec();
        let counts =
            |window: Window| window.bound.limit(&valuation).map(|_| window.steps(&valuation, ENDLESS));
        let pattern = Pattern::new(self.formula, sequence, standing, &counts);
        let signal = |leaf: &Leaf| match *leaf {
            Leaf::Formula(id) => self.read(id, On::Point),
            Leaf::Change(param) => match self.readings[param as usize] {
                Reading::Coloured(colour) => Ok(self.change(colour)),
                Reading::Exactly(_) => unreachable!("a parameter with a value is counted"),
            },
        };
        let leaves: Vec<Lit> = pattern.leaves.iter().map(signal).try_collect()?;
        Ok(self.core.accepted(pattern, &leaves))
    }

    /// The operators whose operands are read on points.
    fn signal(&mut self, node: Node) -> Result<Lit, Limit> {
        let mut operands = [Lit::FALSE; 2];
        for (slot, operand) in operands.iter_mut().zip(node.operands()) {
            *slot = self.read(operand, On::Point)?;
        }
        let ([f, g], core) = (operands, &mut self.core);
        Ok(match node {
            Node::Prop(prop) => core.add(Term::Prop(prop)),
            Node::Next(steps, _) => self.shifted(Direction::Future, steps, f)?,
            Node::Previous(steps, _) => self.shifted(Direction::Past, steps, f)?,
            Node::WeakPrevious(steps, _) => !self.shifted(Direction::Past, steps, !f)?,
            Node::ScanWindow(quantifier, direction, window, _) => {
                let dual = quantifier == Quantifier::Forall;
                let found = self.sometime(direction, Some(window.after_delay()), f.negate_if(dual));
                self.shifted(direction, window.delay(), found)?.negate_if(dual)
            }
            Node::TemporalWindow(operator, window, ..) => {
                let dual = operator.quantifier() == Quantifier::Forall;
                let (f, g) = (f.negate_if(dual), g.negate_if(dual));
                self.until_within(operator.direction(), window, f, g)?.negate_if(dual)
            }
            Node::Scan(Quantifier::Exists, direction, bound, _) => self.sometime(direction, bound, f),
            Node::Scan(Quantifier::Forall, direction, bound, _) => !self.sometime(direction, bound, !f),
            Node::Temporal(Temporal::Until, ..) => core.until(f, g),
            Node::Temporal(Temporal::Release, ..) => !core.until(!f, !g),
            Node::Temporal(Temporal::WeakUntil, ..) => {
                let neither = core.and(!f, !g);
                !core.until(!g, neither)
            }
            Node::Temporal(Temporal::StrongRelease, ..) => {
                let both = core.and(f, g);
                core.until(g, both)
            }
            Node::Temporal(Temporal::Since, ..) => core.since(f, g),
            Node::Temporal(Temporal::Trigger, ..) => !core.since(!f, !g),
            // `left` and `right`: a point is both its ends.
            _ => f,
        })
    }

    /// `X[steps]` or `Y[steps]`.
    fn shifted(&mut self, direction: Direction, steps: u32, signal: Lit) -> Result<Lit, Limit> {
        let step = if direction == Direction::Future { Core::next } else { Core::previous };
        (0..steps).try_fold(signal, |signal, _| self.budget.check().map(|()| step(&mut self.core, signal)))
    }

    /// `f U g` or `f S g` in a window. If any `g` serves, the nearest one in the window does. So:
    ///
    /// - `f U{<=b} g` is `(f U g) & F{<=b} g`;
    /// - `f U[a,b] g` is `G{<a} f & X[a] (f U{<=b-a} g)`, and `{=a}` is `[a,a]`;
    /// - `f U{>=a} g` is `(f U g) & G{<a} (f & X (f U g))`, in which `a` may be a parameter.
    fn until_within(&mut self, direction: Direction, window: Window, f: Lit, g: Lit) -> Result<Lit, Limit> {
        let until =
            if direction == Direction::Future { self.core.until(f, g) } else { self.core.since(f, g) };
        let with = |comparison| Bound { comparison, ..window.bound };
        let window = match window.bound.comparison {
            Comparison::Less | Comparison::AtMost => window,
            Comparison::Equal => {
                Window { first: Some(window.bound.offset as u32), bound: with(Comparison::AtMost) }
            }
            lower => {
                let too_early =
                    with(if lower == Comparison::AtLeast { Comparison::Less } else { Comparison::AtMost });
                let later = self.shifted(direction, 1, until)?;
                let goes_on = self.core.and(f, later);
                let stops_early = self.sometime(direction, Some(too_early), !goes_on);
                let reached = self.core.and(until, !stops_early);
                // This follows at every number. At infinity it is false, as the window is empty.
                let is_coloured = |param: u32| matches!(self.readings[param as usize], Reading::Coloured(_));
                let is_open = window.bound.param.is_some_and(is_coloured);
                let comes = if is_open { self.sometime(direction, Some(window.bound), g) } else { Lit::TRUE };
                return Ok(self.core.and(reached, comes));
            }
        };
        let in_time = self.sometime(direction, Some(window.after_delay()), g);
        // With `true` on the left, `in_time` says it all, and needs no fairness condition.
        let reached = if f == Lit::TRUE { in_time } else { self.core.and(until, in_time) };
        let reached = self.shifted(direction, window.delay(), reached)?;
        if window.delay() == 0 {
            return Ok(reached);
        }
        let delay = Bound { comparison: Comparison::Less, param: None, offset: window.delay() as i64 };
        let broken = self.sometime(direction, Some(delay), !f);
        Ok(self.core.and(!broken, reached))
    }

    fn connect(&mut self, connective: Connective, f: Lit, g: Lit, on: On) -> Lit {
        let core = &mut self.core;
        let mut and = |f, g| if on == On::Point { core.and(f, g) } else { core.both(f, g) };
        match connective {
            Connective::And => and(f, g),
            Connective::Or => !and(!f, !g),
            Connective::Implies => !and(f, !g),
            Connective::Iff | Connective::Xor => {
                let differ = if on == On::Point { core.xor(f, g) } else { core.differ(f, g) };
                differ.negate_if(connective == Connective::Iff)
            }
        }
    }

    /// `<relation> f` on any interval.
    fn related(&mut self, relation: Relation, f: Lit) -> Lit {
        let core = &mut self.core;
        let long = !core.short(1);
        match relation {
            Relation::A | Relation::L => {
                let signal = self.related_to_point(relation, f);
                self.core.last(signal)
            }
            Relation::Abar | Relation::Lbar => {
                let signal = self.related_to_point(relation, f);
                self.core.first(signal)
            }
            Relation::B => core.prefix(Reach::Strict, f),
            Relation::E => core.suffix(Reach::Strict, f),
            Relation::Bbar => core.extended(Reach::Strict, f),
            Relation::Bbarw => core.extended(Reach::Weak, f),
            Relation::Ebar => core.preceded(Reach::Strict, f),
            Relation::Ebarw => core.preceded(Reach::Weak, f),
            Relation::D => self.compose(Relation::B, Lit::TRUE, Relation::E, f),
            Relation::Dbar => self.compose(Relation::Bbar, Lit::TRUE, Relation::Ebar, f),
            Relation::O => self.compose(Relation::E, long, Relation::Bbar, f),
            Relation::Obar => self.compose(Relation::B, long, Relation::Ebar, f),
        }
    }

    /// `<outer>(between & <inner> f)`.
    fn compose(&mut self, outer: Relation, between: Lit, inner: Relation, f: Lit) -> Lit {
        let inner = self.related(inner, f);
        let inner = self.core.both(between, inner);
        self.related(outer, inner)
    }

    /// `<relation> f` on a one-point interval.
    fn related_to_point(&mut self, relation: Relation, f: Lit) -> Lit {
        let core = &mut self.core;
        let long = !core.short(1);
        match relation {
            Relation::B | Relation::E | Relation::D | Relation::O | Relation::Obar => Lit::FALSE,
            Relation::A | Relation::Bbarw => core.ahead(f),
            Relation::Abar | Relation::Ebarw => core.behind(f),
            Relation::Bbar => {
                let f = core.both(long, f);
                core.ahead(f)
            }
            Relation::Ebar => {
                let f = core.both(long, f);
                core.behind(f)
            }
            Relation::Dbar => {
                let f = core.preceded(Reach::Strict, f);
                self.related_to_point(Relation::Bbar, f)
            }
            Relation::L => {
                let begins = core.ahead(f);
                let sometime = core.eventually(begins);
                core.next(sometime)
            }
            Relation::Lbar => {
                let ends = core.behind(f);
                let once = core.since(Lit::TRUE, ends);
                core.previous(once)
            }
        }
    }

    /// `F` or `O`. A bound of `n` steps is a bound of `n + 1` on the length.
    fn sometime(&mut self, direction: Direction, bound: Option<Bound>, signal: Lit) -> Lit {
        let future = direction == Direction::Future;
        let at_far_end = if future { self.core.last(signal) } else { self.core.first(signal) };
        let stretch = self.bounded(at_far_end, bound, 1);
        if future { self.core.ahead(stretch) } else { self.core.behind(stretch) }
    }

    fn bounded(&mut self, f: Lit, bound: Option<Bound>, shift: i64) -> Lit {
        let length = bound.map_or(Lit::TRUE, |bound| self.length(bound, shift, On::Interval));
        self.core.both(length, f)
    }

    /// The length compares with the bound's number plus `shift`.
    fn length(&mut self, bound: Bound, shift: i64, on: On) -> Lit {
        let limit = bound.offset + shift;
        let at_most = self.at_most(bound.param, limit, on);
        let less = self.at_most(bound.param, limit - 1, on);
        match bound.comparison {
            Comparison::Less => less,
            Comparison::AtMost => at_most,
            Comparison::Equal => self.core.both(at_most, !less),
            Comparison::AtLeast => !less,
            Comparison::Greater => !at_most,
        }
    }

    /// The atom `len <= param + offset`.
    fn at_most(&mut self, param: Option<u32>, offset: i64, on: On) -> Lit {
        match (param.map_or(Reading::Exactly(0), |param| self.readings[param as usize]), on) {
            (Reading::Exactly(value), On::Point) => Lit::constant(i64::from(value) + offset >= 1),
            (Reading::Exactly(value), On::Interval) => self.core.short(i64::from(value) + offset),
            (Reading::Coloured(_), On::Point) => Lit::TRUE,
            (Reading::Coloured(colour), On::Interval) => {
                let change = self.change(colour);
                self.core.add(Term::AtMostOnce(change))
            }
        }
    }

    fn change(&mut self, colour: Colour) -> Lit {
        self.core.add(Term::Prop(colour.prop(self.formula.props.len()) as u32))
    }
}
