//! The solver on clauses against a truth table, over sequences of queries that share their clauses.

use quickcheck::{Arbitrary, Gen};

use super::Solver;
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;

const VARIABLES: u32 = 9;

fn literals(random: &mut Gen, count: usize) -> Vec<Lit> {
    (0..count).map(|_| Lit(u32::arbitrary(random) % (2 * VARIABLES + 2))).collect()
}

fn is_satisfiable(clauses: &[Vec<Lit>]) -> bool {
    (0..1u32 << VARIABLES).any(|row| {
        let holds = |lit: &Lit| (row << 1 >> lit.node() & 1 == 1) != lit.is_negated();
        clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

#[test]
fn answers_models_and_cores_match_the_truth_table() {
    let mut random = Gen::from_size_and_seed(100, 1);
    let (mut solver, mut refuted, mut satisfied) = (Solver::default(), 0, 0);
    for _ in 0..150 {
        solver.reset(VARIABLES as usize + 1, 1..=VARIABLES);
        let mut clauses = Vec::new();
        for round in 0..45 {
            clauses.push(literals(&mut random, 3));
            solver.add_clause(clauses[round].iter().copied());
            let assumptions = literals(&mut random, round % 5);
            let preferred = literals(&mut random, round % 3);
            let answer = solver.solve(&assumptions, &preferred, &Budget::unlimited()).unwrap();

            let used = assumptions.iter().filter(|&&lit| answer || solver.needed(lit)).map(|&lit| vec![lit]);
            let asked: Vec<Vec<Lit>> = clauses.iter().cloned().chain(used).collect();
            if answer {
                assert!(asked.iter().all(|clause| clause.iter().any(|&lit| solver.value(lit))));
                satisfied += 1;
            } else {
                assert!(!is_satisfiable(&asked));
                refuted += 1;
            }
        }
    }
    assert!(refuted > 1000 && satisfied > 1000);
}
