//! The explicit engine: builds the product of the model with the formula's automaton on the fly, and
//! looks for a fair cycle. It is complete.
//!
//! The automaton is a tableau with generalised Büchi acceptance on edges. A state is a set of *promises*:
//! obligations that one position leaves to the next. A depth-first search merges strongly connected
//! components as cycles close, and stops at the first whose edges meet every fairness condition
//! (Couvreur, *On-the-fly verification of linear temporal logic*, FM 1999). Every fair cycle lies within
//! one component, so if the search ends without such a component, there is no witness. The edges of a
//! state are enumerated by a SAT solver and not by tableau rules, as in Aalta (Li, Zhu, Pu and Vardi,
//! *SAT-based explicit LTL reasoning*).
//!
//! We add three things to these. Each finished component gets a rank, which with the SAT solver's
//! lemmas makes the search a certificate (`components`, `successors`). A promise that another implies is
//! dropped (`promises`). And a state is skipped if the search has finished with the same state after a
//! longer wait for a deadline (`subsumption`), which keeps the product linear in the model. `automaton`
//! and `product` build the graph, `lasso` turns a fair component into a short trace, and `pumping` serves
//! parameters that have no value.

mod automaton;
pub mod buchi;
mod components;
mod dead_ends;
mod lasso;
mod node;
mod product;
mod progress;
mod promises;
mod pumping;
mod roles;
mod subsumption;
mod successors;

use std::sync::{Arc, PoisonError};

use self::components::{Components, Purpose};
use self::product::{Colours, Plain, Product};
use self::subsumption::Subsumption;
use super::{Finding, Listed, Problem, Wanted};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::{Argument, Ranking};

pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
    let translation = problem.translation(budget)?;
    let mut space = problem.space.lock().unwrap_or_else(PoisonError::into_inner);
    let mut product = Product::new(problem, translation, &mut space, budget);
    product.subsumption = Subsumption::new(&translation.tableau).filter(|_| problem.wanted == Wanted::Plain);
    let initial = product.initial()?;

    // A lasso that never changes the pumped colour needs no pumping, and is easier to understand.
    let colours = if problem.wanted == Wanted::Plain { Colours::ANY } else { Colours::WITHIN_BLOCK };
    let mut components = Components::new(Purpose::Ranks);
    let mut graph = Plain { product: &mut product, colours };
    let found = components.explore(&mut graph, &initial)?;
    let mut visited = components.visited();
    let finding = if let Some(fair) = found {
        let (prefix, cycle) = lasso::through(&mut graph, &initial, &fair, &components)?;
        Finding::Lasso(product.family(&prefix, &cycle, Vec::new())?)
    } else if problem.wanted == Wanted::Plain {
        let wait = product.subsumption.as_ref().map(|subsumption| subsumption.link);
        let slack = product.subsumption.as_ref().and_then(Subsumption::slack);
        let mut states = product.automaton.finish();
        let space = problem.space.clone();
        _ = problem.listed.set(Listed { automaton_states: states.len(), product_states: visited });
        let prove = move |budget: &Budget| {
            for (row, state) in (0..).zip(&mut states) {
                budget.check()?;
                state.members = components.labels(row).map(|(member, _)| member).collect();
                state.ranks = components.labels(row).map(|(_, rank)| rank).collect();
            }
            let model_states =
                space.lock().unwrap_or_else(PoisonError::into_inner).listed().cloned().collect();
            Ok(Argument::Ranking(Ranking { model_states, states, wait }))
        };
        return Ok(Finding::Nothing { prover: Box::new(prove), slack });
    } else {
        // Each step of a wait that outlasts every bound is fair, so it raises the rank. So do the
        // steps that begin and end it.
        let longest_wait = components.greatest_label.saturating_sub(2);
        drop(components);
        let family = pumping::search(&mut product, &initial, problem.wanted, &mut visited)?;
        family.map_or(Finding::NothingPumpable { longest_wait }, Finding::Lasso)
    };
    _ = problem.listed.set(Listed { automaton_states: product.automaton.size(), product_states: visited });
    Ok(finding)
}
