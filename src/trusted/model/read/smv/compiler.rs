//! What is known while a model is compiled: its names, the circuit so far, and the faults met.
//!
//! A fault, such as a division by zero, is raised together with the condition under which it happens.
//! On the way out of an expression, each `case` narrows the faults of a branch to where that branch is
//! taken. What is left at the end of an assignment or a constraint is reported.

use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::{Names, Quantity};
use super::syntax::{Expr, Moment, Node, Storage};
use super::term::{Term, Terms};
use super::types::Type;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::version::Version;
use crate::trusted::base::{Interner, intern};
use crate::trusted::model::circuit::{Circuit, Fault, Occasion, Reads};

/// The point of a run at which an expression is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// None: it must not depend on a variable.
    Constant,
    /// The first state, which has no inputs.
    Initial,
    /// A state, with the step that leaves it.
    Now,
    /// The state after that step.
    Next,
}

impl Frame {
    /// When the faults of an assignment or a constraint count that is read in this frame.
    pub fn occasion(self) -> Occasion {
        if self == Frame::Initial { Occasion::Start } else { Occasion::Step }
    }
}

/// Where and when an expression is read.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub scope: usize,
    pub frame: Frame,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub declared: Expr,
    pub ty: Arc<Type>,
    pub storage: Storage,
    pub assignments: Vec<Assignment>,
    /// The inputs or latches that hold it, once they are made.
    pub bits: Option<Vec<Lit>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub moment: Moment,
    pub target: Expr,
    pub value: Expr,
    pub scope: usize,
}

/// A `DEFINE`, or a parameter with its argument.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub body: Expr,
    pub scope: usize,
    pub is_parameter: bool,
}

/// Where a fairness condition of the circuit comes from.
#[derive(Clone, Copy, Debug)]
pub enum Fairness {
    /// With its scope.
    Justice(Expr, usize),
    /// With what must recur, and how far that looks.
    Compassion(Lit, Reads),
}

/// The condition of each fault, by the number of its message.
pub type Faults = BTreeMap<u32, Lit>;

/// A term, with the faults on the way to it.
type Evaluated = (Term, Faults);

#[derive(Clone, Debug, Default)]
pub struct Compiler {
    pub budget: Budget,
    pub version: Version,
    pub nodes: Vec<Node>,
    /// The first node and the text of the proposition at hand, whose spans do not point into the model.
    pub proposition: Option<(usize, String)>,
    pub names: Names,
    pub variables: Vec<Variable>,
    pub definitions: Vec<Definition>,
    /// The name of each process, if there are several.
    pub processes: Vec<String>,
    /// For each process, whether it takes the step.
    pub running: Vec<Lit>,
    pub circuit: Circuit,
    pub terms: Terms,
    /// The code of each variable in each frame where it has been read.
    pub codes: FxHashMap<(usize, Frame), Vec<Lit>>,
    /// How far the expressions compiled so far look.
    pub reads: Reads,
    /// Whether the step at hand leads from a state to itself, so that `next(e)` is `e`.
    pub stands_still: bool,
    pub fairness: Vec<Fairness>,
    /// The assignments to whole arrays, with their indices, until they have been checked.
    pub assigned_arrays: Vec<(Assignment, (i64, i64))>,
    /// What has been read. An entry is empty while it is being worked out.
    known: FxHashMap<(Quantity, Frame), Option<(Evaluated, Reads)>>,
    /// What is being compiled, for the messages of faults.
    subject: String,
    messages: Interner<String>,
    raised: Faults,
    reported: BTreeMap<(u32, Occasion), Lit>,
}

impl Compiler {
    pub fn aig(&mut self) -> &mut Aig {
        &mut self.circuit.aig
    }

    /// An error that points at `expr`.
    pub fn error(&self, expr: Expr, message: impl Into<String>, label: impl Into<String>) -> Diagnostic {
        self.quoting(expr, Diagnostic::new(message).at(self.span(expr), label))
    }

    pub fn span(&self, expr: Expr) -> Span {
        self.nodes[expr.0].span.clone()
    }

    /// Attaches the text of the proposition, if `expr` is part of one.
    pub fn quoting(&self, expr: Expr, diagnostic: Diagnostic) -> Diagnostic {
        match self.proposition_of(expr) {
            Some(text) => diagnostic.in_source("proposition", text),
            None => diagnostic,
        }
    }

    fn proposition_of(&self, expr: Expr) -> Option<&str> {
        self.proposition.as_ref().filter(|(first, _)| expr.0 >= *first).map(|(_, text)| text.as_str())
    }

    /// The term of a variable or a definition, which `expr` mentions. Its faults are raised at every use.
    pub fn read(&mut self, quantity: Quantity, frame: Frame, expr: Expr) -> Result<Term> {
        let ((term, faults), reads) = match self.known.get(&(quantity, frame)) {
            Some(Some(known)) => known.clone(),
            Some(None) => return Err(self.circular(quantity, expr).into()),
            None => {
                self.known.insert((quantity, frame), None);
                let outer = mem::take(&mut self.reads);
                let value = self.watch(|compiler| match quantity {
                    Quantity::Variable(index) => compiler.variable(index, frame, expr),
                    Quantity::Definition(index) => {
                        let Definition { name, body, scope, .. } = compiler.definitions[index].clone();
                        compiler.about(format!("`{name}`"), |compiler| {
                            compiler.term(body, Context { scope, frame })
                        })
                    }
                })?;
                let known = (value, mem::replace(&mut self.reads, outer));
                self.known.insert((quantity, frame), Some(known.clone()));
                known
            }
        };
        self.note(reads);
        self.raise_all(faults, Lit::TRUE);
        Ok(term)
    }

    /// Records that the expression at hand looks this far.
    pub fn note(&mut self, reads: Reads) {
        self.reads = self.reads.max(reads);
    }

    /// From now on reads expressions on a step from a state to itself.
    pub fn stand_still(&mut self) {
        self.stands_still = true;
        self.known
            .retain(|&(_, frame), known| frame != Frame::Now || !matches!(known, Some((_, Reads::Next))));
    }

    pub fn circular(&self, quantity: Quantity, expr: Expr) -> Diagnostic {
        let name = match quantity {
            Quantity::Variable(index) => &self.variables[index].name,
            Quantity::Definition(index) => &self.definitions[index].name,
        };
        self.error(expr, format!("`{name}` depends on itself"), "this closes the circle")
            .help("break the circle, or state the relation in `INIT`, `INVAR` or `TRANS`")
    }

    /// Runs `work`, and names `subject` in the faults that it finds.
    pub fn about<T>(&mut self, subject: String, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.subject, subject);
        let result = work(self);
        self.subject = outer;
        result
    }

    /// Runs `work`, and holds back the faults that it raises.
    pub fn watch<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Faults)> {
        let outer = mem::take(&mut self.raised);
        let result = work(self);
        let faults = mem::replace(&mut self.raised, outer);
        Ok((result?, faults))
    }

    /// Runs `work`, whose faults count only where `guard` is true.
    pub fn only_if<T>(&mut self, guard: Lit, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (result, faults) = self.watch(work)?;
        self.raise_all(faults, guard);
        Ok(result)
    }

    pub fn raise(&mut self, when: Lit, expr: Expr, what: impl std::fmt::Display) {
        if when != Lit::FALSE {
            let mut message = format!("{what} in {}", self.subject);
            if self.proposition_of(expr).is_none() {
                message += &format!(" (line {})", self.nodes[expr.0].line);
            }
            let number = intern(&mut self.messages, message);
            self.raise_all([(number, when)].into(), Lit::TRUE);
        }
    }

    pub fn raise_all(&mut self, faults: Faults, guard: Lit) {
        for (message, when) in faults {
            let when = self.aig().and(guard, when);
            if when != Lit::FALSE {
                let so_far = self.raised.entry(message).or_insert(Lit::FALSE);
                *so_far = self.circuit.aig.or(*so_far, when);
            }
        }
    }

    /// Makes `faults` part of the design.
    pub fn report(&mut self, faults: &Faults, mut occasion: Occasion) {
        // Version 1 merged these, and the gates that it made for that have their numbers.
        if self.version == Version::One && occasion != Occasion::Start {
            occasion = Occasion::Step;
        }
        for (&message, &when) in faults {
            let so_far = self.reported.entry((message, occasion)).or_insert(Lit::FALSE);
            *so_far = self.circuit.aig.or(*so_far, when);
        }
    }

    pub fn message(&self, number: u32) -> &str {
        &self.messages[number as usize]
    }

    pub fn faults(&self) -> Vec<Fault> {
        let fault =
            |(&(number, occasion), &when)| Fault { when, occasion, message: self.message(number).to_owned() };
        self.reported.iter().map(fault).collect()
    }
}
