//! The solver against truth tables, over sequences of queries about random gates.

use std::sync::Arc;

use fastrand::Rng;

use super::{Call, Lifter, Netlist, Solver};
use crate::support::budget::Budget;
use crate::trusted::base::aig::{Aig, Lit};

const LEAVES: usize = 8;

fn pick(random: &mut Rng, literals: &[Lit], count: usize) -> Vec<Lit> {
    (0..count).map(|_| literals[random.usize(..literals.len())].negate_if(random.bool())).collect()
}

/// A graph, with its constant, its leaves and then some of its gates.
fn graph(random: &mut Rng) -> (Aig, Vec<Lit>) {
    let (mut aig, mut roots) = (Aig::default(), vec![Lit::FALSE]);
    roots.extend((0..LEAVES).map(|_| aig.variable()));
    for _ in 0..25 {
        let operands = pick(random, &roots[1..], 5);
        roots.push(match random.usize(..4) {
            0 => aig.xor(operands[0], operands[1]),
            1 => aig.ite(operands[0], operands[1], operands[2]),
            _ => aig.all(operands.into_iter().take(random.usize(2..=5))),
        });
    }
    (aig, roots)
}

#[test]
fn answers_solutions_cores_and_liftings_match_the_truth_table() {
    let (mut random, mut answers, mut lifter) = (Rng::with_seed(1), [0, 0], Lifter::default());
    for _ in 0..150 {
        let (aig, roots) = graph(&mut random);
        let leaves = &roots[1..=LEAVES];
        let row = |row: usize| {
            aig.evaluate((0..LEAVES).filter(|leaf| row >> leaf & 1 == 1).map(|leaf| leaves[leaf]))
        };
        let table: Vec<Vec<bool>> = (0..1 << LEAVES).map(row).collect();
        let netlist = Arc::new(Netlist::new(&aig, leaves.iter().copied(), &roots));
        let own = |literals: &[Lit]| literals.iter().map(|&lit| netlist.literal(lit)).collect::<Vec<_>>();
        let (mut solver, mut clauses) = (Solver::new(netlist.clone()), Vec::new());
        for round in 0..30 {
            clauses.push(pick(&mut random, if round % 5 == 0 { &roots } else { leaves }, 3));
            solver.add_clause(own(&clauses[round]));
            let (assumed, clause) =
                (pick(&mut random, &roots, round % 4), pick(&mut random, &roots, 1 + round % 3));
            let answer = solver
                .ask(
                    Call {
                        assumptions: &own(&assumed),
                        clause: Some(&own(&clause)),
                        preferred: &own(&pick(&mut random, leaves, round % 3)),
                    },
                    &Budget::unlimited(),
                )
                .unwrap();
            answers[usize::from(answer)] += 1;

            let used = assumed.iter().filter(|&&lit| answer || solver.needed(netlist.literal(lit)));
            let asked: Vec<Vec<Lit>> =
                clauses.iter().cloned().chain(used.map(|&lit| vec![lit])).chain([clause]).collect();
            let satisfies =
                |values: &Vec<bool>| asked.iter().all(|clause| clause.iter().any(|lit| lit.value(values)));
            if !answer {
                assert!(!table.iter().any(satisfies));
                continue;
            }
            assert!(satisfies(
                &aig.evaluate(leaves.iter().copied().filter(|&leaf| solver.value(netlist.literal(leaf))))
            ));
            let lifted = lifter.lift(&solver, &own(&assumed), |leaf| leaf as u32);
            assert!(lifted.iter().all(|&lit| solver.value(lit)));
            for values in
                table.iter().filter(|values| lifted.iter().all(|&lit| netlist.original(lit).value(values)))
            {
                assert!(assumed.iter().all(|lit| lit.value(values)));
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 1000), "{answers:?}");
}

/// This takes enough conflicts for restarts, and for clauses to be forgotten and packed.
#[test]
fn pigeons_fit_just_if_no_hole_is_closed() {
    const PIGEONS: usize = 8;
    let mut aig = Aig::default();
    let sits: Vec<Vec<Lit>> = (0..PIGEONS).map(|_| (0..PIGEONS).map(|_| aig.variable()).collect()).collect();
    let mut solver = Solver::new(Netlist::new(&aig, sits.concat(), &[]).into());
    for (pigeon, holes) in sits.iter().enumerate() {
        solver.add_clause(holes.iter().copied());
        sits[..pigeon]
            .iter()
            .flat_map(|other| other.iter().zip(holes))
            .for_each(|(&a, &b)| solver.add_clause([!a, !b]));
    }
    for hole in 0..2 {
        let closed: Vec<Lit> = sits.iter().map(|holes| !holes[hole]).collect();
        assert!(!solver.solve(&closed, &Budget::unlimited()).unwrap());
        assert!(solver.solve(&closed[1..], &Budget::unlimited()).unwrap());
        assert!(sits.iter().all(|holes| holes.iter().any(|&lit| solver.value(lit))));
        assert!((0..PIGEONS).all(|hole| sits.iter().filter(|holes| solver.value(holes[hole])).count() == 1));
    }
}
