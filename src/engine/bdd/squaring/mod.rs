//! Iterative squaring, for designs that wait for very long: its cost goes with the digits of a bound.
//!
//! The method is that of Burch, Clarke and Long, *Representing circuits more efficiently in symbolic model
//! checking* (DAC 1991), who found it of little use except on counters. Timers are counters. What is our own is to
//! square the steps of a *wait* alone, without the formula's counter, and to read the longest wait off
//! the powers. That one number answers the question at every bound, so an optimum needs no bisection.
//!
//! | Part | Job |
//! |---|---|
//! | `skeleton` | Takes the counter of the bound out of the product |
//! | `counting`, `layout` | Orders the variables, and hides memories |
//! | `states`, `powers` | Relations between states, and their squares |
//! | `waits` | The reachable states, the longest wait, and the invariant for a proof |
//! | `route` | A path through the longest wait, as few stretches of equal inputs |
//! | `concretise`, `witness` | Values for what was hidden, and a loop at the end |
//! | `leaps` | Proofs that spare the checker the steps of such a path |
//!
//! Where other searches look for a lasso to pump, it measures the wait, and so names the value to try.
//! It proves only that no fair step can be reached, and gives up on other questions.

mod concretise;
mod counting;
mod layout;
pub mod leaps;
mod powers;
mod route;
mod skeleton;
mod states;
mod waits;
mod witness;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;

use self::route::Route;
use self::skeleton::Skeleton;
use self::states::MOST_LATCHES;
use self::waits::{ENDLESS, Waits};
use self::witness::{Completed, Goal, complete};
use super::encoding::Encoding;
use super::relation::Relation;
use super::rings::Machine;
use super::{proof, with_one_condition};
use crate::engine::{Finding, Folded, Problem, Search, Translator, Wanted};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::eval;
use crate::trusted::formula::{MAX_CONSTANT, Value};
use crate::trusted::lower::Colour;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::{Reduction, System};
use crate::trusted::verify::obligations::{Counter, Product, Question};

/// A shorter bound is as quickly run step by step.
const LONG_BOUND: i64 = 256;
/// Without such a bound, it takes a word of so many bits for a path to be long.
const NARROWEST_WORD: usize = 12;
/// Measuring the longest wait saves the search for the optimum, and so pays with narrower ones.
const NARROWEST_WORD_TO_MEASURE: usize = 7;

type Shared = Arc<Mutex<Waits>>;

/// The search for one question, with what it knows of the last skeleton.
pub struct Squaring {
    question: Question,
    kept: Mutex<Option<Shared>>,
    /// Whether it has found the longest wait. Any bound is then quickly decided.
    has_measured: AtomicBool,
}

impl Squaring {
    pub fn new(question: &Question) -> Squaring {
        Squaring { question: question.clone(), kept: Mutex::default(), has_measured: false.into() }
    }

    fn is_witness(&self, folded: &Folded, valuation: &[Value], budget: &Budget) -> Result<bool, Limit> {
        let Question { formula, refuting, system, .. } = &self.question;
        let Some(letters) = folded.letters(system) else { return Ok(false) };
        Ok(eval::holds_on_runs(formula, valuation, &letters, budget)? != *refuting)
    }
}

impl Search for Squaring {
    fn suits(&self, problem: &Problem) -> bool {
        let (System::Circuit(system), Some(valuation)) = (&problem.system, &problem.valuation) else {
            return false;
        };
        let Question { formula, .. } = &self.question;
        if self.question.uses(Colour::Chosen, valuation) {
            return false;
        } else if problem.wanted != Wanted::Plain {
            return layout::widest_word(system) >= NARROWEST_WORD_TO_MEASURE;
        }
        let mut limits = formula.nodes().filter_map(|(_, node)| node.bound()?.limit(valuation));
        limits.any(|limit| limit >= LONG_BOUND)
            || self.has_measured.load(Relaxed)
            || formula.params.is_empty() && layout::widest_word(system) >= NARROWEST_WORD
    }

    fn run(&self, problem: &Arc<Problem>, budget: &Budget) -> Result<Finding> {
        let valuation = problem.valuation.as_ref().ok_or_else(unsuited)?;
        if problem.wanted == Wanted::Plain {
            return self.decide(problem, valuation, None, budget);
        }
        // Any value gives the same skeleton, if it makes the bound the longest in the formula.
        let Question { formula, system, .. } = &self.question;
        let constants = formula.nodes().map(|(_, node)| node.constant()).max().unwrap_or(0);
        let probe = constants.saturating_mul(2).saturating_add(LONG_BOUND as u32).min(MAX_CONSTANT);
        let number = |&value: &Value| if value == Value::Unbounded { Value::Finite(probe) } else { value };
        let valuation = Vec::from_iter(valuation.iter().map(number));
        let core = self.question.core(&valuation, budget)?;
        let problem = Problem::in_new_system(system.clone(), core, Translator::new(formula.clone()).into());
        self.decide(&problem, &valuation, Some(probe), budget)
    }
}

impl Squaring {
    /// If the open parameters have the value `probe`, only the least value that is enough is wanted.
    fn decide(
        &self,
        problem: &Problem,
        valuation: &[Value],
        probe: Option<u32>,
        budget: &Budget,
    ) -> Result<Finding> {
        let System::Circuit(system) = &problem.system else { return Err(unsuited().into()) };
        let product = problem.product(budget)?;
        let whole = with_one_condition(product);
        let new_skeleton = || Skeleton::of(&whole, product, problem.props(), budget)?.ok_or_else(unsuited);
        let skeleton = new_skeleton()?;
        // A search that was cancelled may still be putting its things away.
        let mut kept = budget.while_blocked(|| locked(&self.kept));
        budget.check()?;
        let mut shared = match kept.take().filter(|it| locked(it).skeleton.is_same(&skeleton)) {
            Some(shared) => shared,
            None => {
                let hidden = layout::storage(&skeleton.circuit, product.system_latches);
                analyse(system, skeleton, hidden, budget)?
            }
        };
        loop {
            *kept = Some(shared.clone());
            let mut waits = locked(&shared);
            waits.states.manager().budget = budget.clone();
            let (route, expiring) = match (worst(&mut waits, &product.counters)?, probe) {
                (Worst::Wait { limit, longest, .. }, Some(probe)) if longest < ENDLESS => {
                    self.has_measured.store(true, Relaxed);
                    let least = (u64::from(probe) + longest).saturating_sub(limit);
                    return Ok(Finding::NothingPumpable {
                        longest_wait: least.min(MAX_CONSTANT.into()) as u32,
                    });
                }
                (Worst::Nothing, Some(_)) => return Err(unsuited().into()),
                (Worst::Nothing, None) => return Ok(nothing(&shared, whole, product, None)),
                (Worst::Wait { limit, longest, .. }, _) if longest <= limit => {
                    return Ok(nothing(&shared, whole, product, Some((limit - longest) as u32)));
                }
                (Worst::Wait { timer, limit, longest }, _) => {
                    let counter = &product.counters[waits.skeleton.timers[timer]];
                    let length = if longest == ENDLESS { limit + 1 } else { longest };
                    (Route::through_wait(&mut waits, timer, length)?, Some(counter))
                }
                (Worst::FairStep, _) => (Route::to_fair_step(&mut waits)?, None),
            };
            let is_witness = &|folded: &Folded| self.is_witness(folded, valuation, budget);
            let goal = Goal { product, whole: &whole, expiring, is_witness };
            let needed = match complete(&mut waits, route, &goal, budget)? {
                // Whether it can be pumped is for other searches to say.
                Completed::Witness(_) if probe.is_some() => return Err(unsuited().into()),
                Completed::Witness(folded) => return Ok(Finding::Folded(folded)),
                Completed::Spurious(needed) => needed,
            };
            budget.note(|| format!("a path needs {} of the hidden latches", needed.iter().count()));
            let hidden = waits.hidden.iter().filter(|&latch| !needed.contains(latch)).collect();
            drop(waits);
            shared = analyse(system, new_skeleton()?, hidden, budget)?;
        }
    }
}

fn analyse(system: &Reduction, skeleton: Skeleton, hidden: Bits, budget: &Budget) -> Result<Shared, Limit> {
    let visible = skeleton.origins.len() - hidden.iter().count();
    if visible > MOST_LATCHES {
        return Err(unsuited());
    }
    budget.note(|| format!("has {visible} of {} latches in view", skeleton.origins.len()));
    Ok(Arc::new(Waits::new(system, skeleton, hidden, budget)?.into()))
}

/// How near the skeleton comes to a violation.
enum Worst {
    /// It reaches no fair step, and has no timer.
    Nothing,
    /// It reaches none, and this timer runs longest. All have the same limit.
    Wait {
        timer: usize,
        limit: u64,
        longest: u64,
    },
    FairStep,
}

fn worst(waits: &mut Waits, counters: &[Counter]) -> Result<Worst, Limit> {
    let reachable = waits.reachable()?;
    let fair = waits.states.machine.relation.fair.clone();
    let fair_steps = waits.states.relation(&fair)?;
    if waits.states.meet(&reachable, &fair_steps)? {
        return Ok(Worst::FairStep);
    }
    let lengths: Vec<u64> =
        (0..waits.skeleton.timers.len()).map(|timer| waits.longest(timer)).try_collect()?;
    let Some(timer) = lengths.iter().position_max() else { return Ok(Worst::Nothing) };
    Ok(Worst::Wait {
        timer,
        limit: counters[waits.skeleton.timers[timer]].limit.into(),
        longest: lengths[timer],
    })
}

/// For the proof, the invariant is moved to diagrams of the `whole` product, and `bdd` writes it as it does its own.
fn nothing(waits: &Shared, whole: Circuit, product: &Product, slack: Option<u32>) -> Finding {
    let waits = waits.clone();
    let counters = product.counters.clone();
    let prove = move |budget: &Budget| {
        let mut waits = locked(&waits);
        waits.states.manager().budget = budget.clone();
        let invariant = waits.invariant()?;
        let stored = waits.states.machine.store(&invariant);
        let order = waits.states.machine.encoding.order();
        let mut encoding = Encoding::new(whole.clone(), &counters, &waits.hidden, &order, false, budget)?;
        encoding.manager.keep_order();
        let relation = Relation::new(&mut encoding)?;
        let mut machine = Machine { encoding, relation };
        let invariant = machine.load(&stored)?;
        proof::write(&whole, machine, &[invariant], false)
    };
    Finding::Nothing { prover: Box::new(prove), slack }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unsuited() -> Limit {
    Limit::Other("the circuit does not suit squaring".into())
}
