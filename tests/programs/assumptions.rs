//! `--assume` and `--reset`, and how `phs-verify` ties a claim to what was asked.

use serde_json::{Value, json};

use crate::common::{Scratch, shipped};
use crate::{check, check_gives};

/// A request is granted once the bus is free. Without a reset it may start in any state.
const BUS: &str = "MODULE main IVAR rst : boolean; busy : boolean; req : boolean;
    VAR waiting : boolean; broken : boolean;
    ASSIGN next(waiting) := !rst & (req | waiting) & busy; next(broken) := !rst & broken;
    DEFINE grant := waiting & !busy & !broken;
    INVARSPEC NAME whole := !broken
    LTLSPEC NAME live := G (waiting -> F grant)";
const LATENCY: &str = "G (waiting -> F{<=u} grant)";
const ASKED: [&str; 6] = ["-f", LATENCY, "--reset", "rst", "--assume", "G F{<=3} !busy"];

#[test]
fn only_the_traces_that_meet_the_assumptions_count() {
    check_gives(BUS, &ASKED[..4], "fails");
    check_gives(BUS, &[&ASKED[..2], &ASKED[4..]].concat(), "fails");
    let result = check(BUS, &[&ASKED[..], &["--optimize", "--certify"]].concat()).exits(0).result();
    assert_eq!(result["formula"], format!("(rst & X G !rst & X G F{{<=3}} !busy) -> X {LATENCY}"));
    assert_eq!([&result["valuation"], &result["warnings"]], [&json!({"u": 2}), &Value::Null]);
    check_gives(BUS, &["-f", "G !waiting", "--assume", "!waiting", "--assume", "G !req"], "holds");
}

#[test]
fn a_reset_may_be_active_when_low() {
    let model = BUS.replace("!rst", "rst");
    check_gives(&model, &["-f", "G !broken", "--reset", "!rst"], "holds");
    check_gives(&model, &["-f", "G !broken", "--reset", "rst", "--assume", "true"], "fails");
    check(&model, &["-f", "true", "--reset", "!"]).exits(2).says("is not a name");
    check(&model, &["-f", "true", "--reset", "rts"]).exits(2).says("did you mean `rst`?");
}

#[test]
fn an_assumption_may_have_parameters_and_use_definitions() {
    let assumed = ["--reset", "rst", "--assume", "G soon(!busy)"];
    let ask = |more: &[&str]| {
        let formula = "let soon(f) = F{<=k} f; G (waiting -> F{<=u} grant)";
        check(BUS, &[&["-f", formula, "--optimize", "--certify"], &assumed[..], more].concat())
            .exits(0)
            .result()
    };
    assert_eq!(ask(&["--set", "k=5"])["valuation"], json!({"k": 5, "u": 4}));
    assert_eq!(ask(&["--set", "u=6"])["valuation"], json!({"k": 7, "u": 6}));
    check(BUS, &["-f", LATENCY, "--assume", "G F{<=u} !busy"]).exits(2).says("both upward and downward");
}

#[test]
fn a_models_own_properties_take_assumptions() {
    let verdicts =
        |more: &[&str]| json!(check(BUS, more).results().iter().map(|it| &it["verdict"]).collect::<Vec<_>>());
    assert_eq!(verdicts(&[]), json!(["fails", "fails"]));
    assert_eq!(verdicts(&["--reset", "rst"]), json!(["holds", "fails"]));
    assert_eq!(verdicts(&ASKED[2..]), json!(["holds", "holds"]));

    // The bad state is a dead end, so no whole trace has it.
    let circuit = "aag 3 1 2 0 0 1 1\n2\n4 1\n6 4\n4\n7\n";
    check(circuit, &[]).exits(1);
    check(circuit, &["--assume", "G i0"]).exits(0).says("is not reported if no such trace continues it");
}

#[test]
fn a_claim_with_assumptions_is_not_taken_for_one_without() {
    let scratch = Scratch::new();
    scratch.write("m", BUS).solver(&[&["check", "m", "--certify"], &ASKED[..]].concat()).exits(0);
    let verify = |more: &[&str]| scratch.checker(&[&["cert.json", "--model", "m"], more].concat());
    assert!(verify(&ASKED).exits(0).stdout.contains("X G F{<=3} !busy) -> X G (waiting"));
    verify(&["-f", &format!("rst & X G !rst & X G F{{<=3}} !busy -> X {LATENCY}")]).exits(0);
    for looser in [&ASKED[..2], &ASKED[..4], &ASKED[2..]] {
        assert!(verify(looser).exits(1).stdout.contains("claim-matches"));
    }
    scratch.checker(&["cert.json", "--reset", "rst"]).exits(2);
}

#[test]
fn a_model_alone_ties_a_claim_to_its_own_property() {
    let scratch = Scratch::new();
    let solve =
        |more: &[&str]| scratch.write("m", BUS).solver(&[&["check", "m", "--certify"], more].concat());
    let verify = |path: &str, more: &[&str]| scratch.checker(&[&[path, "--model", "m"], more].concat());
    solve(&[]);
    assert!(verify("certs/1-whole.json", &[]).exits(0).stdout.contains("own property `whole`"));
    assert!(verify("certs/2-live.json", &[]).exits(0).stdout.contains("own property `live`"));
    solve(&["--reset", "rst"]);
    verify("certs/1-whole.json", &[]).exits(1);
    verify("certs/1-whole.json", &["--reset", "rst"]).exits(0);

    // The second is the text of the invariant, but about infinite paths only.
    for other in ["G true", r#"G "!broken""#] {
        solve(&["-f", other]);
        assert!(verify("cert.json", &[]).exits(1).stdout.contains("none of the model's own properties"));
        verify("cert.json", &["-f", other]).exits(0);
    }
}

#[test]
fn a_model_alone_still_passes_where_it_declares_no_property_or_the_claim_is_of_version_1() {
    let scratch = Scratch::new();
    for (name, formula) in [("server.json", "G F req | true"), ("toggle.aig", "G F on")] {
        let model = shipped(&format!("certificates/models/{name}"));
        scratch.solver(&["check", &model, "-f", formula, "--certify"]).exits(0);
        scratch.checker(&["cert.json", "--model", &model]).exits(0);
    }
    let [certificate, model] =
        ["smv-ranking.cert.json", "models/counter.smv"].map(|name| shipped(&format!("certificates/{name}")));
    let run = scratch.checker(&[&certificate, "--model", &model]);
    assert!(run.exits(0).stdout.contains("note: the formula is none of the model's own properties"));
}

#[test]
fn the_library_takes_assumptions_for_models_only() {
    let mut options = phs_sat::Options::default();
    (options.assume, options.reset) = (vec![ASKED[5].into()], Some("rst".into()));
    let outcome = phs_sat::check(&phs_sat::Model::parse(BUS).unwrap(), LATENCY, &options).unwrap();
    assert_eq!((outcome.verdict, outcome.vacuity_complete), (phs_sat::Verdict::Holds, Some(true)));
    assert!(phs_sat::sat("p", &options).unwrap_err().to_string().contains("only `check`"));
}
