//! One question with all that it needs, so that it can be kept, sent to a thread and asked later.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::review::review;
use super::{Inspected, Options, Outcome, Own, Request, Subject};
use crate::log::read::Recording;
use crate::support::error::{Diagnostic, Error, Limit, Result};
use crate::trusted::formula::Property;
use crate::trusted::model::Model;

/// What a property is asked about. The queries of one file share it.
pub enum Topic {
    Sat,
    Model(Inspected),
    Recording(Recording),
    Implies(Property),
    Equiv(Property),
    /// The requirements whose conjunction the property is.
    Review(Vec<Property>),
    /// A model or a log whose reading ended at this limit.
    Unread(Limit),
}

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
    topic: Arc<Topic>,
    options: Options,
    /// The time that reading the inputs took, as far as this query pays for it.
    reading: Duration,
}

impl Query {
    pub(crate) fn new(
        index: usize,
        (property, own): (Property, Own),
        topic: Arc<Topic>,
        options: Options,
        reading: Duration,
    ) -> Query {
        Query(Arc::new(Parts { index, property, own, topic, options, reading }))
    }

    /// The name of its property.
    pub fn name(&self) -> Option<&str> {
        self.0.property.name.as_deref()
    }

    /// The model that it is about.
    pub fn model(&self) -> Option<&Model> {
        if let Topic::Model(inspected) = &*self.0.topic { Some(&inspected.model) } else { None }
    }

    /// What is known to be doubtful before it is asked. Its outcome repeats these.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.request().syntax_warnings()
    }

    /// The time that [`ask`](Self::ask) has. The first query of several pays for reading their inputs.
    pub fn time_limit(&self) -> Option<Duration> {
        self.0.options.timeout.map(|time| time.saturating_sub(self.0.reading))
    }

    /// Finds the answer. A limit gives the verdict `unknown`, and no error.
    pub fn ask(&self) -> Result<Outcome> {
        let (request, start) = (self.request(), Instant::now());
        let budget = self.0.options.budget_of(self.time_limit());
        let outcome = match (&*self.0.topic, &self.0.own.computation) {
            (Topic::Unread(limit), _) => Err(limit.clone().into()),
            (Topic::Review(requirements), _) => review(requirements, &request, &budget),
            (_, Some(computation)) => computation.solve(&request, &budget),
            (_, None) => request.solve(&budget),
        };
        let outcome = if let Err(Error::Limit(limit)) = outcome { request.give_up(limit) } else { outcome };
        Ok(self.completed(outcome?, start.elapsed()))
    }

    /// The outcome at the time limit, for a caller that does not wait until [`ask`](Self::ask) has freed its memory.
    pub fn timed_out(&self) -> Result<Outcome> {
        Ok(self.completed(self.request().give_up(Limit::Time)?, Duration::MAX))
    }

    fn completed(&self, mut outcome: Outcome, spent: Duration) -> Outcome {
        outcome.stats.phases.insert(0, ("read", self.0.reading));
        let time_left = self.time_limit().map(|time| time.saturating_sub(spent));
        Outcome { query: Some(self.clone()), time_left, ..outcome }
    }

    pub(crate) fn is_unread(&self) -> bool {
        matches!(*self.0.topic, Topic::Unread(_))
    }

    pub(crate) fn request(&self) -> Request<'_> {
        let Parts { property, own, topic, options, .. } = &*self.0;
        let subject = match &**topic {
            Topic::Sat | Topic::Review(_) | Topic::Unread(_) => Subject::Sat,
            Topic::Model(model) => Subject::Check { model, prefixes: own.prefixes },
            Topic::Recording(Recording::Lasso(trace)) => Subject::Eval(trace),
            Topic::Recording(Recording::Log(log)) => Subject::Log(log),
            Topic::Implies(second) => Subject::Implies(second),
            Topic::Equiv(second) => Subject::Equiv(second),
        };
        Request { subject, property, options, measure: options.stats }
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
