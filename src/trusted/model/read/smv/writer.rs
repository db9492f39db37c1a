//! Writes terms into one variable, choosing among the members of sets by fresh inputs.
//!
//! A `case` becomes a multiplexer on the variable's own bits. Only one branch of it counts at a time, as
//! does only one part of a union and only one process, so they all draw on the same inputs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bits;
use super::compiler::Compiler;
use super::term::{Shape, Term};
use super::types::Type;
use super::value::Value;
use crate::support::error::Result;
use crate::trusted::base::aig::{Aig, Lit, width};
use crate::trusted::base::deeper;

/// A canonical code, and after it one more bit: whether the type lacks the value.
type Row = Vec<Lit>;

pub struct Writer {
    pub ty: Arc<Type>,
    choices: Vec<Lit>,
    done: FxHashMap<(Term, usize), Row>,
}

impl Writer {
    pub fn new(ty: &Arc<Type>) -> Writer {
        Writer { ty: ty.clone(), choices: Vec::new(), done: FxHashMap::default() }
    }

    /// The canonical code of a member of `term`, and whether the type lacks that member.
    pub fn write(&mut self, compiler: &mut Compiler, term: Term) -> Result<(Vec<Lit>, Lit)> {
        let mut code = self.row(compiler, term, 0)?;
        let misfit = code.remove(self.ty.width());
        Ok((code, misfit))
    }

    /// The row of `term`, given that the first `used` choices are spoken for.
    fn row(&mut self, compiler: &mut Compiler, term: Term, used: usize) -> Result<Row> {
        compiler.budget.check()?;
        if let Some(row) = self.done.get(&(term, used)) {
            return Ok(row.clone());
        }
        let row = match compiler.terms.shape(term) {
            Shape::Coded { ty, code, is_canonical } if ty == self.ty => {
                let code =
                    if is_canonical { code } else { bits::clamp(compiler.aig(), &code, ty.last_code()) };
                [code, vec![Lit::FALSE]].concat()
            }
            Shape::Value(_) | Shape::Coded { .. } => {
                let value = compiler.terms.value(&mut compiler.circuit.aig, term);
                self.encode(compiler.aig(), &value)
            }
            Shape::Case(branches) => {
                let branch = |(condition, term)| Ok((condition, deeper(|| self.row(compiler, term, used))?));
                let rows = branches.into_iter().map(branch).collect::<Result<Vec<_>>>()?;
                bits::first(compiler.aig(), &rows, self.ty.width() + 1)
            }
            Shape::Union(parts) => {
                let choices = self.choices(compiler, used, width(parts.len()));
                let part = |part| deeper(|| self.row(compiler, part, used + choices.len()));
                let rows = parts.into_iter().map(part).collect::<Result<_>>()?;
                choose(compiler.aig(), &choices, rows)
            }
            Shape::Array(_) => unreachable!("an array suits no variable"),
            Shape::Range(low, high) => {
                let range = Type::Range(low, high);
                let choices = self.choices(compiler, used, range.width());
                let value = range.decode(compiler.aig(), &choices);
                self.encode(compiler.aig(), &value)
            }
        };
        self.done.insert((term, used), row.clone());
        Ok(row)
    }

    fn encode(&self, aig: &mut Aig, value: &Value) -> Row {
        let (code, misfit) = self.ty.encode(aig, value);
        [code, vec![misfit]].concat()
    }

    fn choices(&mut self, compiler: &mut Compiler, used: usize, count: usize) -> Vec<Lit> {
        self.choices.extend(compiler.inputs((used + count).saturating_sub(self.choices.len())));
        self.choices[used..used + count].to_vec()
    }
}

/// One of `rows` for every value of `choices`, and each for some value: every choice halves the field.
fn choose(aig: &mut Aig, choices: &[Lit], mut rows: Vec<Row>) -> Row {
    for &choice in choices {
        let one_of = |pair: &[Row]| {
            pair[0]
                .iter()
                .zip(&pair[pair.len() - 1])
                .map(|(&no, &yes)| either(aig, choice, yes, no))
                .collect()
        };
        rows = rows.chunks(2).map(one_of).collect();
    }
    rows.swap_remove(0)
}

/// A multiplexer in which three-valued simulation sees that `choice` is moot where the two options agree.
fn either(aig: &mut Aig, choice: Lit, yes: Lit, no: Lit) -> Lit {
    let chosen = aig.ite(choice, yes, no);
    if yes.node() == 0 || no.node() == 0 {
        return chosen;
    }
    let both = aig.and(yes, no);
    aig.or(both, chosen)
}
