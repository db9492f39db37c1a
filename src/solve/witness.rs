//! A trace as a person is shown it: in the model's own names and values, on the whole model.

use super::replay::Replay;
use super::shorten::{Goal, Path, path_to_violation, pumped_positions, rolled_up, select};
use super::stretch::trace_of;
use crate::base::bits::Bits;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::{Interner, intern};
use crate::certificate::Family;
use crate::formula::{Formula, Node, Value};
use crate::lower::Colour;
use crate::model::circuit::{Domain, Variable};
use crate::model::graph::Graph;
use crate::model::{Run, System, matching_moves};
use crate::trace::Lasso;
use crate::verify::obligations::Question;

/// The effort that any run of the solver may spend on shortening one trace.
const SHORTENING_FUEL: i64 = 20_000;

#[derive(Clone, Debug)]
pub struct Witness {
    /// Over the formula's propositions, in their order, and then the model's others.
    pub trace: Lasso,
    /// Where the trace satisfies the formula (`sat`) or violates it (`check`).
    pub valuation: Vec<Value>,
    /// The first and last position of each segment to repeat, for larger values.
    pub repeats: Vec<(usize, usize)>,
    /// The state at each position, for a model that lists its states.
    pub states: Vec<u32>,
    /// Each variable of a circuit, with the index of its value at each position.
    pub variables: Vec<(Variable, Vec<u64>)>,
    /// The whole circuit did not repeat in time, so only the formula's propositions are shown.
    pub partial: bool,
    /// The path ends at its last position, which `trace` has as its loop.
    pub finite: bool,
    /// What a witness with segments was made from.
    family: Option<Box<(Question, Path)>>,
}

impl Witness {
    /// A trace that belongs to no model.
    pub fn of_trace(trace: Lasso, valuation: &[Value]) -> Witness {
        Witness {
            trace,
            valuation: valuation.to_vec(),
            repeats: Vec::new(),
            states: Vec::new(),
            variables: Vec::new(),
            partial: false,
            finite: false,
            family: None,
        }
    }

    /// A run that is a witness as it stands, without the detours that are cheap to find.
    pub fn short(question: &Question, run: &Run, valuation: &[Value]) -> Result<Witness> {
        let mut path = Path { run: rolled_up(run), repeats: Vec::new() };
        let budget = &Budget::unlimited().with_fuel(SHORTENING_FUEL);
        path.shorten(&Goal { question, valuation, turns: 0, budget });
        path.run = rolled_up(&path.run);
        Witness::along(question, &path, valuation)
    }

    /// The run of a family. If it is `pumped`, larger values need more turns of its segments.
    pub fn new(question: &Question, family: &Family, pumped: bool, valuation: &[Value]) -> Result<Witness> {
        if !pumped {
            return Witness::along(
                question,
                &Path { run: rolled_up(&family.run), repeats: Vec::new() },
                valuation,
            );
        }
        let path = Path { run: family.run.clone(), repeats: family.cycles.clone() };
        let witness = Witness::along(question, &path, valuation)?;
        Ok(Witness { family: Some(Box::new((question.clone(), path))), ..witness })
    }

    /// The finite path that breaks an invariant, from a run on which any position may stutter.
    pub fn finite(question: &Question, run: &Run) -> Result<Witness> {
        let trace = trace_of(question, run)?;
        let (System::Circuit(reduction), Some(positions)) =
            (&question.system, path_to_violation(question, run, &trace)?)
        else {
            return Err(Error::Internal("a counterexample to an invariant does not break it".into()));
        };
        let steps = positions.iter().map(|&position| run.steps[position].clone()).collect();
        let run = Run { steps, loop_start: positions.len() - 1 };
        let mut witness = Witness { finite: true, ..Witness::of_trace(select(&trace, &positions), &[]) };
        witness.add_variables(Replay::finite(reduction, &run));
        Ok(witness)
    }

    fn along(question: &Question, path: &Path, valuation: &[Value]) -> Result<Witness> {
        let Path { run, repeats } = path;
        let mut witness = Witness::of_trace(trace_of(question, run)?, valuation);
        witness.repeats = repeats.clone();
        match &question.system {
            System::Graph { graph, props } => witness.add_labels(graph, props, run),
            System::Circuit(reduction) => match Replay::of(reduction, run, repeats) {
                Some(replay) => witness.add_variables(replay),
                None => witness.partial = true,
            },
        }
        Ok(witness)
    }

    /// The parameters whose values the segments are repeated for.
    pub fn pumped_parameters(&self) -> Vec<usize> {
        let Some((question, _)) = self.family.as_deref() else { return Vec::new() };
        let is_pumped = |&param: &usize| {
            self.valuation[param] == Value::Unbounded && question.colour(param) == Colour::Pumped
        };
        (0..self.valuation.len()).filter(is_pumped).collect()
    }

    /// The same family, without the segments and the detours that it does not need.
    ///
    /// That is judged at one value, beyond what the run and the formula's constants could add up to.
    pub fn essential(&self, budget: &Budget) -> Result<Witness> {
        let Some((question, path)) = self.family.as_deref() else { return Ok(self.clone()) };
        let constants = sum_of_constants(&question.formula);
        let large = 2 * path.run.steps.len() + constants;
        let mut path = path.clone();
        path.shorten(&Goal { question, valuation: &self.at(large), turns: large + constants, budget });
        Ok(Witness { family: self.family.clone(), ..Witness::along(question, &path, &self.valuation)? })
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
            partial: self.partial,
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
        let mut names: Interner<String> =
            self.trace.props.drain(..).chain(graph.props.iter().cloned()).collect();
        let mut met = Bits::default();
        for (position, step) in run.steps.iter().enumerate() {
            self.states.extend(step.state.to_number());
            // Parallel moves may differ in the other propositions; one that meets more is the fairer.
            let moves = matching_moves(graph, props, step, &run.steps[run.successor(position)].state);
            let newly_met = |marks: u32| {
                graph.marks[marks as usize].iter().filter(|&condition| !met.contains(condition)).count()
            };
            let Some(taken) = moves.min_by_key(|step| std::cmp::Reverse(newly_met(step.marks))) else {
                continue;
            };
            graph.marks[taken.marks as usize]
                .iter()
                .filter(|_| position >= run.loop_start)
                .for_each(|condition| met.insert(condition));
            for &prop in &graph.labels[taken.label as usize].holds {
                self.trace.letters[position]
                    .insert(intern(&mut names, graph.props[prop as usize].clone()) as usize);
            }
        }
        self.trace.props = names.into_iter().collect();
    }

    fn add_variables(&mut self, replay: Replay<'_>) {
        let design = &replay.reduction.whole;
        let mut names: Interner<String> = self.trace.props.drain(..).collect();
        self.trace.letters =
            replay.origins.iter().map(|&origin| self.trace.letters[origin].clone()).collect();
        self.variables = design.variables.iter().map(|variable| (variable.clone(), Vec::new())).collect();
        for (step, letter) in replay.whole.steps.iter().zip(&mut self.trace.letters) {
            let values = design.circuit.evaluate(&step.state, &step.input);
            for (variable, indices) in &mut self.variables {
                let index = variable.index(&values);
                indices.push(index);
                match variable.domain {
                    Domain::Boolean if index == 0 => _ = intern(&mut names, variable.name.clone()),
                    Domain::Boolean => letter.insert(intern(&mut names, variable.name.clone()) as usize),
                    _ => letter.insert(intern(
                        &mut names,
                        format!("{} = {}", variable.name, variable.domain.name(index)),
                    ) as usize),
                }
            }
        }
        (self.trace.props, self.trace.loop_start) = (names.into_iter().collect(), replay.whole.loop_start);
        self.repeats = replay.repeats;
    }
}

fn sum_of_constants(formula: &Formula) -> usize {
    let constant = |node| match node {
        Node::Next(steps, _) => steps,
        _ => node.bound().map_or(0, |bound| bound.offset.unsigned_abs()),
    };
    formula.nodes().map(|(_, node)| constant(node) as usize).sum()
}
