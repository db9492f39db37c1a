//! What a caller reads from an outcome besides its fields.

use std::path::Path;
use std::{fmt, io};

use super::report::Report;
use crate::explain::{Story, Trace, json};
use crate::solve::{Delay, Outcome, Query};
use crate::support::budget::Budget;
use crate::support::error::Error;

const WIDTH: usize = 100;

impl Outcome {
    /// The question that it answers.
    pub fn query(&self) -> &Query {
        self.query.as_ref().expect("an outcome reaches a caller only through its query")
    }

    /// The formula that was decided, with any assumptions as its premise.
    pub fn formula(&self) -> String {
        self.query().request().formula().to_string()
    }

    /// The trace behind `sat`, or the counterexample behind `fails`.
    ///
    /// ```
    /// # use phs_sat::{Model, Options, Reading};
    /// let model = Model::parse("MODULE main VAR n : 0..2; ASSIGN init(n) := 0; next(n) := (n + 1) mod 3;")?;
    /// let outcome = phs_sat::check(&model, "G n < 2", &Options::default())?;
    /// let (name, values) = outcome.witness().unwrap().variables().next().unwrap();
    /// assert_eq!((name, &values[..3]), ("n", &[0, 1, 2].map(Reading::Integer)[..]));
    /// # Ok::<(), phs_sat::Error>(())
    /// ```
    pub fn witness(&self) -> Option<Trace<'_>> {
        Some(self.plain_story().trace(self.witness.as_ref()?))
    }

    /// For each parameter that `check` optimised, a run that violates the formula at its next-better value.
    pub fn next_better(&self) -> Vec<(&str, Trace<'_>)> {
        let story = self.plain_story();
        self.next_better.iter().map(|(name, witness)| (name.as_str(), story.trace(witness))).collect()
    }

    /// For SMV's `COMPUTE`, its value. The verdict is then that of the formula that measures it.
    pub fn delay(&self) -> Option<Delay> {
        self.delay.map(|(_, delay)| delay)
    }

    /// Saves the certificate, whole or not at all. From then on the text and the JSON say where it is.
    pub fn save_certificate(&mut self, path: impl AsRef<Path>) -> io::Result<()> {
        let certificate =
            self.certificate.as_ref().ok_or_else(|| io::Error::other("there is no certificate"))?;
        certificate.save(&path)?;
        self.certificate_path = Some(path.as_ref().to_owned());
        Ok(())
    }

    /// The line that `--json` prints, without its line break.
    pub fn to_json(&self) -> String {
        json::line(&self.plain_story())
    }

    /// Works out how to explain it, for text, HTML and waveforms.
    pub fn report(&self) -> Report {
        Report::from(self.clone())
    }

    /// For what is only looked up, and so needs no limits.
    fn plain_story(&self) -> Story<'_> {
        Story::new(self.query(), self, Budget::unlimited())
    }
}

/// What `phs-sat` prints into a file.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report().text(WIDTH).trim_end())
    }
}

impl Query {
    /// The line that `--json` prints if asking it gave this error, among several properties.
    pub fn error_to_json(&self, error: &Error) -> String {
        json::refusal(self.request().property, error)
    }
}
