//! Copies an and-inverter graph with some nodes replaced. Structural hashing merges the gates that become
//! equal.

use crate::trusted::base::aig::{Aig, Lit};

/// A copy of `old` that has the second of each pair for the first, and the image of each node in it.
pub fn substituted(old: &Aig, pairs: &[(Lit, Lit)]) -> (Aig, Vec<Lit>) {
    let mut substitutes = vec![None; old.size()];
    pairs.iter().for_each(|&(lit, other)| substitutes[lit.node()] = Some(other.negate_if(lit.is_negated())));
    let mut aig = Aig::default();
    let mut images = vec![Lit::FALSE; old.size()];
    for node in 1..old.size() {
        images[node] = match (substitutes[node], old.gate(node)) {
            (Some(other), _) => other.mapped(&images),
            (None, Some((a, b))) => aig.and(a.mapped(&images), b.mapped(&images)),
            (None, None) => aig.variable(),
        };
    }
    (aig, images)
}
