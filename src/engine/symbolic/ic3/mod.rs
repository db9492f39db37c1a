//! IC3, from Bradley, *SAT-based model checking without unrolling* (VMCAI 2011), in the form of Eén,
//! Mishchenko and Brayton, *Efficient implementation of property directed reachability* (FMCAD 2011).
//!
//! Frame `n` is a set of clauses, the *lemmas*, that hold in every state reachable within `n` steps. A
//! cube of states in the last frame that reach the target is a *proof obligation*. It either has a
//! predecessor in the frame below, which becomes an obligation too, or is generalised to a lemma that
//! excludes it. If the obligations reach an initial state, they are a path to the target. If two
//! neighbouring frames become equal, that frame is an inductive invariant that excludes the target.
//!
//! Predecessors are widened to cubes by justifying the gates of the SAT solution (`sat::circuit`), where
//! the second paper uses ternary simulation. One instance serves a series of targets, and takes suggested
//! lemmas after checking them. `Style::Dynamic` spends more on generalisation where obligations keep
//! coming back, after Su, Yang, Ci and Huang, *Extended CTG generalization and dynamic adjustment of
//! generalization strategies in IC3* (arXiv 2501.02480).

mod activity;
mod frames;
mod generalise;
mod push;
mod weaken;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use self::activity::Activity;
use self::frames::{Cube, Frames};
use crate::engine::paths::Path;
use crate::sat::circuit::{Call, Encoding, Lifter};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Clause;
use crate::trusted::model::circuit::Circuit;

const SEED: u64 = 0;
const EVEN_CTGS: u32 = 3;
/// An obligation that has come up this often is dropped. If it matters, one like it comes back.
const MOST_ATTEMPTS: f32 = 20.0;

/// How effort is spread over the lemmas. The time that IC3 takes varies widely with any such choice, so
/// two searches side by side do well to differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The same for each, and obligations that keep coming up are dropped.
    Even,
    /// Little at first, and more where obligations keep coming up.
    Dynamic,
}

/// What may be spent on counterexamples to generalisation (CTGs), for each literal that is to be dropped.
#[derive(Clone, Copy)]
struct Effort {
    /// How many of them are blocked in a row.
    ctgs: u32,
    /// How many cubes, the CTG and its predecessors, may be tried in order to block one.
    queries: u32,
}

impl Effort {
    const PLAIN: Effort = Effort { ctgs: 0, queries: 0 };
}

/// Clauses here are over the numbers of latches.
pub enum Outcome {
    /// The target is true at the last step of this path.
    Reached(Path),
    /// An inductive invariant, which with the constraint makes the target false.
    Unreachable(Vec<Clause>),
}

pub struct Ic3 {
    encoding: Encoding,
    style: Style,
    frames: Frames,
    obligations: Vec<Obligation>,
    /// The lowest frame first, and within it the obligation that is furthest from the target.
    queue: BinaryHeap<(Reverse<usize>, u32, usize)>,
    activity: Activity,
    lifter: Lifter,
    random: Rng,
    /// The frame and the assumptions of the last query.
    asked: usize,
    assumptions: Vec<Lit>,
    budget: Budget,
}

/// States that all reach the target.
struct Obligation {
    cube: Cube,
    /// The inputs that take them to the successor, or make the target true if there is none.
    input: Bits,
    successor: Option<usize>,
    distance: u32,
    /// How often it has come up, with less weight on what happened in lower frames.
    attempts: f32,
}

impl Ic3 {
    /// A search in `circuit`, whose `initial` must be true, for any of the `targets`.
    pub fn new(circuit: &Circuit, targets: &[Lit], style: Style, budget: &Budget) -> Ic3 {
        let encoding = Encoding::new(circuit, targets);
        Ic3 {
            frames: Frames::new(&encoding),
            obligations: Vec::new(),
            queue: BinaryHeap::new(),
            activity: Activity::new(encoding.netlist.first_gate()),
            lifter: Lifter::default(),
            random: Rng::with_seed(SEED),
            asked: 0,
            assumptions: Vec::new(),
            budget: budget.clone(),
            encoding,
            style,
        }
    }

    /// Takes for granted that one of the targets is never reached. Unlike a constraint, that need not be
    /// justified in each predecessor, so the cubes stay wide.
    pub fn rule_out(&mut self, target: Lit) {
        self.frames.assume(!self.encoding.netlist.literal(target));
    }

    /// Whether a path can make `target` true. The lemmas stay for the next call.
    pub fn reach(&mut self, target: Lit) -> Result<Outcome, Limit> {
        let target = self.encoding.netlist.literal(target);
        self.queue.clear();
        loop {
            while self.can_be_true(self.frames.last(), target)? {
                if self.queue.is_empty() {
                    self.obligations.clear();
                }
                self.add_obligation(None, self.frames.last());
                if let Some(first) = self.block()? {
                    return Ok(Outcome::Reached(self.path(first)));
                }
            }
            self.frames.push();
            let frames = self.frames.last();
            self.budget.note_progress(frames, || format!("IC3 has {frames} frames"));
            if let Some(frame) = self.push_lemmas()? {
                return Ok(Outcome::Unreachable(self.clauses(frame)));
            }
            if let Some(first) = self.block()? {
                return Ok(Outcome::Reached(self.path(first)));
            }
        }
    }

    /// The lemmas of a frame.
    fn clauses(&self, frame: usize) -> Vec<Clause> {
        let clause = |cube: &Cube| cube.literals.iter().map(|&lit| !self.encoding.numbered(lit)).collect();
        self.frames.cubes(frame).map(clause).collect()
    }

    /// Discharges the obligations up to the last frame, or returns one that has an initial state.
    fn block(&mut self) -> Result<Option<usize>, Limit> {
        while let Some(&(Reverse(frame), _, index)) = self.queue.peek()
            && frame <= self.frames.last()
        {
            self.queue.pop();
            let cube = self.obligations[index].cube.clone();
            if self.encoding.touches_initial(&cube.literals) {
                return Ok(Some(index));
            }
            if let Some(higher) = self.frames.covering(&cube, frame) {
                self.postpone(index, frame, higher);
                continue;
            }
            self.obligations[index].attempts += 1.0;
            if self.style == Style::Even && self.obligations[index].attempts > MOST_ATTEMPTS {
                continue;
            }
            match self.unreachable_core(&cube.literals, frame, false)? {
                Some(core) => {
                    let higher = self.learn(core, frame, self.effort_for(index))?;
                    self.postpone(index, frame, higher);
                }
                None => {
                    self.add_obligation(Some(index), frame - 1);
                    self.enqueue(index, frame);
                }
            }
        }
        Ok(None)
    }

    /// More is spent on a lemma if the obligations that wait for it have come up often.
    fn effort_for(&self, index: usize) -> Effort {
        if self.style == Style::Even {
            return Effort { ctgs: EVEN_CTGS, queries: 1 };
        }
        let waiting = std::iter::successors(Some(index), |&index| self.obligations[index].successor);
        let attempts =
            waiting.skip(1).take(3).map(|index| self.obligations[index].attempts).fold(0.0, f32::max);
        match attempts {
            ..10.0 => Effort::PLAIN,
            ..40.0 => Effort { ctgs: 1 + attempts as u32 / 10, queries: 1 },
            _ => Effort { ctgs: 5, queries: 5 + (2.0 * (attempts - 40.0).powf(0.45)) as u32 },
        }
    }

    /// Makes an obligation of the solution just found.
    fn add_obligation(&mut self, successor: Option<usize>, frame: usize) {
        let (cube, inputs): (Vec<Lit>, Vec<Lit>) =
            self.lift().into_iter().partition(|&lit| self.encoding.is_latch(lit));
        // The inputs that do not matter are false, so that paths tend to repeat their states.
        let input = inputs.into_iter().filter(|lit| !lit.is_negated()).map(|lit| lit.node() - 1).collect();
        let cube = Cube::new(cube);
        let distance = successor.map_or(0, |successor| self.obligations[successor].distance + 1);
        self.obligations.push(Obligation { cube, input, successor, distance, attempts: 0.0 });
        self.enqueue(self.obligations.len() - 1, frame);
    }

    fn enqueue(&mut self, index: usize, frame: usize) {
        self.queue.push((Reverse(frame), self.obligations[index].distance, index));
    }

    /// An obligation that is blocked up to some frame comes back in the next. So a path that is much
    /// longer than the number of frames can be found.
    fn postpone(&mut self, index: usize, frame: usize, blocked_up_to: usize) {
        if blocked_up_to < self.frames.forever() {
            self.obligations[index].attempts *= 0.6f32.powi((blocked_up_to + 1 - frame) as i32);
            self.enqueue(index, blocked_up_to + 1);
        }
    }

    fn path(&self, first: usize) -> Path {
        let literals = self.encoding.resets().chain(self.obligations[first].cube.literals.iter().copied());
        let start = literals.filter(|lit| !lit.is_negated()).map(|lit| self.encoding.numbered(lit).node());
        let chain = std::iter::successors(Some(first), |&index| self.obligations[index].successor);
        Path {
            start: start.collect(),
            inputs: chain.map(|index| self.obligations[index].input.clone()).collect(),
        }
    }

    fn can_be_true(&mut self, frame: usize, target: Lit) -> Result<bool, Limit> {
        (self.asked, self.assumptions) = (frame, vec![target]);
        self.frames.frames[frame].solver.solve(&self.assumptions, &self.budget)
    }

    /// If no state of the frame below `frame` has a successor in `cube`: the part of the cube that this
    /// rests on, still apart from the initial states. With `from_outside`, the cube's own states do not count.
    fn unreachable_core(
        &mut self,
        cube: &[Lit],
        frame: usize,
        from_outside: bool,
    ) -> Result<Option<Vec<Lit>>, Limit> {
        self.core_after(frame - 1, cube, from_outside)
    }

    fn core_after(
        &mut self,
        frame: usize,
        cube: &[Lit],
        from_outside: bool,
    ) -> Result<Option<Vec<Lit>>, Limit> {
        let mut cube = cube.to_vec();
        self.activity.sort(&mut cube);
        self.asked = frame;
        self.assumptions.clear();
        self.assumptions.extend(cube.iter().map(|&lit| self.encoding.next(lit)));
        let outside: Option<Vec<Lit>> = from_outside.then(|| cube.iter().map(|&lit| !lit).collect());
        let solver = &mut self.frames.frames[frame].solver;
        if solver.ask(
            Call { assumptions: &self.assumptions, clause: outside.as_deref(), preferred: &[] },
            &self.budget,
        )? {
            return Ok(None);
        }
        let apart = cube.iter().copied().find(|&lit| self.encoding.is_never_initial(lit));
        cube.retain(|&lit| solver.needed(self.encoding.next(lit)));
        if self.encoding.touches_initial(&cube) {
            cube.extend(apart);
        }
        Ok(Some(cube))
    }

    /// After a solution: a cube of states that all do as its state does, under the same inputs.
    fn predecessors(&mut self) -> Vec<Lit> {
        let mut cube = self.lift();
        cube.retain(|&lit| self.encoding.is_latch(lit));
        cube
    }

    /// The latches and inputs of the last solution that make its assumptions and the constraint true.
    fn lift(&mut self) -> Vec<Lit> {
        let (encoding, activity) = (&self.encoding, &self.activity);
        let price = |leaf: usize| if leaf < encoding.first_latch { 0 } else { activity.price(leaf) };
        self.assumptions.push(encoding.constraint);
        self.lifter.lift(&self.frames.frames[self.asked].solver, &self.assumptions, price)
    }
}
