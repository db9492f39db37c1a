//! The formula's automaton, built only as far as the search looks.
//!
//! The edges of a state on a letter are computed once, however many model states show that letter.
//! They come in batches of doubling size, because a search that finds a lasso seldom needs them all.

use super::dead_ends::DeadEnds;
use super::promises::{Pruner, State};
use super::successors::Successors;
use crate::engine::Translation;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::pairs::PairMap;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::{self, Clause, RankedState};
use crate::trusted::model::Letter;

/// The state of the first position. No edge leads to it.
pub const START: u32 = 0;

pub struct Automaton<'a> {
    /// `START` is the one without a description.
    states: Interner<Option<State>>,
    /// Sets of fairness conditions. The first is the empty one.
    pub sets: Interner<Bits>,
    branch_of: PairMap,
    branches: Vec<Branch>,
    successors: Successors<'a>,
    pruner: Pruner<'a>,
    dead_ends: DeadEnds,
    /// For the states that have been examined: whether they contain a core.
    is_dead: Vec<Option<bool>>,
}

pub struct Branch {
    state: u32,
    letter: Letter,
    pub edges: Vec<Edge>,
    /// Present once the edges are complete.
    lemmas: Option<Vec<Clause>>,
    /// Whether the search has been through all the edges once.
    is_done: bool,
}

pub struct Edge {
    pub to: u32,
    /// A number in [`Automaton::sets`].
    pub pending: u32,
    /// Propositions, colours included, under which the edge can be taken.
    pub props: Bits,
}

impl<'a> Automaton<'a> {
    pub fn new(translation: &'a Translation) -> Self {
        Automaton {
            states: Interner::from_iter([None]),
            sets: Interner::from_iter([Bits::default()]),
            branch_of: PairMap::default(),
            branches: Vec::new(),
            successors: Successors::new(&translation.tableau),
            pruner: Pruner::new(&translation.tableau, &translation.monitors),
            dead_ends: DeadEnds::default(),
            is_dead: Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    /// Nothing for [`START`].
    pub fn state(&self, state: u32) -> Option<&State> {
        self.states[state as usize].as_ref()
    }

    /// The number of the branch of `state` on the letter that the caller knows as `key`.
    #[inline]
    pub fn branch(&mut self, state: u32, key: u32, letter: impl FnOnce() -> Letter) -> u32 {
        self.branch_of.get(state, key).unwrap_or_else(|| {
            let branch = self.branches.len() as u32;
            self.branch_of.insert(state, key, branch);
            self.branches.push(Branch {
                state,
                letter: letter(),
                edges: Vec::new(),
                lemmas: None,
                is_done: false,
            });
            branch
        })
    }

    /// An edge of a branch, if it has been found.
    #[inline]
    pub fn edge(&self, branch: u32, index: u32) -> Option<&Edge> {
        self.branches[branch as usize].edges.get(index as usize)
    }

    /// Finds more edges of a branch, unless it already has the one at `index`. The search asks for
    /// that edge when it is done with the earlier ones.
    #[inline]
    pub fn reach(&mut self, branch: u32, index: u32, budget: &Budget) -> Result<(), Limit> {
        let (branch, index) = (branch as usize, index as usize);
        if index == self.branches[branch].edges.len() && self.branches[branch].lemmas.is_none() {
            self.grow(branch, budget)?;
        }
        if index == self.branches[branch].edges.len()
            && !std::mem::replace(&mut self.branches[branch].is_done, true)
        {
            self.look_for_dead_end(branch, budget)?;
        }
        Ok(())
    }

    fn look_for_dead_end(&mut self, branch: usize, budget: &Budget) -> Result<(), Limit> {
        let Branch { state, edges, .. } = &self.branches[branch];
        self.is_dead.resize(self.states.len(), None);
        let is_stuck = edges.iter().all(|edge| self.is_dead[edge.to as usize] == Some(true));
        let (is_dead, description) = (&mut self.is_dead[*state as usize], &self.states[*state as usize]);
        let (true, None, Some(State { promises, .. })) = (is_stuck, *is_dead, description) else {
            return Ok(());
        };
        *is_dead = Some(true);
        if self.dead_ends.within(promises, None).is_none() {
            match self.successors.unsatisfiable_core(promises, &self.dead_ends, budget)? {
                Some(core) => self.dead_ends.add(core),
                None => *is_dead = Some(false),
            }
        }
        Ok(())
    }

    fn grow(&mut self, index: usize, budget: &Budget) -> Result<(), Limit> {
        let branch = &mut self.branches[index];
        self.successors.load(
            self.states[branch.state as usize].as_ref(),
            branch.letter.clone(),
            index + branch.edges.len(),
        );
        for edge in &branch.edges {
            if let Some(target) = &self.states[edge.to as usize] {
                self.successors.block(&Letter::default(), target, &self.sets[edge.pending as usize]);
            }
        }
        let own_core = self.states[branch.state as usize].as_ref().and_then(|state| state.core);
        for _ in 0..2 + branch.edges.len() {
            let Some(solution) = self.successors.solve(budget)? else {
                branch.lemmas = Some(self.successors.lemmas());
                break;
            };
            let (target, pending) = match self.dead_ends.within(&self.successors.assigned_links(), own_core) {
                Some(core) => (core, Bits::default()),
                None => self.pruner.next_state(&solution.promises, &solution.flagged, budget)?,
            };
            self.successors.block(&Letter::default(), &target, &pending);
            let (to, pending) = (intern(&mut self.states, Some(target)), intern(&mut self.sets, pending));
            branch.edges.push(Edge { to, pending, props: solution.letter.holds });
        }
        Ok(())
    }

    /// The automaton as a certificate lists it, still without members.
    pub fn finish(self) -> Vec<RankedState> {
        let mut branches = vec![Vec::new(); self.states.len()];
        for Branch { state, letter, edges, lemmas, .. } in self.branches {
            let listed = |edge: &Edge| certificate::Edge {
                to: edge.to,
                pending: self.sets[edge.pending as usize].clone(),
            };
            let (edges, lemmas) = (edges.iter().map(listed).collect(), lemmas.unwrap_or_default());
            branches[state as usize].push(certificate::Branch { letter, edges, lemmas });
        }
        let ranked = |(state, branches): (State, Vec<_>)| RankedState {
            promises: state.promises.into_iter().collect(),
            tracked: state.tracked.into_iter().collect(),
            branches: branches.into_iter().collect(),
            ..RankedState::default()
        };
        self.states.into_iter().map(Option::unwrap_or_default).zip(branches).map(ranked).collect()
    }
}
