//! How a question is to be answered.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use crate::log::End;
use crate::support::budget::{Budget, Interrupt};
use crate::support::journal::Journal;
use crate::trusted::certificate::Resets;
use crate::trusted::formula::Dialect;

/// What to look for, and within which limits. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Values for some parameters. The others stay free.
    pub set: Vec<(String, u32)>,
    /// Which valuations to report.
    pub aim: Aim,
    /// Which engine to use.
    pub engine: Engine,
    /// Whether to produce a certificate, and have the checker accept it.
    pub certify: bool,
    /// The longest lasso that the bounded engine tries.
    pub bound: Option<u32>,
    /// How many cores to use, if not all. With one, the searches take turns that are counted in steps, so the same
    /// question always gets the same valuation and trace.
    pub jobs: Option<NonZeroUsize>,
    /// Past this time the verdict is unknown.
    pub timeout: Option<Duration>,
    /// Past this many bytes in the whole process the verdict is unknown. The default is half the
    /// machine's memory. A limit on the address space is respected either way.
    pub memory: Option<u64>,
    /// What to do about a reachable state without a successor. The default depends on the format.
    pub deadlock: Option<Deadlock>,
    /// For [`check`](crate::check): formulas that a trace must satisfy in order to count.
    pub assume: Vec<String>,
    /// For [`check`](crate::check): an input that is active at position 0 and never again, as `rst`, or
    /// as `!rst_n` if it is active when low. The assumptions and the formula are read from position 1.
    pub reset: Option<String>,
    /// More inputs like [`reset`](Self::reset).
    pub further_resets: Vec<String>,
    /// For how many positions the resets are active, if not for one. The rest is read from the next position.
    pub reset_cycles: Option<u32>,
    /// Whose reading of the formulas to follow where tools differ. Without one the syntax is our own,
    /// and what others read differently draws a warning.
    pub dialect: Option<Dialect>,
    /// Whether to skip the search for vacuous implications that follows `holds`.
    pub skip_vacuity: bool,
    /// For [`eval`](crate::eval) on a log: what follows its last position.
    pub end: End,
    /// How long a step is, such as `10ns`. Bounds may then have units, and an outcome has
    /// [`durations`](crate::Outcome::durations). For a log with times, the default is their finest digit.
    pub step: Option<String>,
    /// For [`eval`](crate::eval) on a table: its column of times, which bounds then count. It has dates, or
    /// numbers whose unit follows the name, as in `ts:ms`. `date,time` joins two columns.
    pub time: Option<String>,
    /// For a log with times: whether each row is repeated at every step until the next row.
    pub hold: bool,
    /// For [`eval`](crate::eval) on a log: the column whose every value has a log of its own rows.
    pub by: Option<String>,
    /// For [`eval`](crate::eval) on a waveform: the signal whose rising edges are the positions, or after `!`,
    /// whose falling ones are. Without one, each time in the file is a position.
    pub clock: Option<String>,
    /// For [`eval`](crate::eval) on a log: how many positions to leave out at the start.
    pub skip: usize,
    /// For a log: whether to gather what the HTML report plots. That is an overview of the violations and,
    /// for one optimised parameter, how many positions need each of its values.
    pub histogram: bool,
    /// Which of an SMV file's own specifications to check.
    pub specs: Option<Specs>,
    /// For [`check`](crate::Properties::check): whether to decide the `cover` statements too, those of a design and
    /// those among the formulas. The verdict on each is `sat`, with a trace that meets it, or `unsat`.
    pub cover: bool,
    /// Whether the text and the JSON of an outcome have the fragment, sizes and times.
    pub stats: bool,
    /// The signals that a timeline shows beside those of the formula. `NAME*` takes all that begin so.
    pub show: Vec<String>,
    /// Whether a timeline in text has every step, however many blocks that takes.
    pub unfold: bool,
    /// A way to stop the work from another thread.
    pub interrupt: Option<Interrupt>,
    /// Who is told what each search does, and what it costs.
    pub journal: Option<Journal>,
}

impl Options {
    /// The limits, with the time running from now.
    pub(crate) fn budget(&self) -> Budget {
        self.budget_of(self.timeout)
    }

    /// The limits, with another time.
    pub(crate) fn budget_of(&self, time: Option<Duration>) -> Budget {
        let budget = Budget::interruptible(time, self.memory, self.interrupt.clone());
        let budget = self.jobs.into_iter().fold(budget, Budget::with_jobs);
        match &self.journal {
            Some(journal) => budget.with_journal(journal.clone()),
            None => budget,
        }
    }

    pub(crate) fn resets(&self) -> Resets<'_> {
        Resets::new(&self.reset, &self.further_resets, self.reset_cycles)
    }
}

/// Which engine to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// All engines side by side; the first answer wins
    #[default]
    Auto,
    /// Lists the states of the product; complete
    Automata,
    /// Searches for short lassos with a SAT solver; never proves that there is none
    Bmc,
    /// Proves by IC3 that there is no lasso, beside the search of `bmc`; never lists states
    Symbolic,
    /// Computes sets of states as decision diagrams; leaves pumping to `bmc`
    Bdd,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// Which valuations to report with a positive verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// One that works.
    #[default]
    Any,
    /// The best: lexicographic in these parameters, and then in the others in order of appearance.
    Optimum(Vec<String>),
    /// All minimal values of the upward parameters.
    Pareto,
}

/// What to do about a reachable state without a successor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Deadlock {
    /// Report it, with the path to it (the default for JSON and SMV)
    Error,
    /// Let it repeat for ever
    Loop,
    /// Keep infinite paths only (the default for HOA and AIGER)
    Ignore,
}

/// Which of an SMV file's specifications to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Specs {
    /// LTLSPEC and INVARSPEC (the default if the file has any)
    Ltl,
    /// Also COMPUTE, and the CTL that has an LTL form
    All,
}
