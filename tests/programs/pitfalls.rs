//! Kinds of faults that other LTL tools have had, each in every engine.

use itertools::Itertools;
use serde_json::json;

use crate::common::Scratch;
use crate::{check, check_gives, sat_gives};

/// Shows that `formula` is satisfiable and its negation is not, or the other way round.
#[track_caller]
fn is_always(formula: &str, truth: bool) {
    let verdict = |positive| if positive { "sat" } else { "unsat" };
    sat_gives(formula, verdict(truth));
    sat_gives(&format!("!({formula})"), verdict(!truth));
    Scratch::new().solver(&["eval", "--trace", "p; cycle{!p; p}", "-f", formula]).exits((!truth).into());
}

#[test]
fn no_eventuality_is_forgotten() {
    let needing_y = ["y M z", "z U y", "!(!y W !z)", "!(z R !y)", "!G !y", "<L> y", "![A] right(!y)"];
    for formula in needing_y {
        for context in ["#", "G (#)", "X (#)", "F (#) & G z", "<L> (#)"] {
            let formula = context.replace('#', formula);
            sat_gives(&format!("G !y & ({formula})"), "unsat");
            sat_gives(&format!("!y & X !y & ({formula})"), "sat");
        }
    }
    for formula in ["z W y", "y R z", "!(!y M !z) & z", "!(z U y)"] {
        sat_gives(&format!("G !y & ({formula})"), "sat");
    }
}

#[test]
fn constants_under_temporal_operators() {
    sat_gives("G true & (false U true)", "sat");
    for (a, b) in [false, true].into_iter().cartesian_product([false, true]) {
        let binary = [("U", b), ("R", b), ("W", a || b), ("M", a && b), ("S", b), ("T", b)];
        binary.iter().for_each(|(operator, truth)| is_always(&format!("{a} {operator} {b}"), *truth));
    }
    for operator in ["X", "F", "G", "O", "H", "G F", "F{<=2}", "G[1:2]", "<A>", "[L]", "<Bbar>"] {
        [false, true].into_iter().for_each(|truth| is_always(&format!("{operator} {truth}"), truth));
    }
}

#[test]
fn past_operators_at_the_first_position() {
    let impossible =
        ["Y true", "Y Z false", "X Y Y true", "O{>0} true", "<Lbar> true", "<Ebar> true", "G Y true"];
    impossible.into_iter().for_each(|formula| is_always(formula, false));
    let certain = [
        "Z false",
        "X Y Z false",
        "G O Z false",
        "H{>0} false",
        "(q S p) <-> p",
        "(q T p) <-> p",
        "O p <-> H p",
    ];
    certain.into_iter().for_each(|formula| is_always(formula, true));
}

#[test]
fn bounds_do_not_wrap_at_8_bits() {
    for formula in ["X[260] p & X[4] !p", "F{<=260} p & G{<=4} !p", "<A>{=260} right(p) & <A>{=4} right(!p)"]
    {
        sat_gives(formula, "sat");
    }
    Scratch::new().solver(&["sat", "-f", "G{<=260} p & X[259] !p", "--certify"]).exits(1);
    let ring = "MODULE main VAR n : 0..260; ASSIGN init(n) := 0; next(n) := (n + 1) mod 261;";
    let run = check(ring, &["-f", "G F{<=u} n = 0", "--optimize"]);
    assert_eq!(run.exits(0).result()["valuation"]["u"], 260);
}

#[test]
fn bounds_do_not_wrap_at_16_bits() {
    sat_gives("X[65540] p & X[4] !p", "sat");
}

#[test]
fn bounds_do_not_wrap_at_32_bits() {
    let scratch = Scratch::new();
    for formula in ["X[4294967300] p", "F{<=u+4294967300} p", "len{=18446744073709551620}"] {
        scratch.solver(&["sat", "-f", formula]).exits(2).says("4000000000");
    }
    scratch.solver(&["sat", "-f", "F{<=u} p", "--set", "u=4294967300"]).exits(2).says("4000000000");
    // The steps add up to 2^32 + 4, which is 2 modulo 3, while 4 is 1.
    let far = "X[1000000] ".repeat(4294) + "X[967300] p";
    scratch.solver(&["eval", "--trace", "cycle{!p; !p; p}", "-f", &far]).exits(0);
    scratch.solver(&["eval", "--trace", "cycle{!p; p; !p}", "-f", &far]).exits(1);
}

const MANY: usize = 70;

#[test]
fn more_than_64_propositions() {
    let all_but_last = (0..MANY - 1).map(|index| format!("p{index}")).join(" & ");
    for result in sat_gives(&format!("G ({all_but_last} & !p69)"), "sat") {
        let trace = result["trace"].as_str().unwrap();
        Scratch::new().solver(&["eval", "--trace", trace, "-f", "G (p5 & p37 & p68 & !p69)"]).exits(0);
    }
    sat_gives(&format!("G ({all_but_last}) & F !p68"), "unsat");
}

#[test]
fn more_than_64_eventualities() {
    let all = (0..MANY).map(|index| format!("G F p{index}")).join(" & ");
    let together = (1..MANY).map(|index| format!("(p{} <-> p{index})", index - 1)).join(" & ");
    sat_gives(&format!("{all} & G ({together}) & G F !p0"), "sat");
    let all_but_last = (0..MANY - 1).map(|index| format!("p{index}")).join(" & ");
    sat_gives(&format!("{all} & G ({all_but_last}) & G (p69 -> X G !p69)"), "unsat");
}

#[test]
fn more_than_64_fairness_conditions() {
    // Condition `needy` needs `p`, and each of the others needs its absence.
    for needy in [33, MANY - 1] {
        let each = |with_p: &str, without: &str, separator| {
            (0..MANY).map(|index| if index == needy { with_p } else { without }).join(separator)
        };
        let states = json!([{"name": "a", "labels": [], "next": ["a", "b"]},
                            {"name": "b", "labels": ["p"], "next": ["a", "b"]}]);
        let others = (0..MANY).filter(|&index| index != needy).join(" ");
        let acceptance = (0..MANY).map(|index| format!("Inf({index})")).join(" & ");
        let models = [
            format!(
                r#"{{"initial": ["a"], "states": {states}, "fair": [{}]}}"#,
                each(r#"["b"]"#, r#"["a"]"#, ",")
            ),
            format!(
                r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: {MANY} {acceptance}
                   --BODY-- State: 0 [0] 0 {{{needy}}} [!0] 0 {{{others}}} --END--"#
            ),
            format!("MODULE main VAR p : boolean; {}", each("FAIRNESS p", "FAIRNESS !p", " ")),
            format!("aag 1 1 0 0 0 0 0 0 {MANY}\n2\n{}\ni0 p\n", each("2", "3", "\n")),
        ];
        for model in models {
            check_gives(&model, &["-f", "G F p & G F !p"], "holds");
            check_gives(&model, &["-f", "F G p | F G !p"], "fails");
            check_gives(&model, &["-f", "G F{<=u} p"], "fails");
        }
    }
}

#[test]
fn the_formula_is_echoed_as_it_was_understood() {
    sat_gives("!a & !(a & b -> c)", "unsat");
    let readings = [
        ("a & b -> c", "(a & b) -> c", false),
        ("a -> b -> c", "a -> (b -> c)", false),
        ("a | b & c", "a | (b & c)", false),
        ("a & b U c", "a & (b U c)", false),
        ("a U b U c", "a U (b U c)", true),
        ("a -> b <-> c", "a -> (b <-> c)", true),
        ("a U (b U c)", "a U (b U c)", false),
    ];
    for (written, understood, warns) in readings {
        let run = Scratch::new().solver(&["sat", "--json", "-f", written]);
        assert_eq!(run.result()["formula"], understood);
        assert_eq!(run.stderr.contains("other tools group"), warns, "{written}");
    }
}

#[test]
fn a_window_means_the_same_to_every_engine() {
    sat_gives("(wait U[0,4] go) & G[0,4] !go", "unsat");
    sat_gives("G (alarm -> (hot S[1,3] smoke)) & F alarm & G !Y[1] O[0,2] smoke", "unsat");
    sat_gives("!p & (p U[2,3] q)", "unsat");
    crate::every_engine(&Scratch::new(), &["sat", "-f", "!p & (p U[2,3] q)", "--dialect", "mltl"], "sat");
    let run = Scratch::new().solver(&[
        "sat",
        "--json",
        "--optimize",
        "--certify",
        "-f",
        "(p U[0,u] q) & G{<=3} !q",
    ]);
    assert_eq!(run.exits(0).result()["valuation"]["u"], 4);
}

#[test]
fn a_variable_has_one_value() {
    sat_gives("G (hot -> fan = 2) & G (hot -> fan = 3) & F hot", "unsat");
    sat_gives("var a : 0..9; var b : 0..9; G (a + b = 12) & F (a < 3)", "unsat");
    for result in sat_gives("var a : 0..9; var b : 0..9; G (a + b = 12) & F (a < 4)", "sat") {
        Scratch::new()
            .solver(&["eval", "--trace", result["trace"].as_str().unwrap(), "-f", "F (a = 3 & b = 9)"])
            .exits(0);
    }
}

#[test]
fn a_model_gives_comparisons_their_meaning() {
    let smv = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;";
    check_gives(smv, &["-f", "G ((n+1) % 2 = 0 <-> X n/2*2 = n)"], "holds");
    let json = r#"{"initial": ["a"], "states": [{"name": "a", "labels": ["n = 1", "n==2"], "next": ["a"]}]}"#;
    check_gives(json, &["-f", "G (n = 1 & n = 2)"], "holds");
    check(json, &["-f", "n < 3"]).exits(2).says("do not settle");

    let json = r#"{"initial": ["a"], "states": [{"name": "a", "labels": ["n=1", "go", "gear=low"], "next": ["b"]},
                                                {"name": "b", "labels": ["n=5", "gear=high"], "next": ["a"]}]}"#;
    check_gives(json, &["-f", "G ((go = 0 <-> n > 4) & (gear != low <-> n + go = 5))"], "holds");
    check_gives(json, &["-f", "G (n < 5)"], "fails");
    check(json, &["-f", "G (gear != reverse)"]).exits(2).says("no proposition");
    let hoa = r#"HOA: v1 Start: 0 AP: 2 "p" "q" Acceptance: 0 t --BODY-- State: 0 [0] 0 --END--"#;
    check_gives(hoa, &["-f", "G (p = q <-> q)"], "holds");
    check_gives(hoa, &["-f", "G (p + q = 2) | G (q = false)"], "fails");
}

#[test]
fn the_rest_of_a_line_is_not_dropped_in_silence() {
    Scratch::new().solver(&["sat", "-f", "p ##1 false"]).exits(2).says("p & X false");
    sat_gives("p & (p --> false)", "unsat");
}

#[test]
fn a_graph_without_an_initial_state_is_refused() {
    let json = r#"{"initial": [], "states": [{"name": "a", "labels": ["p"], "next": ["a"]}]}"#;
    for model in [json, r#"HOA: v1 AP: 1 "p" Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--"#] {
        check(model, &["-f", "p"]).exits(2).says("no initial state");
    }
}

#[test]
fn a_circuit_needs_no_latches() {
    let smv = "MODULE main IVAR a : boolean; b : boolean; DEFINE both := a & b;";
    for model in ["aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a\ni1 b\no0 both\n", smv] {
        check_gives(model, &["-f", "G (both -> a)"], "holds");
        check_gives(model, &["-f", "G (both -> X both)"], "fails");
        check_gives(model, &["-f", "G F a -> G F{<=u} a"], "fails");
    }
    for model in ["aag 0 0 0 0 0\n", "MODULE main"] {
        check_gives(model, &["-f", "G true"], "holds");
        check_gives(model, &["-f", "F false"], "fails");
    }
}

#[test]
fn constraints_count_even_outside_the_cone_of_the_formula() {
    // The latch remembers `p`, and the constraint forbids the latch.
    let aiger = "aag 2 1 1 0 0 0 1\n2\n4 2\n5\ni0 p\n";
    let smv = "MODULE main VAR p : boolean; seen : boolean; ASSIGN init(seen) := FALSE; next(seen) := p;";
    check_gives(aiger, &["-f", "G !p"], "holds");
    check_gives(smv, &["-f", "G !p"], "fails");
    for constraint in ["INVAR !seen", "TRANS !seen", "TRANS !next(seen)"] {
        let model = format!("{smv} {constraint}");
        check_gives(&model, &["-f", "G !p", "--deadlock", "ignore"], "holds");
        check_gives(&model, &["-f", "F p", "--deadlock", "ignore"], "fails");
    }
}

/// Its counter stands for the negation of this subformula, which the monitor above it must heed.
#[test]
fn a_long_stretch_is_read_rightly_at_the_end_of_an_interval() {
    sat_gives("G p & F{>0} <A>{>4} p", "sat");
    sat_gives("G !p & F{>0} <A>{>4} p", "unsat");
    Scratch::new().solver(&["eval", "--trace", "p [*8]", "-f", "<A> <B> <A>{>4} p"]).exits(0);
}
