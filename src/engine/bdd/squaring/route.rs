//! Finds a path of a given length as a few stretches of equal inputs.
//!
//! With its inputs held, a circuit has one path, its *orbit*. The powers of that relation say how long the
//! inputs can be held while the goal stays in reach at just the right distance. Then other inputs are
//! chosen, as like the last as may be. So the cost goes with the number of changes, and not with the length.

use rustc_hash::FxHashMap;

use super::powers::{FOR_EVER, Powers, plausible};
use super::states::States;
use super::waits::{ENDLESS, Waits};
use crate::engine::Stretch;
use crate::engine::bdd::diagram::{Bdd, Edge};
use crate::engine::bdd::rings::Point;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;

/// A loop is looked for among so many doublings of its length.
const MOST_DOUBLINGS: u32 = 36;

/// A path of the visible part of a skeleton, in the making.
pub struct Route {
    pub stretches: Vec<Stretch>,
    /// The state at its end, with the last inputs.
    point: Point,
    /// What must not change within a stretch.
    watched: Vec<Bdd>,
    /// States that include all of the path. Orbits are confined to them.
    domain: Bdd,
    orbits: FxHashMap<Edge, Powers>,
}

impl Route {
    /// A shortest path to a reachable fair step, and that step.
    pub fn to_fair_step(waits: &mut Waits) -> Result<Route, Limit> {
        let fair = waits.states.machine.relation.fair.clone();
        Route::over_one_of(waits, &fair, &Bdd::TRUE)
    }

    /// A path at whose end a `timer` has counted up to `length`. Its last step is a stretch by itself.
    pub fn through_wait(waits: &mut Waits, timer: usize, length: u64) -> Result<Route, Limit> {
        let mut powers = waits.timers[timer].powers.clone();
        let restarts = waits.timers[timer].restarts.clone();
        let ticks = waits.timers[timer].ticks.clone();
        let last = powers.apply(&mut waits.states, &Bdd::TRUE, 1, false)?;
        let first = powers.apply(&mut waits.states, &last, length - 2, false)?;
        let mut route = Route::over_one_of(waits, &restarts, &first)?;
        route.walk(&mut waits.states, &mut powers, &ticks, &last, length - 2)?;
        route.walk(&mut waits.states, &mut powers, &ticks, &Bdd::TRUE, 1)?;
        Ok(route)
    }

    /// A shortest path that ends with one of the `steps`, in one of the `targets`.
    fn over_one_of(waits: &mut Waits, steps: &Bdd, targets: &Bdd) -> Result<Route, Limit> {
        let reachable = waits.reachable()?;
        let Waits { states, initial, skeleton, hidden, .. } = waits;
        let relation = states.relation(steps)?;
        let sources = states.preimage(targets, &relation)?;
        if !states.meet(&sources, &reachable)? {
            return Err(lost());
        }
        let mut distance = 0;
        if !states.meet(initial, &sources)? {
            let is_apart = |states: &mut States, set: &Bdd, _| Ok(!states.meet(set, &sources)?);
            distance = 1 + waits.steps.furthest(states, initial, FOR_EVER, is_apart)?.0;
        }
        let near = waits.steps.apply(states, &sources, distance, false)?;
        let starts = states.manager().and(initial, &near)?;
        // With hidden latches, the path is played on the whole circuit and cut into stretches there.
        let watched = if hidden.is_empty() { &skeleton.watched[..] } else { &[] };
        let mut route = Route {
            stretches: Vec::new(),
            point: states.machine.any_of(&starts),
            watched: states.machine.encoding.functions(watched)?,
            domain: reachable,
            orbits: FxHashMap::default(),
        };
        route.walk(states, &mut waits.steps, &Bdd::TRUE, &sources, distance)?;
        route.walk(states, &mut Powers::new(relation, 1), steps, targets, 1)?;
        Ok(route)
    }

    /// Takes `length` of the `steps` into the `goal`. The `powers` of their relation say that this can be done.
    fn walk(
        &mut self,
        states: &mut States,
        powers: &mut Powers,
        steps: &Bdd,
        goal: &Bdd,
        length: u64,
    ) -> Result<(), Limit> {
        let mut left = length;
        while left > 0 {
            let mut is_on_course = |states: &mut States, state: &Bdd, taken: u64| {
                let ahead = powers.apply(states, state, left - taken, true)?;
                states.meet(&ahead, goal)
            };
            let held = self.hold(states, steps, left, &mut is_on_course)?;
            if held == 0 {
                let on_course = powers.apply(states, goal, left - 1, false)?;
                self.turn(states, steps, &on_course)?;
            }
            left -= held;
        }
        Ok(())
    }

    /// Chooses the inputs for one of the `steps` into the `targets`.
    fn turn(&mut self, states: &mut States, steps: &Bdd, targets: &Bdd) -> Result<(), Limit> {
        let state = states.state(&self.point, 0);
        let from_here = states.manager().and(&state, steps)?;
        let relation = states.relation(&from_here)?;
        let successors = states.image(&state, &relation)?;
        let options = states.manager().and(&successors, targets)?;
        if options.is_false() {
            return Err(lost());
        }
        let mut target = self.point.clone();
        states.manager().satisfy(&options, &mut target);
        let target = states.state(&target, 1);
        let machine = &mut states.machine;
        let chosen = machine.relation.steps_into(&mut machine.encoding.manager, &from_here, &target)?;
        machine.encoding.manager.satisfy(&chosen, &mut self.point);
        Ok(())
    }

    /// Adds the longest stretch, of up to `most` of the `steps` with the present inputs, whose end passes the `test`.
    fn hold(
        &mut self,
        states: &mut States,
        steps: &Bdd,
        most: u64,
        mut test: impl FnMut(&mut States, &Bdd, u64) -> Result<bool, Limit>,
    ) -> Result<u64, Limit> {
        let state = states.state(&self.point, 0);
        let input = states.input(&self.point);
        let here = states.manager().and(&state, &input)?;
        let mut alike = states.manager().and(steps, &input)?;
        for function in &self.watched {
            let value = states.meet(function, &here)?;
            alike = states.manager().and(&alike, &function.complement_if(!value))?;
        }
        let relation = states.relation(&alike)?;
        let relation = states.manager().and(&relation, &self.domain)?;
        let orbit = self.orbits.entry(relation.edge).or_insert_with(|| Powers::new(relation, 1));
        let passes = |states: &mut States, end: &Bdd, taken| Ok(!end.is_false() && test(states, end, taken)?);
        let (count, end) = orbit.furthest(states, &state, most.min(ENDLESS), passes)?;
        if count > 0 {
            self.stretches
                .push(Stretch { first: states.machine.step_at(&self.point), count: count as usize });
            states.manager().satisfy(&end, &mut self.point);
        }
        Ok(count)
    }

    /// Goes on from `state` with the same inputs, until a state comes again. Returns the number of the stretch at which
    /// the loop starts, unless the constraint ends the orbit first.
    pub fn close(&mut self, states: &mut States, state: &Bits) -> Result<Option<usize>, Limit> {
        let encoding = &states.machine.encoding;
        for (index, latch) in encoding.circuit.latches.iter().enumerate() {
            self.point[encoding.variable(latch.value) as usize] = state.contains(index);
        }
        let input = states.input(&self.point);
        let relation = states.relation(&input)?;
        let start = states.state(&self.point, 0);
        self.domain = plausible(states, &relation, &start)?;
        let mut orbit = Powers::new(states.manager().and(&relation, &self.domain)?, 1);
        let Some(period) = period(states, &mut orbit, &start)? else { return Ok(None) };
        let mut turn = orbit.clone();
        let mut is_transient = |states: &mut States, state: &Bdd, _| {
            Ok(turn.apply(states, state, period, true)?.edge != state.edge)
        };
        let mut lead = 0;
        if is_transient(states, &start, 0)? {
            lead = 1 + orbit.furthest(states, &start, 1 << MOST_DOUBLINGS, is_transient)?.0;
        }
        self.follow(states, lead)?;
        let loop_start = self.stretches.len();
        self.follow(states, period)?;
        Ok(Some(loop_start))
    }

    fn follow(&mut self, states: &mut States, mut steps: u64) -> Result<(), Limit> {
        while steps > 0 {
            let held = self.hold(states, &Bdd::TRUE, steps, |_, _, _| Ok(true))?;
            steps -= Some(held).filter(|&held| held > 0).ok_or_else(lost)?;
        }
        Ok(())
    }
}

/// The length of the loop into which the `orbit` leads from `start`.
fn period(states: &mut States, orbit: &mut Powers, start: &Bdd) -> Result<Option<u64>, Limit> {
    let mut entry = start.clone();
    for level in 0..MOST_DOUBLINGS {
        entry = orbit.apply(states, &entry, 1 << level, true)?;
        if entry.is_false() {
            break;
        }
        let mut state = orbit.apply(states, &entry, 1, true)?;
        let span = orbit.span(states, &state, level)?;
        if states.meet(&span, &entry)? {
            let mut period = 1;
            for level in (0..level).rev() {
                let span = orbit.span(states, &state, level)?;
                if !states.meet(&span, &entry)? {
                    state = orbit.apply(states, &state, 1 << level, true)?;
                    period += 1 << level;
                }
            }
            return Ok(Some(period));
        }
    }
    Ok(None)
}

pub fn lost() -> Limit {
    Limit::Other("squaring found a path that it cannot turn into a witness".into())
}
