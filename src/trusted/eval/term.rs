//! Every operator of the logic, defined by a few.
//!
//! Only `B`, `E` and their inverses move an end of the interval; the other relations are their
//! compositions. Parameters become numbers, and bounds become ranges.

use rustc_hash::FxHashMap;

use super::sequence::ENDLESS;
use crate::trusted::base::{Interner, intern};
use crate::trusted::formula::Direction::{self, Future, Past};
use crate::trusted::formula::{
    Atom, Bound, Connective, Formula, Id, Node, Quantifier, Relation, Standing, Temporal, Value, Window,
};
use crate::trusted::pattern::{Leaf, Pattern};

/// The numbers of steps in `.0 .. .1`. In a term the range is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Steps(pub usize, pub usize);

const ANY: Steps = Steps(0, ENDLESS);
const SOME: Steps = Steps(1, ENDLESS);

impl Steps {
    fn exactly(steps: usize) -> Self {
        Steps(steps, steps + 1)
    }

    /// The `steps` for which `steps + extra` meets the bound. A length is one more than its steps.
    fn meeting(bound: Option<Bound>, extra: i64, valuation: &[Value]) -> Self {
        bound
            .map(|bound| bound.steps(extra, valuation, ENDLESS))
            .map_or(ANY, |steps| Steps(steps.start, steps.end))
    }
}

/// A statement about an interval `[x,y]`. Operands are indices of earlier terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Const(bool),
    /// An index into the propositions of the trace.
    Prop(usize),
    Not(usize),
    Binary(Connective, usize, usize),
    /// The operand is true, and `y - x` is in the range.
    Within(Steps, usize),
    /// The operand is true on some `[x,z]` with `z` so many steps after, or before, `y`.
    MoveEnd(Direction, Steps, usize),
    /// `<E>`.
    Suffix(usize),
    /// `<Ebar>`, of an operand that is false on one-point intervals.
    Extension(usize),
    /// The operand is true on `[y,y]`.
    Right(usize),
    /// The operand is true on some `[v,v]` with `v` so many steps after, or before, `x`.
    Scan(Direction, Steps, usize),
    /// `U` or `S`, taken at `x`.
    Until(Direction, usize, usize),
    /// The pattern with this number, begun at `x`, accepts where the first operand is true. The second only
    /// lists its leaves, as `leaf & (leaf & ...)`.
    Attempt(usize, usize, usize),
}

impl Term {
    pub fn operands(self) -> impl Iterator<Item = usize> {
        let (first, second) = match self {
            Term::Const(_) | Term::Prop(_) => (None, None),
            Term::Binary(_, f, g) | Term::Until(_, f, g) | Term::Attempt(_, f, g) => (Some(f), Some(g)),
            Term::Not(f) | Term::Suffix(f) | Term::Extension(f) | Term::Right(f) => (Some(f), None),
            Term::Within(_, f) | Term::MoveEnd(.., f) | Term::Scan(.., f) => (Some(f), None),
        };
        first.into_iter().chain(second)
    }
}

/// The terms, operands first, the term of each subformula, and the patterns, on a trace over `props`.
pub fn define<'p>(
    formula: &Formula,
    valuation: &[Value],
    props: impl IntoIterator<Item = &'p Atom>,
) -> (Vec<Term>, Vec<usize>, Vec<Pattern>) {
    let props = props.into_iter().map(Atom::name).zip(0..).collect();
    let mut definer = Definer {
        formula,
        valuation,
        props,
        terms: Interner::default(),
        images: Vec::new(),
        patterns: Vec::new(),
    };
    for (_, node) in formula.nodes() {
        let image = definer.node(node);
        definer.images.push(image);
    }
    (definer.terms.into_iter().collect(), definer.images, definer.patterns)
}

struct Definer<'a> {
    formula: &'a Formula,
    valuation: &'a [Value],
    props: FxHashMap<&'a str, usize>,
    terms: Interner<Term>,
    images: Vec<usize>,
    patterns: Vec<Pattern>,
}

impl Definer<'_> {
    fn node(&mut self, node: Node) -> usize {
        let [f, g] = [0, 1].map(|nth| node.operands().nth(nth).map_or(0, |id| self.images[id.index()]));
        let lengths = |bound| Steps::meeting(bound, 1, self.valuation);
        match node {
            Node::Const(value) => self.add(Term::Const(value)),
            Node::Prop(prop) => {
                let index = self.props.get(self.formula.props[prop as usize].name());
                self.add(index.map_or(Term::Const(false), |&index| Term::Prop(index)))
            }
            Node::Len(bound) => {
                let always = self.add(Term::Const(true));
                self.add(Term::Within(lengths(Some(bound)), always))
            }
            Node::Not(_) => self.add(Term::Not(f)),
            Node::Binary(connective, first, _) => match (connective, self.formula[first]) {
                // Said this way, the second operand is not evaluated on longer intervals.
                (Connective::And, Node::Len(bound)) => self.add(Term::Within(lengths(Some(bound)), g)),
                _ => self.add(Term::Binary(connective, f, g)),
            },
            Node::Modal(quantifier, relation, bound, operand) => {
                let dual = quantifier == Quantifier::Forall;
                // `<A> right(g)` is `F g`, which needs no rows.
                if let (Relation::A, Node::Right(_)) = (relation, self.formula[operand]) {
                    return self.scan(dual, Future, lengths(bound), f);
                }
                let f = self.negate_if(dual, f);
                let f = self.add(Term::Within(lengths(bound), f));
                let some = self.related(relation, f);
                self.negate_if(dual, some)
            }
            Node::Left(_) => self.add(Term::Scan(Future, Steps::exactly(0), f)),
            Node::Right(_) => self.add(Term::Right(f)),
            Node::Next(steps, _) => self.scan(false, Future, Steps::exactly(steps as usize), f),
            Node::Previous(steps, _) => self.scan(false, Past, Steps::exactly(steps as usize), f),
            Node::WeakPrevious(steps, _) => self.scan(true, Past, Steps::exactly(steps as usize), f),
            Node::ScanWindow(quantifier, direction, window, _) => {
                let steps = window.steps(self.valuation, ENDLESS);
                self.scan(quantifier == Quantifier::Forall, direction, Steps(steps.start, steps.end), f)
            }
            Node::TemporalWindow(operator, window, ..) => {
                let (steps, dual) =
                    (window.steps(self.valuation, ENDLESS), operator.quantifier() == Quantifier::Forall);
                let (f, g) = (self.negate_if(dual, f), self.negate_if(dual, g));
                let term = self.until_within(operator.direction(), Steps(steps.start, steps.end), f, g);
                self.at_right_end(dual, term)
            }
            Node::Scan(quantifier, direction, bound, _) => {
                let steps = Steps::meeting(bound, 0, self.valuation);
                self.scan(quantifier == Quantifier::Forall, direction, steps, f)
            }
            Node::Attempt(standing, sequence, _) => self.attempt(standing, sequence, g),
            // It is no formula, and is read only as part of an attempt.
            Node::Sequence(_) => self.add(Term::Const(false)),
            Node::Temporal(operator, ..) => match operator {
                Temporal::Until => self.until(false, Future, f, g),
                Temporal::Release => self.until(true, Future, f, g),
                Temporal::Since => self.until(false, Past, f, g),
                Temporal::Trigger => self.until(true, Past, f, g),
                Temporal::WeakUntil => {
                    let either = self.add(Term::Binary(Connective::Or, f, g));
                    self.until(true, Future, g, either)
                }
                Temporal::StrongRelease => {
                    let both = self.add(Term::Binary(Connective::And, f, g));
                    self.until(false, Future, g, both)
                }
            },
        }
    }

    fn attempt(&mut self, standing: Standing, sequence: Id, goal: usize) -> usize {
        let counts = |window: Window| Some(window.steps(self.valuation, ENDLESS));
        let pattern = Pattern::new(self.formula, sequence, standing, &counts);
        let mut list = self.add(Term::Const(true));
        for leaf in pattern.leaves.iter().rev() {
            let Leaf::Formula(leaf) = leaf else { unreachable!("each range is counted") };
            list = self.add(Term::Binary(Connective::And, self.images[leaf.index()], list));
        }
        self.patterns.push(pattern);
        self.at_right_end(false, Term::Attempt(self.patterns.len() - 1, goal, list))
    }

    /// `<relation> f`.
    fn related(&mut self, relation: Relation, f: usize) -> usize {
        use Relation::*;
        let term = match relation {
            B => Term::MoveEnd(Past, SOME, f),
            Bbar => Term::MoveEnd(Future, SOME, f),
            Bbarw => Term::MoveEnd(Future, ANY, f),
            E => Term::Suffix(f),
            Ebar => Term::Extension(self.add(Term::Within(SOME, f))),
            Ebarw => Term::Binary(Connective::Or, f, self.related(Ebar, f)),
            A => Term::Right(self.related(Bbarw, f)),
            Abar => Term::Scan(Past, Steps::exactly(0), self.related(Ebarw, f)),
            L => {
                let starts_here = self.related(Bbarw, f);
                Term::Right(self.add(Term::Scan(Future, SOME, starts_here)))
            }
            Lbar => Term::Scan(Past, SOME, self.related(Ebarw, f)),
            D => return self.composed(B, ANY, E, f),
            Dbar => return self.composed(Bbar, ANY, Ebar, f),
            O => return self.composed(E, SOME, Bbar, f),
            Obar => return self.composed(B, SOME, Ebar, f),
        };
        self.add(term)
    }

    /// `<first> <second> f`, by way of an interval of so many `steps`.
    fn composed(&mut self, first: Relation, steps: Steps, second: Relation, f: usize) -> usize {
        let inner = self.related(second, f);
        let between = self.add(Term::Within(steps, inner));
        self.related(first, between)
    }

    /// `F` or `O` at the right end, or their duals `G` and `H`.
    fn scan(&mut self, dual: bool, direction: Direction, steps: Steps, f: usize) -> usize {
        let term = Term::Scan(direction, steps, self.negate_if(dual, f));
        self.at_right_end(dual, term)
    }

    /// `U` or `S` at the right end, or their duals `R` and `T`.
    fn until(&mut self, dual: bool, direction: Direction, f: usize, g: usize) -> usize {
        let term = Term::Until(direction, self.negate_if(dual, f), self.negate_if(dual, g));
        self.at_right_end(dual, term)
    }

    /// `U` or `S` with `g` so many steps away: `f` holds up to the first of them, and from there
    /// until a `g`, of which the nearest is in range.
    fn until_within(&mut self, direction: Direction, Steps(start, end): Steps, f: usize, g: usize) -> Term {
        if start >= end {
            return Term::Const(false);
        }
        let rest = if end == ENDLESS { ANY } else { Steps(0, end - start) };
        let (until, near) =
            (self.add(Term::Until(direction, f, g)), self.add(Term::Scan(direction, rest, g)));
        let from_there = self.add(Term::Binary(Connective::And, until, near));
        let reached = self.add(Term::Scan(direction, Steps::exactly(start), from_there));
        let fails = self.add(Term::Not(f));
        let broken = self.add(Term::Scan(direction, Steps(0, start), fails));
        Term::Binary(Connective::And, self.add(Term::Not(broken)), reached)
    }

    fn at_right_end(&mut self, negated: bool, term: Term) -> usize {
        let f = self.add(term);
        let f = self.negate_if(negated, f);
        self.add(Term::Right(f))
    }

    fn negate_if(&mut self, condition: bool, f: usize) -> usize {
        if condition { self.add(Term::Not(f)) } else { f }
    }

    fn add(&mut self, term: Term) -> usize {
        match term {
            Term::Within(ANY, f) => f,
            Term::Not(f) => match self.terms[f] {
                Term::Not(twice_negated) => twice_negated,
                _ => intern(&mut self.terms, term) as usize,
            },
            Term::Within(Steps(start, end), _) | Term::Scan(_, Steps(start, end), _) if start >= end => {
                self.add(Term::Const(false))
            }
            _ => intern(&mut self.terms, term) as usize,
        }
    }
}
