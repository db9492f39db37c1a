//! The state of the solver on circuits, its interface, and its main loop.

use std::sync::Arc;

use super::completion::Completion;
use super::netlist::{self, Netlist};
use crate::sat::kernel::{Kernel, Kind, Log, OPEN, Reason, Restarts, TRUE};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;

/// The literals propagated in one unit of a budget's effort.
const PROPAGATIONS_PER_CHECK: usize = 16;

/// All literals are those of the [`Netlist`].
#[derive(Clone)]
pub struct Solver {
    pub(super) netlist: Arc<Netlist>,
    pub(super) kernel: Kernel,
    /// The given clauses that have a gate, and the clause of this query.
    pub(super) demands: Vec<Vec<Lit>>,
    pub(super) temporary: Vec<Lit>,
    /// The variables of this query's domain, and those of every domain, as sets of bits.
    pub(super) domain: Vec<u64>,
    common: Vec<u64>,
    pub(super) progress: Progress,
    /// What the progress was when each decision was made.
    progress_at_level: Vec<Progress>,
    /// The gates that have a value for good, but not yet operands that justify it, and how much of
    /// the trail has been searched for them.
    pub(super) unjustified: Vec<Lit>,
    pub(super) searched: usize,
    pub(super) completion: Completion,
    /// The literals propagated since the budget was last charged.
    pub(super) effort: usize,
}

/// One call of the solver.
#[derive(Clone, Copy, Default)]
pub struct Call<'a> {
    pub assumptions: &'a [Lit],
    /// A clause that holds for this call only.
    pub clause: Option<&'a [Lit]>,
    /// Literals of the domain to make true where possible, the earlier ones first.
    pub preferred: &'a [Lit],
}

/// How many entries of each list need no further decision.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub(super) preferred: u32,
    pub(super) trail: u32,
    pub(super) unjustified: u32,
    pub(super) demands: u32,
    pub(super) completed: u32,
}

impl Solver {
    pub fn new(netlist: Arc<Netlist>) -> Solver {
        let count = netlist.long_mark().node() + 1;
        let mut common = vec![0; count.div_ceil(64)];
        for leaf in (0..netlist.first_gate()).chain(netlist.size()..count) {
            netlist::insert(&mut common, leaf);
        }
        let mut kernel = Kernel::default();
        kernel.reset(count);
        kernel.set_true(!netlist.long_mark());
        kernel.activator = Some(netlist.activator());
        Solver {
            kernel,
            demands: Vec::new(),
            temporary: Vec::new(),
            domain: common.clone(),
            common,
            progress: Progress::default(),
            progress_at_level: Vec::new(),
            unjustified: Vec::new(),
            searched: 0,
            completion: Completion::new(netlist.first_gate()),
            effort: 0,
            netlist,
        }
    }

    /// The proof, if one is wanted. It must be there before the first clause.
    pub fn log(&mut self) -> &mut Option<Log> {
        &mut self.kernel.log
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
        self.kernel.phases[leaf.node()] = !leaf.is_negated();
        self.completion.set(leaf);
    }

    /// Whether a literal is true in the solution just found. It must be of a leaf or an assumption.
    #[inline]
    pub fn value(&self, lit: Lit) -> bool {
        match self.kernel.values[lit.index()] {
            OPEN => self.completion.is_true(lit),
            value => value == TRUE,
        }
    }

    /// Whether the solution just found had to make a literal true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.kernel.is_true(lit)
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.kernel.needed(assumption)
    }

    /// Whether the clauses have been refuted with no assumption.
    pub fn is_contradictory(&self) -> bool {
        self.kernel.contradictory
    }

    /// Whether the clauses and the `assumptions` have a solution.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Limit> {
        self.ask(Call { assumptions, ..Call::default() }, budget)
    }

    /// The same for any call.
    pub fn ask(&mut self, call: Call<'_>, budget: &Budget) -> Result<bool, Limit> {
        let netlist = self.netlist.clone();
        self.end_query();
        self.kernel.failed.clear();
        if !self.kernel.contradictory
            && let Some(conflict) = self.propagate(&netlist)
        {
            self.kernel.refute(conflict);
        }
        if self.kernel.contradictory {
            return Ok(false);
        }
        self.tidy();
        let kernel = &mut self.kernel;
        if call.clause.is_some_and(|clause| kernel.simplify(clause.iter().copied())) {
            if kernel.clause.is_empty() {
                return Ok(false);
            }
            self.temporary.extend_from_slice(&kernel.clause);
            kernel.clause.push(!netlist.activator());
            kernel.clauses.add(&kernel.clause, Kind::Temporary, 0);
        }
        self.domain.copy_from_slice(&self.common);
        for &root in call.assumptions.iter().chain(&self.temporary) {
            netlist.add_cone(root, &mut self.domain);
        }
        let answer = self.search(&netlist, call, budget)?;
        self.charge(budget).map(|()| answer)
    }

    fn search(&mut self, netlist: &Netlist, call: Call<'_>, budget: &Budget) -> Result<bool, Limit> {
        let mut restarts = Restarts::default();
        // The activator has the first level, and the assumptions follow.
        let assumed = 1 + call.assumptions.len();
        loop {
            if let Some(conflict) = self.propagate(netlist) {
                self.charge(budget)?;
                if !self.kernel.learn(conflict, netlist.gate_literals()) {
                    return Ok(false);
                }
                self.kernel.restart_if_due(&mut restarts, assumed);
                self.restore_progress();
                continue;
            }
            let level = self.kernel.level();
            let decision = if level == 0 {
                if self.retract_activator(netlist.activator()) {
                    return Ok(false);
                }
                self.collect_unjustified(netlist);
                netlist.activator()
            } else if level < assumed {
                let assumption = call.assumptions[level - 1];
                if self.kernel.is_false(assumption) {
                    self.kernel.explain_failure(assumption, netlist.gate_literals());
                    return Ok(false);
                }
                assumption
            } else {
                match self.decide(netlist, call.preferred) {
                    Some(decision) => decision,
                    None => return Ok(true),
                }
            };
            self.progress_at_level.push(self.progress);
            self.kernel.decide(decision);
        }
    }

    /// Follows the kernel back to the level that it has returned to.
    fn restore_progress(&mut self) {
        if let Some(progress) = self.progress_at_level.drain(self.kernel.level()..).next() {
            self.progress = progress;
        }
    }

    /// Whether the temporary clauses have switched themselves off. Nothing follows from that, and
    /// the next query must not see it.
    fn retract_activator(&mut self, activator: Lit) -> bool {
        let kernel = &mut self.kernel;
        let is_off = kernel.is_false(activator);
        if is_off {
            kernel.values[activator.index()] = OPEN;
            kernel.values[(!activator).index()] = OPEN;
            kernel.trail.retain(|&lit| lit != !activator);
            kernel.propagated = kernel.trail.len();
        }
        is_off
    }

    fn charge(&mut self, budget: &Budget) -> Result<(), Limit> {
        budget.spend(1 + std::mem::take(&mut self.effort) / PROPAGATIONS_PER_CHECK)
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>, is_consequence: bool) {
        self.end_query();
        let kernel = &mut self.kernel;
        let is_open = kernel.simplify(clause);
        let step = match &mut kernel.log {
            Some(log) if !is_consequence => log.assume(),
            Some(log) if is_open && !kernel.contradictory => log.derive(&kernel.clause),
            _ => 0,
        };
        if !is_open || kernel.contradictory {
            return;
        }
        let is_over_leaves = kernel.clause.iter().all(|lit| lit.node() < self.netlist.first_gate());
        if !is_over_leaves && !is_consequence {
            kernel.clause.iter().for_each(|&lit| self.netlist.add_cone(lit, &mut self.common));
            self.demands.extend((kernel.clause.len() > 1).then(|| kernel.clause.clone()));
        }
        match kernel.clause[..] {
            [] | [_] => {
                kernel.log.iter_mut().for_each(|log| log.keep(step));
                match kernel.clause.first() {
                    Some(&unit) => kernel.assign(unit, Reason::None),
                    None => kernel.contradictory = true,
                }
            }
            [first, ..] if is_over_leaves && !is_consequence => {
                let clause = kernel.clauses.add(&kernel.clause, Kind::OverLeaves, step);
                self.completion.support(clause, first);
            }
            _ => _ = kernel.clauses.add(&kernel.clause, Kind::Lasting, step),
        }
    }

    fn tidy(&mut self) {
        let Some(over_leaves) = self.kernel.tidy() else { return };
        self.completion.forget_clauses();
        for clause in over_leaves {
            self.completion.support(clause, self.kernel.clauses.get(clause)[0]);
        }
    }

    fn end_query(&mut self) {
        self.kernel.end_query();
        self.progress_at_level.clear();
        self.temporary.clear();
    }
}
