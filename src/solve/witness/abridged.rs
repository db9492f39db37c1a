//! The counterexample to an abridged question, as one to the question that was asked.

use std::sync::Arc;

use itertools::Itertools;

use super::Witness;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trace::Lasso;
use crate::trusted::base::Interner;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::{Atom, Connective, Formula, Node};
use crate::trusted::model::Abridged;

impl Witness {
    /// Over the propositions of `asked`. If the path ends, it does so where the property has failed.
    pub fn unabridged(mut self, asked: &Formula, abridged: &Abridged, budget: &Budget) -> Witness {
        let ended = self.trace.props.iter().position(|atom| *atom == abridged.ended);
        let end = ended.and_then(|ended| self.trace.letters.iter().position(|letter| letter.contains(ended)));
        if let Some((ended, end)) = ended.zip(end) {
            let shortest =
                self.counts.is_empty().then(|| self.shortest_failure(&abridged.formula, ended, end, budget));
            let length = shortest.and_then(Result::ok).unwrap_or(end);
            self.counts.truncate(length);
            self.trace.letters.truncate(length);
            self.trace.loop_start = length - 1;
            self.variables.iter_mut().for_each(|(_, values)| values.truncate(length));
            Arc::make_mut(&mut self.steps).truncate(length);
            self.finite = true;
        }
        let others = self.trace.props.iter().filter(|&atom| !abridged.formula.props.contains(atom));
        let props: Interner<&Atom> = asked.props.iter().chain(others).collect();
        let places = self.trace.props.iter().map(|atom| props.get_index_of(atom)).collect_vec();
        let renumbered = |letter: &Bits| letter.iter().filter_map(|prop| places[prop]).collect();
        let letters = self.trace.letters.iter().map(renumbered).collect();
        self.trace = Lasso { props: props.into_iter().cloned().collect(), letters, ..self.trace };
        self
    }

    /// The fewest positions after which the property has failed. It has after `end`, from which `ended` is true.
    fn shortest_failure(
        &self,
        formula: &Formula,
        ended: usize,
        end: usize,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let property = match formula[formula.root()] {
            Node::Binary(Connective::Implies, _, property) => property,
            _ => formula.root(),
        };
        let mut candidates = 1..end;
        while !candidates.is_empty() {
            let length = candidates.start.midpoint(candidates.end);
            let letters = [&self.trace.letters[..length], &[Bits::from_iter([ended])]].concat();
            let trace = Lasso { props: self.trace.props.clone(), letters, loop_start: length };
            if trace.evaluator(formula, &self.valuation, budget).truth(property, 0, 0)? {
                candidates.start = length + 1;
            } else {
                candidates.end = length;
            }
        }
        Ok(candidates.end)
    }
}
