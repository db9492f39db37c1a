//! The rows of a log as one formula sees them: key by key, and under `--hold` with their copies.
//!
//! Copies are not stored one by one. But `prev` and `next` tell the first and the last few from the others, and a
//! row need not be at a whole step as its copies are. So those few become rows of the frame, and the rest stand
//! behind the last of the first few.

use std::borrow::Cow;
use std::ops::Range;

use super::eval::{Axis, ENDLESS};
use super::{End, Log};
use crate::trusted::expression::Reach;

pub struct Frame<'a> {
    pub log: &'a Log,
    pub is_open: bool,
    /// For each row, the row of the log that it shows. There are none if that is always the same.
    sources: Cow<'a, [u32]>,
    /// For each row, its time. There are none if bounds count rows.
    times: Cow<'a, [i64]>,
    /// Under `--hold`: for each row its first position, and for each key its number of positions.
    starts: Vec<i64>,
    lengths: Vec<i64>,
    /// The first row of each key, and then the number of rows.
    bounds: Cow<'a, [u32]>,
}

impl<'a> Frame<'a> {
    /// The log from row `first` on, which is 0 if it has keys. No comparison looks further than `reach`.
    pub fn new(log: &'a Log, end: End, first: usize, reach: Reach) -> Frame<'a> {
        let times = log.counted_ticks().map_or(&[][..], |ticks| &ticks.ticks);
        let mut frame = Frame {
            log,
            is_open: end == End::Open,
            sources: Cow::Borrowed(&[]),
            times: times.into(),
            starts: Vec::new(),
            lengths: Vec::new(),
            bounds: vec![first as u32, log.length as u32].into(),
        };
        if let Some(keys) = &log.keys {
            frame.sources = Cow::Borrowed(&keys.rows);
            frame.times = Cow::Borrowed(&keys.times);
            frame.bounds = Cow::Borrowed(&keys.bounds);
        }
        if log.pace.as_ref().is_some_and(|pace| pace.holds) { frame.held(reach) } else { frame }
    }

    fn held(self, reach: Reach) -> Frame<'a> {
        let mut sources = Vec::new();
        let mut times = Vec::new();
        let mut starts = Vec::new();
        let mut lengths = Vec::new();
        let mut bounds = vec![0];
        for key in 0..self.keys() {
            let Axis { times: own, step, finish, .. } = self.axis(key);
            let mut position = 0;
            for (index, &time) in own.iter().enumerate() {
                let source = self.source(self.rows(key).start + index) as u32;
                let first_copy = time + step - (time - own[0]) % step;
                // The last row has copies only while other keys go on.
                let next = own.get(index + 1).copied().unwrap_or(finish - step + 1);
                let copies = (next - first_copy + step - 1).div_euclid(step).max(0);
                let early = copies.min(reach.back.max(1) as i64);
                let stored = (0..early).chain(early.max(copies - reach.ahead as i64)..copies);
                let stored = stored.map(|copy| (first_copy + copy * step, position + 1 + copy));
                for (time, start) in [(time, position)].into_iter().chain(stored) {
                    sources.push(source);
                    times.push(time);
                    starts.push(start);
                }
                position += 1 + copies;
            }
            lengths.push(position);
            bounds.push(sources.len() as u32);
        }
        Frame { sources: sources.into(), times: times.into(), starts, lengths, bounds: bounds.into(), ..self }
    }

    /// How many there are. A log without keys is like one with a single key.
    pub fn keys(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn rows(&self, key: usize) -> Range<usize> {
        self.bounds[key] as usize..self.bounds[key + 1] as usize
    }

    pub fn all_rows(&self) -> Range<usize> {
        self.bounds[0] as usize..self.bounds[self.keys()] as usize
    }

    pub fn key_of(&self, row: usize) -> usize {
        self.bounds.partition_point(|&first| first as usize <= row) - 1
    }

    /// What `source` gives for each row. There are none if that is always the row itself.
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// The row of the log that a row shows.
    #[inline]
    pub fn source(&self, row: usize) -> usize {
        self.sources.get(row).map_or(row, |&source| source as usize)
    }

    #[inline]
    pub fn axis(&self, key: usize) -> Axis<'_> {
        let rows = self.rows(key);
        let length = self.lengths.get(key).copied().unwrap_or(rows.len() as i64);
        let end = if self.is_open { ENDLESS } else { length };
        let Some(pace) = &self.log.pace else {
            return Axis { times: &[], starts: &[], step: 1, length, finish: length, end };
        };
        let times = &self.times[rows.clone()];
        let last = if self.is_open { pace.last } else { times[times.len() - 1] };
        let starts = self.starts.get(rows).unwrap_or_default();
        Axis { times, starts, step: pace.step, length, finish: last + pace.step, end }
    }
}
