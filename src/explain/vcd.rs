//! Traces as a Value Change Dump, for waveform viewers.
//!
//! Each trace has a scope of its own, with every row that is known of it. One step is one unit of
//! time, and past the end of a trace its bits and numbers are `x`.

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
    cell: Box<dyn Fn(usize) -> Cell + 'a>,
}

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

    for time in 0..=timelines.iter().map(|(_, timeline)| timeline.length).max().unwrap_or(0) {
        writer.timestamp(time as u64)?;
        for signal in &signals {
            let cell = |time| (time < signal.length).then(|| (signal.cell)(time));
            if time == 0 || cell(time) != cell(time - 1) {
                change(&mut writer, signal, cell(time))?;
            }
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
    let mut add = |name: &str, kind, cell: Box<dyn Fn(usize) -> Cell + 'a>| {
        let width = if kind == VarType::Integer { INTEGER_BITS } else { 1 };
        let code = writer.add_var(kind, width, &word(name), None)?;
        signals.push(Signal { code, kind, length: timeline.length, cell });
        io::Result::Ok(())
    };
    for row in all_rows(timeline.story, witness) {
        add(row.name, kind(timeline, &row), Box::new(move |time| timeline.cell(&row, time)))?;
    }
    if !witness.finite {
        add("phs_loop", VarType::Wire, Box::new(|time| Cell::Bit(timeline.turn_of_loop(time).is_some())))?;
    }
    if !witness.repeats.is_empty() {
        add(
            "phs_repeat",
            VarType::Wire,
            Box::new(|time| Cell::Bit(timeline.turn_of_segment(time).is_some())),
        )?;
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
