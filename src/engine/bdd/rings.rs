//! Breadth-first search on sets of states, and the way back from a state that it found.
//!
//! Ring `n` has the states at distance `n` from the start. Each has a predecessor in the ring before,
//! so a shortest path is read off backwards.

use std::sync::Arc;

use itertools::Itertools;

use super::diagram::{Bdd, Snapshot};
use super::encoding::{Encoding, Name};
use super::relation::Relation;
use crate::engine::paths::Path;
use crate::support::error::Limit;
use crate::trusted::base::Interner;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::Step;

/// A set of states that outlives its encoding.
pub struct Stored {
    snapshot: Snapshot,
    names: Arc<Interner<Name>>,
}

impl Stored {
    /// The greatest value of a counter in these states.
    pub fn greatest(&self, counter: usize) -> u32 {
        let weight = |name: &Name| match *name {
            Name::Counter { index, bit } if index == counter => 1 << bit,
            _ => 0,
        };
        let total =
            (0..).map_while(|bit| self.names.get(&Name::Counter { index: counter, bit })).map(weight).sum();
        self.snapshot.heaviest(total, |variable| weight(&self.names[variable as usize]))
    }
}

/// A circuit whose sets of states can be moved forwards, and whose single states backwards.
pub struct Machine {
    pub encoding: Encoding,
    pub relation: Relation,
}

/// A value for each variable: a state, with inputs.
pub type Point = Vec<bool>;

/// The path of steps that were found from the last to the first.
pub fn path_of_reversed(steps: Vec<Step>) -> Path {
    let start = steps.last().map(|first| first.state.clone()).unwrap_or_default();
    Path { start, inputs: steps.into_iter().rev().map(|step| step.input).collect() }
}

impl Machine {
    pub fn store(&mut self, states: &Bdd) -> Stored {
        Stored { snapshot: self.encoding.manager.snapshot(states), names: self.encoding.names.clone() }
    }

    /// The bits that a counter has gained or lost since are false.
    pub fn load(&mut self, Stored { snapshot, names }: &Stored) -> Result<Bdd, Limit> {
        let Encoding { manager, names: own, .. } = &mut self.encoding;
        if Arc::ptr_eq(names, own) {
            return manager.restore(snapshot, Some);
        }
        let image = |variable: u32| own.get_index_of(&names[variable as usize]).map(|image| image as u32);
        let states = manager.restore(snapshot, image)?;
        let gained =
            own.iter().positions(|name| matches!(name, Name::Counter { .. }) && !names.contains(name));
        let zeros = manager.cube(gained.map(|variable| (variable as u32, false)));
        manager.and(&states, &zeros)
    }

    /// The successors of `frontier` that are not in `reached`, which gains them.
    pub fn advance(&mut self, frontier: &Bdd, reached: &mut Bdd) -> Result<Bdd, Limit> {
        let manager = &mut self.encoding.manager;
        let image = self.relation.image(manager, frontier)?;
        let new = manager.and(&image, &!&*reached)?;
        *reached = manager.or(reached, &new)?;
        Ok(new)
    }

    pub fn fair_image(&mut self, states: &Bdd) -> Result<Bdd, Limit> {
        self.relation.fair_image(&mut self.encoding.manager, states)
    }

    /// The states that can be reached from `start`. Each ring is shown to `visit`.
    pub fn closure(&mut self, start: &Bdd, mut visit: impl FnMut(&mut Machine, &Bdd)) -> Result<Bdd, Limit> {
        let (mut frontier, mut reached) = (start.clone(), start.clone());
        while !frontier.is_false() {
            visit(self, &frontier);
            frontier = self.advance(&frontier, &mut reached)?;
        }
        Ok(reached)
    }

    pub fn any_of(&self, states: &Bdd) -> Point {
        let mut point = vec![false; self.encoding.manager.variables()];
        self.encoding.manager.satisfy(states, &mut point);
        point
    }

    /// One of `steps` that leads to the state of `target`, and differs little from it, so that a path
    /// has long runs of equal inputs.
    pub fn step_into(&mut self, steps: &Bdd, target: &Point) -> Result<Option<Point>, Limit> {
        let state = self.state_of(target, 1);
        let steps = self.relation.steps_into(&mut self.encoding.manager, steps, &state)?;
        Ok((!steps.is_false()).then(|| {
            let mut point = target.clone();
            self.encoding.manager.satisfy(&steps, &mut point);
            point
        }))
    }

    /// The same for a fair step from one of `states`.
    pub fn fair_step_into(&mut self, states: &Bdd, target: &Point) -> Result<Option<Point>, Limit> {
        let steps = self.encoding.manager.and(states, &self.relation.fair)?;
        self.step_into(&steps, target)
    }

    /// Walks from `point` back through `rings`, which end just before its own, and adds each step to
    /// `steps`. Returns the point in the first ring, unless the rings are not those of this circuit.
    pub fn walk_back(
        &mut self,
        rings: &[Stored],
        mut point: Point,
        steps: &mut Vec<Step>,
    ) -> Result<Option<Point>, Limit> {
        for ring in rings.iter().rev() {
            let states = self.load(ring)?;
            let Some(before) = self.step_into(&states, &point)? else { return Ok(None) };
            steps.push(self.step_at(&before));
            point = before;
        }
        Ok(Some(point))
    }

    /// The rings before the first that has the state of `point`.
    pub fn rings_before<'a>(&mut self, rings: &'a [Stored], point: &Point) -> Result<&'a [Stored], Limit> {
        let state = self.state_of(point, 0);
        for (distance, ring) in rings.iter().enumerate() {
            let states = self.load(ring)?;
            if !self.encoding.manager.and(&states, &state)?.is_false() {
                return Ok(&rings[..distance]);
            }
        }
        Ok(rings)
    }

    pub fn step_at(&self, point: &Point) -> Step {
        let (circuit, value) = (&self.encoding.circuit, |leaf| point[self.encoding.variable(leaf) as usize]);
        let state = Bits::from_bools(circuit.latches.iter().map(|latch| value(latch.value)));
        Step { state, input: Bits::from_bools(circuit.inputs.iter().copied().map(value)) }
    }

    /// The state of a point as a cube, over the values of the latches (0) or their next values (1).
    fn state_of(&mut self, point: &Point, offset: u32) -> Bdd {
        let variables = self.encoding.circuit.latches.iter().map(|latch| self.encoding.variable(latch.value));
        let literals = variables.map(|variable| (variable + offset, point[variable as usize])).collect_vec();
        self.encoding.manager.cube(literals)
    }
}
