//! A counterexample is a path of the whole model, though the search saw only a part of it.

use itertools::Itertools;
use serde_json::Value;

use crate::check_gives;
use crate::common::Scratch;

/// The formulas read `busy` alone. The counter and the echo lie outside its cone, and `noise` is free.
const MODEL: &str = "MODULE main
    VAR ask : boolean; busy : boolean; ticks : 0..4; noise : {low, mid, high}; echo : {low, mid, high};
    ASSIGN
      init(busy) := FALSE;  next(busy) := ask;
      init(ticks) := 2;     next(ticks) := (ticks + 1) mod 5;
      init(echo) := high;   next(echo) := ask ? noise : mid;
    FAIRNESS !busy";

/// Asserts that the positions of the result, taken in this order, are a run of the model.
fn assert_is_run(result: &Value, positions: &[usize]) {
    let at = |name: &str, position: usize| result["variables"][name][position].clone();
    assert_eq!([at("busy", 0), at("ticks", 0), at("echo", 0)], [Value::from(false), 2.into(), "high".into()]);
    for (&now, &then) in positions.iter().tuple_windows() {
        assert_eq!(at("busy", then), at("ask", now), "{result}");
        assert_eq!(at("ticks", then), (at("ticks", now).as_u64().unwrap() + 1) % 5, "{result}");
        let echo = if at("ask", now) == true { at("noise", now) } else { "mid".into() };
        assert_eq!(at("echo", then), echo, "{result}");
    }
}

/// The positions of the lasso and the return to its loop, with each marked segment `more` more times.
fn positions(result: &Value, more: usize) -> Vec<usize> {
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let mut positions = Vec::new();
    for position in 0..result["variables"]["busy"].as_array().unwrap().len() {
        positions.push(position);
        for segment in result["repeat"].as_array().into_iter().flatten().filter(|it| it["to"] == position) {
            (0..more).for_each(|_| positions.extend(number(&segment["from"])..=position));
        }
    }
    [positions, vec![number(&result["loop_start"])]].concat()
}

#[test]
fn a_lasso_replays_with_the_variables_outside_the_cone() {
    let formula = "F G !busy";
    for result in check_gives(MODEL, &["-f", formula], "fails") {
        assert_is_run(&result, &positions(&result, 0));
        let trace = result["trace"].as_str().unwrap();
        Scratch::new().solver(&["eval", "--trace", trace, "-f", formula]).exits(1);
        Scratch::new()
            .solver(&["eval", "--trace", trace, "-f", "G (ticks = 4 -> X ticks = 0) & G F ticks = 4"])
            .exits(0);
    }
}

#[test]
fn a_pumped_lasso_replays_however_often_its_segments_repeat() {
    for result in check_gives(MODEL, &["-f", "G F{<=u} !busy"], "fails") {
        for more in [0, 1, 7] {
            let positions = positions(&result, more);
            assert_is_run(&result, &positions);
            let is_busy = |&position: &usize| result["variables"]["busy"][position] == true;
            assert!(positions.split(|position| !is_busy(position)).any(|wait| wait.len() > more), "{result}");
        }
    }
}

#[test]
fn the_trace_against_the_next_better_value_replays() {
    for result in check_gives(MODEL, &["-f", "G{<l} !(busy & Y busy)", "--optimize"], "holds") {
        assert_eq!(result["valuation"]["l"], 2);
        let breaker = &result["next_better"][0];
        assert_is_run(breaker, &positions(breaker, 0));
    }
}

#[test]
fn a_latch_outside_the_cone_is_in_the_trace_of_a_circuit() {
    let circuit = "aag 2 1 1 0 0\n2\n4 5\ni0 p\nl0 toggle\n";
    for result in check_gives(circuit, &["-f", "F p"], "fails") {
        let trace = result["trace"].as_str().unwrap();
        Scratch::new()
            .solver(&["eval", "--trace", trace, "-f", "!toggle & G (toggle xor X toggle) & G !p"])
            .exits(0);
    }
}
