//! One question with all that it needs, so that it can be kept, sent to a thread and asked later.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::carried::{Computation, Own};
use super::request::{Request, Subject};
use crate::solve::options::Options;
use crate::support::error::{Diagnostic, Error};
use crate::trusted::formula::Property;
use crate::trusted::model::Model;

/// A question that is ready to be asked. [`Properties`](crate::Properties) makes them. Clones are cheap.
///
/// It prints as messages call it: ``property `safe` ``, or `property 2` if the second has no name.
#[derive(Clone)]
pub struct Query(Arc<Parts>);

struct Parts {
    /// Its place among the queries that were made together.
    index: usize,
    /// The assumptions of `options` are part of it already.
    property: Property,
    own: Own,
    subject: Arc<Subject>,
    options: Options,
    /// The time that reading the inputs took, as far as this query pays for it.
    reading: Duration,
}

impl Query {
    pub(crate) fn new(
        index: usize,
        (property, own): (Property, Own),
        subject: Arc<Subject>,
        options: Options,
        reading: Duration,
    ) -> Query {
        Query(Arc::new(Parts { index, property, own, subject, options, reading }))
    }

    /// The name of its property.
    pub fn name(&self) -> Option<&str> {
        self.0.property.name.as_deref()
    }

    /// The model that it is about.
    pub fn model(&self) -> Option<&Model> {
        if let Subject::Model(inspected) = &*self.0.subject { Some(&inspected.model) } else { None }
    }

    /// What is known to be doubtful before it is asked. Its outcome repeats these.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.request().syntax_warnings()
    }

    /// The time that [`ask`](Self::ask) has. The first query of several pays for reading their inputs.
    pub fn time_limit(&self) -> Option<Duration> {
        self.0.options.timeout.map(|time| time.saturating_sub(self.0.reading))
    }

    pub(crate) fn reading_time(&self) -> Duration {
        self.0.reading
    }

    /// For a statement of a design or of a file of assertions that could not be read: an error that says why. Asking it gives `unknown`,
    /// so that the answers to the other statements are not lost.
    pub fn refusal(&self) -> Option<Error> {
        self.0.own.left_out.clone()
    }

    /// Whether it is about a `cover`, so that its verdict is `sat` or `unsat`.
    pub fn is_cover(&self) -> bool {
        self.0.own.is_cover
    }

    pub(crate) fn computation(&self) -> Option<&Computation> {
        self.0.own.computation.as_ref()
    }

    pub(crate) fn request(&self) -> Request<'_> {
        let Parts { property, own, subject, options, .. } = &*self.0;
        Request { subject, property, options, prefixes: own.prefixes }
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => write!(f, "property `{name}`"),
            None => write!(f, "property {}", self.0.index + 1),
        }
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("name", &self.name()).field("text", &self.0.property.text).finish()
    }
}
