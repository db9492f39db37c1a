//! Traces as a Value Change Dump, for waveform viewers.
//!
//! Each trace has a scope of its own, with every row that is known of it. One step is one unit of
//! time, and past the end of a trace its bits and numbers are `x`. Only the times at which something
//! changes are visited and written, so a long run costs no more than a short one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};

use itertools::Itertools;
use vcd::{IdCode, TimescaleUnit, Value, VarType, Writer};

use super::Explained;
use super::timeline::{Cell, Row, Source, Timeline, all_rows};
use crate::model::circuit::Domain;

const INTEGER_BITS: u32 = 64;

struct Signal<'a> {
    code: IdCode,
    kind: VarType,
    length: usize,
    cell: AtTime<'a, Cell>,
    /// The next time at which it may change.
    next: AtTime<'a, Option<usize>>,
}

type AtTime<'a, T> = Box<dyn Fn(usize) -> T + 'a>;

pub fn write(explained: &[Explained<'_>], output: &mut dyn Write) -> io::Result<()> {
    let timelines = explained.iter().enumerate().flat_map(|(index, Explained { story, exhibits })| {
        let name = story.name.clone().unwrap_or_else(|| format!("property{}", index + 1));
        exhibits.iter().enumerate().map(move |(nth, exhibit)| {
            (
                if nth == 0 { name.clone() } else { format!("{name}_{}", nth + 1) },
                Timeline::new(story, exhibit),
            )
        })
    });
    let timelines = timelines.collect_vec();

    let (mut writer, mut signals) = (Writer::new(output), Vec::new());
    writer.version(concat!("phs-sat ", env!("CARGO_PKG_VERSION")))?;
    writer.timescale(1, TimescaleUnit::NS)?;
    for (name, timeline) in &timelines {
        writer.add_module(&word(name))?;
        declare(&mut writer, timeline, &mut signals)?;
        writer.upscope()?;
    }
    writer.enddefinitions()?;

    let mut due: BinaryHeap<_> = (0..signals.len()).map(|index| Reverse((0, index))).collect();
    let (mut shown, mut now) = (vec![None; signals.len()], None);
    while let Some(Reverse((time, index))) = due.pop() {
        let signal = &signals[index];
        let cell = (time < signal.length).then(|| (signal.cell)(time));
        if cell.is_some() {
            let next = (signal.next)(time).map_or(signal.length, |next| next.min(signal.length));
            due.push(Reverse((next, index)));
        }
        if cell != shown[index] {
            if now.replace(time) != Some(time) {
                writer.timestamp(time as u64)?;
            }
            shown[index].clone_from(&cell);
            change(&mut writer, signal, cell)?;
        }
    }
    Ok(())
}

fn declare<'a>(
    writer: &mut Writer<&mut dyn Write>,
    timeline: &'a Timeline<'_>,
    signals: &mut Vec<Signal<'a>>,
) -> io::Result<()> {
    let witness = &timeline.exhibit.witness;
    let mut add = |name: &str, kind, cell: AtTime<'a, Cell>, next: AtTime<'a, Option<usize>>| {
        let width = if kind == VarType::Integer { INTEGER_BITS } else { 1 };
        let code = writer.add_var(kind, width, &word(name), None)?;
        signals.push(Signal { code, kind, length: timeline.length, cell, next });
        io::Result::Ok(())
    };
    for row in all_rows(timeline.story, witness) {
        let changes = timeline.changes(&row);
        let cell = Box::new(move |time| timeline.cell(&row, time));
        add(row.name, kind(timeline, &row), cell, Box::new(move |time| changes.after(witness, time)))?;
    }
    if !witness.finite {
        let cell = Box::new(|time| Cell::Bit(timeline.turn_of_loop(time).is_some()));
        let next = Box::new(|time| Some(witness.trace.loop_start).filter(|&start| time < start));
        add("phs_loop", VarType::Wire, cell, next)?;
    }
    if !witness.repeats.is_empty() {
        let cell = Box::new(|time| Cell::Bit(timeline.turn_of_segment(time).is_some()));
        let next = Box::new(|time| Some(timeline.turn_of_segment(time).map_or(time, |(_, last)| last) + 1));
        add("phs_repeat", VarType::Wire, cell, next)?;
    }
    Ok(())
}

fn kind(timeline: &Timeline<'_>, row: &Row<'_>) -> VarType {
    match row.source {
        Source::State => VarType::String,
        Source::Prop(_) => VarType::Wire,
        Source::Variable(index) => match timeline.exhibit.witness.variables[index].0.domain {
            Domain::Boolean => VarType::Wire,
            Domain::Range(..) => VarType::Integer,
            Domain::Symbols(_) => VarType::String,
        },
    }
}

fn change(writer: &mut Writer<&mut dyn Write>, signal: &Signal<'_>, cell: Option<Cell>) -> io::Result<()> {
    match (cell, signal.kind) {
        (Some(Cell::Bit(bit)), _) => writer.change_scalar(signal.code, bit),
        (Some(Cell::Text(text)), VarType::Integer) => {
            let number: i64 = text.parse().map_err(io::Error::other)?;
            writer.change_vector(
                signal.code,
                format!("{number:b}").chars().map(|digit| Value::from(digit == '1')),
            )
        }
        (Some(Cell::Text(text)), _) => writer.change_string(signal.code, &word(&text)),
        (None, VarType::String) => writer.change_string(signal.code, "-"),
        (None, VarType::Integer) => writer.change_vector(signal.code, [Value::X]),
        (None, _) => writer.change_scalar(signal.code, Value::X),
    }
}

/// A name as one token that is no keyword: white space ends a token, and `$` starts a keyword.
fn word(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || c.is_ascii_graphic() && !matches!(c, '$' | '\\');
    if name.is_empty() { "_".into() } else { name.replace(|character| !is_plain(character), "_") }
}
