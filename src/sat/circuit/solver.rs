//! The state of the solver on circuits, its interface, and its main loop.

use std::sync::Arc;

use super::clauses::{ClauseRef, Clauses, Kind};
use super::completion::Completion;
use super::log::Log;
use super::netlist::{self, Netlist};
use super::order::Order;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;

const FIRST_RESTART: u32 = 100;
/// The literals propagated in one unit of a budget's effort.
const PROPAGATIONS_PER_CHECK: usize = 16;

/// The values of a literal. Two add up to less than zero if one is false and neither is true.
pub(super) const TRUE: i8 = 1;
pub(super) const OPEN: i8 = 0;
pub(super) const FALSE: i8 = -1;

/// All literals are those of the [`Netlist`].
#[derive(Clone)]
pub struct Solver {
    pub(super) netlist: Arc<Netlist>,
    pub(super) clauses: Clauses,
    /// The given clauses that have a gate, and the clause of this query.
    pub(super) demands: Vec<Vec<Lit>>,
    pub(super) temporary: Vec<Lit>,
    /// For each literal.
    pub(super) values: Vec<i8>,
    /// For each variable.
    pub(super) assignments: Vec<Assignment>,
    pub(super) phases: Vec<bool>,
    pub(super) marked: Vec<bool>,
    /// The variables of this query's domain, and those of every domain, as sets of bits.
    pub(super) domain: Vec<u64>,
    common: Vec<u64>,
    pub(super) order: Order,
    pub(super) trail: Vec<Lit>,
    pub(super) levels: Vec<Level>,
    pub(super) propagated: usize,
    pub(super) progress: Progress,
    /// The gates that have a value for good, but not yet operands that justify it, and how much of
    /// the trail has been searched for them.
    pub(super) unjustified: Vec<Lit>,
    pub(super) searched: usize,
    pub(super) completion: Completion,
    pub(super) contradictory: bool,
    /// The assumptions that the last refutation needed.
    pub(super) failed: Vec<Lit>,
    pub(super) scratch: Vec<Lit>,
    pub(super) touched: Vec<u32>,
    /// The literals propagated since the budget was last charged.
    pub(super) effort: usize,
    /// The proof, if one is wanted. It must be there before the first clause.
    pub log: Option<Log>,
}

/// One call of the solver.
#[derive(Clone, Copy, Default)]
pub struct Query<'a> {
    pub assumptions: &'a [Lit],
    /// A clause that holds for this query only.
    pub clause: Option<&'a [Lit]>,
    /// Literals of the domain to make true where possible, the earlier ones first.
    pub preferred: &'a [Lit],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Assignment {
    pub(super) level: u32,
    pub(super) reason: Reason,
}

/// The clause that forced a literal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Reason {
    #[default]
    None,
    /// The other literals of a short clause of a gate.
    Short([Lit; 2]),
    /// The long clause of this conjunction.
    Long(u32),
    Stored(ClauseRef),
}

/// How many entries of each list need no further decision. Backtracking restores it.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub(super) preferred: u32,
    pub(super) trail: u32,
    pub(super) unjustified: u32,
    pub(super) demands: u32,
    pub(super) completed: u32,
}

/// Where a decision level begins.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) trail: usize,
    pub(super) progress: Progress,
}

impl Solver {
    pub fn new(netlist: Arc<Netlist>) -> Solver {
        let count = netlist.long_mark().node() + 1;
        let mut common = vec![0; count.div_ceil(64)];
        (0..netlist.first_gate())
            .chain(netlist.size()..count)
            .for_each(|leaf| netlist::insert(&mut common, leaf));
        let mut values = vec![OPEN; 2 * count];
        for never in [Lit::FALSE, netlist.long_mark()] {
            (values[never.index()], values[(!never).index()]) = (FALSE, TRUE);
        }
        Solver {
            clauses: Clauses::new(count),
            demands: Vec::new(),
            temporary: Vec::new(),
            values,
            assignments: vec![Assignment::default(); count],
            phases: vec![false; count],
            marked: vec![false; count],
            domain: common.clone(),
            common,
            order: Order::new(count),
            trail: Vec::new(),
            levels: Vec::new(),
            propagated: 0,
            progress: Progress::default(),
            unjustified: Vec::new(),
            searched: 0,
            completion: Completion::new(netlist.first_gate()),
            contradictory: false,
            failed: Vec::new(),
            scratch: Vec::new(),
            touched: Vec::new(),
            effort: 0,
            log: None,
            netlist,
        }
    }

    /// Adds a clause, in which the constants may occur.
    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.add(clause, false);
    }

    /// Adds a clause that the last refutation has proved, from nothing but its assumptions.
    pub fn add_consequence(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.add(clause, true);
    }

    /// Makes the gates that `root` reads part of every domain.
    pub fn keep_in_domain(&mut self, root: Lit) {
        self.netlist.add_cone(root, &mut self.common);
    }

    /// Makes a literal of a leaf true in the next solution, unless there is a reason against it.
    pub fn prefer(&mut self, leaf: Lit) {
        self.end_query();
        self.phases[leaf.node()] = !leaf.is_negated();
        self.completion.set(leaf);
    }

    /// Whether a literal is true in the solution just found. It must be of a leaf or an assumption.
    #[inline]
    pub fn value(&self, lit: Lit) -> bool {
        match self.values[lit.index()] {
            OPEN => self.completion.is_true(lit),
            value => value == TRUE,
        }
    }

    /// Whether the solution just found had to make a literal true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] == TRUE
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.failed.binary_search(&assumption).is_ok()
    }

    /// Whether the clauses have been refuted with no assumption.
    pub fn is_contradictory(&self) -> bool {
        self.contradictory
    }

    /// Whether the clauses and the `assumptions` have a solution.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Limit> {
        self.ask(Query { assumptions, ..Query::default() }, budget)
    }

    /// The same for any query.
    pub fn ask(&mut self, query: Query<'_>, budget: &Budget) -> Result<bool, Limit> {
        let Query { assumptions, clause, .. } = query;
        let netlist = self.netlist.clone();
        self.end_query();
        self.failed.clear();
        self.settle(&netlist);
        if self.contradictory {
            return Ok(false);
        }
        self.tidy();
        if clause.is_some_and(|clause| self.simplify(clause.iter().copied())) {
            if self.scratch.is_empty() {
                return Ok(false);
            }
            self.temporary.extend_from_slice(&self.scratch);
            self.scratch.push(!netlist.activator());
            self.clauses.add(&self.scratch, Kind::Temporary, 0);
        }
        self.domain.copy_from_slice(&self.common);
        assumptions.iter().chain(&self.temporary).for_each(|&root| netlist.add_cone(root, &mut self.domain));
        let answer = self.search(&netlist, query, budget)?;
        self.charge(budget).map(|()| answer)
    }

    fn search(&mut self, netlist: &Netlist, query: Query<'_>, budget: &Budget) -> Result<bool, Limit> {
        let assumptions = query.assumptions;
        let (mut conflicts, mut restart_at, mut restarts) = (0, FIRST_RESTART, 1);
        let assumed = 1 + assumptions.len();
        loop {
            if let Some(conflict) = self.propagate(netlist) {
                self.charge(budget)?;
                if self.levels.is_empty() {
                    self.refute(conflict);
                    return Ok(false);
                }
                if !self.learn(netlist, conflict) {
                    return Ok(false);
                }
                conflicts += 1;
                if conflicts == restart_at {
                    restarts += 1;
                    restart_at += FIRST_RESTART * luby(restarts);
                    self.backtrack(assumed);
                    self.forget_some();
                }
                continue;
            }
            let decision = if self.levels.is_empty() {
                if self.retract_activator(netlist.activator()) {
                    return Ok(false);
                }
                self.collect_unjustified(netlist);
                netlist.activator()
            } else if self.levels.len() < assumed {
                let assumption = assumptions[self.levels.len() - 1];
                if self.values[assumption.index()] == FALSE {
                    self.explain_failure(netlist, assumption);
                    return Ok(false);
                }
                assumption
            } else {
                match self.decide(netlist, query.preferred) {
                    Some(decision) => decision,
                    None => return Ok(true),
                }
            };
            self.levels.push(Level { trail: self.trail.len(), progress: self.progress });
            if self.values[decision.index()] == OPEN {
                self.assign(decision, Reason::None);
            }
        }
    }

    /// Whether the temporary clauses have switched themselves off. Nothing follows from that, and
    /// the next query must not see it.
    fn retract_activator(&mut self, activator: Lit) -> bool {
        let is_off = self.values[activator.index()] == FALSE;
        if is_off {
            (self.values[activator.index()], self.values[(!activator).index()]) = (OPEN, OPEN);
            self.trail.retain(|&lit| lit != !activator);
            self.propagated = self.trail.len();
        }
        is_off
    }

    fn charge(&mut self, budget: &Budget) -> Result<(), Limit> {
        budget.spend(1 + std::mem::take(&mut self.effort) / PROPAGATIONS_PER_CHECK)
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>, is_consequence: bool) {
        self.end_query();
        let is_open = self.simplify(clause);
        let step = match &mut self.log {
            Some(log) if !is_consequence => log.assume(),
            Some(log) if is_open && !self.contradictory => log.derive(&self.scratch),
            _ => 0,
        };
        if !is_open || self.contradictory {
            return;
        }
        let is_over_leaves = self.scratch.iter().all(|lit| lit.node() < self.netlist.first_gate());
        if !is_over_leaves && !is_consequence {
            self.scratch.iter().for_each(|&lit| self.netlist.add_cone(lit, &mut self.common));
            self.demands.extend((self.scratch.len() > 1).then(|| self.scratch.clone()));
        }
        match self.scratch[..] {
            [] | [_] => {
                self.log.iter_mut().for_each(|log| log.keep(step));
                match self.scratch.first() {
                    Some(&unit) => self.assign(unit, Reason::None),
                    None => self.contradictory = true,
                }
            }
            [first, ..] if is_over_leaves && !is_consequence => {
                let clause = self.clauses.add(&self.scratch, Kind::OverLeaves, step);
                self.completion.support(clause, first);
            }
            _ => _ = self.clauses.add(&self.scratch, Kind::Lasting, step),
        }
    }

    /// Propagates what holds for good.
    fn settle(&mut self, netlist: &Netlist) {
        if !self.contradictory
            && let Some(conflict) = self.propagate(netlist)
        {
            self.refute(conflict);
        }
    }

    fn tidy(&mut self) {
        self.forget_some();
        if self.clauses.is_mostly_waste() {
            let over_leaves = self.clauses.pack(|lit| self.values[lit.index()] == TRUE);
            self.completion.forget_clauses();
            for clause in over_leaves {
                self.completion.support(clause, self.clauses.get(clause)[0]);
            }
        }
    }

    fn forget_some(&mut self) {
        if self.clauses.has_many_learnt() {
            self.clauses.forget_some(|clause, first| {
                self.values[first.index()] == TRUE
                    && self.assignments[first.node()].reason == Reason::Stored(clause)
            });
        }
    }

    /// Leaves the open literals of `clause` in `scratch`. False if the clause is already satisfied.
    fn simplify(&mut self, clause: impl IntoIterator<Item = Lit>) -> bool {
        self.scratch.clear();
        for lit in clause {
            match self.values[lit.index()] {
                TRUE => return false,
                OPEN => self.scratch.push(lit),
                _ => {}
            }
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        !self.scratch.windows(2).any(|pair| pair[0] == !pair[1])
    }

    fn end_query(&mut self) {
        self.order.stop();
        self.backtrack(0);
        self.clauses.drop_temporaries();
        self.temporary.clear();
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = TRUE;
        self.values[(!lit).index()] = FALSE;
        self.assignments[lit.node()] = Assignment { level: self.levels.len() as u32, reason };
        self.trail.push(lit);
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&Level { trail: kept, progress }) = self.levels.get(level) else { return };
        for &lit in &self.trail[kept..] {
            self.values[lit.index()] = OPEN;
            self.values[(!lit).index()] = OPEN;
            self.phases[lit.node()] = !lit.is_negated();
        }
        self.order.restore(&self.trail[kept..]);
        self.trail.truncate(kept);
        self.levels.truncate(level);
        (self.propagated, self.progress) = (self.propagated.min(kept), progress);
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u32) -> u32 {
    let half = (index + 1).next_power_of_two() / 2;
    if index + 1 == 2 * half { half } else { luby(index + 1 - half) }
}
