//! Prints what came of each property as soon as it is known, and keeps the highest exit status.

use std::time::Instant;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::console::{self, Result, Status, warn, worded};
use super::junit::Case;
use super::outputs::Outputs;
use crate::{Diagnostic, Error, Outcome, Query, Report};

const WIDTH_OF_CASES: usize = 120;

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
    cases: Vec<Case>,
    /// When the last of those ended.
    since: Instant,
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
            cases: Vec::new(),
            since: Instant::now(),
        }
    }

    pub fn warn_once<'w>(&mut self, warnings: impl IntoIterator<Item = &'w Diagnostic>) {
        warnings.into_iter().map(worded).filter(|warning| self.said.insert(warning.clone())).for_each(warn);
    }

    pub fn print(&mut self, query: &Query, outcome: Outcome) -> Result<()> {
        // Any value answers a `COMPUTE`, whichever way its formula came out.
        let is_computed = outcome.delay().is_some();
        let status = if is_computed { Status::Positive } else { outcome.verdict.into() };
        self.status = self.status.max(status);
        self.headlines.push(if is_computed { "computed".into() } else { outcome.verdict.to_string() });
        let warnings = outcome.diagnostics().iter().map(worded).collect();
        self.warn_once(outcome.diagnostics());
        if self.json {
            console::print_line(outcome.to_json())?;
            if !self.outputs.shows_traces() && !self.outputs.lists_cases() {
                return Ok(());
            }
        }
        let report = Report::from(outcome);
        if !self.json {
            let gap = if std::mem::replace(&mut self.has_printed, true) { "\n" } else { "" };
            console::print_styled(&format!("{gap}{}", report.coloured_text(console::width())))?;
        }
        if self.outputs.lists_cases() {
            self.add_case(query, status, report.text(WIDTH_OF_CASES), warnings);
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
        self.add_case(query, error.into(), message, Vec::new());
        if self.json { console::print_line(query.error_to_json(error)) } else { Ok(()) }
    }

    fn add_case(&mut self, query: &Query, status: Status, text: String, warnings: Vec<String>) {
        let name = query.name().map_or_else(|| query.to_string(), str::to_owned);
        let time = std::mem::replace(&mut self.since, Instant::now()).elapsed();
        self.cases.push(Case { name, status, text, warnings, time });
    }

    pub fn finish(&self) -> Status {
        let written = self.outputs.write(&self.kept, &self.cases).and_then(|()| self.summarise());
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
