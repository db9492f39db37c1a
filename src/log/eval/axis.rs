//! The positions of one log, and their times.
//!
//! Only rows are stored. Under `--hold` a row stands for several positions that are one step apart, and after
//! the last row come positions without end, one step apart too. Times are counted in ticks, of which a step has
//! a whole number.

use super::line::{ENDLESS, Finger, Horizon, Line};

#[derive(Clone, Copy)]
pub struct Axis<'a> {
    /// The time of each row. There are none if bounds count rows.
    pub times: &'a [i64],
    /// The first position of each row. There are none if each row is one position.
    pub starts: &'a [i64],
    pub step: i64,
    /// How many positions the rows make.
    pub length: i64,
    /// The time at which the last of those ends.
    pub finish: i64,
    /// How many positions exist: those of the rows if the log is closed, and else endlessly many.
    pub end: i64,
}

impl Axis<'_> {
    /// The first position of a row, or the length for the row after the last.
    #[inline]
    pub fn start(&self, row: usize) -> i64 {
        if self.starts.is_empty() { row as i64 } else { self.starts.get(row).copied().unwrap_or(self.length) }
    }

    /// The row of a position within the length.
    #[inline]
    pub fn row(&self, position: i64, finger: &mut Finger) -> usize {
        match self.starts {
            [] => position as usize,
            starts => finger.count(starts, |&start| start <= position) - 1,
        }
    }

    /// The position from which all are one step apart, and its time.
    #[inline]
    fn regular(&self) -> (i64, i128) {
        if self.times.is_empty() { (0, 0) } else { (self.length, self.finish.into()) }
    }

    /// How many steps the log lasts, rounded up.
    pub fn steps(&self) -> i64 {
        self.times.first().map_or(self.length, |first| (self.finish - first) / self.step + 1)
    }

    /// The time of a position. Within the horizon, that of each further one is a step later.
    #[inline(always)]
    pub fn time(&self, position: i64, finger: &mut Finger, horizon: &mut Horizon) -> i128 {
        let (mut first, mut time) = self.regular();
        if position < first {
            let row = self.row(position, finger);
            horizon.until(position, self.start(row + 1));
            first = self.start(row);
            time = self.times[row].into();
        }
        time + i128::from(position - first) * i128::from(self.step)
    }

    /// The first position that is later than `time`, where that moves on by a step with each position.
    #[inline(always)]
    pub fn first_after(&self, time: i128, finger: &mut Finger, horizon: &mut Horizon) -> Line {
        let (regular, since) = self.regular();
        if time >= since {
            return Line::rising(regular + self.steps_in(time - since) + 1);
        }
        let next = finger.count(self.times, |&own| i128::from(own) <= time);
        if next > 0 && !self.starts.is_empty() {
            let position = self.start(next - 1) + self.steps_in(time - i128::from(self.times[next - 1])) + 1;
            if position < self.start(next) {
                horizon.until(position, self.start(next));
                return Line::rising(position);
            }
        }
        if horizon.0 > 1 {
            let reached = self.times.get(next).map_or(since, |&own| own.into());
            horizon.limit(self.steps_in(reached - time - 1) + 1);
        }
        Line::flat(self.start(next))
    }

    /// Rounded down. Dividing 128 bits is slow, and seldom needed.
    #[inline]
    fn steps_in(&self, ticks: i128) -> i64 {
        let steps = match i64::try_from(ticks) {
            Ok(ticks) if self.step == 1 => ticks,
            Ok(ticks) => ticks / self.step,
            Err(_) => (ticks / i128::from(self.step)).try_into().unwrap_or(ENDLESS),
        };
        steps.min(ENDLESS / 2)
    }
}
