//! Decides whether there is a witness for every value of the pumped parameters.
//!
//! There are two searches, of which one must end: for a pumpable lasso, and up a ladder of growing
//! values for one at which there is no witness. The witnesses that the ladder finds on its way often
//! contain a pumpable lasso too.

use std::sync::{Arc, Mutex};

use super::recurrence::Recurrence;
use super::{Evidence, Oracle};
use crate::engine::{Engine, Finding, Problem, Wanted};
use crate::solve::portfolio::{Segments, by_segments, explicit};
use crate::solve::race::{race, spawn};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::formula::{MAX_CONSTANT, Value};
use crate::trusted::lower::Colour;
use crate::trusted::model::Space;

/// The effort for finding a pumpable lasso among the steps of a witness.
const RECURRENCE_FUEL: i64 = 20_000;
const RECURRENCE_FUEL_PER_STEP: i64 = 400;

impl Oracle {
    pub(super) fn for_every_value(&mut self, valuation: &[Value]) -> Result<()> {
        let budget = self.budget.clone();
        let segments = by_segments(self.options.engine, &self.question, valuation);
        if let Some(family) = segments.map_or(Ok(None), |segments| segments.head_start(&budget))? {
            return self.file_witness(valuation, family, Segments::CREDIT);
        }
        let problem = self.pose(valuation, Wanted::Pumpable, &budget)?;
        let entrants = self.portfolio.entrants(self.options.engine, &problem);
        let answer = if entrants.iter().all(|entrant| entrant.engine == Engine::Automata)
            || self.options.engine == Engine::Bmc
        {
            self.timed(&problem, || race(&entrants, &problem, &budget))?
        } else if let Some(answer) = self.head_start(&entrants, &problem, &budget)? {
            answer
        } else {
            let (pumping, climbing) = (budget.child(), budget.child());
            let search = {
                let (problem, pumping, climbing) = (problem.clone(), pumping.clone(), climbing.clone());
                spawn(move || race(&entrants, &problem, &pumping).inspect(|_| climbing.cancel()))?
            };
            match self.climb(valuation, None, &climbing) {
                Err(Error::Limit(_)) => {}
                settled => {
                    pumping.cancel();
                    return settled;
                }
            }
            self.timed(&problem, || {
                search.join().map_err(|_| Error::Internal("an engine panicked".into()))?
            })?
        };
        match answer.finding {
            Finding::NothingPumpable { longest_wait } => {
                self.portfolio.has_listed = true;
                self.climb(valuation, Some(longest_wait), &budget)
            }
            _ => self.file(valuation, problem, answer),
        }
    }

    /// Tries growing values for the pumped parameters until `valuation` is settled. There is a `guess`
    /// once the explicit engine has found that nothing can be pumped, and is free again.
    fn climb(&mut self, valuation: &[Value], guess: Option<u32>, budget: &Budget) -> Result<()> {
        let is_open = |param: usize| {
            valuation[param] == Value::Unbounded && self.question.colour(param) == Colour::Pumped
        };
        let open: Vec<usize> = (0..valuation.len()).filter(|&param| is_open(param)).collect();
        let mut height = guess.unwrap_or(1).max(1);
        while self.lookup(valuation).is_none() {
            let mut rung = valuation.to_vec();
            open.iter().for_each(|&param| rung[param] = Value::Finite(height.min(MAX_CONSTANT)));
            if self.lookup(&rung).is_none() {
                self.search(&rung, &|engine| engine != Engine::Automata || guess.is_some(), budget)?;
            }
            let fact = self.ask(&rung)?;
            if guess.is_none() && self.lookup(valuation).is_none() {
                self.pump_within(fact, valuation, budget)?;
            }
            let fact = &self.facts[fact];
            let reached = open.iter().map(|&param| fact.valuation[param]).min();
            height = match reached.filter(|_| self.lookup(valuation).is_none()) {
                None | Some(Value::Unbounded) => break,
                Some(Value::Finite(MAX_CONSTANT..)) => {
                    return Err(Limit::Other(format!("the answer needs a value above {MAX_CONSTANT}")).into());
                }
                // A witness that goes much further than was asked, or as far as was guessed, may well be
                // the longest there is.
                Some(Value::Finite(reached)) if 2 * reached >= 3 * height + 4 || guess == Some(height) => {
                    reached + 1
                }
                Some(Value::Finite(reached)) => {
                    self.portfolio.longest_wait = self.portfolio.longest_wait.max(reached);
                    next_rung(reached, if self.portfolio.is_deep() { Engine::Bdd } else { fact.engine })
                }
            };
        }
        Ok(())
    }

    /// Settles `valuation` if a pumpable lasso can be made of the steps of a fact's witness.
    fn pump_within(&mut self, fact: usize, valuation: &[Value], budget: &Budget) -> Result<()> {
        let (Evidence::Lasso(family), engine) = (&self.facts[fact].evidence, self.facts[fact].engine) else {
            return Ok(());
        };
        let Some(steps) =
            Recurrence::of(&self.question.system, &family.run, self.question.formula.props.len())
        else {
            return Ok(());
        };
        let (space, core) =
            (Arc::new(Mutex::new(Space::new(steps.system.clone()))), self.question.core(valuation, budget)?);
        let problem = Problem::new(space, steps.system.clone(), core, self.translator.clone());
        let effort = budget.with_fuel(RECURRENCE_FUEL + RECURRENCE_FUEL_PER_STEP * steps.size() as i64);
        match explicit()
            .run(&Arc::new(problem.wanting(Wanted::Pumpable, None)), &effort)
            .map(|answer| answer.finding)
        {
            Ok(Finding::Lasso(family)) => {
                steps.in_model(family).map_or(Ok(()), |family| self.file_witness(valuation, family, engine))
            }
            Ok(_) | Err(Error::Limit(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }
}

/// The value to try after `engine` has found a witness for the value `reached`.
fn next_rung(reached: u32, engine: Engine) -> u32 {
    match engine {
        // Decision diagrams pay nothing for a bound that is too large, and tell by how much it is.
        Engine::Bdd => 16 * reached,
        Engine::Automata => 2 * reached,
        // IC3 is much slower to prove a loose bound than a tight one.
        _ => reached + 2 + reached / 2,
    }
}
