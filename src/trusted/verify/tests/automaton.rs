//! The tableau and the product, against evaluation from the definitions.
//!
//! In a model with one trace, the negated formula must have a fair run exactly if the trace violates
//! the formula. The explicit engine searches the tableau, and the symbolic one the product circuit.

use itertools::Itertools;
use quickcheck::Gen;
use serde_json::json;

use super::super::obligations::{count_rounds, family_system};
use super::by;
use crate::Engine;
use crate::support::budget::Budget;
use crate::trace::{self, Lasso};
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Family, Task};
use crate::trusted::formula::parse_property;
use crate::trusted::formula::random::Options;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::{Run, Step};

fn model_of(trace: &Lasso) -> String {
    let state = |(at, letter): (usize, &Bits)| {
        let next = if at + 1 < trace.letters.len() { at + 1 } else { trace.loop_start };
        let labels = letter.iter().map(|prop| trace.props[prop].name()).collect_vec();
        json!({"name": at.to_string(), "labels": labels, "next": [next.to_string()]})
    };
    let states = trace.letters.iter().enumerate().map(state).collect_vec();
    json!({"props": trace.props.iter().map(|it| it.name()).collect_vec(), "initial": ["0"], "states": states})
        .to_string()
}

/// Asks about the formula and about its negation, so that one has a run and the other none.
fn compare(formula: &str, trace: &Lasso) {
    compare_by(&[Engine::Automata, Engine::Symbolic], formula, trace);
}

pub fn compare_by(engines: &[Engine], formula: &str, trace: &Lasso) -> bool {
    let parsed = parse_property("test", formula).unwrap().formula;
    let truth = trace.satisfies(&parsed, &[], &Budget::unlimited()).unwrap();
    for (formula, truth) in [(formula.to_owned(), truth), (format!("!({formula})"), !truth)] {
        for &engine in engines {
            let verdict = by(engine, Some(&model_of(trace)), &formula).claim.verdict;
            assert_eq!(verdict, Task::Check.verdict(truth), "{formula} on {trace}, by {engine:?}");
        }
    }
    truth
}

#[test]
fn random_formulas_have_a_run_on_just_their_traces() {
    let random = &mut Gen::from_size_and_seed(10, 1);
    for _ in 0..40 {
        let formula = Options::default().generate(random);
        compare(&formula.to_string(), &trace::random::lasso(random, &["p", "q"], 3));
    }
}

/// Several promises of one monitor are open at every position, so some eventuality is always open.
#[test]
fn overlapping_eventualities_are_each_met_or_each_missed() {
    let formulas =
        ["G <A> (<B> <B> right(p) & right(q))", "G <A> (<E> (p & len{=2}) & right(q))", "G (p U X q)"];
    for (formula, trace) in
        formulas.into_iter().cartesian_product(["cycle{p; p; q}", "p; p; q; cycle{p; !p & !q}"])
    {
        compare(formula, &Lasso::parse("test", trace).unwrap());
    }
}

/// Random formulas seldom depend on a monitor's memory, or on two signals that are read both ways.
#[test]
fn what_a_position_remembers_and_tests_is_exact() {
    let formulas = [
        "G (q -> O{<=2} p)",
        "G (q -> <Abar> (len{=2} & <Ebar> (left(p) & len{=3})))",
        "G (q -> !Y (p & Y true))",
        "G <A>{=1} (p xor q)",
    ];
    let traces = ["cycle{p; !p & !q; q}", "cycle{p; q; q; q}", "cycle{p & q}"];
    for (formula, trace) in formulas.into_iter().cartesian_product(traces) {
        compare(formula, &Lasso::parse("test", trace).unwrap());
    }
}

/// If it had no fair trace, every family would pass for a family of witnesses.
#[test]
fn the_model_of_a_family_has_its_steps_and_colours_and_is_fair_round_the_loop() {
    let family = Family {
        run: Run { steps: vec![Step::default(); 4], loop_start: 1 },
        cycles: [(2, 3)].into(),
        chosen_changes: Bits::from_iter([0]),
        pumped_changes: Bits::from_iter([1]),
    };
    let system = family_system(&family, [1, 0, 1, 0].map(Bits::from_number).into(), 1);
    let take = |((from, letter), to)| {
        let step = Step { state: Bits::from_number(from), input: Bits::from_number(letter) };
        let (_, met) = system.take(&step, &Bits::from_number(to))?;
        Some((from, letter, to, met.contains(0)))
    };
    let steps = (0..4).cartesian_product(0..8).cartesian_product(0..4).filter_map(take).collect_vec();
    let expected = [(0, 3, 1, false), (1, 4, 2, false), (2, 1, 3, false), (3, 0, 1, true), (3, 0, 2, false)];
    assert_eq!((system.conditions(), steps), (1, expected.into()));
}

#[test]
fn the_last_latch_rises_when_all_conditions_have_been_met_so_often() {
    for (conditions, rounds) in (0..3).cartesian_product(1..3) {
        let mut circuit = Circuit::default();
        circuit.fair = (0..conditions).map(|_| circuit.add_input()).collect();
        count_rounds(&mut circuit, rounds);
        assert!(circuit.latches.iter().all(|latch| latch.reset == Some(false)));
        for word in (0..4).map(|_| 0..1 << conditions).multi_cartesian_product() {
            let (mut state, mut met, mut complete) = (Bits::default(), 0, 0);
            for input in word {
                state = circuit.next_state(&circuit.evaluate(&state, &Bits::from_number(input)));
                met |= input;
                if met + 1 == 1 << conditions {
                    (met, complete) = (0, complete + 1);
                }
                assert_eq!(state.contains(circuit.latches.len() - 1), complete >= rounds);
            }
        }
    }
}
