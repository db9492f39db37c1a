//! A trace as a table: which rows matter, and which positions are kept when not all of them fit.

use std::collections::BTreeSet;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::related::FOR_EVER;
use super::{Exhibit, Story, counted};
use crate::base::printable::clipped;
use crate::formula::Node;
use crate::model::circuit::Domain;
use crate::solve::Witness;

const MOST_ROWS: usize = 14;
/// The characters of a value that are shown.
pub const WIDEST_CELL: usize = 12;

pub struct Timeline<'a> {
    pub story: &'a Story<'a>,
    pub exhibit: &'a Exhibit,
    pub rows: Vec<Row<'a>>,
    rows_left_out: usize,
    /// The number of positions: one turn of the loop, or as many as the reasons reach into.
    pub length: usize,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub name: &'a str,
    pub source: Source,
}

#[derive(Clone, Copy)]
pub enum Source {
    State,
    /// An index into the trace's propositions, unless it lacks this one.
    Prop(Option<usize>),
    Variable(usize),
}

#[derive(Clone, PartialEq, Eq)]
pub enum Cell {
    Bit(bool),
    Text(String),
}

/// A column shows one position, or stands for several that are folded away.
#[derive(Clone, Copy)]
pub struct Column {
    pub first: usize,
    pub last: usize,
    pub is_fold: bool,
}

/// The state, the formula's propositions, and then all else that the witness knows.
pub fn all_rows<'a>(story: &'a Story<'_>, witness: &'a Witness) -> Vec<Row<'a>> {
    let (atoms, props) = (&story.formula.props, &witness.trace.props);
    let state = story.graph().map(|_| Row { name: "state", source: Source::State });
    let mut rows = atoms.iter().map(|name| Row { name, source: Source::Prop(None) }).collect_vec();
    for (index, name) in props.iter().enumerate() {
        match atoms.get_index_of(name) {
            Some(atom) => rows[atom].source = Source::Prop(Some(index)),
            // The other propositions of a circuit's trace only spell out its variables.
            None if witness.variables.is_empty() => {
                rows.push(Row { name, source: Source::Prop(Some(index)) })
            }
            None => {}
        }
    }
    let variables =
        witness.variables.iter().enumerate().filter(|(_, (variable, _))| !atoms.contains(&variable.name));
    rows.extend(
        variables.map(|(index, (variable, _))| Row { name: &variable.name, source: Source::Variable(index) }),
    );
    state.into_iter().chain(rows).collect()
}

impl Row<'_> {
    /// The value at any position of the infinite trace.
    pub fn cell(&self, story: &Story<'_>, witness: &Witness, position: usize) -> Cell {
        let position = in_first_turn(witness, position);
        match self.source {
            Source::State => Cell::Text(
                story.graph().map(|graph| graph.name(witness.states[position])).unwrap_or_default(),
            ),
            Source::Prop(prop) => {
                Cell::Bit(prop.is_some_and(|prop| witness.trace.letter(position).contains(prop)))
            }
            Source::Variable(index) => match &witness.variables[index] {
                (variable, values) if variable.domain == Domain::Boolean => Cell::Bit(values[position] == 1),
                (variable, values) => Cell::Text(variable.domain.name(values[position])),
            },
        }
    }
}

fn in_first_turn(witness: &Witness, position: usize) -> usize {
    let start = witness.trace.loop_start;
    position.checked_sub(start).map_or(position, |steps| start + steps % witness.trace.period())
}

impl<'a> Timeline<'a> {
    pub fn new(story: &'a Story<'a>, exhibit: &'a Exhibit) -> Self {
        let (witness, formula) = (&exhibit.witness, &story.formula);
        let is_reason = |name: &str| {
            let names_it =
                |id| matches!(formula[id], Node::Prop(prop) if formula.props[prop as usize] == name);
            exhibit.reasons.iter().any(|(_, reason)| names_it(reason.id))
        };
        let rank = |row: &Row<'_>| match row.source {
            Source::State => Some(0),
            Source::Prop(_) if is_reason(row.name) => Some(1),
            Source::Prop(_) => formula.props.contains(row.name).then_some(2),
            Source::Variable(index) => {
                let values = &witness.variables[index].1;
                (values.len() == 1 || !values.iter().all_equal()).then_some(3)
            }
        };
        let all = all_rows(story, witness);
        let ranked = all.iter().enumerate().filter_map(|(index, row)| Some((rank(row)?, index)));
        let rows = ranked
            .k_smallest(MOST_ROWS)
            .map(|(_, index)| index)
            .sorted()
            .map(|index| all[index])
            .collect_vec();
        let ends = exhibit.reasons.iter().flat_map(|(_, reason)| [reason.first, reason.last]);
        let length = ends
            .filter(|&end| end < FOR_EVER)
            .map(|end| end + 1)
            .fold(witness.trace.letters.len(), usize::max);
        Timeline { story, exhibit, rows_left_out: all.len() - rows.len(), rows, length }
    }

    pub fn cell(&self, row: &Row<'_>, position: usize) -> Cell {
        row.cell(self.story, &self.exhibit.witness, position)
    }

    /// The characters that the step number and the values in a column need.
    pub fn characters(&self, column: Column) -> usize {
        let width = |row| match self.cell(row, column.first) {
            Cell::Bit(_) => 1,
            Cell::Text(text) => clipped(&text, WIDEST_CELL).width(),
        };
        if column.is_fold {
            1
        } else {
            self.rows.iter().map(width).fold(column.first.to_string().len(), usize::max)
        }
    }

    /// The subformula of each reason, indented by its depth.
    pub fn reason_labels(&self, most_characters: usize) -> impl Iterator<Item = String> {
        let text = move |id| self.story.formula.excerpt(id, most_characters + "...".len());
        self.exhibit.reasons.iter().map(move |&(depth, reason)| " ".repeat(depth - 1) + &text(reason.id))
    }

    /// The first and the last position of the turn of the loop that `position` is in.
    pub fn turn_of_loop(&self, position: usize) -> Option<(usize, usize)> {
        let Witness { trace, finite, .. } = &self.exhibit.witness;
        let first = position - position.checked_sub(trace.loop_start).filter(|_| !finite)? % trace.period();
        Some((first, first + trace.period() - 1))
    }

    /// The same, for the segments that are repeated.
    pub fn turn_of_segment(&self, position: usize) -> Option<(usize, usize)> {
        let witness = &self.exhibit.witness;
        let early = in_first_turn(witness, position);
        let &(first, last) =
            witness.repeats.get(witness.repeats.partition_point(|&(_, last)| last < early))?;
        (first <= early).then(|| (first + (position - early), last + (position - early)))
    }

    /// As many positions as fit in `room`, nearest to the places where something is marked.
    pub fn columns(&self, room: usize, width: impl Fn(Column) -> usize) -> Vec<Column> {
        let fits = |kept: &BTreeSet<usize>| self.folded(kept).into_iter().map(&width).sum::<usize>() <= room;
        let mut kept: BTreeSet<usize> = (0..self.length.min(room)).collect();
        if kept.len() < self.length || !fits(&kept) {
            kept.clear();
            let landmarks = self.landmarks();
            let around = |distance| {
                landmarks
                    .iter()
                    .flat_map(move |&at| [at.checked_sub(distance), Some(at + distance)])
                    .flatten()
            };
            for position in (0..room).flat_map(around).filter(|&position| position < self.length).unique() {
                kept.insert(position);
                if kept.len() > 1 && !fits(&kept) {
                    kept.remove(&position);
                    break;
                }
            }
        }
        self.folded(&kept)
    }

    /// The most telling first.
    fn landmarks(&self) -> Vec<usize> {
        let Witness { trace, repeats, .. } = &self.exhibit.witness;
        let reasons = self.exhibit.reasons.iter().flat_map(|(_, reason)| [reason.first, reason.last]);
        let segment = repeats.iter().take(1).flat_map(|&(first, last)| [first, last]);
        let frame = [trace.loop_start, 0, trace.letters.len() - 1];
        reasons.filter(|&end| end < FOR_EVER).chain(segment).chain(frame).unique().collect()
    }

    fn folded(&self, kept: &BTreeSet<usize>) -> Vec<Column> {
        let (mut columns, mut next) = (Vec::new(), 0);
        for position in kept.iter().copied().chain([self.length]) {
            if next < position {
                columns.push(Column { first: next, last: position - 1, is_fold: true });
            }
            if position < self.length {
                columns.push(Column { first: position, last: position, is_fold: false });
            }
            next = position + 1;
        }
        columns
    }

    /// What a reader should know about the picture with these columns.
    pub fn notes(&self, columns: &[Column]) -> Vec<String> {
        let folds = columns.iter().filter(|column| column.is_fold);
        let folded: usize = folds.map(|fold| fold.last - fold.first + 1).sum();
        let missing =
            [(self.rows_left_out, "row"), (folded, "step")].into_iter().filter(|&(count, _)| count > 0);
        let missing = missing.map(|(count, noun)| counted(count, noun)).join(" and ");
        let left_out = (!missing.is_empty()).then(|| format!("Not shown: {missing}."));
        left_out.into_iter().chain(self.exhibit.notes.iter().cloned()).collect()
    }
}
