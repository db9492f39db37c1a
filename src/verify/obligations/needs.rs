//! What must be shown for a claim about valuations: which valuations work, and which do not.
//!
//! Monotonicity does the rest. A value is best if one step further does not work, even with all
//! later parameters at their easiest. A front is complete if nothing works just below its corners.

use super::Question;
use crate::base::budget::Budget;
use crate::base::error::Limit;
use crate::formula::{Kind, Value};

/// The valuations that must not work if `best` is the lexicographic optimum in `order`.
pub fn next_better(question: &Question, best: &[Value], order: &[usize]) -> Vec<(usize, Vec<Value>)> {
    let beyond = |(rank, &param): (usize, &usize)| {
        let mut better = best.to_vec();
        better[param] = match (question.kinds[param]?, best[param]) {
            (Kind::Upward, Value::Finite(value @ 2..)) => Value::Finite(value - 1),
            (Kind::Downward, Value::Finite(value)) => Value::Finite(value + 1),
            _ => return None,
        };
        for &later in &order[rank + 1..] {
            better[later] = question.easiest(later)?;
        }
        Some((param, better))
    };
    order.iter().enumerate().filter_map(beyond).collect()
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
