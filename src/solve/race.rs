//! Runs searches side by side, takes the first answer and stops the others.
//!
//! They share the cores by their weights, and by how well each says that it is doing. The losers are
//! cancelled but not waited for. A small problem never starts a thread: the explicit engine first gets
//! a short turn alone, measured in steps so that it is the same on every machine.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::engine::{Effort, Engine, Finding, Problem};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::model::Space;

const HEAD_START: i64 = 25_000;
const FAVOUR: u32 = 10;
const POLL_INTERVAL: Duration = Duration::from_millis(20);

type Search = dyn Fn(&Arc<Problem>, &Budget) -> Result<(Finding, Effort)> + Send + Sync;

#[derive(Clone)]
pub struct Entrant {
    /// The engine that gets the credit for its answer.
    pub engine: Engine,
    weight: u32,
    search: Arc<Search>,
}

pub struct Answer {
    pub engine: Engine,
    pub finding: Finding,
    pub effort: Effort,
}

impl Entrant {
    pub fn new(
        engine: Engine,
        weight: u32,
        search: impl Fn(&Arc<Problem>, &Budget) -> Result<(Finding, Effort)> + Send + Sync + 'static,
    ) -> Entrant {
        Entrant { engine, weight, search: Arc::new(search) }
    }

    pub fn favoured(self) -> Entrant {
        Entrant { weight: FAVOUR * self.weight, ..self }
    }

    /// Searches on this thread.
    pub fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
        (self.search)(problem, budget).map(|(finding, effort)| Answer {
            engine: self.engine,
            finding,
            effort,
        })
    }

    fn is_explicit(&self) -> bool {
        self.engine == Engine::Automata
    }
}

/// The explicit engine's answer, if it is among the `entrants` and finds one at once.
pub fn head_start(entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Option<Answer>> {
    let Some(explicit) = entrants.iter().find(|entrant| entrant.is_explicit()) else { return Ok(None) };
    match explicit.run(problem, &budget.with_fuel(HEAD_START)) {
        Err(Error::Limit(_)) => Ok(None),
        answer => answer.map(Some),
    }
}

/// Starts a thread. The system refuses one when memory is short.
pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<JoinHandle<T>, Limit> {
    std::thread::Builder::new().spawn(work).map_err(|_| Limit::Memory)
}

pub fn race(entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
    if let [only] = entrants
        && only.is_explicit()
    {
        return only.run(problem, budget);
    }
    let (running, (sender, answers)) = (budget.child(), mpsc::channel());
    let mut failure = Error::Internal("the engines stopped without a word".into());
    for (index, entrant) in entrants.iter().cloned().enumerate() {
        // When memory runs short, the engines whose tables only ever grow make room for IC3.
        let yields = entrant.engine != Engine::Symbolic && entrants.len() > 1;
        let budget = if yields { running.yielding_memory() } else { running.clone() };
        let (problem, sender) = (problem.clone(), sender.clone());
        let work = move || {
            let answer = budget.sharing_cores(entrant.weight, |budget| entrant.run(&problem, budget));
            sender.send((index, answer)).is_ok()
        };
        if let Err(limit) = spawn(work) {
            failure = limit.into();
        }
    }
    drop(sender);
    let mut yielded = None;
    loop {
        // varisat can take a while to notice that time is up, so nobody waits for it then.
        let (entrant, answer) = match answers.recv_timeout(POLL_INTERVAL) {
            Ok((index, answer)) => (&entrants[index], answer),
            Err(RecvTimeoutError::Timeout) => match budget.check() {
                Err(limit @ (Limit::Time | Limit::Interrupted)) => return Err(limit.into()),
                _ => continue,
            },
            Err(RecvTimeoutError::Disconnected) => break,
        };
        match answer {
            Err(Error::Limit(limit)) if budget.check().is_ok() || is_memory(&limit) => {
                if entrant.is_explicit() && is_memory(&limit) {
                    yielded = Some(entrant);
                    *problem.space.lock().unwrap_or_else(PoisonError::into_inner) =
                        Space::new(problem.system.clone());
                }
                // The engine that says what it was doing has the better message.
                if !matches!(failure, Error::Limit(Limit::During(..))) {
                    failure = limit.into();
                }
            }
            decided => {
                running.cancel();
                return decided;
            }
        }
    }
    yielded.filter(|_| budget.recovers()).map_or(Err(failure), |explicit| explicit.run(problem, budget))
}

fn is_memory(limit: &Limit) -> bool {
    match limit {
        Limit::During(limit, _) => is_memory(limit),
        _ => *limit == Limit::Memory,
    }
}
