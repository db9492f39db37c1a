//! Runs searches side by side, takes the first answer and stops the others.
//!
//! They share the cores by their weights, and by how well each says that it is doing. The losers are
//! cancelled but not waited for. A small problem never starts a thread: the explicit engine first gets
//! a short turn alone, measured in steps so that it is the same on every machine.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::table::{Form, Method};
use crate::engine::{Finding, Problem, Search};
use crate::support::budget::{Budget, Runner};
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
    /// Searches on this thread, with no other beside it.
    pub fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
        let start = Instant::now();
        let answer = self.search(problem, budget);
        budget.note(|| ending(self.method.name, &answer, start.elapsed()));
        answer
    }

    fn search(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Answer> {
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
    budget.note(|| format!("  racing {}", entrants.iter().map(|entrant| entrant.method.name).join(", ")));
    let running = budget.child();
    let mut field = Field { runners: Vec::new(), budget };
    let (sender, answers) = mpsc::channel();
    let mut failure = Error::Internal("the engines stopped without a word".into());
    for (index, entrant) in entrants.iter().cloned().enumerate() {
        let yields = entrant.method.yields_memory && entrants.len() > 1;
        let budget = if yields { running.yielding_memory() } else { running.clone() };
        let problem = problem.clone();
        let sender = sender.clone();
        let name = entrant.method.name;
        let runner = Runner::new(name, entrant.weight);
        field.runners.push(Some(runner.clone()));
        let work = move || {
            let answer = budget.sharing_cores(runner, |budget| entrant.search(&problem, budget));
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
            Ok((index, answer)) => {
                field.note_ending(index, &answer);
                (&entrants[index], answer)
            }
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

/// The runners that are still searching. However the race ends, the journal is told what they have cost.
struct Field<'a> {
    runners: Vec<Option<Arc<Runner>>>,
    budget: &'a Budget,
}

impl Field<'_> {
    fn note_ending(&mut self, index: usize, answer: &Result<Answer>) {
        if let Some(runner) = self.runners[index].take() {
            self.budget.note(|| ending(runner.name, answer, runner.cost()));
        }
    }
}

impl Drop for Field<'_> {
    fn drop(&mut self) {
        for runner in self.runners.iter().flatten() {
            self.budget.note(|| ending(runner.name, &Err(Limit::Cancelled.into()), runner.cost()));
        }
    }
}

/// How a search has ended, for the journal.
fn ending(name: &str, answer: &Result<Answer>, cost: Duration) -> String {
    let result = match answer {
        Ok(answer) => answer.finding.to_string(),
        Err(Error::Limit(Limit::Cancelled)) => "stopped".to_owned(),
        Err(error) => format!("gave up: {}", error.gist()),
    };
    format!("  {name}: {result} ({:.3} s)", cost.as_secs_f64())
}

fn is_memory(limit: &Limit) -> bool {
    match limit {
        Limit::During(limit, _) => is_memory(limit),
        _ => *limit == Limit::Memory,
    }
}
