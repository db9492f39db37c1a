//! Moves bounds on lengths out of monitors, so that the product circuit can keep them in binary counters.
//!
//! The monitor of `len <= n & f` is the product of the monitor of `f` with a chain of `n` states. Where
//! that term is applied to the intervals that begin or end at a position, the chain only counts how many
//! steps ago a run of the monitor began, which `log n` bits do as well. Each rewriting here is an
//! identity on all traces.

use super::{Core, Length, Reach, Term};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::Interner;
use crate::trusted::base::aig::Lit;

/// A chain of up to this many states is no larger than a counter.
const SHORTEST_COUNTED: u32 = 4;

impl Core {
    /// An equivalent core formula. Terms that do not change keep their numbers.
    pub fn with_counters(&self, budget: &Budget) -> Result<Core, Limit> {
        let (mut core, mut images) = (self.clone(), vec![Lit::FALSE; self.size()]);
        for index in self.used() {
            budget.check()?;
            let mut term = self[index];
            for operand in term.operand_slots().into_iter().flatten() {
                *operand = operand.mapped(&images);
            }
            images[index] = core.counted(term).unwrap_or_else(|| core.add(term));
            self.origin(index).into_iter().for_each(|origin| core.attribute_new_terms(origin));
        }
        core.root = self.root.mapped(&images);
        Ok(core)
    }

    fn counted(&mut self, term: Term) -> Option<Lit> {
        let positive = |f: Lit| (!f.is_negated()).then(|| self[f.node()]);
        match term {
            Term::Ahead(f) => {
                let Term::Prefix(Reach::Weak, f) = positive(f)? else { return None };
                let (length, f) = self.split_length(f)?;
                Some(self.begins(length, f))
            }
            Term::SoFar(f) => {
                let Term::Suffix(Reach::Weak, f) = positive(f)? else { return None };
                let (length, f) = self.split_length(f)?;
                Some(self.add(Term::Ends(length, f)))
            }
            // If `p` holds throughout an extension, and throughout a long interval with the same start,
            // then the longer of the two is a long extension.
            Term::Extended(reach, f) => {
                let (Length::Above(length), f) = self.split_length(f)? else { return None };
                let lasts = self.lasts(length, f)?;
                let (long, extended) = (self.first(lasts), self.extended(reach, f));
                Some(self.both(long, extended))
            }
            _ => None,
        }
    }

    fn begins(&mut self, length: Length, f: Lit) -> Lit {
        match length {
            Length::Above(steps) => self.lasts(steps, f).unwrap_or_else(|| self.add(Term::Begins(length, f))),
            // Only the first acceptance matters, as for `Ahead`.
            _ => {
                let f = self.prefix(Reach::Weak, f);
                self.add(Term::Begins(length, f))
            }
        }
    }

    /// `G{<=steps} p`, if `f` says that `p` holds throughout.
    fn lasts(&mut self, steps: u32, f: Lit) -> Option<Lit> {
        let Term::Throughout(signal) = self[f.node()] else { return None };
        (!f.is_negated()).then(|| !self.add(Term::Within(steps, !signal)))
    }

    /// The conjunct of `f` with the greatest bound on the length, and the rest, unless that is constant.
    fn split_length(&mut self, f: Lit) -> Option<(Length, Lit)> {
        let (mut conjuncts, mut next) = (Interner::from_iter([f]), 0);
        while let Some(&conjunct) = conjuncts.get_index(next) {
            conjuncts.extend(self.under_both(conjunct).into_iter().flat_map(|(a, b)| [a, b]));
            next += 1;
        }
        conjuncts.retain(|&conjunct| self.under_both(conjunct).is_none());
        let bound_of = |&conjunct: &Lit| match self[conjunct.node()] {
            Term::Short(length @ SHORTEST_COUNTED..) => Some((length, conjunct)),
            _ => None,
        };
        let (length, bound) = conjuncts.iter().filter_map(bound_of).max()?;
        let others = conjuncts.into_iter().filter(|&conjunct| conjunct != bound);
        let rest = others.fold(Lit::TRUE, |rest, conjunct| self.both(rest, conjunct));
        let length = if bound.is_negated() { Length::Above(length) } else { Length::AtMost(length) };
        (rest.node() != 0).then_some((length, rest))
    }
}
