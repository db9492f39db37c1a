//! What a user sees of the two programs and of the library: verdicts, exit statuses and errors.

mod annex_f;
mod assertions;
mod assumptions;
mod cases;
#[path = "../common/mod.rs"]
mod common;
mod diagnostics;
mod export;
mod families;
mod files;
mod formats;
mod journal;
mod library;
mod limits;
mod one_meaning;
mod pitfalls;
mod recordings;
mod release_one;
mod release_two;
mod replay;
mod resynthesis;
mod reviews;
mod rules;
mod scenarios;
mod smv;
mod spot;
mod streams;
mod timed;
mod usage;
mod vacuity;
mod verilog;
mod witness_circuits;

use serde_json::Value;

use self::common::{Run, Scratch, shipped};

const ENGINES: [&str; 5] = ["automata", "bmc", "symbolic", "bdd", "auto"];
/// No engine settles this, since its monitor must remember where `p` held among the last 40 positions.
const BLOWS_UP: &str = "G [A] [B] (len{>40} -> <E> (left(p) & len{=40}) | right(q))";

/// The path of a file in `tests/designs`.
fn design(name: &str) -> String {
    shipped(&format!("tests/designs/{name}"))
}

/// Checks a model that is given as text.
fn check(model: &str, arguments: &[&str]) -> Run {
    Scratch::new().write("model", model).solver(&[&["check", "model", "--json"], arguments].concat())
}

/// The results of the engines that can give `verdict`. Each must give it, with a valid certificate.
/// Where the verdict takes a proof, `bmc` must not know.
#[track_caller]
fn every_engine(scratch: &Scratch, arguments: &[&str], verdict: &str) -> Vec<Value> {
    let mut results = Vec::new();
    for engine in ENGINES {
        let arguments = [arguments, &["--json", "--certify", "--engine", engine]].concat();
        if engine == "bmc" && matches!(verdict, "holds" | "unsat") {
            let run = scratch.solver(&[&arguments[..], &["--bound", "6"]].concat());
            assert_eq!(run.exits(3).result()["verdict"], "unknown", "{arguments:?}");
            continue;
        }
        let run = scratch.solver(&arguments);
        assert_eq!(run.result()["verdict"], verdict, "{arguments:?}");
        run.exits(matches!(verdict, "fails" | "unsat").into());
        scratch.checker(&["cert.json"]).exits(0);
        results.push(run.result());
    }
    results
}

#[track_caller]
fn sat_gives(formula: &str, verdict: &str) -> Vec<Value> {
    every_engine(&Scratch::new(), &["sat", "-f", formula], verdict)
}

#[track_caller]
fn check_gives(model: &str, arguments: &[&str], verdict: &str) -> Vec<Value> {
    every_engine(Scratch::new().write("model", model), &[&["check", "model"], arguments].concat(), verdict)
}
