//! Prints formulas so that they read back as themselves.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;

use super::layout::{self, Shape, Tree};
use super::sequence::{STANDINGS, spelling_in};
use super::{Bound, Formula, Id, Node, Quantifier, spell, spelling};
use crate::trusted::expression::{Name, Scalar, Type};

/// The name of a proposition as it must be written: in quotes, unless it is a plain word.
pub fn quote(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(spelling::is_word_char)
        && !name.contains("..");
    // In a trace, `cycle` is a keyword too.
    let is_special = spelling::is_reserved(name) || spelling::looks_glued(name) || name == "cycle";
    if is_word && !is_special {
        return name.into();
    }
    Name { text: name.into(), is_quoted: true }.to_string().into()
}

/// A type as it is declared.
pub fn type_text(declared: &Type) -> String {
    let value_text = |value: &Scalar| match value {
        Scalar::Name(name) => spell(name).to_string(),
        number => number.to_string(),
    };
    match declared {
        Type::Enumeration(values) => format!("{{{}}}", values.iter().map(value_text).join(", ")),
        Type::Range(low, high) => format!("{low}..{high}"),
        Type::Integer => "int".into(),
        Type::Real => "real".into(),
    }
}

impl Formula {
    /// Its `var` lines, such as `var n : 0..3`.
    pub fn declarations(&self) -> impl Iterator<Item = String> {
        self.declarations
            .iter()
            .map(|(name, declared)| format!("var {} : {}", quote(name), type_text(declared)))
    }

    /// A subformula on one line of at most `max_chars` characters, ending in `...` if it is cut.
    pub fn excerpt(&self, id: Id, max_chars: usize) -> String {
        let on_one_line = |character: char| if character.is_control() { ' ' } else { character };
        let mut characters = Vec::new();
        for piece in layout::pieces(self, id, &[]) {
            characters.extend(piece.chars().map(on_one_line));
            if characters.len() > max_chars {
                characters.truncate(max_chars.saturating_sub(3));
                return characters.into_iter().chain("...".chars()).take(max_chars).collect();
            }
        }
        characters.into_iter().collect()
    }

    /// Whether a subformula was written as an assertion of SystemVerilog.
    pub fn is_assertion(&self, id: Id) -> bool {
        self.assertions.contains_key(&id)
    }

    /// The bound or the window of an operator, if it has one.
    fn bound_text(&self, node: Node) -> String {
        let Some(bound) = node.bound() else { return String::new() };
        let limit = self.limit_text(bound);
        match node.window().and_then(|window| window.first) {
            Some(first) => format!("[{first},{limit}]"),
            None => format!("{{{}{limit}}}", bound.comparison.symbol()),
        }
    }

    pub(super) fn limit_text(&self, Bound { param, offset, .. }: Bound) -> String {
        match param.map(|param| &self.params[param as usize]) {
            None => offset.to_string(),
            Some(name) if offset == 0 => name.clone(),
            Some(name) => format!("{name}{offset:+}"),
        }
    }
}

impl Tree for Formula {
    fn shape(&self, id: Id) -> Shape<'_> {
        if let Some(text) = self.assertions.get(&id) {
            return Shape::Atom(Cow::Borrowed(text));
        } else if let Some((function, operand)) = self.edge(id) {
            return Shape::Call(function, operand);
        }
        let node = self[id];
        let prefix = |operator: &str, operand| {
            Shape::Prefix(format!("{operator}{} ", self.bound_text(node)).into(), operand)
        };
        match node {
            Node::Const(value) => Shape::Atom(value.to_string().into()),
            Node::Prop(prop) => match &self.props[prop as usize] {
                atom if atom.comparison().is_some_and(|it| it.stability().is_some()) => {
                    Shape::Atom(atom.name().into())
                }
                atom if atom.comparison().is_some() => Shape::Phrase(atom),
                atom => Shape::Atom(quote(atom)),
            },
            Node::Len(_) => Shape::Atom(format!("len{}", self.bound_text(node)).into()),
            Node::Not(a) => Shape::Prefix("!".into(), a),
            Node::Binary(connective, left, right) => Shape::connective(connective, left, right),
            Node::Modal(Quantifier::Exists, relation, _, a) => prefix(&format!("<{}>", relation.name()), a),
            Node::Modal(Quantifier::Forall, relation, _, a) => prefix(&format!("[{}]", relation.name()), a),
            Node::Left(a) => Shape::Call("left", a),
            Node::Right(a) => Shape::Call("right", a),
            Node::Next(steps, a) | Node::Previous(steps, a) | Node::WeakPrevious(steps, a) if steps != 1 => {
                prefix(&format!("{}[{steps}]", spelling::word_for(node)), a)
            }
            Node::Next(_, a)
            | Node::Previous(_, a)
            | Node::WeakPrevious(_, a)
            | Node::Scan(.., a)
            | Node::ScanWindow(.., a) => prefix(spelling::word_for(node), a),
            Node::Temporal(_, left, right) | Node::TemporalWindow(.., left, right) => {
                let symbol = format!("{}{}", spelling::word_for(node), self.bound_text(node)).into();
                Shape::Infix { symbol, chains: false, left, right }
            }
            Node::Attempt(standing, sequence, a) => {
                prefix(&format!("{}({})", spelling_in(&STANDINGS, standing), self.sequence_text(sequence)), a)
            }
            Node::Sequence(_) => Shape::Atom(self.sequence_text(id).into()),
        }
    }

    fn uses_name(&self, name: &str) -> bool {
        self.props.iter().any(|atom| atom.names().contains(&name))
            || self.params.contains(name)
            || self.declared_type(name).is_some()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.declarations().try_for_each(|line| writeln!(f, "{line};"))?;
        layout::write(self, self.root(), f)
    }
}
