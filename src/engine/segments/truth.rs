//! Gates that are true only if a term has one value throughout a cell.
//!
//! Each value is encoded by itself, and only where the formula needs it. So a subformula need not be
//! constant on a segment unless something depends on that. Every gate is a sufficient condition. It
//! is also necessary once the segments are fine enough, and the loop is long beside the constants.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::distances::{Distances, Lengths};
use super::shape::{Cell, Move, Shape, common};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;
use crate::trusted::eval::ENDLESS;
use crate::trusted::eval::term::{Steps, Term};
use crate::trusted::formula::Connective;
use crate::trusted::formula::Direction::{self, Future, Past};

/// The terms of a formula.
pub struct Terms {
    terms: Vec<Term>,
    /// For each, the numbers of steps at which one of the bounds in its Boolean part changes its value.
    cuts: Vec<Vec<usize>>,
}

impl Terms {
    pub fn new(terms: Vec<Term>, budget: &Budget) -> Result<Terms, Limit> {
        let mut cuts: Vec<Vec<usize>> = Vec::new();
        for &term in &terms {
            let here = match term {
                Term::Not(f) => cuts[f].clone(),
                Term::Binary(_, f, g) => cuts[f].iter().merge(&cuts[g]).dedup().copied().collect(),
                Term::Within(Steps(start, end), f) => {
                    cuts[f].iter().copied().merge([start, end]).dedup().collect()
                }
                _ => Vec::new(),
            };
            budget.spend(here.len())?;
            cuts.push(here);
        }
        Ok(Terms { terms, cuts })
    }

    /// `steps`, in parts on each of which the bounds of a term are constant.
    fn bands(&self, term: usize, Steps(start, end): Steps) -> Vec<Steps> {
        let inside = self.cuts[term].iter().copied().filter(|&cut| start < cut && cut < end);
        let edges = [start].into_iter().chain(inside).chain([end]);
        edges.tuple_windows().map(|(start, end)| Steps(start, end)).collect()
    }
}

/// What an operator asks of the interval that it moves to.
#[derive(Clone, Copy)]
struct Operand {
    term: usize,
    steps: Steps,
    /// Whether the term is read at the end that has moved, and not on the whole interval.
    at_end: bool,
}

pub struct Truth<'a> {
    pub aig: Aig,
    pub distances: Distances,
    /// The propositions in each segment of the first turn.
    pub letters: Vec<Vec<Lit>>,
    shape: Shape,
    terms: &'a Terms,
    known: FxHashMap<(usize, bool, Cell), Lit>,
    budget: &'a Budget,
}

impl<'a> Truth<'a> {
    pub fn new(terms: &'a Terms, shape: Shape, lengths: Lengths, budget: &'a Budget) -> Self {
        let (aig, distances) = (Aig::default(), Distances::new(shape, lengths));
        Truth { aig, distances, letters: Vec::new(), shape, terms, known: FxHashMap::default(), budget }
    }

    /// The term has this value at each position of a segment.
    pub fn at(&mut self, term: usize, value: bool, segment: usize) -> Result<Lit, Limit> {
        self.on(term, value, self.shape.points(segment))
    }

    /// The term has this value on each interval of a cell.
    fn on(&mut self, term: usize, value: bool, cell: Cell) -> Result<Lit, Limit> {
        self.budget.check()?;
        if let Some(&lit) = self.known.get(&(term, value, cell)) {
            return Ok(lit);
        }
        let lit = deeper(|| self.define(term, value, cell))?;
        self.known.insert((term, value, cell), lit);
        Ok(lit)
    }

    fn define(&mut self, term: usize, value: bool, cell: Cell) -> Result<Lit, Limit> {
        if let bands @ [_, _, ..] = &self.terms.bands(term, cell.steps)[..] {
            return self.all(bands, |this, &steps| {
                let empty = this.distances.is_empty(&mut this.aig, Cell { steps, ..cell });
                this.unless(empty, |this| this.on(term, value, Cell { steps, ..cell }))
            });
        }
        let (movement, f) = match self.terms.terms[term] {
            Term::Attempt(..) => unreachable!("the search does not take on sequences"),
            Term::Const(constant) => return Ok(Lit::constant(constant == value)),
            Term::Prop(prop) => {
                let along =
                    (cell.from..=cell.to).map(|segment| self.letters[self.shape.fold(segment).0][prop]);
                return Ok(self.aig.all(along).negate_if(!value));
            }
            Term::Not(f) => return self.on(f, !value, cell),
            Term::Binary(connective, f, g) => return self.connect(connective, f, g, value, cell),
            Term::Within(steps, f) if common(steps, cell.steps).is_some() => return self.on(f, value, cell),
            Term::Within(..) => return Ok(Lit::constant(!value)),
            Term::Right(f) => return self.at(f, value, cell.to),
            Term::Scan(_, Steps(0, 1), f) => return self.at(f, value, cell.from),
            Term::Scan(..) | Term::Until(..) if cell != self.shape.points(cell.from) => {
                return self.at(term, value, cell.from);
            }
            Term::Until(direction, f, g) => return self.until(direction, f, g, value, cell.from),
            Term::Scan(direction, steps, f) => {
                let movement = if direction == Future { Move::Ahead(0) } else { Move::Behind(0) };
                return self.moved(movement, Operand { term: f, steps, at_end: true }, value, cell);
            }
            Term::MoveEnd(Future, Steps(gap, _), f) => (Move::Ahead(gap), f),
            Term::MoveEnd(Past, _, f) => (Move::Prefix, f),
            Term::Suffix(f) => (Move::Suffix, f),
            Term::Extension(f) => (Move::Behind(1), f),
        };
        let (term, steps) = match self.terms.terms[f] {
            Term::Within(steps, inner) => (inner, steps),
            _ => (f, Steps(0, ENDLESS)),
        };
        self.moved(movement, Operand { term, steps, at_end: false }, value, cell)
    }

    fn connect(
        &mut self,
        connective: Connective,
        f: usize,
        g: usize,
        value: bool,
        cell: Cell,
    ) -> Result<Lit, Limit> {
        let gives = |a, b| connective.apply(a, b) == value;
        self.any([false, true], |this, a| {
            let needs_first = !(gives(!a, false) >= gives(a, false) && gives(!a, true) >= gives(a, true));
            let second = match (gives(a, false), gives(a, true)) {
                (false, false) => return Ok(Lit::FALSE),
                (true, true) => Lit::TRUE,
                (_, b) => this.on(g, b, cell)?,
            };
            let first = if needs_first { this.on(f, a, cell)? } else { Lit::TRUE };
            Ok(this.aig.and(first, second))
        })
    }

    /// `f U g` or `f S g`, unfolded over the segments. One turn of the loop shows all that is ahead,
    /// and the second turn has the same past as every later one.
    fn until(
        &mut self,
        direction: Direction,
        f: usize,
        g: usize,
        value: bool,
        at: usize,
    ) -> Result<Lit, Limit> {
        let Shape { prefix, cycle } = self.shape;
        let farthest_first: Vec<Vec<usize>> = match direction {
            Future => vec![(at..at.max(prefix) + cycle).rev().collect()],
            Past if at < prefix => vec![(0..=at).collect()],
            Past => vec![(0..=at).collect(), (0..=at + cycle).collect()],
        };
        self.all(farthest_first, |this, segments| {
            segments.into_iter().try_fold(Lit::constant(!value), |beyond, segment| {
                let (hold, goal) = (this.at(f, value, segment)?, this.at(g, value, segment)?);
                let goes_on = this.aig.and(hold.negate_if(!value), beyond.negate_if(!value));
                Ok(this.aig.or(goal.negate_if(!value), goes_on).negate_if(!value))
            })
        })
    }

    /// An existential operator has this value on each interval of a cell.
    fn moved(&mut self, movement: Move, operand: Operand, value: bool, cell: Cell) -> Result<Lit, Limit> {
        let Some(steps) = common(operand.steps, movement.possible(cell.steps)) else {
            return Ok(Lit::constant(!value));
        };
        if !value {
            return self.wherever(movement, Operand { steps, ..operand }, false, cell);
        }
        let bands = if operand.at_end { vec![steps] } else { self.terms.bands(operand.term, steps) };
        self.any(bands, |this, steps| {
            let operand = Operand { steps, ..operand };
            let at_fixed_steps = this.at_fixed_steps(movement, operand, cell)?;
            let is_punctual = operand.at_end && steps.0 + 1 == steps.1;
            let in_a_segment =
                if is_punctual { Lit::FALSE } else { this.in_a_segment(movement, operand, cell)? };
            Ok(this.aig.or(at_fixed_steps, in_a_segment))
        })
    }

    /// The operand has this value on every interval to which the move leads.
    fn wherever(&mut self, movement: Move, operand: Operand, value: bool, cell: Cell) -> Result<Lit, Limit> {
        let moving = if movement.moves_right_end() { cell.to } else { cell.from };
        self.all(self.shape.reached(cell, movement, operand.steps), |this, reached| {
            let mut exempt = this.distances.is_empty(&mut this.aig, reached);
            if (reached.from, reached.to) == (cell.from, cell.to)
                && movement.is_strict()
                && !this.shape.recurs(cell)
            {
                let has_left_it = this.distances.is_one_position(&mut this.aig, moving);
                exempt = this.aig.or(exempt, has_left_it);
            }
            this.unless(exempt, |this| this.read(movement, operand, value, reached))
        })
    }

    /// For all intervals of the cell, the moving end finds the operand true in one and the same segment.
    fn in_a_segment(&mut self, movement: Move, operand: Operand, cell: Cell) -> Result<Lit, Limit> {
        self.all(self.shape.targets(cell, movement, operand.steps), |this, targets| {
            this.any(targets, |this, target| {
                let in_reach = this.distances.is_within_reach(&mut this.aig, movement, target);
                let cells = this.shape.cells(target).filter(|_| in_reach != Lit::FALSE);
                let holds = this.all(cells, |this, cell| this.read(movement, operand, true, cell))?;
                Ok(this.aig.and(in_reach, holds))
            })
        })
    }

    /// The move can always give an interval the fewest steps that the operand allows, and it is true there.
    fn at_fixed_steps(&mut self, movement: Move, operand: Operand, cell: Cell) -> Result<Lit, Limit> {
        let certain = common(operand.steps, movement.certain(cell.steps)).map(|steps| steps.0);
        let (steps, is_possible) = match (movement, certain) {
            (Move::Behind(_), Some(steps)) => (steps, self.distances.apart(&mut self.aig, 0, cell.to, steps)),
            (_, Some(steps)) => (steps, Lit::TRUE),
            (Move::Prefix | Move::Suffix, None) => {
                (operand.steps.0, self.distances.has_at_least(&mut self.aig, cell, operand.steps.0 + 1))
            }
            (_, None) => return Ok(Lit::FALSE),
        };
        let holds =
            self.wherever(movement, Operand { steps: Steps(steps, steps + 1), ..operand }, true, cell)?;
        Ok(self.aig.and(is_possible, holds))
    }

    fn read(&mut self, movement: Move, operand: Operand, value: bool, cell: Cell) -> Result<Lit, Limit> {
        match (operand.at_end, movement.moves_right_end()) {
            (false, _) => self.on(operand.term, value, cell),
            (true, true) => self.at(operand.term, value, cell.to),
            (true, false) => self.at(operand.term, value, cell.from),
        }
    }

    /// `exempt | condition`. Here and below, what cannot matter is not encoded.
    fn unless(
        &mut self,
        exempt: Lit,
        condition: impl FnOnce(&mut Self) -> Result<Lit, Limit>,
    ) -> Result<Lit, Limit> {
        if exempt == Lit::TRUE { Ok(exempt) } else { condition(self).map(|holds| self.aig.or(exempt, holds)) }
    }

    fn any<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut condition: impl FnMut(&mut Self, T) -> Result<Lit, Limit>,
    ) -> Result<Lit, Limit> {
        items
            .into_iter()
            .try_fold(Lit::FALSE, |so_far, item| self.unless(so_far, |this| condition(this, item)))
    }

    fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut condition: impl FnMut(&mut Self, T) -> Result<Lit, Limit>,
    ) -> Result<Lit, Limit> {
        Ok(!self.any(items, |this, item| Ok(!condition(this, item)?))?)
    }
}
