//! Strings of bits in which a long run of equal bits takes no more room than a word.
//!
//! A tape is a list of pieces. Each spells out 64 bits, and holds the last of them until the next
//! piece starts. So an operation takes one step for 64 bits where they vary, and one for a whole
//! run where they do not.

use smallvec::{SmallVec, smallvec};

pub use crate::trusted::base::ENDLESS;

/// `length` bits, 64 at least: those of `bits`, the lowest first, and then copies of the highest.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub bits: u64,
    pub length: usize,
}

impl Piece {
    /// Applies a bitwise operation, as far as both pieces reach.
    #[inline]
    pub fn zip(self, other: Piece, operation: impl FnOnce(u64, u64) -> u64) -> Piece {
        Piece { bits: operation(self.bits, other.bits), length: self.length.min(other.length) }
    }
}

/// The start and the bits of each piece. The first starts at 0, and the last never ends.
#[derive(Debug)]
pub struct Tape(SmallVec<[(usize, u64); 3]>);

impl Clone for Tape {
    /// A derived clone would copy the pieces one by one.
    fn clone(&self) -> Self {
        Tape(SmallVec::from_slice(&self.0))
    }
}

impl Tape {
    /// Asks `read` for the piece at 0, and then for the one after each, until it has `length` bits.
    #[inline]
    pub fn new(length: usize, mut read: impl FnMut(usize) -> Piece) -> Tape {
        let (mut tape, mut at) = (Tape(SmallVec::new()), 0);
        while at < length {
            let piece = read(at);
            tape.push(at, piece.bits);
            at = at.saturating_add(piece.length);
        }
        tape
    }

    pub fn filled(value: bool) -> Tape {
        Tape(smallvec![(0, if value { u64::MAX } else { 0 })])
    }

    /// The value of all bits, if they have the same.
    #[inline]
    pub fn constant(&self) -> Option<bool> {
        match self.0[..] {
            [(_, 0)] => Some(false),
            [(_, u64::MAX)] => Some(true),
            _ => None,
        }
    }

    /// The number of pieces.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn not(&self) -> Tape {
        Tape(self.0.iter().map(|&(start, bits)| (start, !bits)).collect())
    }

    /// The bits from `index` on.
    #[inline]
    pub fn read(&self, index: usize) -> Piece {
        self.read_in(self.locate(index), index)
    }

    /// The same, with no search if `index` is in the `expected` piece. That then moves to the next.
    #[inline(always)]
    pub fn read_on(&self, expected: &mut usize, index: usize) -> Piece {
        let starts_by = |piece: usize| self.0.get(piece).is_some_and(|&(start, _)| start <= index);
        let piece =
            if starts_by(*expected) && !starts_by(*expected + 1) { *expected } else { self.locate(index) };
        *expected = piece + 1;
        self.read_in(piece, index)
    }

    /// So many bits right before `index` are known to equal the one there.
    pub fn held_before(&self, index: usize) -> usize {
        (index - self.0[self.locate(index)].0).saturating_sub(63)
    }

    /// Keeps the first `length` bits, of which there are some, and goes on with the piece `bits`.
    pub fn overwrite_from(&mut self, length: usize, bits: u64) {
        let last = self.locate(length - 1);
        self.0.truncate(last + 1);
        let (start, old) = self.0[last];
        let kept = length - start;
        if kept < 64 {
            self.0[last].1 = old & ones(kept) | bits << kept;
            self.push(start + 64, shifted(bits, 64 - kept));
        } else {
            self.push(length, bits);
        }
    }

    /// Starts a piece, unless the last one already says the same.
    #[inline]
    fn push(&mut self, start: usize, bits: u64) {
        if self.0.last().is_none_or(|&(_, last)| shifted(last, 64) != bits) {
            self.0.push((start, bits));
        }
    }

    fn locate(&self, index: usize) -> usize {
        self.0.partition_point(|&(start, _)| start <= index) - 1
    }

    #[inline(always)]
    fn read_in(&self, piece: usize, index: usize) -> Piece {
        let (start, bits) = self.0[piece];
        let bits = shifted(bits, index - start);
        match self.0.get(piece + 1).map(|&(end, next)| (end - index, next)) {
            None => Piece { bits, length: ENDLESS },
            Some((length @ 64.., _)) => Piece { bits, length },
            Some((left, next)) => Piece { bits: bits & ones(left) | next << left, length: 64 },
        }
    }
}

/// The 64 bits of a piece that follow its first `steps`.
#[inline]
fn shifted(bits: u64, steps: usize) -> u64 {
    (bits as i64 >> steps.min(63)) as u64
}

/// The word whose lowest `count` bits are set.
#[inline]
pub fn ones(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
