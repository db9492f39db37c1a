//! `holds` for a trivial reason is said to be so, and an optimum of 1 says nothing of 0.

use serde_json::{Value, json};

use crate::check;
use crate::common::Scratch;

/// `n` counts from 0 to 2 for ever, so `never` is false.
const CLOCK: &str = "MODULE main IVAR i : boolean; VAR n : 0..3;
    ASSIGN init(n) := 0; next(n) := (n + 1) mod 3;
    DEFINE never := n = 3; start := n = 0; end := n = 2;";

fn first_line(model: &str, arguments: &[&str]) -> String {
    let run = Scratch::new().write("model", model).solver(&[&["check", "model"], arguments].concat());
    run.exits(0).stdout.lines().next().unwrap().to_owned()
}

#[test]
fn the_first_line_names_the_cause() {
    let cases: [(&[&str], &str); 7] = [
        (&["-f", "G (never -> F end)"], "vacuously: the trigger `never` never occurs."),
        (
            &["-f", "G (never -> F{<=u} end)", "--optimize"],
            "vacuously, with u = 1: the trigger `never` never occurs.",
        ),
        (&["-f", "end -> G never"], "vacuously: no run of the model satisfies `end`."),
        (&["-f", "F (start -> end)"], "vacuously: `end` could as well be `false`."),
        (
            &["-f", "G never", "--assume", "G i", "--assume", "F !i"],
            "vacuously: the assumptions contradict each other.",
        ),
        (
            &["-f", "G (i -> end)", "--assume", "F never"],
            "vacuously: no run of the model meets the assumptions.",
        ),
        (
            &["-f", "G (i -> never)", "--assume", "G !i"],
            "vacuously: the trigger `i` never occurs where it would count.",
        ),
    ];
    for (arguments, sentence) in cases {
        assert_eq!(first_line(CLOCK, arguments), format!("holds {sentence}"));
        let result = check(CLOCK, arguments).exits(0).says("is vacuous").result();
        assert!(result["vacuous"][0].is_string() && result["warnings"][0].is_string(), "{result}");
    }
}

#[test]
fn constraints_that_leave_no_run_make_the_whole_formula_vacuous() {
    let circuit = "aag 1 1 0 0 0 1 1\n2\n2\n0\n";
    assert_eq!(first_line(circuit, &[]), "holds vacuously: the model has no fair trace.");
    assert_eq!(check(circuit, &["--no-vacuity"]).result()["vacuous"], json!(["G !b0"]));
}

#[test]
fn only_the_implications_that_count_and_are_idle_are_listed() {
    let cases = [
        ("G (start -> X X end) & G (never -> end) & G (end -> X start)", json!(["never -> end"])),
        ("G (never -> (start -> end))", json!(["start -> end", "never -> (start -> end)"])),
        ("G (start -> X (end -> never))", json!(["end -> never"])),
        // Under a negation or an equivalence, `false` would not strengthen the formula.
        ("G ((never -> end) -> n < 3)", Value::Null),
        ("G ((never -> end) <-> true)", Value::Null),
        ("!F !(never -> end)", json!(["never -> end"])),
        ("G (never -> false)", Value::Null),
        // Of two occurrences, one is idle.
        ("(end -> X start) & G (end -> X start)", json!(["end -> X start"])),
    ];
    for (formula, vacuous) in cases {
        assert_eq!(check(CLOCK, &["-f", formula]).exits(0).result()["vacuous"], vacuous, "{formula}");
    }
}

#[test]
fn implications_inside_the_properties_of_an_smv_file_count() {
    let model = format!(
        "{CLOCK} INVARSPEC (start -> !end) & (n = 3 -> i) INVARSPEC end -> next(start)
         LTLSPEC G (never -> start) LTLSPEC G !(start & !(never -> end) | FALSE)"
    );
    let vacuous: Vec<Value> =
        check(&model, &[]).exits(0).results().iter().map(|it| it["vacuous"].clone()).collect();
    assert_eq!(json!(vacuous), json!([["n = 3 -> i"], null, ["never -> start"], ["never -> end"]]));
}

#[test]
fn a_search_that_is_too_long_says_so_and_leaves_the_verdict() {
    // The property is true of any trace. It takes 2^32 steps to repeat, in an order that squaring cannot follow.
    let counter =
        "MODULE main VAR n : 0..4294967295; ASSIGN init(n) := 0; next(n) := (69069 * n + 1) mod 4294967296;";
    let formula = ["-f", "G (n = 4294967295 -> F n = 4294967295)", "--certify"];
    let result = check(counter, &formula).exits(0).says("ran out of its allowance").result();
    assert_eq!([&result["vacuous"], &result["vacuity_complete"]], [&Value::Null, &json!(false)]);
    let result = check(counter, &[&formula[..], &["--no-vacuity"]].concat()).exits(0).result();
    assert_eq!(result["warnings"], Value::Null);
}

#[test]
fn an_optimum_of_one_says_that_parameters_start_there() {
    let scratch = Scratch::new();
    let ask = |more: &[&str]| scratch.write("model", CLOCK).solver(&[&["check", "model"], more].concat());
    let at_once = ["-f", "G (start -> F{<=u} n < 2) & G F{<=v} end", "--certify", "--report", "page.html"];
    for aim in ["--optimize", "--pareto"] {
        assert!(ask(&[&at_once[..], &[aim]].concat()).stdout.lines().next().unwrap().contains("start at 1"));
        assert!(scratch.read("page.html").contains("start at 1"));
        assert!(scratch.checker(&["cert.json"]).exits(0).stdout.contains("start at 1"));
        assert_eq!(ask(&[&at_once[..], &[aim, "--json"]].concat()).result()["at_minimum"], json!(["u"]));
    }
    for other in [&["-f", "G F{<=v} end", "--optimize"], &["-f", "G F{<=v} n < 3", "--set=v=1"]] {
        assert!(!ask(other).exits(0).stdout.contains("start at 1"));
    }
}
