//! The truth of a term on all intervals: a table whose row `x` is a sequence over `y - x`.
//!
//! Let `p` be the length of the trace's loop. By induction on the term, each row repeats with period
//! `p` from some length on, and row `x + p` equals row `x` from some threshold on:
//!
//! - Most terms make row `x` from row `x` of their operands, or from a sequence over the one-point
//!   intervals, and inherit their thresholds. These rows are computed when they are asked for.
//! - Row `x` of `<E> f` depends only on later rows of `f`, so it has the threshold of `f`.
//! - Row `x + 1` of `<Ebar> f` follows from its row `x` and that of `f`. So once `f` repeats, one row
//!   that equals the row `p` before it shows that all later ones do. That comes to pass, because the
//!   finitely many distinct rows of `f` all repeat from some length on.
//!
//! The first column of a table, its one-point intervals, is a sequence of its own, computed without
//! rows wherever that can be done. LTL needs nothing else.

use std::ops::Range;
use std::rc::Rc;

use itertools::Itertools;

use super::Evaluator;
use super::attempt::attempts;
use super::sequence::{ENDLESS, Sequence, fold};
use super::term::{Steps, Term};
use crate::support::error::Limit;
use crate::trusted::base::deeper;
use crate::trusted::formula::Direction::{self, Future, Past};

/// Making so many pieces of a sequence is worth one check of the budget.
const PIECES_PER_CHECK: usize = 16;

/// What has been computed of one term.
#[derive(Clone, Debug, Default)]
pub struct Table {
    points: Option<Rc<Sequence>>,
    threshold: Option<usize>,
    /// The row asked for last, so that a shared term computes it once.
    last_row: Option<(usize, Sequence)>,
    /// For `<E>` and `<Ebar>`, the rows up to where they repeat or leave the region.
    rows: Vec<Sequence>,
}

impl Evaluator<'_> {
    /// The truth of a term on `[0,0]`, `[1,1]` and so on.
    pub(super) fn points(&mut self, term: usize) -> Result<Rc<Sequence>, Limit> {
        // Operands come first, so that LTL of any depth needs no recursion.
        let mut todo = Vec::new();
        loop {
            let top = todo.last().copied().unwrap_or(term);
            if let Some(points) = &self.tables[top].points {
                if todo.pop().is_none() {
                    return Ok(points.clone());
                }
            } else if let Some(f) = self.point_operands(top).find(|&f| self.tables[f].points.is_none()) {
                todo.push(f);
            } else {
                self.tables[top].points = Some(self.computed(|this| this.compute_points(top))?.into());
            }
        }
    }

    /// The operands whose first columns give that of a term.
    fn point_operands(&self, term: usize) -> impl Iterator<Item = usize> {
        let term = self.terms[term];
        let needs_rows = matches!(term, Term::MoveEnd(..) | Term::Suffix(_) | Term::Extension(_));
        term.operands().filter(move |_| !needs_rows && !matches!(term, Term::Within(Steps(1.., _), _)))
    }

    /// Makes a sequence, within the limits. Paying first stops a deep recursion on its way down.
    fn computed(
        &mut self,
        compute: impl FnOnce(&mut Self) -> Result<Sequence, Limit>,
    ) -> Result<Sequence, Limit> {
        self.budget.check()?;
        let bits = deeper(|| compute(self))?;
        if bits.size() >= PIECES_PER_CHECK {
            self.budget.spend(bits.size() / PIECES_PER_CHECK)?;
        }
        Ok(bits)
    }

    fn compute_points(&mut self, term: usize) -> Result<Sequence, Limit> {
        let (starts, period) = (self.regions[term].starts, self.period);
        Ok(match self.terms[term] {
            Term::Const(value) => Sequence::constant(value),
            Term::Prop(prop) => Sequence::from_runs(
                self.trace.runs().map(|(letter, count)| (letter.contains(prop), *count)),
                period,
            ),
            Term::Not(f) => self.points(f)?.not(),
            Term::Binary(connective, f, g) => self.points(f)?.connect(connective, &*self.points(g)?),
            Term::Within(Steps(0, _), f) | Term::Right(f) => Rc::unwrap_or_clone(self.points(f)?),
            Term::Within(..) | Term::Suffix(_) => Sequence::constant(false),
            Term::MoveEnd(..) => {
                let distinct = self.threshold(term)? + period;
                let values = (0..distinct.min(starts)).map(|x| self.row(term, x).map(|row| row.get(0)));
                let runs: Vec<_> = values.process_results(|values| values.dedup_with_count().collect())?;
                let runs = runs.iter().map(|&(count, value)| (value, count));
                Sequence::from_runs(runs, if starts < distinct { 1 } else { period })
            }
            Term::Extension(f) => self.ends(f, 0..starts)?,
            Term::Scan(direction, steps, f) => scan(direction, steps, &*self.points(f)?).skip(0, starts),
            Term::Until(Future, f, g) => self.points(f)?.until(&*self.points(g)?),
            Term::Until(Past, f, g) => self.points(f)?.since(&*self.points(g)?),
            Term::Attempt(number, goal, mut list) => {
                let (goal, mut leaves) = (self.points(goal)?, Vec::new());
                while let Term::Binary(_, leaf, rest) = self.terms[list] {
                    leaves.push(Rc::unwrap_or_clone(self.points(leaf)?));
                    list = rest;
                }
                attempts(self.patterns[number].clone(), &leaves, &goal, period, &self.budget)?
            }
        })
    }

    /// The truth of a term on `[x,x]`, `[x,x+1]` and so on.
    pub(super) fn row(&mut self, term: usize, x: usize) -> Result<Sequence, Limit> {
        if let Some((_, row)) = self.tables[term].last_row.as_ref().filter(|(start, _)| *start == x) {
            return Ok(row.clone());
        }
        let row = self.computed(|this| this.compute_row(term, x))?;
        self.tables[term].last_row = Some((x, row.clone()));
        Ok(row)
    }

    fn compute_row(&mut self, term: usize, x: usize) -> Result<Sequence, Limit> {
        let lengths = self.regions[term].lengths;
        Ok(match self.terms[term] {
            Term::Const(value) => Sequence::constant(value),
            Term::Prop(_) => Sequence::range(0, self.points(term)?.run(x, true, lengths)),
            Term::Not(f) => self.row(f, x)?.not(),
            Term::Binary(connective, f, g) => {
                // Most rows of a formula such as `left(start) -> ...` are settled by the first operand.
                let first = self.row(f, x)?;
                match first.as_constant().map(|a| [false, true].map(|b| connective.apply(a, b))) {
                    Some([value, other]) if value == other => Sequence::constant(value),
                    _ => first.connect(connective, &self.row(g, x)?),
                }
            }
            Term::Within(Steps(start, end), f) => self.row(f, x)?.within(start, end),
            Term::MoveEnd(direction, steps, f) => scan(direction, steps, &self.row(f, x)?),
            Term::Suffix(_) | Term::Extension(_) => {
                let x = fold(x, self.threshold(term)?, self.period);
                self.tables[term].rows[x].clone()
            }
            Term::Right(f) => self.points(f)?.skip(x, lengths),
            Term::Scan(..) | Term::Until(..) | Term::Attempt(..) => {
                Sequence::constant(self.points(term)?.get(x))
            }
        })
    }

    /// The row from which the rows of a term repeat. Finding it fills [`Table::rows`].
    fn threshold(&mut self, term: usize) -> Result<usize, Limit> {
        if let Some(threshold) = self.tables[term].threshold {
            return Ok(threshold);
        }
        self.budget.check()?;
        let threshold = deeper(|| match self.terms[term] {
            Term::Const(_) => Ok(0),
            Term::Not(f) | Term::Within(_, f) | Term::MoveEnd(.., f) => self.threshold(f),
            Term::Binary(_, f, g) => Ok(self.threshold(f)?.max(self.threshold(g)?)),
            Term::Suffix(f) => self.fill_suffixes(term, f),
            Term::Extension(f) => self.fill_extensions(term, f),
            Term::Right(f) => Ok(self.points(f)?.threshold()),
            Term::Prop(_) | Term::Scan(..) | Term::Until(..) | Term::Attempt(..) => {
                Ok(self.points(term)?.threshold())
            }
        })?;
        Ok(*self.tables[term].threshold.insert(threshold))
    }

    /// The rows of `<E> f`, backwards: a proper suffix of `[x,y]` is `[x+1,y]` or one of its own.
    fn fill_suffixes(&mut self, term: usize, f: usize) -> Result<usize, Limit> {
        let (region, threshold) = (self.regions[term], self.threshold(f)?);
        let count = region.starts.min(threshold + self.period);
        let mut rows = vec![self.ends(f, count..region.ends())?.delay(1)];
        for x in (1..count).rev() {
            rows.push(self.row(f, x)?.or(&rows[rows.len() - 1]).skip(0, region.lengths).delay(1));
        }
        rows.reverse();
        self.tables[term].rows = rows;
        Ok(threshold)
    }

    /// The rows of `<Ebar> f`, forwards: an extension of `[x+1,y]` is `[x,y]` or one of its own.
    fn fill_extensions(&mut self, term: usize, f: usize) -> Result<usize, Limit> {
        let (settled, period) = (self.threshold(f)?, self.period);
        let mut rows = vec![Sequence::constant(false)];
        let threshold = loop {
            let x = rows.len() - 1;
            if x >= settled + period && rows[x] == rows[x - period] {
                break x - period;
            } else if rows.len() == self.regions[term].starts {
                break x;
            }
            rows.push(self.row(f, x)?.or(&rows[x]).skip(1, ENDLESS));
        };
        self.tables[term].rows = rows;
        Ok(threshold)
    }

    /// For each `y` in `starts`, counted from its first: whether `f` is true on some `[x,y]` with `x` in
    /// `starts`. Each turn of the loop adds the same ends as the first, one period later.
    fn ends(&mut self, f: usize, starts: Range<usize>) -> Result<Sequence, Limit> {
        let (turn, period) = (self.threshold(f)?.max(starts.start), self.period);
        if starts.end <= turn + period {
            return self.overlay(f, starts);
        }
        let in_loop = self.overlay(f, turn..turn + period)?.echo(period).delay(turn - starts.start);
        Ok(self.overlay(f, starts.start..turn)?.or(&in_loop))
    }

    /// [`Self::ends`] row by row. Halving keeps short rows from being merged into a long one.
    fn overlay(&mut self, f: usize, starts: Range<usize>) -> Result<Sequence, Limit> {
        match starts.len() {
            0 => Ok(Sequence::constant(false)),
            1 => self.row(f, starts.start),
            count => {
                let middle = starts.start + count / 2;
                let early = self.overlay(f, starts.start..middle)?;
                Ok(early.or(&self.overlay(f, middle..starts.end)?.delay(count / 2)))
            }
        }
    }
}

fn scan(direction: Direction, Steps(start, end): Steps, bits: &Sequence) -> Sequence {
    match direction {
        Future => bits.eventually(start, end),
        Past => bits.once(start, end),
    }
}
