//! The exported obligations, read back from DIMACS and given to a SAT solver.

use itertools::Itertools;
use varisat::Solver;

use super::super::export::export;
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Argument, Certificate, Gate, Proof};
use crate::trusted::verify::obligations::Obligation;
use crate::trusted::verify::tests::stored;

fn dimacs(obligation: Obligation) -> String {
    let mut text = Vec::new();
    super::super::dimacs::write(obligation, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The solver's reader holds the clauses against the numbers in the header.
fn is_met(obligation: Obligation) -> bool {
    let mut solver = Solver::new();
    solver.add_dimacs_cnf(dimacs(obligation).as_bytes()).unwrap();
    !solver.solve().unwrap()
}

fn exported(certificate: &Certificate) -> Vec<(String, Obligation)> {
    let obligations = export(certificate, &Budget::unlimited()).unwrap().obligations;
    obligations.into_iter().map(|dimacs| (dimacs.name, dimacs.obligation)).collect()
}

#[test]
fn the_formula_is_unsatisfiable_just_if_every_goal_follows() {
    let [a, b, both] = [1, 2, 3].map(Lit::of);
    let with = |goals: &[&[Lit]]| Obligation {
        gates: vec![None, None, None, Some(Gate(a, b, Lit::FALSE))],
        assumed: vec![vec![a]],
        goals: goals.iter().map(|goal| goal.to_vec()).collect(),
    };
    assert!(is_met(with(&[])) && is_met(with(&[&[a], &[!b, both], &[Lit::TRUE]])));
    assert!(!is_met(with(&[&[a], &[both]])) && !is_met(with(&[&[!a], &[a]])) && !is_met(with(&[&[]])));
    assert_eq!(dimacs(with(&[&[a, !b]])), "p cnf 5 5\n-1 0\n2 0\n-5 -2 0\n-5 3 0\n5 0\n");
}

#[test]
fn the_obligations_of_a_valid_proof_are_met_though_their_premises_are_consistent() {
    let superseded = stored::read("tests/format1/carried-invariant-in-a-loop.json");
    let certificates = [stored::latest("smv-induction"), stored::first("smv-invariant"), superseded];
    for certificate in certificates {
        let (names, obligations): (Vec<_>, Vec<_>) = exported(&certificate).into_iter().unzip();
        assert_eq!(names, ["fact0-initiation.cnf", "fact0-consecution.cnf"]);
        for obligation in obligations {
            assert!(!is_met(Obligation { goals: vec![vec![]], ..obligation.clone() }));
            assert!(is_met(obligation));
        }
    }
    assert!(exported(&stored::latest("json-optimum")).is_empty());
}

#[test]
fn without_its_clauses_an_invariant_is_not_kept() {
    for mut certificate in [stored::latest("smv-induction"), stored::first("smv-invariant")] {
        let Proof::NoWitness(proof) = &mut certificate.evidence.facts[0].proof else { panic!("a witness") };
        match &mut proof.argument {
            Argument::Induction(proof) => proof.annotation.invariant.clear(),
            Argument::Invariant(proof) => proof.clauses.clear(),
            Argument::Ranking(_) => panic!("a ranking"),
        }
        let met = exported(&certificate).into_iter().map(|(_, obligation)| is_met(obligation));
        assert_eq!(met.collect_vec(), [true, false]);
    }
}
