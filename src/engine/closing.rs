//! Closes a finite path to a fair lasso.
//!
//! The violation of a safety property is a path to one fair step. A witness is infinite, though, and
//! must keep the constraint for ever, so the path has to be led into a loop. Mostly it is enough to
//! hold the inputs and wait until a state repeats, which can take as long as a free-running counter
//! does. A path that a SAT solver chooses finds the short loops that need particular inputs, and
//! detects dead ends.

use super::paths::{Explorer, Found, Lasso, Path, RandomSearch, Simulator, start_in};
use super::simplify::Simplified;
use super::{Problem, Wanted};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Family;
use crate::trusted::lower::Colour;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::{Run, Step};

const SHORT_WALK: usize = 1 << 7;
const LONG_WALK: usize = 1 << 22;
/// How often, and how far, a SAT solver leads the way.
const EXCURSIONS: usize = 8;
const EXCURSION: usize = 16;

/// A fair lasso that begins like `prefix`, in a circuit with one fairness condition. Nothing means that
/// none was found with bounded effort.
pub fn close(circuit: &Circuit, prefix: &Path, budget: &Budget) -> Result<Option<Lasso>, Limit> {
    if let Some(lasso) = prefix.first_lasso(circuit, budget)? {
        return Ok(Some(lasso));
    }
    let mut walks = RandomSearch::new(circuit, Some(prefix), budget)?;
    if let Some(Found::Loop(lasso)) = walks.run(SHORT_WALK, false, budget)? {
        return Ok(Some(lasso));
    }
    let mut onwards = circuit.clone();
    let end = prefix.replay(circuit, budget, |_| {})?;
    start_in(&mut onwards, &end);
    let mut explorer = Explorer::new(&onwards);
    for _ in 0..EXCURSIONS {
        explorer.retreat();
        if let Some(Found::Loop(Lasso { path, loop_start })) = explorer.run(EXCURSION, false, budget)? {
            let path =
                Path { start: prefix.start.clone(), inputs: [&prefix.inputs[..], &path.inputs].concat() };
            return Ok(Some(Lasso { path, loop_start: prefix.inputs.len() + loop_start }));
        } else if explorer.is_exhausted {
            return Ok(None);
        }
    }
    Ok(match walks.run(LONG_WALK, false, budget)? {
        Some(Found::Loop(lasso)) => Some(lasso),
        _ => None,
    })
}

/// Like [`close`], for a path of a simplified circuit whose last step is fair.
pub fn close_simplified(
    simplified: &Simplified,
    prefix: &Path,
    budget: &Budget,
) -> Result<Option<Lasso>, Limit> {
    if simplified.stutters() {
        return Ok(Some(Lasso { path: prefix.clone(), loop_start: prefix.inputs.len() - 1 }));
    }
    close(&simplified.viable, prefix, budget)
}

/// The witness that a lasso of the product is. Latches beyond those of the product are ignored.
pub fn family(problem: &Problem, lasso: &Lasso, budget: &Budget) -> Result<Family, Limit> {
    let product = problem.product(budget)?;
    let latches = &product.circuit.latches[..product.system_latches];
    let mut states = Vec::new();
    let mut changes = Vec::new();
    lasso.path.replay(&product.circuit, budget, |at: &Simulator| {
        states.push(Bits::from_bools(latches.iter().map(|latch| at.is_true(latch.value, 0))));
        changes.push(
            [Colour::Pumped, Colour::Chosen]
                .map(|colour| at.is_true(product.props[problem.colour(colour)], 0)),
        );
    })?;
    let step = |(state, input): (Bits, &Bits)| {
        let input = input.iter().take_while(|&input| input < product.system_inputs).collect();
        Step { state, input: problem.system.own_inputs(input) }
    };
    let steps = states.into_iter().zip(&lasso.path.inputs).map(step).collect();
    Ok(Family {
        run: Run { steps, loop_start: lasso.loop_start },
        cycles: Default::default(),
        pumped_changes: Bits::from_bools(
            changes.iter().map(|&[pumped, _]| pumped && problem.wanted != Wanted::Plain),
        ),
        chosen_changes: Bits::from_bools(changes.iter().map(|&[_, chosen]| chosen)),
    })
}

/// The same for a lasso of the problem's simplified circuit.
pub fn family_of_simplified(problem: &Problem, lasso: &Lasso, budget: &Budget) -> Result<Family, Limit> {
    family(problem, &problem.simplified(budget)?.original_lasso(lasso, budget)?, budget)
}
