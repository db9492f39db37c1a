//! What a review tells: its summary, its groups, its badge and its JSON.

use serde_json::json;

use crate::common::{Scratch, shipped};

/// In the order opposite to that of their gravity: redundant, a clash, never triggered.
const FAULTY: &str = "weak: G (a -> F x)\nup: G (a -> X x)\ndown: G (m -> G (b -> G[0,1] !x))\n\
                      dead: G (c -> d & y)\nrule: G !d";

fn report(requirements: &str) -> String {
    let scratch = Scratch::new();
    scratch.solver(&["review", "-f", requirements, "--report", "r.html"]);
    std::fs::read_to_string(scratch.path("r.html")).unwrap()
}

#[test]
fn the_findings_are_told_with_the_gravest_first() {
    let run = Scratch::new().solver(&["review", "-f", FAULTY]);
    insta::assert_snapshot!(run.exits(0).stdout.split("This trace satisfies").next().unwrap());
    let page = report(FAULTY);
    let places = ["Never triggered", "Clashes", "Redundant"].map(|it| page.find(&format!("<h3>{it}</h3>")));
    assert!(places[0].is_some() && places.is_sorted(), "{places:?}");
}

#[test]
fn the_badge_is_green_only_if_nothing_was_found_or_left_open() {
    let unread =
        std::fs::read_to_string(shipped("examples/pump.fret.json")).unwrap().replace("(X running)", "(X on)");
    let cases = [
        ("G (a -> x)\nG (b -> y)", "good"),
        ("G (a -> x)\nG (b -> !x)", "open"),
        ("G (a -> x)\nG !a\nF G x", "open"),
        ("G x\nF x", "open"),
        ("G (a -> F{<=u} x)\nG (b -> F{<=u} y)", "open"),
        (&unread, "open"),
        ("G x\nF !x", "bad"),
    ];
    for (requirements, tone) in cases {
        assert!(
            report(requirements).contains(&format!(r#"<h2><span class="badge {tone}">"#)),
            "{requirements}"
        );
    }
}

#[test]
fn a_summary_without_findings_says_what_was_not_checked() {
    let run = Scratch::new().solver(&["review", "-f", "G (a -> x)\nG (b -> y)\nlive: G F z"]);
    for phrase in [
        "each of 2 triggers can occur, no two clash, and none is redundant",
        "no trigger   1 requirement: live",
        "may be impossible to implement",
    ] {
        assert!(run.stdout.contains(phrase), "{}", run.stdout);
    }
}

#[test]
fn an_export_gives_its_clash_and_names_what_is_unread() {
    let scratch = Scratch::new();
    let inputs = ["-f", "var level : 0..100", "-F", &shipped("examples/pump.fret.json")];
    let result =
        scratch.solver(&[&["review", "--json", "--certify"], &inputs[..]].concat()).exits(0).result();
    assert_eq!(result["clashes"], json!({"PUMP-1, PUMP-2": ["PUMP-1", "PUMP-2"]}));
    assert_eq!(result["clash_steps"]["PUMP-1, PUMP-2"]["step"], 0);
    assert_eq!(result["without_trigger"], json!(["PUMP-3", "PUMP-4"]));
    assert!(result["unread"]["PUMP-5"].as_str().unwrap().contains("`sqrt`"));
    scratch.checker(&[&["cert.json"], &inputs[..]].concat()).exits(0);
    // Without the `var` line, these are other requirements.
    scratch.checker(&[&["cert.json"], &inputs[2..]].concat()).exits(1);
    let each = scratch.solver(&[&["sat"], &inputs[..]].concat());
    assert!(each.exits(2).says("in property `PUMP-5`").stdout.contains("5 properties: 4 sat, 1 error"));
}
