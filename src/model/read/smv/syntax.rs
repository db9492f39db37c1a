//! The syntax tree of an SMV file. Expressions live in one arena, so that dropping them does not recurse.

use crate::base::error::Span;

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
    Name(String),
    /// `self`
    This,
    Field(Expr, String),
    Index(Expr, Expr),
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
    Infix(char, Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
    Xor,
    Implies,
    Iff,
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
    /// Missing where the kind of property is one that is skipped.
    pub formula: Option<Expr>,
    /// The instance after `IN`.
    pub context: Option<Expr>,
}
