//! The tree of a formula as the user wrote it.
//!
//! Nodes are hashed into an arena, operands first, so equal subformulas are one node and a pass
//! over the formula is a loop, whatever its depth.

use std::ops::{Index, Range};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sources::Sources;
use super::{Atom, Sequence, Standing};
use crate::support::error::Span;
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::Type;

/// The greatest constant in a bound, and the greatest value of a parameter.
pub const MAX_CONSTANT: u32 = 4_000_000_000;

/// A subformula: an index into its [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Const(bool),
    /// An index into [`Formula::props`].
    Prop(u32),
    Len(Bound),
    Not(Id),
    Binary(Connective, Id, Id),
    /// `<X> f` or `[X] f`; the bound is on the length of the related interval.
    Modal(Quantifier, Relation, Option<Bound>, Id),
    Left(Id),
    Right(Id),
    /// `X[n] f`; plain `X` has `n = 1`.
    Next(u32, Id),
    /// `Y[n] f`, false at the first `n` positions.
    Previous(u32, Id),
    /// `Z[n] f`, true at the first `n` positions.
    WeakPrevious(u32, Id),
    /// `F`, `G`, `O` or `H`; the bound is on the number of steps.
    Scan(Quantifier, Direction, Option<Bound>, Id),
    /// The same with a window, as in `F[2,5] f`. Its `first` is present.
    ScanWindow(Quantifier, Direction, Window, Id),
    Temporal(Temporal, Id, Id),
    /// `U`, `R`, `S` or `T`, with the steps at which the right operand counts.
    TemporalWindow(Temporal, Window, Id, Id),
    /// A sequence that begins at the present has this standing at some position, and the formula is true there.
    Attempt(Standing, Id, Id),
    Sequence(Sequence),
}

impl Node {
    /// `G f`
    pub fn always(f: Id) -> Node {
        Node::Scan(Quantifier::Forall, Direction::Future, None, f)
    }

    pub fn operands(mut self) -> impl Iterator<Item = Id> {
        self.operand_slots().map(|slot| slot.copied()).into_iter().flatten()
    }

    fn operand_slots(&mut self) -> [Option<&mut Id>; 2] {
        match self {
            Node::Const(_) | Node::Prop(_) | Node::Len(_) => [None, None],
            Node::Binary(_, a, b)
            | Node::Temporal(_, a, b)
            | Node::TemporalWindow(.., a, b)
            | Node::Attempt(_, a, b) => [Some(a), Some(b)],
            Node::Sequence(sequence) => sequence.operand_slots(),
            Node::Not(a)
            | Node::Modal(.., a)
            | Node::Left(a)
            | Node::Right(a)
            | Node::Next(_, a)
            | Node::Previous(_, a)
            | Node::WeakPrevious(_, a)
            | Node::ScanWindow(.., a)
            | Node::Scan(.., a) => [Some(a), None],
        }
    }

    pub fn bound(self) -> Option<Bound> {
        match self {
            Node::Len(bound) => Some(bound),
            Node::Modal(_, _, bound, _) | Node::Scan(_, _, bound, _) => bound,
            _ => self.window().map(|window| window.bound),
        }
    }

    pub fn window(self) -> Option<Window> {
        match self {
            Node::ScanWindow(_, _, window, _) | Node::TemporalWindow(_, window, ..) => Some(window),
            Node::Sequence(mut sequence) => sequence.window_slot().copied(),
            _ => None,
        }
    }

    /// The greatest constant in the operator, or 0.
    pub fn constant(self) -> u32 {
        let steps = match self {
            Node::Next(steps, _) | Node::Previous(steps, _) | Node::WeakPrevious(steps, _) => steps,
            _ => self.window().map_or(0, Window::delay),
        };
        steps.max(self.bound().map_or(0, |bound| bound.offset.unsigned_abs().try_into().unwrap_or(u32::MAX)))
    }

    /// The same operator over other operands, which are asked for from left to right.
    pub fn map_operands(mut self, mut image: impl FnMut(Id) -> Id) -> Node {
        for operand in self.operand_slots().into_iter().flatten() {
            *operand = image(*operand);
        }
        self
    }

    /// The same node with another bound, if it has one.
    pub fn map_bound(self, image: impl FnOnce(Bound) -> Bound) -> Node {
        match self {
            Node::Len(bound) => Node::Len(image(bound)),
            Node::Modal(quantifier, relation, bound, a) => {
                Node::Modal(quantifier, relation, bound.map(image), a)
            }
            Node::Scan(quantifier, direction, bound, a) => {
                Node::Scan(quantifier, direction, bound.map(image), a)
            }
            Node::ScanWindow(quantifier, direction, window, a) => {
                Node::Scan(quantifier, direction, None, a).within(window.with_bound(image(window.bound)))
            }
            Node::TemporalWindow(operator, window, a, b) => {
                Node::TemporalWindow(operator, window.with_bound(image(window.bound)), a, b)
            }
            Node::Sequence(mut sequence) => {
                if let Some(window) = sequence.window_slot() {
                    window.bound = image(window.bound);
                }
                Node::Sequence(sequence)
            }
            _ => self,
        }
    }

    /// This unbounded operator of LTL, confined to a window.
    pub fn within(self, window: Window) -> Node {
        match (self, window.first) {
            (Node::Scan(quantifier, direction, _, a), None) => {
                Node::Scan(quantifier, direction, Some(window.bound), a)
            }
            (Node::Scan(quantifier, direction, _, a), _) => {
                Node::ScanWindow(quantifier, direction, window, a)
            }
            (Node::Temporal(operator, a, b), _) => Node::TemporalWindow(operator, window, a, b),
            _ => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Xor,
}

impl Connective {
    pub fn apply(self, a: bool, b: bool) -> bool {
        match self {
            Connective::And => a && b,
            Connective::Or => a || b,
            Connective::Implies => !a || b,
            Connective::Iff => a == b,
            Connective::Xor => a != b,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Exists,
    Forall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Future,
    Past,
}

/// The binary operators of LTL: `U R W M S T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    Until,
    Release,
    WeakUntil,
    StrongRelease,
    Since,
    Trigger,
}

impl Temporal {
    pub fn direction(self) -> Direction {
        if matches!(self, Temporal::Since | Temporal::Trigger) { Direction::Past } else { Direction::Future }
    }

    /// Whether it asks for its right operand at some position, as `U` does, or at all, as `R` does.
    pub fn quantifier(self) -> Quantifier {
        match self {
            Temporal::Until | Temporal::WeakUntil | Temporal::Since => Quantifier::Exists,
            Temporal::Release | Temporal::StrongRelease | Temporal::Trigger => Quantifier::Forall,
        }
    }
}

/// The numbers of steps that an operator of LTL looks at: `[first,b]`, where `bound` is `{<=b}`, or
/// without a `first`, any bound in braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub first: Option<u32>,
    pub bound: Bound,
}

impl Window {
    /// The steps that pass before the window opens.
    pub fn delay(self) -> u32 {
        self.first.unwrap_or(0)
    }

    /// The bound on the steps that follow the delay.
    pub fn after_delay(self) -> Bound {
        Bound { offset: self.bound.offset - self.delay() as i64, ..self.bound }
    }

    /// The steps in the window, with `endless` standing for infinity.
    pub fn steps(self, valuation: &[Value], endless: usize) -> Range<usize> {
        let steps = self.bound.steps(0, valuation, endless);
        steps.start.max(self.delay() as usize)..steps.end
    }

    /// The window with another bound. If that leaves it empty it is `{<0}`, as `[2,1]` cannot be written.
    fn with_bound(self, bound: Bound) -> Window {
        let window = Window { bound, ..self };
        if self.first.is_some() && bound.param.is_none() && window.steps(&[], usize::MAX).is_empty() {
            return Window {
                first: None,
                bound: Bound { comparison: Comparison::Less, param: None, offset: 0 },
            };
        }
        window
    }
}

/// Allen's relations, their inverses, and the reflexive `Bbarw` and `Ebarw`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    A,
    Abar,
    L,
    Lbar,
    B,
    Bbar,
    Bbarw,
    E,
    Ebar,
    Ebarw,
    D,
    Dbar,
    O,
    Obar,
}

impl Relation {
    pub const ALL: [Relation; 14] = {
        use Relation::*;
        [A, Abar, L, Lbar, B, Bbar, Bbarw, E, Ebar, Ebarw, D, Dbar, O, Obar]
    };

    /// Whether it relates an interval to some that end later.
    pub fn looks_ahead(self) -> bool {
        use Relation::*;
        matches!(self, A | L | Bbar | Bbarw | Dbar | O)
    }
}

/// `{~ parameter + offset}`, or `{~ offset}`. `=` never has a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub comparison: Comparison,
    /// An index into [`Formula::params`].
    pub param: Option<u32>,
    pub offset: i64,
}

impl Bound {
    /// The `steps` for which `steps + extra` meets the bound, with `endless` standing for infinity.
    pub fn steps(self, extra: i64, valuation: &[Value], endless: usize) -> Range<usize> {
        let limit = |plus: i64| self.limit(valuation).map_or(endless, |n| (n + plus - extra).max(0) as usize);
        match self.comparison {
            Comparison::Less => 0..limit(0),
            Comparison::AtMost => 0..limit(1),
            Comparison::Equal => limit(0)..limit(1),
            Comparison::AtLeast => limit(0)..endless,
            Comparison::Greater => limit(1)..endless,
        }
    }

    /// The number that the bound compares with, or nothing if that is infinite.
    pub fn limit(self, valuation: &[Value]) -> Option<i64> {
        match self.param.map(|param| valuation[param as usize]) {
            None => Some(self.offset),
            Some(Value::Finite(value)) => Some(i64::from(value) + self.offset),
            Some(Value::Unbounded) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

/// The value of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// A positive integer.
    Finite(u32),
    /// Above every integer.
    Unbounded,
}

impl Value {
    /// The greatest number that a parameter can be set to.
    pub const MAX: u32 = MAX_CONSTANT;
}

/// Where a node stands in the source, and where its operands stand in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub whole: Span,
    pub operands: [Span; 2],
}

/// An arena of subformulas. In a finished formula every node is part of the last one, the root.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    nodes: Interner<Node>,
    /// Where each node first stands in the source.
    places: Vec<Place>,
    pub(super) sources: Sources,
    /// The atoms, in order of appearance.
    pub props: Interner<Atom>,
    /// The names of the parameters, in order of appearance.
    pub params: Interner<String>,
    /// By the name of the variable. A finished formula has only those that it mentions.
    pub(super) declarations: IndexMap<String, Arc<Type>, FxBuildHasher>,
    /// The text of each subformula that was written as an assertion of SystemVerilog.
    pub(super) assertions: FxHashMap<Id, Arc<str>>,
    /// For explanations only: the parts of assertions that subformulas stand for, under the aborts around them.
    pub captions: FxHashMap<Id, Arc<str>>,
}

impl Formula {
    /// Adds a node whose operands are present, or finds it.
    pub fn add(&mut self, node: Node, span: Span) -> Id {
        let mut spans = node.operands().map(|operand| self.span(operand));
        let operands = std::array::from_fn(|_| spans.next().unwrap_or_default());
        drop(spans);
        self.add_at(node, Place { whole: span, operands })
    }

    /// Adds an atom. One that is a comparison anywhere in a formula is one throughout it.
    pub fn add_atom(&mut self, atom: Atom, span: Span) -> Id {
        let prop = self.number_of(atom);
        self.add(Node::Prop(prop), span)
    }

    pub(super) fn number_of(&mut self, atom: Atom) -> u32 {
        if atom.comparison().is_some() {
            self.props.replace_full(atom).0 as u32
        } else {
            intern(&mut self.props, atom)
        }
    }

    pub fn declared_type(&self, variable: &str) -> Option<&Type> {
        self.declarations.get(variable).map(|declared| &**declared)
    }

    /// Gives a variable a type, unless it has one.
    pub fn declare(&mut self, variable: &str, declared: Type) {
        self.declarations.entry(variable.to_owned()).or_insert_with(|| declared.into());
    }

    pub(super) fn add_at(&mut self, node: Node, place: Place) -> Id {
        let id = Id(intern(&mut self.nodes, node));
        if id.index() == self.places.len() {
            self.places.push(place);
        } else if self.places[id.index()].whole.is_empty() {
            self.places[id.index()] = place;
        }
        id
    }

    /// Forgets where the nodes stand, before another source is read into the arena.
    pub(super) fn forget_places(&mut self) {
        self.places.fill(Place::default());
    }

    /// Gives each node that has no place the place at which it is used. The root stands at `span`.
    pub(super) fn inherit_places(&mut self, span: Span) {
        let mut uses = vec![span; self.size()];
        for (index, (node, place)) in self.nodes.iter().zip(&mut self.places).enumerate().rev() {
            if place.whole.is_empty() {
                *place = Place { whole: uses[index].clone(), operands: [0, 1].map(|_| uses[index].clone()) };
            }
            for (operand, span) in node.operands().zip(&place.operands) {
                uses[operand.index()] = span.clone();
            }
        }
    }

    /// Forgets all but the first `size` nodes.
    pub(super) fn truncate(&mut self, size: usize) {
        self.nodes.truncate(size);
        self.places.truncate(size);
        self.assertions.retain(|id, _| id.index() < size);
        self.captions.retain(|id, _| id.index() < size);
    }

    pub fn root(&self) -> Id {
        Id(self.nodes.len() as u32 - 1)
    }

    /// The number of distinct subformulas.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Every subformula, operands first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (Id, Node)> + '_ {
        self.nodes.iter().enumerate().map(|(index, &node)| (Id(index as u32), node))
    }

    pub fn span(&self, id: Id) -> Span {
        self.place(id).whole.clone()
    }

    pub(super) fn place(&self, id: Id) -> &Place {
        &self.places[id.index()]
    }
}

impl Index<Id> for Formula {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}
