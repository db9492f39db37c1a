//! The tree of a formula as the user wrote it.
//!
//! Nodes are hashed into an arena, operands first, so equal subformulas are one node and a pass
//! over the formula is a loop, whatever its depth.

use std::ops::{Index, Range};

use crate::base::error::Span;
use crate::base::{Interner, intern};

/// The greatest constant in a bound, and the greatest value of a parameter.
pub const MAX_CONSTANT: u32 = 1_000_000;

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
    /// `Y f`, false at the first position.
    Previous(Id),
    /// `Z f`, true at the first position.
    WeakPrevious(Id),
    /// `F`, `G`, `O` or `H`; the bound is on the number of steps.
    Scan(Quantifier, Direction, Option<Bound>, Id),
    Temporal(Temporal, Id, Id),
}

impl Node {
    pub fn operands(mut self) -> impl Iterator<Item = Id> {
        self.operand_slots().map(|slot| slot.copied()).into_iter().flatten()
    }

    fn operand_slots(&mut self) -> [Option<&mut Id>; 2] {
        match self {
            Node::Const(_) | Node::Prop(_) | Node::Len(_) => [None, None],
            Node::Binary(_, a, b) | Node::Temporal(_, a, b) => [Some(a), Some(b)],
            Node::Not(a)
            | Node::Modal(.., a)
            | Node::Left(a)
            | Node::Right(a)
            | Node::Next(_, a)
            | Node::Previous(a)
            | Node::WeakPrevious(a)
            | Node::Scan(.., a) => [Some(a), None],
        }
    }

    pub fn bound(self) -> Option<Bound> {
        match self {
            Node::Len(bound) => Some(bound),
            Node::Modal(_, _, bound, _) | Node::Scan(_, _, bound, _) => bound,
            _ => None,
        }
    }

    /// The same operator over other operands, which are asked for from left to right.
    pub fn map_operands(mut self, mut image: impl FnMut(Id) -> Id) -> Node {
        for operand in self.operand_slots().into_iter().flatten() {
            *operand = image(*operand);
        }
        self
    }

    /// The same node with another bound, if it has one.
    pub fn map_bound(mut self, image: impl FnOnce(Bound) -> Bound) -> Node {
        if let Node::Len(bound) | Node::Modal(_, _, Some(bound), _) | Node::Scan(_, _, Some(bound), _) =
            &mut self
        {
            *bound = image(*bound);
        }
        self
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
}

/// `{~ parameter + offset}`, or `{~ offset}`. `=` never has a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub comparison: Comparison,
    /// An index into [`Formula::params`].
    pub param: Option<u32>,
    pub offset: i32,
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
            None => Some(self.offset.into()),
            Some(Value::Finite(value)) => Some(i64::from(value) + i64::from(self.offset)),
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
    /// The names of the propositions, in order of appearance.
    pub props: Interner<String>,
    /// The names of the parameters, in order of appearance.
    pub params: Interner<String>,
}

impl Formula {
    /// Adds a node whose operands are present, or finds it.
    pub fn add(&mut self, node: Node, span: Span) -> Id {
        let mut spans = node.operands().map(|operand| self.span(operand));
        let operands = std::array::from_fn(|_| spans.next().unwrap_or_default());
        drop(spans);
        self.add_at(node, Place { whole: span, operands })
    }

    pub(super) fn add_at(&mut self, node: Node, place: Place) -> Id {
        let id = Id(intern(&mut self.nodes, node));
        if id.index() == self.places.len() {
            self.places.push(place);
        }
        id
    }

    /// Forgets all but the first `size` nodes.
    pub(super) fn truncate(&mut self, size: usize) {
        self.nodes.truncate(size);
        self.places.truncate(size);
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
