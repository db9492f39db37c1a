//! Builds formulas from others, and compares them.
//!
//! A copy numbers nodes, propositions and parameters in the order in which a reader meets them,
//! from left to right. That order depends on the tree alone, so equal trees have identical copies.

use rustc_hash::FxHashMap;

use super::tree::Place;
use super::{Atom, Bound, Connective, Formula, Id, Node};
use crate::trusted::base::intern;
use crate::trusted::expression::stem;

impl Formula {
    pub fn constant(value: bool) -> Formula {
        let mut formula = Formula::default();
        formula.add(Node::Const(value), 0..0);
        formula
    }

    pub fn of_atom(atom: Atom) -> Formula {
        let mut formula = Formula::default();
        formula.add_atom(atom, 0..0);
        formula
    }

    /// The finished formula whose root is `root`. The cost does not depend on the rest of the arena.
    pub fn subformula(&self, root: Id) -> Formula {
        let mut copy = Formula::default();
        copy.import(self, root);
        copy
    }

    /// Joins two formulas, matching their names. Each part keeps its places.
    pub fn combine(connective: Connective, left: &Formula, right: &Formula) -> Formula {
        let mut both = Formula::default();
        let (left, right) = (both.import(left, left.root()), both.import(right, right.root()));
        both.add(Node::Binary(connective, left, right), both.span(left));
        both
    }

    /// This formula under one more operator, such as `Node::Not`, with the same numbering.
    pub fn under(mut self, operator: impl FnOnce(Id) -> Node) -> Formula {
        self.add(operator(self.root()), self.span(self.root()));
        self
    }

    /// The same formula, with every comparison in quotes and no declaration.
    pub fn without_values(&self) -> Formula {
        let mut plain = self.clone();
        plain.props = self.props.iter().map(Atom::in_quotes).collect();
        plain.declarations.clear();
        plain
    }

    /// The finished formula that has the `image` of each bound in its place.
    pub fn map_bounds(&self, image: impl Fn(Bound) -> Bound) -> Formula {
        let (mut mapped, mut images) = (self.without_nodes(), Vec::new());
        for (id, node) in self.nodes() {
            let node = node.map_bound(&image).map_operands(|operand| images[operand.index()]);
            images.push(mapped.add_at(node, self.place(id).clone()));
        }
        mapped.subformula(images[self.root().index()])
    }

    /// An empty arena that numbers names as this one does.
    pub fn without_nodes(&self) -> Formula {
        let mut arena = Formula::default();
        arena.props = self.props.clone();
        arena.params = self.params.clone();
        arena.declarations = self.declarations.clone();
        arena.sources = self.sources.clone();
        arena
    }

    fn import(&mut self, other: &Formula, root: Id) -> Id {
        enum Visit {
            Enter(Id),
            Leave(Id, Node),
        }
        let mut images = FxHashMap::default();
        let mut todo = vec![Visit::Enter(root)];
        while let Some(visit) = todo.pop() {
            match visit {
                Visit::Enter(id) if images.contains_key(&id) => {}
                Visit::Enter(id) => {
                    // A bound is written before its operand, so names are numbered on the way down.
                    todo.push(Visit::Leave(id, self.adopt_names(other, other[id])));
                    let first = todo.len();
                    todo.extend(other[id].operands().map(Visit::Enter));
                    todo[first..].reverse();
                }
                Visit::Leave(id, node) => {
                    let node = node.map_operands(|operand| images[&operand]);
                    let Place { whole, operands } = other.place(id);
                    let mut adopt = |span| self.sources.adopt(&other.sources, span);
                    let place = Place { whole: adopt(whole), operands: operands.each_ref().map(adopt) };
                    let image = self.add_at(node, place);
                    self.assertions.extend(other.assertions.get(&id).map(|text| (image, text.clone())));
                    self.captions.extend(other.captions.get(&id).map(|text| (image, text.clone())));
                    images.insert(id, image);
                }
            }
        }
        images[&root]
    }

    /// A `node` of `other`, with its proposition or parameter numbered as in this formula.
    fn adopt_names(&mut self, other: &Formula, node: Node) -> Node {
        if let Node::Prop(prop) = node {
            let atom = &other.props[prop as usize];
            // `n[3]` looks like a bit of `n`, which the typing must be able to notice.
            for name in atom.names().into_iter().flat_map(|name| [name, stem(name)]) {
                if let Some(declared) = other.declarations.get(name) {
                    self.declarations.entry(name.to_owned()).or_insert_with(|| declared.clone());
                }
            }
            return Node::Prop(self.number_of(atom.clone()));
        }
        let adopt = |param: u32| intern(&mut self.params, other.params[param as usize].clone());
        node.map_bound(|bound| Bound { param: bound.param.map(adopt), ..bound })
    }

    /// Whether the two arenas agree in everything but spans, numbering included.
    pub(super) fn is_identical(&self, other: &Formula) -> bool {
        self.nodes().eq(other.nodes())
            && self.props.as_slice() == other.props.as_slice()
            && self.params.as_slice() == other.params.as_slice()
            && self.props.iter().map(Atom::comparison).eq(other.props.iter().map(Atom::comparison))
            && self.declarations == other.declarations
    }
}

/// Formulas are equal when they are the same tree over the same names, comparisons and declarations.
impl PartialEq for Formula {
    fn eq(&self, other: &Formula) -> bool {
        let canonical = |formula: &Formula| match formula.size() {
            0 => Formula::default(),
            _ => formula.subformula(formula.root()),
        };
        canonical(self).is_identical(&canonical(other))
    }
}

impl Eq for Formula {}
