//! A property, and what it is asked about.

use std::borrow::Cow;

use crate::log::Log;
use crate::solve::inspect::Inspected;
use crate::solve::options::Options;
use crate::support::error::{Diagnostic, Error, Limit};
use crate::trace::Lasso;
use crate::trusted::certificate::Task;
use crate::trusted::formula::{Connective, Formula, Property};

/// What a property is asked about. The queries of one file share it.
pub enum Subject {
    /// Some trace.
    Sat,
    /// Every trace of a model.
    Model(Inspected),
    /// One trace.
    Lasso(Lasso),
    /// One finite trace.
    Log(Box<Log>),
    /// Another formula.
    Implies(Property),
    Equiv(Property),
    /// The requirements whose conjunction the property is.
    Review(Requirements),
    /// A model or a log whose reading ended at this limit.
    Unread(Limit),
}

/// A set to review.
pub struct Requirements {
    pub list: Vec<Property>,
    /// The names of those that could not be read, each with the reason.
    pub unread: Vec<(String, String)>,
}

impl Subject {
    /// What a certificate calls the question that is searched.
    pub fn task(&self) -> Task {
        match self {
            Subject::Model(_) => Task::Check,
            Subject::Implies(_) => Task::Implies,
            Subject::Equiv(_) => Task::Equiv,
            _ => Task::Sat,
        }
    }

    /// The formula that the property is compared with.
    pub fn second(&self) -> Option<&Property> {
        if let Subject::Implies(second) | Subject::Equiv(second) = self { Some(second) } else { None }
    }
}

/// A question as the user put it.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub subject: &'a Subject,
    /// The assumptions of `options` are part of it already.
    pub property: &'a Property,
    pub options: &'a Options,
    /// Whether it is about every finite path of a model. The formula is then an invariant.
    pub prefixes: bool,
}

impl<'a> Request<'a> {
    /// The formula that is decided.
    pub fn formula(&self) -> Cow<'a, Formula> {
        let first = &self.property.formula;
        let combined = |how, second: &Property| Cow::Owned(Formula::combine(how, first, &second.formula));
        match self.subject {
            Subject::Implies(second) => combined(Connective::Implies, second),
            Subject::Equiv(second) => combined(Connective::Iff, second),
            _ => Cow::Borrowed(first),
        }
    }

    /// The warnings that came of reading its formulas.
    pub fn syntax_warnings(&self) -> impl Iterator<Item = &'a Diagnostic> + use<'a> {
        [self.property].into_iter().chain(self.subject.second()).flat_map(|property| &property.warnings)
    }

    /// Quotes the formula in an error that has spans of it.
    pub fn locate(&self, error: Error) -> Error {
        match error {
            Error::Input(diagnostic) => self.formula().locate(diagnostic).into(),
            other => other,
        }
    }
}
