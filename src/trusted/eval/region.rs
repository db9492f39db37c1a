//! The intervals on which a term has to be known.
//!
//! A term's truth within its region depends only on the truth of its operands within theirs. So
//! outside its region a term may take any values, as long as they repeat with the trace's loop, and
//! rows and tables can be cut short. That is why `<A>` at the top of a formula costs one row.

use super::sequence::ENDLESS;
use super::term::{Steps, Term};
use crate::trusted::formula::Direction::{Future, Past};

/// The intervals `[x,y]` with `x < starts` and `y - x < lengths`. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub starts: usize,
    pub lengths: usize,
}

impl Region {
    pub fn contains(self, x: usize, y: usize) -> bool {
        x < self.starts && y - x < self.lengths
    }

    /// One past the last `y`.
    pub fn ends(self) -> usize {
        self.starts.saturating_add(self.lengths.saturating_sub(1))
    }

    /// The least region that contains both.
    pub fn join(self, other: Region) -> Region {
        Region { starts: self.starts.max(other.starts), lengths: self.lengths.max(other.lengths) }
    }

    /// Where the operands of `term` must be known for it to be known here.
    pub fn of_operands(self, term: Term) -> Region {
        let Region { starts, lengths } = self;
        let (starts, lengths) = match term {
            Term::Const(_) | Term::Prop(_) | Term::Not(_) | Term::Binary(..) => (starts, lengths),
            Term::Within(Steps(_, end), _) => (starts, lengths.min(end)),
            Term::MoveEnd(Past, ..) => (starts, lengths),
            Term::MoveEnd(Future, ..) => (starts, ENDLESS),
            Term::Suffix(_) => (self.ends(), lengths),
            Term::Extension(_) => (starts, self.ends()),
            Term::Right(_) => (self.ends(), 1),
            Term::Scan(Past, ..) | Term::Until(Past, ..) => (starts, 1),
            Term::Scan(Future, Steps(_, end), _) => (end.saturating_add(starts - 1), 1),
            Term::Until(Future, ..) | Term::Attempt(..) => (ENDLESS, 1),
        };
        Region { starts, lengths }
    }
}
