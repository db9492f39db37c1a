//! The frames of IC3, and the one question that it asks of them.
//!
//! Frame `n` over-approximates the states reachable in `n` steps: it excludes the cubes stored at
//! `n` and above. Each frame has its own solver, and a query loads only the gates that it reads.

use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::Limit;
use crate::model::circuit::Circuit;
use crate::sat::{Cone, Query, Solver};

/// A conjunction of literals over the numbers of latches, sorted.
pub type Cube = Vec<Lit>;

pub struct Frames {
    pub circuit: Circuit,
    pub blocked: Vec<Vec<Cube>>,
    solvers: Vec<Solver>,
    /// Has the gates and the constraint only.
    blank: Solver,
    cone: Cone,
    /// The size of the part of the cone that every query reads: the constraint, and the latches of lemmas.
    common: (usize, usize),
    latch_of: Vec<Option<u32>>,
    /// The frame and the next-state literals of the last query.
    asked: usize,
    targets: Vec<Lit>,
}

impl Frames {
    /// Frame 0 is the initial states, and the others exclude the given cubes.
    pub fn new(circuit: Circuit, blocked: Vec<Vec<Cube>>, budget: &Budget) -> Result<Frames, Limit> {
        let aig = &circuit.aig;
        let mut blank = Solver::default();
        blank.reset(aig.size());
        blank.add_gates(
            aig,
            aig.cone(circuit.latches.iter().map(|latch| latch.next).chain([circuit.constraint])),
        );
        blank.add_clause([circuit.constraint]);
        let mut initial = blank.clone();
        let mut latch_of = vec![None; aig.size()];
        for (index, latch) in (0..).zip(&circuit.latches) {
            latch.reset.into_iter().for_each(|reset| initial.add_clause([latch.value.negate_if(!reset)]));
            latch_of[latch.value.node()] = Some(index);
        }
        let mut cone = Cone::new(aig);
        cone.extend(aig, [circuit.constraint]);
        let (common, solvers) = (cone.size(), vec![initial]);
        let mut frames = Frames {
            circuit,
            blocked: vec![Vec::new()],
            solvers,
            blank,
            cone,
            common,
            latch_of,
            asked: 0,
            targets: Vec::new(),
        };
        for (frame, cubes) in blocked.into_iter().enumerate().skip(1) {
            budget.check()?;
            frames.push();
            cubes.into_iter().for_each(|cube| frames.block(cube, frame));
        }
        Ok(frames)
    }

    pub fn last(&self) -> usize {
        self.blocked.len() - 1
    }

    pub fn push(&mut self) {
        self.blocked.push(Vec::new());
        self.solvers.push(self.blank.clone());
    }

    pub fn touches_initial(&self, cube: &[Lit]) -> bool {
        !cube.iter().any(|&lit| self.is_never_initial(lit))
    }

    fn is_never_initial(&self, lit: Lit) -> bool {
        self.circuit.latches[lit.node()].reset == Some(lit.is_negated())
    }

    fn now(&self, lit: Lit) -> Lit {
        self.circuit.latches[lit.node()].value.negate_if(lit.is_negated())
    }

    /// The highest frame, from `frame` on, that stores a cube which covers this one.
    pub fn covered(&self, cube: &[Lit], frame: usize) -> Option<usize> {
        (frame..=self.last())
            .rev()
            .find(|&higher| self.blocked[higher].iter().any(|known| covers(known, cube)))
    }

    /// Excludes `cube` up to frame `last`.
    pub fn block(&mut self, cube: Cube, last: usize) {
        let mut first = 1;
        for frame in 1..=last {
            self.blocked[frame].retain(|known| {
                if *known == cube {
                    first = first.max(frame + 1);
                }
                !covers(&cube, known)
            });
        }
        let clause: Vec<Lit> = cube.iter().map(|&lit| !self.now(lit)).collect();
        (first..=last).for_each(|frame| self.solvers[frame].add_clause(clause.iter().copied()));
        self.cone.shrink(self.common);
        self.cone.extend(&self.circuit.aig, clause);
        self.common = self.cone.size();
        self.blocked[last].push(cube);
    }

    /// Whether a state of `frame`, outside `cube` if so asked, has a successor in `cube`.
    pub fn can_enter(
        &mut self,
        frame: usize,
        cube: &[Lit],
        from_outside: bool,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let latches = &self.circuit.latches;
        self.targets.clear();
        self.targets.extend(cube.iter().map(|lit| latches[lit.node()].next.negate_if(lit.is_negated())));
        let outside: Vec<Lit> = cube.iter().map(|&lit| !self.now(lit)).collect();
        self.cone.shrink(self.common);
        self.cone.extend(&self.circuit.aig, self.targets.iter().chain(&outside).copied());
        self.asked = frame;
        let query = Query {
            assumptions: &self.targets,
            clause: from_outside.then_some(&outside),
            preferred: &[],
            leaves: &self.cone.leaves,
            gates: &self.cone.gates,
        };
        self.solvers[frame].solve(query, budget)
    }

    /// After a "no" for `cube`: the part of it that the answer rests on, still apart from the initial states.
    pub fn core(&self, cube: &[Lit]) -> Cube {
        let needed =
            cube.iter().zip(&self.targets).filter(|&(_, &target)| self.solvers[self.asked].needed(target));
        let mut core: Cube = needed.map(|(&lit, _)| lit).collect();
        if self.touches_initial(&core) {
            core.extend(cube.iter().find(|&&lit| self.is_never_initial(lit)));
        }
        core.sort_unstable();
        core
    }

    /// After a "yes": whether the state found satisfies a literal of the cube that was asked about.
    pub fn found(&self, lit: Lit) -> bool {
        self.solvers[self.asked].value(self.now(lit))
    }

    /// After a "yes": a cube of states that all enter the one asked about, under the same inputs.
    pub fn predecessors(&mut self, cost: impl Fn(usize) -> u32) -> Cube {
        let (solver, latch_of) = (&self.solvers[self.asked], &self.latch_of);
        let roots = self.targets.iter().copied().chain([self.circuit.constraint]);
        let cost = |node: usize| latch_of[node].map_or(0, |latch| cost(latch as usize));
        let reasons = self.cone.justify(&self.circuit.aig, roots, |lit| solver.value(lit), cost);
        let over_latches =
            |lit: Lit| Some(Lit::of(latch_of[lit.node()]? as usize).negate_if(lit.is_negated()));
        let mut cube: Cube = reasons.into_iter().filter_map(over_latches).collect();
        cube.sort_unstable();
        cube
    }
}

/// Whether every state of `specific` is one of `general`.
pub fn covers(general: &[Lit], specific: &[Lit]) -> bool {
    let mut rest = specific.iter();
    general.len() <= specific.len() && general.iter().all(|lit| rest.find(|other| *other >= lit) == Some(lit))
}
