//! Builds formulas from the properties of a model.
//!
//! Each largest part without a temporal operator becomes a proposition, with its names given as paths
//! from `main`. CTL loses its path quantifiers, where `ctl` finds that this keeps its meaning.

use super::compiler::{Compiler, Context, Frame};
use super::ctl::Fragment;
use super::lexer::{Class, tokens};
use super::names::{Entity, join};
use super::syntax::{Expr, Form, Logic, Specification, Statement};
use crate::support::error::{Error, Result};
use crate::trusted::base::deeper;
use crate::trusted::formula::{
    Atom, Bound, Comparison, Connective, Direction, Formula, Id, MAX_CONSTANT, Node, Window, spelling,
};
use crate::trusted::model::circuit::{Carried, Extreme, Language, Reads};

#[derive(Clone, Debug)]
pub struct Property {
    pub carried: Carried,
    pub is_invariant: bool,
}

pub struct Translator<'a> {
    compiler: &'a mut Compiler,
    /// A copy for CTL and `COMPUTE`. Their gates would change the numbers that stored certificates use.
    scratch: Option<Compiler>,
    /// The model's source.
    text: &'a str,
}

impl<'a> Translator<'a> {
    pub fn new(compiler: &'a mut Compiler, text: &'a str) -> Self {
        Translator { compiler, scratch: None, text }
    }

    /// The property that `specification` states for the instance `scope`.
    pub fn property(&mut self, specification: &Specification, scope: usize) -> Result<Property> {
        let Specification { keyword, line, name, statement, context } = specification;
        let name = match (name, self.compiler.names.scopes[scope].path.as_str()) {
            (Some(name), path) => join(path, &self.text[self.compiler.span(*name)]),
            (None, "") => format!("{keyword} at line {line}"),
            (None, path) => format!("{keyword} at line {line} in {path}"),
        };
        let (formula, language) = match statement {
            Statement::Skipped(reason) => (Err(reason.clone()), Language::Ctl),
            Statement::Ltl(_) | Statement::Invariant(_) => {
                let (formula, language) =
                    Builder::new(self.compiler, self.text, scope, *context)?.statement(statement)?;
                (Ok(formula), language)
            }
            Statement::Ctl(_) | Statement::Compute(..) => {
                let scratch = self.scratch.get_or_insert_with(|| self.compiler.clone());
                scratch.reads = Reads::State;
                match Builder::new(scratch, self.text, scope, *context).and_then(|it| it.statement(statement))
                {
                    Ok(_) if scratch.reads != Reads::State => {
                        (Err("CTL speaks of states, and this reads an input or a step".into()), Language::Ctl)
                    }
                    Ok((formula, language)) => (Ok(formula), language),
                    Err(error @ Error::Input(_)) => {
                        // An error may leave a definition half read.
                        self.scratch = None;
                        (Err(error.gist()), Language::Ctl)
                    }
                    Err(other) => return Err(other),
                }
            }
        };
        let is_invariant = matches!(statement, Statement::Invariant(_));
        Ok(Property { carried: Carried { name, formula, language }, is_invariant })
    }
}

struct Builder<'a> {
    compiler: &'a mut Compiler,
    text: &'a str,
    scope: usize,
    arena: Formula,
}

impl<'a> Builder<'a> {
    /// `context` is the instance after `IN`, as `scope` names it.
    fn new(
        compiler: &'a mut Compiler,
        text: &'a str,
        mut scope: usize,
        context: Option<Expr>,
    ) -> Result<Self> {
        if let Some(context) = context {
            let Entity::Instance(instance) = compiler.fixed_target(context, scope)? else {
                return Err(compiler
                    .error(context, "`IN` takes an instance of a module", "this is none")
                    .into());
            };
            scope = instance;
        }
        Ok(Builder { compiler, text, scope, arena: Formula::default() })
    }

    fn statement(mut self, statement: &Statement) -> Result<(Formula, Language)> {
        let (root, language) = match *statement {
            Statement::Ltl(formula) => (self.formula(formula)?, Language::Linear),
            Statement::Invariant(expr) => {
                let invariant = self.proposition(expr)?;
                let invariant = self.arena.add_atom(invariant, 0..0);
                (self.add(Node::always(invariant)), Language::Linear)
            }
            Statement::Ctl(formula) => {
                let context = Context { scope: self.scope, frame: Frame::Now };
                Fragment { compiler: self.compiler, context }.require_linear((formula, true))?;
                (self.formula(formula)?, Language::Ctl)
            }
            Statement::Compute(extreme, [start, end]) => {
                let ends = [self.proposition(start)?, self.proposition(end)?];
                (self.distance(extreme, ends.clone()), Language::Compute(extreme, ends))
            }
            Statement::Skipped(ref reason) => return Err(Error::input(reason)),
        };
        Ok((self.arena.subformula(root), language))
    }

    fn add(&mut self, node: Node) -> Id {
        self.arena.add(node, 0..0)
    }

    /// `G (start -> G{<bound} !end)` for the least distance, and `G (start -> F{<bound} end)` for the greatest.
    fn distance(&mut self, extreme: Extreme, ends: [Atom; 2]) -> Id {
        let [start, end] = ends.map(|atom| self.arena.add_atom(atom, 0..0));
        self.arena.params.insert(Extreme::PARAMETER.into());
        let below =
            Window { first: None, bound: Bound { comparison: Comparison::Less, param: Some(0), offset: 0 } };
        let scan = match extreme {
            Extreme::Min => Node::always(self.add(Node::Not(end))),
            Extreme::Max => operator('F', &[end]),
        };
        let in_time = self.add(scan.within(below));
        let step = self.add(Node::Binary(Connective::Implies, start, in_time));
        self.add(Node::always(step))
    }

    fn formula(&mut self, expr: Expr) -> Result<Id> {
        let node = &self.compiler.nodes[expr.0];
        let form = node.is_temporal.then(|| node.form.clone());
        let mut operand = |inner| deeper(|| self.formula(inner));
        let (node, steps) = match form {
            Some(Form::Not(inner)) => (Node::Not(operand(inner)?), None),
            Some(Form::Logic(logic, a, b)) => {
                (Node::Binary(connective(logic), operand(a)?, operand(b)?), None)
            }
            Some(Form::Prefix(letter, steps, inner)) => (operator(letter, &[operand(inner)?]), steps),
            Some(Form::Infix(letter, steps, a, b)) => (operator(letter, &[operand(a)?, operand(b)?]), steps),
            Some(Form::Quantified { path, .. }) => return operand(path),
            _ => return self.proposition(expr).map(|atom| self.arena.add_atom(atom, 0..0)),
        };
        let Some((first, last)) = steps else { return Ok(self.add(node)) };
        if first < 0 || last > MAX_CONSTANT.into() {
            let message = format!("a bound must be from 0 to {MAX_CONSTANT}");
            return Err(self.compiler.error(expr, message, "").into());
        }
        let bound = |comparison, steps: i64| Bound { comparison, param: None, offset: steps };
        let Node::Scan(quantifier, Direction::Past, None, inner) = node else {
            return Ok(self.add(
                node.within(Window { first: Some(first as u32), bound: bound(Comparison::AtMost, last) }),
            ));
        };
        // Stored certificates have a window into the past as two operators.
        let inner = self.add(Node::Scan(
            quantifier,
            Direction::Past,
            Some(bound(Comparison::AtMost, last - first)),
            inner,
        ));
        Ok(self.add(Node::Scan(quantifier, Direction::Past, Some(bound(Comparison::Equal, first)), inner)))
    }

    fn proposition(&mut self, expr: Expr) -> Result<Atom> {
        // Compiling it now puts any error at its place in the file.
        let context = Context { scope: self.scope, frame: Frame::Now };
        self.compiler.watch(|compiler| compiler.condition(expr, context))?;
        let names = &self.compiler.names;
        let path = &names.scopes[self.scope].path;
        let (mut previous, mut previous_end) = ("", 0);
        let mut atom = String::new();
        for pair in tokens(&self.text[self.compiler.span(expr)]).windows(2) {
            let (token, following) = (&pair[0], pair[1].text);
            if token.span.start > previous_end {
                atom += " ";
            }
            let is_global = names.symbols.contains(token.text)
                || self.compiler.is_about_processes(token.text, self.scope);
            let is_symbol = is_global && !matches!(following, "." | "[");
            if token.class == Class::Name && previous != "." && following != "(" && !is_symbol {
                atom += &join(path, token.text);
            } else if token.text == "self" && !path.is_empty() {
                atom += path;
            } else {
                atom += token.text;
            }
            (previous, previous_end) = (token.text, token.span.end);
        }
        Ok(Atom::read(&atom))
    }
}

/// The temporal operator that both languages write with this letter.
fn operator(letter: char, operands: &[Id]) -> Node {
    let mut operands = operands.iter();
    let node = spelling::operator(&letter.to_string()).expect("the parser knows no other operator");
    node.map_operands(|hole| operands.next().copied().unwrap_or(hole))
}

fn connective(operator: Logic) -> Connective {
    match operator {
        Logic::And => Connective::And,
        Logic::Or => Connective::Or,
        Logic::Xor => Connective::Xor,
        Logic::Implies => Connective::Implies,
        Logic::Iff => Connective::Iff,
    }
}
