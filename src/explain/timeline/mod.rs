//! A trace as a table, which the terminal and the report both draw.
//!
//! `choice` picks the rows, `folding` the columns, `layout` places them, and `labels` makes long names fit.

mod choice;
mod folding;
mod labels;
pub mod layout;
mod row;

pub use labels::shortened;
pub use row::{Cell, Changes, Row, Source, all_rows};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use self::row::{ends_of_runs, in_first_turn};
use super::related::FOR_EVER;
use super::{Illustration, Story, counted};
use crate::solve::Witness;
use crate::support::printable::printable;
use crate::trusted::model::circuit::Role;

/// The characters of a subformula from which its label is made.
pub const LONGEST_SUBFORMULA: usize = 400;
/// The characters of a value that are shown.
pub const WIDEST_CELL: usize = 20;

pub struct Timeline<'a> {
    pub story: &'a Story<'a>,
    pub illustration: &'a Illustration,
    pub rows: Vec<(Row<'a>, Changes)>,
    ends_of_runs: Vec<usize>,
    rows_left_out: usize,
    /// The number of positions: one turn of the loop, or as many as the reasons reach into.
    pub length: usize,
}

/// A column shows one position, or stands for several that are folded away.
#[derive(Clone, Copy)]
pub struct Column {
    pub first: usize,
    pub last: usize,
    pub is_fold: bool,
}

impl Column {
    fn at(position: usize) -> Column {
        Column { first: position, last: position, is_fold: false }
    }

    /// Whether it has any of the positions from `first` to `last`.
    pub fn meets(self, first: usize, last: usize) -> bool {
        first <= self.last && self.first <= last
    }

    pub fn steps(self) -> usize {
        self.last - self.first + 1
    }
}

pub struct ShortValues(FxHashMap<String, String>);

impl ShortValues {
    /// A value as it is shown.
    pub fn of(&self, text: &str) -> String {
        self.0.get(text).cloned().unwrap_or_else(|| printable(text))
    }
}

impl<'a> Timeline<'a> {
    pub fn new(story: &'a Story<'a>, illustration: &'a Illustration) -> Self {
        let witness = &illustration.witness;
        let (all, ends_of_runs) = (all_rows(story, witness), ends_of_runs(witness));
        let with_changes = |index: usize| (all[index], Changes::of(&all[index], witness, &ends_of_runs));
        let rows = choice::choose(story, illustration, &all).into_iter().map(with_changes).collect_vec();
        let ends = illustration.reasons.iter().flat_map(|(_, reason)| [reason.first, reason.last]);
        let length = ends
            .filter(|&end| end < FOR_EVER)
            .map(|end| end + 1)
            .fold(witness.trace.letters.len(), usize::max);
        Timeline { story, illustration, rows_left_out: all.len() - rows.len(), rows, ends_of_runs, length }
    }

    /// What the headings of the columns are.
    pub fn axis(&self) -> &'static str {
        self.illustration.headings.as_ref().map_or("step", |(word, _)| word)
    }

    /// The number of a column's step, or how many it has.
    pub fn heading(&self, column: Column) -> String {
        let witness = &self.illustration.witness;
        let first = witness.steps_before(column.first);
        match witness.steps_before(column.last + 1) - first {
            1 => match &self.illustration.headings {
                Some((_, headings)) => headings[column.first].clone(),
                None => (witness.offset + first).to_string(),
            },
            steps => format!("×{steps}"),
        }
    }

    pub fn cell(&self, row: &Row<'_>, position: usize) -> Cell {
        row.cell(self.story, &self.illustration.witness, position)
    }

    pub fn changes(&self, row: &Row<'_>) -> Changes {
        Changes::of(row, &self.illustration.witness, &self.ends_of_runs)
    }

    /// The value of a row, if it has the same one throughout a column.
    pub fn throughout(&self, (row, changes): &(Row<'_>, Changes), column: Column) -> Option<Cell> {
        // Within a run of steps, only the propositions and the inputs are known to keep their values.
        let witness = &self.illustration.witness;
        let has_run =
            witness.counts.get(column.first..=column.last).is_some_and(|it| it.iter().any(|&it| it > 1));
        let may_change =
            has_run && row.variable(witness).is_some_and(|variable| variable.role != Role::Input);
        (!may_change && self.is_steady(changes, column)).then(|| self.cell(row, column.first))
    }

    fn is_steady(&self, changes: &Changes, column: Column) -> bool {
        changes.after(&self.illustration.witness, column.first).is_none_or(|change| change > column.last)
    }

    /// Whether a column is a fold in which some row changes.
    fn hides_changes(&self, column: Column) -> bool {
        !self.rows.iter().all(|(_, changes)| self.is_steady(changes, column))
    }

    /// Short forms of the values in `columns` that are wider than `width`. They hold for all blocks.
    pub fn short_values(&self, columns: &[Column], width: usize) -> ShortValues {
        let values = self.rows.iter().cartesian_product(columns).filter_map(|(row, &column)| {
            match self.throughout(row, column) {
                Some(Cell::Text(text)) if printable(&text).width() > width => Some(text),
                _ => None,
            }
        });
        let long = values.unique().collect_vec();
        let short = shortened(&long, width);
        ShortValues(long.into_iter().zip(short).collect())
    }

    /// The name of each row, and then the subformula of each reason, indented by its depth.
    pub fn labels(&self) -> Vec<String> {
        let formula = &self.story.formula;
        let text = |id| {
            formula
                .captions
                .get(&id)
                .map_or_else(|| formula.excerpt(id, LONGEST_SUBFORMULA), |it| printable(it))
        };
        let reasons = self.illustration.reasons.iter();
        let subformulas = reasons.map(|&(depth, reason)| " ".repeat(depth - 1) + &text(reason.id));
        self.rows.iter().map(|(row, _)| row.name.to_owned()).chain(subformulas).collect()
    }

    /// The first and the last position of the turn of the loop that `position` is in.
    pub fn turn_of_loop(&self, position: usize) -> Option<(usize, usize)> {
        let Witness { trace, finite, .. } = &self.illustration.witness;
        let first = position - position.checked_sub(trace.loop_start).filter(|_| !finite)? % trace.period();
        Some((first, first + trace.period() - 1))
    }

    /// The same, for the segments that are repeated.
    pub fn turn_of_segment(&self, position: usize) -> Option<(usize, usize)> {
        let witness = &self.illustration.witness;
        let early = in_first_turn(witness, position);
        let &(first, last) =
            witness.repeats.get(witness.repeats.partition_point(|&(_, last)| last < early))?;
        (first <= early).then(|| (first + (position - early), last + (position - early)))
    }

    /// What a reader should know about the picture with these columns.
    pub fn notes(&self, columns: &[Column]) -> Vec<String> {
        let folds = columns.iter().filter(|&&column| self.hides_changes(column));
        let folded: usize = folds.map(|fold| fold.steps()).sum();
        let missing =
            [(self.rows_left_out, "row"), (folded, "step")].into_iter().filter(|&(count, _)| count > 0);
        let missing = missing.map(|(count, noun)| counted(count, noun)).join(" and ");
        let remedies =
            [(self.rows_left_out, "--show NAME,... picks the rows"), (folded, "--unfold shows each step")];
        let remedies =
            remedies.into_iter().filter(|&(count, _)| count > 0).map(|(_, remedy)| remedy).join(", and ");
        let left_out = (!missing.is_empty()).then(|| format!("Not shown: {missing}; {remedies}."));
        let is_unknown =
            |pattern: &&String| !self.rows.iter().any(|(row, _)| choice::matches(pattern, row.name));
        let unknown = self
            .story
            .view
            .rows
            .iter()
            .filter(is_unknown)
            .map(|name| format!("The trace has no row `{name}`."));
        left_out.into_iter().chain(unknown).chain(self.illustration.notes.iter().cloned()).collect()
    }
}
