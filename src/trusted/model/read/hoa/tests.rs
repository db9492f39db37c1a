use itertools::Itertools;
use quickcheck::Gen;

use super::*;
use crate::support::error::Error;
use crate::trusted::model::read::testing::{listing, refusals, survives_damage};

const MODEL: &str = r#"HOA: v1 /* a /* nested */ comment */
Alias: @busy 0 & !1
Alias: @calm !@busy
Start: 2
Start: 0
tool: "by \"hand\"" "--BODY--"
States: 5
AP: 2 "req" "grant"
Acceptance: 3 Inf(2) & (Inf(0))
properties: trans-acc state-acc
--BODY--
State: 2 "implicit"
  0 1 {1} 2 {2} 4
State: [@busy] 0 {0}
  0 1 2 {2} 4 {2}
State: 1
  [@calm] 0 [@calm] 1
  [t /* ] */] 2 [t /* ] */ & f] 1
--END--
"#;

fn parse(text: &str) -> Result<Graph> {
    read(text, &Budget::unlimited())
}

/// An automaton that starts in state 0 and has `props` propositions.
fn automaton(props: usize, acceptance: &str, body: &str) -> String {
    let names = (0..props).map(|prop| format!("\"p{prop}\"")).join(" ");
    format!("HOA: v1 Start: 0 AP: {props} {names} Acceptance: {acceptance} --BODY-- {body} --END--")
}

fn one_edge(props: usize, label: &str) -> Result<Graph> {
    parse(&automaton(props, "0 t", &format!("State: 0 [{label}] 0")))
}

#[test]
fn labels_and_marks_sit_on_states_or_on_edges() {
    insta::assert_snapshot!(listing(&parse(MODEL).unwrap()), @r"
    5 states, 2 conditions, from implicit 0
    0 [req !grant] {1} -> 0 1
    0 [req !grant] {0 1} -> implicit 4
    1 [!req] {} -> 0 1
    1 [grant] {} -> 0 1
    1 [] {} -> implicit
    implicit [!req !grant] {} -> 0
    implicit [req !grant] {} -> 1
    implicit [!req grant] {0} -> implicit
    implicit [req grant] {} -> 4
    ");
}

#[test]
fn spacing_and_curly_quotes_change_nothing() {
    let spacings = [("\n", " "), ("\n", "\r\n"), (" ", "\t\u{a0}"), ("\"req\"", "“req”"), ("States: 5", "")];
    for (old, new) in spacings {
        assert_eq!(listing(&parse(&MODEL.replace(old, new)).unwrap()), listing(&parse(MODEL).unwrap()));
    }
}

#[test]
fn nothing_meets_false_acceptance() {
    let graph = parse(&automaton(0, "1 f", "State: 0 {0} 0")).unwrap();
    assert_eq!(listing(&graph), "1 states, 1 conditions, from 0\n0 [] {} -> 0");
    assert!(graph.names.is_empty());
}

#[test]
fn the_declared_number_of_states_allocates_nothing() {
    let graph = parse(&MODEL.replace("States: 5", "States: 2147483647")).unwrap();
    assert_eq!(graph.edges.states.len(), 5);
}

#[test]
fn there_may_be_hundreds_of_propositions_and_sets() {
    let acceptance = format!("300 {}", (0..300).map(|set| format!("Inf({set})")).join("&"));
    let graph = parse(&automaton(300, &acceptance, "State: 0 [299 & !64] 0 {64 299}")).unwrap();
    assert_eq!(listing(&graph), "1 states, 300 conditions, from 0\n0 [!p64 p299] {64 299} -> 0");
}

#[test]
fn nesting_is_not_limited_by_the_stack() {
    let label = format!("{}0{}", "(0 & !(!1 & !".repeat(50_000), "))".repeat(50_000));
    let graph = one_edge(2, &label).unwrap();
    assert_eq!(listing(&graph), "1 states, 0 conditions, from 0\n0 [p0 p1] {} -> 0\n0 [p0] {} -> 0");
}

/// A formula over four propositions, and its truth table.
fn random_label(random: &mut Gen, depth: usize) -> (String, u16) {
    let atoms = [("0", 0xaaaa), ("1", 0xcccc), ("2", 0xf0f0), ("3", 0xff00), ("t", 0xffff), ("f", 0)];
    if depth == 0 {
        let &(text, table) = random.choose(&atoms).unwrap();
        return (text.to_owned(), table);
    }
    let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| random_label(random, depth - 1));
    let shapes = [
        (format!("({a} | {b} & {c})"), x | y & z),
        (format!("(!{a} & {b} | !{c})"), !x & y | !z),
        (format!("!({a} | !!{b})"), !(x | y)),
    ];
    random.choose(&shapes).unwrap().clone()
}

#[test]
fn the_cubes_of_a_label_have_its_truth_table() {
    let mut random = Gen::from_size_and_seed(10, 1);
    for round in 0..400 {
        let (text, table) = random_label(&mut random, round % 4);
        let graph = one_edge(4, &text).unwrap();
        for letter in 0..16 {
            let allows = |label: u32| {
                (0..4).all(|prop| graph.labels[label as usize].value(prop) != Some(letter >> prop & 1 == 0))
            };
            let allowed = graph.edges.moves_of(0).iter().any(|step| allows(step.label));
            assert_eq!(allowed, table >> letter & 1 == 1, "{text}");
        }
    }
}

#[test]
fn a_huge_normal_form_is_refused() {
    let label = (0..20).map(|pair| format!("({}|{})", 2 * pair, 2 * pair + 1)).join("&");
    let error = one_edge(40, &label).unwrap_err().to_string();
    assert!(error.contains("disjunctive normal form takes more than 65536 cubes"), "{error}");
}

#[test]
fn errors_name_the_cause() {
    let changes = [
        ("v1", "v2"),
        ("Inf(2)", "Fin(2)"),
        ("Inf(2)", "Inf(!2)"),
        ("Inf(2) &", "Inf(2) |"),
        ("Inf(2)", "Inf(3)"),
        ("(Inf(0))", "(Inf(0)"),
        ("Acceptance: 3 Inf(2) & (Inf(0))", ""),
        ("Start: 2", "Start: 2&1"),
        ("Start: 2", "Start: 2 1"),
        ("Start: 2\nStart: 0", ""),
        ("Start: 2", "States: 5"),
        ("States: 5", "States: 2147483648"),
        ("States: 5", "Start: 2147483647"),
        ("States: 5", "States: 4"),
        ("States: 5", "States: 05"),
        ("properties:", "Properties:"),
        ("state-acc", "--ABORT--"),
        ("AP: 2", "AP: 2000000000"),
        ("\"grant\"", "\"req\""),
        ("@calm !@busy", "@busy t"),
        ("0 & !1", "@calm"),
        ("0 & !1", "0 & !2"),
        ("[@busy]", "[req]"),
        ("\"implicit\"", "\"implicit"),
        ("2 {2} 4\n", "2 {2}\n"),
        ("2 {2} 4\n", "2 {2} [t] 4\n"),
        ("4 {2}", "[t] 4"),
        ("4 {2}", "4 {3}"),
        ("[@calm] 1", "1"),
        ("[@calm] 1", "[@calm] 1&2"),
        ("State: 1", "State: 0"),
        ("State: 1", "/* State: 1 /* */"),
        ("--END--\n", ""),
        ("--END--", "--ABORT--"),
        ("--END--", "--END-- HOA: v1"),
    ];
    insta::assert_snapshot!(refusals(changes.map(|(old, new)| MODEL.replace(old, new)), parse));
}

#[test]
fn reading_stops_with_the_budget() {
    let text = automaton(0, "0 t", &(0..100).map(|state| format!("State: {state} 0")).join(" "));
    assert!(matches!(read(&text, &Budget::unlimited().with_fuel(50)), Err(Error::Limit(_))));
}

#[test]
fn damaged_files_never_panic() {
    survives_damage(MODEL, parse);
}
