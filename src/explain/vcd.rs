//! Traces as a Value Change Dump, for waveform viewers and simulators.
//!
//! Each trace has a scope of its own, with every row that is known of it, and a name with dots has a
//! scope for each. One step is a nanosecond. The clock falls in its middle and rises at its end, so the
//! values just before the `n`th rising edge are those of the `n`th step, as a register would see them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};

use itertools::Itertools;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Value, VarType, Writer};

use super::Explained;
use super::timeline::{Cell, Row, Source, Timeline, all_rows};
use crate::trusted::model::circuit::Domain;

/// The units of time in a step.
const STEP: usize = 10;

struct Wave<'a> {
    name: &'a str,
    kind: VarType,
    width: u32,
    /// The value from a time on, and the next time at which it may change.
    value: Box<dyn Fn(usize) -> (Level, Option<usize>) + 'a>,
}

#[derive(Clone, PartialEq)]
enum Level {
    Bits(u64),
    Text(String),
}

pub fn write(explained: &[Explained<'_>], output: &mut dyn Write) -> io::Result<()> {
    let is_alone = explained.iter().map(|it| it.illustrations.len()).sum::<usize>() == 1;
    let timelines = explained.iter().enumerate().flat_map(|(index, Explained { story, illustrations })| {
        let top = story.model().and_then(|model| model.as_aiger()?.top.clone()).filter(|_| is_alone);
        let name = top.or(story.name.clone()).unwrap_or_else(|| format!("property{}", index + 1));
        illustrations.iter().enumerate().filter(|(_, it)| it.witness.counts.is_empty()).map(
            move |(nth, illustration)| {
                (
                    if nth == 0 { name.clone() } else { format!("{name}_{}", nth + 1) },
                    Timeline::new(story, illustration),
                )
            },
        )
    });
    let timelines = timelines.collect_vec();

    let (mut writer, mut declared) = (Writer::new(output), Vec::new());
    writer.version(concat!("phs-sat ", env!("CARGO_PKG_VERSION")))?;
    writer.timescale(100, TimescaleUnit::PS)?;
    for (name, timeline) in &timelines {
        declare(&mut writer, name, timeline, &mut declared)?;
    }
    writer.enddefinitions()?;

    let mut due: BinaryHeap<_> = (0..declared.len()).map(|index| Reverse((0, index))).collect();
    let (mut shown, mut now) = (vec![None; declared.len()], None);
    while let Some(Reverse((time, index))) = due.pop() {
        let (code, signal) = &declared[index];
        let (level, next) = (signal.value)(time);
        due.extend(next.map(|next| Reverse((next, index))));
        if shown[index].as_ref() != Some(&level) {
            if now.replace(time) != Some(time) {
                writer.timestamp(time as u64)?;
            }
            change(&mut writer, *code, signal, shown[index].insert(level))?;
        }
    }
    Ok(())
}

fn signals<'a>(timeline: &'a Timeline<'_>) -> Vec<Wave<'a>> {
    let (witness, length) = (&timeline.illustration.witness, timeline.length);
    let rows = all_rows(timeline.story, witness);
    let clock = timeline.story.model().and_then(|model| model.as_aiger()?.clock.as_deref());
    let clock = clock.unwrap_or(if rows.iter().any(|row| row.name == "clk") { "phs_clk" } else { "clk" });
    let ticks = move |time: usize| {
        let next = Some(if time == 0 { STEP } else { time + STEP / 2 }).filter(|&next| next <= length * STEP);
        (Level::Bits((time > 0 && time.is_multiple_of(STEP)).into()), next)
    };
    // The last edge ends the last step, and so has the values that follow it, if any are known.
    let known = length + usize::from(!witness.finite);
    let by_step = |name, (kind, width), value: Box<dyn Fn(usize) -> (Level, Option<usize>) + 'a>| {
        let in_time = move |time| {
            let (level, next) = value(time / STEP);
            (level, next.filter(|&next| next < known).map(|next| next * STEP))
        };
        Wave { name, kind, width, value: Box::new(in_time) }
    };
    let bit = (VarType::Wire, 1);
    let mut signals = vec![Wave { name: clock, kind: VarType::Wire, width: 1, value: Box::new(ticks) }];
    for row in rows {
        let changes = timeline.changes(&row);
        let value = move |step| (level(timeline, &row, step), changes.after(witness, step));
        signals.push(by_step(row.name, shape(timeline, &row), Box::new(value)));
    }
    if !witness.finite {
        let start = witness.trace.loop_start;
        let value = move |step| (Level::Bits((step >= start).into()), (step < start).then_some(start));
        signals.push(by_step("phs_loop", bit, Box::new(value)));
    }
    if !witness.repeats.is_empty() {
        let value = |step| {
            let turn = timeline.turn_of_segment(step);
            (Level::Bits(turn.is_some().into()), Some(turn.map_or(step, |(_, last)| last) + 1))
        };
        signals.push(by_step("phs_repeat", bit, Box::new(value)));
    }
    signals
}

fn declare<'a>(
    writer: &mut Writer<&mut dyn Write>,
    top: &str,
    timeline: &'a Timeline<'_>,
    declared: &mut Vec<(IdCode, Wave<'a>)>,
) -> io::Result<()> {
    writer.add_module(&word(top))?;
    let mut open = Vec::new();
    for signal in signals(timeline).into_iter().sorted_by_cached_key(|signal| scopes(signal.name).0) {
        let (path, name) = scopes(signal.name);
        while !path.starts_with(&open) {
            open.pop();
            writer.upscope()?;
        }
        path[open.len()..].iter().try_for_each(|scope| writer.add_module(&word(scope)))?;
        open = path;
        let own = timeline.story.model().and_then(|model| model.as_aiger()?.range_of(signal.name));
        let (most, least) = own.unwrap_or((i64::from(signal.width) - 1, 0));
        let range = (signal.width > 1).then_some(ReferenceIndex::Range(most as i32, least as i32));
        declared.push((writer.add_var(signal.kind, signal.width, &word(name), range)?, signal));
    }
    (0..=open.len()).try_for_each(|_| writer.upscope())
}

/// The modules that a name lies in, and the rest of it. A comparison lies in none.
fn scopes(name: &str) -> (Vec<&str>, &str) {
    match name.rsplit_once('.') {
        Some((path, last)) if !name.contains([' ', ':']) && name.split('.').all(|part| !part.is_empty()) => {
            (path.split('.').collect(), last)
        }
        _ => (Vec::new(), name),
    }
}

fn shape(timeline: &Timeline<'_>, row: &Row<'_>) -> (VarType, u32) {
    match (row.source, row.variable(&timeline.illustration.witness).map(|variable| &variable.domain)) {
        (Source::State, _) | (_, Some(Domain::Symbols(_))) => (VarType::String, 1),
        (_, None | Some(Domain::Boolean)) => (VarType::Wire, 1),
        (_, Some(&Domain::Word { width, is_signed })) => {
            (if is_signed { VarType::Integer } else { VarType::Wire }, width)
        }
        (_, Some(&Domain::Range(low, high))) => (
            VarType::Integer,
            if [low, high].iter().all(|&end| i32::try_from(end).is_ok()) { 32 } else { 64 },
        ),
    }
}

fn level(timeline: &Timeline<'_>, row: &Row<'_>, step: usize) -> Level {
    let code = row.code(&timeline.illustration.witness, step);
    match (
        row.variable(&timeline.illustration.witness).map(|variable| &variable.domain),
        timeline.cell(row, step),
    ) {
        (Some(&Domain::Range(low, _)), _) => Level::Bits(code.wrapping_add_signed(low)),
        (Some(Domain::Word { .. }), _) | (_, Cell::Bit(_)) => Level::Bits(code),
        (_, Cell::Text(text)) => Level::Text(word(&text)),
    }
}

/// A vector is written in full, since viewers differ in how they fill a short one.
fn change(
    writer: &mut Writer<&mut dyn Write>,
    code: IdCode,
    signal: &Wave<'_>,
    level: &Level,
) -> io::Result<()> {
    match *level {
        Level::Text(ref text) => writer.change_string(code, text),
        Level::Bits(bits) if signal.width == 1 => writer.change_scalar(code, bits == 1),
        Level::Bits(bits) => {
            writer.change_vector(code, (0..signal.width).rev().map(|bit| Value::from(bits >> bit & 1 == 1)))
        }
    }
}

/// A name as one token that is no keyword: white space ends a token, and `$` starts a keyword.
fn word(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || c.is_ascii_graphic() && !matches!(c, '$' | '\\');
    if name.is_empty() { "_".into() } else { name.replace(|character| !is_plain(character), "_") }
}
