//! Checks a proof that no fair trace of a system satisfies a core formula.

use super::obligations::Tableau;
use super::refusal::Refusal;
use super::{invariant, monitors, ranking};
use crate::base::budget::Budget;
use crate::certificate::{Argument, Emptiness};
use crate::lower::Core;
use crate::model::System;

pub fn check(system: &System, core: &Core, emptiness: &Emptiness, budget: &Budget) -> Result<(), Refusal> {
    monitors::check(core, &emptiness.monitors, budget)?;
    let tableau = Tableau::new(core, &emptiness.monitors, budget)?;
    match &emptiness.argument {
        Argument::Ranking(proof) => ranking::check(system, &tableau, proof, budget),
        Argument::Invariant(proof) => invariant::check(system, &tableau, proof, budget),
    }
}
