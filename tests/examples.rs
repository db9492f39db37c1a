//! The shipped examples give their answers, and the commands in the manual print what it shows.

mod common;

use std::fs;
use std::path::Path;

use common::{Run, SOLVER, Scratch, is_installed, shipped};
use itertools::Itertools;
use serde_json::{Value, json};

const PAGES: [&str; 7] = [
    "README.md",
    "docs/review.md",
    "docs/formats/fret.md",
    "docs/logs.md",
    "docs/tutorial.md",
    "docs/cli.md",
    "examples/README.md",
];

/// Leaves a `phs-sat` whose traces do not depend on which engine wins a race.
const ONE_ENGINE: &str = r#"
phs-sat() {
    case "$*" in
        *--engine*) command phs-sat "$@" ;;
        *.v\ *) command phs-sat "$@" ;;
        check*|sat*|implies*|equiv*) command phs-sat "$@" --engine automata ;;
        *) command phs-sat "$@" ;;
    esac
}
exec 2>&1
"#;

fn copy_of_examples() -> Scratch {
    let scratch = Scratch::new();
    for entry in fs::read_dir(shipped("examples")).unwrap().map(Result::unwrap) {
        scratch.write(&format!("examples/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
    scratch
}

/// Each of `expected` has some fields of the result of one property.
#[track_caller]
fn assert_certified(arguments: &[&str], expected: &[Value]) {
    let scratch = copy_of_examples();
    let run = scratch.solver(&[arguments, &["--json", "--certify"]].concat());
    assert_eq!(run.results().len(), expected.len());
    assert!(run.stderr.lines().all(|line| line.starts_with("note: ")), "{}", run.stderr);
    for (result, expected) in run.results().iter().zip(expected) {
        for (field, value) in expected.as_object().unwrap() {
            assert_eq!(&result[field], value, "{field} of {result}");
        }
        scratch.checker(&[result["certificate"].as_str().unwrap()]).exits(0);
    }
}

fn optimum(verdict: &str, valuation: Value) -> Value {
    json!({"verdict": verdict, "valuation": valuation, "optimal": true})
}

fn plain(verdict: &str) -> Value {
    json!({"verdict": verdict})
}

#[test]
fn arbiter_as_a_graph() {
    let arguments = ["check", "examples/arbiter.json", "-f", "G (req -> F{<=u} grant)", "--optimize"];
    assert_certified(&arguments, &[optimum("holds", json!({"u": 6}))]);
}

#[test]
fn arbiter_as_a_circuit() {
    let arguments =
        ["check", "examples/arbiter.aag", "-f", "G (req0 -> F{<=u} (grant0 | !req0))", "--optimize"];
    assert_certified(&arguments, &[optimum("holds", json!({"u": 10}))]);
}

#[test]
fn link_is_live_but_has_no_bound() {
    let arguments = ["check", "examples/link.hoa", "-f", "G (msg -> F ack)", "-f", "G (msg -> F{<=u} ack)"];
    assert_certified(&arguments, &[plain("holds"), plain("fails")]);
}

#[test]
fn scheduler_trades_two_deadlines() {
    let front = json!([{"a": 3, "v": 5}, {"a": 4, "v": 4}, {"a": 6, "v": 3}]);
    let expected = json!({"verdict": "sat", "pareto": front, "optimal": true});
    assert_certified(&["sat", "-F", "examples/scheduler.phs", "--pareto"], &[expected]);
}

#[test]
fn door_has_contradictory_requirements() {
    let expected = [plain("sat"), plain("unsat"), optimum("sat", json!({"u": 5}))];
    assert_certified(&["sat", "-F", "examples/door.phs", "--optimize"], &expected);
}

#[test]
fn limiter_guarantees_a_rate() {
    assert_certified(&["check", "examples/limiter.smv"], &[plain("holds"), plain("fails")]);
    let arguments = ["check", "examples/limiter.smv", "-F", "examples/limiter.phs", "--optimize"];
    assert_certified(&arguments, &[optimum("holds", json!({"l": 5}))]);
}

#[test]
fn families_of_the_paper() {
    assert_certified(
        &["sat", "-F", "examples/yardstick.phs", "--optimize"],
        &[optimum("sat", json!({"u": 17}))],
    );
    assert_certified(&["sat", "-F", "examples/agree.phs"], &[plain("sat"), plain("unsat")]);
}

/// The commands of a page run in order, in one folder. Those of `cargo` are not run: this test is one.
#[test]
#[cfg(unix)]
fn the_manual_shows_real_output() {
    let path =
        format!("{}:{}", Path::new(SOLVER).parent().unwrap().display(), std::env::var("PATH").unwrap());
    for page in PAGES.into_iter().filter(|&page| page != "README.md" || Path::new(&shipped(page)).exists()) {
        let (scratch, text) = (copy_of_examples(), fs::read_to_string(shipped(page)).unwrap());
        let commands = commands(&text);
        assert!(!commands.is_empty(), "{page} shows no command");
        for (command, shown) in commands.into_iter().filter(|(command, _)| !command.starts_with("cargo ")) {
            if command.contains(".v") && !is_installed("yosys", "-V") {
                continue;
            }
            let mut shell = scratch.command("bash", &["-c", &format!("{ONE_ENGINE}{command}")]);
            let Run { status, stdout, .. } = shell.env("PATH", &path).output().unwrap().into();
            // The manual shows what a recent Yosys gives.
            let stdout = stdout.lines().filter(|line| !line.contains("Yosys's older reader")).join("\n");
            let agrees = if shown.is_empty() { matches!(status, Some(0 | 1)) } else { fits(&shown, &stdout) };
            assert!(agrees, "{page}: `{command}` exits with {status:?}, and prints\n{stdout}\nnot\n{shown}");
        }
    }
}

/// Each `$ command` in a `console` block, with the output that follows it.
fn commands(page: &str) -> Vec<(&str, String)> {
    let blocks = page.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
    let entries = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    entries.filter_map(|entry| Some((entry.lines().next()?, entry.lines().skip(1).join("\n")))).collect()
}

/// Whether `actual` is `shown`, in which `...` stands for any text.
fn fits(shown: &str, actual: &str) -> bool {
    let mut pieces = shown.trim_end().split("...").collect_vec().into_iter();
    let rest = pieces.next().and_then(|first| actual.trim_end().strip_prefix(first));
    match pieces.next_back() {
        None => rest == Some(""),
        Some(last) => rest
            .and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)))
            .is_some_and(|rest| rest.ends_with(last)),
    }
}

#[test]
fn dots_elide_and_nothing_else_does() {
    assert!(fits("a\n...\nd", "a\nb\nc\nd\n") && fits("a ... c ...", "a b c d"));
    assert!(!fits("a", "a\nb") && !fits("a ... c", "a b d") && !fits("... b ... a", "x a b y"));
}
