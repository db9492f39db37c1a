//! The states of a system, numbered and listed on demand.
//!
//! A graph has them already. A circuit's states get numbers as they are met, and the successors of
//! each are enumerated once and kept in the same packed form as a graph's.

use itertools::Itertools;

use super::circuit::Circuit;
use super::graph::{Edges, Move};
use super::successors::Enumerator;
use super::{Letter, System};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};

pub struct Space {
    system: System,
    letters: Interner<Letter>,
    /// The letter of each label that moves carry.
    letter_of_label: Vec<u32>,
    marks: Interner<Bits>,
    states: Interner<Bits>,
    expanded: Vec<bool>,
    explored: Edges,
    /// For a circuit. Its outputs are the next state, then the atoms, then the fairness conditions.
    steps: Option<Enumerator>,
    /// The label and the marks of each value of the atoms and the conditions.
    shown: Interner<Bits>,
    moves_shown: Vec<(u32, u32)>,
}

impl Space {
    pub fn new(system: System) -> Space {
        let mut space = Space {
            system: system.clone(),
            letters: Interner::default(),
            letter_of_label: Vec::new(),
            marks: Interner::default(),
            states: Interner::default(),
            expanded: Vec::new(),
            explored: Edges::default(),
            steps: None,
            shown: Interner::default(),
            moves_shown: Vec::new(),
        };
        match system {
            System::Graph { graph, .. } => space.marks = graph.marks.clone(),
            System::Circuit(reduction) => {
                let circuit = &reduction.circuit;
                let mut outputs: Vec<Lit> = circuit.latches.iter().map(|latch| latch.next).collect();
                outputs.resize(outputs.len().next_multiple_of(64), Lit::FALSE);
                outputs.extend(reduction.atoms.iter().chain(&circuit.fair));
                space.steps = Some(Enumerator::new(&circuit.aig, circuit.constraint, outputs));
            }
        }
        space
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    /// The moves of the states that have been expanded.
    #[inline]
    pub fn edges(&self) -> &Edges {
        match &self.system {
            System::Graph { graph, .. } => &graph.edges,
            System::Circuit(_) => &self.explored,
        }
    }

    /// The number of the letter that a move's label shows.
    #[inline]
    pub fn letter_of(&self, label: u32) -> u32 {
        self.letter_of_label[label as usize]
    }

    pub fn letter(&self, letter: u32) -> &Letter {
        &self.letters[letter as usize]
    }

    pub fn marks(&self, marks: u32) -> &Bits {
        &self.marks[marks as usize]
    }

    /// How many states have a number so far.
    pub fn size(&self) -> usize {
        self.edges().states.len()
    }

    /// The states of a circuit that have a number so far.
    pub fn listed(&self) -> impl Iterator<Item = &Bits> {
        self.states.iter()
    }

    /// A state as a [`Step`](super::Step) has it.
    pub fn bits(&self, state: u32) -> Bits {
        self.states.get_index(state as usize).cloned().unwrap_or_else(|| Bits::from_number(state))
    }

    /// The number of a circuit's state.
    pub fn number(&mut self, latches: Bits) -> u32 {
        let state = intern(&mut self.states, latches);
        self.expanded.resize(self.states.len(), false);
        self.explored.states.resize(self.states.len(), 0..0);
        state
    }

    /// The initial states. Every exploration begins here, so this is where a graph's labels get their letters.
    pub fn initial(&mut self, budget: &Budget) -> Result<Vec<u32>, Limit> {
        let reduction = match &self.system {
            System::Graph { graph, props } => {
                for label in graph.labels.iter().skip(self.letter_of_label.len()) {
                    budget.check()?;
                    let letter = Letter::from_values(props.iter().map(|&prop| label.value(prop)));
                    self.letter_of_label.push(intern(&mut self.letters, letter));
                }
                return Ok(graph.initial.clone());
            }
            System::Circuit(reduction) => reduction.clone(),
        };
        let Circuit { aig, latches, initial, .. } = &reduction.circuit;
        let mut enumerator =
            Enumerator::new(aig, *initial, latches.iter().map(|latch| latch.value).collect());
        let resets = latches.iter().filter_map(|latch| Some((latch.value, latch.reset?)));
        let mut states = Vec::new();
        enumerator.run(resets, budget, &mut |state, _| states.push(self.number(state.clone())))?;
        Ok(states)
    }

    /// Makes the moves of `state` available in [`Space::edges`].
    #[inline]
    pub fn expand(&mut self, state: u32, budget: &Budget) -> Result<(), Limit> {
        if self.expanded.get(state as usize) != Some(&false) {
            return Ok(());
        }
        let mut steps = Vec::new();
        self.enumerate(state, budget, &mut |space, (label, marks), next, _| {
            steps.push((label, marks, space.number(next)));
        })?;
        steps.sort_unstable();
        steps.dedup();
        for ((label, marks), group) in &steps.into_iter().chunk_by(|&(label, marks, _)| (label, marks)) {
            self.explored.add(state, label, marks, group.map(|(.., target)| target));
        }
        self.expanded[state as usize] = true;
        Ok(())
    }

    /// Inputs under which a circuit makes a move from `state` to `target`.
    pub fn inputs_for(
        &mut self,
        state: u32,
        step: &Move,
        target: u32,
        budget: &Budget,
    ) -> Result<Bits, Limit> {
        let (target, mut found) = (self.bits(target), None);
        self.enumerate(state, budget, &mut |_, shown, next, chosen| {
            if shown == (step.label, step.marks) && next == target {
                found.get_or_insert_with(|| chosen.to_vec());
            }
        })?;
        let (System::Circuit(reduction), Some(chosen)) = (&self.system, found) else {
            return Ok(Bits::default());
        };
        Ok(Bits::from_bools(reduction.circuit.inputs.iter().map(|input| chosen.contains(input))))
    }

    /// Calls `report` with each step of a circuit's state: its label and marks, the next state, and
    /// the inputs that are true for it.
    fn enumerate(
        &mut self,
        state: u32,
        budget: &Budget,
        report: &mut impl FnMut(&mut Space, (u32, u32), Bits, &[Lit]),
    ) -> Result<(), Limit> {
        let (System::Circuit(reduction), Some(mut steps)) = (self.system.clone(), self.steps.take()) else {
            return Ok(());
        };
        let (bits, latches) = (self.bits(state), &reduction.circuit.latches);
        let known = latches.iter().enumerate().map(|(index, latch)| (latch.value, bits.contains(index)));
        let outcome = steps.run(known, budget, &mut |outputs, inputs| {
            let (next, shown) = outputs.split_at_word(latches.len().div_ceil(64));
            let step = self.label_and_marks(shown, reduction.atoms.len());
            report(self, step, next, inputs);
        });
        self.steps = Some(steps);
        outcome
    }

    fn label_and_marks(&mut self, shown: Bits, atoms: usize) -> (u32, u32) {
        let (index, is_new) = self.shown.insert_full(shown);
        if is_new {
            let shown = &self.shown[index];
            let label = intern(
                &mut self.letters,
                Letter::from_values((0..atoms).map(|atom| Some(shown.contains(atom)))),
            );
            let marks = intern(
                &mut self.marks,
                shown.iter().filter_map(|output| output.checked_sub(atoms)).collect(),
            );
            self.letter_of_label.extend(self.letter_of_label.len() as u32..self.letters.len() as u32);
            self.moves_shown.push((label, marks));
        }
        self.moves_shown[index]
    }
}
