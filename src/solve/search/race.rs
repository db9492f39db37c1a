//! Runs searches side by side, takes the first answer and stops the others.
//!
//! They share the cores by their weights, and by how well each says that it is doing. The losers are
//! cancelled but not waited for. A small problem never starts a thread: the explicit engine first gets
//! a short turn alone, measured in steps so that it is the same on every machine.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::table::{Form, Method};
use crate::engine::{Finding, Problem, Search};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result, unless_limited};
use crate::trusted::model::Space;

const HEAD_START: i64 = 25_000;
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub struct Entrant {
    pub method: &'static Method,
    pub search: Arc<dyn Search>,
    pub weight: u32,
}

pub struct Answer {
    pub method: &'static Method,
    pub finding: Finding,
}

impl Entrant {
    /// Searches on this thread.
    pub fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
        Ok(Answer { method: self.method, finding: self.search.run(problem, budget)? })
    }

    pub fn is_explicit(&self) -> bool {
        self.method.reads == Form::Tableau
    }
}

/// The explicit engine's answer, if it is among the `entrants` and finds one at once.
pub fn head_start(entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Option<Answer>> {
    let Some(explicit) = entrants.iter().find(|entrant| entrant.is_explicit()) else { return Ok(None) };
    unless_limited(explicit.run(problem, &budget.with_fuel(HEAD_START)))
}

/// Starts a thread. The system refuses one when memory is short.
pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Limit> {
    std::thread::Builder::new().name(name.to_owned()).spawn(work).map_err(|_| Limit::Memory)
}

pub fn race(entrants: &[Entrant], problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
    if let [only] = entrants
        && only.is_explicit()
    {
        return only.run(problem, budget);
    }
    let running = budget.child();
    let (sender, answers) = mpsc::channel();
    let mut failure = Error::Internal("the engines stopped without a word".into());
    for (index, entrant) in entrants.iter().cloned().enumerate() {
        let yields = entrant.method.yields_memory && entrants.len() > 1;
        let budget = if yields { running.yielding_memory() } else { running.clone() };
        let problem = problem.clone();
        let sender = sender.clone();
        let name = entrant.method.name;
        let work = move || {
            let answer = budget.sharing_cores(entrant.weight, |budget| entrant.run(&problem, budget));
            sender.send((index, answer)).is_ok()
        };
        if let Err(limit) = spawn(name, work) {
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
