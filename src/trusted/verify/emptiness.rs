//! Checks a proof that no fair trace of a system satisfies a core formula.

use super::obligations::{Product, Tableau, degeneralise};
use super::refusal::Refusal;
use super::{induction, invariant, monitors, ranking};
use crate::support::budget::Budget;
use crate::trusted::certificate::{Argument, Emptiness, Monitors};
use crate::trusted::lower::Core;
use crate::trusted::model::System;
use crate::trusted::model::circuit::Circuit;

pub fn check(system: &System, core: &Core, emptiness: &Emptiness, budget: &Budget) -> Result<(), Refusal> {
    let Emptiness { monitors, argument } = emptiness;
    let tableau = || {
        monitors::check(core, monitors, budget)?;
        Ok::<_, Refusal>(Tableau::new(core, monitors, budget)?)
    };
    match argument {
        Argument::Ranking(proof) => ranking::check(system, &tableau()?, proof, budget),
        Argument::Invariant(proof) => invariant::check(system, &tableau()?, proof, budget),
        Argument::Induction(proof) => {
            induction::check(&product(system, core, monitors, proof.relaxed, budget)?, proof, budget)
        }
    }
}

/// The circuit that a proof by induction is about.
pub fn product(
    system: &System,
    core: &Core,
    monitors: &Monitors,
    is_relaxed: bool,
    budget: &Budget,
) -> Result<Circuit, Refusal> {
    let core = core.with_counters(budget)?;
    monitors::check(&core, monitors, budget)?;
    let mut circuit = Product::with_testers(system, &core, monitors, is_relaxed, budget)?.circuit;
    degeneralise(&mut circuit);
    Ok(circuit)
}
