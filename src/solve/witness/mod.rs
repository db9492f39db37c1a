//! A trace as a person is shown it: in the model's own names and values, on the whole model.

mod abridged;
mod folded;
mod replay;
mod shorten;
mod values;

pub use replay::Replay;
pub use shorten::{shortest, trace_of};

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::shorten::{Goal, Path, path_to_violation, pumped_positions, rolled_up, select};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::Family;
use crate::trusted::formula::{Atom, Value};
use crate::trusted::lower::Colour;
use crate::trusted::model::circuit::{Domain, Variable, Vector};
use crate::trusted::model::graph::Graph;
use crate::trusted::model::{Run, Step, System, matching_moves};
use crate::trusted::values::Theory;
use crate::trusted::verify::obligations::Question;

/// The effort that any run of the solver may spend on shortening one trace.
const SHORTENING_FUEL: i64 = 20_000;
/// A letter has a bit for each value of a variable. One that would need more bits than this in all,
/// such as a wide counter on a long run, is shown among the `variables` only.
const MOST_BITS: usize = 1 << 28;

#[derive(Clone, Debug)]
pub struct Witness {
    /// Over the formula's propositions, in their order, and then the model's others.
    pub trace: Lasso,
    /// Where the trace satisfies the formula (`sat`) or violates it (`check`).
    pub valuation: Vec<Value>,
    /// For a trace that is given by its runs, how many steps each position stands for. They have its letter and
    /// its inputs, and the other values are those of the first. Empty if each stands for one.
    pub counts: Vec<usize>,
    /// The first and last position of each segment to repeat, for larger values.
    pub repeats: Vec<(usize, usize)>,
    /// The state at each position, for a model that lists its states.
    pub states: Vec<u32>,
    /// Each variable of a circuit, with the index of its value at each position.
    pub variables: Vec<(Variable, Vec<u64>)>,
    /// The vectors that some of those are the bits of.
    pub vectors: Vec<Vector>,
    /// The steps of the whole circuit.
    pub steps: Arc<Vec<Step>>,
    /// The whole circuit did not repeat within the limits, so some of its variables or all are left out.
    pub partial: bool,
    /// The path ends at its last position, which `trace` has as its loop.
    pub finite: bool,
    /// For a part of a log, the position at which it begins.
    pub offset: usize,
    /// What relates the formula's comparisons to the values in `trace`, if no model does.
    pub theory: Option<Arc<Theory>>,
    /// What a witness with segments was made from.
    family: Option<Box<(Question, Path)>>,
}

impl Witness {
    /// A trace that belongs to no model.
    pub fn of_trace(trace: Lasso, valuation: &[Value]) -> Witness {
        Witness {
            trace,
            valuation: valuation.to_vec(),
            counts: Vec::new(),
            repeats: Vec::new(),
            states: Vec::new(),
            variables: Vec::new(),
            vectors: Vec::new(),
            steps: Arc::default(),
            partial: false,
            finite: false,
            offset: 0,
            theory: None,
            family: None,
        }
    }

    /// A run that is a witness as it stands, without the detours that are cheap to find.
    pub fn short(question: &Question, run: &Run, valuation: &[Value], budget: &Budget) -> Witness {
        let run = rolled_up(run);
        if run.steps.len() >= SHORTENING_FUEL as usize {
            return Witness::along(question, &run, &[], valuation, budget);
        }
        let mut path = Path { run: run.into_owned(), repeats: Vec::new() };
        path.shorten(&Goal { question, valuation, turns: 0, budget: &budget.with_fuel(SHORTENING_FUEL) });
        Witness::along(question, &rolled_up(&path.run), &[], valuation, budget)
    }

    /// The run of a family. If it is `pumped`, larger values need more turns of its segments.
    pub fn new(
        question: &Question,
        family: &Family,
        pumped: bool,
        valuation: &[Value],
        budget: &Budget,
    ) -> Witness {
        if !pumped {
            return Witness::along(question, &rolled_up(&family.run), &[], valuation, budget);
        }
        let witness = Witness::along(question, &family.run, &family.cycles, valuation, budget);
        let path = Path { run: family.run.clone(), repeats: family.cycles.to_vec() };
        Witness { family: Some(Box::new((question.clone(), path))), ..witness }
    }

    /// The finite path that breaks an invariant, from a run on which any position may stutter.
    pub fn finite(question: &Question, run: &Run, budget: &Budget) -> Result<Witness> {
        let trace = trace_of(question, run);
        let (System::Circuit(reduction), Some(positions)) =
            (&question.system, path_to_violation(question, run, &trace, budget)?)
        else {
            return Err(Error::Internal("a counterexample to an invariant does not break it".into()));
        };
        let steps = positions.iter().map(|&position| run.steps[position].clone()).collect();
        let run = Run { steps, loop_start: positions.len() - 1 };
        let witness = Witness { finite: true, ..Witness::of_trace(select(&trace, &positions), &[]) };
        Ok(witness.on_whole_circuit(Replay::finite(reduction, &run, budget), budget))
    }

    fn along(
        question: &Question,
        run: &Run,
        repeats: &[(usize, usize)],
        valuation: &[Value],
        budget: &Budget,
    ) -> Witness {
        let mut witness =
            Witness { repeats: repeats.to_vec(), ..Witness::of_trace(trace_of(question, run), valuation) };
        match &question.system {
            System::Graph { graph, props } => {
                witness.add_labels(graph, props, run);
                witness
            }
            System::Circuit(reduction) => {
                witness.on_whole_circuit(Replay::of(reduction, run, repeats, budget), budget)
            }
        }
    }

    /// The number of steps before this position.
    pub fn steps_before(&self, position: usize) -> usize {
        if self.counts.is_empty() { position } else { self.counts.iter().take(position).sum() }
    }

    /// The parameters whose values the segments are repeated for.
    pub fn pumped_parameters(&self) -> Vec<usize> {
        let Some((question, _)) = self.family.as_deref() else { return Vec::new() };
        let is_pumped = |&param: &usize| {
            self.valuation[param] == Value::Unbounded && question.colour(param) == Colour::Pumped
        };
        (0..self.valuation.len()).filter(is_pumped).collect()
    }

    /// The same family, without the segments and the detours that it does not need. Nothing for a
    /// single trace, or if no segment is left.
    ///
    /// That is judged at one value, beyond what the run and the formula's constants could add up to.
    pub fn essential(&self, effort: &Budget, budget: &Budget) -> Option<Witness> {
        let (question, path) = self.family.as_deref()?;
        let constants: usize = question.formula.nodes().map(|(_, node)| node.constant() as usize).sum();
        let large = 2 * path.run.steps.len() + constants;
        let mut path = path.clone();
        path.shorten(&Goal {
            question,
            valuation: &self.at(large),
            turns: large + constants,
            budget: effort,
        });
        let witness = Witness::along(question, &path.run, &path.repeats, &self.valuation, budget);
        let witness = witness.with_values(self.theory.clone());
        (!witness.repeats.is_empty()).then(|| Witness { family: self.family.clone(), ..witness })
    }

    /// The member of the family for one value, in which each segment is taken `turns` more times.
    /// Its `repeats` are all the turns.
    pub fn member(&self, value: usize, turns: usize) -> Witness {
        let positions = pumped_positions(self.trace.letters.len(), &self.repeats, turns);
        let turn = |(start, position): (usize, &usize)| {
            let segment = self.repeats.binary_search_by_key(position, |&(first, _)| first).ok()?;
            Some((start, start + self.repeats[segment].1 - position))
        };
        let values = |(variable, indices): &(Variable, Vec<u64>)| {
            (variable.clone(), positions.iter().map(|&position| indices[position]).collect())
        };
        Witness {
            repeats: positions.iter().enumerate().filter_map(turn).collect(),
            states: positions.iter().filter_map(|&position| self.states.get(position).copied()).collect(),
            variables: self.variables.iter().map(values).collect(),
            vectors: self.vectors.clone(),
            steps: Arc::new(
                positions.iter().filter_map(|&position| self.steps.get(position).cloned()).collect(),
            ),
            partial: self.partial,
            theory: self.theory.clone(),
            ..Witness::of_trace(select(&self.trace, &positions), &self.at(value))
        }
    }

    fn at(&self, value: usize) -> Vec<Value> {
        let mut valuation = self.valuation.clone();
        for param in self.pumped_parameters() {
            valuation[param] = Value::Finite(value.try_into().unwrap_or(u32::MAX));
        }
        valuation
    }

    fn add_labels(&mut self, graph: &Graph, props: &[u32], run: &Run) {
        let atoms = std::mem::take(&mut self.trace.props);
        let mut names: Interner<&Atom> = atoms.iter().chain(graph.props.iter()).collect();
        let mut met = Bits::default();
        for (mut positions, step, next) in run.moves() {
            self.states.extend(positions.clone().filter_map(|_| Some(graph.origin(step.state.to_number()?))));
            // Parallel moves may differ in the other propositions; one that meets more is the fairer.
            while let Some(position) = positions.next() {
                let newly_met = |marks: u32| {
                    graph.marks[marks as usize]
                        .iter()
                        .filter(|&condition| !met.contains(condition))
                        .collect_vec()
                };
                let moves = matching_moves(graph, props, step, next);
                let Some(taken) = moves.min_by_key(|step| Reverse(newly_met(step.marks).len())) else {
                    break;
                };
                let newly_met = if position < run.loop_start { Vec::new() } else { newly_met(taken.marks) };
                newly_met.iter().for_each(|&condition| met.insert(condition));
                // Unless that has changed what is met, the rest of the run makes the same choice.
                if newly_met.is_empty() {
                    positions.start = positions.end;
                }
                for &prop in &graph.labels[taken.label as usize].holds {
                    let prop = intern(&mut names, &graph.props[prop as usize]) as usize;
                    self.trace.letters[position..positions.start]
                        .iter_mut()
                        .for_each(|letter| letter.insert(prop));
                }
            }
        }
        self.trace.props = names.into_iter().cloned().collect();
    }

    /// With all variables of the design, unless playing the run on it has reached a limit.
    fn on_whole_circuit(self, replay: Result<Replay<'_>, Limit>, budget: &Budget) -> Witness {
        let Ok(replay) = replay else { return Witness { partial: true, ..self } };
        let repeating = replay.repeating_variables();
        let design = &replay.reduction.whole;
        let Replay { whole, origins, values, repeats, .. } = replay;
        let letters = origins.into_iter().map(|origin| self.trace.letters[origin].clone()).collect();
        let trace = Lasso { props: self.trace.props.clone(), letters, loop_start: whole.loop_start };
        let kept =
            (0..values.len()).filter(|&index| repeating.as_ref().is_none_or(|it| it[index])).collect_vec();
        let renumbered = |Vector { whole, parts }: &Vector| {
            let parts = parts.iter().map(|part| kept.binary_search(part).ok()).collect::<Option<_>>()?;
            Some(Vector { whole: whole.clone(), parts })
        };
        let vectors = design.vectors.iter().filter_map(renumbered).collect();
        let variables = design.variables.iter().cloned().zip(values).enumerate();
        let variables =
            variables.filter(|(index, _)| kept.binary_search(index).is_ok()).map(|(_, it)| it).collect_vec();
        let steps = Arc::new(whole.steps);
        let partial = repeating.is_some();
        if !self.counts.is_empty() {
            return Witness { trace, variables, vectors, partial, ..self };
        }
        match spelt_out(trace, &variables, budget) {
            Ok(trace) => Witness { trace, variables, vectors, steps, repeats, partial, ..self },
            Err(_) => Witness { partial: true, ..self },
        }
    }
}

/// Adds a proposition for each Boolean variable, and for each value that another one takes.
fn spelt_out(mut trace: Lasso, variables: &[(Variable, Vec<u64>)], budget: &Budget) -> Result<Lasso, Limit> {
    let most_values = MOST_BITS / trace.letters.len();
    let is_narrow = |(variable, indices): &&(Variable, Vec<u64>)| {
        variable.domain.last() < most_values as u64
            || indices.iter().dedup().unique().nth(most_values).is_none()
    };
    let variables = variables.iter().filter(is_narrow).collect_vec();
    let mut names: Interner<Atom> = trace.props.drain(..).collect();
    // For each variable, the value that it had last, and the proposition that this made true.
    let mut latest: Vec<Option<(u64, Option<usize>)>> = vec![None; variables.len()];
    let mut props = FxHashMap::default();
    for (position, letter) in trace.letters.iter_mut().enumerate() {
        budget.check()?;
        for (number, ((variable, indices), latest)) in variables.iter().zip(&mut latest).enumerate() {
            let index = indices[position];
            if latest.is_none_or(|(before, _)| before != index) {
                let prop = *props.entry((number, index)).or_insert_with(|| match &variable.domain {
                    Domain::Boolean => Some(intern(&mut names, Atom::proposition(&variable.name)) as usize)
                        .filter(|_| index == 1),
                    domain => {
                        Some(intern(&mut names, Atom::assignment(&variable.name, &domain.value(index)))
                            as usize)
                    }
                });
                *latest = Some((index, prop));
            }
            if let Some((_, Some(prop))) = *latest {
                letter.insert(prop);
            }
        }
    }
    Ok(Lasso { props: names.into_iter().collect(), ..trace })
}
