//! The check of monitors, and the inclusion that it uses, against a plain walk over all letters.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use quickcheck::Gen;

use super::super::obligations::Inclusion;
use super::super::{Condition, Refusal, monitors};
use super::question;
use crate::support::budget::Budget;
use crate::trusted::certificate::{Decision, Monitor, Signal, Task, TermMonitor};
use crate::trusted::formula::Value;
use crate::trusted::formula::random::below;

/// What a monitor does in a state, given the signals that are true.
fn step(monitor: &Monitor, state: u32, letter: &[Signal]) -> (bool, u32) {
    let mut at = monitor.states[state as usize];
    loop {
        match monitor.decisions[at as usize] {
            Decision::Go(accepts, next) => return (accepts, next),
            Decision::If(signal, low, high) => at = if letter.contains(&signal) { high } else { low },
        }
    }
}

/// Every set of the signals that these monitors test.
fn letters<'a>(monitors: impl IntoIterator<Item = &'a Monitor>) -> Vec<Vec<Signal>> {
    let tested =
        |monitor: &'a Monitor| (0..monitor.decisions.len() as u32).filter_map(|at| monitor.view().tested(at));
    monitors.into_iter().flat_map(tested).unique().powerset().collect()
}

/// Whether `successors` gives some, and so finds nothing wrong, wherever it can get from `start`.
fn holds_throughout<T: Ord + Copy>(start: T, successors: impl Fn(T) -> Option<Vec<T>>) -> bool {
    let (mut seen, mut todo) = (BTreeSet::from([start]), vec![start]);
    while let Some(at) = todo.pop() {
        let Some(next) = successors(at) else { return false };
        todo.extend(next.into_iter().filter(|&next| seen.insert(next)));
    }
    true
}

/// Whether two monitors of a term agree on every interval of every trace.
fn are_equivalent(pair: [&TermMonitor; 2]) -> bool {
    let letters = letters(pair.iter().flat_map(|entry| entry.history.iter().chain([&entry.monitor])));
    let advance = |entry: &TermMonitor, (past, state): (u32, u32), letter: &[Signal]| {
        let mut letter = letter.to_vec();
        let mut next_past = 0;
        if let Some(history) = &entry.history {
            letter.retain(|signal| signal.0 != entry.term);
            letter.extend((0..8).filter(|bit| past >> bit & 1 == 1).map(|bit| Signal(entry.term, bit)));
            next_past = step(history, past, &letter).1;
        }
        (next_past, step(&entry.monitor, state, &letter))
    };
    holds_throughout([(0, 0); 2], |at| {
        let mut successors = Vec::new();
        for letter in &letters {
            let [(p, (says, a)), (q, (other_says, b))] =
                [0, 1].map(|side| advance(pair[side], at[side], letter));
            (says == other_says).then_some(())?;
            // The interval goes on, or a new one begins.
            successors.extend([[(p, a), (q, b)], [(p, 0), (q, 0)]]);
        }
        Some(successors)
    })
}

/// Every monitor that differs from this one in one answer, one target or one test.
fn neighbours(monitor: &Monitor) -> Vec<Monitor> {
    let variants = |decision| match decision {
        Decision::Go(accepts, next) => {
            let others = (0..monitor.states.len() as u32).filter(|&other| other != next);
            others.map(|other| Decision::Go(accepts, other)).chain([Decision::Go(!accepts, next)]).collect()
        }
        Decision::If(signal, low, high) => {
            vec![Decision::If(signal, low, low), Decision::If(signal, high, high)]
        }
    };
    let with = |at: usize, decision| {
        let mut neighbour = monitor.clone();
        neighbour.decisions[at] = decision;
        neighbour
    };
    let decisions = monitor.decisions.iter().enumerate();
    decisions
        .flat_map(|(at, &decision)| variants(decision).into_iter().map(move |new| with(at, new)))
        .collect()
}

#[test]
fn a_changed_monitor_passes_only_if_it_means_the_same() {
    let formulas = [
        "<A> (left(p) xor <B> right(q))",
        "<A>{<=u} (p & len{>2})",
        "<A> <E> (left(p) & len{=2})",
        "<Abar> (p & len{>1})",
        "<A> [Bbar] !(p & len{=3})",
        "<A> (<Bbarw> (p & right(q)) & len{>1})",
        "<A> <Ebar> (left(p) & len{=3})",
        "<A> [Ebar] (p | left(q))",
    ];
    let budget = Budget::unlimited();
    for formula in formulas {
        let question = question(Task::Sat, formula);
        let core = question.core(&vec![Value::Unbounded; question.kinds.len()], &budget).unwrap();
        let honest = crate::monitor::monitors(&question.formula, &core, &budget).unwrap();
        monitors::check(&core, &honest, &budget).unwrap();
        for (index, entry) in honest.0.iter().enumerate() {
            let monitors = neighbours(&entry.monitor)
                .into_iter()
                .map(|monitor| TermMonitor { monitor, ..entry.clone() });
            let histories = entry.history.iter().flat_map(neighbours);
            for changed in monitors
                .chain(histories.map(|history| TermMonitor { history: Some(history), ..entry.clone() }))
            {
                if are_equivalent([entry, &changed]) {
                    continue;
                }
                let mut forged = honest.clone();
                forged.0[index] = changed;
                let outcome = monitors::check(&core, &forged, &budget);
                let culprit = format!("term {} ", entry.term);
                let blames = matches!(&outcome, Err(Refusal::Broken(Condition::MonitorAgrees, why)) if why.contains(&culprit));
                assert!(blames, "{formula}: {outcome:?} for {:?}", forged.0[index]);
            }
        }
    }
}

/// A monitor over two signals. Its tests are in order, and it seldom refuses, so that states compare.
fn random_monitor(random: &mut Gen) -> Monitor {
    let (states, mut monitor) = (2 + below(random, 5), Monitor::default());
    let goes = iproduct!(0..states as u32, [false, true]).map(|(next, accepts)| Decision::Go(accepts, next));
    monitor.decisions.extend(goes);
    let bias = below(random, 2);
    let go =
        |random: &mut Gen| (2 * below(random, states) + (bias ^ usize::from(below(random, 4) == 0))) as u32;
    for _ in 0..states {
        let mut root = go(random);
        for signal in (0..below(random, 3) as u32).rev() {
            monitor.decisions.push(Decision::If(Signal(signal, 0), go(random), root));
            root = monitor.decisions.len() as u32 - 1;
        }
        monitor.states.push(root);
    }
    monitor
}

fn includes(monitor: &Monitor, wide: u32, narrow: u32) -> bool {
    let letters = letters([monitor]);
    holds_throughout((wide, narrow), |(wide, narrow)| {
        let both = |letter: &Vec<Signal>| (step(monitor, wide, letter), step(monitor, narrow, letter));
        letters
            .iter()
            .map(both)
            .map(|(wide, narrow)| (wide.0 >= narrow.0).then_some((wide.1, narrow.1)))
            .collect()
    })
}

#[test]
fn inclusion_agrees_with_a_walk_over_all_letters() {
    let (random, budget, mut strict) = (&mut Gen::from_size_and_seed(10, 1), Budget::unlimited(), 0);
    for _ in 0..150 {
        let monitor = random_monitor(random);
        let mut inclusion = Inclusion::new(monitor.view(), &budget).unwrap();
        let states = 0..monitor.states.len() as u32;
        let truth =
            iproduct!(states.clone(), states).map(|(a, b)| (a, b, includes(&monitor, a, b))).collect_vec();
        for &(wide, narrow, truth) in &truth {
            let answer = inclusion.includes(wide, narrow, &budget).unwrap();
            assert_eq!(answer, truth, "{wide} and {narrow} of {monitor:?}");
            strict += usize::from(answer && wide != narrow);
        }
    }
    assert!(strict > 100, "{strict}");
}

#[test]
fn a_set_keeps_just_its_widest_states() {
    let (random, budget) = (&mut Gen::from_size_and_seed(10, 2), Budget::unlimited());
    for _ in 0..100 {
        let monitor = random_monitor(random);
        let (mut inclusion, mut set) = (Inclusion::new(monitor.view(), &budget).unwrap(), Vec::new());
        let given = (0..4).map(|_| below(random, monitor.states.len()) as u32).collect_vec();
        given.iter().for_each(|&state| inclusion.insert(&mut set, state, &budget).unwrap());

        let is_dead =
            |state| monitor.decisions[monitor.states[state as usize] as usize] == Decision::Go(false, state);
        let is_covered =
            |&state: &u32| is_dead(state) || set.iter().any(|&kept| includes(&monitor, kept, state));
        assert!(given.iter().all(is_covered), "{given:?} as {set:?} in {monitor:?}");
        assert!(set.is_sorted() && set.iter().all(|&state| given.contains(&state) && !is_dead(state)));
        assert!(set.iter().permutations(2).all(|pair| !includes(&monitor, *pair[0], *pair[1])));
    }
}

/// Otherwise a bound of `n` would cost `n` steps for each of `n` squared comparisons.
#[test]
fn states_along_a_counter_and_dead_states_compare_without_a_search() {
    // State `n` accepts the next `5 - n` positions. States 6 and 7 are no part of the counter.
    let counter = (0..=5).map(|read| Decision::Go(read < 5, 5.min(read + 1)));
    let decisions = counter.chain([Decision::Go(true, 6), Decision::Go(false, 6)]).collect();
    let monitor = Monitor { states: (0..8).collect(), decisions };
    let mut inclusion = Inclusion::new(monitor.view(), &Budget::unlimited()).unwrap();
    let no_effort = Budget::unlimited().with_fuel(0);
    for (wide, narrow) in iproduct!(0..=5, 0..=5).chain([(7, 5)]) {
        assert_eq!(inclusion.includes(wide, narrow, &no_effort), Ok(includes(&monitor, wide, narrow)));
    }
}
