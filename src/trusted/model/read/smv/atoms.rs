//! Reads the atoms of a formula in the module `main`.
//!
//! A proposition, quoted text and a plain comparison are expressions of SMV. A comparison that calculates
//! means what it does on any model, so only its names are: it is exact, where the words of SMV would wrap.

use rustc_hash::FxHashMap;

use super::compiler::{Compiler, Context, Frame};
use super::names::{Entity, MAIN};
use super::parser;
use super::syntax::Expr;
use crate::support::error::Result;
use crate::trusted::base::Interner;
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::{FROM_ZERO, Predicate, Scalar, SymbolicValue};
use crate::trusted::formula::Atom;
use crate::trusted::model::circuit::{Occasion, Reads};
use crate::trusted::model::history::History;

const NOW: Context = Context { scope: MAIN, frame: Frame::Now };

pub struct Compiled {
    pub lit: Lit,
    /// Nothing for a comparison that calculates.
    pub expr: Option<Expr>,
}

impl Compiler {
    /// `index` is the place of the atom among those of its formula.
    pub fn atom(&mut self, atom: &Atom, index: usize, history: &mut History) -> Result<Compiled> {
        // Only a variable or a definition has bits. Whatever else has an index is for SMV to read.
        let known = |name: &str| {
            matches!(self.names.entities.get(name), Some(Entity::Quantity(_))).then_some(FROM_ZERO)
        };
        let is_quoted = atom.comparison().is_none() && atom.predicate().is_some();
        // A constant such as `0ud4_1` shows that the arithmetic of words is meant.
        let has_word = |predicate: &Predicate| predicate.names().any(|name| name.starts_with('0'));
        match atom
            .resolved(&known)
            .filter(|it| !is_quoted && it.calculates() && !has_word(it) && !self.has_array(it))
        {
            Some(predicate) => Ok(Compiled { lit: self.comparison(&predicate, index, history)?, expr: None }),
            None => {
                let expr = self.parse(atom)?;
                let subject = format!("the proposition `{atom}`");
                let (lit, _) = self.observe(subject, expr, NOW, Occasion::Atom(index))?;
                Ok(Compiled { lit, expr: Some(expr) })
            }
        }
    }

    fn has_array(&self, predicate: &Predicate) -> bool {
        predicate.names().any(|name| matches!(self.names.entities.get(name), Some(Entity::Array(..))))
    }

    fn comparison(&mut self, predicate: &Predicate, index: usize, history: &mut History) -> Result<Lit> {
        let mut codes = Interner::default();
        let mut signals = FxHashMap::default();
        for name in predicate.names() {
            let expr = self.parse(name)?;
            let outer = std::mem::take(&mut self.reads);
            let (term, faults) = self.about(format!("`{name}`"), |it| it.watch(|it| it.term(expr, NOW)))?;
            self.report(&faults, Occasion::Atom(index));
            if self.reads == Reads::Next {
                let error =
                    self.error(expr, "a definition that reads `next()` cannot be calculated with", "");
                return Err(error.help("put the whole comparison in double quotes").into());
            }
            self.note(outer);
            if predicate.equated().is_none() {
                self.magnitude(term, expr)?;
            }
            let value = self.single(term, expr)?;
            let aig = self.aig();
            let number = value.number.as_ref().map(|number| SymbolicValue::whole(number.signed(aig)));
            let mut signal =
                number.unwrap_or_else(|| SymbolicValue::constant(&Scalar::of_truth(false), &mut codes));
            for (symbol, &condition) in &value.symbols {
                let symbol = SymbolicValue::constant(&Scalar::Name(symbol.to_string()), &mut codes);
                signal = SymbolicValue::select(&[condition], &[signal, symbol], aig);
            }
            signals.insert(name, signal);
        }
        Ok(history.atom(predicate, &|name| signals[name].clone(), &mut self.circuit, &self.budget)?)
    }

    fn parse(&mut self, text: &str) -> Result<Expr> {
        // A name that the model has in quotes needs no second pair in a formula.
        let quoted = format!("\"{text}\"");
        let is_known = |name: &str| self.names.entities.contains_key(name);
        let text = if is_known(&quoted) && !is_known(text) { &quoted } else { text };
        self.proposition = Some((self.nodes.len(), text.to_owned()));
        parser::expression(text, &mut self.nodes, &self.budget)
            .map_err(|error| error.in_source("proposition", text))
    }
}
