//! Each search of the race by itself. On a small problem the same few always win, and would hide the
//! faults of the others.

use quickcheck::{Arbitrary, Gen};

use super::certified;
use super::formulas::{Any, Long};
use super::kripke::Kripke;
use super::netlist::Netlist;
use crate::engine::Wanted;
use crate::solve::search::{Oracle, certify};
use crate::solve::{Inspected, Request, Subject};
use crate::support::budget::Budget;
use crate::support::error::Error;
use crate::trusted::formula::parse_property;
use crate::trusted::verify::obligations::Question;
use crate::{Deadlock, Engine, Model, Options, Task, Verdict};

const CASES: u64 = 300;
/// The searches that prove nothing never end if there is no witness.
const FUEL: i64 = 2_000;

/// Whether each search answers. One that does must prove what the explicit engine claims.
fn answers(formula: &str, text: &str, prefixes: bool) -> Vec<bool> {
    let (model, property) = (Model::parse(text).unwrap(), &parse_property("", formula).unwrap());
    let options =
        &Options { deadlock: Some(Deadlock::Ignore), skip_vacuity: true, ..certified(Engine::Automata) };
    let subject = &Subject::Model(Inspected::new(&model));
    let budget = &Budget::unlimited();
    let outcome = Request { subject, property, options, prefixes }.solve(budget).unwrap();
    let claim = outcome.certificate.unwrap().claim;

    let system = model.system(&property.formula, claim.model.as_ref().unwrap().paths, budget).unwrap();
    let question = Question::new(Task::Check, property.formula.clone(), system);
    let mut oracle = Oracle::new(question, &certified(Engine::Auto), budget);
    let problem = oracle.pose(&[], Wanted::Plain, budget).unwrap();
    let mut entrants = oracle.portfolio.entrants(&problem);
    // This one enters only for large constants, and has tests of its own.
    entrants.retain(|entrant| entrant.method.name != "segments");
    let answers = entrants.iter().map(|entrant| {
        let name = entrant.method.name;
        let answer = match entrant.run(&problem, &budget.with_fuel(FUEL)) {
            Err(Error::Limit(_)) => return false,
            answer => answer,
        };
        let proved = answer.and_then(|answer| oracle.file(&[], problem.clone(), answer)).and_then(|()| {
            assert_eq!(oracle.works(&[])?, claim.verdict == Verdict::Holds, "{name}: {formula}\n{text}");
            certify(&mut oracle, claim.clone(), &[Vec::new()])
        });
        proved.map(|_| true).unwrap_or_else(|error| panic!("{name}: {error}: {formula}\n{text}"))
    });
    answers.collect()
}

/// Each search must answer a good part of the cases, or the test would show nothing about it.
fn each_search(formula: impl Fn(&mut Gen) -> String, prefixes: bool) {
    let mut all = Vec::new();
    for seed in 0..CASES {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let (netlist, formula) = (Netlist::arbitrary(random), formula(random));
        // Only a circuit is read as finite paths.
        let graph = (!prefixes).then(|| Kripke::arbitrary(random).to_json());
        let texts = [netlist.to_aiger(), netlist.to_smv()].into_iter().chain(graph);
        all.extend(texts.map(|text| answers(&formula, &text, prefixes)));
    }
    for search in 0..all[0].len() {
        let answered = all.iter().filter(|answers| answers[search]).count();
        assert!(4 * answered > all.len(), "search {search} answered only {answered} of {}", all.len());
    }
}

#[test]
fn each_search_proves_its_answer_about_a_formula() {
    each_search(|random| Any::<0>::arbitrary(random).0, false);
}

#[test]
fn each_search_proves_its_answer_about_long_bounds() {
    each_search(|random| Long::arbitrary(random).0, false);
}

#[test]
fn each_search_proves_its_answer_about_an_invariant() {
    let invariants = ["G p", "G (p | q)", "G (p -> q)", "G !(p & q)"];
    each_search(|random| (*random.choose(&invariants).unwrap()).to_owned(), true);
}

#[test]
fn a_proof_about_a_gate_that_reads_a_latch_twice_is_accepted() {
    let text =
        "aag 6 0 3 2 3 0 1 0 1\n2 4 2\n4 7 0\n6 12 0\n10\n6\n9\n2\n8 1 3\n10 6 2\n12 4 7\no0 p\no1 q\n";
    let answered = answers("G F (F[1,1] ((q & p) | G q))", text, false);
    assert_eq!(answered.into_iter().filter(|&it| it).count(), 4, "the four searches that prove");
}
