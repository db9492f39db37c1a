//! Spot reads our automata, and finds them equivalent to its own. `pip install spottl` provides it.

use serde_json::json;

use crate::common::{Scratch, skip};

const COMPARE: &str = r#"
import json, sys, spot
for formula, hoa in json.load(sys.stdin):
    print(spot.are_equivalent(spot.automaton(hoa), spot.translate(formula)))
"#;

#[test]
fn spot_finds_our_automata_equivalent_to_its_own() {
    let scratch = Scratch::new();
    if !scratch
        .command("python3", &["-c", "import spot"])
        .output()
        .is_ok_and(|output| output.status.success())
    {
        return skip("Spot for python3, from `pip install spottl`,");
    }
    let same = [
        "true",
        "false",
        "p U q",
        "G (p -> F q)",
        "G F p & G F q & F G !r",
        "(p M q) | !(q W r)",
        "(p R q) xor X (r U p)",
        "G (p -> F[1:3] q)",
        "G F p -> G (q -> X[2] r)",
        r#"F ("a b" & X !"x > 1")"#,
    ];
    let translated = [("G (p -> Y q)", "!p & G (X p -> q)"), ("<L>{=2} p", "X F (p & X p)")];
    let different = ("G F p", "F G p");
    let pairs = same.map(|formula| (formula, formula)).into_iter().chain(translated).chain([different]);
    let automaton = |ours| scratch.solver(&["translate", "--to", "hoa", "-f", ours]).exits(0).stdout.clone();
    let input: Vec<_> = pairs.map(|(ours, theirs)| (theirs, automaton(ours))).collect();
    let run = scratch.piped("python3", &["-c", COMPARE], json!(input).to_string().as_bytes());
    assert_eq!(run.exits(0).stdout, "True\n".repeat(input.len() - 1) + "False\n");
}
