//! Moves lemmas to higher frames, and out of the frames altogether once they are inductive.

use super::Ic3;
use super::frames::{Cube, Lemma};
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Clause;

impl Ic3 {
    /// Moves each lemma up if it holds there too. Returns a frame that is left with none of its own.
    pub(super) fn push_lemmas(&mut self) -> Result<Option<usize>, Limit> {
        self.frames.tidy();
        for frame in 1..self.frames.last() {
            let mut movable = self.movable(frame);
            movable.sort_by_key(|cube| cube.literals.len());
            for cube in movable {
                let lemmas = &self.frames.frames[frame].lemmas;
                let Some(position) = lemmas.iter().position(|lemma| lemma.cube.is(&cube)) else { continue };
                match self.unreachable_core(&cube.literals, frame + 1, false)? {
                    Some(core) => self.frames.block(Cube::new(core), frame + 1),
                    None => {
                        let frame = &mut self.frames.frames[frame];
                        let counterexample = (self.encoding.state(&frame.solver), frame.history.len());
                        frame.lemmas[position].counterexample = Some(counterexample);
                    }
                }
            }
            if self.frames.frames[frame].lemmas.is_empty() {
                return Ok(Some(frame));
            }
        }
        let last = &self.frames.frames[self.frames.last()];
        self.keep_inductive(last.lemmas.iter().map(|lemma| lemma.cube.clone()).collect())?;
        Ok(None)
    }

    /// The lemmas of a frame in whose way no state is known to be.
    fn movable(&mut self, frame: usize) -> Vec<Cube> {
        let frame = &mut self.frames.frames[frame];
        let mut movable = Vec::new();
        for Lemma { cube, counterexample } in &mut frame.lemmas {
            let has = |state: &Bits, cube: &Cube| {
                cube.literals
                    .iter()
                    .all(|&lit| state.contains(self.encoding.numbered(lit).node()) != lit.is_negated())
            };
            match counterexample {
                Some((state, seen)) if !frame.history[*seen..].iter().any(|cube| has(state, cube)) => {
                    *seen = frame.history.len();
                }
                _ => movable.push(cube.clone()),
            }
        }
        movable
    }

    /// Excludes for good those `candidates` that are inductive one after another. Where a state is in
    /// the way of one, another that has that state is tried first.
    fn keep_inductive(&mut self, mut candidates: Vec<Cube>) -> Result<(), Limit> {
        let (forever, mut waiting) = (self.frames.forever(), Vec::new());
        while let Some(cube) = waiting.pop().or_else(|| candidates.pop()) {
            if let Some(core) = self.core_after(forever, &cube.literals, true)? {
                self.frames.block(Cube::new(core), forever);
                continue;
            }
            let solver = &self.frames.frames[forever].solver;
            match candidates.iter().position(|other| other.literals.iter().all(|&lit| solver.value(lit))) {
                Some(helper) => waiting.extend([cube, candidates.swap_remove(helper)]),
                None => waiting.clear(),
            }
        }
        Ok(())
    }

    /// Takes those of the `clauses` that hold after one step into the first frame. They may be wrong.
    pub fn suggest(&mut self, clauses: &[Clause]) -> Result<(), Limit> {
        for clause in clauses {
            let cube: Vec<Lit> = clause.iter().map(|&lit| !self.encoding.latch(lit)).collect();
            if !self.encoding.touches_initial(&cube) && self.unreachable_core(&cube, 1, true)?.is_some() {
                self.frames.block(Cube::new(cube), 1);
            }
        }
        Ok(())
    }

    /// Every lemma that has been learnt and not replaced.
    pub fn lemmas(&self) -> Vec<Clause> {
        self.clauses(1)
    }
}
