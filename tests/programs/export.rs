//! CaDiCaL gives a second opinion on the obligations that `phs-verify --export` writes. Debian's
//! package `cadical` provides it.

use itertools::Itertools;

use crate::common::{Scratch, is_installed, shipped};

const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;

/// The files that `phs-verify` says it wrote.
fn export(scratch: &Scratch, certificate: &str) -> Vec<String> {
    let run = scratch.checker(&[certificate, "--export", "out/cnf"]);
    run.exits(0).stdout.split_whitespace().filter(|word| word.ends_with(".cnf")).map(str::to_owned).collect()
}

#[test]
fn cadical_finds_each_obligation_met() {
    let scratch = Scratch::new();
    if !is_installed("cadical", "--version") {
        return;
    }
    let cadical = |file: &str| scratch.command("cadical", &["-q", file]).output().unwrap().status.code();
    let (model, formula) = (shipped("examples/arbiter.aag"), "G (req0 -> F{<=10} (grant0 | !req0))");
    for engine in ["symbolic", "bdd"] {
        scratch
            .solver(&[
                "check",
                &model,
                "-f",
                formula,
                "--engine",
                engine,
                &format!("--certify={engine}.json"),
            ])
            .exits(0);
    }
    let stored = ["certificates/smv-invariant.cert.json", "tests/format1/carried-invariant-in-a-loop.json"]
        .map(shipped);
    for certificate in ["symbolic.json", "bdd.json", &stored[0], &stored[1]] {
        let files = export(&scratch, certificate);
        assert_eq!(
            files.iter().map(|file| cadical(file)).collect_vec(),
            [Some(UNSATISFIABLE); 2],
            "{files:?}"
        );

        // The last clause says that some goal fails. The premises alone must not be contradictory.
        for file in files {
            let text = scratch.read(&file);
            let (premises, _) = text.trim_end().rsplit_once('\n').unwrap();
            scratch.write("weaker.cnf", format!("{premises}\n1 -1 0\n"));
            assert_eq!(cadical("weaker.cnf"), Some(SATISFIABLE), "{file}");
        }
    }
}

#[test]
fn what_is_not_exported_is_named() {
    let said = |name: &str| {
        let run = Scratch::new().checker(&[
            &shipped(&format!("certificates/v2/{name}.cert.json")),
            "--export",
            "out",
        ]);
        let mut left_out =
            run.exits(0).stdout.lines().filter_map(|line| line.strip_prefix("  not exported in DIMACS: "));
        left_out.join("; ")
    };
    assert_eq!(said("smv-induction"), "");
    assert_eq!(said("json-optimum"), "fact 0 (u = 1): its trace; fact 1 (u = 2): its ranking");
    assert_eq!(said("json-future-induction"), "fact 0: that its monitors are right");
}

#[test]
fn only_a_valid_invariant_is_exported_and_no_file_is_written_twice() {
    let scratch = Scratch::new();
    let [ranking, invariant] =
        ["ranking", "invariant"].map(|kind| shipped(&format!("certificates/smv-{kind}.cert.json")));
    assert!(scratch.checker(&[&ranking, "--export", "out"]).exits(0).stdout.contains("nothing to export"));
    scratch.checker(&[&invariant, "--export", "out", "-f", "true"]).exits(1);
    scratch.checker(&[&invariant, &invariant, "--export", "out"]).exits(2).says("the same name");
    assert!(scratch.files().is_empty());
    scratch.write("out", "a file").checker(&[&invariant, "--export", "out"]).exits(2).says("cannot write");
}
