//! Inductive generalisation: widens an unreachable cube to a lemma, by dropping one literal after
//! another. A wider cube is kept only if it has no initial state and cannot be entered from the frame
//! below.
//!
//! If it can be entered, there are two ways on. The state that enters it, a *counterexample to
//! generalisation* or CTG, may itself be unreachable, and is then blocked first (Hassan, Bradley and
//! Somenzi, *Better generalization in IC3*, FMCAD 2013). Otherwise the cube is widened further to take
//! that state in.
//!
//! Lemmas of the frame below are tried first, after Xia, Becchi, Cimatti, Griggio, Li and Pu, *Searching
//! for i-good lemmas to accelerate safety model checking* (CAV 2023).

use super::frames::Cube;
use super::{Effort, Ic3};
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;

/// How often the literals are tried in a random order.
const SHUFFLED_PERCENT: usize = 20;

impl Ic3 {
    /// Widens a cube that is unreachable in `frame`, and blocks it as far up as possible. Returns that frame.
    pub(super) fn learn(&mut self, cube: Vec<Lit>, mut frame: usize, effort: Effort) -> Result<usize, Limit> {
        let mut cube = self.generalise(cube, frame, effort)?;
        self.activity.bump(&cube);
        while frame < self.frames.last()
            && let Some(core) = self.unreachable_core(&cube, frame + 1, true)?
        {
            (cube, frame) = (core, frame + 1);
        }
        self.frames.block(Cube::new(cube), frame);
        Ok(frame)
    }

    fn generalise(&mut self, mut cube: Vec<Lit>, frame: usize, effort: Effort) -> Result<Vec<Lit>, Limit> {
        let mut order = cube.clone();
        if self.random.usize(..100) < SHUFFLED_PERCENT {
            self.random.shuffle(&mut order);
        } else {
            self.activity.sort(&mut order);
        }
        // A lemma that repeats one of the frame below brings the two closer to being equal.
        let whole = Cube::new(cube.clone());
        if let Some(parent) =
            self.frames.frames[frame - 1].lemmas.iter().find(|known| known.cube.covers(&whole))
        {
            let parent = parent.cube.literals.clone();
            if let Some(core) = self.unreachable_core(&parent, frame, true)? {
                return Ok(core);
            }
            order.sort_by_key(|lit| !parent.contains(lit));
        }
        let mut essential = Vec::new();
        for lit in order.into_iter().rev() {
            if cube.len() > 1 && cube.contains(&lit) {
                let without = cube.iter().copied().filter(|&other| other != lit).collect();
                match self.widen(without, frame, &essential, effort)? {
                    Some(wider) => cube = wider,
                    None => essential.push(lit),
                }
            }
        }
        Ok(cube)
    }

    /// Looks for an unreachable cube that contains `cube` and has all `essential` literals.
    fn widen(
        &mut self,
        mut cube: Vec<Lit>,
        frame: usize,
        essential: &[Lit],
        effort: Effort,
    ) -> Result<Option<Vec<Lit>>, Limit> {
        let mut blocked_ctgs = 0;
        while !self.encoding.touches_initial(&cube) {
            if let Some(core) = self.unreachable_core(&cube, frame, true)? {
                return Ok(Some(core));
            }
            let solver = &self.frames.frames[frame - 1].solver;
            let loses_essential =
                |keeps: &dyn Fn(Lit) -> bool| cube.iter().any(|&lit| !keeps(lit) && essential.contains(&lit));
            if loses_essential(&|lit| solver.value(lit)) {
                break;
            }
            let mut joined: Vec<Lit> =
                cube.iter().copied().filter(|&lit| solver.is_true(lit) || essential.contains(&lit)).collect();
            if blocked_ctgs < effort.ctgs && frame > 1 {
                let ctg = self.predecessors();
                if self.exclude(&ctg, frame - 1, &mut effort.queries.clone())? {
                    blocked_ctgs += 1;
                    continue;
                }
                if loses_essential(&|lit| ctg.contains(&lit)) {
                    break;
                }
                joined.retain(|lit| ctg.contains(lit));
            }
            (cube, blocked_ctgs) = (joined, 0);
        }
        Ok(None)
    }

    /// Tries to exclude `cube` from `frame`, and its predecessors if need be, with so many `tries` in all.
    fn exclude(&mut self, cube: &[Lit], frame: usize, tries: &mut u32) -> Result<bool, Limit> {
        if frame == 0 || self.encoding.touches_initial(cube) {
            return Ok(false);
        }
        *tries -= 1;
        loop {
            if let Some(core) = self.unreachable_core(cube, frame, true)? {
                return self.learn(core, frame, Effort::PLAIN).map(|_| true);
            }
            if *tries == 0 {
                return Ok(false);
            }
            let before = self.predecessors();
            if !self.exclude(&before, frame - 1, tries)? {
                return Ok(false);
            }
        }
    }
}
