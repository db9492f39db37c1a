//! Reads SMV, the language of NuSMV 2.7, and compiles it to a circuit.
//!
//! The text is parsed (`lexer`, `parser`), its modules are instantiated (`flatten`, `names`, `resolve`),
//! and its expressions become gates (`expression`, over `term`, `value`, `word` and `bits`, with `vector`
//! for NuSMV's words and `array` for whole arrays). The assignments then give the latches (`assignment`,
//! `writer`, `machine`). A reachable state of the circuit is a reachable state of the model, and one
//! where no input meets the constraint is a deadlock.
//!
//! `atoms` reads those of a formula. `specification` turns the file's properties into formulas, with `ctl` to tell which CTL has an LTL form.
//!
//! Certificates name gates by index, so the same text must always give the same gates in the same order.
//! Nothing here iterates over a hash map.

mod array;
mod assignment;
mod atoms;
mod bits;
mod compiler;
mod ctl;
mod expression;
mod flatten;
mod implications;
mod lexer;
mod machine;
mod names;
mod parser;
mod reference;
mod resolve;
mod sort;
mod specification;
mod syntax;
mod term;
#[cfg(test)]
mod tests;
mod types;
mod value;
mod vector;
mod word;
mod writer;

pub use implications::{InnerImplication, implications};

use self::atoms::Compiled;
use self::compiler::{Compiler, Context, Fairness, Frame};
use self::specification::{Property, Translator};
use self::syntax::Item;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;
use crate::trusted::base::version::Version;
use crate::trusted::formula::Atom;
use crate::trusted::model::circuit::{Carried, Design, Reads, SelfLoop, Variable};
use crate::trusted::model::history::History;

/// A compiled model, to which propositions can be added.
#[derive(Clone, Debug)]
pub struct Smv {
    compiler: Compiler,
    variables: Vec<Variable>,
    properties: Vec<Property>,
}

/// Compiles a model as certificates of `version` have it. The spans of an error point into `text`.
pub fn read(text: &str, version: Version, budget: &Budget) -> Result<Smv> {
    let mut compiler = Compiler::default();
    (compiler.budget, compiler.version) = (budget.clone(), version);
    let modules = parser::modules(text, &mut compiler.nodes, budget)?;
    let flat = flatten::flatten(&mut compiler, &modules)?;
    let variables = compiler.build(&flat)?;
    let (mut properties, mut translator) = (Vec::new(), Translator::new(&mut compiler, text));
    for (scope, item) in flat.items {
        if let Item::Specify(specification) = item {
            properties.push(translator.property(specification, scope)?);
        }
    }
    compiler.budget = Budget::unlimited();
    Ok(Smv { compiler, variables, properties })
}

impl Smv {
    /// The circuit, with each of `atoms` read as a Boolean expression in the module `main`.
    ///
    /// An error in an atom quotes that atom. The spans of any other point into the model's text.
    pub fn design(&self, atoms: &[Atom], budget: &Budget) -> Result<Design> {
        let (compiler, atoms, history) = self.with_atoms(atoms, budget)?;
        Ok(self.assemble(compiler, &atoms, history))
    }

    /// The same, with its reading on a step from a state to itself, if `next()` makes that differ.
    pub fn design_with_self_loop(
        &self,
        atoms: &[Atom],
        budget: &Budget,
    ) -> Result<(Design, Option<SelfLoop>)> {
        let (mut compiler, atoms, history) = self.with_atoms(atoms, budget)?;
        let reads = compiler.reads;
        compiler.stand_still();
        let fairness = compiler.fairness.clone();
        let mut still = |expr, scope| {
            let context = Context { scope, frame: Frame::Now };
            Ok(compiler.watch(|compiler| compiler.condition(expr, context))?.0)
        };
        let still_atoms = atoms
            .iter()
            .map(|atom| atom.expr.map_or(Ok(atom.lit), |expr| still(expr, names::MAIN)))
            .collect::<Result<_>>()?;
        let fair = fairness.into_iter().map(|fairness| match fairness {
            Fairness::Justice(expr, scope) => still(expr, scope),
            Fairness::Compassion(recurs, Reads::State) => Ok(recurs),
            Fairness::Compassion(..) => Err(Error::from(Diagnostic::new(Wording::new(|audience| {
                let option = audience.setting("deadlock", "loop");
                format!(
                    "{option} cannot be used with a `COMPASSION` that reads an input, `running` or `next()`"
                )
            })))),
        });
        let self_loop = SelfLoop { atoms: still_atoms, fair: fair.collect::<Result<_>>()? };
        let differs = std::mem::replace(&mut compiler.reads, reads) == Reads::Next;
        Ok((self.assemble(compiler, &atoms, history), differs.then_some(self_loop)))
    }

    /// The compiler once it has read the `atoms`, and what it made of them.
    fn with_atoms(&self, atoms: &[Atom], budget: &Budget) -> Result<(Compiler, Vec<Compiled>, History)> {
        let mut compiler = self.compiler.clone();
        compiler.budget = budget.clone();
        compiler.reads = Reads::State;
        let mut history = History::default();
        let compile = |(index, atom)| compiler.atom(atom, index, &mut history);
        let atoms = atoms.iter().enumerate().map(compile).collect::<Result<_>>()?;
        Ok((compiler, atoms, history))
    }

    fn assemble(&self, compiler: Compiler, atoms: &[Compiled], history: History) -> Design {
        Design {
            history,
            constrains_steps: true,
            reads: compiler.reads,
            atoms: atoms.iter().map(|atom| atom.lit).collect(),
            variables: self.variables.clone(),
            vectors: Vec::new(),
            faults: compiler.faults(),
            circuit: compiler.circuit,
        }
    }

    /// The properties of the file, one for each instance of the module in which they stand.
    pub fn carried(&self) -> Vec<Carried> {
        self.properties.iter().map(|property| property.carried.clone()).collect()
    }

    /// Whether the property at `index` of [`Smv::carried`] is an `INVARSPEC`.
    pub fn carried_is_safety(&self, index: usize) -> bool {
        self.properties.get(index).is_some_and(|property| property.is_invariant)
    }
}
