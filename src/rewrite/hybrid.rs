//! The translation to linear-time hybrid logic: LTL with past, where `↓x.` names the present
//! position and `x` is true at the position so named.
//!
//! For `A`, `L`, `B`, `Bbar` and `Bbarw` one variable is enough: `x` is the left end of the interval,
//! and the present is its right end. In general `x` and `y` are the two ends, and the present is `x`.

use std::cell::RefCell;
use std::fmt;

use super::fragment::{keeps_to_one_variable, relations};
use super::intervals::{with_core_relations, without_ltl};
use crate::support::error::{Diagnostic, Result};
use crate::support::wording::Wording;
use crate::trusted::base::{Interner, intern};
use crate::trusted::formula::Direction::{Future, Past};
use crate::trusted::formula::Quantifier::{Exists, Forall};
use crate::trusted::formula::layout::{self, Shape, Tree};
use crate::trusted::formula::{
    Atom, Bound, Comparison, Connective, Direction, Formula, Id, Node, Quantifier, Relation, quote,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Variable {
    X,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Const(bool),
    Prop(u32),
    At(Variable),
    Bind(Variable, Id),
    Not(Id),
    Binary(Connective, Id, Id),
    /// So many times `X` or `Y`.
    Step(Direction, u32, Id),
    /// `F`, `G`, `O` or `H`.
    Scan(Quantifier, Direction, Id),
}

/// A sentence of hybrid logic, to be printed.
#[derive(Clone, Debug)]
pub struct Hybrid {
    /// Operands first.
    pub(super) terms: Interner<Term>,
    pub(super) root: Id,
    pub(super) props: Interner<Atom>,
}

/// A sentence of hybrid logic that the same traces satisfy. The formula must have no parameter.
pub fn hl(formula: &Formula) -> Result<Hybrid> {
    if let Some((id, param)) = formula.nodes().find_map(|(id, node)| Some((id, node.bound()?.param?))) {
        let name = &formula.params[param as usize];
        return Err(Diagnostic::new("hybrid logic has no parameters")
            .at(formula.span(id), format!("`{name}` is free"))
            .help(Wording::new(|audience| {
                format!("give it a value with {}, or translate to `colored` first", audience.set(name))
            }))
            .into());
    }
    let formula = without_ltl(formula);
    let one_variable = keeps_to_one_variable(&relations(&formula));
    let formula = if one_variable { formula } else { with_core_relations(&formula) };
    let translator = Translator { terms: RefCell::default(), one_variable };
    let mut images = Vec::with_capacity(formula.size());
    for (_, node) in formula.nodes() {
        images.push(translator.node(node.map_operands(|operand| images[operand.index()])));
    }
    let body = images[formula.root().index()];
    let root =
        translator.bind(Variable::X, if one_variable { body } else { translator.bind(Variable::Y, body) });
    Ok(Hybrid { terms: translator.terms.into_inner(), root, props: formula.props })
}

struct Translator {
    terms: RefCell<Interner<Term>>,
    one_variable: bool,
}

impl Translator {
    /// The operands of `node` are terms already.
    fn node(&self, node: Node) -> Id {
        match node {
            Node::Const(value) => self.add(Term::Const(value)),
            Node::Prop(prop) => {
                let (inward, inside) = self.inside();
                let holds = self.add(Term::Binary(Connective::Implies, inside, self.add(Term::Prop(prop))));
                self.add(Term::Scan(Forall, inward, holds))
            }
            Node::Len(bound) => self.length(bound),
            Node::Not(a) => self.not(a),
            Node::Binary(connective, a, b) => self.add(Term::Binary(connective, a, b)),
            Node::Modal(Exists, relation, bound, a) => self.diamond(relation, bound, a),
            Node::Modal(Forall, relation, bound, a) => self.not(self.diamond(relation, bound, self.not(a))),
            // With two variables these have been rewritten away.
            Node::Left(a) => self.back_at_x(a),
            Node::Right(a) => self.bind(Variable::X, a),
            _ => unreachable!("the operators of LTL have been rewritten away"),
        }
    }

    fn diamond(&self, relation: Relation, bound: Option<Bound>, operand: Id) -> Id {
        use Variable::{X, Y};
        let f = bound.map_or(operand, |bound| self.and(self.length(bound), operand));
        let from_y = |rest| self.some(Future, self.and(self.add(Term::At(Y)), rest));
        let ending_here = || self.bind(Y, self.back_at_x(f));
        match (self.one_variable, relation) {
            (true, Relation::A) => self.bind(X, self.some(Future, f)),
            (true, Relation::L) => self.beyond(Future, self.bind(X, self.some(Future, f))),
            (true, Relation::B) => self.beyond(Past, self.and(self.inside().1, f)),
            (true, Relation::Bbar) => self.beyond(Future, f),
            (true, Relation::Bbarw) => self.some(Future, f),
            (false, Relation::B) => self.some(Future, self.and(self.at_least(2), ending_here())),
            (false, Relation::Bbar) => from_y(self.beyond(Future, ending_here())),
            (false, Relation::Bbarw) => from_y(self.some(Future, ending_here())),
            (false, Relation::E) => self.beyond(Future, self.and(self.inside().1, self.bind(X, f))),
            (false, Relation::Ebar) => self.beyond(Past, self.bind(X, f)),
            (false, Relation::Ebarw) => self.some(Past, self.bind(X, f)),
            _ => unreachable!("the other relations have been rewritten away"),
        }
    }

    /// The way from the present to the other end, and a term that says "that end is not yet passed".
    fn inside(&self) -> (Direction, Id) {
        let (inward, end) = if self.one_variable { (Past, Variable::X) } else { (Future, Variable::Y) };
        (inward, self.some(inward, self.add(Term::At(end))))
    }

    fn length(&self, Bound { comparison, offset, .. }: Bound) -> Id {
        match comparison {
            Comparison::Less => self.not(self.at_least(offset)),
            Comparison::AtMost => self.not(self.at_least(offset + 1)),
            Comparison::Equal => self.and(self.at_least(offset), self.not(self.at_least(offset + 1))),
            Comparison::AtLeast => self.at_least(offset),
            Comparison::Greater => self.at_least(offset + 1),
        }
    }

    fn at_least(&self, length: i64) -> Id {
        if length <= 1 {
            return self.add(Term::Const(true));
        }
        let (inward, inside) = self.inside();
        self.add(Term::Step(inward, length as u32 - 1, inside))
    }

    fn back_at_x(&self, operand: Id) -> Id {
        self.some(Past, self.and(self.add(Term::At(Variable::X)), operand))
    }

    /// `F` or `O`.
    fn some(&self, direction: Direction, operand: Id) -> Id {
        self.add(Term::Scan(Exists, direction, operand))
    }

    /// `X F` or `Y O`.
    fn beyond(&self, direction: Direction, operand: Id) -> Id {
        self.add(Term::Step(direction, 1, self.some(direction, operand)))
    }

    fn bind(&self, variable: Variable, operand: Id) -> Id {
        self.add(Term::Bind(variable, operand))
    }

    fn and(&self, a: Id, b: Id) -> Id {
        self.add(Term::Binary(Connective::And, a, b))
    }

    fn not(&self, operand: Id) -> Id {
        self.add(Term::Not(operand))
    }

    fn add(&self, term: Term) -> Id {
        Id(intern(&mut self.terms.borrow_mut(), term))
    }
}

impl Tree for Hybrid {
    fn shape(&self, id: Id) -> Shape<'_> {
        let name = |variable| if variable == Variable::X { "x" } else { "y" };
        match self.terms[id.index()] {
            Term::Const(value) => Shape::Atom(value.to_string().into()),
            Term::Prop(prop) => Shape::Atom(match self.props[prop as usize].name() {
                like_a_variable @ ("x" | "y") => format!("\"{like_a_variable}\"").into(),
                other => quote(other),
            }),
            Term::At(variable) => Shape::Atom(name(variable).into()),
            Term::Bind(variable, a) => Shape::Prefix(format!("↓{}. ", name(variable)).into(), a),
            Term::Not(a) => Shape::Prefix("!".into(), a),
            Term::Binary(connective, left, right) => Shape::connective(connective, left, right),
            Term::Step(direction, steps, a) => {
                let letter = if direction == Future { 'X' } else { 'Y' };
                let operator = if steps == 1 { format!("{letter} ") } else { format!("{letter}[{steps}] ") };
                Shape::Prefix(operator.into(), a)
            }
            Term::Scan(Exists, Future, a) => Shape::Prefix("F ".into(), a),
            Term::Scan(Forall, Future, a) => Shape::Prefix("G ".into(), a),
            Term::Scan(Exists, Past, a) => Shape::Prefix("O ".into(), a),
            Term::Scan(Forall, Past, a) => Shape::Prefix("H ".into(), a),
        }
    }

    fn uses_name(&self, name: &str) -> bool {
        self.props.contains(name)
    }
}

impl fmt::Display for Hybrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        layout::write(self, self.root, f)
    }
}
