//! Regular expressions, and their derivatives after Brzozowski: what is left to match after one letter.
//!
//! A union is kept as a sorted set, so a term has only finitely many derivatives.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::trusted::base::ENDLESS;
use crate::trusted::base::{Interner, deeper, intern};

/// The numbers of the first three terms.
pub const NOTHING: u32 = 0;
pub const EMPTY: u32 = 1;
pub const ANY: u32 = 2;

/// Operands are numbers of earlier terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// With no operand it matches nothing.
    Union(Vec<u32>),
    Empty,
    /// Any one letter.
    Any,
    /// One letter at which this leaf has this truth.
    Boolean(u32, bool),
    Concatenation(u32, u32),
    /// The last letter of the first is the first letter of the second.
    Fusion(u32, u32),
    Intersection(u32, u32),
    /// At least so many times, and fewer than so many.
    Repetition(u32, usize, usize),
    FirstMatch(u32),
}

#[derive(Clone, Copy)]
pub enum Letter<'a> {
    /// The truth of each leaf.
    Real(&'a dyn Fn(u32) -> bool),
    /// Satisfies every Boolean. No real letter comes after it.
    Top,
}

#[derive(Clone, Debug)]
pub struct Terms {
    terms: Interner<Term>,
    /// Whether each matches the empty word.
    nullable: Vec<bool>,
}

impl Default for Terms {
    fn default() -> Self {
        let terms = Interner::from_iter([Term::Union(Vec::new()), Term::Empty, Term::Any]);
        Terms { terms, nullable: vec![false, true, false] }
    }
}

impl Terms {
    pub fn is_nullable(&self, term: u32) -> bool {
        self.nullable[term as usize]
    }

    /// The number of the term, or of a simpler one that matches the same.
    pub fn add(&mut self, term: Term) -> u32 {
        use Term::*;
        let term = match term {
            Union(parts) => {
                let members = |part: u32| match &self.terms[part as usize] {
                    Union(inner) => inner.clone(),
                    _ => vec![part],
                };
                match &parts.into_iter().flat_map(members).sorted().dedup().collect_vec()[..] {
                    &[only] => return only,
                    parts => Union(parts.to_vec()),
                }
            }
            Concatenation(NOTHING, _) | Concatenation(_, NOTHING) => return NOTHING,
            Concatenation(EMPTY, other) | Concatenation(other, EMPTY) => return other,
            Fusion(NOTHING | EMPTY, _) | Intersection(NOTHING, _) | Intersection(_, NOTHING) => {
                return NOTHING;
            }
            Repetition(_, least, end) if least >= end => return NOTHING,
            Repetition(_, 0, 1) => return EMPTY,
            // The turns that match the empty word need no counting.
            Repetition(a, _, end) if self.is_nullable(a) => Repetition(a, 0, end),
            FirstMatch(NOTHING) => return NOTHING,
            FirstMatch(a) if self.is_nullable(a) => return EMPTY,
            other => other,
        };
        let is_nullable = match term {
            Union(ref parts) => parts.iter().any(|&part| self.is_nullable(part)),
            Concatenation(a, b) | Intersection(a, b) => self.is_nullable(a) && self.is_nullable(b),
            Empty | Repetition(_, 0, _) => true,
            Any | Boolean(..) | Fusion(..) | Repetition(..) | FirstMatch(_) => false,
        };
        let number = intern(&mut self.terms, term);
        self.nullable.resize(self.terms.len(), is_nullable);
        number
    }

    /// `done` has the derivatives by this letter so far.
    pub fn derivative(&mut self, term: u32, letter: Letter<'_>, done: &mut FxHashMap<u32, u32>) -> u32 {
        use Term::*;
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let mut after = |terms: &mut Terms, operand| deeper(|| terms.derivative(operand, letter, done));
        let derivative = match (self.terms[term as usize].clone(), letter) {
            (Union(parts), _) => Union(parts.into_iter().map(|part| after(self, part)).collect()),
            (Empty, _) => return NOTHING,
            (Any, _) | (Boolean(..), Letter::Top) => return EMPTY,
            (Boolean(leaf, wanted), Letter::Real(truth)) => {
                return if truth(leaf) == wanted { EMPTY } else { NOTHING };
            }
            (Concatenation(a, b), _) => {
                let rest = after(self, a);
                let skipped = if self.is_nullable(a) { after(self, b) } else { NOTHING };
                Union(vec![self.add(Concatenation(rest, b)), skipped])
            }
            (Fusion(a, b), _) => {
                let rest = after(self, a);
                let handed_over = if self.is_nullable(rest) { after(self, b) } else { NOTHING };
                Union(vec![self.add(Fusion(rest, b)), handed_over])
            }
            (Intersection(a, b), _) => Intersection(after(self, a), after(self, b)),
            (Repetition(a, least, end), _) => {
                let fewer =
                    Repetition(a, least.saturating_sub(1), if end == ENDLESS { end } else { end - 1 });
                Concatenation(after(self, a), self.add(fewer))
            }
            (FirstMatch(a), Letter::Real(_)) => FirstMatch(after(self, a)),
            // The annex looks for an earlier match with ⊥ in the place of ⊤, and so finds none from here on.
            (FirstMatch(a), Letter::Top) => return after(self, a),
        };
        let derivative = self.add(derivative);
        *done.entry(term).or_insert(derivative)
    }

    /// The leaves that a derivative may ask for.
    pub fn tested(&self, term: u32) -> Vec<u32> {
        let (mut reached, mut leaves, mut next) = (Interner::from_iter([term]), Vec::new(), 0);
        while let Some(&term) = reached.get_index(next) {
            next += 1;
            match self.terms[term as usize] {
                Term::Union(ref parts) => reached.extend(parts),
                Term::Empty | Term::Any => {}
                Term::Boolean(leaf, _) => leaves.push(leaf),
                Term::Concatenation(a, _) if !self.is_nullable(a) => reached.extend([a]),
                Term::Concatenation(a, b) | Term::Fusion(a, b) | Term::Intersection(a, b) => {
                    reached.extend([a, b])
                }
                Term::Repetition(a, ..) | Term::FirstMatch(a) => reached.extend([a]),
            }
        }
        leaves
    }
}
