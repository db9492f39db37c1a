//! Turns a formula into a `program`, by the definitions of its operators.
//!
//! An unknown value is read in the formula's favour or against it. So each atom is loaded by its *polarity*:
//! whether it stands under an even number of negations. That gives the two bounds of Kleene's logic.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::program::{Attempt, Ceiling, Operation, Region, Side, Test, Wanted};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::{Interner, deeper, intern};
use crate::trusted::formula::{
    Bound, Comparison, Connective, Direction, Formula, Id, Node, Quantifier, Relation, Temporal, Window,
};

/// A region in the making: a node of the compiler's graph.
#[derive(Clone, Copy)]
struct Intervals(Lit);

impl Intervals {
    const ALL: Intervals = Intervals(Lit::TRUE);

    fn negate_if(self, condition: bool) -> Intervals {
        Intervals(self.0.negate_if(condition))
    }
}

impl std::ops::Not for Intervals {
    type Output = Intervals;

    fn not(self) -> Intervals {
        Intervals(!self.0)
    }
}

pub struct Compiler<'a> {
    formula: &'a Formula,
    /// Whether some value is unknown. If none is, polarity makes no difference.
    has_unknowns: bool,
    /// Operands come first.
    pub operations: Interner<Operation>,
    graph: Aig,
    inputs: FxHashMap<Test, Lit>,
    tests: FxHashMap<usize, Test>,
    on_points: FxHashMap<(Id, bool), Lit>,
    on_intervals: FxHashMap<(Id, bool), Intervals>,
}

impl<'a> Compiler<'a> {
    pub fn new(formula: &'a Formula, has_unknowns: bool) -> Self {
        Compiler {
            formula,
            has_unknowns,
            operations: Interner::from_iter([Operation::False]),
            graph: Aig::default(),
            inputs: FxHashMap::default(),
            tests: FxHashMap::default(),
            on_points: FxHashMap::default(),
            on_intervals: FxHashMap::default(),
        }
    }

    /// The signal of a subformula on intervals of one position.
    pub fn on_point(&mut self, id: Id, is_positive: bool) -> Lit {
        let key = (id, is_positive || !self.has_unknowns);
        if let Some(&signal) = self.on_points.get(&key) {
            return signal;
        }
        let signal = deeper(|| self.define_on_point(id, key.1));
        *self.on_points.entry(key).or_insert(signal)
    }

    fn on_interval(&mut self, id: Id, is_positive: bool) -> Intervals {
        let key = (id, is_positive || !self.has_unknowns);
        if let Some(&intervals) = self.on_intervals.get(&key) {
            return intervals;
        }
        let intervals = deeper(|| self.define_on_interval(id, key.1));
        *self.on_intervals.entry(key).or_insert(intervals)
    }

    fn define_on_point(&mut self, id: Id, is_positive: bool) -> Lit {
        let is_dual = |quantifier| quantifier == Quantifier::Forall;
        match self.formula[id] {
            Node::Const(value) => Lit::constant(value),
            Node::Prop(prop) => self.add(Operation::Atom { prop, is_positive }),
            Node::Not(f) => !self.on_point(f, !is_positive),
            // An edge is one position, however long that lasts.
            Node::Binary(_, change, _) if self.formula.edge(id).is_some() => {
                self.on_point(change, is_positive)
            }
            Node::Binary(connective, f, g) => {
                connect(self, connective, [f, g], is_positive, Self::on_point, Self::and)
            }
            Node::Left(f) | Node::Right(f) => self.on_point(f, is_positive),
            Node::Len(_) | Node::Modal(..) => {
                let intervals = self.on_interval(id, is_positive);
                if let Some((_, signal)) = self.at_one_end(intervals) {
                    return signal;
                }
                let point = self.test(Test::Point);
                let points = self.both(point, intervals);
                self.exists(Side::Left, points)
            }
            Node::Next(steps, f) => self.shifted(Direction::Future, steps, f, is_positive, false),
            Node::Previous(steps, f) => self.shifted(Direction::Past, steps, f, is_positive, false),
            Node::WeakPrevious(steps, f) => self.shifted(Direction::Past, steps, f, is_positive, true),
            node @ (Node::Scan(quantifier, direction, _, f)
            | Node::ScanWindow(quantifier, direction, _, f)) => {
                let window = node.window().or(node.bound().map(|bound| Window { first: None, bound }));
                let goal = self.on_point(f, is_positive).negate_if(is_dual(quantifier));
                self.until(direction, window, Lit::TRUE, goal).negate_if(is_dual(quantifier))
            }
            node @ (Node::Temporal(operator, f, g) | Node::TemporalWindow(operator, _, f, g)) => {
                let [f, g] = [f, g].map(|operand| self.on_point(operand, is_positive));
                let (holds, goal, is_negated) = match operator {
                    Temporal::Until | Temporal::Since => (f, g, false),
                    Temporal::Release | Temporal::Trigger => (!f, !g, true),
                    Temporal::WeakUntil => (!g, self.and(!f, !g), true),
                    Temporal::StrongRelease => (g, self.and(f, g), false),
                };
                self.until(operator.direction(), node.window(), holds, goal).negate_if(is_negated)
            }
            Node::Attempt(standing, sequence, goal) => {
                let goal = self.on_point(goal, is_positive);
                let leaves = self.booleans(sequence).into_iter();
                let leaves =
                    leaves.map(|id| (id, [is_positive, !is_positive].map(|it| self.on_point(id, it))));
                let attempt = Attempt { standing, sequence, goal, leaves: leaves.collect(), is_positive };
                self.add(Operation::Attempt(attempt))
            }
            Node::Sequence(_) => unreachable!("a sequence stands only in an attempt"),
        }
    }

    fn define_on_interval(&mut self, id: Id, is_positive: bool) -> Intervals {
        match self.formula[id] {
            Node::Const(value) => Intervals(Lit::constant(value)),
            Node::Not(f) => !self.on_interval(f, !is_positive),
            Node::Binary(..) if self.formula.edge(id).is_some() => {
                let signal = self.on_point(id, is_positive);
                let [point, edge] = [self.test(Test::Point), self.at(Side::Left, signal)];
                self.both(point, edge)
            }
            Node::Binary(connective, f, g) => {
                connect(self, connective, [f, g], is_positive, Self::on_interval, Self::both)
            }
            Node::Len(bound) => self.lasting(Some(bound), 1),
            Node::Modal(quantifier, relation, bound, f) => {
                let is_dual = quantifier == Quantifier::Forall;
                let f = self.on_interval(f, is_positive).negate_if(is_dual);
                let length = self.lasting(bound, 1);
                let f = self.both(length, f);
                self.related(relation, f).negate_if(is_dual)
            }
            node => {
                let signal = self.on_point(id, is_positive);
                match node {
                    Node::Prop(_) => self.test(Test::Throughout(signal)),
                    Node::Left(_) => self.at(Side::Left, signal),
                    _ => self.at(Side::Right, signal),
                }
            }
        }
    }

    /// The operands of a sequence that are no sequences.
    fn booleans(&self, sequence: Id) -> Vec<Id> {
        let is_sequence = |id: &Id| matches!(self.formula[*id], Node::Sequence(_));
        let mut parts = Interner::from_iter([sequence]);
        let mut next = 0;
        while let Some(&part) = parts.get_index(next) {
            parts.extend(self.formula[part].operands().filter(|_| is_sequence(&part)));
            next += 1;
        }
        parts.into_iter().filter(|part| !is_sequence(part)).collect()
    }

    fn shifted(&mut self, direction: Direction, steps: u32, f: Id, is_positive: bool, is_weak: bool) -> Lit {
        let signal = self.on_point(f, is_positive).negate_if(is_weak);
        self.add(Operation::Shift(direction, steps, signal)).negate_if(is_weak)
    }

    /// `holds U goal` or `holds S goal`.
    fn until(&mut self, direction: Direction, window: Option<Window>, holds: Lit, goal: Lit) -> Lit {
        let Some(window) = window else { return self.add(Operation::Until(direction, holds, goal)) };
        let Window { bound, .. } = window;
        if window.delay() == 0 && matches!(bound.comparison, Comparison::Less | Comparison::AtMost) {
            // If any goal serves, the nearest does.
            let ceiling = ceiling(bound, bound.comparison == Comparison::Less);
            let in_time = self.add(Operation::Within(direction, ceiling, goal));
            let reached = if holds == Lit::TRUE { holds } else { self.until(direction, None, holds, goal) };
            return self.and(reached, in_time);
        }
        let near = Side::behind(direction);
        let opening = Ceiling { param: None, offset: window.delay().into(), is_strict: true };
        let broken = self.at(near.other(), !holds);
        let conditions = [
            self.at(near.other(), goal),
            self.lasting(Some(bound), 0),
            !self.test(Test::Lasts { extra: 0, ceiling: opening }),
            !self.related(if near == Side::Left { Relation::B } else { Relation::E }, broken),
        ];
        let stretches = conditions.into_iter().fold(Intervals::ALL, |all, one| self.both(all, one));
        self.exists(near, stretches)
    }

    /// The intervals whose distance, with so many positions extra, meets the bound.
    fn lasting(&mut self, bound: Option<Bound>, extra: i64) -> Intervals {
        let Some(bound) = bound else { return Intervals::ALL };
        let [less, at_most] =
            [true, false].map(|it| self.test(Test::Lasts { extra, ceiling: ceiling(bound, it) }));
        match bound.comparison {
            Comparison::Less => less,
            Comparison::AtMost => at_most,
            Comparison::Equal => self.both(at_most, !less),
            Comparison::AtLeast => !less,
            Comparison::Greater => !at_most,
        }
    }

    /// `<relation> f`.
    fn related(&mut self, relation: Relation, f: Intervals) -> Intervals {
        if f.0 == Lit::FALSE {
            return f;
        }
        let long = !self.test(Test::Point);
        match relation {
            Relation::A => self.meeting(Direction::Future, f, false),
            Relation::L => self.meeting(Direction::Future, f, true),
            Relation::Abar => self.meeting(Direction::Past, f, false),
            Relation::Lbar => self.meeting(Direction::Past, f, true),
            Relation::B => !self.before(Side::Left, Wanted::First, f, 1),
            Relation::Bbar => self.before(Side::Left, Wanted::PastLast, f, -1),
            Relation::Bbarw => self.before(Side::Left, Wanted::PastLast, f, 0),
            Relation::E => self.before(Side::Right, Wanted::PastLast, f, -1),
            Relation::Ebar => !self.before(Side::Right, Wanted::First, f, 1),
            Relation::Ebarw => !self.before(Side::Right, Wanted::First, f, 0),
            Relation::D => self.composed(Relation::B, Intervals::ALL, Relation::E, f),
            Relation::Dbar => self.composed(Relation::Bbar, Intervals::ALL, Relation::Ebar, f),
            Relation::O => self.composed(Relation::E, long, Relation::Bbar, f),
            Relation::Obar => self.composed(Relation::B, long, Relation::Ebar, f),
        }
    }

    /// `<outer> (between & <inner> f)`.
    fn composed(&mut self, outer: Relation, between: Intervals, inner: Relation, f: Intervals) -> Intervals {
        let inner = self.related(inner, f);
        let inner = self.both(between, inner);
        self.related(outer, inner)
    }

    /// An interval of `f` goes on in this direction from an end, or if `is_apart`, from somewhere beyond it.
    fn meeting(&mut self, direction: Direction, f: Intervals, is_apart: bool) -> Intervals {
        let near = Side::behind(direction);
        let mut signal = self.exists(near, f);
        if is_apart {
            signal = self.until(direction, None, Lit::TRUE, signal);
            signal = self.add(Operation::Shift(direction, 1, signal));
        }
        self.at(near.other(), signal)
    }

    fn before(&mut self, side: Side, wanted: Wanted, f: Intervals, offset: i64) -> Intervals {
        let operation = self.add(Operation::Sweep(side, wanted, self.region(f))).node();
        self.test(Test::Before { side, operation, offset })
    }

    /// Where an interval of `f` has its end on this side.
    fn exists(&mut self, side: Side, f: Intervals) -> Lit {
        let direction = if side == Side::Left { Direction::Future } else { Direction::Past };
        match self.at_one_end(f) {
            _ if f.0.node() == 0 => f.0,
            Some((own, signal)) if own == side => signal,
            Some((_, signal)) => self.until(direction, None, Lit::TRUE, signal),
            None => {
                let by_length = if side == Side::Left { self.by_length(f) } else { None };
                by_length.unwrap_or_else(|| self.add(Operation::Sweep(side, Wanted::Any, self.region(f))))
            }
        }
    }

    /// Where an interval of `f` begins, if a conjunct of `f` bounds the length by a parameter. Only the longest
    /// interval of the others then matters, or the shortest, and that is found once for all values.
    fn by_length(&mut self, Intervals(f): Intervals) -> Option<Lit> {
        let gate = |lit: Lit| self.graph.gate(lit.node()).filter(|_| !lit.is_negated());
        let mut conjuncts = Interner::from_iter([f]);
        let mut next = 0;
        while let Some(&conjunct) = conjuncts.get_index(next) {
            conjuncts.extend(gate(conjunct).into_iter().flat_map(<[Lit; 2]>::from));
            next += 1;
        }
        conjuncts.retain(|&conjunct| gate(conjunct).is_none());
        let (bound, ceiling) = conjuncts.iter().find_map(|&lit| match self.tests.get(&lit.node())? {
            &Test::Lasts { extra: 1, ceiling } => ceiling.param.map(|_| (lit, ceiling)),
            _ => None,
        })?;
        let others = Intervals(self.graph.all(conjuncts.into_iter().filter(|&conjunct| conjunct != bound)));
        let (wanted, offset) = if bound.is_negated() { (Wanted::PastLast, 0) } else { (Wanted::First, 1) };
        let operation = self.add(Operation::Sweep(Side::Left, wanted, self.region(others))).node();
        Some(self.add(Operation::Outlasts { operation, offset, ceiling }).negate_if(!bound.is_negated()))
    }

    fn region(&self, Intervals(root): Intervals) -> Region {
        let cone = self.graph.cone([Lit::FALSE, root]);
        let (gates, inputs): (Vec<usize>, Vec<usize>) =
            cone.into_iter().partition(|&node| self.graph.gate(node).is_some());
        let numbers: FxHashMap<&usize, usize> = inputs.iter().chain(&gates).zip(0..).collect();
        let renumbered = |lit: Lit| Lit::of(numbers[&lit.node()]).negate_if(lit.is_negated());
        let gates = gates.iter().filter_map(|&node| self.graph.gate(node));
        Region {
            tests: inputs[1..].iter().map(|node| self.tests[node]).collect_vec(),
            gates: gates.map(|(f, g)| (renumbered(f), renumbered(g))).collect(),
            root: renumbered(root),
        }
    }

    /// The side and the signal, if `f` only tests one end.
    fn at_one_end(&self, Intervals(f): Intervals) -> Option<(Side, Lit)> {
        let &Test::At(side, signal) = self.tests.get(&f.node())? else { return None };
        Some((side, signal.negate_if(f.is_negated())))
    }

    fn at(&mut self, side: Side, signal: Lit) -> Intervals {
        match signal.node() {
            0 => Intervals(signal),
            node => self.test(Test::At(side, Lit::of(node))).negate_if(signal.is_negated()),
        }
    }

    fn test(&mut self, test: Test) -> Intervals {
        let input = *self.inputs.entry(test).or_insert_with(|| self.graph.variable());
        self.tests.insert(input.node(), test);
        Intervals(input)
    }

    fn both(&mut self, f: Intervals, g: Intervals) -> Intervals {
        match (self.at_one_end(f), self.at_one_end(g)) {
            (Some((side, f)), Some((same, g))) if side == same => {
                let signal = self.and(f, g);
                self.at(side, signal)
            }
            _ => Intervals(self.graph.and(f.0, g.0)),
        }
    }

    fn and(&mut self, f: Lit, g: Lit) -> Lit {
        match (f.min(g), f.max(g)) {
            (Lit::FALSE, _) => Lit::FALSE,
            (Lit::TRUE, g) => g,
            (f, g) => self.add(Operation::And(f, g)),
        }
    }

    fn add(&mut self, operation: Operation) -> Lit {
        Lit::of(intern(&mut self.operations, operation) as usize)
    }
}

fn ceiling(bound: Bound, is_strict: bool) -> Ceiling {
    Ceiling { param: bound.param, offset: bound.offset, is_strict }
}

/// A connective by way of `and` and negation, on signals or on intervals. `read` gives an operand by its polarity.
fn connect<'a, T: std::ops::Not<Output = T>>(
    compiler: &mut Compiler<'a>,
    connective: Connective,
    operands: [Id; 2],
    is_positive: bool,
    read: fn(&mut Compiler<'a>, Id, bool) -> T,
    and: fn(&mut Compiler<'a>, T, T) -> T,
) -> T {
    // That the operands have these truth values, where that stands with this polarity.
    let mut case = |truths: [bool; 2], is_positive: bool| {
        let [f, g] = [0, 1].map(|index| {
            let operand = read(compiler, operands[index], is_positive == truths[index]);
            if truths[index] { operand } else { !operand }
        });
        and(compiler, f, g)
    };
    match connective {
        Connective::And => case([true, true], is_positive),
        Connective::Or => !case([false, false], !is_positive),
        Connective::Implies => !case([true, false], !is_positive),
        Connective::Iff | Connective::Xor => {
            let agree = connective == Connective::Iff;
            let one = case([true, agree], is_positive);
            let other = case([false, !agree], is_positive);
            !and(compiler, !one, !other)
        }
    }
}
