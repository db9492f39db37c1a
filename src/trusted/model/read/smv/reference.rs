//! The term that a name stands for: a variable, a definition, a whole array, or a fact about processes.

use super::compiler::{Compiler, Context, Frame};
use super::names::{Entity, PROCESS_SELECTOR, join};
use super::syntax::Expr;
use super::term::Term;
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::model::circuit::Reads;

impl Compiler {
    pub fn reference(&mut self, expr: Expr, context: Context) -> Result<Term> {
        let (mut branches, mut none_so_far) = (Vec::new(), Lit::TRUE);
        for (condition, path) in self.paths(expr, context)? {
            let taken = self.aig().and(none_so_far, condition);
            none_so_far = self.aig().and(none_so_far, !condition);
            let term = self.only_if(taken, |compiler| compiler.named(&path, expr, context))?;
            branches.push((condition, term));
        }
        Ok(self.terms.case(branches))
    }

    /// The term of what is declared under `path`.
    fn named(&mut self, path: &str, expr: Expr, context: Context) -> Result<Term> {
        match self.entity(path, expr, context.scope)? {
            Entity::Quantity(quantity) => self.read(quantity, context.frame, expr),
            Entity::Running(process) if context.frame == Frame::Now => {
                self.note(Reads::Inputs);
                Ok(self.terms.boolean(self.running[process]))
            }
            Entity::Running(_) => Err(self.misplaced(expr, "`running`", context.frame)),
            Entity::Instance(_) if self.processes.iter().any(|name| name == path) => {
                Ok(self.terms.symbol(path.into()))
            }
            Entity::Instance(_) => Err(self
                .error(expr, "an instance of a module has no value", "name one of its variables")
                .into()),
            Entity::Array(low, high) => {
                let element = |index| deeper(|| self.named(&format!("{path}[{index}]"), expr, context));
                let elements = (low..=high).map(element).collect::<Result<_>>()?;
                Ok(self.terms.array(low, elements))
            }
        }
    }

    /// Whether `name` is the selector of processes or its value `main`, and the model gives it no other meaning.
    pub fn is_about_processes(&self, name: &str, scope: usize) -> bool {
        matches!(name, PROCESS_SELECTOR | "main")
            && !self.processes.is_empty()
            && !self.names.symbols.contains(name)
            && !self.names.entities.contains_key(&join(&self.names.scopes[scope].path, name))
    }

    pub fn scheduled(&mut self, name: &str, expr: Expr, context: Context) -> Result<Term> {
        if name != PROCESS_SELECTOR {
            return Ok(self.terms.symbol(name.into()));
        }
        if context.frame != Frame::Now {
            return Err(self.misplaced(expr, &format!("`{name}`"), context.frame));
        }
        self.note(Reads::Inputs);
        let names = self.processes.iter().map(|name| self.terms.symbol(name.as_str().into()));
        let branches = self.running.iter().copied().zip(names).collect();
        Ok(self.terms.case(branches))
    }
}
