//! A truth value for each position, kept as the positions at which it changes. The operators of LTL on those.

use std::ops::Range;

use super::axis::Axis;
use super::line::{ENDLESS, Finger, Horizon, Staircase, moved};
use crate::trusted::formula::Direction;

/// It is false from the first edge to the second, true from there to the third, and so on. The first edge is 0 and
/// the last is the end of the axis. Only the first run and the last, which are both false, may be empty.
#[derive(Clone, Debug, Default)]
pub struct Signal {
    pub edges: Vec<i64>,
}

/// A signal, or its negation.
#[derive(Clone, Copy)]
pub struct View<'a> {
    edges: &'a [i64],
    is_negated: bool,
}

impl Signal {
    pub fn negated_if(&self, is_negated: bool) -> View<'_> {
        View { edges: &self.edges, is_negated }
    }

    /// Makes it anew: true on the runs that `fill` gives, as far as they are before `end`.
    #[inline]
    pub fn make<T>(&mut self, end: i64, fill: impl FnOnce(&mut Maker<'_>) -> T) -> T {
        self.edges.clear();
        self.edges.push(0);
        let result = fill(&mut Maker { edges: &mut self.edges, end });
        self.edges.push(end);
        result
    }
}

pub struct Maker<'a> {
    edges: &'a mut Vec<i64>,
    end: i64,
}

impl Maker<'_> {
    /// Runs may overlap, but none begins before the one that was given last.
    #[inline]
    pub fn push(&mut self, run: Range<i64>) {
        let (start, end) = (run.start.max(0), run.end.min(self.end));
        match &mut self.edges[..] {
            _ if start >= end => {}
            [_, .., last] if start <= *last => *last = end.max(*last),
            _ => self.edges.extend([start, end]),
        }
    }

    pub fn and(&mut self, one: View<'_>, other: View<'_>) {
        let mut finger = Finger::default();
        // The runs of the busier signal are mostly passed over.
        let (sparse, busy) = if one.edges.len() < other.edges.len() { (one, other) } else { (other, one) };
        for run in sparse.runs() {
            let mut index = finger.count(busy.edges, |&edge| edge <= run.start) - 1;
            index += usize::from(!busy.is_true_after(index));
            while index + 1 < busy.edges.len() && busy.edges[index] < run.end {
                self.push(busy.edges[index].max(run.start)..busy.edges[index + 1].min(run.end));
                index += 2;
            }
        }
    }

    /// `X[steps]` or `Y[steps]`.
    pub fn shifted(&mut self, direction: Direction, steps: i64, signal: View<'_>) {
        let distance = if direction == Direction::Future { -steps } else { steps };
        signal.runs().for_each(|run| self.push(run.start + distance..moved(run.end, distance)));
    }

    /// `holds U goal` or `holds S goal`: each run of the goal grows over the run of `holds` that it touches.
    pub fn until(&mut self, direction: Direction, holds: View<'_>, goal: View<'_>) {
        let mut finger = Finger::default();
        for mut run in goal.runs() {
            let beside = if direction == Direction::Future { run.start - 1 } else { run.end };
            if (0..self.end).contains(&beside)
                && let (true, touched) = holds.around(beside, &mut finger)
            {
                match direction {
                    Direction::Future => run.start = touched.start,
                    Direction::Past => run.end = touched.end,
                }
            }
            self.push(run);
        }
    }

    /// Where it is more than so many `ticks` until a later position, which is an `offset` beyond that of `ends`.
    pub fn outlasting(&mut self, ticks: i128, ends: &Staircase, offset: i64, axis: &Axis<'_>) {
        let [mut near, mut far, mut between] = [Finger::default(); 3];
        for (index, &(first, line)) in ends.pieces.iter().enumerate() {
            let last = ends.pieces.get(index + 1).map_or(self.end, |&(next, _)| next);
            let line = line.plus(offset);
            if line.value == ENDLESS {
                self.push(first..last);
            } else if line.value > first && !line.rises {
                let once = &mut Horizon(1);
                let too_late = axis.time(line.value, &mut far, once) - ticks;
                self.push(first..last.min(axis.first_after(too_late - 1, &mut between, once).value));
            } else if line.value > first {
                let mut position = first;
                while position < last {
                    let horizon = &mut Horizon(moved(last, -position));
                    let end = axis.time(line.after(position - first).value, &mut far, horizon);
                    let outlasts = end - axis.time(position, &mut near, horizon) > ticks;
                    let next = moved(horizon.0, position);
                    self.push(position..if outlasts { next } else { position });
                    position = next;
                }
            }
        }
    }

    /// `F goal` or `O goal`, at a distance of at most so many `ticks`.
    pub fn within(&mut self, direction: Direction, ticks: i128, goal: View<'_>, axis: &Axis<'_>) {
        let [mut near, mut far] = [Finger::default(); 2];
        let once = &mut Horizon(1);
        for mut run in goal.runs().filter(|_| ticks >= 0) {
            if direction == Direction::Future {
                let too_early = axis.time(run.start, &mut near, once) - ticks - 1;
                run.start = axis.first_after(too_early, &mut far, once).value;
            } else if run.end != ENDLESS {
                let latest = axis.time(run.end - 1, &mut near, once) + ticks;
                run.end = axis.first_after(latest, &mut far, once).value;
            }
            self.push(run);
        }
    }
}

impl<'a> View<'a> {
    #[inline]
    fn is_true_after(self, edge: usize) -> bool {
        (edge % 2 == 1) != self.is_negated
    }

    /// Where it is true.
    #[inline]
    pub fn runs(self) -> impl Iterator<Item = Range<i64>> + 'a {
        let pairs = self.edges[usize::from(!self.is_negated)..].chunks_exact(2);
        pairs.map(|pair| pair[0]..pair[1]).filter(|run| !run.is_empty())
    }

    /// Its truth at a position, and how far that reaches on both sides.
    #[inline(always)]
    pub fn around(self, position: i64, finger: &mut Finger) -> (bool, Range<i64>) {
        let index = finger.count(self.edges, |&edge| edge <= position) - 1;
        (self.is_true_after(index), self.edges[index]..self.edges[index + 1])
    }

    pub fn at_first(self) -> bool {
        self.is_true_after(usize::from(self.edges[1] == 0))
    }
}
