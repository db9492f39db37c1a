//! Expands a Boolean function into disjunctive normal form.
//!
//! A positive gate is a conjunction, whose cubes are the consistent combinations of its operands'
//! cubes. A negated gate is a disjunction, whose cubes are those of its negated operands. Chains of
//! one operator are taken as a whole and results are kept, so long labels and shared aliases are cheap.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;

/// The most cubes that a function, or any part of it, may have.
pub const MAX_CUBES: usize = 1 << 16;

/// A conjunction of variables and negated variables: sorted, and with each variable at most once.
pub type Cube = Vec<Lit>;

/// The cubes of the functions expanded so far.
#[derive(Default)]
pub struct Expansions(FxHashMap<Lit, Rc<[Cube]>>);

impl Expansions {
    /// Fails with an input error if there are more than [`MAX_CUBES`].
    pub fn cubes(&mut self, aig: &Aig, function: Lit, budget: &Budget) -> Result<Rc<[Cube]>> {
        budget.check()?;
        if let Some(cubes) = self.0.get(&function) {
            return Ok(cubes.clone());
        }
        let cubes = deeper(|| match function {
            Lit::FALSE => Ok(Vec::new()),
            Lit::TRUE => Ok(vec![Cube::new()]),
            _ if function.is_negated() && aig.gate(function.node()).is_some() => {
                self.sum(aig, function, budget)
            }
            _ => self.product(aig, function, budget),
        })?;
        Ok(self.0.entry(function).or_insert(cubes.into_iter().unique().collect()).clone())
    }

    fn sum(&mut self, aig: &Aig, function: Lit, budget: &Budget) -> Result<Vec<Cube>> {
        let mut sum = Vec::new();
        for conjunct in aig.conjuncts(!function, |_| true) {
            sum.extend_from_slice(&self.cubes(aig, !conjunct, budget)?);
            check_size(sum.len())?;
        }
        Ok(sum)
    }

    fn product(&mut self, aig: &Aig, function: Lit, budget: &Budget) -> Result<Vec<Cube>> {
        let (literals, sums): (Cube, Vec<Lit>) =
            aig.conjuncts(function, |_| true).into_iter().partition(|lit| aig.gate(lit.node()).is_none());
        let mut product = Vec::from_iter(conjoin(&literals, &[]));
        for sum in sums {
            let factor = self.cubes(aig, sum, budget)?;
            check_size(product.len().saturating_mul(factor.len()))?;
            for cube in std::mem::take(&mut product) {
                for other in factor.iter() {
                    budget.check()?;
                    product.extend(conjoin(&cube, other));
                }
            }
        }
        Ok(product)
    }
}

/// The cube that has the literals of both lists, unless they contradict each other.
fn conjoin(a: &[Lit], b: &[Lit]) -> Option<Cube> {
    let cube: Cube = a.iter().chain(b).copied().sorted().dedup().collect();
    cube.windows(2).all(|pair| pair[0] != !pair[1]).then_some(cube)
}

fn check_size(cubes: usize) -> Result<()> {
    if cubes <= MAX_CUBES { Ok(()) } else { Err(Error::input(format!("more than {MAX_CUBES} cubes"))) }
}
