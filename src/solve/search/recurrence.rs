//! Looks for a pumpable lasso among the steps of one witness.
//!
//! A witness for a large value that waits by going round a cycle of the model has all that pumping
//! needs. Its steps make a small graph, in which a step may be followed by any that starts in the state
//! that it leads to. Each path of that graph is a path of the model, so the explicit engine can search
//! it in place of a model whose states are too many to list.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::Family;
use crate::trusted::model::graph::{Graph, Label};
use crate::trusted::model::{Run, Step, System};

/// With more steps, or more edges for each, a search of the graph would cost too much beside the others.
const MOST_STEPS: usize = 20_000;
const MOST_EDGES_FOR_EACH_STEP: usize = 64;

/// The different steps of a run, as the states of a graph.
pub struct Recurrence {
    steps: Vec<Step>,
    pub system: System,
}

impl Recurrence {
    /// Nothing unless the run visits a state twice. `props` is the number of the formula's propositions.
    pub fn of(system: &System, run: &Run, props: usize) -> Option<Recurrence> {
        if run.steps.len() > MOST_STEPS || run.steps.iter().map(|step| &step.state).all_unique() {
            return None;
        }
        // Steps that differ only in inputs which nothing shows count as one.
        let mut moves: Interner<(&Bits, &Bits, Bits, Bits)> = Interner::default();
        let mut steps = Vec::new();
        let mut starting_in = FxHashMap::<&Bits, Vec<u32>>::default();
        for (position, step) in run.steps.iter().enumerate() {
            let next = &run.steps[run.successor(position)].state;
            let (letter, marks) = system.take(step, next)?;
            if moves.insert((&step.state, next, letter, marks)) {
                starting_in.entry(&step.state).or_default().push(steps.len() as u32);
                steps.push(step.clone());
            }
        }
        let initial = starting_in[&run.steps[0].state].clone();
        let mut graph = Graph { initial, conditions: system.conditions(), ..Graph::default() };
        for (state, (_, next, letter, marks)) in (0..).zip(moves) {
            let label = Label { holds: letter.iter().map(|prop| prop as u32).collect(), fails: None };
            let label = intern(&mut graph.labels, label);
            let marks = intern(&mut graph.marks, marks);
            let targets = starting_in[next].iter().copied().take(MOST_EDGES_FOR_EACH_STEP);
            graph.edges.add(state, label, marks, targets);
        }
        Some(Recurrence {
            steps,
            system: System::Graph { graph: graph.into(), props: (0..props as u32).collect_vec() },
        })
    }

    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// A family of the graph, in the steps of the model.
    pub fn in_model(&self, mut family: Family) -> Option<Family> {
        for step in &mut family.run.steps {
            *step = self.steps.get(step.state.to_number()? as usize)?.clone();
        }
        Some(family)
    }
}
