//! One random path whose every step a SAT solver chooses.
//!
//! Where the constraint is tight, as when the inputs guess the next state, few random inputs meet it. So
//! the solver takes them only as preferred values. With higher priority, it may be asked to meet a
//! fairness condition, or to come as near as it can to an earlier state. Every state is remembered, so a
//! loop is noticed as soon as one repeats. At a dead end the path backtracks, and the solver learns a
//! clause against all states that are dead for the same reason.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::novelty::{Archive, Arrival};
use super::path::{Found, Lasso, Path};
use crate::sat::circuit::{Call, Encoding, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

const LONGEST_PATH: usize = 1 << 17;
/// A state is shown to the archive once the path has gone on for so many steps, so that it is no dead end.
const PROBATION: usize = 2;

/// A search in a circuit with any number of fairness conditions.
pub struct Explorer {
    encoding: Encoding,
    solver: Solver,
    conditions: Vec<Lit>,
    /// It is empty while no initial state is chosen.
    path: Vec<Arrival>,
    /// Where each state first occurs.
    positions: FxHashMap<Bits, usize>,
    /// For each condition, the steps that meet it.
    met: Vec<Vec<usize>>,
    archive: Archive,
    /// The archive's nodes for a beginning of the path, and how much of the path it has been shown.
    nodes: Vec<usize>,
    shown: usize,
    /// Whether no initial state has an infinite path.
    pub is_exhausted: bool,
    random: Rng,
}

/// How the steps of one excursion are chosen.
struct Policy {
    /// A literal for each input, in the order in which they are tried.
    defaults: Vec<Lit>,
    /// The chance in 256 that an input is flipped from its default.
    noise: u8,
    seeks_fairness: bool,
    /// The position that it tries to get back to, once all conditions have been met since.
    home: Option<usize>,
}

impl Explorer {
    pub fn new(circuit: &Circuit) -> Explorer {
        let encoding = Encoding::new(circuit, &circuit.fair);
        let conditions: Vec<Lit> = circuit.fair.iter().map(|&fair| encoding.netlist.literal(fair)).collect();
        let mut solver = encoding.solver();
        let next = encoding.latches().map(|latch| encoding.next(latch));
        next.chain(conditions.iter().copied()).for_each(|root| solver.keep_in_domain(root));
        Explorer {
            encoding,
            solver,
            path: Vec::new(),
            positions: FxHashMap::default(),
            met: vec![Vec::new(); conditions.len()],
            conditions,
            archive: Archive::new(circuit),
            nodes: Vec::new(),
            shown: 0,
            is_exhausted: false,
            random: Rng::with_seed(0),
        }
    }

    /// Goes back some way along the path.
    pub fn retreat(&mut self) {
        let after_rarest_condition = self.met.iter().filter_map(|steps| Some(steps.last()? + 2)).min();
        let kept = match self.random.u8(..8) {
            0 => 0,
            1 | 2 => self.random.usize(..=self.path.len()),
            3 | 4 => after_rarest_condition.unwrap_or(self.path.len()),
            _ => self.path.len(),
        };
        self.truncate(if kept > LONGEST_PATH { 0 } else { kept });
    }

    /// Changes to the path to a novel state.
    pub fn jump(&mut self) {
        if self.archive.size() > LONGEST_PATH {
            self.forget();
        }
        let nodes = self.archive.next_path(&mut self.random);
        self.truncate(nodes.iter().zip(&self.nodes).take_while(|(new, old)| new == old).count());
        nodes[self.path.len()..].iter().for_each(|&node| _ = self.push(self.archive.arrival(node).clone()));
        (self.shown, self.nodes) = (nodes.len(), nodes);
    }

    /// Empties the archive. The first state to show a pair may have been in a trap, and hides the others.
    pub fn forget(&mut self) {
        self.truncate(0);
        self.archive.clear();
    }

    /// Makes so many steps with a new policy. With `wants_step`, one that meets all conditions ends that.
    pub fn run(&mut self, steps: usize, wants_step: bool, budget: &Budget) -> Result<Option<Found>, Limit> {
        let mut policy = self.policy();
        for _ in 0..steps.min(LONGEST_PATH) {
            let Some(arrival) = self.step(&mut policy, budget)? else {
                if self.is_exhausted {
                    break;
                }
                continue;
            };
            let loop_start = self.push(arrival);
            if self.is_fair_since(loop_start) {
                return Ok(Some(Found::Loop(Lasso { path: self.path(), loop_start })));
            } else if wants_step && self.is_fair_since(self.path.len() - 2) {
                return Ok(Some(Found::FairStep(self.path())));
            }
            self.archive_novel_states();
        }
        Ok(None)
    }

    fn policy(&mut self) -> Policy {
        let ones = [0, 32, 128, 128, 224, 256][self.random.usize(..6)];
        let input = |input| Lit::of(input).negate_if(self.random.u32(..256) >= ones);
        let mut defaults: Vec<Lit> = (1..self.encoding.first_latch).map(input).collect();
        self.random.shuffle(&mut defaults);
        Policy {
            defaults,
            noise: [2, 32, 128, 128, 128, 128, 128, 128][self.random.usize(..8)],
            seeks_fairness: self.random.u8(..4) > 0,
            home: self.random.bool().then_some(self.path.len().saturating_sub(1)),
        }
    }

    /// Nothing if the last state is a dead end. It has then been taken back.
    fn step(&mut self, policy: &mut Policy, budget: &Budget) -> Result<Option<Arrival>, Limit> {
        let state: Vec<Lit> = match self.path.last() {
            Some(last) => self.literals(&last.state).collect(),
            None => self.encoding.resets().collect(),
        };
        let preferred = self.wishes(policy);
        if !self.solver.ask(Call { assumptions: &state, preferred: &preferred, clause: None }, budget)? {
            let dead = state.iter().filter(|&&latch| self.solver.needed(latch));
            let avoided: Vec<Lit> = dead.map(|&latch| !self.encoding.next(latch)).collect();
            self.is_exhausted = self.path.is_empty();
            self.solver.add_clause(avoided);
            self.truncate(if self.path.len() > 2 { self.path.len() - 1 } else { 0 });
            return Ok(None);
        }
        if self.path.is_empty() {
            self.push(Arrival { state: self.encoding.state(&self.solver), ..Arrival::default() });
        }
        let next = self.encoding.latches().map(|latch| self.solver.is_true(self.encoding.next(latch)));
        Ok(Some(Arrival {
            state: Bits::from_bools(next),
            input: self.encoding.input(&self.solver),
            met: Bits::from_bools(self.conditions.iter().map(|&condition| self.solver.is_true(condition))),
        }))
    }

    /// A literal for every leaf that has no value yet, after those that the policy would like more.
    fn wishes(&mut self, policy: &mut Policy) -> Vec<Lit> {
        let mut wishes = Vec::new();
        if policy.seeks_fairness {
            let mut by_need: Vec<usize> = (0..self.conditions.len()).collect();
            by_need.sort_by_key(|&condition| self.met[condition].last());
            wishes.extend(by_need.into_iter().map(|condition| self.conditions[condition]));
        }
        if let Some(goal) = policy.home.and_then(|home| self.goal(home)) {
            let start = wishes.len();
            wishes.extend(self.literals(&self.path[goal].state).map(|latch| self.encoding.next(latch)));
            self.random.shuffle(&mut wishes[start..]);
        }
        if policy.noise > 0 && !policy.defaults.is_empty() {
            let [one, other] = [(); 2].map(|()| self.random.usize(..policy.defaults.len()));
            policy.defaults.swap(one, other);
        }
        wishes.extend(
            policy.defaults.iter().map(|default| default.negate_if(self.random.u8(..) < policy.noise)),
        );
        if self.path.is_empty() {
            wishes.extend(self.encoding.latches().map(|latch| latch.negate_if(self.random.bool())));
        }
        wishes
    }

    /// The position whose state the next step should come near, if getting there would close a fair loop.
    fn goal(&mut self, home: usize) -> Option<usize> {
        // Standing still is the shortest loop, and worth a try whenever a step was fair.
        let before_last = self.path.len().checked_sub(2)?;
        if self.is_fair_since(before_last) && self.random.bool() {
            return Some(before_last + 1);
        }
        (self.is_fair_since(home) && self.random.u8(..4) > 0).then_some(home)
    }

    fn literals<'a>(&self, state: &'a Bits) -> impl Iterator<Item = Lit> + use<'a> {
        self.encoding.latches().enumerate().map(|(index, latch)| latch.negate_if(!state.contains(index)))
    }

    fn is_fair_since(&self, position: usize) -> bool {
        position + 1 < self.path.len() && self.met.iter().all(|steps| steps.last() >= Some(&position))
    }

    fn archive_novel_states(&mut self) {
        while self.shown + PROBATION < self.path.len() {
            let before = self.shown.checked_sub(1).map(|before| &self.path[before].state);
            if self.archive.is_novel(&self.path[self.shown].state, before) {
                for arrival in &self.path[self.nodes.len()..=self.shown] {
                    self.nodes.push(self.archive.add(self.nodes.last().copied(), arrival.clone()));
                }
                self.archive.enqueue(self.nodes[self.shown]);
            }
            self.shown += 1;
        }
    }

    /// Returns the position at which the state first occurs.
    fn push(&mut self, arrival: Arrival) -> usize {
        let position = self.path.len();
        arrival.met.iter().for_each(|condition| self.met[condition].push(position - 1));
        let first = *self.positions.entry(arrival.state.clone()).or_insert(position);
        self.path.push(arrival);
        first
    }

    /// Keeps so many states.
    fn truncate(&mut self, kept: usize) {
        while self.path.len() > kept
            && let Some(Arrival { state, met, .. }) = self.path.pop()
        {
            met.iter().for_each(|condition| _ = self.met[condition].pop());
            if self.positions.get(&state) == Some(&self.path.len()) {
                self.positions.remove(&state);
            }
        }
        self.nodes.truncate(kept);
        self.shown = self.shown.min(kept);
    }

    fn path(&self) -> Path {
        let inputs = self.path[1..].iter().map(|arrival| arrival.input.clone()).collect();
        Path { start: self.path[0].state.clone(), inputs }
    }
}
