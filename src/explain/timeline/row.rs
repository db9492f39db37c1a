//! The rows of a timeline: what each shows at a position, and where that changes.

use itertools::Itertools;

use crate::explain::Story;
use crate::solve::Witness;
use crate::trusted::model::circuit::{Domain, Variable, Vector};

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
    Vector(usize),
}

#[derive(Clone, PartialEq, Eq)]
pub enum Cell {
    Bit(bool),
    Text(String),
}

/// The positions at which a row differs from the position before, up to the start of the second turn.
pub struct Changes(Vec<usize>);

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
    // The trace of a clash is about a few requirements, and says nothing of the others' atoms.
    if story.outcome.review.is_some() {
        rows.retain(|row| !matches!(row.source, Source::Prop(None)));
    }
    // A vector stands where its first bit would, and in place of all of them.
    let mut vectors = vec![None; witness.variables.len()];
    for (index, vector) in witness.vectors.iter().enumerate() {
        vector.parts.iter().for_each(|&part| vectors[part] = Some((index, vector)));
    }
    for ((index, (variable, _)), vector) in witness.variables.iter().enumerate().zip(vectors) {
        rows.extend(match vector {
            Some((number, Vector { whole, parts })) => {
                (parts[0] == index).then_some(Row { name: &whole.name, source: Source::Vector(number) })
            }
            None => (!atoms.contains(variable.name.as_str()))
                .then_some(Row { name: &variable.name, source: Source::Variable(index) }),
        });
    }
    state.into_iter().chain(rows).collect()
}

impl Row<'_> {
    /// The value at any position of the infinite trace.
    pub fn cell(&self, story: &Story<'_>, witness: &Witness, position: usize) -> Cell {
        let code = self.code(witness, position);
        match (self.source, self.variable(witness).map(|variable| &variable.domain)) {
            (Source::State, _) => {
                Cell::Text(story.graph().map(|graph| graph.name(code as u32)).unwrap_or_default())
            }
            (_, None | Some(Domain::Boolean)) => Cell::Bit(code == 1),
            (_, Some(domain)) => {
                let value = domain.name(code);
                let member = story.model().and_then(|model| model.as_aiger()?.member_of(self.name, &value));
                Cell::Text(member.map_or(value, str::to_owned))
            }
        }
    }

    /// The same as a number: that of the state, or the index of the value.
    pub fn code(&self, witness: &Witness, position: usize) -> u64 {
        let position = in_first_turn(witness, position);
        let of_variable = |index: usize| witness.variables[index].1[position];
        match self.source {
            Source::State => witness.states[position].into(),
            Source::Prop(prop) => {
                prop.is_some_and(|prop| witness.trace.letters[position].contains(prop)).into()
            }
            Source::Variable(index) => of_variable(index),
            Source::Vector(index) => {
                witness.vectors[index].parts.iter().rev().fold(0, |code, &part| code << 1 | of_variable(part))
            }
        }
    }

    pub fn variable<'w>(&self, witness: &'w Witness) -> Option<&'w Variable> {
        match self.source {
            Source::Variable(index) => Some(&witness.variables[index].0),
            Source::Vector(index) => Some(&witness.vectors[index].whole),
            Source::State | Source::Prop(_) => None,
        }
    }
}

pub fn in_first_turn(witness: &Witness, position: usize) -> usize {
    let start = witness.trace.loop_start;
    position.checked_sub(start).map_or(position, |steps| start + steps % witness.trace.period())
}

/// The positions at which the letter may change. All rows of propositions share them.
pub fn ends_of_runs(witness: &Witness) -> Vec<usize> {
    let letters = &witness.trace.letters;
    (1..=letters.len()).filter(|&end| letters.get(end) != Some(&letters[end - 1])).collect()
}

impl Changes {
    pub fn of(row: &Row<'_>, witness: &Witness, ends_of_runs: &[usize]) -> Changes {
        let code = |position| row.code(witness, position);
        let is_change = |&position: &usize| code(position - 1) != code(position);
        Changes(match row.source {
            Source::Prop(_) => ends_of_runs.iter().copied().filter(is_change).collect(),
            _ => (1..=witness.trace.letters.len()).filter(is_change).collect(),
        })
    }

    /// The first change after `position`, in whichever turn of the loop.
    pub fn after(&self, witness: &Witness, position: usize) -> Option<usize> {
        let first_after =
            |position| self.0.get(self.0.partition_point(|&change| change <= position)).copied();
        let (early, trace) = (in_first_turn(witness, position), &witness.trace);
        let change = first_after(early).or_else(|| Some(first_after(trace.loop_start)? + trace.period()))?;
        Some(position + (change - early))
    }
}
