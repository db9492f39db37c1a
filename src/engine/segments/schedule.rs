//! Finds lengths for the segments that meet a list of distances, or a part of the list that none meet.
//!
//! Once the length of the loop is fixed, each distance is a difference constraint between two starts
//! in the first turn. Bellman and Ford's algorithm then gives the earliest starts, or a cycle of
//! constraints that adds up to more than zero. Such a cycle counts the loop's length some number of
//! times, so it says that the loop must be longer, or shorter, or that no length will do. The length
//! starts at its least and only rises; a call for a shorter loop contradicts the cycle that raised it last.

use super::distances::Apart;
use super::shape::Shape;
use crate::support::budget::Budget;
use crate::support::error::Limit;

pub enum Schedule {
    /// The length of each segment. The loop is as short as can be, and given that, the prefix.
    Lengths(Vec<usize>),
    /// Indices of distances that contradict each other.
    Conflict(Vec<usize>),
}

/// `start[to] >= start[from] + steps - turns * period`.
struct Edge {
    from: usize,
    to: usize,
    steps: i64,
    turns: i64,
}

/// The prefix and the loop together may have `longest` positions.
pub fn schedule(
    shape: Shape,
    distances: &[Apart],
    longest: usize,
    budget: &Budget,
) -> Result<Schedule, Limit> {
    let edge = |Apart { from, to, steps }| {
        let ((from, early), (to, late)) = (shape.fold(from), shape.fold(to));
        Edge { from, to, steps, turns: late as i64 - early as i64 }
    };
    let segments = shape.segments();
    let not_empty = (0..segments).map(|from| Apart { from, to: from + 1, steps: 1 });
    let not_too_long = Apart { from: 0, to: segments, steps: longest as i64 + 1 }.negated();
    let edges: Vec<Edge> =
        distances.iter().copied().chain(not_empty).chain([not_too_long]).map(edge).collect();

    let (mut period, mut reason) = (shape.cycle as i64, Vec::new());
    loop {
        let cycle = match earliest_starts(segments, &edges, period, budget)? {
            Ok(mut starts) => {
                starts.push(starts[shape.prefix] + period);
                return Ok(Schedule::Lengths(
                    starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize).collect(),
                ));
            }
            Err(cycle) => cycle,
        };
        let steps: i64 = cycle.iter().map(|&edge| edges[edge].steps).sum();
        let turns: i64 = cycle.iter().map(|&edge| edges[edge].turns).sum();
        if turns <= 0 {
            let conflict = cycle.into_iter().chain(reason.into_iter().filter(|_| turns < 0));
            return Ok(Schedule::Conflict(conflict.filter(|&edge| edge < distances.len()).collect()));
        }
        (period, reason) = ((steps + turns - 1) / turns, cycle);
    }
}

/// The earliest start of each segment, or else the edges of a cycle that pushes them up without end.
fn earliest_starts(
    segments: usize,
    edges: &[Edge],
    period: i64,
    budget: &Budget,
) -> Result<Result<Vec<i64>, Vec<usize>>, Limit> {
    let (mut starts, mut pushed_by) = (vec![0; segments], vec![None; segments]);
    loop {
        budget.spend(1 + edges.len() / 32)?;
        let mut pushed = None;
        for (index, &Edge { from, to, steps, turns }) in edges.iter().enumerate() {
            let start = starts[from] + steps - turns * period;
            if start > starts[to] {
                (starts[to], pushed_by[to], pushed) = (start, Some(index), Some(to));
            }
        }
        let Some(segment) = pushed else { return Ok(Ok(starts)) };
        // A chain of causes that is longer than there are segments has run into a cycle.
        let mut causes = std::iter::successors(pushed_by[segment], |&edge| pushed_by[edges[edge].from]);
        if let Some(first) = causes.nth(segments) {
            return Ok(Err(causes.take_while(|&edge| edge != first).chain([first]).collect()));
        }
    }
}
