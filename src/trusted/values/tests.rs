//! Comparisons against a plain search over values, and the warnings as a user reads them.

use itertools::{Itertools, iproduct};
use quickcheck::Gen;

use crate::support::budget::Budget;
use crate::trusted::expression::{Evaluation, Number, Predicate, Scalar, Type, random};
use crate::trusted::formula::parse_property;
use crate::{Options, Outcome, Verdict};

fn sat(formula: &str) -> Outcome {
    let options = Options { certify: true, ..Options::default() };
    crate::sat(formula, &options).unwrap_or_else(|error| panic!("{formula}: {error}"))
}

fn eval(trace: &str, formula: &str) -> Outcome {
    crate::eval(trace, formula, &Options::default())
        .unwrap_or_else(|error| panic!("{formula} on {trace}: {error}"))
}

/// Shows that the verdict is as `expected`, with a certificate, and that a witness replays.
#[track_caller]
fn decides(formula: &str, expected: bool) -> Outcome {
    let outcome = sat(formula);
    assert_eq!(outcome.verdict, if expected { Verdict::Sat } else { Verdict::Unsat }, "{formula}");
    if let Some(trace) = outcome.trace() {
        assert_eq!(eval(&trace, formula).verdict, Verdict::True, "{formula} on {trace}");
    }
    outcome
}

/// Decides a conjunction of comparisons and their negations by trying all values on a grid, which
/// has a point between any two random constants.
fn agrees_with_search(declarations: &str, literals: &[(Predicate, bool)]) -> bool {
    let text = literals
        .iter()
        .map(|(predicate, truth)| format!("{}({predicate})", if *truth { "" } else { "!" }))
        .join(" & ");
    let formula = parse_property("test", &format!("{declarations}; a = a & b = b")).unwrap().formula;
    let grid = (-12..36).map(|quarters| Scalar::Number(Number::new(quarters.into(), 4.into())));
    let grid = grid.chain(["on", "off"].map(|name| Scalar::Name(name.into()))).collect_vec();
    let declared = |name: &str| formula.declared_type(name).unwrap();
    let [first, second] =
        ["a", "b"].map(|name| grid.iter().filter(|value| declared(name).contains(value)).collect_vec());
    let exists = iproduct!(first, second).any(|(a, b)| {
        let value = |name: &str, _| Some(if name == "a" { a.clone() } else { b.clone() });
        let division =
            |predicate: &Predicate| predicate.division(|name| !Type::has_fractions(declared(name)));
        literals.iter().all(|(predicate, truth)| {
            Evaluation { value: &value, last: 0, division: division(predicate), budget: &Budget::unlimited() }
                .holds(predicate, 0)
                == Ok(*truth)
        })
    });
    assert_eq!(decides(&format!("{declarations}; {text}"), exists).warnings, [""; 0], "{text}");
    exists
}

#[test]
fn finite_types_are_exact() {
    let types = ["0..5", "-3..2", "4..4", "boolean", "{-2, 1.5, 7}", "{0, 3, on, off}"];
    let (mut random, mut satisfiable) = (Gen::from_size_and_seed(1, 1), 0);
    for (round, (a, b)) in iproduct!(types, types).cycle().take(144).enumerate() {
        let literals = [round % 2 == 0, true]
            .map(|truth| (random::predicate(&mut random, &["a", "b"], round % 3), truth));
        satisfiable += usize::from(agrees_with_search(&format!("var a : {a}; var b : {b}"), &literals));
    }
    assert!((30..120).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn comparisons_with_constants_are_exact_in_every_type() {
    let (mut random, mut satisfiable) = (Gen::from_size_and_seed(1, 2), 0);
    for a in ["int", "real", "-2..3", "2..8"].into_iter().cycle().take(160) {
        let drawn = std::iter::repeat_with(|| {
            (random::predicate(&mut random, &["a"], 0), *random.choose(&[false, true]).unwrap())
        });
        let literals = drawn.filter(|(predicate, _)| predicate.names().count() == 1).take(3).collect_vec();
        satisfiable += usize::from(agrees_with_search(&format!("var a : {a}; var b : 0..0"), &literals));
    }
    assert!((30..130).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn undeclared_variables_get_their_types_from_their_uses() {
    for (formula, expected) in [
        ("G (door = shut) & F (door = open)", false),
        ("door != shut & door != open & X door = other", true),
        ("G (level != 7) & F (7.0 = level)", false),
        ("t > 1e3 & t < 0x3E9", true),
        ("G (lamp == true) & F !lamp", false),
        ("lamp != TRUE & lamp != 0", false),
        ("G (rst = 0) & F rst", false),
        ("a = b & a != b", false),
        ("a = b & a & !b", false),
        ("\"load %\" > 3 & X \"load %\" = -2.5 & state = \"in use\" & X state != \"in use\"", true),
        ("var mode : {idle, run}; mode != idle & run != mode", false),
        ("var mode : {idle, run}; mode = idle & !idle & X (mode = run & idle)", true),
        ("var a : {x, y}; var b : {y, z}; a = b & a != y", false),
    ] {
        decides(formula, expected);
    }
}

#[test]
fn a_comparison_holds_on_an_interval_if_it_holds_throughout() {
    decides("n = 3 & <A>{=2} !(n = 3)", true);
    decides("n = 3 & <A>{=2} (n != 3)", false);
    decides("<A>{=2} (!(n < 3) & !(n >= 3))", true);
}

#[test]
fn wide_ranges_are_not_listed() {
    let wide = "var a : 0..65535; var b : 0..65535; var c : 0..65535; var big : -1e30..1e30;";
    decides(&format!("{wide} G (a + b <= c) & F (a > 40000 & b > 25534)"), false);
    decides(&format!("{wide} G (a + b <= c) & F (a > 40000 & b > 25533) & big - a = -1e29"), true);
}

#[test]
fn a_witness_shows_values_and_takes_whole_numbers_where_it_can() {
    let shown = |formula| {
        let outcome = decides(formula, true);
        (outcome.trace().unwrap(), outcome.warnings.len())
    };
    assert_eq!(shown("G (n > 6 & n < 8 & go & gear = park)"), ("cycle{go & gear=park & n=7}".into(), 0));
    assert_eq!(shown("G (t > 1 & t < 2)"), ("cycle{t=1.5}".into(), 1));
    assert_eq!(shown("var t : real; G (t = -1/3)"), ("cycle{t=-1/3}".into(), 0));
    let (trace, warnings) = shown("G (t >= 1 & t <= 2 & s > 0 & s < 1) & F (t > 1) & F (t < 2)");
    assert!(warnings == 1 && trace.contains("s=0.5") && !trace.contains("t=1.5"), "{trace}");
}

#[test]
fn the_second_formula_sees_the_declarations_of_the_first() {
    let implies = |first, second| {
        crate::implies(first, second, &Options { certify: true, ..Options::default() }).unwrap()
    };
    assert_eq!(implies("var n : int; G (n > 1)", "G (n >= 2)").verdict, Verdict::Holds);
    assert_eq!(implies("G (n > 1)", "G (n >= 2)").verdict, Verdict::Fails);
}

#[test]
fn a_certificate_stands_on_its_declarations_and_its_version() {
    let certificate = sat("var t : int; t > 1 & t < 2").certificate.unwrap();
    let words = crate::verify(&certificate).unwrap();
    assert_eq!(words, "unsat: given var t : int, no trace satisfies (t > 1) & (t < 2)");
    let verify = |text: &str| crate::verify(&crate::Certificate::from_json(text).unwrap());
    assert!(verify(&serde_json::to_string(&certificate).unwrap().replace(": int", ": real")).is_err());

    // The witness for two plain propositions is none for two comparisons, except in version 1.
    let stored = r#"{"format": "phs-certificate", "version": 1,
        "claim": {"task": "sat", "formula": "t = 1 & t = 2", "model": null, "verdict": "sat",
                  "valuation": {}, "optimal": false},
        "evidence": {"facts": [{"valuation": {}, "proof": {"lasso": {
            "steps": [{"state": "0", "input": "3"}, {"state": "0", "input": "0"}], "loop_start": 1}}}]}}"#;
    let words = verify(stored).unwrap();
    assert!(words.contains("note: in version 1, a comparison such as `t = 1` is a proposition"), "{words}");
    let refusal = verify(&stored.replace(r#""version": 1"#, r#""version": 2"#)).unwrap_err();
    assert!(matches!(refusal, crate::Refusal::Broken(crate::Condition::TraceWitnesses, _)), "{refusal}");
}

#[test]
fn a_trace_gives_values() {
    for (trace, formula, truth) in [
        ("lat=7; cycle{lat=9}", "G !(lat > 5)", false),
        ("t=-2.5; cycle{t == 1e2}", "t < -2 & X G t = 100", true),
        ("cycle{gear=park}", "G (gear != drive)", true),
        ("cycle{a=on & b=on; a=on & b=off}", "a = b & X a != b", true),
        ("cycle{a=3 & b=4}", "a < b & a != b & a + 1 = b & b[2:2] = 1", true),
        ("req=1; req=0; ack=TRUE; cycle{req=0}", "req & X !req & X X (ack & !req)", true),
        ("rst; cycle{1}", "rst = 1 & X G rst = false", true),
        ("cycle{n=7}", "var n : int; n / 2 = 3", true),
        ("cycle{n=7}", "\"n > 3\"", true),
        // As written for an SMV model, where the atoms are given beside the values.
        (
            r#""n < 1" & "n = 0" & !"n = 3"; cycle{!"n < 1" & !"n = 0" & "n = 3"}"#,
            "n < 1 & X G (n = 3 & n > 2)",
            true,
        ),
        (r#""a = b" & "a = 1" & "b = 1"; cycle{"a = 2" & "b = 1"}"#, "a = b & X (a != b & a > b)", true),
        (r#"cycle{"n / 2 = 1" & "n = 3"}"#, "n / 2 = 1", true),
    ] {
        let outcome = eval(trace, formula);
        assert_eq!(
            (outcome.verdict == Verdict::True, outcome.warnings),
            (truth, vec![]),
            "{formula} on {trace}"
        );
    }
}

fn told(question: &str, outcome: crate::support::error::Result<Outcome>) -> String {
    match outcome {
        Ok(outcome) => format!("{question}: {}\n{}", outcome.verdict, outcome.warnings.join("\n")),
        Err(error) => format!("{question}: error\n{error}"),
    }
}

#[test]
fn what_a_formula_leaves_in_doubt() {
    let formulas = [
        "t > 1 & t < 2",
        "G (a > b) & F (b > a)",
        "var a : int; 2 * a = 1",
        "lamp & lamp = on",
        "n & n > 5",
        "x > 3 & x = limit",
        "\"n = 1\" & \"n = 2\" & \"m = 3\"",
        "var mode : {idle, run}; mode = idel",
        "var n : 0..3; n = m",
        "var n : 0..3; G n",
        "var n : 0..3; n[0] & n = 2",
        "var mode : {idle, run}; mode < 1",
    ];
    insta::assert_snapshot!(
        formulas.map(|formula| told(formula, crate::sat(formula, &Options::default()))).join("\n\n")
    );
}

#[test]
fn what_a_trace_leaves_in_doubt() {
    let questions = [
        ("req; cycle{ack}", "G (Req -> F ack)"),
        ("cycle{lat=3}", "G !(latency > 5)"),
        ("lat=3; 1; cycle{lat=4}", "G !(lat > 5)"),
        ("cycle{n=1 & n=2}", "n = 1 & n = 2"),
        ("cycle{gear=park}", "gear != prak"),
        ("cycle{n=3}", "n != limit"),
        ("cycle{n=7}", "n"),
        ("cycle{n=7}", "n / 2 = 3"),
        ("n < 3 & n=1; cycle{n=2}", "G (n < 3)"),
        ("cycle{n=7}", "var n : 0..3; n > 1"),
    ];
    let told = questions.map(|(trace, formula)| {
        told(&format!("{formula} on {trace}"), crate::eval(trace, formula, &Options::default()))
    });
    insta::assert_snapshot!(told.join("\n\n"));
}

#[test]
fn bounds_on_one_linear_term_are_related() {
    for formula in [
        "G (speed < limit) & F (speed >= limit)",
        "a < b & a > b + 5",
        "2 * a + 1 < 4 * b & b - a / 2 < 0",
        "var a : int; var b : int; a < b & a > b - 1",
        "var a : int; var b : int; 2 * a - 4 * b = 1",
        "var k : int; 3 * k > 1 & k < 1",
        "x + 1 < 3 & x > 2",
        "a - a > 0",
        "a = b & b != a",
        "abs(a - b) < 1 & abs(a - b) > 2",
        "G (next(v) - v <= 10) & F (next(v) > v + 11)",
        "var p : 1..1; !p",
    ] {
        assert_eq!(decides(formula, false).warnings, [""; 0], "{formula}");
    }
    // Each of these terms has a variable of its own, which can give it any value.
    for formula in
        ["a < b & a > b - 1", "G (speed < limit) & F speed > 3", "var k : int; k + 0.5 < 1 & k > -1"]
    {
        assert_eq!(decides(formula, true).warnings, [""; 0], "{formula}");
    }
    for formula in [
        "a < b & b < c & c < a",
        "a < b & a > 1 & b < 0",
        "var a : int; var b : 0..1; 2 * a + b = 3 & b = 0",
        "var a : int; var b : int; a / 2 < b & a / 2 > b",
        "a = idle & !(a < b) & !(a >= b)",
        "a / b < 1 & a / b > 1",
    ] {
        assert!(sat(formula).warnings.iter().any(|it| it.contains("may be impossible")), "{formula}");
    }
}

#[test]
fn a_variable_is_exactly_equated_with_itself_whatever_its_type() {
    for (formula, expected) in [
        ("changed(x)", false),
        ("G stable(mode) & F mode = run & F mode != run", false),
        ("X G changed(x) & G (x > 0 & x < 1)", true),
        ("var k : int; X G changed(k) & G (k > 0 & k < 2)", false),
        ("var k : int; X X G (changed(k) & k != prev(prev(k))) & G (k > 0 & k < 3)", false),
        ("var k : int; X X G (changed(k) & k != prev(prev(k))) & G (k > 0 & k < 4)", true),
        ("G (next(mode) != mode & mode != idle)", true),
        ("var mode : {idle, run}; prev(mode, idle) = run", false),
    ] {
        let warnings = decides(formula, expected).warnings;
        assert!(warnings.iter().all(|it| !it.contains("impossible")), "{formula}: {warnings:?}");
    }
}

#[test]
fn a_name_that_is_taken_for_a_constant_gets_a_word_where_the_verdict_rests_on_that() {
    let is_named =
        |formula| sat(formula).warnings.iter().any(|it| it.contains("constants") && it.contains("`y`, `z`"));
    assert!(is_named("G x = y & G x = z"));
    assert!(!is_named("G x = y & F x != y & F x = z"));
    assert!(!is_named("F x = y & F x = z"));
    assert!(!is_named("var x : {y, z}; G x = y & G x = z"));
}

#[test]
fn an_edge_is_true_on_no_longer_interval() {
    for edge in ["rose", "fell"] {
        decides(&format!("F {edge}(p)"), true);
        decides(&format!("{edge}(p)"), false);
        decides(&format!("<L>{{>1}} {edge}(p)"), false);
    }
}
