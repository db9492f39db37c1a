//! Finds traces of a large set by asking about small parts of it.
//!
//! The verdict came with a trace of the whole set, the *base*. To reach a goal, it is enough to change the atoms
//! near the goal. So the solver is asked for the goal alone, and its trace, a *patch*, is laid over the base. The
//! requirements that this violates join the question, until none is violated or there is no trace. This is
//! refinement by counterexamples, and is right either way: each requirement is met because it was asked for,
//! was evaluated, or reads nothing that has changed; and what a part of the set forbids, the whole does.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::links::Links;
use super::set::{Answer, Set};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trace::Lasso;
use crate::trusted::certificate::review::conjunction;
use crate::trusted::formula::{Atom, Formula, Value};

/// After so many rounds, the part is doubled each time, so that a long chain takes few.
const CAREFUL_ROUNDS: usize = 2;
/// A longer trace, or one that takes more effort to evaluate, is left to the solver.
const LONGEST: usize = 4096;
const FUEL: i64 = 200_000;
/// Every evaluation pays for the length of the base.
const LONGEST_BASE: usize = 24;

/// A trace of some of the atoms, with values for some of the parameters.
pub struct Patch {
    trace: Lasso,
    /// The place of each atom in the trace.
    atoms: FxHashMap<Atom, usize>,
    values: FxHashMap<String, Value>,
}

impl Patch {
    /// Nothing if a parameter has no number. `witness` is one of `formula`.
    pub fn new(formula: &Formula, witness: &Witness) -> Option<Patch> {
        let is_concrete = witness.repeats.is_empty() && !witness.valuation.contains(&Value::Unbounded);
        let own = witness.trace.props.iter().cloned().zip(0..).take(formula.props.len());
        is_concrete.then(|| Patch {
            trace: witness.trace.clone(),
            atoms: own.collect(),
            values: formula.params.iter().cloned().zip(witness.valuation.iter().copied()).collect(),
        })
    }

    /// The trace and the values for `formula`, with what this patch lacks taken from `base`. Nothing if that
    /// trace would be longer than `longest`.
    fn over(&self, base: Option<&Patch>, formula: &Formula, longest: usize) -> Option<(Lasso, Vec<Value>)> {
        let layers = || [self].into_iter().chain(base);
        let value = |param| layers().find_map(|layer| layer.values.get(param).copied());
        let valuation = formula.params.iter().map(value).collect::<Option<_>>()?;
        let source = |atom| layers().find_map(|layer| Some((&layer.trace, *layer.atoms.get(atom)?)));
        let sources: Vec<(&Lasso, usize)> = formula.props.iter().map(source).collect::<Option<_>>()?;

        let traces = || sources.iter().map(|&(trace, _)| trace).chain([&self.trace]);
        let loop_start = traces().map(|trace| trace.loop_start).max()?;
        let slowest = traces().map(Lasso::period).max()?;
        let is_common = |period: &usize| traces().all(|trace| period.is_multiple_of(trace.period()));
        let period = (slowest..=longest.checked_sub(loop_start)?).step_by(slowest).find(is_common)?;
        let letter = |position| {
            sources.iter().positions(|&(trace, prop)| trace.letter(position).contains(prop)).collect()
        };
        let letters = (0..loop_start + period).map(letter).collect();
        Some((Lasso { props: formula.props.iter().cloned().collect(), letters, loop_start }, valuation))
    }

    /// The positions at which `formula` is true on this patch over `base`, of the first `count(length of the
    /// trace)`. Nothing if that is too much work.
    pub fn positions(
        &self,
        base: Option<&Patch>,
        formula: &Formula,
        count: fn(usize) -> usize,
        budget: &Budget,
    ) -> Option<Vec<usize>> {
        let (trace, valuation) = self.over(base, formula, LONGEST)?;
        let mut evaluator = trace.evaluator(formula, &valuation, &budget.with_fuel(FUEL));
        let mut positions = Vec::new();
        // The furthest question makes the evaluator work out all the others.
        for position in (0..count(trace.letters.len())).rev() {
            if evaluator.truth(formula.root(), position, position).ok()? {
                positions.push(position);
            }
        }
        positions.reverse();
        Some(positions)
    }
}

/// Whether a goal can be reached.
pub enum Reach {
    /// On the base under this patch, if there is one to show. It may change the truth of these requirements' atoms.
    Reached(Option<Patch>, Vec<usize>),
    /// These requirements are enough to prevent it.
    Prevented(Vec<usize>),
    Open,
}

pub struct Traces<'a> {
    set: &'a Set<'a>,
    pub links: Links<'a>,
    pub base: Option<Patch>,
}

impl<'a> Traces<'a> {
    /// The set must be satisfiable. Without a `witness` of that, each question grows to its whole component.
    pub fn new(set: &'a Set<'a>, witness: Option<&Witness>) -> Traces<'a> {
        Traces { set, links: Links::new(set), base: witness.and_then(|it| Patch::new(set.whole, it)) }
    }

    /// Looks for a trace of `goal` and of all requirements, `except` perhaps one.
    pub fn reach(&self, goal: &Formula, except: Option<usize>, budget: &Budget) -> Result<Reach> {
        if !self.is_monotone(goal, except) {
            return Ok(Reach::Open);
        }
        let mut members = BTreeSet::new();
        for round in 0.. {
            let mut parts =
                members.iter().map(|&index| &self.set.formulas[index]).chain([goal]).collect_vec();
            parts.extend(self.links.context_of(&parts));
            let formula = conjunction(&parts);
            let patch = match self.set.answer(&formula, budget)? {
                Answer::Trace(witness) => witness.and_then(|witness| Patch::new(&formula, &witness)),
                Answer::NoTrace => return Ok(Reach::Prevented(Vec::from_iter(members))),
                Answer::Open => break,
            };
            let touched = self.links.readers_of(&formula);
            let unasked = touched.iter().filter(|&&index| Some(index) != except && !members.contains(&index));
            let violated = unasked.filter(|&&index| !self.meets(patch.as_ref(), index, budget)).collect_vec();
            if violated.is_empty() {
                return Ok(Reach::Reached(patch, touched));
            }
            members.extend(violated);
            if round >= CAREFUL_ROUNDS {
                self.double(&mut members, except);
            }
        }
        Ok(Reach::Open)
    }

    /// Takes a trace of the whole set as the new base, if it is short. A patch that was hard to find has often
    /// set up a mode that many later goals need too.
    pub fn rebase(&mut self, patch: &Patch) {
        let whole = self.set.whole;
        if let Some((trace, valuation)) = patch.over(self.base.as_ref(), whole, LONGEST_BASE) {
            self.base = Patch::new(whole, &Witness::of_trace(trace, &valuation));
        }
    }

    /// Whether no free parameter of `goal` is used the other way in it, or in a requirement.
    pub fn is_monotone(&self, goal: &Formula, except: Option<usize>) -> bool {
        if !goal.params.iter().any(|param| self.set.is_free(param)) {
            return true;
        }
        let readers = self.links.readers_of(goal).into_iter().filter(|&index| Some(index) != except);
        let parts = readers.map(|index| &self.set.formulas[index]).chain([goal]).collect_vec();
        self.set.is_monotone(&conjunction(&parts))
    }

    fn meets(&self, patch: Option<&Patch>, index: usize, budget: &Budget) -> bool {
        let formula = &self.set.formulas[index];
        let is_met = |(patch, base): (&Patch, _)| patch.positions(Some(base), formula, |_| 1, budget);
        budget.check().is_ok() && patch.zip(self.base.as_ref()).and_then(is_met) == Some(vec![0])
    }

    /// Adds as many neighbours as there are members, the nearest first.
    fn double(&self, members: &mut BTreeSet<usize>, except: Option<usize>) {
        let wanted = 2 * members.len();
        let mut queue = std::collections::VecDeque::from_iter(members.iter().copied());
        while let Some(member) = queue.pop_front().filter(|_| members.len() < wanted) {
            for neighbour in self.links.readers_of(&self.set.formulas[member]) {
                if members.len() < wanted && Some(neighbour) != except && members.insert(neighbour) {
                    queue.push_back(neighbour);
                }
            }
        }
    }
}
