//! The limits of `docs/limits.md`: what is within them works, and what is beyond ends cleanly.

use itertools::Itertools;
use serde_json::Value;

use crate::common::{CHECKER, Run, SOLVER, Scratch};
use crate::{BLOWS_UP, ENGINES, check, every_engine};

const DEEP: usize = 100_000;

fn nested(open: &str, core: &str, close: &str) -> String {
    [open.repeat(DEEP), core.to_owned(), close.repeat(DEEP)].concat()
}

#[test]
fn deep_formulas_are_decided_in_every_engine() {
    let scratch = Scratch::new();
    scratch.write("deep", nested("(!", "p", ")"));
    every_engine(&scratch, &["sat", "-F", "deep"], "sat");
}

#[test]
fn deep_operators_are_evaluated_decided_and_certified() {
    let scratch = Scratch::new();
    for formula in [nested("F ", "p", ""), nested("q -> ", "p", ""), nested("[E] ", "p", "")] {
        scratch.write("deep", formula).solver(&["eval", "--trace", "cycle{p}", "-F", "deep"]).exits(0);
        scratch.solver(&["sat", "-F", "deep", "--certify", "--engine", "automata"]).exits(0);
    }
    scratch.solver(&["translate", "--to", "negated", "-F", "deep"]).exits(0);
}

#[test]
fn deep_models_and_traces_are_read() {
    let gates = (1..=DEEP).rev().map(|node| format!("{} {} 2\n", 2 * node + 2, 2 * node)).join("");
    let models = [
        format!("MODULE main VAR p : boolean; INVAR {}", nested("!(", "p", ")")),
        format!(
            r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 {} --BODY-- {} State: 0 [{}] 0 --END--"#,
            nested("(", "t", ")"),
            nested("/*", " ", "*/"),
            nested("!(", "0", ")")
        ),
        format!("aag {} 1 0 0 {DEEP} 0 1\n2\n{}\n{gates}i0 p\n", DEEP + 1, 2 * DEEP + 2),
    ];
    for model in models {
        check(&model, &["-f", "G p", "--certify"]).exits(0);
    }
    let scratch = Scratch::new();
    scratch.write("trace", format!("cycle{{{}}}", nested("(", "p", ")")));
    scratch.solver(&["eval", "--trace-file", "trace", "-f", "G p"]).exits(0);
}

#[test]
fn nesting_that_means_nothing_is_refused() {
    let arrays = format!("MODULE main VAR a : {};", nested("array 0..0 of ", "boolean", ""));
    check(&arrays, &["-f", "true"]).exits(2).says("longer than 4096 bytes");
    let lists = nested("[", "", "]");
    check(&format!(r#"{{"states": {lists}}}"#), &["-f", "true"]).exits(2).says("expected `{`");
    let scratch = Scratch::new();
    scratch.write("cert.json", format!(r#"{{"claim": {{"valuation": {{"u": {lists}}}}}}}"#));
    scratch.checker(&["cert.json"]).exits(2).says("not a certificate");
}

#[test]
fn constants_go_up_to_a_million() {
    let scratch = Scratch::new();
    let eval = |formula, more: &[&str]| {
        scratch.solver(&[&["eval", "--trace", "cycle{!p; p; !p}", "-f", formula], more].concat())
    };
    eval("X[4000000000] p", &[]).exits(0);
    eval("X[999999] p", &[]).exits(1);
    eval("G{<=u} F p", &["--set", "u=4000000000"]).exits(0);
    eval("X[4000000001] p", &[]).exits(2).says("limit of 4000000000");
    eval("G{<=u} F p", &["--set", "u=4000000001"]).exits(2).says("from 1 to 4000000000");
    eval("G{<=u} F p", &["--set", "u=0"]).exits(2).says("from 1 to 4000000000");
}

#[test]
fn a_header_that_claims_a_huge_size_allocates_nothing() {
    let hoa = |header: &str, state: &str| format!("HOA: v1 {header} --BODY-- State: {state} [t] 0 --END--");
    let models = [
        (hoa("States: 2147483648 Start: 0 Acceptance: 0 t", "0"), 2),
        (hoa("States: 2147483647 Start: 0 Acceptance: 0 t", "0"), 0),
        (hoa("Start: 2147483646 Acceptance: 0 t", "2147483646"), 2),
        (hoa("Start: 0 AP: 2147483647 Acceptance: 0 t", "0"), 2),
        (hoa("Start: 0 Acceptance: 2147483647 Inf(2147483646)", "0 {2147483646}"), 0),
        ("aag 2147483648 0 0 0 0\n".into(), 2),
        ("aag 2147483647 1 0 0 0\n4294967294\n".into(), 0),
        ("aag 2147483647 0 2147483647 0 0\n".into(), 2),
        ("aag 0 0 0 0 0 0 0 1\n2147483647\n".into(), 2),
        ("aig 2147483647 2147483647 0 0 0\n".into(), 2),
        ("aig 2147483647 0 0 0 2147483647\n".into(), 2),
        ("MODULE main VAR n : 0..2147483647; ASSIGN next(n) := 0..2147483647;".into(), 0),
        ("MODULE main VAR n : 0..4294967296;".into(), 2),
    ];
    for (model, status) in models {
        let run = check(&model, &["-f", "G true", "--memory", "64"]);
        assert_eq!(run.status, Some(status), "{model}\n{}{}", run.stdout, run.stderr);
    }
    let run = check("MODULE main VAR a : array 1..2147483648 of boolean;", &["-f", "true", "--memory", "64"]);
    assert!(reason(&run.exits(3).result()).contains("more than 1048576 names"));
}

#[test]
fn a_file_of_4_gib_is_refused_unread() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("sparse")).unwrap().set_len(4 << 30).unwrap();
    scratch.solver(&["stats", "sparse"]).exits(2).says("smaller than 4 GiB");
    scratch.checker(&["sparse"]).exits(2).says("smaller than 4 GiB");
}

fn reason(result: &Value) -> &str {
    assert_eq!(result["verdict"], "unknown");
    result["reason"].as_str().unwrap()
}

#[test]
fn a_formula_that_blows_up_is_unknown_and_the_subformula_is_named() {
    let scratch = Scratch::new();
    for engine in ENGINES {
        let run = scratch.solver(&[
            "sat",
            "-f",
            BLOWS_UP,
            "--json",
            "--certify",
            "--engine",
            engine,
            "--memory",
            "32",
        ]);
        let result = run.exits(3).result();
        assert!(reason(&result).contains("memory") && reason(&result).contains("`<E> (left(p) & len{=40})`"));
    }
    assert!(scratch.files().is_empty());
    scratch
        .solver(&["translate", "--to", "hoa", "-f", BLOWS_UP, "--timeout", "0.1"])
        .exits(3)
        .says("time limit");
}

#[test]
fn each_property_has_its_own_time() {
    let run = Scratch::new().solver(&["sat", "-f", BLOWS_UP, "-f", "p", "--json", "--timeout", "1"]);
    let results = run.exits(3).results();
    assert!(reason(&results[0]).contains("time limit"));
    assert_eq!(results[1]["verdict"], "sat");
}

#[test]
fn a_search_that_is_too_long_is_unknown() {
    // The only counterexample has 2^32 positions, in an order that squaring cannot follow.
    let counter =
        "MODULE main VAR n : 0..4294967295; ASSIGN init(n) := 0; next(n) := (69069 * n + 1) mod 4294967296;";
    for engine in ENGINES {
        let run = check(counter, &["-f", "F G n != 7", "--engine", engine, "--timeout", "0.3"]);
        assert_eq!(run.exits(3).result()["verdict"], "unknown", "{engine}");
    }
    let run = check(counter, &["-f", "F G n != 7", "--engine", "automata", "--memory", "32"]);
    assert!(reason(&run.exits(3).result()).contains("memory limit"));
    let run = Scratch::new().write("model", counter).solver(&["stats", "model", "--json", "--memory", "32"]);
    assert_eq!(run.exits(3).result()["states"], Value::Null);
}

#[test]
fn the_checker_holds_up_against_a_claim_that_is_huge() {
    let scratch = Scratch::new();
    scratch
        .write("model", "aag 1 1 0 0 0\n2\ni0 p\n")
        .solver(&["check", "model", "-f", "p | !p", "--certify"])
        .exits(0);
    let honest: Value = serde_json::from_str(&scratch.read("cert.json")).unwrap();
    let claims = [
        ("/claim/formula", nested("X (", "p", ")")),
        ("/claim/formula", BLOWS_UP.replace('q', "p")),
        ("/claim/formula", "X[4294967296] p".into()),
        ("/claim/model/source", "aag 2147483647 0 2147483647 0 0\n".into()),
    ];
    for (place, text) in claims {
        let mut forged = honest.clone();
        *forged.pointer_mut(place).unwrap() = text.into();
        scratch
            .write("forged.json", forged.to_string())
            .checker(&["forged.json", "--memory", "1000"])
            .exits(1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_the_address_space_is_unknown_and_no_abort() {
    let under = |limit: &str, arguments: &[&str]| -> Run {
        let script = format!(r#"ulimit {limit} && exec "$@""#);
        let line = [&["-c", &script, "sh", SOLVER, "sat", "--json"], arguments].concat();
        Scratch::new().command("sh", &line).output().unwrap().into()
    };
    for limit in ["-v 150000", "-d 100000"] {
        // Threads must not use up the space by themselves.
        under(limit, &["-f", "G F p & G F !p & F G q & G F !q", "--engine", "symbolic", "--certify"])
            .exits(1);
        for more in [&[][..], &["--memory", "100000"]] {
            let run = under(limit, &[&["-f", BLOWS_UP], more].concat());
            assert!(reason(&run.exits(3).result()).contains("memory limit"));
        }
    }
}

#[test]
fn a_thread_that_the_system_refuses_is_unknown_and_no_panic() {
    let scratch = Scratch::new();
    scratch.solver(&["sat", "-f", "G F p & G !p", "--certify"]).exits(1);
    let without_threads = |program: &str, arguments: &[&str]| -> Run {
        // No machine has room for such a stack.
        let stack = (usize::MAX / 4).to_string();
        scratch.command(program, arguments).env("RUST_MIN_STACK", stack).output().unwrap().into()
    };
    for more in [&[][..], &["--memory", &u64::MAX.to_string(), "--timeout", "5"]] {
        let run = without_threads(SOLVER, &[&["sat", "--json", "-f", BLOWS_UP], more].concat());
        assert!(reason(&run.exits(3).result()).contains("memory limit"));
    }
    without_threads(CHECKER, &["cert.json"]).exits(3);
}

#[test]
fn a_trace_that_is_too_long_to_read_is_unknown() {
    let arguments = ["eval", "--trace", "p [*4000000000]; cycle{q}", "-f", "F q", "--json", "--memory", "64"];
    let result = Scratch::new().solver(&arguments).result();
    assert!(result["verdict"] == "true" || reason(&result).contains("while reading the trace"));
}
