//! The question as the search for segments reads it: the terms of `eval`, and a system without latches.

use super::truth::Terms;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::eval::term::{self, Term};
use crate::trusted::formula::Value;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::Question;

/// What a witness has to do.
pub struct Goal {
    pub terms: Terms,
    /// The term `root` must have `value` at the first position.
    pub root: usize,
    pub value: bool,
    /// The system, which has no latches, and the literal of each proposition.
    pub circuit: Circuit,
    pub atoms: Vec<Lit>,
}

impl Goal {
    pub fn new(question: &Question, valuation: &[Value], budget: &Budget) -> Result<Goal, Limit> {
        let ((terms, root), (circuit, atoms)) =
            (terms(question, valuation), question.system.to_circuit(budget)?);
        Ok(Goal { terms: Terms::new(terms, budget)?, root, value: !question.refuting, circuit, atoms })
    }
}

/// The terms of the formula, and the one that stands for all of it.
pub fn terms(question: &Question, valuation: &[Value]) -> (Vec<Term>, usize) {
    let formula = &question.formula;
    let (terms, images, _) = term::define(formula, valuation, &formula.props);
    (terms, images[formula.root().index()])
}
