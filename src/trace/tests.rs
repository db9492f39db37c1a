use itertools::Itertools;
use quickcheck::Gen;

use super::{Lasso, random};
use crate::support::error::Error;

fn parse(text: &str) -> Lasso {
    Lasso::parse("trace", text).unwrap()
}

/// The names that are true at each position of the lasso.
fn names(lasso: &Lasso) -> Vec<Vec<&str>> {
    let names = |at| lasso.letter(at).iter().map(|prop| lasso.props[prop].name()).sorted().collect();
    (0..lasso.letters.len()).map(names).collect()
}

#[test]
fn every_spelling_reads_as_the_plain_one() {
    for text in [
        "p&!q;cycle{q;1}",
        "(p & !q); cycle {!(p | !q); TRUE;};",
        "\u{feff}p && ~q; # a comment; cycle{\"\r\ncycle{\n  ¬p ∧ q;\n  ⊤\n} # the end",
        "“p”\u{a0}/\\ !\"q\"\n;\u{a0}cycle{!!q & q & 1; true}",
    ] {
        assert_eq!(parse(text).to_string(), "p & !q; cycle{!p & q; !p & !q}", "{text}");
    }
}

#[test]
fn names_are_those_of_formulas() {
    let lasso = parse(r#"x=3 & req[0] & !n != -1; cycle{"a;\"}#\\" & p1.state == busy & cycle}"#);
    assert_eq!(
        lasso.props,
        ["x = 3", "req[0]", "n != -1", r#"a;"}#\"#, "p1.state = busy", "cycle"].map(Into::into)
    );
    assert_eq!(names(&lasso)[0], ["req[0]", "x = 3"]);
}

#[test]
fn many_propositions_are_written_only_where_true() {
    let text = "a & b & c & d & e & f & g & h; 1; cycle{i}";
    assert_eq!(parse(text).to_string(), text);
    assert_eq!(parse("true; cycle{1}").to_string(), "1; cycle{1}");
}

#[test]
fn printing_then_parsing_keeps_the_trace() {
    let props = ["p", "cycle", "G", "a \"b\" \\", "x = 3", "“;”", "1", "", "é", "#\n"];
    for seed in 0..200 {
        let lasso = random::lasso(&mut Gen::from_size_and_seed(1, seed), &props[..seed as usize % 11], 5);
        let again = parse(&lasso.to_string());
        assert_eq!((names(&again), again.loop_start), (names(&lasso), lasso.loop_start), "{lasso}");
    }
}

#[test]
fn a_long_trace_is_read() {
    let lasso = parse(&format!("{0}cycle{{{0}}}", "p; q & !p;".repeat(50_000)));
    assert_eq!((lasso.loop_start, lasso.period()), (100_000, 100_000));
}

#[test]
fn a_variable_that_always_has_a_value_is_written_with_it() {
    let lasso = parse(r#""n = 3" & !"n = -4" & m = 1 & p; cycle{n == -4 & !p} // m has none here"#);
    assert_eq!(lasso.to_string(), r#"n=3 & "m = 1" & p; cycle{n=-4 & !"m = 1" & !p}"#);
}

#[test]
fn long_runs_are_written_with_a_count() {
    assert_eq!(parse("p & q[*2]; (q) [* 1 ]; cycle{1 [*3]}"), parse("p & q; p & q; q; cycle{1; 1; 1}"));
    assert_eq!(parse("p [*3]; cycle{p}").to_string(), "p; p; p; cycle{p}");
    let text = "p & !q [*1000]; !p & q; p & q [*100]; cycle{p & q [*70000]}";
    assert_eq!((parse(text).letters.len(), parse(text).to_string().as_str()), (71_101, text));
}

#[test]
fn a_count_is_expanded_within_the_limits() {
    let budget = crate::support::budget::Budget::unlimited().with_fuel(1000);
    assert!(matches!(Lasso::parse_within("trace", "cycle{p [*4000000000]}", &budget), Err(Error::Limit(_))));
}

#[test]
fn mistakes_are_shown_in_place() {
    let mistakes = [
        "",
        "p; q",
        "p; cycle{}",
        "p; cycle{q",
        "p; q}",
        "p cycle{q}",
        "cycle{p}; q",
        "p;; cycle{q}",
        "cycle{p &}",
        "p\nq; cycle{q}",
        "cycle{F p}",
        "cycle{p & q & !p}",
        "cycle{(p & q) | r}",
        "cycle{0}",
        "cycle{p [*0]}",
        "cycle{p [*2] & q}",
        "cycle{\"p}",
    ];
    let shown = mistakes.map(|text| match Lasso::parse("trace", text) {
        Err(Error::Input(diagnostic)) => diagnostic.to_string(),
        other => panic!("`{text}` gave {other:?}"),
    });
    insta::assert_snapshot!(shown.join("\n"));
}
