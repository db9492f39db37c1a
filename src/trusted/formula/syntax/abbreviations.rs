//! Builds the nodes of each statement, and expands `let`.
//!
//! One arena holds the bodies of all definitions, and on top of them the property being read. A use
//! of `let name = ...` is just the body's node, so it costs nothing. The arguments of a function are
//! placeholders in its body, and a call copies the *open* nodes, those above a placeholder. Calls can
//! double a formula at each definition, so all copying is paid for from one allowance.
//!
//! A scope outlasts its input. Spans point into one source only, so a node from an earlier input
//! takes the place at which it is used.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Token;
use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::{self, Type};
use crate::trusted::formula::tree::Place;
use crate::trusted::formula::{Atom, Formula, Id, Node, spelling, type_text};

/// How many subformulas the abbreviations of a file may add to those that are written in it.
const MAX_EXPANSION: usize = 2_000_000;
/// Copying this much text is charged as one subformula.
const BYTES_PER_NODE: usize = 16;

/// A subformula, and the place where it has just been read.
#[derive(Clone)]
pub struct Operand {
    pub id: Id,
    pub span: Span,
}

/// A `let`, numbered in order of appearance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Definition(usize);

/// What a name stands for, if not for a proposition.
pub enum Meaning {
    Formula(Definition),
    Function(Definition),
    /// An argument of the definition being read.
    Argument(usize),
}

struct Body<'a> {
    name: Token<'a>,
    /// The whole `let`.
    span: Span,
    arity: usize,
    root: Id,
    open: Vec<Id>,
    uses: Vec<Definition>,
    comparisons: Vec<Atom>,
}

/// What is known of the statement being read.
#[derive(Default)]
struct Statement<'a> {
    formals: Interner<&'a str>,
    /// The open nodes, operands first.
    open: Interner<Id>,
    uses: Vec<Definition>,
    /// The propositions that are written as comparisons, and not in quotes.
    comparisons: Vec<Atom>,
}

#[derive(Default)]
pub struct Scope<'a> {
    source: &'a str,
    /// How many definitions come from earlier inputs.
    inherited: usize,
    pub arena: Formula,
    /// How many nodes of the arena belong to definitions.
    defined_size: usize,
    bodies: Vec<Body<'a>>,
    definitions: FxHashMap<&'a str, Definition>,
    /// The first use of each word that has stood for a proposition.
    propositions: FxHashMap<&'a str, Span>,
    /// Each name in a finished property of this input, with the place of the first such property.
    mentioned: FxHashMap<String, Span>,
    statement: Statement<'a>,
    allowance: usize,
}

/// Placeholders are propositions numbered from the far end. This maps each number to the other.
fn from_far_end(number: u32) -> u32 {
    u32::MAX - number
}

impl<'a> Scope<'a> {
    /// Turns to the next input. It sees the definitions so far, and may replace them.
    pub fn enter(&mut self, source: &'a str) {
        (self.source, self.inherited) = (source, self.bodies.len());
        // No byte of plain text gives more than one node.
        self.allowance = MAX_EXPANSION + 2 * source.len();
        self.arena.forget_places();
        self.propositions.clear();
        self.mentioned.clear();
    }

    fn is_inherited(&self, definition: Definition) -> bool {
        definition.0 < self.inherited
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        if let Some(position) = self.statement.formals.get_index_of(name) {
            return Some(Meaning::Argument(position));
        }
        let definition = *self.definitions.get(name)?;
        let is_function = self.bodies[definition.0].arity > 0;
        Some(if is_function { Meaning::Function(definition) } else { Meaning::Formula(definition) })
    }

    pub fn functions(&self) -> impl Iterator<Item = &'a str> {
        self.bodies.iter().filter(|body| body.arity > 0).map(|body| body.name.text)
    }

    /// Fills the holes of `operator`. Its other operands stand where it does.
    pub fn apply(&mut self, operator: Node, operands: &[Operand], span: Span) -> Operand {
        let mut rest = operands.iter();
        let mut spans = [0..0, 0..0];
        let mut side = 0;
        let node = operator.map_operands(|id| {
            let operand = if id == spelling::HOLE { rest.next() } else { None };
            spans[side] = operand.map_or(span.clone(), |operand| operand.span.clone());
            side += 1;
            operand.map_or(id, |operand| operand.id)
        });
        Operand { id: self.add(node, Place { whole: span.clone(), operands: spans }), span }
    }

    fn add(&mut self, node: Node, place: Place) -> Id {
        let id = self.arena.add_at(node, place);
        if node.operands().any(|operand| self.statement.open.contains(&operand)) {
            self.statement.open.insert(id);
        }
        id
    }

    pub fn atom(&mut self, atom: Atom, span: Span) -> Operand {
        self.statement.comparisons.extend(atom.comparison().map(|_| atom.clone()));
        let prop = self.arena.number_of(atom);
        self.apply(Node::Prop(prop), &[], span)
    }

    /// Whether `name` is defined as in `let limit = 5`.
    pub fn abbreviates_number(&self, name: &str) -> bool {
        self.definitions.get(name).is_some_and(|definition| {
            let body = &self.bodies[definition.0];
            body.arity == 0 && matches!(self.arena[body.root], Node::Prop(prop) if expression::literal(&self.arena.props[prop as usize]).is_some())
        })
    }

    /// Whether a `let` or a `var` has introduced the name.
    pub fn knows(&self, name: &str) -> bool {
        self.definitions.contains_key(name) || self.is_declared(name)
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.arena.declared_type(name).is_some()
    }

    /// A variable has one type in all inputs, since their formulas may be combined.
    pub fn declare(&mut self, name: String, declared: Type, span: Span) -> Result<()> {
        let error = match (self.arena.declared_type(&name), self.mentioned.get(&name)) {
            (Some(earlier), _) if *earlier == declared => return Ok(()),
            (Some(earlier), _) => Diagnostic::new(format!("`{name}` is declared twice"))
                .at(span, format!("its type is `{}` already", type_text(earlier)))
                .help("remove one of the declarations"),
            (None, Some(early)) => Diagnostic::new(format!("`{name}` is used before it is declared"))
                .at(early.clone(), "used here")
                .at(span, "declared here")
                .help("move the declaration above the first property"),
            (None, None) => {
                self.arena.declarations.insert(name, declared.into());
                return Ok(());
            }
        };
        Err(error.into())
    }

    /// A proposition that is written without quotes.
    pub fn bare_proposition(&mut self, word: Token<'a>, atom: Atom) -> Result<Operand> {
        self.refuse_argument(word, "a longer name")?;
        self.propositions.entry(word.text).or_insert(word.span());
        Ok(self.atom(atom, word.span()))
    }

    /// A word of an assertion. That is stated in a claim as it was written, so no `let` may be needed to read it.
    pub fn word_of_assertion(&mut self, word: &'a str, span: Span) -> Result<()> {
        if self.meaning(word).is_some() {
            let help =
                "write it out, or define it in a file of assertions; for a signal of that name, use quotes";
            return Err(not_text(word, span, "an assertion").help(help).into());
        }
        self.propositions.entry(word).or_insert(span);
        Ok(())
    }

    pub fn parameter(&mut self, word: Token) -> Result<u32> {
        self.refuse_abbreviation(word, "a bound")?;
        Ok(self.parameter_named(word.text))
    }

    pub fn parameter_named(&mut self, name: &str) -> u32 {
        intern(&mut self.arena.params, name.to_owned())
    }

    pub fn node(&self, id: Id) -> Node {
        self.arena[id]
    }

    pub fn note_caption(&mut self, id: Id, text: String) {
        self.arena.captions.entry(id).or_insert_with(|| text.into());
    }

    /// Has a subformula printed as the assertion that it was read from.
    pub fn note_text(&mut self, id: Id, text: String) {
        self.arena.assertions.insert(id, text.into());
    }

    pub fn formal(&mut self, position: usize, span: Span) -> Operand {
        let placeholder = self.apply(Node::Prop(from_far_end(position as u32)), &[], span);
        self.statement.open.insert(placeholder.id);
        placeholder
    }

    /// A `let` is no textual macro, so a name that stands for a formula cannot be part of `context`.
    pub fn refuse_abbreviation(&self, word: Token, context: &str) -> Result<()> {
        if self.definitions.contains_key(word.text) {
            return Err(not_text(word.text, word.span(), context).into());
        }
        self.refuse_argument(word, context)
    }

    /// Refuses `f`, `f.ready` and `req[f]`, where `f` is an argument.
    pub fn refuse_argument(&self, word: Token, context: &str) -> Result<()> {
        let mut names = word.text.split(['[', ']']).filter_map(|part| part.split('.').next());
        match names.find(|name| self.statement.formals.contains(name)) {
            Some(name) => Err(not_text(name, word.span(), context).into()),
            None => Ok(()),
        }
    }

    pub fn expand(&mut self, definition: Definition, arguments: &[Operand], span: Span) -> Result<Operand> {
        let Body { name, arity, root, ref open, .. } = self.bodies[definition.0];
        if arguments.len() != arity {
            let plural = if arity == 1 { "" } else { "s" };
            let message = format!("`{}` takes {arity} argument{plural}, not {}", name.text, arguments.len());
            let error = Diagnostic::new(message).at(span, "used here");
            return Err(if self.is_inherited(definition) {
                error
            } else {
                error.at(name.span(), "defined here")
            }
            .into());
        }
        let open = open.clone();
        self.charge(open.len(), &span)?;
        self.statement.uses.push(definition);
        let mut images = FxHashMap::default();
        for id in open {
            let image = match self.arena[id] {
                Node::Prop(placeholder) => arguments[from_far_end(placeholder) as usize].id,
                node => {
                    let node = node.map_operands(|operand| *images.get(&operand).unwrap_or(&operand));
                    self.add(node, self.arena.place(id).clone())
                }
            };
            images.insert(id, image);
        }
        Ok(Operand { id: *images.get(&root).unwrap_or(&root), span })
    }

    fn charge(&mut self, nodes: usize, span: &Span) -> Result<()> {
        self.allowance = self.allowance.checked_sub(nodes).ok_or_else(|| {
            Diagnostic::new(format!("the abbreviations expand to more than {MAX_EXPANSION} subformulas"))
                .at(span.clone(), "the limit is passed here")
                .help("each use of a `let` with arguments copies its body; nest fewer, or split the file")
        })?;
        Ok(())
    }

    pub fn begin_definition(&mut self, formals: &[Token<'a>]) -> Result<()> {
        for &formal in formals {
            refuse_reserved(formal)?;
            if !self.statement.formals.insert(formal.text) {
                let error = Diagnostic::new(format!("two arguments are named `{}`", formal.text));
                return Err(error.at(formal.span(), "the second").help("rename one of them").into());
            }
        }
        Ok(())
    }

    pub fn end_definition(&mut self, name: Token<'a>, root: Id, span: Span) -> Result<()> {
        refuse_reserved(name)?;
        let earlier = self.definitions.insert(name.text, Definition(self.bodies.len()));
        if let Some(earlier) = earlier.filter(|&earlier| !self.is_inherited(earlier)) {
            return Err(Diagnostic::new(format!("`{}` is defined twice", name.text))
                .at(name.span(), "the second time")
                .at(self.bodies[earlier.0].name.span(), "the first time")
                .help("rename one of them")
                .into());
        }
        if let Some(early) = self.propositions.get(name.text) {
            return Err(Diagnostic::new(format!("`{}` is used before it is defined", name.text))
                .at(early.clone(), "used here")
                .at(name.span(), "defined here")
                .help("a `let` must end before its first use; for a proposition of that name, use quotes")
                .into());
        }
        let Statement { formals, open, uses, comparisons } = std::mem::take(&mut self.statement);
        self.bodies.push(Body {
            name,
            span,
            arity: formals.len(),
            root,
            open: Vec::from_iter(open),
            uses,
            comparisons,
        });
        self.defined_size = self.arena.size();
        Ok(())
    }

    /// Forgets a property that could not be read.
    pub fn drop_property(&mut self) {
        self.statement = Statement::default();
        self.arena.truncate(self.defined_size);
    }

    /// The finished formula that stands at `span`, and its text after the definitions that it needs.
    /// That is the text as written if it `is_portable` and needs no other input.
    pub fn end_property(&mut self, root: Id, span: Span, is_portable: bool) -> Result<(Formula, String)> {
        let Statement { uses: mut todo, comparisons, .. } = std::mem::take(&mut self.statement);
        let mut needed = BTreeSet::new();
        while let Some(definition) = todo.pop() {
            if needed.insert(definition) {
                todo.extend(&self.bodies[definition.0].uses);
            }
        }
        let mut formula = self.arena.subformula(root);
        // The next property must not inherit the spans of this one.
        self.arena.truncate(self.defined_size);
        formula.inherit_places(span.clone());
        // Quoted text stays a plain proposition, though another property has it as a comparison.
        let inherited = needed.iter().flat_map(|definition| &self.bodies[definition.0].comparisons);
        let unquoted: FxHashSet<&Atom> = inherited.chain(&comparisons).collect();
        if formula.props.iter().any(|atom| atom.comparison().is_some() && !unquoted.contains(atom)) {
            let as_written =
                |atom: &Atom| if unquoted.contains(atom) { atom.clone() } else { atom.in_quotes() };
            formula.props = formula.props.iter().map(as_written).collect();
            formula = formula.subformula(formula.root());
        }
        for name in formula.props.iter().flat_map(Atom::names) {
            self.mentioned.entry(name.to_owned()).or_insert(span.clone());
        }
        let text = if is_portable && !needed.iter().any(|&definition| self.is_inherited(definition)) {
            let spans = needed.iter().map(|definition| &self.bodies[definition.0].span).chain([&span]);
            formula.declarations().chain(spans.map(|span| self.source[span.clone()].to_owned())).join(";\n")
        } else {
            formula.to_string()
        };
        self.charge(formula.size() + text.len() / BYTES_PER_NODE, &span)?;
        Ok((formula, text))
    }
}

fn not_text(name: &str, span: Span, context: &str) -> Diagnostic {
    Diagnostic::new(format!("`{name}` stands for a formula, so it cannot be part of {context}"))
        .at(span, "")
        .help("`let` abbreviates whole formulas only; if something else is meant, rename one of the two")
}

fn refuse_reserved(name: Token) -> Result<()> {
    if spelling::is_reserved(name.text) {
        let error = Diagnostic::new(format!("`{}` has a meaning already", name.text));
        return Err(error.at(name.span(), "").help("choose another name").into());
    }
    Ok(())
}
