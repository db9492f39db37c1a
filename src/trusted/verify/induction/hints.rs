//! Unit propagation that is told which clauses to read, as in LRAT (Cruz-Filipe and others, 2017).
//!
//! A hint only says where to look. Each names a premise or an earlier lemma, so a wrong one can lose a
//! conflict but not invent one.

use itertools::chain;

use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Clause;
use crate::trusted::verify::obligations::Obligation;
use crate::trusted::verify::refusal::{Refusal, require};

/// Every literal must be that of a node of the obligation.
pub fn first_open_goal(
    obligation: &Obligation,
    lemmas: &[Clause],
    hints: &[Vec<u32>],
    budget: &Budget,
) -> Result<Option<usize>, Refusal> {
    let Obligation { gates, assumed, goals } = obligation;
    let mut assignment = Assignment { is_true: vec![false; 2 * gates.len()], trail: Vec::new() };
    let mut known: Vec<&Clause> = assumed.iter().collect();
    for (index, clause) in chain!(lemmas, goals).enumerate() {
        let hints = hints.get(index).map_or(&[][..], Vec::as_slice);
        budget.spend(1 + hints.len())?;
        let mut denial = chain!([Lit::TRUE], clause.iter().map(|&lit| !lit));
        let consistent = denial.all(|lit| assignment.propagate(&[lit]))
            && hints.iter().map(|&hint| hint as usize).all(|hint| match gates.get(hint) {
                Some(gate) => gate
                    .iter()
                    .flat_map(|gate| gate.clauses(Lit::of(hint)))
                    .all(|it| assignment.propagate(&it)),
                None => known.get(hint - gates.len()).is_none_or(|clause| assignment.propagate(clause)),
            });
        assignment.clear();
        require!(LemmaFollows, !consistent || index >= lemmas.len(), "lemma {index} does not follow");
        if consistent {
            return Ok(Some(index - lemmas.len()));
        }
        known.push(clause);
    }
    Ok(None)
}

struct Assignment {
    is_true: Vec<bool>,
    trail: Vec<Lit>,
}

impl Assignment {
    /// Makes the literal true that is the only one of the clause not to be false. False if all are false.
    fn propagate(&mut self, clause: &[Lit]) -> bool {
        let mut open = clause.iter().filter(|&&lit| !self.is_true[(!lit).index()]);
        let Some(&first) = open.next() else { return false };
        if open.all(|&other| other == first) {
            self.is_true[first.index()] = true;
            self.trail.push(first);
        }
        true
    }

    fn clear(&mut self) {
        self.trail.drain(..).for_each(|lit| self.is_true[lit.index()] = false);
    }
}
