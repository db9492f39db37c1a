//! Answers "does this valuation work?", and remembers every answer.
//!
//! By monotonicity one fact settles many valuations, and a trace is stretched as far as it goes
//! before it is filed. A parameter that the witness may choose is read through its colour. One that the
//! witness must withstand at every value is left to `ladder`.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::portfolio::Portfolio;
use super::race::{Answer, Entrant, head_start, race};
use super::stats::Stats;
use super::stretch::{no_path, stretch, stretch_trace};
use super::table::Method;
use super::turns::take_turns;
use crate::engine::{Finding, Folded, Problem, Prover, Translator, Wanted, automata};
use crate::solve::options::{Engine, Options};
use crate::solve::witness::trace_of;
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Family, Valuation};
use crate::trusted::eval::RunLength;
use crate::trusted::formula::{Atom, Value};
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
    pub(super) options: Options,
    space: Arc<Mutex<Space>>,
    pub(super) translator: Arc<Translator>,
    pub portfolio: Portfolio,
    /// Whether the explicit engine has answered at once every time.
    is_easy: bool,
}

pub struct Fact {
    pub valuation: Vec<Value>,
    pub works: bool,
    /// The search that found it.
    pub method: &'static Method,
    pub evidence: Evidence,
    /// By how much every deadline could have been shorter, as far as the search saw.
    pub slack: Option<u32>,
}

pub enum Evidence {
    /// The lasso by itself is a witness.
    Lasso(Family),
    /// The same for one that may be too long to write out.
    Folded(Folded),
    Pumped(Family),
    /// The proof is kept only if it may be needed.
    NoWitness(Option<(Arc<Problem>, Prover)>),
}

/// A trace of the model that a search came across.
#[derive(Clone, Debug)]
pub struct Seen {
    pub props: Vec<Atom>,
    pub letters: RunLength<Bits>,
}

/// The first answer of the `entrants`.
pub(super) fn compete(entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
    if budget.takes_turns() && entrants.len() > 1 {
        take_turns(entrants, problem, budget)
    } else {
        race(entrants, problem, budget)
    }
}

impl Oracle {
    pub fn new(question: Question, options: &Options, budget: &Budget) -> Oracle {
        Oracle {
            budget: budget.clone(),
            facts: Vec::new(),
            stats: Stats::default(),
            elastic: Vec::new(),
            options: options.clone(),
            space: Arc::new(Mutex::new(Space::new(question.system.clone()))),
            translator: Arc::new(Translator::new(question.formula.clone())),
            portfolio: Portfolio::new(options.engine, &question),
            is_easy: true,
            question,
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
            self.search(valuation, |_| true, &self.budget.clone())?;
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

    /// The trace of the last witness that was found, at whichever valuation.
    pub fn last_trace(&self) -> Option<Seen> {
        let letters = self.facts.iter().rev().find_map(|fact| match &fact.evidence {
            Evidence::Lasso(family) | Evidence::Pumped(family) => {
                Some(RunLength::of(&trace_of(&self.question, &family.run).letters, family.run.loop_start))
            }
            Evidence::Folded(folded) => folded.letters(&self.question.system),
            Evidence::NoWitness(_) => None,
        })?;
        Some(Seen { props: self.question.formula.props.iter().cloned().collect(), letters })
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
        Ok(matches!(automata::search(&problem, &self.budget)?, Finding::Lasso(_)))
    }

    /// The search of a core formula in another system, for the proof about a pumped family.
    pub fn search_in(&mut self, system: System, core: Core) -> Result<(Arc<Problem>, Finding)> {
        let problem = Arc::new(Problem::in_new_system(system, core, self.translator.clone()));
        let entrants = Portfolio::new(Engine::Auto, &self.question).entrants(&problem);
        self.is_easy = true;
        let answer = self.contest(&entrants, &problem, &self.budget.clone())?;
        Ok((problem, answer.finding))
    }

    /// Runs the explicit engine on the coloured formula, for the sizes that the paper's bound needs.
    pub fn measure(&mut self, valuation: &[Value], budget: &Budget) -> Result<(usize, usize)> {
        let wanted = if self.question.refuting { Wanted::Pumpable } else { Wanted::Plain };
        let problem = self.pose(valuation, wanted, budget)?;
        automata::search(&problem, budget)?;
        let automaton = problem.listed.get().map_or(0, |listed| listed.automaton_states);
        Ok((automaton, self.space.lock().map_or(0, |space| space.size())))
    }

    /// Settles a valuation that needs no pumping, by the `admitted` searches.
    pub(super) fn search(
        &mut self,
        valuation: &[Value],
        admitted: impl Fn(&Entrant) -> bool,
        budget: &Budget,
    ) -> Result<()> {
        if self.settles_at_a_glance(valuation, budget)? {
            return Ok(());
        }
        let problem = self.pose(valuation, Wanted::Plain, budget)?;
        let mut entrants = self.portfolio.entrants(&problem);
        entrants.retain(admitted);
        if entrants.is_empty() {
            return Err(Limit::Cancelled.into());
        }
        let answer = self.contest(&entrants, &problem, budget)?;
        self.file(valuation, problem, answer)
    }

    pub(super) fn settles_at_a_glance(&mut self, valuation: &[Value], budget: &Budget) -> Result<bool> {
        budget.note(|| format!("searching for a witness{}", self.at(valuation)));
        match self.portfolio.glance(valuation, budget)? {
            Some((method, family)) => self.file_witness(valuation, family, method).map(|()| true),
            None => Ok(false),
        }
    }

    pub fn pose(&mut self, valuation: &[Value], wanted: Wanted, budget: &Budget) -> Result<Arc<Problem>> {
        let core = self.question.core(valuation, budget)?;
        let system = self.question.system.clone();
        let mut problem = Problem::new(self.space.clone(), system, core, self.translator.clone());
        problem.wanted = wanted;
        problem.valuation = Some(valuation.to_vec());
        problem.bound = self.options.bound;
        Ok(Arc::new(problem))
    }

    fn contest(&mut self, entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
        let early = if entrants.len() > 1 { self.head_start(entrants, problem, budget)? } else { None };
        early.map_or_else(|| self.timed(problem, || compete(entrants, problem, budget)), Ok)
    }

    pub(super) fn head_start(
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

    pub(super) fn timed<T>(&mut self, problem: &Problem, search: impl FnOnce() -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = search();
        let translating = self.translator.take_time();
        self.stats.add_time("translate", translating);
        self.stats.add_time("search", start.elapsed().saturating_sub(translating));
        self.stats.note_search(problem);
        result
    }

    pub fn file(&mut self, asked: &[Value], problem: Arc<Problem>, answer: Answer) -> Result<()> {
        let Answer { method, finding } = answer;
        self.stats.note_listed(&problem);
        match finding {
            Finding::Lasso(family) => return self.file_witness(asked, family, method),
            Finding::Folded(folded) => {
                let letters = folded.letters(&self.question.system).ok_or_else(no_path)?;
                let stretched =
                    stretch_trace(&self.question, letters, false, asked, &self.elastic, &self.budget)?;
                let valuation = stretched.ok_or_else(no_path)?;
                let works = !self.question.refuting;
                self.add(Fact { valuation, works, method, evidence: Evidence::Folded(folded), slack: None });
            }
            Finding::Nothing { prover, slack } => {
                let evidence = Evidence::NoWitness(self.options.certify.then_some((problem, prover)));
                let works = self.question.refuting;
                self.add(Fact { valuation: asked.to_vec(), works, method, evidence, slack });
            }
            Finding::NothingPumpable { .. } => {}
        }
        Ok(())
    }

    pub(super) fn file_witness(
        &mut self,
        asked: &[Value],
        family: Family,
        method: &'static Method,
    ) -> Result<()> {
        let start = Instant::now();
        let stretched = stretch(&self.question, &family, asked, &self.elastic, &self.budget)?;
        self.stats.add_time("evaluate", start.elapsed());
        let (valuation, evidence) = match stretched {
            Some(valuation) => (valuation, Evidence::Lasso(family)),
            None => (asked.to_vec(), Evidence::Pumped(family)),
        };
        self.add(Fact { valuation, works: !self.question.refuting, method, evidence, slack: None });
        Ok(())
    }

    /// The end of a line of the journal that is about `valuation`.
    fn at(&self, valuation: &[Value]) -> String {
        let named = Valuation::of(&self.question.formula, valuation.iter().copied().enumerate());
        if named.is_empty() { String::new() } else { format!(" at {named}") }
    }

    /// Adds a fact, and frees the proofs of those that it supersedes.
    fn add(&mut self, fact: Fact) {
        self.budget.note(|| {
            let found = match fact.evidence {
                Evidence::Lasso(_) | Evidence::Folded(_) => "a witness",
                Evidence::Pumped(_) => "a family of witnesses",
                Evidence::NoWitness(_) => "no witness",
            };
            format!("there is {found}{}, by {}", self.at(&fact.valuation), fact.method.name)
        });
        for older in self.facts.iter_mut().filter(|older| older.works == fact.works) {
            if let Evidence::NoWitness(proof) = &mut older.evidence
                && self.question.settles(fact.works, &fact.valuation, &older.valuation)
            {
                *proof = None;
            }
        }
        self.facts.push(fact);
    }
}
