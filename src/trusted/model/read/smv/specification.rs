//! Rewrites the properties of a model in our formula syntax.
//!
//! Every operator gets parentheses, since the two syntaxes differ in precedence. Each largest part
//! without a temporal operator becomes a quoted proposition, with its names given as paths from `main`.
//! CTL loses its path quantifiers, where `ctl` finds that this keeps its meaning.

use super::compiler::{Compiler, Context, Frame};
use super::ctl::Fragment;
use super::lexer::{Class, tokens};
use super::names::{Entity, join};
use super::syntax::{Expr, Form, Logic, Specification, Statement};
use crate::support::error::{Error, Result};
use crate::trusted::base::deeper;
use crate::trusted::expression::Name;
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
                    Printer::new(self.compiler, self.text, scope, *context)?.statement(statement)?;
                (Ok(formula), language)
            }
            Statement::Ctl(_) | Statement::Compute(..) => {
                let scratch = self.scratch.get_or_insert_with(|| self.compiler.clone());
                scratch.reads = Reads::State;
                match Printer::new(scratch, self.text, scope, *context).and_then(|it| it.statement(statement))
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

struct Printer<'a> {
    compiler: &'a mut Compiler,
    text: &'a str,
    scope: usize,
    printed: String,
}

impl<'a> Printer<'a> {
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
        Ok(Printer { compiler, text, scope, printed: String::new() })
    }

    fn statement(mut self, statement: &Statement) -> Result<(String, Language)> {
        Ok(match *statement {
            Statement::Ltl(formula) => (self.take(Self::formula, formula)?, Language::Linear),
            Statement::Invariant(expr) => {
                (format!("G {}", self.take(Self::proposition, expr)?), Language::Linear)
            }
            Statement::Ctl(formula) => {
                let context = Context { scope: self.scope, frame: Frame::Now };
                Fragment { compiler: self.compiler, context }.require_linear((formula, true))?;
                (self.take(Self::formula, formula)?, Language::Ctl)
            }
            Statement::Compute(extreme, [start, end]) => {
                let (start, end) = (self.take(Self::proposition, start)?, self.take(Self::proposition, end)?);
                let formula = match extreme {
                    Extreme::Min => format!("G ({start} -> G{{<{}}} !{end})", Extreme::PARAMETER),
                    Extreme::Max => format!("G ({start} -> F{{<{}}} {end})", Extreme::PARAMETER),
                };
                (formula, Language::Compute(extreme, [start, end]))
            }
            Statement::Skipped(ref reason) => return Err(Error::input(reason)),
        })
    }

    fn take(&mut self, print: fn(&mut Self, Expr) -> Result<()>, expr: Expr) -> Result<String> {
        print(self, expr).map(|()| std::mem::take(&mut self.printed))
    }

    fn formula(&mut self, expr: Expr) -> Result<()> {
        let node = &self.compiler.nodes[expr.0];
        let (left, operator, right) = match node.form {
            _ if !node.is_temporal => return self.proposition(expr),
            Form::Not(inner) => (None, "!".to_owned(), inner),
            Form::Prefix(letter, bounds, inner) => (None, prefix(letter, bounds), inner),
            Form::Infix(letter, None, a, b) => (Some(a), letter.to_string(), b),
            Form::Infix(letter, Some((first, last)), a, b) => {
                (Some(a), format!("{letter}[{first},{last}]"), b)
            }
            Form::Quantified { path, .. } => return deeper(|| self.formula(path)),
            Form::Logic(operator, a, b) => (Some(a), connective(operator).to_owned(), b),
            _ => return self.proposition(expr),
        };
        self.printed += "(";
        if let Some(left) = left {
            deeper(|| self.formula(left))?;
            self.printed += " ";
        }
        self.printed += &operator;
        self.printed += " ";
        deeper(|| self.formula(right))?;
        self.printed += ")";
        Ok(())
    }

    fn proposition(&mut self, expr: Expr) -> Result<()> {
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
        self.printed += &Name { text: atom, is_quoted: true }.to_string();
        Ok(())
    }
}

fn prefix(letter: char, bounds: Option<(i64, i64)>) -> String {
    match bounds {
        None => letter.to_string(),
        Some((first, last)) if matches!(letter, 'F' | 'G') => format!("{letter}[{first}:{last}]"),
        Some((first, last)) => format!("{letter}{{={first}}} {letter}{{<={}}}", last - first),
    }
}

fn connective(operator: Logic) -> &'static str {
    match operator {
        Logic::And => "&",
        Logic::Or => "|",
        Logic::Xor => "xor",
        Logic::Implies => "->",
        Logic::Iff => "<->",
    }
}
