//! Decides whether there is a witness for every value of the pumped parameters.
//!
//! There are two searches, of which one must end: for a pumpable lasso, and up a ladder of growing
//! values for one at which there is no witness. The witnesses that the ladder finds on its way often
//! contain a pumpable lasso too.

use std::sync::Arc;

use super::oracle::{Evidence, Fact, Oracle, compete};
use super::race::{Answer, Entrant, race, spawn};
use super::recurrence::Recurrence;
use super::table::{Form, leap};
use super::turns;
use crate::engine::{Finding, Problem, Wanted, automata};
use crate::solve::options::Engine;
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result, unless_limited};
use crate::trusted::formula::{MAX_CONSTANT, Value};
use crate::trusted::lower::Colour;

/// The effort for finding a pumpable lasso among the steps of a witness.
const RECURRENCE_FUEL: i64 = 20_000;
const RECURRENCE_FUEL_PER_STEP: i64 = 400;

/// On one thread, the ladder and the search for a pumpable lasso each get turns of this weight.
const WEIGHT_OF_EACH_SIDE: i64 = 200;

impl Oracle {
    pub(super) fn for_every_value(&mut self, valuation: &[Value]) -> Result<()> {
        let budget = self.budget.clone();
        if self.settles_at_a_glance(valuation, &budget)? {
            return Ok(());
        }
        let problem = self.pose(valuation, Wanted::Pumpable, &budget)?;
        let entrants = self.portfolio.entrants(&problem);
        // The explicit engine needs no ladder, and `bmc` would never find the rung that ends it.
        let answer = if entrants.iter().all(Entrant::is_explicit) || self.options.engine == Engine::Bmc {
            Some(self.timed(&problem, || compete(&entrants, &problem, &budget))?)
        } else if let Some(answer) = self.head_start(&entrants, &problem, &budget)? {
            Some(answer)
        } else if budget.takes_turns() {
            self.climb_and_pump_in_turn(valuation, &entrants, &problem)?
        } else {
            self.climb_while_pumping(valuation, entrants, &problem)?
        };
        let Some(answer) = answer else { return Ok(()) };
        match answer.finding {
            Finding::NothingPumpable { longest_wait } => {
                self.portfolio.has_listed |= answer.method.reads == Form::Tableau;
                self.portfolio.longest_wait = self.portfolio.longest_wait.max(longest_wait);
                self.climb(valuation, Some(longest_wait), &budget)
            }
            _ => self.file(valuation, problem, answer),
        }
    }

    /// The answer of the `entrants` that look for a pumpable lasso, unless the ladder has settled `valuation` first.
    fn climb_while_pumping(
        &mut self,
        valuation: &[Value],
        entrants: Vec<Entrant>,
        problem: &Arc<Problem>,
    ) -> Result<Option<Answer>> {
        let pumping = self.budget.child();
        let climbing = self.budget.child();
        let search = {
            let problem = problem.clone();
            let pumping = pumping.clone();
            let climbing = climbing.clone();
            spawn("pumping", move || race(&entrants, &problem, &pumping).inspect(|_| climbing.cancel()))?
        };
        match self.climb(valuation, None, &climbing) {
            Err(Error::Limit(_)) => {}
            settled => {
                pumping.cancel();
                return settled.map(|()| None);
            }
        }
        self.timed(problem, || search.join().map_err(|_| Error::Internal("an engine panicked".into()))?)
            .map(Some)
    }

    /// The same on one thread. The ladder keeps its rungs from one turn to the next.
    fn climb_and_pump_in_turn(
        &mut self,
        valuation: &[Value],
        entrants: &[Entrant],
        problem: &Arc<Problem>,
    ) -> Result<Option<Answer>> {
        let budget = self.budget.clone();
        let mut can_pump = true;
        for steps in turns::lengths().map(|length| length.saturating_mul(WEIGHT_OF_EACH_SIDE)) {
            match turns::turn(&budget, steps, |budget| self.climb(valuation, None, budget)) {
                Ok(Some(())) => return Ok(None),
                Ok(None) => {}
                Err(Error::Limit(_)) if can_pump => break,
                Err(error) => return Err(error),
            }
            if can_pump {
                match unless_limited(turns::turn(&budget, steps, |budget| {
                    compete(entrants, problem, budget)
                }))? {
                    Some(Some(answer)) => return Ok(Some(answer)),
                    ending => can_pump = ending.is_some(),
                }
            }
        }
        compete(entrants, problem, &budget).map(Some)
    }

    /// Tries growing values for the pumped parameters until `valuation` is settled. There is a `guess`
    /// once a search has found that nothing can be pumped, and the explicit engine is free again.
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
                self.search(&rung, |entrant| !entrant.is_explicit() || guess.is_some(), budget)?;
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
                Some(Value::Finite(reached))
                    if reached.saturating_sub(height) >= height.div_ceil(2) + 2 || guess == Some(height) =>
                {
                    reached + 1
                }
                Some(Value::Finite(reached)) => {
                    self.portfolio.longest_wait = self.portfolio.longest_wait.max(reached);
                    if self.portfolio.is_deep() { leap(reached) } else { (fact.method.next_rung)(reached) }
                }
            };
        }
        Ok(())
    }

    /// Settles `valuation` if a pumpable lasso can be made of the steps of a fact's witness.
    fn pump_within(&mut self, fact: usize, valuation: &[Value], budget: &Budget) -> Result<()> {
        let Fact { evidence: Evidence::Lasso(family), method, .. } = &self.facts[fact] else { return Ok(()) };
        let props = self.question.formula.props.len();
        let Some(steps) = Recurrence::of(&self.question.system, &family.run, props) else { return Ok(()) };
        let core = self.question.core(valuation, budget)?;
        let mut problem = Problem::in_new_system(steps.system.clone(), core, self.translator.clone());
        problem.wanted = Wanted::Pumpable;
        let effort = budget.with_fuel(RECURRENCE_FUEL + RECURRENCE_FUEL_PER_STEP * steps.size() as i64);
        if let Some(Finding::Lasso(family)) = unless_limited(automata::search(&Arc::new(problem), &effort))?
            && let Some(family) = steps.in_model(family)
        {
            self.file_witness(valuation, family, method)?;
        }
        Ok(())
    }
}
