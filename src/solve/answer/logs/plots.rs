//! What a report plots of a log: where in it the places lie, and how the values that they need are spread.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::places::Locator;
use crate::log::{Assuming, Finger, Frame, Horizon};
use crate::solve::outcome::{Overview, Spread};
use crate::solve::search::{bisect, with};
use crate::support::error::Result;
use crate::trusted::formula::{Connective, Node, Value};

const SLICES: usize = 200;
const LABELS: i64 = 3;
const MOST_BARS: u32 = 24;

/// With no marks yet. Its axis has the times if the log has exact ones, and else the positions.
pub fn overview(frame: &Frame<'_>) -> Overview {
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

/// A position needs a value of a range if it is violated at one end of the range and not at the other.
/// `value` is the best for the whole log.
pub fn spread(
    locator: &Locator<'_>,
    best: &[Value],
    param: usize,
    value: u32,
    is_upward: bool,
) -> Result<Spread> {
    let cases = triggers(locator, best)?;
    let keys = (0..locator.observed.frame.keys()).collect_vec();
    let violated = |number| locator.count(&keys, &with(best, param, Value::Finite(number)));
    let width = value.div_ceil(MOST_BARS);
    let starts = if is_upward { 1..value + 1 } else { value..value.saturating_add(MOST_BARS * width) };
    let ranges =
        starts.step_by(width as usize).map(|first| (first, first.saturating_add(width) - 1)).collect_vec();
    let edges = ranges.iter().map(|&(first, _)| first).chain(ranges.last().map(|&(_, last)| last + 1));
    let counts: Vec<usize> = edges.map(|edge| violated(edge - u32::from(is_upward))).try_collect()?;
    let bars = ranges
        .iter()
        .zip(counts.windows(2))
        .map(|(&(first, last), ends)| (first, last, ends[0].abs_diff(ends[1])));

    // The best value with which this share of the cases is not violated, by nearest rank.
    let strictest = violated(if is_upward { 0 } else { u32::MAX })?;
    let cases = cases.unwrap_or(0).max(strictest);
    let percentile = |percent: usize| -> Result<Value> {
        let allowed = cases - (cases as u128 * percent as u128).div_ceil(100) as usize;
        Ok(match (is_upward, strictest <= allowed) {
            (true, true) => Value::Finite(0),
            (false, true) => Value::Unbounded,
            (true, false) => Value::Finite(bisect(0, value, &[], |it| Ok(violated(it)? <= allowed))?),
            (false, false) => {
                Value::Finite(bisect(value, u32::MAX, &[], |it| Ok(violated(it)? > allowed))? - 1)
            }
        })
    };
    Ok(Spread { bars: bars.collect(), cases, median: percentile(50)?, percentile_99: percentile(99)? })
}

/// How often `a` is true, if the formula is `G (a -> b)`. A request that is answered at once is a case too.
fn triggers(locator: &Locator<'_>, best: &[Value]) -> Result<Option<usize>> {
    let observed = locator.observed;
    let [body] = locator.bodies[..] else { return Ok(None) };
    let Node::Binary(Connective::Implies, trigger, _) = observed.formula[body] else { return Ok(None) };
    let mut evaluator = observed.evaluator(observed.formula, &[trigger]);
    let mut count = 0;
    for key in 0..observed.frame.keys() {
        evaluator.run(key, best, Assuming::THE_WORST)?;
        let length = observed.frame.axis(key).length;
        count += evaluator
            .runs(0, true)
            .map(|run| (run.end.min(length) - run.start).max(0) as usize)
            .sum::<usize>();
    }
    Ok(Some(count))
}
