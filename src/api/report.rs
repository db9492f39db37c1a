//! Outcomes with their explanations, as text, a web page and waveforms.

use std::io::{self, Write};

use itertools::Itertools;

use crate::explain::{Explained, Illustration, Story, aiger, report, terminal, vcd};
use crate::solve::Outcome;
use crate::support::budget::Budget;

/// Some outcomes, each with the traces and the subformulas that explain it.
///
/// An explanation has a fixed allowance of work, within the time that the search left over. What does
/// not fit is left out, with a note.
///
/// ```
/// # use phs_sat::Options;
/// let report = phs_sat::sat("G F p & G (p -> X !p)", &Options::default())?.report();
/// assert!(report.text(80).starts_with("sat"));
/// assert!(report.html().starts_with("<!DOCTYPE html>"));
/// # Ok::<(), phs_sat::Error>(())
/// ```
#[derive(Default)]
pub struct Report {
    entries: Vec<(Outcome, Vec<Illustration>)>,
    errors: Vec<String>,
}

impl From<Outcome> for Report {
    fn from(outcome: Outcome) -> Report {
        Report::from_iter([outcome])
    }
}

impl FromIterator<Outcome> for Report {
    fn from_iter<I: IntoIterator<Item = Outcome>>(outcomes: I) -> Report {
        let entry = |mut outcome: Outcome| {
            // It is never shown, and may be large.
            outcome.certificate = None;
            let illustrations = story(&outcome, &limits(&outcome)).illustrations();
            (outcome, illustrations)
        };
        Report { entries: outcomes.into_iter().map(entry).collect(), errors: Vec::new() }
    }
}

impl Report {
    /// Adds what `other` has.
    pub fn append(&mut self, mut other: Report) {
        self.entries.append(&mut other.entries);
        self.errors.append(&mut other.errors);
    }

    /// Adds a line to the web page about a property that has no outcome.
    pub fn add_error(&mut self, message: impl Into<String>) {
        self.errors.push(message.into());
    }

    /// Whether there is a timeline, and so anything for [`write_vcd`](Self::write_vcd) to write.
    pub fn has_traces(&self) -> bool {
        self.entries
            .iter()
            .flat_map(|(_, illustrations)| illustrations)
            .any(|it| it.witness.counts.is_empty())
    }

    /// Whether some trace is so long that it is given [by its runs](crate::Trace::runs). Waveforms and AIGER's
    /// witnesses need each step, and leave it out.
    pub fn has_long_traces(&self) -> bool {
        self.entries
            .iter()
            .flat_map(|(_, illustrations)| illustrations)
            .any(|it| !it.witness.counts.is_empty())
    }

    /// What `phs-sat` prints on a terminal of `width` columns, without colours.
    pub fn text(&self, width: usize) -> String {
        anstream::adapter::strip_str(&self.coloured_text(width)).to_string()
    }

    /// The same, with the escape codes of its colours.
    pub fn coloured_text(&self, width: usize) -> String {
        self.explained().iter().map(|one| terminal::render(one, width)).join("\n")
    }

    /// The web page of `--report`.
    pub fn html(&self) -> String {
        report::page(&self.explained(), &self.errors)
    }

    /// The outcomes as HTML that can stand in another page, such as a notebook.
    pub fn html_fragment(&self) -> String {
        self.explained().iter().map(report::fragment).join("\n")
    }

    /// Writes the waveforms of `--vcd`.
    pub fn write_vcd(&self, mut output: impl Write) -> io::Result<()> {
        vcd::write(&self.explained(), &mut output)
    }

    /// Writes the verdicts and counterexamples about circuits in AIGER's witness format, as `--witness` does.
    pub fn write_aiger_witnesses(&self, mut output: impl Write) -> io::Result<()> {
        aiger::write(&self.explained(), &mut output)
    }

    fn explained(&self) -> Vec<Explained<'_>> {
        let Some((first, _)) = self.entries.first() else { return Vec::new() };
        // A budget of its own for each would start a thread for each.
        let limits = limits(first);
        let explained = self.entries.iter();
        explained
            .map(|(outcome, illustrations)| Explained { story: story(outcome, &limits), illustrations })
            .collect()
    }
}

/// Those of the outcome's options, but for the time.
fn limits(outcome: &Outcome) -> Budget {
    outcome.query().request().options.budget_of(None)
}

fn story<'a>(outcome: &'a Outcome, limits: &Budget) -> Story<'a> {
    Story::new(
        outcome.query(),
        outcome,
        outcome.time_left.map_or_else(|| limits.clone(), |time| limits.within(time)),
    )
}
