//! What must be shown for a claim about valuations: which valuations work, and which do not.
//!
//! Monotonicity does the rest. A value is best if the next better one does not work, even with all later
//! parameters at their easiest. A Pareto front is complete if none of its *corners* works: the greatest
//! valuations that are above no point of the front.

use super::Question;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::formula::{Kind, Value};

/// The valuations that must not work if `best` is the lexicographic optimum in `order`, each with the
/// parameter that it improves. They are made one at a time, since their total size is quadratic.
pub fn next_better<'a>(
    question: &Question,
    best: &'a [Value],
    order: &'a [usize],
) -> impl Iterator<Item = (usize, Vec<Value>)> + use<'a> {
    let one_further = |&param: &usize| match (question.kinds[param]?, best[param]) {
        (Kind::Upward, Value::Finite(value @ 2..)) => Some(Value::Finite(value - 1)),
        (Kind::Downward, Value::Finite(value)) => Some(Value::Finite(value + 1)),
        _ => None,
    };
    let further: Vec<_> = order.iter().map(one_further).collect();
    let easiest: Vec<_> = order.iter().map(|&param| question.easiest(param)).collect();
    further.into_iter().enumerate().filter_map(move |(rank, value)| {
        let (value, mut better) = (value?, best.to_vec());
        better[order[rank]] = value;
        for later in rank + 1..order.len() {
            better[order[later]] = easiest[later]?;
        }
        Some((order[rank], better))
    })
}

/// The greatest valuations that are not above any point of `front`, varying only the upward
/// parameters `axes` of `base`.
pub fn corners(
    base: &[Value],
    axes: &[usize],
    front: &[Vec<Value>],
    budget: &Budget,
) -> Result<Vec<Vec<Value>>, Limit> {
    let is_below = |low: &[Value], high: &[Value]| axes.iter().all(|&axis| low[axis] <= high[axis]);
    let mut top = base.to_vec();
    axes.iter().for_each(|&axis| top[axis] = Value::Unbounded);
    let mut corners = vec![top];
    for point in front {
        let (above, mut kept): (Vec<_>, Vec<_>) =
            corners.into_iter().partition(|corner| is_below(point, corner));
        for (corner, &axis) in above.iter().flat_map(|corner| axes.iter().map(move |axis| (corner, axis))) {
            budget.check()?;
            let Value::Finite(value @ 2..) = point[axis] else { continue };
            let mut lowered = corner.clone();
            lowered[axis] = Value::Finite(value - 1);
            if !kept.iter().any(|other| is_below(&lowered, other)) {
                kept.retain(|other| !is_below(other, &lowered));
                kept.push(lowered);
            }
        }
        corners = kept;
    }
    Ok(corners)
}
