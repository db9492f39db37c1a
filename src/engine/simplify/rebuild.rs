//! Builds the circuit again, with some nodes replaced and without those that have no bearing.
//!
//! A lasso must repeat every latch of the system, so a latch that nothing reads is dropped only where
//! the system stutters, and any path can be made a lasso.

use itertools::chain;

use super::Simplified;
use super::substitute::substituted;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::model::circuit::{Circuit, Latch};

impl Simplified {
    /// Replaces the first of each pair by the second, which is of an earlier node.
    pub(super) fn rebuild(&mut self, pairs: Vec<(Lit, Lit)>, budget: &Budget) -> Result<(), Limit> {
        budget.spend(self.circuit.aig.size() / 16)?;
        let (aig, images) = substituted(&self.circuit.aig, &pairs);
        let mut origins = vec![Lit::FALSE];
        let mut is_replaced = vec![false; images.len()];
        for (node, image) in images.iter().enumerate().skip(1) {
            if image.node() == origins.len() {
                origins.push(self.origins[node]);
            } else {
                is_replaced[node] = true;
                self.equalities.extend(
                    self.circuit.aig.gate(node).map(|_| (self.origins[node], image.mapped(&origins))),
                );
            }
        }
        self.transfer(aig, origins, |lit| Some(lit.mapped(&images)), |leaf| !is_replaced[leaf.node()]);

        let has_bearing = self.cone_of_influence();
        let kept = || (0..has_bearing.len()).filter(|&node| has_bearing[node]);
        let mut aig = Aig::default();
        let images = aig.import(&self.circuit.aig, kept(), |aig, _| aig.variable());
        let origins = kept().map(|node| self.origins[node]).collect();
        let image = |lit: Lit| has_bearing[lit.node()].then(|| lit.mapped(&images));
        self.transfer(aig, origins, image, |leaf| has_bearing[leaf.node()]);
        Ok(())
    }

    /// Moves to another graph, in which everything has an image that a leaf which `stays` depends on.
    fn transfer(
        &mut self,
        aig: Aig,
        origins: Vec<Lit>,
        image: impl Fn(Lit) -> Option<Lit>,
        stays: impl Fn(Lit) -> bool,
    ) {
        let old = &self.circuit;
        let moved = |lit: Lit| image(lit).unwrap_or_default();
        let latch =
            |latch: &Latch| Latch { value: moved(latch.value), next: moved(latch.next), reset: latch.reset };
        self.circuit = Circuit {
            aig,
            inputs: old.inputs.iter().copied().filter(|&input| stays(input)).map(moved).collect(),
            latches: old.latches.iter().filter(|latch| stays(latch.value)).map(latch).collect(),
            initial: Lit::TRUE,
            constraint: moved(old.constraint),
            fair: vec![moved(old.fair[0])],
        };
        self.origins = origins;
        chain(&mut self.conditions, &mut self.kept).for_each(|lit| *lit = moved(*lit));
        self.latch_images.iter_mut().for_each(|latch| *latch = latch.and_then(&image));
    }

    fn cone_of_influence(&self) -> Vec<bool> {
        let circuit = &self.circuit;
        let mut next_of = vec![None; circuit.aig.size()];
        circuit.latches.iter().for_each(|latch| next_of[latch.value.node()] = Some(latch.next));
        let latches = circuit.latches.iter().map(|latch| latch.value).filter(|_| !self.stutters());
        let mut todo: Vec<Lit> = chain!(
            [Lit::FALSE, circuit.constraint, circuit.fair[0]],
            chain(&self.conditions, &self.kept).copied(),
            latches
        )
        .collect();
        let mut has_bearing = vec![false; circuit.aig.size()];
        while let Some(node) = todo.pop().map(Lit::node) {
            if !std::mem::replace(&mut has_bearing[node], true) {
                todo.extend(
                    circuit.aig.gate(node).into_iter().flat_map(|(a, b)| [a, b]).chain(next_of[node]),
                );
            }
        }
        has_bearing
    }
}
