use itertools::Itertools;

use super::*;
use crate::support::error::Limit;
use crate::trusted::model::read::testing::{listing, refusals, survives_damage};

const MODEL: &str = r#"{"props": ["req", "grant"], "initial": ["idle"], "fair": [["idle"], ["idle", "busy"]],
 "states": [{"name": "idle", "labels": [], "next": ["idle", "wait"]},
            {"name": "wait", "labels": ["req"], "next": ["busy", "dead"]},
            {"name": "busy", "labels": ["grant", "req"], "next": ["idle"]},
            {"name": "dead", "labels": [], "next": []}]}
"#;

fn parse(text: &str) -> Result<Graph> {
    read(text, &Budget::unlimited())
}

#[test]
fn each_state_has_one_move() {
    insta::assert_snapshot!(listing(&parse(MODEL).unwrap()), @r"
    4 states, 2 conditions, from idle
    idle [!req !grant] {0 1} -> idle wait
    wait [req !grant] {} -> busy dead
    busy [req grant] {1} -> idle
    dead [!req !grant] {} ->
    ");
}

#[test]
fn keys_come_in_any_order_and_props_may_be_left_out() {
    let text = r#"{"states": [{"next": ["\u00e9"], "labels": ["q", "p", "q"], "name": "é"},
                              {"next": [], "labels": ["a\"b"], "name": ""}], "initial": ["é", "", "é"]}"#;
    let graph = parse(text).unwrap();
    assert_eq!(
        listing(&graph),
        "2 states, 0 conditions, from é \né [q p !a\"b] {} -> é\n [!q !p a\"b] {} -> "
    );
    assert_eq!(graph.labels[0].holds, [0, 1]);
}

#[test]
fn the_marks_of_a_word_processor_change_nothing() {
    let curly: String = MODEL.split('"').interleave_shortest(["“", "”"].into_iter().cycle()).collect();
    let curly = curly.strip_suffix('“').unwrap();
    for text in [curly, &MODEL.replace(' ', "\u{a0}\t"), &MODEL.replace('\n', "\r\n"), MODEL.trim_end()] {
        assert_eq!(listing(&parse(text).unwrap()), listing(&parse(MODEL).unwrap()));
    }
}

#[test]
fn errors_name_the_cause() {
    let changes = [
        (r#""initial""#, r#""inital""#),
        (r#""fair""#, r#""comment""#),
        (r#""fair""#, r#""props""#),
        (r#""initial": ["idle"], "#, ""),
        (r#""initial": ["idle"]"#, r#""initial": []"#),
        (r#""initial": ["idle"]"#, r#""initial": "idle""#),
        (r#""initial": ["idle"]"#, r#""initial": ["start"]"#),
        (r#""initial": ["idle"]"#, r#""initial": [0]"#),
        (r#"["idle", "busy"]"#, r#"["idle", "bussy"]"#),
        (r#"["req", "grant"]"#, r#"["req", "req"]"#),
        (r#"["grant", "req"]"#, r#"["grnat"]"#),
        (r#"["busy", "dead"]"#, r#"["busy", "deed"]"#),
        (r#"["busy", "dead"]"#, r#"["busy",]"#),
        (r#"["busy", "dead"]"#, r#"["b\usy"]"#),
        (r#"["busy", "dead"]"#, r#"["busy]"#),
        (r#""name": "dead""#, r#""name": "idle""#),
        (r#""name": "dead", "#, ""),
        (r#", "next": []"#, ""),
        ("[]}]}", "[]}]} // done"),
        ("[]}]}\n", "[]}"),
    ];
    insta::assert_snapshot!(refusals(changes.map(|(old, new)| MODEL.replace(old, new)), parse));
}

#[test]
fn deep_nesting_is_refused() {
    let text = format!("{{\"fair\": {}", "[".repeat(100_000));
    assert_eq!(parse(&text).unwrap_err().to_string(), "expected a name in double quotes, found `[`");
}

#[test]
fn reading_stops_with_the_budget() {
    let spent = Budget::unlimited().with_fuel(5);
    assert!(matches!(read(MODEL, &spent), Err(Error::Limit(Limit::Cancelled))));
}

#[test]
fn damaged_files_never_panic() {
    survives_damage(MODEL, parse);
}
