//! Writes a tree of operators with shared parts as text.
//!
//! Every binary operand gets parentheses, except in a chain such as `a & b & c`, so the text shows
//! its grouping to a reader who knows no precedence. Where writing shared parts out would blow the
//! text up, they become `let`s, and the text is linear in the number of distinct parts.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::{Connective, Id};

/// Shared parts get names once the tree has this many times more nodes than are distinct...
const TOLERATED_GROWTH: usize = 4;
/// ...and more than this many.
const TOLERATED_SIZE: usize = 100;
/// A part with no more nodes than this reads better than its name.
const SMALL_PART: usize = 6;

/// How one node is written.
pub enum Shape<'a> {
    Atom(Cow<'a, str>),
    /// An atom with spaces in it, such as `n < 3`. As an operand it gets parentheses.
    Phrase(&'a str),
    /// An operator, with any space that follows it.
    Prefix(Cow<'a, str>, Id),
    Call(&'a str, Id),
    /// With `chains`, the same operator on the left needs no parentheses.
    Infix {
        symbol: Cow<'a, str>,
        chains: bool,
        left: Id,
        right: Id,
    },
}

impl Shape<'_> {
    pub fn connective(connective: Connective, left: Id, right: Id) -> Self {
        Shape::Infix { symbol: connective.symbol().into(), chains: connective.groups_left(), left, right }
    }

    /// As an operand; `chain` is the operator above, if it may go on without them.
    fn needs_parentheses(&self, chain: Option<&str>) -> bool {
        matches!(self, Shape::Infix { symbol, .. } if chain != Some(symbol))
            || matches!(self, Shape::Phrase(_))
    }

    fn operands(&self) -> Vec<Id> {
        match *self {
            Shape::Atom(_) | Shape::Phrase(_) => vec![],
            Shape::Prefix(_, operand) | Shape::Call(_, operand) => vec![operand],
            Shape::Infix { left, right, .. } => vec![left, right],
        }
    }
}

/// An arena whose operands come before their operators.
pub trait Tree {
    fn shape(&self, id: Id) -> Shape<'_>;

    /// Whether a `let` must avoid this name.
    fn uses_name(&self, name: &str) -> bool;
}

/// Writes the tree below `root`, after a line for each `let` that it needs.
pub fn write(tree: &impl Tree, root: Id, out: &mut impl Write) -> fmt::Result {
    let names = name_shared_parts(tree, root);
    for (index, name) in names.iter().enumerate() {
        if let Some(name) = name {
            write!(out, "let {name} = ")?;
            pieces(tree, Id(index as u32), &names).try_for_each(|piece| out.write_str(&piece))?;
            out.write_str(";\n")?;
        }
    }
    pieces(tree, root, &names).try_for_each(|piece| out.write_str(&piece))
}

/// The name of each node that gets a `let`.
fn name_shared_parts(tree: &impl Tree, root: Id) -> Vec<Option<String>> {
    // The parts of an assertion are not written, so they are no one's operands.
    let (mut operands, mut parents) = (vec![Vec::new(); root.index() + 1], vec![0_usize; root.index() + 1]);
    for id in (0..=root.0).rev().map(Id) {
        if id == root || parents[id.index()] > 0 {
            operands[id.index()] = tree.shape(id).operands();
            operands[id.index()].iter().for_each(|part| parents[part.index()] += 1);
        }
    }
    let size_of =
        |parts: &[Id], sizes: &[usize]| parts.iter().fold(1, |sum, id| sizes[id.index()].saturating_add(sum));
    let mut sizes = Vec::new();
    for parts in &operands {
        sizes.push(size_of(parts, &sizes));
    }
    if sizes[root.index()] <= TOLERATED_SIZE.max(TOLERATED_GROWTH * operands.len()) {
        return Vec::new();
    }
    let mut fresh = (1..).map(|number| format!("f{number}")).filter(|name| !tree.uses_name(name));
    let name = |(index, parts): (usize, &Vec<Id>)| {
        let size = size_of(parts, &sizes);
        let is_named = parents[index] > 1 && size > SMALL_PART;
        sizes[index] = if is_named { 1 } else { size };
        if is_named { fresh.next() } else { None }
    };
    operands.iter().enumerate().map(name).collect()
}

/// The text of the tree below `root`, piece by piece, with `names` in the place of named parts.
pub fn pieces<'a>(
    tree: &'a impl Tree,
    root: Id,
    names: &'a [Option<String>],
) -> impl Iterator<Item = Cow<'a, str>> {
    enum Piece<'a> {
        Text(Cow<'a, str>),
        Part(Shape<'a>),
    }
    let text = |text: &'a str| Piece::Text(text.into());
    let shape = move |id: Id| match names.get(id.index()) {
        Some(Some(name)) => Shape::Atom(name.into()),
        _ => tree.shape(id),
    };
    let push_operand = move |todo: &mut Vec<Piece<'a>>, id: Id, chain: Option<&str>| match shape(id) {
        part if part.needs_parentheses(chain) => {
            todo.extend([text(")"), Piece::Part(part), text("(")]);
        }
        part => todo.push(Piece::Part(part)),
    };
    let mut todo = vec![Piece::Part(tree.shape(root))];
    std::iter::from_fn(move || {
        loop {
            match todo.pop()? {
                Piece::Text(text) | Piece::Part(Shape::Atom(text)) => return Some(text),
                Piece::Part(Shape::Phrase(text)) => return Some(text.into()),
                Piece::Part(Shape::Prefix(operator, operand)) => {
                    push_operand(&mut todo, operand, None);
                    return Some(operator);
                }
                Piece::Part(Shape::Call(function, operand)) => {
                    todo.extend([text(")"), Piece::Part(shape(operand)), text("("), text(function)]);
                }
                Piece::Part(Shape::Infix { symbol, chains, left, right }) => {
                    push_operand(&mut todo, right, None);
                    todo.extend([text(" "), Piece::Text(symbol.clone()), text(" ")]);
                    push_operand(&mut todo, left, chains.then_some(&*symbol));
                }
            }
        }
    })
}
