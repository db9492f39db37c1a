//! The exact truth of a formula on a lasso, from the definitions.
//!
//! The certificate checker relies on this module, so it uses no automata and unrolls the trace to no
//! fixed depth. It computes with infinite objects that repeat:
//!
//! - [`term`] defines every operator by a few;
//! - [`sequence`] holds an infinite sequence of bits on a [`tape`], and has the operators of LTL;
//! - [`table`] holds the truth of a term on all intervals, and has the interval operators;
//! - [`attempt`] runs the sequences of SystemVerilog, which alone are defined by an automaton;
//! - [`region`] says which part of each table the question depends on.
//!
//! The trace and all sequences are kept by their runs of equal items. So an operator of LTL costs as
//! much as the trace has changes, and an interval operator that much for each position.

mod attempt;
#[cfg(test)]
pub(crate) mod oracle;
mod region;
mod run_length;
mod sequence;
mod table;
mod tape;
pub mod term;
#[cfg(test)]
mod tests;

pub use run_length::RunLength;
pub use tape::ENDLESS;

use std::borrow::Cow;

use self::region::Region;
use self::table::Table;
use self::term::Term;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::{Atom, Formula, Id, Value};
use crate::trusted::pattern::Pattern;

/// Whether a trace satisfies `formula`, given a value for each parameter. Its letters are over the formula's atoms.
pub fn holds_on_runs(
    formula: &Formula,
    valuation: &[Value],
    trace: &RunLength<Bits>,
    budget: &Budget,
) -> Result<bool, Limit> {
    Evaluator::on_runs(formula, valuation, &formula.props, Cow::Borrowed(trace), budget).truth(
        formula.root(),
        0,
        0,
    )
}

/// Answers many questions about one formula on one trace, computing only what they need.
pub struct Evaluator<'a> {
    trace: Cow<'a, RunLength<Bits>>,
    /// The length of the trace's loop.
    period: usize,
    budget: Budget,
    /// The term of each subformula.
    images: Vec<usize>,
    terms: Vec<Term>,
    patterns: Vec<Pattern>,
    /// Where the table of each term is sure to be right.
    regions: Vec<Region>,
    tables: Vec<Table>,
}

impl<'a> Evaluator<'a> {
    /// The trace is over `props`. They are matched by name, and an atom that is not among them is false.
    pub fn on_runs<'p>(
        formula: &Formula,
        valuation: &[Value],
        props: impl IntoIterator<Item = &'p Atom>,
        trace: Cow<'a, RunLength<Bits>>,
        budget: &Budget,
    ) -> Self {
        let (terms, images, patterns) = term::define(formula, valuation, props);
        let regions = vec![Region::default(); terms.len()];
        let tables = vec![Table::default(); terms.len()];
        Evaluator {
            period: trace.period(),
            trace,
            budget: budget.clone(),
            images,
            terms,
            patterns,
            regions,
            tables,
        }
    }

    /// Whether a subformula is true on `[x,y]`, where `x <= y`. Runs of questions with one `x` are cheapest.
    pub fn truth(&mut self, id: Id, x: usize, y: usize) -> Result<bool, Limit> {
        assert!(x <= y, "an interval does not end before it starts");
        let term = self.images[id.index()];
        if !self.regions[term].contains(x, y) {
            // Doubling keeps a series of ever larger questions from starting afresh each time.
            let beyond = |n: usize| n.saturating_mul(2).saturating_add(1);
            self.widen(term, Region { starts: beyond(x), lengths: beyond(y - x) });
        }
        Ok(if x == y { self.points(term)?.get(x) } else { self.row(term, x)?.get(y - x) })
    }

    /// Adds to the region of a term, and forgets every table that rests on a region that grew.
    fn widen(&mut self, term: usize, more: Region) {
        let before = self.regions.clone();
        self.regions[term] = before[term].join(more);
        for index in (0..=term).rev() {
            if self.regions[index] != before[index] {
                let needed = self.regions[index].of_operands(self.terms[index]);
                self.terms[index].operands().for_each(|f| self.regions[f] = self.regions[f].join(needed));
            }
        }
        let mut stale = Vec::with_capacity(self.terms.len());
        for (index, term) in self.terms.iter().enumerate() {
            stale.push(self.regions[index] != before[index] || term.operands().any(|f| stale[f]));
            if stale[index] {
                self.tables[index] = Table::default();
            }
        }
    }
}
