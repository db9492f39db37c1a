//! The definitions of the logic, word for word, to test the evaluator against.
//!
//! A quantifier over the future looks a fixed distance ahead, which is generous for small formulas
//! on short lassos. Too short a distance would show as a failed test.

use rustc_hash::FxHashMap;

use crate::trace::Lasso;
use crate::trusted::formula::{
    Bound, Comparison, Direction, Formula, Id, Node, Quantifier, Relation, Temporal, Value, Window,
};

pub struct Oracle<'a> {
    formula: &'a Formula,
    valuation: &'a [Value],
    trace: &'a Lasso,
    /// How far each subformula looks ahead.
    sights: Vec<usize>,
    known: FxHashMap<(Id, usize, usize), bool>,
}

impl<'a> Oracle<'a> {
    pub fn new(formula: &'a Formula, valuation: &'a [Value], trace: &'a Lasso) -> Self {
        let mut sights: Vec<usize> = Vec::new();
        for (_, node) in formula.nodes() {
            let inner = node.operands().map(|id| sights[id.index()]).max().unwrap_or(trace.letters.len());
            let constant = node.bound().and_then(|bound| bound.limit(valuation)).unwrap_or(0).max(0) as usize;
            let constant = constant.max(node.constant() as usize);
            let turn = if matches!(node, Node::Not(_) | Node::Binary(..)) { 0 } else { trace.period() + 2 };
            sights.push(inner + constant + turn);
        }
        Oracle { formula, valuation, trace, sights, known: FxHashMap::default() }
    }

    pub fn truth(&mut self, id: Id, x: usize, y: usize) -> bool {
        if let Some(&truth) = self.known.get(&(id, x, y)) {
            return truth;
        }
        let truth = self.by_definition(id, x, y);
        self.known.insert((id, x, y), truth);
        truth
    }

    fn by_definition(&mut self, id: Id, x: usize, y: usize) -> bool {
        let (sight, valuation) = (self.sights[id.index()], self.valuation);
        let far = y + sight;
        let in_window = |direction, Window { first, bound }| {
            let positions = if direction == Direction::Future { y..=far } else { 0..=y };
            positions.filter(move |i| {
                i.abs_diff(y) >= first.unwrap_or(0) as usize && meets(i.abs_diff(y), Some(bound), valuation)
            })
        };
        match self.formula[id] {
            Node::Const(value) => value,
            Node::Attempt(..) | Node::Sequence(_) => {
                unreachable!("sequences have a plain evaluator of their own")
            }
            Node::Prop(prop) => (x..=y).all(|position| {
                let name = &self.formula.props[prop as usize];
                self.trace.letter(position).iter().any(|index| self.trace.props[index] == *name)
            }),
            Node::Len(bound) => meets(y - x + 1, Some(bound), valuation),
            Node::Not(f) => !self.truth(f, x, y),
            Node::Binary(connective, f, g) => connective.apply(self.truth(f, x, y), self.truth(g, x, y)),
            Node::Modal(quantifier, relation, bound, f) => {
                let intervals =
                    (0..=far).flat_map(|v| (v..=v.max(y) + sight).map(move |z| (v, z))).filter(|&(v, z)| {
                        relates(relation, [x, y], [v, z]) && meets(z - v + 1, bound, valuation)
                    });
                quantify(quantifier, intervals.map(|(v, z)| self.truth(f, v, z)))
            }
            Node::Left(f) => self.at(f, x),
            Node::Right(f) => self.at(f, y),
            Node::Next(steps, f) => self.at(f, y + steps as usize),
            Node::Previous(steps, f) => y >= steps as usize && self.at(f, y - steps as usize),
            Node::WeakPrevious(steps, f) => y < steps as usize || self.at(f, y - steps as usize),
            Node::ScanWindow(quantifier, direction, window, f) => {
                quantify(quantifier, in_window(direction, window).map(|i| self.at(f, i)))
            }
            Node::TemporalWindow(operator, window, f, g) => {
                let mut positions = in_window(operator.direction(), window);
                match operator {
                    Temporal::Until => positions.any(|i| self.at(g, i) && (y..i).all(|j| self.at(f, j))),
                    Temporal::Release => positions.all(|i| self.at(g, i) || (y..i).any(|j| self.at(f, j))),
                    Temporal::Since => positions.any(|i| self.at(g, i) && (i + 1..=y).all(|j| self.at(f, j))),
                    Temporal::Trigger => {
                        positions.all(|i| self.at(g, i) || (i + 1..=y).any(|j| self.at(f, j)))
                    }
                    Temporal::WeakUntil | Temporal::StrongRelease => unreachable!("these take no window"),
                }
            }
            Node::Scan(quantifier, direction, bound, f) => {
                let positions = if direction == Direction::Future { y..=far } else { 0..=y };
                let positions = positions.filter(|i| meets(i.abs_diff(y), bound, valuation));
                quantify(quantifier, positions.map(|i| self.at(f, i)))
            }
            Node::Temporal(operator, f, g) => {
                let until = |o: &mut Self| (y..=far).any(|i| o.at(g, i) && (y..i).all(|j| o.at(f, j)));
                let release = |o: &mut Self| (y..=far).all(|i| o.at(g, i) || (y..i).any(|j| o.at(f, j)));
                match operator {
                    Temporal::Until => until(self),
                    Temporal::Release => release(self),
                    Temporal::WeakUntil => until(self) || (y..=far).all(|i| self.at(f, i)),
                    Temporal::StrongRelease => release(self) && (y..=far).any(|i| self.at(f, i)),
                    Temporal::Since => (0..=y).any(|i| self.at(g, i) && (i + 1..=y).all(|j| self.at(f, j))),
                    Temporal::Trigger => (0..=y).all(|i| self.at(g, i) || (i + 1..=y).any(|j| self.at(f, j))),
                }
            }
        }
    }

    fn at(&mut self, id: Id, position: usize) -> bool {
        self.truth(id, position, position)
    }
}

pub fn relates(relation: Relation, [x, y]: [usize; 2], [v, z]: [usize; 2]) -> bool {
    match relation {
        Relation::A => v == y,
        Relation::Abar => z == x,
        Relation::L => v > y,
        Relation::Lbar => z < x,
        Relation::B => v == x && z < y,
        Relation::Bbar => v == x && z > y,
        Relation::Bbarw => v == x && z >= y,
        Relation::E => z == y && v > x,
        Relation::Ebar => z == y && v < x,
        Relation::Ebarw => z == y && v <= x,
        Relation::D => x < v && z < y,
        Relation::Dbar => v < x && y < z,
        Relation::O => x < v && v < y && y < z,
        Relation::Obar => v < x && x < z && z < y,
    }
}

fn meets(number: usize, bound: Option<Bound>, valuation: &[Value]) -> bool {
    bound.is_none_or(|bound| {
        let (number, limit) = (number as i64, bound.limit(valuation).unwrap_or(i64::MAX));
        match bound.comparison {
            Comparison::Less => number < limit,
            Comparison::AtMost => number <= limit,
            Comparison::Equal => number == limit,
            Comparison::AtLeast => number >= limit,
            Comparison::Greater => number > limit,
        }
    })
}

fn quantify(quantifier: Quantifier, mut truths: impl Iterator<Item = bool>) -> bool {
    match quantifier {
        Quantifier::Exists => truths.any(|truth| truth),
        Quantifier::Forall => truths.all(|truth| truth),
    }
}
