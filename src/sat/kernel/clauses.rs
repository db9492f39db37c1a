//! The stored clauses, and the lists of clauses that watch each literal.
//!
//! They are packed into one array. A clause is its length, its step in the proof, and then its
//! literals, of which the first two are watched.

use crate::trusted::base::aig::Lit;

pub type ClauseRef = u32;

const HEADER: usize = 2;
/// Marks on the length of a clause.
const REMOVED: u32 = 1 << 31;
const OVER_LEAVES: u32 = 1 << 30;
const USED: u32 = 1 << 29;
const LENGTH: u32 = USED - 1;

const FIRST_LEARNT_LIMIT: usize = 1000;
const LEARNT_LIMIT_STEP: usize = 100;
/// Clauses that spanned this many decision levels, or fewer, are kept.
const GLUE_KEPT: u32 = 2;

#[derive(Clone, Copy)]
pub struct Watcher {
    /// Twice the clause, plus one if it has only two literals.
    tagged: u32,
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub blocker: Lit,
}

impl Watcher {
    #[inline]
    pub fn clause(self) -> ClauseRef {
        self.tagged >> 1
    }

    #[inline]
    pub fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Given, and without a gate.
    OverLeaves,
    /// Never forgotten.
    Lasting,
    /// With its glue.
    Learnt(u32),
    /// For this query only.
    Temporary,
}

#[derive(Clone, Default)]
pub struct Clauses {
    arena: Vec<Lit>,
    pub watchers: Vec<Vec<Watcher>>,
    /// The learnt clauses that may be forgotten, with their glue.
    learnt: Vec<(u32, ClauseRef)>,
    reductions: usize,
    temporary: Vec<ClauseRef>,
    wasted: usize,
}

impl Clauses {
    pub fn reset(&mut self, variables: usize) {
        self.watchers.resize(self.watchers.len().max(2 * variables), Vec::new());
        self.watchers[..2 * variables].iter_mut().for_each(Vec::clear);
        self.arena.clear();
        self.learnt.clear();
        self.temporary.clear();
        self.reductions = 0;
        self.wasted = 0;
    }

    #[inline]
    pub fn get(&self, clause: ClauseRef) -> &[Lit] {
        let length = (self.arena[clause as usize].0 & LENGTH) as usize;
        &self.arena[clause as usize + HEADER..][..length]
    }

    #[inline]
    pub fn get_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let length = (self.arena[clause as usize].0 & LENGTH) as usize;
        &mut self.arena[clause as usize + HEADER..][..length]
    }

    pub fn step(&self, clause: ClauseRef) -> u32 {
        self.arena[clause as usize + 1].0
    }

    /// Notes that a conflict rested on the clause, which spares it once.
    #[inline]
    pub fn note_use(&mut self, clause: ClauseRef) {
        self.arena[clause as usize].0 |= USED;
    }

    /// Adds a clause of two or more literals.
    pub fn add(&mut self, literals: &[Lit], kind: Kind, step: u32) -> ClauseRef {
        let clause = self.arena.len() as u32;
        let mark = if kind == Kind::OverLeaves { OVER_LEAVES } else { 0 };
        self.arena.extend([Lit(literals.len() as u32 | mark), Lit(step)]);
        self.arena.extend_from_slice(literals);
        let tagged = clause << 1 | u32::from(literals.len() == 2);
        self.watchers[literals[0].index()].push(Watcher { tagged, blocker: literals[1] });
        self.watchers[literals[1].index()].push(Watcher { tagged, blocker: literals[0] });
        match kind {
            Kind::Learnt(glue) if glue > GLUE_KEPT => self.learnt.push((glue, clause)),
            Kind::Temporary => self.temporary.push(clause),
            _ => {}
        }
        clause
    }

    #[inline]
    pub fn drop_temporaries(&mut self) {
        while let Some(clause) = self.temporary.pop() {
            let length = self.get(clause).len();
            for lit in [self.get(clause)[0], self.get(clause)[1]] {
                let watchers = &mut self.watchers[lit.index()];
                if let Some(position) = watchers.iter().rposition(|watcher| watcher.clause() == clause) {
                    watchers.swap_remove(position);
                }
            }
            if clause as usize + HEADER + length == self.arena.len() {
                self.arena.truncate(clause as usize);
            } else {
                self.mark_removed(clause);
            }
        }
    }

    pub fn has_many_learnt(&self) -> bool {
        self.learnt.len() > FIRST_LEARNT_LIMIT + LEARNT_LIMIT_STEP * self.reductions
    }

    /// Removes the worse half of the learnt clauses, but for those that are the reason of a value.
    pub fn forget_some(&mut self, is_reason: impl Fn(ClauseRef, Lit) -> bool) {
        self.reductions += 1;
        let arena = &mut self.arena;
        self.learnt
            .sort_unstable_by_key(|&(glue, clause)| (arena[clause as usize].0 & USED == 0, glue, !clause));
        self.learnt.iter().for_each(|&(_, clause)| arena[clause as usize].0 &= !USED);
        let mut watched = Vec::new();
        for (glue, clause) in self.learnt.split_off(self.learnt.len() / 2) {
            if is_reason(clause, self.get(clause)[0]) {
                self.learnt.push((glue, clause));
            } else {
                watched.extend_from_slice(&self.get(clause)[..2]);
                self.mark_removed(clause);
            }
        }
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watchers[lit.index()]
                .retain(|watcher| self.arena[watcher.clause() as usize].0 & REMOVED == 0);
        }
    }

    pub fn is_mostly_waste(&self) -> bool {
        self.wasted * 2 > self.arena.len().max(1 << 12)
    }

    /// Between queries, when no reason is needed: packs the array, and drops the clauses that have a
    /// literal which is true for good. Returns the clauses over leaves.
    pub fn pack(&mut self, is_true: impl Fn(Lit) -> bool) -> Vec<ClauseRef> {
        let old = std::mem::take(&mut self.arena);
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt.sort_unstable_by_key(|&(_, clause)| !clause);
        self.watchers.iter_mut().for_each(Vec::clear);
        let mut start = 0;
        let mut over_leaves = Vec::new();
        while let Some(&Lit(header)) = old.get(start) {
            let literals = &old[start + HEADER..][..(header & LENGTH) as usize];
            let kind = match learnt.pop_if(|&mut (_, clause)| clause as usize == start) {
                Some((glue, _)) => Kind::Learnt(glue),
                None if header & OVER_LEAVES != 0 => Kind::OverLeaves,
                None => Kind::Lasting,
            };
            if header & REMOVED == 0 && !literals.iter().any(|&lit| is_true(lit)) {
                let clause = self.add(literals, kind, old[start + 1].0);
                over_leaves.extend((kind == Kind::OverLeaves).then_some(clause));
            }
            start += HEADER + literals.len();
        }
        self.wasted = 0;
        over_leaves
    }

    fn mark_removed(&mut self, clause: ClauseRef) {
        self.wasted += HEADER + self.get(clause).len();
        self.arena[clause as usize].0 |= REMOVED;
    }
}
