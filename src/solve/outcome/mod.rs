//! What comes of a question.

mod delay;
mod measurement;
mod review;

pub use delay::Delay;
pub use measurement::{Excerpt, Measurement, Overview, Places, Spread};
pub use review::{Clash, Finding, Review};

use std::path::PathBuf;
use std::time::Duration;

use super::options::Engine;
use super::question::Query;
use super::search::{Seen, Stats};
use super::witness::Witness;
use crate::support::error::{Diagnostic, Limit, WarningKind};
use crate::trusted::certificate::{Certificate, Valuation, Verdict};
use crate::trusted::formula::{Period, Value};
use crate::trusted::model::circuit::Extreme;

/// A verdict, and all that goes with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// With a positive verdict, a valuation that works. Otherwise the values that were set.
    pub valuation: Valuation,
    /// Whether the valuation is proved best, or the front complete, if that was asked for.
    pub optimal: Option<bool>,
    /// The minimal values of the free upward parameters, if they were asked for.
    pub pareto: Option<Vec<Valuation>>,
    /// The engine that settled the verdict.
    pub engine: Option<Engine>,
    /// The search that did, by the name that `--stats` gives it. An engine has several, and their names may change.
    pub search: Option<&'static str>,
    /// Why the verdict is unknown, or why the valuation may not be the best.
    pub reason: Option<String>,
    /// What a user should know about the answer, such as that it is vacuous. See also [`diagnostics`](Self::diagnostics).
    pub warnings: Vec<String>,
    /// With `holds` for a model, or `true` on a log: each implication whose right side could be `false` without changing
    /// the verdict. If the model has no fair trace and the formula no implication, the formula itself.
    pub vacuous: Vec<String>,
    /// Whether the search for those ended within its allowance, if there was one.
    pub vacuity_complete: Option<bool>,
    /// The optimised parameters whose least value is 1. Parameters start at 1, so 0 might work too.
    pub at_minimum: Vec<String>,
    /// For a design in Verilog, the names of its `assume` statements that applied.
    pub assumptions: Vec<String>,
    /// The simulator that agreed with the circuit, on random inputs and on this outcome's traces.
    pub cross_checked: Option<String>,
    /// A certificate that the checker has accepted, if one was asked for.
    pub certificate: Option<Certificate>,
    /// For a log, where the verdict and the best values come from.
    pub measurement: Option<Measurement>,
    /// For a set of requirements, what was found about them.
    pub review: Option<Review>,
    /// The warnings as data.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// For a `COMPUTE`, its value.
    pub(crate) delay: Option<(Extreme, Delay)>,
    /// The parameters that were not set, the most important first.
    pub(crate) free: Vec<usize>,
    pub(crate) witness: Option<Witness>,
    /// For each optimised parameter of `check`, a trace that breaks its next-better value.
    pub(crate) next_better: Vec<(String, Witness)>,
    /// Traces of the model that the searches came across.
    pub(crate) seen: Vec<Seen>,
    /// Why the verdict is vacuous, as a clause.
    pub(crate) cause_of_vacuity: Option<String>,
    /// Whether the formula is an implication whose left side was assumed.
    pub(crate) has_assumptions: bool,
    /// Whether it is an invariant about steps, which says nothing of a deadlock.
    pub(crate) speaks_of_steps: bool,
    pub(crate) stats: Stats,
    /// What was asked. The outcomes that the solver gets for its own questions have none.
    pub(crate) query: Option<Query>,
    /// What the search left of the time limit, for explaining its result.
    pub(crate) time_left: Option<Duration>,
    /// Where the certificate was saved.
    pub(crate) certificate_path: Option<PathBuf>,
}

impl Outcome {
    pub(crate) fn new(verdict: Verdict, valuation: Valuation) -> Outcome {
        Outcome {
            verdict,
            valuation,
            optimal: None,
            pareto: None,
            engine: None,
            search: None,
            reason: None,
            warnings: Vec::new(),
            vacuous: Vec::new(),
            vacuity_complete: None,
            at_minimum: Vec::new(),
            assumptions: Vec::new(),
            cross_checked: None,
            certificate: None,
            measurement: None,
            review: None,
            diagnostics: Vec::new(),
            delay: None,
            free: Vec::new(),
            witness: None,
            next_better: Vec::new(),
            seen: Vec::new(),
            cause_of_vacuity: None,
            has_assumptions: false,
            speaks_of_steps: false,
            stats: Stats::default(),
            query: None,
            time_left: None,
            certificate_path: None,
        }
    }

    /// The outcome of work that ended at a limit. `set` are the values that were set.
    pub(crate) fn unknown(limit: &Limit, set: Valuation) -> Outcome {
        Outcome { reason: Some(limit.to_string()), ..Outcome::new(Verdict::Unknown, set) }
    }

    /// Adds warnings of one kind. Their texts are made once the question is answered.
    pub(crate) fn warn(&mut self, kind: WarningKind, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(warnings.into_iter().map(|warning| warning.of_kind(kind)));
    }

    /// The warnings, each with its kind, and with its place if it has one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The finite values of the valuation as times, such as `21.24 s`, if a step has a known duration.
    pub fn durations(&self) -> Vec<(&str, String)> {
        let duration = |(name, value)| match value {
            Value::Finite(steps) => Some((name, self.step()?.times(steps).to_string())),
            Value::Unbounded => None,
        };
        self.valuation.iter().filter_map(duration).collect()
    }

    pub(crate) fn step(&self) -> Option<Period> {
        Period::read(self.query.as_ref()?.request().options.step.as_deref()?)
    }

    /// The trace behind `sat` or `fails`, in the notation that [`eval`](crate::eval) reads.
    pub fn trace(&self) -> Option<String> {
        self.witness.as_ref().map(Witness::notation)
    }
}
