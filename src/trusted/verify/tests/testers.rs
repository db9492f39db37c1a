//! The product circuit by itself, with no engine: which traces have a fair run, and what it costs.

use std::collections::HashSet;

use indexmap::IndexSet;
use itertools::{Itertools, iproduct};

use super::super::obligations::{Product, degeneralise};
use super::question;
use crate::monitor;
use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Decision, Monitors, Signal, Task};
use crate::trusted::formula::Formula;
use crate::trusted::lower::Term;

/// The product with the model that has every trace.
fn product(text: &str, is_relaxed: bool) -> (Formula, Product) {
    let (question, budget) = (question(Task::Sat, text), Budget::unlimited());
    let core = question.core(&[], &budget).unwrap().with_counters(&budget).unwrap();
    let monitors = monitor::monitors(&question.formula, &core, &budget).unwrap();
    let product = Product::with_testers(&question.system, &core, &monitors, is_relaxed, &budget).unwrap();
    (question.formula, product)
}

/// Tries every guess at every position. The circuit must have one fairness condition.
fn has_fair_run(Product { circuit, props, .. }: &Product, trace: &Lasso) -> bool {
    let inputs = (0..1 << circuit.inputs.len()).map(Bits::from_number).collect_vec();
    let spells = |input: &Bits, letter: &Bits| {
        let place = |prop| circuit.inputs.iter().position(|input| input == prop).unwrap();
        props.iter().enumerate().all(|(index, prop)| input.contains(place(prop)) == letter.contains(index))
    };
    let (mut states, mut steps) = (IndexSet::from([(0, Bits::default())]), Vec::new());
    for from in 0.. {
        let Some((at, latches)) = states.get_index(from).cloned() else { break };
        let next = if at + 1 < trace.letters.len() { at + 1 } else { trace.loop_start };
        for input in inputs.iter().filter(|input| spells(input, &trace.letters[at])) {
            let values = circuit.evaluate(&latches, input);
            if circuit.constraint.value(&values) {
                let (to, _) = states.insert_full((next, circuit.next_state(&values)));
                steps.push((from, to, circuit.fair[0].value(&values)));
            }
        }
    }
    let reaches = |start: usize, goal: usize| {
        let (mut reached, mut todo) = (HashSet::from([start]), vec![start]);
        while let Some(state) = todo.pop() {
            let onward = steps[steps.partition_point(|step| step.0 < state)..].iter();
            let targets = onward.take_while(|step| step.0 == state).map(|step| step.1);
            todo.extend(targets.filter(|&to| reached.insert(to)));
        }
        reached.contains(&goal)
    };
    steps.iter().rev().any(|&(from, to, is_fair)| is_fair && reaches(to, from))
}

/// Traces on which `q` is true at 0 and 2, and `p` changes at an end of the window or just beside it.
fn traces(formula: &Formula, first: usize, last: usize) -> Vec<Lasso> {
    let loop_start = last + 4;
    let near_the_ends =
        [first - 1, first, first + 2, last, last + 1, last + 2, last + 3].into_iter().unique();
    let exceptions = near_the_ends.flat_map(|at| [vec![at], (at..=loop_start).collect()]);
    let trace = |(exceptions, mostly): (Vec<usize>, bool)| {
        let p = |at| mostly != exceptions.contains(&at);
        let holds = |at, prop: &str| if prop == "p" { p(at) } else { at == 0 || at == 2 };
        let letter = |at| Bits::from_bools(formula.props.iter().map(|prop| holds(at, prop)));
        let props = formula.props.iter().cloned().collect();
        Lasso { props, letters: (0..=loop_start).map(letter).collect(), loop_start }
    };
    iproduct!(exceptions.chain([vec![first - 1, last + 1]]), [false, true]).map(trace).collect()
}

/// The windows are kept by a shift register, by one pair of counters, and by two.
#[test]
fn a_window_has_a_run_on_just_its_traces_and_relaxing_it_takes_none_away() {
    let (windows, mut truths) = ([(6, 6), (5, 8), (11, 22), (13, 24)], [0; 2]);
    let places = ["P", "P & X X P", "G (q -> P)"];
    for ((first, last), operator, place, is_relaxed) in iproduct!(windows, ["F", "G"], places, [false, true])
    {
        let text = place.replace('P', &format!("({operator}[{first}:{last}] p)"));
        let (formula, mut product) = product(&text, is_relaxed);
        degeneralise(&mut product.circuit);
        for trace in traces(&formula, first, last) {
            let truth = trace.satisfies(&formula, &[], &Budget::unlimited()).unwrap();
            if truth || !is_relaxed {
                assert_eq!(has_fair_run(&product, &trace), truth, "{text} on {trace}, relaxed: {is_relaxed}");
                truths[usize::from(truth)] += 1;
            }
        }
    }
    assert!(truths[0] > 100 && truths[1] > 100, "{truths:?}");
}

/// Another choice might be just as sound, but a proof names the latches, so it would be another format.
#[test]
fn each_operator_gets_the_tester_that_the_format_fixes() {
    let formulas = [
        "X[4] p",
        "X[5] p",
        "X[30] p",
        "X[30] p & X X[30] p",
        "G (q -> X[4] p)",
        "G (q -> X[30] p)",
        "G (q -> F[9:30] p)",
        "G (q -> F[10:30] p)",
        "G (q -> F[11:30] p)",
        "G (q -> G[11:30] p)",
        "G (q -> F[40:60] p)",
        "G ((p & q) U r)",
        "p U q",
        "G <A> (len{=2} & <E> p)",
        "G <A> (<B> p & right(q))",
        "G <A>{>9} (<B> p & right(q))",
        "G <A>{>9} (!<E> q & right(p))",
        "G [A]{>9} <B> p",
        "G [A] (<B> p -> <E> F q)",
    ];
    let size = |text, is_relaxed| {
        let circuit = product(text, is_relaxed).1.circuit;
        format!("{:>8}{:>7}{:>5}", circuit.latches.len(), circuit.inputs.len(), circuit.fair.len())
    };
    let row = |text| format!("{text:32}{}   {}", size(text, false), size(text, true));
    let heading = format!("{:32} latches inputs fair    the same, relaxed", "formula");
    insta::assert_snapshot!([heading].into_iter().chain(formulas.map(row)).join("\n"));
}

/// Else its signal would get a guess, and the inputs after that other numbers.
#[test]
fn a_decision_that_no_run_reaches_adds_nothing() {
    let (question, budget) = (question(Task::Sat, "X p & <A> (<B> q & right(r))"), Budget::unlimited());
    let core = question.core(&[], &budget).unwrap().with_counters(&budget).unwrap();
    let size = |monitors: &Monitors| {
        Product::with_testers(&question.system, &core, monitors, false, &budget).unwrap().circuit.aig.size()
    };
    let mut monitors = monitor::monitors(&question.formula, &core, &budget).unwrap();
    let before = size(&monitors);
    let next = core.used().into_iter().find(|&term| matches!(core[term], Term::Next(_))).unwrap();
    for entry in &mut monitors.0 {
        entry.monitor.decisions.push(Decision::If(Signal(next as u32, 0), 0, 0));
    }
    assert_eq!(size(&monitors), before);
}
