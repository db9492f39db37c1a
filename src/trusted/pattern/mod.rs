//! What a sequence of SystemVerilog matches: annex F of IEEE 1800, as a deterministic automaton.
//!
//! Each operator is defined by the few `terms` of a regular expression, as in the annex. A state is the term for
//! what is left to match, its derivative. The annex tells whether a sequence may still match by going on with a
//! letter ⊤, at which every Boolean is true. That is one more derivative here.

mod terms;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::terms::{ANY, EMPTY, Letter, NOTHING, Term, Terms};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::{ENDLESS, Interner, deeper, intern};
use crate::trusted::formula::{Formula, Id, Join, Node, Repetition, Sequence, Standing, Window};

/// What the automaton tests at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    Formula(Id),
    /// The colour that stands in for this parameter changes here.
    Change(u32),
}

/// What is left to match. Nothing once a failure has been reported, or can no longer come.
pub type State = Option<u32>;

/// The automaton that accepts the positions after which a sequence has a certain standing.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub leaves: Interner<Leaf>,
    pub start: State,
    standing: Standing,
    terms: Terms,
    pending: FxHashMap<u32, bool>,
}

impl Pattern {
    /// `counts` gives the numbers in a range, or nothing if its parameter is read through a colour.
    pub fn new(
        formula: &Formula,
        sequence: Id,
        standing: Standing,
        counts: &dyn Fn(Window) -> Option<Range<usize>>,
    ) -> Pattern {
        let (terms, leaves, done) = Default::default();
        let mut definer = Definer { formula, counts, terms, leaves, done };
        let start = Some(definer.define(sequence));
        Pattern {
            leaves: definer.leaves,
            start,
            standing,
            terms: definer.terms,
            pending: FxHashMap::default(),
        }
    }

    /// The leaves on which the next step may depend.
    pub fn tested(&self, state: State) -> Vec<u32> {
        state.map_or_else(Vec::new, |term| self.terms.tested(term))
    }

    /// Whether the position with these truths of the leaves is accepted, and the state after it.
    pub fn step(
        &mut self,
        state: State,
        truth: &dyn Fn(u32) -> bool,
        budget: &Budget,
    ) -> Result<(bool, State), Limit> {
        budget.check()?;
        let Some(term) = state else { return Ok((false, None)) };
        let rest = self.terms.derivative(term, Letter::Real(truth), &mut FxHashMap::default());
        let going_on = Some(rest).filter(|&rest| rest != NOTHING);
        Ok(match self.standing {
            Standing::Matches => (self.terms.is_nullable(rest), going_on),
            Standing::Pends => (self.is_pending(rest, budget)?, going_on),
            Standing::Fails if self.terms.is_nullable(rest) => (false, None),
            Standing::Fails => {
                if self.is_pending(rest, budget)? {
                    (false, going_on)
                } else {
                    (true, None)
                }
            }
        })
    }

    /// Whether one or more letters ⊤ match. If the derivatives come round without a match, none ever does.
    pub fn is_pending(&mut self, mut term: u32, budget: &Budget) -> Result<bool, Limit> {
        let mut path = Interner::default();
        let is_pending = loop {
            budget.check()?;
            if let Some(&known) = self.pending.get(&term) {
                break known;
            } else if !path.insert(term) {
                break false;
            }
            term = self.terms.derivative(term, Letter::Top, &mut FxHashMap::default());
            if self.terms.is_nullable(term) {
                break true;
            }
        };
        self.pending.extend(path.into_iter().map(|term| (term, is_pending)));
        Ok(is_pending)
    }
}

struct Definer<'a> {
    formula: &'a Formula,
    counts: &'a dyn Fn(Window) -> Option<Range<usize>>,
    terms: Terms,
    leaves: Interner<Leaf>,
    done: FxHashMap<Id, u32>,
}

impl Definer<'_> {
    fn define(&mut self, id: Id) -> u32 {
        let Node::Sequence(sequence) = self.formula[id] else { return self.boolean(id, true) };
        if let Some(&term) = self.done.get(&id) {
            return term;
        }
        let term = deeper(|| self.sequence(sequence));
        *self.done.entry(id).or_insert(term)
    }

    fn sequence(&mut self, sequence: Sequence) -> u32 {
        match sequence {
            Sequence::Delay(window, a, b) => {
                let (a, b) = (self.define(a), self.define(b));
                let gap = self.repeat(ANY, window, 1);
                let apart = self.in_a_row(&[a, gap, b]);
                let may_overlap = (self.counts)(window).map_or(window.delay() == 0, |it| it.contains(&0));
                let overlapping = if may_overlap { self.terms.add(Term::Fusion(a, b)) } else { NOTHING };
                self.terms.add(Term::Union(vec![apart, overlapping]))
            }
            Sequence::Join(join, a, b) => {
                let (a, b) = (self.define(a), self.define(b));
                self.join(join, a, b)
            }
            Sequence::Repeat(Repetition::Consecutive, window, a) => {
                let a = self.define(a);
                self.repeat(a, window, 0)
            }
            Sequence::Repeat(repetition, window, boolean) => {
                let (present, absent) = (self.boolean(boolean, true), self.boolean(boolean, false));
                let wait = self.any_number(absent);
                let next = self.in_a_row(&[wait, present]);
                let goto = self.repeat(next, window, 0);
                if repetition == Repetition::Goto { goto } else { self.in_a_row(&[goto, wait]) }
            }
            Sequence::FirstMatch(a) => {
                let a = self.define(a);
                self.terms.add(Term::FirstMatch(a))
            }
        }
    }

    fn join(&mut self, join: Join, a: u32, b: u32) -> u32 {
        let anything = self.any_number(ANY);
        let term = match join {
            Join::Or => Term::Union(vec![a, b]),
            Join::Intersect => Term::Intersection(a, b),
            Join::Within => Term::Intersection(self.in_a_row(&[anything, a, anything]), b),
            Join::Throughout => Term::Intersection(self.any_number(a), b),
            Join::And => {
                let mut ends_first = |early, late| {
                    let padded = self.in_a_row(&[early, anything]);
                    self.terms.add(Term::Intersection(padded, late))
                };
                Term::Union(vec![ends_first(a, b), ends_first(b, a)])
            }
        };
        self.terms.add(term)
    }

    fn boolean(&mut self, id: Id, truth: bool) -> u32 {
        if self.formula[id] == Node::Const(truth) {
            return ANY;
        }
        let leaf = intern(&mut self.leaves, Leaf::Formula(id));
        self.terms.add(Term::Boolean(leaf, truth))
    }

    /// So many times as a number of the window, `less` some.
    ///
    /// The reader allows a parameter only where the operand takes one position. So the count is a length, and
    /// its colour stands in for it as for any other.
    fn repeat(&mut self, operand: u32, window: Window, less: usize) -> u32 {
        if let Some(Range { start, end }) = (self.counts)(window) {
            let end = if end == ENDLESS { end } else { end.saturating_sub(less) };
            return self.terms.add(Term::Repetition(operand, start.saturating_sub(less), end));
        }
        let least = (window.delay() as usize).saturating_sub(less);
        let required = self.terms.add(Term::Repetition(operand, least, least + 1));
        let change = intern(&mut self.leaves, Leaf::Change(window.bound.param.unwrap_or_default()));
        let (same, changed) = (Term::Boolean(change, false), Term::Boolean(change, true));
        let (same, changed) = (self.terms.add(same), self.terms.add(changed));
        let block = self.any_number(same);
        let two_blocks = self.in_a_row(&[block, changed, block]);
        let at_most_one_change = self.terms.add(Term::Union(vec![block, two_blocks]));
        let further = self.any_number(operand);
        let further = self.terms.add(Term::Intersection(further, at_most_one_change));
        self.in_a_row(&[required, further])
    }

    fn any_number(&mut self, operand: u32) -> u32 {
        self.terms.add(Term::Repetition(operand, 0, ENDLESS))
    }

    fn in_a_row(&mut self, parts: &[u32]) -> u32 {
        parts.iter().rfold(EMPTY, |rest, &part| self.terms.add(Term::Concatenation(part, rest)))
    }
}
