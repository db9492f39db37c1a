//! Merges the states of a monitor that accept the same words.
//!
//! This is partition refinement on decision diagrams. The signature of a decision is its diagram with
//! each next state replaced by its class, and a class splits when its states' signatures differ. The
//! largest part keeps the class's number, as in Hopcroft's algorithm, so a state changes class a
//! logarithmic number of times, and only the signatures above it are computed again. Refining every
//! class in every round would be quadratic on a long counter.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, explore};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::certificate::{Decision, Monitor};

pub fn minimise(monitor: &Monitor, budget: &Budget) -> Result<Monitor, Limit> {
    let mut refinement = Refinement::new(monitor);
    let mut stale: Vec<u32> = (0..monitor.decisions.len() as u32).collect();
    while !stale.is_empty() {
        budget.spend(stale.len())?;
        let moved = refinement.split_classes(&stale);
        stale = refinement.decisions_above(&moved);
    }
    let Refinement { class, signatures, diagram, .. } = refinement;
    let by_class: FxHashMap<u32, u32> =
        class.iter().zip(&monitor.states).map(|(&class, &root)| (class, root)).collect();
    let mut copies = FxHashMap::default();
    explore(class[0], budget, |out, class| {
        let signature = signatures[by_class[&class] as usize];
        Ok(out.copy(&|at| diagram.get(at), signature, &mut copies, &|out, accept, next| out.go(accept, next)))
    })
}

struct Refinement<'a> {
    monitor: &'a Monitor,
    class: Vec<u32>,
    /// For each class, its size, and a list that includes its states.
    sizes: Vec<usize>,
    members: Vec<Vec<u32>>,
    diagram: Diagram,
    signatures: Vec<u32>,
    is_stale: Vec<bool>,
    /// The leaves that lead to a state, the tests above a decision, the states that begin at a decision.
    leaves: Inverse,
    parents: Inverse,
    owners: Inverse,
}

impl<'a> Refinement<'a> {
    fn new(monitor: &'a Monitor) -> Self {
        let (states, decisions) = (monitor.states.len(), monitor.decisions.len());
        let (mut leaves, mut parents, mut owners) =
            (Inverse::new(states), Inverse::new(decisions), Inverse::new(decisions));
        for (index, &decision) in (0..).zip(&monitor.decisions) {
            match decision {
                Decision::Go(_, next) => leaves.add(next, index),
                Decision::If(_, low, high) => {
                    [low, high].into_iter().for_each(|below| parents.add(below, index))
                }
            }
        }
        (0..).zip(&monitor.states).for_each(|(state, &root)| owners.add(root, state));
        Refinement {
            monitor,
            class: vec![0; states],
            sizes: vec![states],
            members: vec![(0..states as u32).collect()],
            diagram: Diagram::default(),
            signatures: vec![0; decisions],
            is_stale: vec![true; decisions],
            leaves,
            parents,
            owners,
        }
    }

    /// Renews the signatures of `stale`, which is sorted, and returns the states that changed class.
    fn split_classes(&mut self, stale: &[u32]) -> Vec<u32> {
        let mut touched = Vec::new();
        for &index in stale {
            let signature = match self.monitor.decisions[index as usize] {
                Decision::Go(accept, next) => self.diagram.leaf(accept, self.class[next as usize]),
                Decision::If(signal, low, high) => {
                    self.diagram.test(signal, self.signatures[low as usize], self.signatures[high as usize])
                }
            };
            self.signatures[index as usize] = signature;
            touched.extend(self.owners.of(index).map(|state| (self.class[state as usize], signature, state)));
        }
        touched.sort_unstable();

        let mut moved = Vec::new();
        for of_class in touched.chunk_by(|a, b| a.0 == b.0) {
            let class = of_class[0].0;
            let parts = of_class.chunk_by(|a, b| a.1 == b.1);
            let mut parts =
                parts.map(|part| part.iter().map(|&(.., state)| state).collect_vec()).collect_vec();
            parts.sort_by_key(Vec::len);
            let untouched = self.sizes[class as usize] - of_class.len();
            if let Some(largest) = parts.pop_if(|largest| largest.len() > untouched) {
                let mut rest = std::mem::replace(&mut self.members[class as usize], largest);
                let is_untouched = |state: usize| !self.is_stale[self.monitor.states[state] as usize];
                rest.retain(|&state| self.class[state as usize] == class && is_untouched(state as usize));
                parts.extend((!rest.is_empty()).then_some(rest));
            }
            for part in parts {
                part.iter().for_each(|&state| self.class[state as usize] = self.sizes.len() as u32);
                self.sizes[class as usize] -= part.len();
                self.sizes.push(part.len());
                moved.extend(&part);
                self.members.push(part);
            }
        }
        stale.iter().for_each(|&index| self.is_stale[index as usize] = false);
        moved
    }

    /// The decisions from which one of `states` can be next, sorted.
    fn decisions_above(&mut self, states: &[u32]) -> Vec<u32> {
        let mut todo = states.iter().flat_map(|&state| self.leaves.of(state)).collect_vec();
        let mut stale = Vec::new();
        while let Some(index) = todo.pop() {
            if !std::mem::replace(&mut self.is_stale[index as usize], true) {
                stale.push(index);
                todo.extend(self.parents.of(index));
            }
        }
        stale.sort_unstable();
        stale
    }
}

/// Many short lists, linked inside one array.
struct Inverse {
    heads: Vec<Option<u32>>,
    entries: Vec<(u32, Option<u32>)>,
}

impl Inverse {
    fn new(keys: usize) -> Self {
        Inverse { heads: vec![None; keys], entries: Vec::new() }
    }

    fn add(&mut self, key: u32, value: u32) {
        let rest = self.heads[key as usize].replace(self.entries.len() as u32);
        self.entries.push((value, rest));
    }

    fn of(&self, key: u32) -> impl Iterator<Item = u32> + '_ {
        let entries =
            std::iter::successors(self.heads[key as usize], |&entry| self.entries[entry as usize].1);
        entries.map(|entry| self.entries[entry as usize].0)
    }
}
