//! Lifting: the leaves of a solution that are enough to make some literals true.
//!
//! A false conjunction needs only one false operand. Each gate gets a price, that of its cheapest
//! justification if nothing were shared, and the choices then go by price.

use super::netlist::Definition;
use super::solver::Solver;
use crate::trusted::base::aig::Lit;

const UNPRICED: u32 = u32::MAX;

/// Room to work in, which solvers of one netlist can share.
#[derive(Default)]
pub struct Lifter {
    prices: Vec<u32>,
    priced: Vec<Lit>,
    is_taken: Vec<bool>,
    todo: Vec<Lit>,
    choices: Vec<Lit>,
}

/// The true literals that justify a gate: all of the first, or any one of the second.
struct Needs<'a> {
    all: [Lit; 2],
    negated: &'a [Lit],
    any: &'a [Lit],
}

impl Lifter {
    /// True literals of leaves that force the `roots`, which the solution just found has made true.
    pub fn lift(&mut self, solver: &Solver, roots: &[Lit], price: impl Fn(usize) -> u32) -> Vec<Lit> {
        self.prices.resize(solver.netlist.size(), UNPRICED);
        self.is_taken.resize(solver.netlist.size(), false);
        self.set_prices(solver, roots, price);
        let mut leaves = Vec::new();
        self.todo.extend(roots);
        // Forced steps come first, so that a choice can use what is taken anyway.
        while let Some(lit) = self.todo.pop().or_else(|| self.choose(solver)) {
            if lit == Lit::TRUE || std::mem::replace(&mut self.is_taken[lit.node()], true) {
                continue;
            }
            match needs(solver, lit) {
                None => leaves.push(lit),
                Some(Needs { all, negated, any: [] }) => {
                    self.todo.extend(negated.iter().map(|&lit| !lit).chain(all))
                }
                Some(Needs { any, .. }) => {
                    let mut options = any.iter().filter(|&&lit| solver.is_true(lit));
                    match (options.next(), options.next()) {
                        (only, None) => self.todo.extend(only),
                        _ => self.choices.push(lit),
                    }
                }
            }
        }
        for lit in self.priced.drain(..) {
            self.prices[lit.node()] = UNPRICED;
            self.is_taken[lit.node()] = false;
        }
        leaves
    }

    fn choose(&mut self, solver: &Solver) -> Option<Lit> {
        let options =
            needs(solver, self.choices.pop()?)?.any.iter().copied().filter(|&lit| solver.is_true(lit));
        options.min_by_key(|lit| (!self.is_taken[lit.node()], self.prices[lit.node()]))
    }

    fn set_prices(&mut self, solver: &Solver, roots: &[Lit], price_of_leaf: impl Fn(usize) -> u32) {
        self.prices[0] = 0;
        self.todo.extend(roots);
        while let Some(&lit) = self.todo.last() {
            if self.prices[lit.node()] != UNPRICED {
                self.todo.pop();
                continue;
            }
            let waiting = self.todo.len();
            let mut price_of = |operand: Lit| {
                let price = self.prices[operand.node()];
                self.todo.extend((price == UNPRICED).then_some(operand));
                price
            };
            let price = match needs(solver, lit) {
                None => price_of_leaf(lit.node()),
                Some(Needs { all, negated, any: [] }) => {
                    negated.iter().map(|&lit| !lit).chain(all).map(price_of).fold(0, u32::saturating_add)
                }
                Some(Needs { any, .. }) => any
                    .iter()
                    .filter(|&&lit| solver.is_true(lit))
                    .fold(UNPRICED, |least, &lit| least.min(price_of(lit))),
            };
            if self.todo.len() == waiting {
                self.prices[lit.node()] = price.min(UNPRICED - 1);
                self.priced.push(lit);
            }
        }
    }
}

#[inline]
fn needs(solver: &Solver, lit: Lit) -> Option<Needs<'_>> {
    let nothing = Needs { all: [Lit::TRUE; 2], negated: &[], any: &[] };
    Some(match solver.netlist.definition(lit.node())? {
        Definition::And(clause) if lit.is_negated() => Needs { any: &clause[1..], ..nothing },
        Definition::And(clause) => Needs { negated: &clause[1..], ..nothing },
        Definition::Ite(condition, yes, no) => {
            let [yes, no] = [yes, no].map(|branch| branch.negate_if(lit.is_negated()));
            let all = match (solver.is_true(yes) && solver.is_true(no), solver.is_true(condition)) {
                (true, _) => [yes, no],
                (false, true) => [condition, yes],
                (false, false) => [!condition, no],
            };
            Needs { all, ..nothing }
        }
    })
}
