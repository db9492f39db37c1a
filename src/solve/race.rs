//! Runs engines side by side, takes the first answer and stops the others.
//!
//! The losers are cancelled but not waited for. A small problem never starts a thread: the explicit
//! engine first gets a short turn alone, measured in steps so that it is the same on every machine.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use crate::base::budget::Budget;
use crate::base::error::{Error, Limit, Result};
use crate::engine::{Effort, Engine, Finding, Problem, Search, Wanted, automata, bmc, symbolic};
use crate::model::{Space, System};

const HEAD_START: i64 = 20_000;
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// Beyond these sizes a frame of the SAT engines is too large to be of use beside the explicit engine.
const MOST_EDGES_FOR_SAT: usize = 20_000;

pub struct Answer {
    pub engine: Engine,
    pub finding: Finding,
    pub effort: Effort,
}

/// The engines that `choice` sets on a problem.
pub fn entrants(choice: Engine, problem: &Problem) -> Vec<Engine> {
    let edges = match &problem.system {
        System::Graph { graph, .. } => graph.edges.targets.len(),
        System::Circuit(_) => 0,
    };
    let suits_sat = edges <= MOST_EDGES_FOR_SAT;
    let mut engines = match choice {
        Engine::Auto if suits_sat => vec![Engine::Automata, Engine::Bmc, Engine::Symbolic],
        Engine::Auto | Engine::Automata => vec![Engine::Automata],
        Engine::Bmc => vec![Engine::Bmc],
        Engine::Symbolic => vec![Engine::Bmc, Engine::Symbolic],
    };
    engines.retain(|&engine| engine != Engine::Symbolic || problem.wanted == Wanted::Plain);
    engines
}

/// The explicit engine's answer, if it is among the `engines` and finds one at once.
pub fn head_start(engines: &[Engine], problem: &Arc<Problem>, budget: &Budget) -> Result<Option<Answer>> {
    if !engines.contains(&Engine::Automata) {
        return Ok(None);
    }
    match run(Engine::Automata, problem, &budget.with_fuel(HEAD_START)) {
        Err(Error::Limit(_)) => Ok(None),
        answer => answer.map(Some),
    }
}

pub fn race(engines: &[Engine], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
    if engines == [Engine::Automata] {
        return run(Engine::Automata, problem, budget);
    }
    let (running, (sender, answers)) = (budget.child(), mpsc::channel());
    for &engine in engines {
        // When memory runs short, the engines whose tables only ever grow make room for the third.
        let yields = engine != Engine::Symbolic && engines.len() > 1;
        let budget = if yields { running.yielding_memory() } else { running.clone() };
        let (problem, sender) = (problem.clone(), sender.clone());
        std::thread::spawn(move || sender.send((engine, run(engine, &problem, &budget))).is_ok());
    }
    drop(sender);
    let (mut failure, mut yielded) = (Error::Internal("the engines stopped without a word".into()), false);
    loop {
        // varisat can take a while to notice that time is up, so nobody waits for it then.
        let (engine, answer) = match answers.recv_timeout(POLL_INTERVAL) {
            Ok(message) => message,
            Err(RecvTimeoutError::Timeout) if budget.check() == Err(Limit::Time) => {
                return Err(Limit::Time.into());
            }
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        match answer {
            Err(Error::Limit(limit)) if budget.check().is_ok() || limit == Limit::Memory => {
                if engine == Engine::Automata && limit == Limit::Memory {
                    yielded = true;
                    *problem.space.lock().unwrap_or_else(PoisonError::into_inner) =
                        Space::new(problem.system.clone());
                }
                failure = limit.into();
            }
            decided => {
                running.cancel();
                return decided;
            }
        }
    }
    if yielded && budget.recovers() { run(Engine::Automata, problem, budget) } else { Err(failure) }
}

fn run(engine: Engine, problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
    let search: Search = match engine {
        Engine::Auto | Engine::Automata => automata::search,
        Engine::Bmc => bmc::search,
        Engine::Symbolic => symbolic::search,
    };
    search(problem, budget).map(|(finding, effort)| Answer { engine, finding, effort })
}
