//! Numbers that depend on a position, and are worked out for many positions at once.
//!
//! Each such number stays as it is from one position to the next, or rises by one. So the comparisons that are
//! made at a position come out the same for a while, and a `Horizon` keeps track of how long. What was computed
//! from them is right for all those positions. That is why the cost goes by the rows, and not by the steps.

/// The position that is never reached.
pub const ENDLESS: i64 = 1 << 62;

/// A position so many further on. What is endless stays so.
pub fn moved(position: i64, distance: i64) -> i64 {
    if position == ENDLESS { ENDLESS } else { (position + distance).min(ENDLESS) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// At the present position.
    pub value: i64,
    pub rises: bool,
}

impl Line {
    pub fn flat(value: i64) -> Line {
        Line { value, rises: false }
    }

    pub fn rising(value: i64) -> Line {
        Line { value, rises: true }
    }

    pub fn plus(self, offset: i64) -> Line {
        Line { value: moved(self.value, offset), ..self }
    }

    /// The same line, so many positions later.
    pub fn after(self, positions: i64) -> Line {
        if self.rises { self.plus(positions) } else { self }
    }
}

/// For how many positions, from the present one on, all that was looked at stays true.
pub struct Horizon(pub i64);

impl Horizon {
    pub fn limit(&mut self, positions: i64) {
        self.0 = self.0.min(positions);
    }

    /// Something changes at `change`, unless that is endless.
    pub fn until(&mut self, present: i64, change: i64) {
        self.limit(moved(change, -present));
    }

    #[inline]
    pub fn less(&mut self, left: Line, right: Line) -> bool {
        let is_less = left.value < right.value;
        match (left.rises, right.rises, is_less) {
            (true, false, true) => self.until(left.value, right.value),
            (false, true, false) => self.until(right.value - 1, left.value),
            _ => {}
        }
        is_less
    }

    pub fn min(&mut self, one: Line, other: Line) -> Line {
        if self.less(other, one) { other } else { one }
    }

    pub fn max(&mut self, one: Line, other: Line) -> Line {
        if self.less(one, other) { other } else { one }
    }
}

/// A number for each position, as pieces of lines.
#[derive(Debug, Default)]
pub struct Staircase {
    /// Each piece with its first position.
    pub pieces: Vec<(i64, Line)>,
}

impl Staircase {
    /// Adds the piece that comes next.
    pub fn push(&mut self, first: i64, line: Line) {
        if self.pieces.last().is_none_or(|&(start, last)| last.after(first - start) != line) {
            self.pieces.push((first, line));
        }
    }

    pub fn at(&self, position: i64, finger: &mut Finger, horizon: &mut Horizon) -> Line {
        let count = finger.count(&self.pieces, |&(first, _)| first <= position);
        if let Some(&(next, _)) = self.pieces.get(count) {
            horizon.until(position, next);
        }
        let (first, line) = self.pieces[count - 1];
        line.after(position - first)
    }
}

/// Where the last search in a sorted list ended. A search costs the logarithm of its distance from there.
#[derive(Clone, Copy, Default)]
pub struct Finger(usize);

impl Finger {
    /// How many `items` are `before` the place that is sought.
    #[inline]
    pub fn count<T>(&mut self, items: &[T], before: impl Fn(&T) -> bool) -> usize {
        let mut low = self.0.min(items.len());
        let mut high = low;
        let mut stride = 1;
        while high < items.len() && before(&items[high]) {
            low = high + 1;
            high = items.len().min(high + stride);
            stride *= 2;
        }
        while low > 0 && !before(&items[low - 1]) {
            high = low - 1;
            low = low.saturating_sub(stride);
            stride *= 2;
        }
        self.0 = low + items[low..high].partition_point(before);
        self.0
    }
}
