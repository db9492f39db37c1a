//! Existential quantification on an and-inverter graph.
//!
//! The quantifier is pushed through disjunctions, and through conjunctions with one side that does
//! not read the variable. Only where both sides read it is the gate expanded into its two cofactors,
//! so a constraint made of local parts stays small.

use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;

const MOST_GATES: usize = 100_000;

/// Whether some values of `variables` make `root` true, or nothing if that function is too large.
pub fn exists(
    aig: &mut Aig,
    variables: &[Lit],
    mut root: Lit,
    budget: &Budget,
) -> Result<Option<Lit>, Limit> {
    for variable in variables.iter().rev() {
        let cone = aig.cone([root]);
        budget.spend(cone.len() / 4)?;
        if cone.len() > MOST_GATES {
            return Ok(None);
        }
        let mut elimination = Elimination { cofactors: FxHashMap::default(), done: FxHashMap::default() };
        elimination.cofactors.insert(variable.node(), [Lit::FALSE, Lit::TRUE]);
        for node in cone {
            let Some((a, b)) = aig.gate(node).filter(|&(a, b)| elimination.reads(a) || elimination.reads(b))
            else {
                continue;
            };
            let cofactors =
                [0, 1].map(|value| aig.and(elimination.cofactor(a, value), elimination.cofactor(b, value)));
            elimination.cofactors.insert(node, cofactors);
        }
        root = elimination.apply(aig, root);
    }
    Ok(Some(root))
}

/// Of one variable.
struct Elimination {
    /// For each node that reads the variable, its value when that is false and when it is true.
    cofactors: FxHashMap<usize, [Lit; 2]>,
    done: FxHashMap<Lit, Lit>,
}

impl Elimination {
    fn reads(&self, lit: Lit) -> bool {
        self.cofactors.contains_key(&lit.node())
    }

    fn cofactor(&self, lit: Lit, value: usize) -> Lit {
        self.cofactors.get(&lit.node()).map_or(lit, |cofactors| cofactors[value].negate_if(lit.is_negated()))
    }

    fn apply(&mut self, aig: &mut Aig, lit: Lit) -> Lit {
        if let Some(known) = if self.reads(lit) { self.done.get(&lit).copied() } else { Some(lit) } {
            return known;
        }
        let result = match aig.gate(lit.node()) {
            Some((a, b)) if lit.is_negated() || !(self.reads(a) && self.reads(b)) => {
                let [a, b] =
                    [a, b].map(|operand| deeper(|| self.apply(aig, operand.negate_if(lit.is_negated()))));
                if lit.is_negated() { aig.or(a, b) } else { aig.and(a, b) }
            }
            _ => aig.or(self.cofactor(lit, 0), self.cofactor(lit, 1)),
        };
        *self.done.entry(lit).or_insert(result)
    }
}

#[cfg(test)]
mod tests {
    use quickcheck::{Arbitrary, Gen};

    use super::*;

    #[test]
    fn it_is_the_disjunction_over_all_values() {
        let mut random = Gen::from_size_and_seed(100, 1);
        for _ in 0..300 {
            let mut aig = Aig::default();
            let variables: Vec<Lit> = (0..6).map(|_| aig.variable()).collect();
            let mut lits = variables.clone();
            for _ in 0..20 {
                let [a, b] = [(); 2].map(|()| {
                    lits[usize::arbitrary(&mut random) % lits.len()].negate_if(bool::arbitrary(&mut random))
                });
                lits.push(aig.and(a, b));
            }
            let root = lits[lits.len() - 1].negate_if(bool::arbitrary(&mut random));
            let some = exists(&mut aig, &variables[3..], root, &Budget::unlimited()).unwrap().unwrap();
            let value = |lit: Lit, row: usize| {
                lit.value(&aig.evaluate((0..6).filter(|bit| row >> bit & 1 == 1).map(|bit| variables[bit])))
            };
            for row in 0..64 {
                assert_eq!(value(some, row), (0..8).any(|high| value(root, row % 8 + 8 * high)));
            }
        }
    }
}
