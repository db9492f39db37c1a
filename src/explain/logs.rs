//! The words that tell what a log shows.

use super::counted;
use crate::log::Log;
use crate::solve::{Measurement, Places, Spread};
use crate::trusted::formula::Value;

/// For a log with keys, the end of the verdict's sentence: how many fail, or which is the worst.
pub fn gist(log: &Log, measurement: &Measurement) -> Option<String> {
    let (name, keys) = (&log.keys.as_ref()?.name, counted(measurement.keys?, "key"));
    Some(match (measurement.violated_keys?, &measurement.worst[..]) {
        (0, [(_, Places { key: Some(key), line, position, .. })]) => {
            let from = line.map_or(format!("position {position}"), |line| format!("line {line}"));
            format!("for {name} = {key}, from {from}")
        }
        (0, _) if measurement.keys == Some(1) => "for its one key".into(),
        (0, _) => format!("for all {keys}"),
        (violated, _) => format!("for {violated} of {keys}"),
    })
}

/// The first of some places.
pub fn place(log: &Log, places: &Places) -> String {
    log.place_at(places.position, places.time.clone())
}

/// Lines, each with its label.
pub fn facts(log: &Log, measurement: &Measurement) -> Vec<(&'static str, String)> {
    let at = |places: &Places| match places.count {
        1 => format!("at {}", place(log, places)),
        count => format!("at {count} positions, first at {}", place(log, places)),
    };
    let mut size = format!("{}, {}", log.origin, counted(measurement.length, "position"));
    if measurement.length != log.length {
        size += &format!(" from {}", counted(log.length, "row"));
    }
    if let Some((keys, count)) = log.keys.as_ref().zip(measurement.keys) {
        size += &format!(", {} in {}", counted(count, "key"), keys.name);
    }
    let mut lines = vec![("log", size)];
    lines.extend(measurement.violations.iter().map(|places| ("violated", at(places))));
    lines.extend(
        measurement.worst.iter().map(|(name, places)| ("worst", format!("{name} is set {}", at(places)))),
    );
    if let Some(Spread { cases, median, percentile_99, .. }) = measurement.spread {
        let told = |value| match (value, &log.step) {
            (Value::Finite(steps), Some(step)) => format!("{steps} ({})", step.times(steps)),
            (Value::Finite(steps), None) => steps.to_string(),
            (Value::Unbounded, _) => "unbounded".into(),
        };
        let cases = counted(cases, "case");
        lines.push((
            "spread",
            format!("median {}, 99th percentile {}, of {cases}", told(median), told(percentile_99)),
        ));
    }
    let pending = |places| ("pending", format!("when the log ends, for what began {}", at(places)));
    lines.extend(measurement.pending.iter().map(pending));
    lines
}
