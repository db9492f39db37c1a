//! A model as one formula sees it: states, and steps that each show a letter over the formula's
//! propositions and meet some fairness conditions.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::circuit::{Circuit, Domain, Variable};
use super::graph::{Graph, Label, Move};
use super::{Reduction, Walker, encode};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::intern;
use crate::trusted::expression::{Expr, Predicate};
use crate::trusted::formula::{Atom, Formula};

#[derive(Clone, Debug)]
pub enum System {
    /// `props` has the graph's number for each proposition of the formula.
    Graph {
        graph: Arc<Graph>,
        props: Vec<u32>,
    },
    Circuit(Arc<Reduction>),
}

/// What a step demands of the formula's propositions. Those in neither set are free.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Letter {
    pub holds: Bits,
    pub fails: Bits,
}

impl Letter {
    pub fn from_values(values: impl Iterator<Item = Option<bool>> + Clone) -> Letter {
        let with = |wanted| Bits::from_bools(values.clone().map(|value| value == Some(wanted)));
        Letter { holds: with(true), fails: with(false) }
    }

    /// The literals that the letter makes true, given the literal of each proposition.
    pub fn literals<'a>(&'a self, props: &'a [Lit]) -> impl Iterator<Item = Lit> + 'a {
        self.holds.iter().map(|prop| props[prop]).chain(self.fails.iter().map(|prop| !props[prop]))
    }
}

/// One position of a path.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// The number of a graph's state, or a circuit's true latches.
    pub state: Bits,
    /// In a graph the formula's true propositions, in a circuit the true inputs.
    pub input: Bits,
}

/// An infinite path: `steps`, and then those from `loop_start` on, for ever.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub steps: Vec<Step>,
    pub loop_start: usize,
}

impl Run {
    pub fn successor(&self, position: usize) -> usize {
        if position + 1 < self.steps.len() { position + 1 } else { self.loop_start }
    }

    /// The longest stretches of positions that have one step, one next state, and are all in the
    /// loop or all before it. Each comes with that step and that state.
    pub fn moves(&self) -> impl Iterator<Item = (Range<usize>, &Step, &Bits)> {
        let at = |position| {
            (position < self.loop_start, &self.steps[position], &self.steps[self.successor(position)].state)
        };
        let mut end = 0;
        (0..self.steps.len()).map(at).dedup_with_count().map(move |(count, (_, step, next))| {
            end += count;
            (end - count..end, step, next)
        })
    }
}

impl System {
    /// The model that has every trace: satisfiability is a search in it.
    pub fn universal(props: usize) -> System {
        let mut graph = Graph { initial: vec![0], ..Graph::default() };
        let anything = intern(&mut graph.labels, Label { holds: Vec::new(), fails: Some(Vec::new()) });
        graph.edges.add(0, anything, intern(&mut graph.marks, Bits::default()), [0]);
        System::Graph { graph: graph.into(), props: (0..props as u32).collect() }
    }

    /// A graph whose states show the given sets of the first `props` propositions, from state 0 on.
    /// A fair path leaves `recurring` for `then` infinitely often.
    pub fn of_letters(
        props: usize,
        letters: &[Bits],
        edges: &[Vec<u32>],
        (recurring, then): (u32, u32),
    ) -> System {
        let mut graph = Graph { initial: vec![0], conditions: 1, ..Graph::default() };
        for ((state, letter), targets) in (0..).zip(letters).zip(edges) {
            let label = Label { holds: letter.iter().map(|prop| prop as u32).collect(), fails: None };
            let label = intern(&mut graph.labels, label);
            for &target in targets {
                let marks =
                    intern(&mut graph.marks, Bits::from_bools([(state, target) == (recurring, then)]));
                graph.edges.add(state, label, marks, [target]);
            }
        }
        System::Graph { graph: graph.into(), props: (0..props as u32).collect() }
    }

    /// The comparisons that calculate, if this is an SMV model that has words.
    pub fn arithmetic_on_words<'f>(&self, formula: &'f Formula) -> impl Iterator<Item = &'f Atom> {
        let is_word = |variable: &Variable| matches!(variable.domain, Domain::Word { .. });
        let has_words = matches!(self, System::Circuit(it) if it.whole.constrains_steps && it.whole.variables.iter().any(is_word));
        let may_wrap = |predicate: &Predicate| predicate.parts().any(|part| matches!(part, Expr::Binary(..)));
        formula.props.iter().filter(move |atom| has_words && atom.comparison().is_some_and(may_wrap))
    }

    /// The number of fairness conditions.
    pub fn conditions(&self) -> usize {
        match self {
            System::Graph { graph, .. } => graph.conditions,
            System::Circuit(reduction) => reduction.circuit.fair.len(),
        }
    }

    pub fn is_initial(&self, state: &Bits) -> bool {
        match self {
            System::Graph { graph, .. } => {
                state.to_number().is_some_and(|state| graph.initial.contains(&state))
            }
            System::Circuit(reduction) => {
                let circuit = &reduction.circuit;
                let mut resets = circuit.latches.iter().map(|latch| latch.reset).enumerate();
                resets.all(|(index, reset)| reset.is_none_or(|reset| reset == state.contains(index)))
                    && circuit.initial.value(&circuit.evaluate(state, &Bits::default()))
            }
        }
    }

    /// The propositions true at `step` and the conditions met, if it can lead to the state `next`.
    /// For many steps, a [`Walker`] is faster.
    pub fn take(&self, step: &Step, next: &Bits) -> Option<(Bits, Bits)> {
        Walker::new(self).take(step, Some(next)).map(|taken| (taken.letter, taken.met))
    }

    /// The input of a [`Step`], from the inputs of [`System::to_circuit`].
    pub fn own_inputs(&self, inputs: Bits) -> Bits {
        match self {
            System::Graph { props, .. } => inputs.iter().filter(|&input| input < props.len()).collect(),
            System::Circuit(_) => inputs,
        }
    }

    /// The system as a circuit, with the literal of each proposition. Its latches are those of a [`Step`].
    pub fn to_circuit(&self, budget: &Budget) -> Result<(Circuit, Vec<Lit>), Limit> {
        match self {
            System::Graph { graph, props } => encode::as_circuit(graph, props, budget),
            System::Circuit(reduction) => Ok((reduction.circuit.clone(), reduction.atoms.clone())),
        }
    }
}

/// The moves of a graph that agree with `step` and can lead to `next`.
pub fn matching_moves<'a>(
    graph: &'a Graph,
    props: &'a [u32],
    step: &'a Step,
    next: &Bits,
) -> impl Iterator<Item = &'a Move> + use<'a> {
    let state = step.state.to_number().filter(|&state| (state as usize) < graph.edges.states.len());
    let next = next.to_number();
    state.into_iter().flat_map(|state| graph.edges.moves_of(state)).filter(move |candidate| {
        let label = &graph.labels[candidate.label as usize];
        let allows =
            |(index, &prop)| label.value(prop).is_none_or(|value| value == step.input.contains(index));
        props.iter().enumerate().all(allows)
            && next.is_some_and(|next| graph.edges.targets_of(candidate).contains(&next))
    })
}
