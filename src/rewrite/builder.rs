//! Builds the result of a rewriting in a notation close to the paper's.

use std::cell::RefCell;

use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::formula::{
    Atom, Bound, Comparison, Connective, Formula, Id, MAX_CONSTANT, Node, Quantifier, Relation,
};

pub struct Builder {
    /// In a cell, so that calls can nest as the formulas do.
    arena: RefCell<Formula>,
    /// The place of the subformula being rewritten, which new nodes inherit.
    pub span: Span,
}

impl Builder {
    pub fn new(formula: &Formula) -> Self {
        Builder { arena: formula.without_nodes().into(), span: 0..0 }
    }

    /// Applies `rule` to each node, operands first, and returns the image of the root.
    /// The rule sees a node whose operands are rewritten already.
    pub fn rewrite(&mut self, formula: &Formula, rule: impl Fn(&Builder, Node) -> Id) -> Id {
        let mut images = Vec::with_capacity(formula.size());
        for (id, node) in formula.nodes() {
            self.span = formula.span(id);
            images.push(rule(self, node.map_operands(|operand| images[operand.index()])));
        }
        images[formula.root().index()]
    }

    pub fn finish(self, root: Id) -> Formula {
        self.arena.borrow().subformula(root)
    }

    pub fn add(&self, node: Node) -> Id {
        self.arena.borrow_mut().add(node, self.span.clone())
    }

    /// A proposition that the formula does not have, named `stem` if that is free.
    pub fn fresh_proposition(&self, stem: &str) -> Id {
        let mut name = stem.to_owned();
        while self.arena.borrow().props.contains(name.as_str()) {
            name.push('_');
        }
        let (prop, _) = self.arena.borrow_mut().props.insert_full(Atom::proposition(&name));
        self.add(Node::Prop(prop as u32))
    }

    pub fn binary(&self, connective: Connective, a: Id, b: Id) -> Id {
        self.add(Node::Binary(connective, a, b))
    }

    pub fn and(&self, a: Id, b: Id) -> Id {
        self.binary(Connective::And, a, b)
    }

    pub fn or(&self, a: Id, b: Id) -> Id {
        self.binary(Connective::Or, a, b)
    }

    /// Restricts what `quantifier` ranges over: `&` under a diamond, and its dual `|` under a box.
    pub fn restrict(&self, quantifier: Quantifier, a: Id, b: Id) -> Id {
        match quantifier {
            Quantifier::Exists => self.and(a, b),
            Quantifier::Forall => self.or(a, b),
        }
    }

    pub fn modal(&self, quantifier: Quantifier, relation: Relation, operand: Id) -> Id {
        self.add(Node::Modal(quantifier, relation, None, operand))
    }

    pub fn right(&self, operand: Id) -> Id {
        self.add(Node::Right(operand))
    }
}

/// The finished result of [`Builder::rewrite`].
pub fn rewritten(formula: &Formula, rule: impl Fn(&Builder, Node) -> Id) -> Formula {
    let mut builder = Builder::new(formula);
    let root = builder.rewrite(formula, rule);
    builder.finish(root)
}

pub fn constant(comparison: Comparison, offset: i64) -> Bound {
    Bound { comparison, param: None, offset }
}

/// Refuses a result that would not read back.
pub fn within_limits(formula: Formula) -> Result<Formula> {
    let is_too_large =
        |node: Node| node.bound().is_some_and(|bound| bound.offset.unsigned_abs() > MAX_CONSTANT.into());
    let Some((id, _)) = formula.nodes().find(|&(_, node)| is_too_large(node)) else { return Ok(formula) };
    Err(Diagnostic::new(format!("the translation needs a constant above the limit of {MAX_CONSTANT}"))
        .at(formula.span(id), "")
        .help("use a smaller bound; `n` steps are an interval of length `n + 1`")
        .into())
}
