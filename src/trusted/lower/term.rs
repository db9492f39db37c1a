//! The terms of the core, and the identities applied as they are made.
//!
//! A [`Lit`] names a term or its negation, and term 0 is `false`. Each identity here holds at every
//! position, or on every interval, of every trace. Certificates name terms by index, so the order in
//! which terms are made is part of their format.

use std::ops::Index;

use crate::trusted::base::aig::Lit;
use crate::trusted::base::{Interner, intern};
use crate::trusted::formula::Id;
use crate::trusted::pattern::Pattern;

/// A test at an exact distance becomes a chain of steps up to this length. A longer one is left to a
/// monitor, whose growth the limits can stop.
const LONGEST_CHAIN: u32 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    False,

    // Signals: true or false at a position.
    Prop(u32),
    And(Lit, Lit),
    Next(Lit),
    /// The signal holds now or within so many steps.
    Within(u32, Lit),
    Until(Lit, Lit),
    Previous(Lit),
    Since(Lit, Lit),
    /// The operand holds on some interval that begins here.
    Ahead(Lit),
    /// The operand holds on the interval from the first position to here.
    SoFar(Lit),
    /// The operand holds on some interval of such a length that begins here. Only
    /// [`Core::with_counters`] makes this term and the next.
    Begins(Length, Lit),
    /// The operand holds on some interval of such a length that ends here.
    Ends(Length, Lit),

    // True or false on an interval. The first four have a signal as their operand.
    Throughout(Lit),
    First(Lit),
    Last(Lit),
    AtMostOnce(Lit),
    /// The length is at most this, which is positive.
    Short(u32),
    Both(Lit, Lit),
    Differ(Lit, Lit),
    /// `<B>`
    Prefix(Reach, Lit),
    /// `<E>`
    Suffix(Reach, Lit),
    /// `<Bbar>`
    Extended(Reach, Lit),
    /// `<Ebar>`, strict.
    Preceded(Lit),
    /// The pattern with this number accepts. The operand only lists its leaves, as [`Core::accepted`] does.
    Accepted(u32, Lit),
}

/// Whether a relation also relates an interval to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    Strict,
    Weak,
}

/// The lengths of the intervals that count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Any,
    AtMost(u32),
    Above(u32),
}

impl Term {
    pub fn is_signal(self) -> bool {
        use Term::*;
        matches!(
            self,
            False
                | Prop(_)
                | And(..)
                | Next(_)
                | Within(..)
                | Until(..)
                | Previous(_)
                | Since(..)
                | Ahead(_)
                | SoFar(_)
                | Begins(..)
                | Ends(..)
        )
    }

    /// The operands, padded with `false`.
    pub fn operands(mut self) -> [Lit; 2] {
        self.operand_slots().map(|slot| slot.map_or(Lit::FALSE, |operand| *operand))
    }

    pub(super) fn operand_slots(&mut self) -> [Option<&mut Lit>; 2] {
        use Term::*;
        match self {
            False | Prop(_) | Short(_) => [None, None],
            And(a, b) | Until(a, b) | Since(a, b) | Both(a, b) | Differ(a, b) => [Some(a), Some(b)],
            Next(a)
            | Within(_, a)
            | Previous(a)
            | Ahead(a)
            | SoFar(a)
            | Begins(_, a)
            | Ends(_, a)
            | Throughout(a)
            | First(a)
            | Last(a)
            | AtMostOnce(a)
            | Prefix(_, a)
            | Suffix(_, a)
            | Extended(_, a)
            | Accepted(_, a)
            | Preceded(a) => [Some(a), None],
        }
    }
}

/// A core formula: an arena of terms, operands first, and the signal that must hold at position 0.
#[derive(Clone, Debug)]
pub struct Core {
    terms: Interner<Term>,
    /// The subformula for which each term was first made.
    origins: Vec<Id>,
    patterns: Vec<Pattern>,
    /// The number of propositions, colours included.
    pub props: usize,
    pub root: Lit,
}

impl Index<usize> for Core {
    type Output = Term;

    fn index(&self, term: usize) -> &Term {
        &self.terms[term]
    }
}

impl Core {
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    /// The terms that the root depends on, operands first.
    pub fn used(&self) -> Vec<usize> {
        let mut used = vec![false; self.size()];
        used[self.root.node()] = true;
        for term in (0..self.size()).rev() {
            if used[term] {
                self[term].operands().iter().for_each(|operand| used[operand.node()] = true);
            }
        }
        (0..self.size()).filter(|&term| used[term]).collect()
    }

    pub fn origin(&self, term: usize) -> Option<Id> {
        self.origins.get(term).copied()
    }

    pub(super) fn new(props: usize) -> Core {
        Core {
            terms: [Term::False].into_iter().collect(),
            origins: Vec::new(),
            patterns: Vec::new(),
            props,
            root: Lit::FALSE,
        }
    }

    pub(super) fn attribute_new_terms(&mut self, origin: Id) {
        self.origins.resize(self.terms.len(), origin);
    }

    pub(super) fn add(&mut self, term: Term) -> Lit {
        Lit::of(intern(&mut self.terms, term) as usize)
    }

    /// Adds an operator that commutes with negation and leaves constants as they are.
    fn add_self_dual(&mut self, operator: fn(Lit) -> Term, a: Lit) -> Lit {
        if a.node() == 0 { a } else { self.add(operator(Lit::of(a.node()))).negate_if(a.is_negated()) }
    }

    /// The operand `b`, if `a` is `operator(b)` for a self-dual operator.
    fn under(&self, operator: fn(Lit) -> Term, a: Lit) -> Option<Lit> {
        let [operand, _] = self[a.node()].operands();
        (self[a.node()] == operator(operand)).then(|| operand.negate_if(a.is_negated()))
    }

    /// The operand `b`, if `a` is `F b`.
    fn under_eventually(&self, a: Lit) -> Option<Lit> {
        match self[a.node()] {
            Term::Until(Lit::TRUE, b) if !a.is_negated() => Some(b),
            _ => None,
        }
    }

    /// The operands, if `f` is a conjunction of interval terms.
    pub(super) fn under_both(&self, f: Lit) -> Option<(Lit, Lit)> {
        match self[f.node()] {
            Term::Both(a, b) if !f.is_negated() => Some((a, b)),
            _ => None,
        }
    }

    /// The least and the greatest length, if `f` says just that the length lies between them.
    fn lengths(&self, f: Lit) -> Option<(u32, u32)> {
        let at_most = |f: Lit| match self[f.node()] {
            Term::Short(length) if !f.is_negated() => Some(length),
            _ => None,
        };
        let between = |upper, lower: Lit| Some((at_most(!lower)? + 1, at_most(upper)?));
        match self.under_both(f) {
            Some((a, b)) => between(a, b).or_else(|| between(b, a)),
            None => Some((1, at_most(f)?)),
        }
    }

    /// The lengths and the signal, if `f` bounds the length and tests one end.
    fn bounded_test(&self, end: fn(Lit) -> Term, f: Lit) -> Option<(u32, u32, Lit)> {
        let (a, b) = self.under_both(f)?;
        [(a, b), (b, a)].into_iter().find_map(|(bound, test)| {
            let (shortest, longest) = self.lengths(bound)?;
            Some((shortest, longest, self.under(end, test)?))
        })
    }

    fn conjoin(&mut self, operator: fn(Lit, Lit) -> Term, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Lit::FALSE || a == !b => Lit::FALSE,
            (a, b) if a == Lit::TRUE || a == b => b,
            (a, b) => self.add(operator(a, b)),
        }
    }

    /// The operand `b`, if `a` is `F G b`.
    fn under_persistence(&self, a: Lit) -> Option<Lit> {
        Some(!self.under_eventually(!self.under_eventually(a)?)?)
    }

    pub(super) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        // `FG a & FG b` is `FG (a & b)`, which has one eventuality instead of two.
        let (Some(a), Some(b)) = (self.under_persistence(a), self.under_persistence(b)) else {
            return self.conjoin(Term::And, a, b);
        };
        let both = self.conjoin(Term::And, a, b);
        let broken = self.eventually(!both);
        self.eventually(!broken)
    }

    pub(super) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (only_a, only_b) = (self.and(a, !b), self.and(!a, b));
        !self.and(!only_a, !only_b)
    }

    pub(super) fn next(&mut self, a: Lit) -> Lit {
        self.add_self_dual(Term::Next, a)
    }

    pub(super) fn previous(&mut self, a: Lit) -> Lit {
        if a == Lit::FALSE { a } else { self.add(Term::Previous(a)) }
    }

    pub(super) fn eventually(&mut self, a: Lit) -> Lit {
        self.until(Lit::TRUE, a)
    }

    pub(super) fn until(&mut self, a: Lit, b: Lit) -> Lit {
        // If `F c` or `GF c` holds at some later position, it holds now.
        let holds_earlier_too = self.under_eventually(b).or(self.under_persistence(!b)).is_some();
        let absorbed = b.node() == 0 || a == Lit::FALSE || a == b || holds_earlier_too;
        if absorbed { b } else { self.add(Term::Until(a, b)) }
    }

    pub(super) fn since(&mut self, a: Lit, b: Lit) -> Lit {
        if b.node() == 0 || a == Lit::FALSE || a == b { b } else { self.add(Term::Since(a, b)) }
    }

    /// `f` holds on some interval that begins here.
    pub(super) fn ahead(&mut self, f: Lit) -> Lit {
        if f.node() == 0 {
            return f;
        }
        if let Some(signal) = self.under(Term::Last, f) {
            return self.eventually(signal);
        }
        match self.bounded_test(Term::Last, f) {
            Some((1, longest, signal)) => return self.add(Term::Within(longest - 1, signal)),
            Some((shortest, longest, signal)) if shortest == longest && longest <= LONGEST_CHAIN => {
                return (1..longest).fold(signal, |signal, _| self.next(signal));
            }
            _ => {}
        }
        // Only the first acceptance matters, and forgetting the rest makes the monitor smaller.
        let f = self.prefix(Reach::Weak, f);
        self.add(Term::Ahead(f))
    }

    /// `f` holds on some interval that ends here.
    pub(super) fn behind(&mut self, f: Lit) -> Lit {
        if let Some(signal) = self.under(Term::First, f) {
            return self.since(Lit::TRUE, signal);
        }
        if let Some((shortest, longest, signal)) = self.bounded_test(Term::First, f)
            && shortest == longest
            && longest <= LONGEST_CHAIN
        {
            return (1..longest).fold(signal, |signal, _| self.previous(signal));
        }
        let f = self.suffix(Reach::Weak, f);
        self.add_self_dual(Term::SoFar, f)
    }

    pub(super) fn first(&mut self, signal: Lit) -> Lit {
        self.add_self_dual(Term::First, signal)
    }

    pub(super) fn last(&mut self, signal: Lit) -> Lit {
        self.add_self_dual(Term::Last, signal)
    }

    pub(super) fn short(&mut self, length: i64) -> Lit {
        if length < 1 { Lit::FALSE } else { self.add(Term::Short(length as u32)) }
    }

    pub(super) fn both(&mut self, f: Lit, g: Lit) -> Lit {
        self.at_one_end(Core::and, f, g).unwrap_or_else(|| self.conjoin(Term::Both, f, g))
    }

    pub(super) fn differ(&mut self, f: Lit, g: Lit) -> Lit {
        match (f.min(g), f.max(g)) {
            (constant @ (Lit::FALSE | Lit::TRUE), g) => g.negate_if(constant == Lit::TRUE),
            (f, g) => self.at_one_end(Core::xor, f, g).unwrap_or_else(|| self.add(Term::Differ(f, g))),
        }
    }

    /// Connects two tests of the same end of the interval into one test.
    fn at_one_end(&mut self, connect: fn(&mut Core, Lit, Lit) -> Lit, f: Lit, g: Lit) -> Option<Lit> {
        [Term::First, Term::Last].into_iter().find_map(|end| {
            let signal = connect(self, self.under(end, f)?, self.under(end, g)?);
            Some(self.add_self_dual(end, signal))
        })
    }

    pub(super) fn prefix(&mut self, reach: Reach, f: Lit) -> Lit {
        self.part(Term::Prefix, reach, f)
    }

    pub(super) fn suffix(&mut self, reach: Reach, f: Lit) -> Lit {
        self.part(Term::Suffix, reach, f)
    }

    fn part(&mut self, operator: fn(Reach, Lit) -> Term, reach: Reach, f: Lit) -> Lit {
        match (f, reach) {
            (Lit::TRUE, Reach::Strict) => !self.short(1),
            (Lit::TRUE | Lit::FALSE, _) => f,
            _ => self.add(operator(reach, f)),
        }
    }

    /// A term has two operands at most, so the signals of the leaves go into a list, to which no identity is applied.
    pub(super) fn accepted(&mut self, pattern: Pattern, leaves: &[Lit]) -> Lit {
        let list = leaves.iter().rfold(Lit::TRUE, |rest, &leaf| {
            let first = self.add(Term::Last(leaf));
            self.add(Term::Both(first, rest))
        });
        self.patterns.push(pattern);
        self.add(Term::Accepted(self.patterns.len() as u32 - 1, list))
    }

    /// The pattern of `Accepted(number, list)`, and the signals of its leaves.
    pub fn pattern(&self, number: u32, mut list: Lit) -> (&Pattern, Vec<Lit>) {
        let mut leaves = Vec::new();
        while let Some((first, rest)) = self.under_both(list) {
            leaves.push(self[first.node()].operands()[0]);
            list = rest;
        }
        (&self.patterns[number as usize], leaves)
    }

    pub(super) fn extended(&mut self, reach: Reach, f: Lit) -> Lit {
        if f.node() == 0 { f } else { self.add(Term::Extended(reach, f)) }
    }

    pub(super) fn preceded(&mut self, reach: Reach, f: Lit) -> Lit {
        let strictly = if f.node() == 0 {
            let before = self.previous(f);
            self.first(before)
        } else {
            self.add(Term::Preceded(f))
        };
        if reach == Reach::Weak { !self.both(!f, !strictly) } else { strictly }
    }
}
