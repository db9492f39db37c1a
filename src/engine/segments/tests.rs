use super::*;
use crate::trusted::certificate::Task;
use crate::trusted::formula::random::Options;
use crate::trusted::formula::{Formula, parse_property};

fn question(task: Task, formula: Formula) -> Question {
    let system = System::universal(formula.props.len());
    Question::new(task, formula, system)
}

fn parsed(task: Task, formula: &str) -> Question {
    question(task, parse_property("formula", formula).unwrap().formula)
}

/// The lengths of the prefix and of the loop of the witness.
fn witness(task: Task, formula: &str, valuation: &[Value]) -> Option<(usize, usize)> {
    let question = parsed(task, formula);
    assert!(suits(&question, valuation), "{formula}");
    let run = search_for(&ROUNDS, &question, valuation, &Budget::unlimited()).unwrap()?;
    Some((run.loop_start, run.steps.len() - run.loop_start))
}

/// Every lasso that the encoding admits is a witness, not only the first that a search would take.
#[test]
fn the_encoding_is_sound() {
    let (budget, mut found) = (Budget::unlimited(), 0);
    for seed in 0..400 {
        let formula = Options { depth: 4, max_constant: 9, ..Options::default() }.seeded(seed);
        let question = question(if seed % 2 == 0 { Task::Sat } else { Task::Implies }, formula);
        let goal = Goal::new(&question, &[], &budget).unwrap();
        for ((prefix, cycle), lengths) in iproduct!([(0, 2), (1, 1), (2, 3)], [Lengths::Unit, Lengths::Free])
        {
            let mut attempt = Attempt::new(&goal, Shape { prefix, cycle }, lengths, &budget).unwrap();
            if let Some(inputs) = attempt.solve(&budget).unwrap() {
                let run = confirmed(&question, &[], &goal, &inputs, &budget);
                assert!(run.is_ok(), "{} on {inputs:?}", question.formula);
                found += 1;
            }
        }
    }
    assert!(found > 1000, "only {found} lassos were put to the test");
}

#[test]
fn short_lassos_are_found_whatever_the_constants() {
    for (formula, lengths) in [
        ("G[0,1000000] (a -> G[200000,900000] b) & G[500000,600000] a", (0, 1)),
        ("F go & G (go -> <A>{<=200000} (<D>{>=100000} locked & right(commit)))", (1, 1)),
        ("G (p xor X p) & G (p -> X[999999] !p) & G F[70000,70001] p", (2, 2)),
    ] {
        assert_eq!(witness(Task::Sat, formula, &[]), Some(lengths), "{formula}");
    }
}

#[test]
fn deadlines_that_only_just_fit() {
    let hops = "G (a -> F{<=1000} b) & G (b -> F{<=1000} c)";
    let sparse = "[A] [A]{<=2000} !(left(retry) & <D> retry & right(retry))";
    for (formula, least_length) in [
        (format!("{hops} & F (a & G{{<2000}} !c)"), 2001),
        ("G (a -> !c U[1000,2000] b) & G (b -> F[1000,2000] c) & F (a & G[0,3999] !c)".into(), 3000),
        (format!("G F{{<=999}} retry & {sparse}"), 1000),
        ("G (ack -> O[1000,1001] req & H[1,999] !req) & G (req -> !ack) & G F ack".into(), 1000),
        ("G F go & G (go -> !busy & <A>{<=1002} (<D>{>=1000} busy & right(done)))".into(), 1001),
    ] {
        let (prefix, period) = witness(Task::Sat, &formula, &[]).expect(&formula);
        assert!(prefix + period >= least_length, "{formula}");
    }
}

#[test]
fn an_open_parameter_gets_the_shortest_loop() {
    let heartbeat = "G F{<=u} beat & G (beat -> X G{<5000} !beat)";
    assert_eq!(witness(Task::Sat, heartbeat, &[Value::Unbounded]).map(|(_, period)| period), Some(5001));
}

#[test]
fn a_counterexample_violates_the_formula() {
    assert!(witness(Task::Implies, "G F{<=1000} p -> G F{<=999} p", &[]).is_some());
}

#[test]
fn it_gives_up() {
    let too_soon = "F{<=1000} ack & G{<=1000} !ack";
    assert!(
        search_for(&ROUNDS[..1], &parsed(Task::Sat, too_soon), &[], &Budget::unlimited()).unwrap().is_none()
    );
    assert_eq!(witness(Task::Sat, "X[1000] false", &[]), None);
    let stopped = search_for(&ROUNDS, &parsed(Task::Sat, too_soon), &[], &Budget::unlimited().with_fuel(100));
    assert!(matches!(stopped, Err(Error::Limit(Limit::Cancelled))));
    assert!(!suits(&parsed(Task::Sat, "G (req -> F{<=u} ack) & F[3,9] req"), &[Value::Unbounded]));
}
