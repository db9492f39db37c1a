//! The syntax tree of an SMV file. Expressions live in one arena, so that dropping them does not recurse.

use std::fmt;
use std::ops::RangeInclusive;

use crate::support::error::Span;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::model::circuit::Extreme;

/// The index of a node in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expr(pub usize);

#[derive(Clone, Debug)]
pub struct Node {
    pub form: Form,
    pub span: Span,
    pub line: usize,
    /// Whether a temporal operator stands in it.
    pub is_temporal: bool,
}

#[derive(Clone, Debug)]
pub enum Form {
    Boolean(bool),
    Number(i64),
    /// A word, by the number that its bits spell without a sign.
    Word(WordType, i128),
    Name(String),
    /// `self`
    This,
    Field(Expr, String),
    Index(Expr, Expr),
    /// `w[high:low]`
    Slice([Expr; 3]),
    Concatenate([Expr; 2]),
    Shift(Shift, Expr, Expr),
    Convert(Conversion, Vec<Expr>),
    Not(Expr),
    Negative(Expr),
    Next(Expr),
    Logic(Logic, Expr, Expr),
    Compare(Comparison, Expr, Expr),
    Arithmetic(Arithmetic, Expr, Expr),
    Call(Function, Vec<Expr>),
    /// Conditions with their values. Also `c ? a : b`.
    Case(Vec<(Expr, Expr)>),
    /// Both `{a, b}` and `a union b`.
    Union(Vec<Expr>),
    Range(Expr, Expr),
    In(Expr, Expr),
    /// `[a, b]`, which defines an array.
    List(Vec<Expr>),
    /// A temporal operator by its letter, with its bounds if it has any.
    Prefix(char, Option<(i64, i64)>, Expr),
    Infix(char, Option<(i64, i64)>, Expr, Expr),
    /// CTL's `A` or `E`, before a `Prefix` or an `Infix`.
    Quantified {
        is_universal: bool,
        path: Expr,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordType {
    pub width: usize,
    pub is_signed: bool,
}

impl WordType {
    /// The bounds of a word, and the distance between them, must fit in an `i128`.
    pub const WIDEST: usize = 126;

    pub fn values(self) -> RangeInclusive<i128> {
        let low = if self.is_signed { -(1 << (self.width - 1)) } else { 0 };
        low..=low + (1 << self.width) - 1
    }
}

impl fmt::Display for WordType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} word[{}]", if self.is_signed { "signed" } else { "unsigned" }, self.width)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    Left,
    Right,
}

/// A function that makes or takes a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    Word1,
    /// `signed` or `unsigned`
    Cast {
        is_signed: bool,
    },
    /// `swconst` or `uwconst`
    Constant {
        is_signed: bool,
    },
    Resize,
    Extend,
    SizeOf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
    Xor,
    Implies,
    Iff,
}

impl Logic {
    pub fn gate(self, aig: &mut Aig, a: Lit, b: Lit) -> Lit {
        match self {
            Logic::And => aig.and(a, b),
            Logic::Or => aig.or(a, b),
            Logic::Implies => aig.implies(a, b),
            Logic::Xor => aig.xor(a, b),
            Logic::Iff => aig.iff(a, b),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Abs,
    Bool,
    ToInt,
    Count,
}

#[derive(Debug)]
pub struct Module {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item {
    Declare(Declaration),
    Define(Expr, Expr),
    Constant(String),
    Assign(Moment, Expr, Expr),
    Constrain(Constraint, Expr),
    Compassion(Expr, Expr),
    Isa(Name),
    Specify(Specification),
}

#[derive(Debug)]
pub struct Declaration {
    pub target: Expr,
    pub storage: Storage,
    /// The bounds of each `array`, outermost first.
    pub dimensions: Vec<(Expr, Expr)>,
    pub element: Element,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    State,
    Frozen,
    Input,
}

#[derive(Debug)]
pub enum Element {
    Boolean,
    Range(Expr, Expr),
    Enumeration(Vec<Expr>),
    Word { width: Expr, is_signed: bool },
    Instance { module: Name, arguments: Vec<Expr>, is_process: bool },
}

/// Which values of a variable an assignment gives: `init(x)`, `next(x)` or `x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Init,
    Next,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    Init,
    Invar,
    Trans,
    Fairness,
}

#[derive(Debug)]
pub struct Specification {
    pub keyword: String,
    pub line: usize,
    pub name: Option<Expr>,
    pub statement: Statement,
    /// The instance after `IN`.
    pub context: Option<Expr>,
}

#[derive(Debug)]
pub enum Statement {
    Ltl(Expr),
    Invariant(Expr),
    Ctl(Expr),
    Compute(Extreme, [Expr; 2]),
    /// With the reason why it was not read.
    Skipped(String),
}
