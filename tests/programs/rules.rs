//! The rules on deadlocks, empty fairness and unknown names, in every format and every engine.

use serde_json::Value;

use crate::common::Scratch;
use crate::formats::SERVERS;
use crate::{ENGINES, check, check_gives, design};

/// Each stays in a state without `p`, or moves on to one with `p` that has no successor.
/// With each: whether that is an error by default, and how the path to it ends.
const DEAD_ENDS: [(&str, bool, &str); 3] = [
    (
        r#"{"initial": ["go"], "states": [{"name": "go", "labels": [], "next": ["go", "stuck"]},
                                          {"name": "stuck", "labels": ["p"], "next": []}]}"#,
        true,
        "1: stuck",
    ),
    (
        r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 t --BODY-- State: [!0] 0 0 1 State: [0] 1 "stuck" --END--"#,
        false,
        "1: stuck",
    ),
    ("MODULE main VAR p : boolean; INIT !p TRANS !p", true, "1: p = TRUE"),
];
const DEAD_END_CIRCUIT: (&str, bool, &str) = ("aag 2 1 1 0 0 0 1\n2\n4 2\n5\nl0 p\n", false, "1: p = TRUE");

fn dead_ends() -> impl Iterator<Item = (&'static str, bool, &'static str)> {
    DEAD_ENDS.into_iter().chain([DEAD_END_CIRCUIT])
}

#[test]
fn a_deadlock_is_an_error_that_shows_the_path() {
    for (model, by_default, path) in dead_ends() {
        for engine in ENGINES {
            let asked = ["-f", "G !p", "--engine", engine, "--deadlock", "error"];
            check(model, if by_default { &asked[..4] } else { &asked }).exits(2).says("deadlock").says(path);
        }
        if !by_default {
            check_gives(model, &["-f", "G !p"], "holds");
        }
    }
}

#[test]
fn a_deadlock_can_repeat_or_be_ignored() {
    for (model, ..) in dead_ends() {
        check_gives(model, &["-f", "G !p", "--deadlock", "ignore"], "holds");
        check_gives(model, &["-f", "G !p", "--deadlock", "loop"], "fails");
        check_gives(model, &["-f", "G (p -> G p)", "--deadlock", "loop"], "holds");
        check_gives(model, &["-f", "G (p -> F{<=u} !p)", "--deadlock", "loop"], "fails");
    }
}

#[test]
fn stats_counts_deadlocks() {
    for (model, ..) in dead_ends() {
        let stats =
            Scratch::new().write("model", model).solver(&["stats", "model", "--json"]).exits(0).result();
        assert_eq!([&stats["states"], &stats["deadlocks"]], [2, 1], "{model}");
    }
}

#[test]
fn a_deadlock_counts_if_it_is_reachable_whatever_the_formula_reads() {
    let json = r#"{"initial": ["a"], "states": [{"name": "a", "labels": ["p"], "next": ["a"]},
                                                {"name": "b", "labels": [], "next": []}]}"#;
    for model in [json, "MODULE main VAR p : boolean; INIT p TRANS p & next(p)"] {
        for result in check_gives(model, &["-f", "G p"], "holds") {
            assert_eq!(result["warnings"], Value::Null);
        }
    }
    let aside = "MODULE main VAR p : boolean; n : 0..3; INIT n = 0 TRANS next(n) = n + 1";
    check(aside, &["-f", "G p"]).exits(2).says("deadlock").says("n = 3");
    check_gives(aside, &["-f", "G p", "--deadlock", "ignore"], "holds");
}

#[test]
fn a_model_without_a_fair_trace_satisfies_everything_with_a_warning() {
    let models = [
        r#"{"initial": ["a"], "fair": [["b"]], "states": [{"name": "a", "labels": [], "next": ["a"]},
                                                          {"name": "b", "labels": ["p"], "next": ["a"]}]}"#,
        r#"{"initial": ["a"], "fair": [[]], "states": [{"name": "a", "labels": ["p"], "next": ["a"]}]}"#,
        r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: 1 Inf(0) --BODY-- State: 0 [t] 0 --END--"#,
        r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 f --BODY-- State: 0 [t] 0 --END--"#,
        r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 t --BODY-- State: 0 [t] 1 --END--"#,
        "MODULE main VAR p : boolean; q : boolean; ASSIGN next(q) := FALSE; FAIRNESS q",
        "MODULE main VAR p : boolean; INIT p & !p",
        "aag 2 1 1 0 0 0 0 0 1\n2\n4 0\n4\ni0 p\n",
        "aag 1 1 0 0 0 0 1\n2\n0\ni0 p\n",
    ];
    for model in models {
        for arguments in [&["-f", "p & !p"][..], &["-f", "G F{<=u} p", "--optimize"]] {
            for result in check_gives(model, arguments, "holds") {
                assert!(result["warnings"].to_string().contains("has no fair trace"), "{model}");
            }
        }
        check(model, &["-f", "p"]).exits(0).says("has no fair trace");
    }
    for server in SERVERS.map(design) {
        assert_eq!(Scratch::new().solver(&["check", &server, "-f", "!req"]).exits(0).stderr, "");
    }
}

#[test]
fn an_unknown_name_is_an_error_that_suggests_the_nearest() {
    for server in SERVERS.map(design) {
        // It is an error even where the formula does not depend on it.
        for formula in ["G (req -> F grnat)", "true | grnat"] {
            Scratch::new()
                .solver(&["check", &server, "-f", formula])
                .exits(2)
                .says("`grnat`")
                .says("mean `grant`?");
        }
    }
}

#[test]
fn deadlock_is_decided_in_a_model_with_too_many_states_to_list() {
    // Forty nearly free bits, and a clock that stops at 9 if it may not wrap.
    let apart: String =
        (0..39).map(|bit| format!(" TRANS !(next(b[{bit}]) & next(b[{}]) & b[{bit}])", bit + 1)).collect();
    let model = |rule: &str| {
        format!(
            "MODULE main VAR b : array 0..39 of boolean; n : 0..9; ASSIGN init(n) := 0; next(n) := (n + 1) mod 10; {apart} {rule}"
        )
    };
    assert_eq!(check(&model(""), &["-f", "G true"]).exits(0).result()["warnings"], Value::Null);
    check(&model("TRANS next(n) > n"), &["-f", "G true"]).exits(2).says("deadlock").says("n = 9");
}

#[test]
fn a_fault_that_only_the_formula_reads_is_an_error() {
    let model = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 3;
                 DEFINE partial := case n < 2 : TRUE; esac; enough := case n < 3 : TRUE; esac;";
    check(model, &["-f", "G partial"]).exits(2).says("no true branch").says("n = 2");
    check(model, &["-f", r#"G "6 / n > 1""#]).exits(2).says("divisor is zero");
    check_gives(model, &["-f", "G enough"], "holds");
}

#[test]
fn the_syntax_of_an_invariant_decides_whether_a_deadlock_counts_and_the_claim_says_which() {
    let model = "MODULE main IVAR i : boolean; VAR x : boolean; INIT !x TRANS !x DEFINE any := i | !i;";
    let cases = [
        ("!x", "ignore", 1, "which may end in a deadlock"),
        ("!x & (x -> i)", "ignore", 0, "with a step from each of its states"),
        ("!x & any", "ignore", 0, "with a step from each of its states"),
        ("!x & any", "loop", 1, "with deadlocks repeating"),
        ("x -> next(x)", "loop", 0, "with deadlocks repeating"),
    ];
    for (invariant, deadlock, status, words) in cases {
        let scratch = Scratch::new();
        scratch.write("model", format!("{model} INVARSPEC {invariant}"));
        scratch.solver(&["check", "model", "--deadlock", deadlock, "--certify"]).exits(status);
        assert!(scratch.checker(&["cert.json"]).exits(0).stdout.contains(words), "{invariant}");
    }
}

#[test]
fn every_warning_is_in_the_json_result() {
    let model = "MODULE main VAR x : boolean; SPEC AG x LTLSPEC G (x | !x)";
    let runs = [
        check(model, &[]),
        check("MODULE main VAR Fx : boolean;", &["-f", "true", "--assume", "Fx"]),
        Scratch::new().solver(&["implies", "--json", "-f", "p", "-f", "GFp"]),
    ];
    for run in runs {
        let warning = run.result()["warnings"][0].as_str().unwrap().trim_end().to_owned();
        assert_eq!(run.stderr.trim_end(), format!("warning: {warning}"));
    }
}
