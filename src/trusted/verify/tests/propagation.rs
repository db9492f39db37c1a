//! Propagation with watched literals, against propagation that rereads every clause.

use itertools::Itertools;
use quickcheck::Gen;

use super::super::propagation::Clauses;
use crate::support::budget::Budget;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::formula::random::below;

const NODES: usize = 9;

fn propagates_to_conflict(clauses: &[Vec<Lit>], denied: &[Lit]) -> bool {
    let mut known = denied.iter().map(|&lit| !lit).collect_vec();
    loop {
        if known.iter().any(|&lit| known.contains(&!lit)) {
            return true;
        }
        let before = known.len();
        for clause in clauses {
            match clause.iter().filter(|&&lit| !known.contains(&!lit)).unique().collect_vec()[..] {
                [] => return true,
                [&unit] if !known.contains(&unit) => known.push(unit),
                _ => {}
            }
        }
        if known.len() == before {
            return false;
        }
    }
}

fn random_clause(random: &mut Gen) -> Vec<Lit> {
    let length = [1, 2, 2, 3, 3, 3, 4, 5][below(random, 8)];
    (0..length).map(|_| Lit(2 + below(random, 2 * NODES - 2) as u32)).collect()
}

#[test]
fn a_clause_follows_exactly_if_its_denial_propagates_to_a_conflict() {
    let (random, mut answers) = (&mut Gen::from_size_and_seed(10, 1), [0; 2]);
    // One instance serves all rounds, as in the check of a ranking.
    let mut clauses = Clauses::new(&Budget::unlimited());
    for _ in 0..60 {
        clauses.define(&Aig::default(), []).unwrap();
        let mut assumed = Vec::new();
        for _ in 0..14 {
            let (clause, query) = (random_clause(random), random_clause(random));
            clauses.assume(clause.clone()).unwrap();
            assumed.push(clause);
            for query in [&query[..], &[]] {
                let follows = clauses.follows(query.iter().copied()).unwrap();
                assert_eq!(follows, propagates_to_conflict(&assumed, query), "{query:?} from {assumed:?}");
                answers[usize::from(follows)] += 1;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn a_definition_says_what_a_gate_does_and_no_more() {
    let mut aig = Aig::default();
    let (a, b) = (aig.variable(), aig.variable());
    let gate = aig.and(a, !b);
    let mut clauses = Clauses::new(&Budget::unlimited());
    clauses.define(&aig, [gate]).unwrap();
    for row in 0..8 {
        let [x, y, z] = [1, 2, 4].map(|bit| row & bit != 0);
        let excluded = clauses.follows([a.negate_if(x), b.negate_if(y), gate.negate_if(z)]).unwrap();
        assert_eq!(excluded, z != (x && !y));
    }
    assert!(clauses.follows([Lit::TRUE]).unwrap() && !clauses.follows([Lit::FALSE]).unwrap());
}

#[test]
fn one_long_propagation_obeys_the_limits() {
    let mut clauses = Clauses::new(&Budget::unlimited().with_fuel(150));
    (1..=100).for_each(|node| clauses.assume([!Lit::of(node), Lit::of(node + 1)]).unwrap());
    assert!(clauses.follows([!Lit::of(1)]).is_err());
}
