//! What to take from a file: the names that the formulas use, and the options that say what a position is.

use rustc_hash::FxHashSet;

use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;
use crate::trusted::base::Interner;
use crate::trusted::expression::{FROM_ZERO, Predicate, stem};
use crate::trusted::formula::{Formula, Period};

pub struct Selection<'a> {
    /// Every name that may be a column, and those of them that must be one.
    pub(super) names: Interner<String>,
    pub(super) variables: Interner<String>,
    /// All the names, in lower case.
    folded: FxHashSet<String>,
    pub(super) by: Option<&'a str>,
    /// For a waveform, the signal at whose edges it is sampled.
    pub clock: Option<&'a str>,
    /// The clock that the assertions name, such as `posedge clk`. Each row of a table is one of its ticks.
    pub stated_clock: Option<&'a str>,
    /// For a table, the column of times, or two, and perhaps their unit.
    pub time: Option<&'a str>,
    pub step: Option<Period>,
    pub holds: bool,
    /// How many positions to leave out at the start.
    pub skip: usize,
    /// Is told which share of the file has been read.
    pub progress: &'a dyn Fn(f64),
    pub(super) budget: &'a Budget,
}

impl<'a> Selection<'a> {
    /// `by` is the column of keys.
    pub fn new<'f>(
        formulas: impl IntoIterator<Item = &'f Formula>,
        by: Option<&'a str>,
        budget: &'a Budget,
    ) -> Self {
        let mut names = Interner::from_iter(by.map(str::to_owned));
        let mut variables = names.clone();
        for atom in formulas.into_iter().flat_map(|formula| &formula.props) {
            let own = atom.comparison().and_then(Predicate::equated);
            let own = own.unwrap_or_else(|| atom.names().into_iter().map(|name| (name, false)).collect());
            variables.extend(
                own.iter().filter(|(_, may_be_constant)| !may_be_constant).map(|&(name, _)| name.to_owned()),
            );
            // If there is no column `bus[i]`, it may be a bit of another.
            let is_plain = |name: &str| (name == stem(name) && name != atom.name()).then_some(FROM_ZERO);
            let of_bits = atom.resolved(&is_plain).filter(|_| atom.contains('['));
            let of_bits = of_bits.iter().flat_map(Predicate::names);
            names.extend(atom.names().into_iter().chain([atom.name()]).chain(of_bits).map(str::to_owned));
        }
        Selection {
            folded: names.iter().map(|name| name.to_lowercase()).collect(),
            names,
            variables,
            by,
            clock: None,
            stated_clock: None,
            time: None,
            step: None,
            holds: false,
            skip: 0,
            progress: &|_| {},
            budget,
        }
    }

    /// Whether some name may stand for a column that has this heading.
    pub(super) fn may_name(&self, heading: &str) -> bool {
        self.folded.contains(&heading.to_lowercase())
    }

    pub(super) fn refuse_clock(&self, origin: &str) -> Result<()> {
        let error = || Error::input(format!("only a waveform is sampled by a clock, and {origin} is none"));
        self.clock.map_or(Ok(()), |_| Err(error()))
    }

    /// For a trace in our notation.
    pub(super) fn refuse_columns(&self, origin: &str) -> Result<()> {
        let given = [("time", self.time.is_some()), ("by", self.by.is_some()), ("hold", self.holds)];
        let Some((option, _)) = given.into_iter().find(|&(_, is_given)| is_given) else { return Ok(()) };
        let message =
            Wording::new(|it| format!("{} is for a table, and {origin} is a trace", it.option(option)));
        Err(Diagnostic::new(message).into())
    }
}
