//! The frames of IC3.
//!
//! Frame `n` over-approximates the states reachable in `n` steps: it excludes the cubes stored at
//! `n` and above. Frame 0 is the initial states. After the last frame comes one more, whose cubes no
//! path reaches at all. Each frame has its own solver.

use std::rc::Rc;

use crate::sat::circuit::{Encoding, Solver};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;

/// A solver is loaded afresh when it has this many clauses more than twice those that count.
const SPARE_CLAUSES: usize = 200;

/// A conjunction of literals of latches, sorted.
#[derive(Clone)]
pub struct Cube {
    pub literals: Rc<[Lit]>,
    /// A bit for each literal, to rule out most inclusions at once.
    signature: u64,
}

impl Cube {
    pub fn new(mut literals: Vec<Lit>) -> Cube {
        literals.sort_unstable();
        let signature = literals.iter().fold(0, |signature, lit| signature | 1 << (lit.0 % 61));
        Cube { literals: literals.into(), signature }
    }

    /// Whether every state of `specific` is one of this cube.
    #[inline]
    pub fn covers(&self, specific: &Cube) -> bool {
        self.signature & !specific.signature == 0 && self.literals.len() <= specific.literals.len() && {
            let mut rest = specific.literals.iter();
            self.literals.iter().all(|lit| rest.find(|other| *other >= lit) == Some(lit))
        }
    }

    pub fn is(&self, other: &Cube) -> bool {
        Rc::ptr_eq(&self.literals, &other.literals)
    }

    fn clause(&self) -> impl Iterator<Item = Lit> + '_ {
        self.literals.iter().map(|&lit| !lit)
    }
}

/// A cube that a frame excludes.
#[derive(Clone)]
pub struct Lemma {
    pub cube: Cube,
    /// A state of the frame that enters the cube, and the length of the frame's history when it was
    /// last known to be one. Until it is excluded, the lemma cannot move up. This is Suda's
    /// *Triggered clause pushing for IC3* (2013).
    pub counterexample: Option<(Bits, usize)>,
}

pub struct Frame {
    pub solver: Solver,
    pub lemmas: Vec<Lemma>,
    /// Every cube that the solver was given, in order, and how many of them it has now.
    pub history: Vec<Cube>,
    loaded: usize,
}

pub struct Frames {
    pub frames: Vec<Frame>,
    blank: Solver,
}

impl Frames {
    pub fn new(encoding: &Encoding) -> Frames {
        let mut blank = encoding.solver();
        encoding.resets().for_each(|reset| blank.prefer(reset));
        let frame = || Frame { solver: blank.clone(), lemmas: Vec::new(), history: Vec::new(), loaded: 0 };
        let mut frames = vec![frame(), frame(), frame()];
        encoding.resets().for_each(|reset| frames[0].solver.add_clause([reset]));
        Frames { frames, blank }
    }

    /// Makes a literal true in every frame, those to come included.
    pub fn assume(&mut self, fact: Lit) {
        for solver in self.frames.iter_mut().map(|frame| &mut frame.solver).chain([&mut self.blank]) {
            solver.keep_in_domain(fact);
            solver.add_clause([fact]);
        }
    }

    pub fn last(&self) -> usize {
        self.frames.len() - 2
    }

    /// The number of the frame whose cubes are never reached.
    pub fn forever(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn push(&mut self) {
        let forever = self.forever();
        let Frame { solver, loaded, .. } = &self.frames[forever];
        let frame =
            Frame { solver: solver.clone(), lemmas: Vec::new(), history: Vec::new(), loaded: *loaded };
        self.frames.insert(forever, frame);
    }

    /// The cubes that `frame` excludes.
    pub fn cubes(&self, frame: usize) -> impl Iterator<Item = &Cube> {
        self.frames[frame..].iter().flat_map(|frame| &frame.lemmas).map(|lemma| &lemma.cube)
    }

    /// The highest frame, from `frame` on, that stores a cube which covers this one.
    pub fn covering(&self, cube: &Cube, frame: usize) -> Option<usize> {
        (frame..self.frames.len())
            .rfind(|&at| self.frames[at].lemmas.iter().any(|known| known.cube.covers(cube)))
    }

    /// Excludes `cube` up to frame `last`.
    pub fn block(&mut self, cube: Cube, last: usize) {
        for frame in self.frames[1..=last].iter_mut().rev() {
            let mut is_known = false;
            frame.lemmas.retain(|known| {
                let is_covered = cube.covers(&known.cube);
                is_known |= is_covered && known.cube.literals.len() == cube.literals.len();
                !is_covered
            });
            // The frames below have it already, and have lost the cubes that it covers.
            if is_known {
                break;
            }
            frame.solver.add_clause(cube.clause());
            frame.history.push(cube.clone());
            frame.loaded += 1;
        }
        self.frames[last].lemmas.push(Lemma { cube, counterexample: None });
    }

    /// Rids the solvers of lemmas that stronger ones have replaced.
    pub fn tidy(&mut self) {
        let mut current = 0;
        for index in (1..self.frames.len()).rev() {
            current += self.frames[index].lemmas.len();
            if self.frames[index].loaded > 2 * current + SPARE_CLAUSES {
                let mut solver = self.blank.clone();
                self.cubes(index).for_each(|cube| solver.add_clause(cube.clause()));
                (self.frames[index].solver, self.frames[index].loaded) = (solver, current);
            }
        }
    }
}
