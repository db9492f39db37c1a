//! Answers "does this valuation work?", and remembers every answer.
//!
//! By monotonicity one fact settles many valuations, and a trace is stretched as far as it goes
//! before it is filed. A parameter that the witness may choose is read through its colour. One that the
//! witness must withstand at every value is left to `ladder`.

mod ladder;
mod recurrence;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::portfolio::{Portfolio, Segments, by_segments, explicit};
use super::race::{Answer, Entrant, head_start, race};
use super::stretch::stretch;
use super::{Options, Stats};
use crate::engine::{Engine, Finding, Problem, Prover, Translator, Wanted};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::certificate::Family;
use crate::trusted::formula::Value;
use crate::trusted::lower::{Colour, Core};
use crate::trusted::model::{Space, System};
use crate::trusted::verify::obligations::Question;

pub struct Oracle {
    pub question: Question,
    pub budget: Budget,
    pub facts: Vec<Fact>,
    pub stats: Stats,
    /// The parameters along which a trace is stretched, the most important first.
    pub elastic: Vec<usize>,
    options: Options,
    space: Arc<Mutex<Space>>,
    translator: Arc<Translator>,
    portfolio: Portfolio,
    /// Whether the explicit engine has answered at once every time.
    is_easy: bool,
}

pub struct Fact {
    pub valuation: Vec<Value>,
    pub works: bool,
    pub engine: Engine,
    pub evidence: Evidence,
    /// By how much every deadline could have been shorter, as far as the search saw.
    pub slack: Option<u32>,
}

pub enum Evidence {
    /// The lasso by itself is a witness.
    Lasso(Family),
    Pumped(Family),
    /// The proof is kept only if it may be needed.
    NoWitness(Option<(Arc<Problem>, Prover)>),
}

impl Oracle {
    pub fn new(question: Question, options: &Options, budget: &Budget) -> Oracle {
        let space = Arc::new(Mutex::new(Space::new(question.system.clone())));
        let (budget, options) = (budget.clone(), options.clone());
        let translator = Arc::new(Translator::new(question.formula.clone()));
        Oracle {
            question,
            budget,
            facts: Vec::new(),
            stats: Stats::default(),
            elastic: Vec::new(),
            options,
            space,
            translator,
            portfolio: Portfolio::default(),
            is_easy: true,
        }
    }

    /// The index of a fact that settles `valuation`.
    pub fn ask(&mut self, valuation: &[Value]) -> Result<usize> {
        if let Some(fact) = self.lookup(valuation) {
            return Ok(fact);
        }
        if self.question.uses(Colour::Pumped, valuation) {
            self.for_every_value(valuation)?;
        } else {
            self.search(valuation, &|_| true, &self.budget.clone())?;
        }
        self.lookup(valuation)
            .ok_or_else(|| Error::Internal("an engine's answer does not settle its question".into()))
    }

    pub fn works(&mut self, valuation: &[Value]) -> Result<bool> {
        self.ask(valuation).map(|fact| self.facts[fact].works)
    }

    /// The latest fact that settles `valuation`.
    pub fn lookup(&self, valuation: &[Value]) -> Option<usize> {
        self.facts.iter().rposition(|fact| self.question.settles(fact.works, &fact.valuation, valuation))
    }

    /// Given that there are witnesses at `valuation`: whether one value of the chosen parameters
    /// serves for all values of the pumped ones.
    pub fn is_uniform(&mut self, valuation: &[Value]) -> Result<bool> {
        let fact = self.ask(valuation)?;
        let mixed = |valuation| {
            [Colour::Chosen, Colour::Pumped].iter().all(|&colour| self.question.uses(colour, valuation))
        };
        if !mixed(valuation) || !mixed(&self.facts[fact].valuation) {
            return Ok(true);
        }
        let problem = self.pose(valuation, Wanted::UniformlyPumpable, &self.budget.clone())?;
        Ok(matches!(explicit().run(&problem, &self.budget)?.finding, Finding::Lasso(_)))
    }

    /// The search of a core formula in another system, for the proof about a pumped family.
    pub fn search_in(&mut self, system: System, core: Core) -> Result<(Arc<Problem>, Finding)> {
        let (space, budget) = (Arc::new(Mutex::new(Space::new(system.clone()))), self.budget.clone());
        let problem = Arc::new(Problem::new(space, system, core, self.translator.clone()));
        self.is_easy = true;
        let finding =
            self.contest(&Portfolio::default().entrants(Engine::Auto, &problem), &problem, &budget)?.finding;
        Ok((problem, finding))
    }

    /// Runs the explicit engine on the coloured formula, for the sizes that the paper's bound needs.
    pub fn measure(&mut self, valuation: &[Value], budget: &Budget) -> Result<(usize, usize)> {
        let wanted = if self.question.refuting { Wanted::Pumpable } else { Wanted::Plain };
        let problem = self.pose(valuation, wanted, budget)?;
        let automaton = explicit().run(&problem, budget)?.effort.automaton_states;
        Ok((automaton, self.space.lock().map_or(0, |space| space.size())))
    }

    fn search(
        &mut self,
        valuation: &[Value],
        admitted: &dyn Fn(Engine) -> bool,
        budget: &Budget,
    ) -> Result<()> {
        let segments = by_segments(self.options.engine, &self.question, valuation);
        if let Some(family) = segments.as_ref().map_or(Ok(None), |segments| segments.head_start(budget))? {
            return self.file_witness(valuation, family, Segments::CREDIT);
        }
        let problem = self.pose(valuation, Wanted::Plain, budget)?;
        let mut entrants = self.portfolio.entrants(self.options.engine, &problem);
        entrants.extend(segments.map(Segments::entrant));
        entrants.retain(|entrant| admitted(entrant.engine));
        if entrants.is_empty() {
            return Err(Limit::Cancelled.into());
        }
        let answer = self.contest(&entrants, &problem, budget)?;
        self.file(valuation, problem, answer)
    }

    pub(super) fn pose(
        &mut self,
        valuation: &[Value],
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<Arc<Problem>> {
        let (core, system) = (self.question.core(valuation, budget)?, self.question.system.clone());
        let problem = Problem::new(self.space.clone(), system, core, self.translator.clone());
        Ok(Arc::new(problem.wanting(wanted, self.options.bound)))
    }

    fn contest(&mut self, entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
        let early = if entrants.len() > 1 { self.head_start(entrants, problem, budget)? } else { None };
        early.map_or_else(|| self.timed(problem, || race(entrants, problem, budget)), Ok)
    }

    fn head_start(
        &mut self,
        entrants: &[Entrant],
        problem: &Arc<Problem>,
        budget: &Budget,
    ) -> Result<Option<Answer>> {
        let answer =
            if self.is_easy { self.timed(problem, || head_start(entrants, problem, budget))? } else { None };
        self.is_easy = answer.is_some();
        Ok(answer)
    }

    fn timed<T>(&mut self, problem: &Problem, search: impl FnOnce() -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = search();
        let translating = self.translator.take_time();
        self.stats.add_time("translate", translating);
        self.stats.add_time("search", start.elapsed().saturating_sub(translating));
        problem.built().into_iter().for_each(|(monitors, gates)| self.stats.note_sizes(monitors, gates));
        self.stats.depth = problem.depth.load(Relaxed);
        result
    }

    pub(super) fn file(
        &mut self,
        asked: &[Value],
        problem: Arc<Problem>,
        Answer { engine, finding, effort }: Answer,
    ) -> Result<()> {
        self.stats.note_effort(effort);
        match finding {
            Finding::Lasso(family) => return self.file_witness(asked, family, engine),
            Finding::Nothing(prover) => {
                let evidence = Evidence::NoWitness(self.options.certify.then_some((problem, prover)));
                let (valuation, works) = (asked.to_vec(), self.question.refuting);
                self.add(Fact { valuation, works, engine, evidence, slack: effort.slack });
            }
            Finding::NothingPumpable { .. } => {}
        }
        Ok(())
    }

    fn file_witness(&mut self, asked: &[Value], family: Family, engine: Engine) -> Result<()> {
        let start = Instant::now();
        let stretched = stretch(&self.question, &family, asked, &self.elastic, &self.budget)?;
        self.stats.add_time("evaluate", start.elapsed());
        let (valuation, evidence) = match stretched {
            Some(valuation) => (valuation, Evidence::Lasso(family)),
            None => (asked.to_vec(), Evidence::Pumped(family)),
        };
        self.add(Fact { valuation, works: !self.question.refuting, engine, evidence, slack: None });
        Ok(())
    }

    /// Adds a fact, and frees the proofs of those that it supersedes.
    fn add(&mut self, fact: Fact) {
        for older in self.facts.iter_mut().filter(|older| older.works == fact.works) {
            if let (Evidence::NoWitness(proof), true) =
                (&mut older.evidence, self.question.settles(fact.works, &fact.valuation, &older.valuation))
            {
                *proof = None;
            }
        }
        self.facts.push(fact);
    }
}
