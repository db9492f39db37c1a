//! The engines against each other, against `eval`, and against the checker.

use itertools::Itertools;
use quickcheck::TestResult;

use super::formulas::{Any, Requirements};
use super::kripke::{Kripke, Word};
use super::netlist::Netlist;
use super::{Trial, certified, for_all, grid, is_positive};
use crate::solve::Witness;
use crate::trace::Lasso;
use crate::trusted::formula::{Kind, kinds};
use crate::{Aim, Engine, Options, Outcome, Verdict};

const SMALL: [u32; 4] = [1, 2, 3, 5];

/// The certified outcomes of the engines that decide the query. They must agree.
fn every_engine(query: &Trial) -> Vec<Outcome> {
    let mut outcomes = Vec::from(
        [Engine::Automata, Engine::Symbolic, Engine::Bdd, Engine::Auto]
            .map(|engine| query.ask(certified(engine))),
    );
    if matches!(outcomes[0].verdict, Verdict::Sat | Verdict::Fails) {
        outcomes.push(query.ask(certified(Engine::Bmc)));
    } else {
        let bounded = query.ask(Options { bound: Some(4), ..certified(Engine::Bmc) });
        assert_eq!(bounded.verdict, Verdict::Unknown);
    }
    assert!(outcomes.iter().map(is_positive).all_equal());
    outcomes
}

/// The trace with each marked segment written `more` more times.
fn pumped(witness: &Witness, more: usize) -> Lasso {
    let Lasso { props, letters, loop_start } = &witness.trace;
    let mut result = Lasso { props: props.clone(), letters: Vec::new(), loop_start: 0 };
    for (position, letter) in letters.iter().enumerate() {
        if position == *loop_start {
            result.loop_start = result.letters.len();
        }
        result.letters.push(letter.clone());
        for &(from, to) in witness.repeats.iter().filter(|&&(_, to)| to == position) {
            (0..more).for_each(|_| result.letters.extend_from_slice(&letters[from..=to]));
        }
    }
    result
}

/// Checks an outcome of `check` against the traces of the model.
fn confirm(query: &Trial, outcome: &Outcome, kripke: &Kripke) {
    if is_positive(outcome) {
        let numbers = query.numbers(outcome, 0);
        for trace in kripke.short_traces(6).iter().take(30) {
            assert!(query.is_true_on(trace, &numbers), "{numbers:?} on {trace}");
        }
        return;
    }
    let witness = outcome.witness.as_ref().unwrap();
    assert!(kripke.has_trace(&witness.trace), "{}", witness.trace);
    for numbers in grid(&SMALL, query.formula.params.len()) {
        // An offset adds at most 1 to a bound, and a bound on steps spans one more position.
        let trace = pumped(witness, numbers.iter().max().map_or(0, |&most| most as usize + 2));
        assert!(kripke.has_trace(&trace), "{trace}");
        assert!(!query.is_true_on(&trace, &numbers), "{numbers:?} on {trace}");
    }
}

#[test]
fn a_witness_satisfies_its_formula_and_no_trace_satisfies_an_unsatisfiable_one() {
    fn property(first: Any<2>, second: Any<0>, words: Vec<Word>) {
        let query = Trial::new(&format!("{} & {}", first.0, second.0), None);
        for outcome in every_engine(&query) {
            if is_positive(&outcome) {
                assert!(
                    query.is_true_on(&outcome.witness.as_ref().unwrap().trace, &query.numbers(&outcome, 0))
                );
            } else {
                let points = grid(&[1, 5], query.formula.params.len());
                assert!(
                    !words.iter().cartesian_product(points).any(|(word, at)| query.is_true_on(&word.0, &at))
                );
            }
        }
    }
    for_all(200, property as fn(_, _, _));
}

#[test]
fn verdicts_on_graphs_agree_with_their_traces() {
    fn property(formula: Any<2>, kripke: Kripke) {
        let query = Trial::on(&formula.0, Some(&kripke));
        every_engine(&query).iter().for_each(|outcome| confirm(&query, outcome, &kripke));
    }
    for_all(300, property as fn(_, _));
}

#[test]
fn a_circuit_has_the_verdicts_and_the_traces_of_its_expansion() {
    fn property(formula: Any<1>, netlist: Netlist) {
        let kripke = netlist.expanded();
        let expected = Trial::on(&formula.0, Some(&kripke)).ask(certified(Engine::Automata)).verdict;
        for text in [netlist.to_aiger(), netlist.to_smv()] {
            let query = Trial::new(&formula.0, Some(&text));
            for outcome in every_engine(&query) {
                assert_eq!(outcome.verdict, expected);
                if expected == Verdict::Fails {
                    confirm(&query, &outcome, &kripke);
                }
            }
        }
    }
    for_all(200, property as fn(_, _));
}

#[test]
fn checking_a_model_of_one_trace_is_evaluation() {
    fn property(formula: Any<0>, Word(trace): Word) {
        let query = Trial::on(&formula.0, Some(&Kripke::of_lasso(&trace)));
        assert_eq!(is_positive(&every_engine(&query)[0]), query.is_true_on(&trace, &[]));
    }
    for_all(400, property as fn(_, _));
}

#[test]
fn the_optimum_on_a_trace_is_that_on_its_model() {
    fn property(formula: Requirements, Word(trace): Word) {
        let options = Options { aim: Aim::Optimum(Vec::new()), ..Options::default() };
        let evaluated = crate::eval(&trace.to_string(), &formula.0, &options).unwrap();
        let checked = Trial::on(&formula.0, Some(&Kripke::of_lasso(&trace))).ask(options);
        assert_eq!(is_positive(&evaluated), is_positive(&checked));
        assert_eq!((evaluated.valuation, evaluated.optimal), (checked.valuation, checked.optimal));
    }
    for_all(100, property as fn(_, _));
}

/// Discards the cases that one lasso refutes.
fn confirm_pumping(query: &Trial, kripke: &Kripke) -> TestResult {
    let witness = query.ask(Options { engine: Engine::Automata, ..Options::default() }).witness;
    if witness.is_none_or(|witness| witness.repeats.is_empty()) {
        return TestResult::discard();
    }
    every_engine(query).iter().for_each(|outcome| confirm(query, outcome, kripke));
    TestResult::passed()
}

#[test]
fn a_pumped_path_violates_every_small_valuation() {
    fn property(formula: Requirements, kripke: Kripke) -> TestResult {
        confirm_pumping(&Trial::on(&formula.0, Some(&kripke)), &kripke)
    }
    for_all(40, property as fn(_, _) -> _);
}

#[test]
fn a_pumped_run_of_a_circuit_violates_every_small_valuation() {
    fn property(formula: Requirements, netlist: Netlist, as_smv: bool) -> TestResult {
        let text = if as_smv { netlist.to_smv() } else { netlist.to_aiger() };
        confirm_pumping(&Trial::new(&formula.0, Some(&text)), &netlist.expanded())
    }
    for_all(20, property as fn(_, _, _) -> _);
}

#[test]
fn the_answer_is_monotone_in_each_parameter() {
    fn property(formula: Any<1>, kripke: Option<Kripke>) -> TestResult {
        let query = Trial::on(&formula.0, kripke.as_ref());
        let [Ok(kind)] = kinds(&query.formula)[..] else { return TestResult::discard() };
        let mut answers = (1..=5).map(|number| query.works_at(&[number])).collect_vec();
        if kind == Kind::Downward {
            answers.reverse();
        }
        // Leaving the parameter free is easier than any value.
        answers.push(is_positive(&query.ask(Options::default())));
        assert!(answers.is_sorted(), "{answers:?}");
        if answers.iter().all_equal() { TestResult::discard() } else { TestResult::passed() }
    }
    for_all(30, property as fn(_, _) -> _);
}
