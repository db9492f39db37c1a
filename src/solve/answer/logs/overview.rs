//! Cuts a whole log into slices, and tells in which of them some places lie.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use crate::log::{Finger, Frame, Horizon};
use crate::solve::outcome::Overview;

const SLICES: usize = 200;
const LABELS: i64 = 3;

/// With no marks yet. Its axis has the times if the log has exact ones, and else the positions.
pub fn of(frame: &Frame<'_>) -> Overview {
    let log = frame.log;
    let coordinate = |row: usize| log.ticks().map_or(row as i64, |ticks| ticks.ticks[row]);
    let (first, last) = (0..log.length).map(coordinate).minmax().into_option().unwrap_or_default();
    let label = |part: i64| {
        // Each label is at a row, so that it has no more digits than the log.
        let wanted = first + (i128::from(last - first) * i128::from(part) / i128::from(LABELS - 1)) as i64;
        let row = (0..log.length).min_by_key(|&row| coordinate(row).abs_diff(wanted)).unwrap_or(0);
        (coordinate(row), log.time(row).unwrap_or_else(|| row.to_string()))
    };
    let mut overview = Overview {
        span: first..last + 1,
        has_times: log.time(0).is_some(),
        labels: (0..LABELS).map(label).dedup().collect(),
        rows: vec![0; SLICES.min((last - first + 1) as usize)],
        marks: Default::default(),
    };
    for row in 0..log.length {
        let slice = overview.slice(coordinate(row));
        overview.rows[slice] += 1;
    }
    overview
}

/// Adds the slices that a run of positions of a key lies in.
pub fn mark(
    overview: &Overview,
    marks: &mut BTreeSet<usize>,
    frame: &Frame<'_>,
    key: usize,
    run: Range<i64>,
) {
    let axis = frame.axis(key);
    let finger = &mut Finger::default();
    let mut position = run.start;
    while position < run.end {
        let row = axis.row(position, finger);
        let end = axis.start(row + 1).min(run.end);
        let source = frame.source(frame.rows(key).start + row);
        let mut coordinate = |position| match (&frame.log.pace, frame.log.ticks()) {
            (Some(_), _) => axis.time(position, finger, &mut Horizon(1)) as i64,
            (None, Some(ticks)) => ticks.ticks[source],
            (None, None) => source as i64,
        };
        marks.extend(overview.slice(coordinate(position))..=overview.slice(coordinate(end - 1)));
        position = end;
    }
}
