//! Outcomes as people and scripts read them.
//!
//! A [`Story`] is told in two parts: a `summary` in words, and an `illustration` or several, each a trace as a
//! `timeline` with the `reasons` for the formula's truth on it. The `terminal` and the `report` draw
//! the same parts. `json` needs none of them, so scripts do not pay for explanations.

pub mod aiger;
pub mod automaton;
mod findings;
mod illustration;
pub mod json;
mod logs;
mod pumping;
mod reasons;
mod related;
pub mod report;
pub mod stats;
mod summary;
pub mod terminal;
#[cfg(test)]
mod tests;
mod timeline;
mod trace;
pub mod vcd;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub use self::illustration::Illustration;
pub use self::trace::{Reading, Trace};
use crate::solve::{Delay, Outcome, Query, Subject, Witness};
use crate::support::budget::Budget;
use crate::trusted::certificate::{Resets, Valuation, Verdict};
use crate::trusted::formula::{Formula, Id, Node};
use crate::trusted::model::graph::Graph;
use crate::trusted::model::{Body, Model};

/// A question and its outcome.
pub struct Story<'a> {
    pub name: Option<String>,
    /// The formula that was decided.
    pub formula: Cow<'a, Formula>,
    pub subject: &'a Subject,
    /// Whether it is about the finite paths of a model.
    pub prefixes: bool,
    /// Whether the formula says that a cover is never met. The verdict is then that on the cover.
    pub is_cover: bool,
    pub outcome: &'a Outcome,
    pub resets: Resets<'a>,
    /// Whether anything is assumed besides those.
    pub has_assumed_formulas: bool,
    pub with_stats: bool,
    pub view: View,
    /// What is left of the property's limits. Past them, the verdict is told without its reasons.
    pub budget: Budget,
}

/// What the user wants to see of a trace.
#[derive(Default)]
pub struct View {
    /// The names of the rows beside those of the formula, each perhaps ending in `*`. Without any, they are chosen.
    pub rows: Vec<String>,
    /// Whether to show every step.
    pub unfolds: bool,
}

/// A story, with the traces that show it.
pub struct Explained<'a> {
    pub story: Story<'a>,
    pub illustrations: &'a [Illustration],
}

impl<'a> Story<'a> {
    /// The story of the `outcome` of `query`. Whatever is computed for it must fit in `budget`.
    pub fn new(query: &'a Query, outcome: &'a Outcome, budget: Budget) -> Self {
        let request = query.request();
        Story {
            name: request.property.name.clone(),
            formula: request.formula(),
            subject: request.subject,
            prefixes: request.prefixes,
            is_cover: query.is_cover(),
            outcome,
            resets: request.options.resets(),
            has_assumed_formulas: !request.options.assume.is_empty(),
            with_stats: request.options.stats,
            view: View { rows: request.options.show.clone(), unfolds: request.options.unfold },
            budget,
        }
    }

    pub fn illustrations(&self) -> Vec<Illustration> {
        let mut illustrations = illustration::illustrations(self);
        // The bound of a `COMPUTE`'s formula is one off its value, and would mislead in a heading.
        if let (Some((_, Delay::Steps(_))), Some(first)) = (self.outcome.delay, illustrations.first_mut()) {
            first.heading = "Here is a run with that delay:".into();
        }
        illustrations
    }

    /// One of the outcome's witnesses, as callers read it.
    pub fn trace(&self, witness: &'a Witness) -> Trace<'a> {
        let valuation = Valuation::of(&self.formula, witness.valuation.iter().copied().enumerate());
        Trace { witness, graph: self.graph(), valuation }
    }

    /// The outcome's warnings as the programs word them. A caller may have added some, or taken some away.
    fn warnings(&self) -> Vec<String> {
        let diagnostics = self.outcome.diagnostics().iter();
        let for_programs: FxHashMap<_, _> =
            diagnostics.map(|it| (it.to_string(), format!("{it:#}"))).collect();
        self.outcome.warnings.iter().map(|text| for_programs.get(text).unwrap_or(text).clone()).collect()
    }

    /// What the user has asked about in the subformula `id`. That is all of it, but for a cover, which stands under a `!`.
    fn stated(&self, id: Id) -> Id {
        let mut descent = std::iter::successors(Some(id), |&id| self.formula[id].operands().last());
        let negated = |id| if let Node::Not(cover) = self.formula[id] { Some(cover) } else { None };
        if self.is_cover { descent.find_map(negated).unwrap_or(id) } else { id }
    }

    fn is_positive(&self) -> bool {
        self.outcome.verdict.is_positive()
    }

    /// The first word of the outcome, and whether it is good news.
    pub fn headline(&self) -> (String, bool) {
        match self.outcome.delay {
            Some(_) => ("computed".to_owned(), true),
            None => (self.outcome.verdict.to_string(), self.is_positive()),
        }
    }

    /// Whether the verdict is unknown, or is good news for a set of requirements whose review is not.
    fn is_in_doubt(&self) -> bool {
        let has_findings = self.outcome.review.as_ref().is_some_and(|review| !review.is_clean());
        self.outcome.verdict == Verdict::Unknown || self.is_positive() && has_findings
    }

    fn model(&self) -> Option<&'a Model> {
        if let Subject::Model(model) = self.subject { Some(&model.model) } else { None }
    }

    /// The model, if it lists its states.
    fn graph(&self) -> Option<&'a Graph> {
        if let Body::Graph(graph) = &self.model()?.body { Some(graph) } else { None }
    }
}

/// A number with its noun, such as "1 row" or "2 rows".
fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
