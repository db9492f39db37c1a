//! A trace as a person is shown it: in the model's own names and values, on the whole model.

use super::replay::Replay;
use super::stretch::trace_of;
use crate::base::bits::Bits;
use crate::base::error::Result;
use crate::base::{Interner, intern};
use crate::certificate::Family;
use crate::formula::Value;
use crate::model::circuit::{Domain, Variable};
use crate::model::graph::Graph;
use crate::model::{Run, System, matching_moves};
use crate::trace::Lasso;
use crate::verify::obligations::Question;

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
}

impl Witness {
    pub fn new(question: &Question, family: &Family, pumped: bool, valuation: &[Value]) -> Result<Witness> {
        let run = if pumped { family.run.clone() } else { shortened(&family.run) };
        let mut witness = Witness {
            trace: trace_of(question, &run)?,
            valuation: valuation.to_vec(),
            repeats: if pumped { family.cycles.clone() } else { Vec::new() },
            states: Vec::new(),
            variables: Vec::new(),
            partial: false,
        };
        match &question.system {
            System::Graph { graph, props } => witness.add_labels(graph, props, &run),
            System::Circuit(reduction) => match Replay::of(reduction, &run, &witness.repeats) {
                Some(replay) => witness.add_variables(replay),
                None => witness.partial = true,
            },
        }
        Ok(witness)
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

/// The shortest lasso for the same path.
fn shortened(run: &Run) -> Run {
    let mut steps = Interner::default();
    let letters = run
        .steps
        .iter()
        .map(|step| Bits::from_number(intern(&mut steps, (&step.state, &step.input))))
        .collect();
    let short = Lasso { props: Vec::new(), letters, loop_start: run.loop_start }.shortened();
    Run { steps: run.steps[..short.letters.len()].to_vec(), loop_start: short.loop_start }
}
