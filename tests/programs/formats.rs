//! One design in every format, and the properties and faults that only circuits have.

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::{ENGINES, check, check_gives, design, every_engine};

pub const SERVERS: [&str; 5] = ["server.json", "server.hoa", "server.smv", "server.aag", "server.aig"];

#[test]
fn every_format_gives_the_same_verdicts_and_optima() {
    let questions = [
        ("G (req -> F{<=u} grant)", "holds", json!({"u": 2})),
        ("G (grant -> F !grant)", "holds", json!({})),
        ("G (grant -> F{<=u} !grant)", "fails", Value::Null),
        ("G F grant", "fails", Value::Null),
        ("G{<l} !grant", "holds", json!({"l": 2})),
        ("G{<l} !(req & grant)", "holds", json!({"l": "unbounded"})),
        ("[L] (left(req) & [B] right(!grant) -> len{<=u})", "holds", json!({"u": 3})),
    ];
    for server in SERVERS.map(design) {
        for (formula, verdict, optimum) in &questions {
            for result in
                every_engine(&Scratch::new(), &["check", &server, "-f", formula, "--optimize"], verdict)
            {
                assert_eq!(result["valuation"], *optimum, "{server}: {formula}");
            }
        }
    }
}

#[test]
fn every_format_gives_the_same_front() {
    let formula = "G (req -> F{<=a} grant) | G (!grant & O req & !O grant -> O{<b} req)";
    for server in SERVERS.map(design) {
        for result in every_engine(&Scratch::new(), &["check", &server, "-f", formula, "--pareto"], "holds") {
            assert_eq!(result["pareto"], json!([{"a": 1, "b": 2}, {"a": 2, "b": 1}]), "{server}");
        }
    }
}

#[test]
fn stats_counts_the_same_states_in_every_format() {
    for server in SERVERS.map(design) {
        let stats = Scratch::new().solver(&["stats", &server, "--json"]).exits(0).result();
        assert_eq!([&stats["states"], &stats["deadlocks"], &stats["fairness"]], [4, 0, 1], "{server}");
        let variables = stats["variables"].as_array().into_iter().flatten().map(|variable| &variable["name"]);
        assert!(
            stats["propositions"] == json!(["req", "grant"])
                || variables.into_iter().any(|name| name == "go")
        );
    }
}

#[test]
fn stats_counts_values_and_not_their_codes() {
    let scratch = Scratch::new();
    scratch.write("model", "MODULE main IVAR i : 0..6; VAR a : 0..4; b : {x, y, z}; INVAR a != 3");
    let stats = scratch.solver(&["stats", "model", "--json"]).exits(0).result();
    assert_eq!(stats["states"], 12);
    assert!(
        stats["variables"]
            .as_array()
            .unwrap()
            .contains(&json!({"name": "b", "role": "state", "type": "{x, y, z}"}))
    );
}

#[test]
fn a_fault_is_an_error_only_where_it_can_be_reached() {
    let faults = [
        ("next(m) := n + 1;", "outside"),
        ("next(m) := case n < 3 : 0; esac;", "no true branch"),
        ("next(m) := 3 / (3 - n);", "zero"),
        ("next(m) := a[n];", "outside"),
    ];
    for (assignment, message) in faults {
        let counting_to = |top: u32| {
            format!(
                "MODULE main VAR n : 0..3; m : 0..3; a : array 0..2 of 0..1;
                 ASSIGN init(n) := 0; next(n) := n < {top} ? n + 1 : 0; {assignment}"
            )
        };
        for result in check_gives(&counting_to(2), &["-f", "G F n = 0"], "holds") {
            assert_eq!(result["warnings"], Value::Null);
        }
        for engine in ENGINES {
            check(&counting_to(3), &["-f", "G F n = 0", "--engine", engine])
                .exits(2)
                .says(message)
                .says("n = 3");
        }
    }
    check("MODULE main VAR n : 0..3; m : 0..3; ASSIGN init(m) := n + 1;", &["-f", "true"])
        .exits(2)
        .says("initial");
}

#[test]
fn an_smv_model_is_checked_against_its_own_properties() {
    let model = "MODULE main VAR n : 0..2; ASSIGN init(n) := 0; next(n) := (n + 1) mod 3;
                 LTLSPEC NAME returns := G F n = 0
                 SPEC AG EF n = 0
                 INVARSPEC NAME small := n < 2";
    let run = check(model, &[]);
    let results = run.exits(1).says("skipped SPEC at line 3").results();
    let verdicts: Vec<_> = results.iter().map(|result| [&result["name"], &result["verdict"]]).collect();
    assert_eq!(verdicts, [["returns", "holds"], ["small", "fails"]]);
    check("MODULE main VAR p : boolean;", &[]).exits(2).says("no formula");
}

#[test]
fn a_bad_state_counts_even_if_no_infinite_path_passes_it() {
    // The first latch rises after one step and is bad. The second follows it, against the constraint.
    let aiger = "aag 2 0 2 0 0 1 1\n2 1\n4 2\n2\n5\n";
    check_gives(aiger, &[], "fails");
    check_gives(aiger, &["-f", "G !b0"], "holds");
    // The constraint must hold in the bad state too.
    check_gives("aag 2 0 2 0 0 1 1\n2 1\n4 2\n4\n5\n", &[], "holds");

    let counter = "MODULE main VAR n : 0..3; INIT n = 0 TRANS next(n) = n + 1";
    // The last value has no successor.
    for (bad, deadlock) in [(2, "ignore"), (3, "ignore"), (3, "loop")] {
        check_gives(&format!("{counter} INVARSPEC n != {bad}"), &["--deadlock", deadlock], "fails");
    }
    check_gives("MODULE main VAR p : boolean; FAIRNESS FALSE INVARSPEC p", &[], "fails");
}

#[test]
fn a_justice_property_fails_on_a_fair_path_that_meets_all_its_literals() {
    // The latch stays true once the input was.
    let circuit =
        |sections: &str, literals: &str| format!("aag 3 1 1 0 1 0 0 {sections}\n2\n4 7\n{literals}\n6 5 3\n");
    check_gives(&circuit("1", "2\n2\n4"), &[], "fails");
    check_gives(&circuit("1", "2\n2\n5"), &[], "holds");
    check_gives(&circuit("1", "1\n5"), &[], "fails");
    check_gives(&circuit("1 1", "1\n5\n2"), &[], "holds");
}

#[test]
fn a_latch_may_start_as_another_signal_does() {
    // `b` starts as `a`, and `c` as the opposite of the first input. All three keep their values.
    let circuit = |reset_of_c: u32| {
        format!("aag 4 1 3 0 0\n2\n4 4 4\n6 6 4\n8 8 {reset_of_c}\ni0 i\nl0 a\nl1 b\nl2 c\n")
    };
    check_gives(&circuit(3), &["-f", "G (a <-> b) & (i <-> G !c)"], "holds");
    check_gives(&circuit(7), &["-f", "G (a <-> b & !c)"], "holds");
    ["G !a", "G (i <-> !c)"]
        .iter()
        .for_each(|formula| _ = check_gives(&circuit(3), &["-f", formula], "fails"));
}

#[test]
fn bits_with_indices_are_a_bus_in_a_file_that_may_be_gzipped() {
    use std::io::Write;
    let counter = "aag 5 0 2 1 3\n2 3\n4 11\n2\n6 2 5\n8 3 4\n10 7 9\nl0 n[0]\nl1 n[1]\no0 gap[1]\n";
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    zipped.write_all(counter.as_bytes()).unwrap();
    let (scratch, zipped) = (Scratch::new(), zipped.finish().unwrap());
    let check = |formula| scratch.solver(&["check", "c.gz", "-f", formula, "--certify"]);
    scratch.write("c.gz", &zipped);
    check("G (n = 2'b10 -> X n + 1 = 0x4) & X n[1:1] = 0").exits(0);
    scratch.checker(&["cert.json", "--model", "c.gz"]).exits(0);
    assert!(
        check("G n < 3")
            .exits(1)
            .stdout
            .lines()
            .any(|line| line.split_whitespace().eq(["n", "0", "1", "2", "3"]))
    );
    check("G gap = 0").exits(2).says("some are missing");
    scratch.solver(&["check", "c.gz"]).exits(1).says("each output is taken as a bad state");
    scratch.write("c.gz", &zipped[..zipped.len() - 9]);
    check("true").exits(2).says("cannot decompress");
}
