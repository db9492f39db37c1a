//! The log of a clausal proof: each clause that was assumed or derived, and what it rests on.
//!
//! Most of what a solver learns plays no part in the end. Following the premises back from the
//! goals trims the proof, and shows which assumptions it needs.

use crate::trusted::base::aig::Lit;

#[derive(Clone, Default)]
pub struct Log {
    steps: Vec<Step>,
    /// The premises of the clause that is being derived.
    premises: Vec<u32>,
    assumptions: usize,
    /// The steps that the proof needs, but whose premises are not yet marked.
    todo: Vec<u32>,
}

#[derive(Clone)]
struct Step {
    source: Source,
    is_needed: bool,
}

#[derive(Clone)]
enum Source {
    /// The number of the clause among those that were added.
    Assumed(usize),
    Derived {
        clause: Vec<Lit>,
        premises: Vec<u32>,
    },
}

impl Log {
    pub fn assume(&mut self) -> u32 {
        self.assumptions += 1;
        self.push(Source::Assumed(self.assumptions - 1))
    }

    pub(super) fn rely_on(&mut self, step: u32) {
        self.premises.push(step);
    }

    pub fn derive(&mut self, clause: &[Lit]) -> u32 {
        let premises = std::mem::take(&mut self.premises);
        self.push(Source::Derived { clause: clause.to_vec(), premises })
    }

    /// Marks a step as needed. One that fixes a value for good always is, since its uses are not logged.
    pub fn keep(&mut self, step: u32) {
        self.todo.push(step);
    }

    /// Marks all that the last refutation rests on as needed, and returns the assumed clauses among it
    /// that were not needed before, by their order of arrival.
    pub fn keep_refutation(&mut self) -> Vec<usize> {
        let mut assumed = Vec::new();
        self.todo.append(&mut self.premises);
        while let Some(step) = self.todo.pop() {
            let Step { source, is_needed } = &mut self.steps[step as usize];
            match source {
                _ if std::mem::replace(is_needed, true) => {}
                Source::Assumed(number) => assumed.push(*number),
                Source::Derived { premises, .. } => self.todo.append(premises),
            }
        }
        assumed
    }

    /// The derived clauses that are needed, in order.
    pub fn into_lemmas(self) -> impl Iterator<Item = Vec<Lit>> {
        self.steps.into_iter().filter(|step| step.is_needed).filter_map(|step| match step.source {
            Source::Assumed(_) => None,
            Source::Derived { clause, .. } => Some(clause),
        })
    }

    fn push(&mut self, source: Source) -> u32 {
        self.steps.push(Step { source, is_needed: false });
        self.steps.len() as u32 - 1
    }
}
