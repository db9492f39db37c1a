//! Whether some reachable cycle is fair. This is the nested fixed point of Emerson and Lei, *Efficient
//! model checking in fragments of the propositional mu-calculus* (LICS 1986), computed with images where
//! it is usually stated with preimages.
//!
//! Layer 0 has the reachable states, and each further layer those that can be reached from the one before
//! by a fair step and then any steps. So the layers shrink. If they become empty, no step leaves a layer
//! and each fair step enters the next, so the layers are a ranking function. If two are equal, each of
//! their states can be reached from another over a fair step, and walking backwards must close a fair
//! cycle.

use super::diagram::Bdd;
use super::rings::{Machine, Point, Stored, path_of_reversed};
use crate::engine::paths::Lasso;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::base::Interner;
use crate::trusted::model::Step;

pub enum Layers {
    /// All that are not empty, or else just the first.
    Vanish(Vec<Bdd>),
    Persist(Bdd),
}

/// `closure` gives the states that can be reached from some.
pub fn layers(
    machine: &mut Machine,
    reachable: Bdd,
    closure: impl Fn(&mut Machine, &Bdd) -> Result<Bdd, Limit>,
) -> Result<Layers, Limit> {
    let (mut layers, mut last) = (Vec::new(), reachable);
    loop {
        let entered = machine.fair_image(&last)?;
        let next = closure(machine, &entered)?;
        if next.edge == last.edge && !next.is_false() {
            return Ok(Layers::Persist(next));
        }
        layers.push(std::mem::replace(&mut last, next));
        if last.is_false() {
            return Ok(Layers::Vanish(layers));
        }
    }
}

/// A fair lasso whose loop lies in the `layer` that persists. `rings` lead there from the initial
/// states. Nothing if they turn out not to.
pub fn lasso(machine: &mut Machine, layer: &Bdd, rings: &[Stored]) -> Result<Option<Lasso>> {
    let (entered, mut within) = (machine.fair_image(layer)?, Vec::new());
    machine.closure(&entered, |machine, ring| within.push(machine.store(ring)))?;

    // Backwards, from one fair step to the one before, until a state comes again.
    let (mut point, mut steps) = (machine.any_of(layer), Vec::new());
    let (mut seen, mut lengths) = (Interner::default(), Vec::new());
    let first_visit = loop {
        let (visit, is_new) = seen.insert_full(machine.step_at(&point).state);
        if !is_new {
            break visit;
        }
        lengths.push(steps.len());
        point = back_over_a_fair_step(machine, layer, &within, point, &mut steps)?
            .ok_or_else(|| Error::Internal("a state of a persistent layer has no past".into()))?;
    };
    steps.drain(..lengths[first_visit]);
    let period = steps.len();
    let before = machine.rings_before(rings, &point)?;
    let start = machine.walk_back(before, point, &mut steps)?;
    Ok(start.map(|_| Lasso { loop_start: steps.len() - period, path: path_of_reversed(steps) }))
}

fn back_over_a_fair_step(
    machine: &mut Machine,
    layer: &Bdd,
    within: &[Stored],
    point: Point,
    steps: &mut Vec<Step>,
) -> Result<Option<Point>, Limit> {
    let before = machine.rings_before(within, &point)?;
    let Some(entered) = machine.walk_back(before, point, steps)? else { return Ok(None) };
    let fair = machine.fair_step_into(layer, &entered)?;
    steps.extend(fair.iter().map(|fair| machine.step_at(fair)));
    Ok(fair)
}
