//! Each search of the race by itself. On a small problem the same few always win, and would hide the
//! faults of the others.

use quickcheck::{Arbitrary, Gen};

use super::certified;
use super::formulas::{Any, Long};
use super::kripke::Kripke;
use super::netlist::Netlist;
use crate::engine::{Problem, Wanted};
use crate::solve::search::{Entrant, METHODS, Oracle, certify};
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
    // These enter only for large numbers, and have tests of their own.
    let usual = |oracle: &Oracle, problem: &Problem| {
        let mut entrants = oracle.portfolio.entrants(problem);
        entrants.retain(|entrant| !["segments", "squaring"].contains(&entrant.method.name));
        entrants
    };
    answers_of(usual, FUEL, formula, text, prefixes)
}

fn answers_of(
    choose: impl Fn(&Oracle, &Problem) -> Vec<Entrant>,
    fuel: i64,
    formula: &str,
    text: &str,
    prefixes: bool,
) -> Vec<bool> {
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
    let entrants = choose(&oracle, &problem);
    let answers = entrants.iter().map(|entrant| {
        let name = entrant.method.name;
        let answer = match entrant.run(&problem, &budget.with_fuel(fuel)) {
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
fn squaring_proves_its_answer_about_a_wait() {
    let squaring = |oracle: &Oracle, _: &Problem| {
        let method = METHODS.iter().find(|method| method.name == "squaring").unwrap();
        vec![Entrant { method, search: (method.start)(&oracle.question), weight: 1 }]
    };
    let shapes = [
        "G (p -> F{<=N} q)",
        "G F{<=N} p",
        "G (p -> F[2,N] !p)",
        "G (p -> p U{<=N} q)",
        "G (p -> F{<=N} q) & G (q -> F{<=N} !p)",
        "G (q -> F{<=5} !q) -> G (p -> F{<=N} !p)",
        "G F q -> G (p -> F{<=N} q)",
        "G (G{<=4} p -> F{<=N} q)",
        "G (p -> X q)",
    ];
    let mut answered = 0;
    for seed in 0..CASES {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let netlist = Netlist::arbitrary(random);
        let formula = random.choose(&shapes).unwrap().replace('N', &(6 + seed % 5).to_string());
        for text in [netlist.to_aiger(), netlist.to_smv()] {
            answered += u64::from(answers_of(squaring, 100 * FUEL, &formula, &text, false)[0]);
        }
    }
    assert!(answered > CASES, "it answered only {answered} of {}", 2 * CASES);
}

#[test]
fn a_proof_about_a_gate_that_reads_a_latch_twice_is_accepted() {
    let text =
        "aag 6 0 3 2 3 0 1 0 1\n2 4 2\n4 7 0\n6 12 0\n10\n6\n9\n2\n8 1 3\n10 6 2\n12 4 7\no0 p\no1 q\n";
    let answered = answers("G F (F[1,1] ((q & p) | G q))", text, false);
    assert_eq!(answered.into_iter().filter(|&it| it).count(), 4, "the four searches that prove");
}
