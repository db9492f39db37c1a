//! How the values that single positions need are spread, from the number of violations at each value.

use itertools::Itertools;

use super::places::Locator;
use crate::log::Assuming;
use crate::solve::outcome::Spread;
use crate::solve::search::{bisect, with};
use crate::support::error::Result;
use crate::trusted::formula::{Connective, Node, Value};

const MOST_BARS: u32 = 24;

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
