//! IC3: blocks the states that lead to the last latch of the round counter, frame by frame, until
//! two frames are equal. That frame is an inductive invariant.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::frames::{Cube, Frames, covers};
use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::Limit;
use crate::formula::MAX_CONSTANT;
use crate::model::circuit::Circuit;
use crate::verify::obligations::count_rounds;

const SPARE_ROUNDS: u32 = 8;
/// How many states in the way of dropping one literal are themselves attacked.
const MOST_OBSTACLES: u32 = 1;
const ACTIVITY_DECAY: f64 = 0.99;

pub struct Ic3<'a> {
    product: &'a Circuit,
    budget: &'a Budget,
    /// The frames, and how many rounds their circuit can count.
    frames: Option<(Frames, u32)>,
}

impl<'a> Ic3<'a> {
    pub fn new(product: &'a Circuit, budget: &'a Budget) -> Self {
        Ic3 { product, budget, frames: None }
    }

    /// The cubes whose negations are an invariant, or nothing if a path has that many rounds.
    pub fn prove_fewer_rounds_than(&mut self, rounds: u32) -> Result<Option<Vec<Cube>>, Limit> {
        if rounds > MAX_CONSTANT {
            return Err(Limit::Other("the symbolic engine ran out of rounds".into()));
        }
        let (mut frames, capacity) = match self.frames.take() {
            Some((frames, capacity)) if rounds <= capacity => (frames, capacity),
            too_small => {
                let (mut circuit, capacity) = (self.product.clone(), 2 * rounds + SPARE_ROUNDS);
                count_rounds(&mut circuit, capacity);
                let blocked = too_small.map_or_else(|| vec![Vec::new(); 2], |(frames, _)| frames.blocked);
                (Frames::new(circuit, blocked, self.budget)?, capacity)
            }
        };
        let latches = frames.circuit.latches.len();
        let bad = Lit::of(latches - 1 - (capacity - rounds) as usize);
        let invariant =
            Proof { frames: &mut frames, budget: self.budget, activity: vec![0.0; latches], increment: 1.0 }
                .run(bad)?;
        self.frames = Some((frames, capacity));
        Ok(invariant)
    }
}

struct Proof<'a> {
    frames: &'a mut Frames,
    budget: &'a Budget,
    /// How often each latch has been in recent lemmas.
    activity: Vec<f64>,
    increment: f64,
}

impl Proof<'_> {
    fn run(&mut self, bad: Lit) -> Result<Option<Vec<Cube>>, Limit> {
        loop {
            if !self.block(bad)? {
                return Ok(None);
            }
            self.frames.push();
            if let Some(frame) = self.propagate()? {
                return Ok(Some(self.frames.blocked[frame..].concat()));
            }
        }
    }

    /// Excludes `bad` from the last frame. False if an initial state reaches it.
    fn block(&mut self, bad: Lit) -> Result<bool, Limit> {
        let last = self.frames.last();
        // The lowest frame first, and within it the cube that is furthest from `bad`.
        let mut obligations = BinaryHeap::from([(Reverse(last), 0, vec![bad])]);
        while let Some((Reverse(frame), distance, cube)) = obligations.pop() {
            let blocked_up_to = match self.frames.covered(&cube, frame) {
                Some(higher) => higher,
                None => {
                    let ordered = self.by_activity(&cube);
                    if self.frames.can_enter(frame - 1, &ordered, true, self.budget)? {
                        let before = self.predecessors();
                        if self.frames.touches_initial(&before) {
                            return Ok(false);
                        }
                        obligations.extend([
                            (Reverse(frame), distance, cube),
                            (Reverse(frame - 1), distance + 1, before),
                        ]);
                        continue;
                    }
                    let core = self.frames.core(&ordered);
                    self.learn(core, frame, true)?
                }
            };
            if blocked_up_to < last {
                obligations.push((Reverse(blocked_up_to + 1), distance, cube));
            }
        }
        Ok(true)
    }

    fn predecessors(&mut self) -> Cube {
        let (activity, increment) = (&self.activity, self.increment);
        self.frames.predecessors(|latch| 1 + (8.0 * increment / (increment + activity[latch])) as u32)
    }

    /// The most active literals first.
    fn by_activity(&self, cube: &[Lit]) -> Vec<Lit> {
        cube.iter()
            .copied()
            .sorted_by(|a, b| self.activity[b.node()].total_cmp(&self.activity[a.node()]))
            .collect()
    }

    /// A part of `cube` that cannot be entered from outside in the step to `frame`, if it is such itself.
    fn unreachable_core(&mut self, cube: &[Lit], frame: usize) -> Result<Option<Cube>, Limit> {
        let ordered = self.by_activity(cube);
        let enters = self.frames.can_enter(frame - 1, &ordered, true, self.budget)?;
        Ok((!enters).then(|| self.frames.core(&ordered)))
    }

    /// Widens a cube that is unreachable in `frame`, and blocks it as far up as possible. Returns that frame.
    fn learn(&mut self, cube: Cube, mut frame: usize, thorough: bool) -> Result<usize, Limit> {
        let mut cube = self.generalise(cube, frame, thorough)?;
        while frame < self.frames.last() {
            let Some(core) = self.unreachable_core(&cube, frame + 1)? else { break };
            (cube, frame) = (core, frame + 1);
        }
        cube.iter().for_each(|lit| self.activity[lit.node()] += self.increment);
        self.increment /= ACTIVITY_DECAY;
        if self.increment > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity /= self.increment);
            self.increment = 1.0;
        }
        self.frames.block(cube, frame);
        Ok(frame)
    }

    /// Drops one literal after another. Those of a lemma in the frame below go last, since a lemma
    /// that repeats it brings the two frames closer to being equal.
    fn generalise(&mut self, mut cube: Cube, frame: usize, thorough: bool) -> Result<Cube, Limit> {
        let mut order = self.by_activity(&cube);
        if let Some(parent) = self.frames.blocked[frame - 1].iter().find(|known| covers(known, &cube)) {
            order.sort_by_key(|lit| !parent.contains(lit));
        }
        let mut essential = Vec::new();
        for lit in order.into_iter().rev() {
            if cube.len() > 1 && cube.contains(&lit) {
                let without = cube.iter().copied().filter(|&other| other != lit).collect();
                match self.widen(without, frame, &essential, thorough)? {
                    Some(wider) => cube = wider,
                    None => essential.push(lit),
                }
            }
        }
        Ok(cube)
    }

    /// Looks for an unreachable cube that contains `cube`, by taking in the states that enter it.
    fn widen(
        &mut self,
        mut cube: Cube,
        frame: usize,
        essential: &[Lit],
        thorough: bool,
    ) -> Result<Option<Cube>, Limit> {
        let mut obstacles = if thorough && frame > 1 { MOST_OBSTACLES } else { 0 };
        while !self.frames.touches_initial(&cube) {
            if let Some(core) = self.unreachable_core(&cube, frame)? {
                return Ok(Some(core));
            }
            let joined: Cube = cube.iter().copied().filter(|&lit| self.frames.found(lit)).collect();
            // The state in the way may itself be unreachable (Hassan, Bradley and Somenzi).
            if obstacles > 0 {
                obstacles -= 1;
                let obstacle = self.predecessors();
                if !self.frames.touches_initial(&obstacle)
                    && let Some(core) = self.unreachable_core(&obstacle, frame - 1)?
                {
                    self.learn(core, frame - 1, false)?;
                    continue;
                }
            }
            if essential.iter().any(|lit| cube.contains(lit) && !joined.contains(lit)) {
                break;
            }
            cube = joined;
        }
        Ok(None)
    }

    /// Moves each lemma up if it holds there too. Returns a frame that is left with none of its own.
    fn propagate(&mut self) -> Result<Option<usize>, Limit> {
        for frame in 1..self.frames.last() {
            for cube in self.frames.blocked[frame].iter().cloned().sorted_by_key(Vec::len).collect_vec() {
                if self.frames.blocked[frame].contains(&cube)
                    && !self.frames.can_enter(frame, &cube, false, self.budget)?
                {
                    let core = self.frames.core(&cube);
                    self.frames.block(core, frame + 1);
                }
            }
            if self.frames.blocked[frame].is_empty() {
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }
}
