//! Prints what came of each property as soon as it is known, and keeps the highest exit status.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::console::{self, Result, Status, warn, worded};
use super::outputs::Outputs;
use crate::{Diagnostic, Error, Outcome, Query, Report};

pub struct Printer<'a> {
    outputs: &'a Outputs<'a>,
    json: bool,
    status: Status,
    has_printed: bool,
    /// What came of each property, in one word.
    headlines: Vec<String>,
    /// The warnings and errors so far. One about the model comes with every property, and is said once.
    said: FxHashSet<String>,
    /// For the report and the waveforms.
    kept: Report,
}

impl<'a> Printer<'a> {
    pub fn new(outputs: &'a Outputs<'a>, json: bool) -> Self {
        Printer {
            outputs,
            json,
            status: Status::Positive,
            has_printed: false,
            headlines: Vec::new(),
            said: FxHashSet::default(),
            kept: Report::default(),
        }
    }

    pub fn warn_once<'w>(&mut self, warnings: impl IntoIterator<Item = &'w Diagnostic>) {
        warnings.into_iter().map(worded).filter(|warning| self.said.insert(warning.clone())).for_each(warn);
    }

    pub fn print(&mut self, outcome: Outcome) -> Result<()> {
        // Any value answers a `COMPUTE`, whichever way its formula came out.
        if outcome.delay().is_some() {
            self.headlines.push("computed".into());
        } else {
            self.status = self.status.max(outcome.verdict.into());
            self.headlines.push(outcome.verdict.to_string());
        }
        self.warn_once(outcome.diagnostics());
        if self.json {
            console::print_line(outcome.to_json())?;
            if !self.outputs.shows_traces() {
                return Ok(());
            }
        }
        let report = Report::from(outcome);
        if !self.json {
            let gap = if std::mem::replace(&mut self.has_printed, true) { "\n" } else { "" };
            console::print_styled(&format!("{gap}{}", report.coloured_text(console::width())))?;
        }
        if self.outputs.shows_traces() {
            self.kept.append(report);
        }
        Ok(())
    }

    /// Reports the error of one property among several.
    pub fn refuse(&mut self, query: &Query, error: &Error) -> Result<()> {
        self.status = self.status.max(error.into());
        self.headlines.push("error".into());
        let message = worded(error);
        if self.said.insert(message.clone()) {
            console::error(format!("in {query}: {message}"));
        } else {
            console::error(format!("in {query}: the same as above"));
        }
        self.kept.add_error(format!("in {query}: {}", message.lines().next().unwrap_or_default()));
        if self.json { console::print_line(query.error_to_json(error)) } else { Ok(()) }
    }

    pub fn finish(&self) -> Status {
        let written = self.outputs.write(&self.kept).and_then(|()| self.summarise());
        written.map_or_else(console::report, |()| self.status).max(self.status)
    }

    /// With many properties, the first verdicts have scrolled away by now.
    fn summarise(&self) -> Result<()> {
        if self.json || self.headlines.len() < 2 {
            return Ok(());
        }
        let counts = self.headlines.iter().counts();
        let counts = self.headlines.iter().unique().map(|word| format!("{} {word}", counts[word])).join(", ");
        console::print(&format!("\n{} properties: {counts}.\n", self.headlines.len()))
    }
}
