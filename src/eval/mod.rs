//! The exact truth of a formula on a lasso, from the definitions.
//!
//! The certificate checker relies on this module, so it uses no automata and unrolls the trace to no
//! fixed depth. It computes with infinite objects that repeat:
//!
//! - [`term`] defines every operator by a few;
//! - [`sequence`] holds an infinite sequence of bits, and has the operators of LTL;
//! - [`table`] holds the truth of a term on all intervals, and has the interval operators;
//! - [`region`] says which part of each table the question depends on.

#[cfg(test)]
mod oracle;
mod region;
mod sequence;
mod table;
mod term;
#[cfg(test)]
mod tests;

use self::region::Region;
use self::table::Table;
use self::term::Term;
use crate::base::budget::Budget;
use crate::base::error::Limit;
use crate::formula::{Formula, Id, Value};
use crate::trace::Lasso;

/// Whether `trace` satisfies `formula`, given a value for each parameter.
///
/// Propositions are matched by name, and those that the trace lacks are false.
pub fn holds(formula: &Formula, valuation: &[Value], trace: &Lasso, budget: &Budget) -> Result<bool, Limit> {
    Evaluator::new(formula, valuation, trace, budget).truth(formula.root(), 0, 0)
}

/// Answers many questions about one formula on one trace, computing only what they need.
pub struct Evaluator<'a> {
    trace: &'a Lasso,
    budget: Budget,
    /// The term of each subformula.
    images: Vec<usize>,
    terms: Vec<Term>,
    /// Where the table of each term is sure to be right.
    regions: Vec<Region>,
    tables: Vec<Table>,
}

impl<'a> Evaluator<'a> {
    pub fn new(formula: &Formula, valuation: &[Value], trace: &'a Lasso, budget: &Budget) -> Self {
        let (terms, images) = term::define(formula, valuation, &trace.props);
        let (regions, tables) = (vec![Region::default(); terms.len()], vec![Table::default(); terms.len()]);
        Evaluator { trace, budget: budget.clone(), images, terms, regions, tables }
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
