//! Timelines at widths that a pipe does not have, and the fragment for notebooks.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::explain::{Explained, Story, report, terminal};
use crate::support::budget::Budget;
use crate::{Model, Options};

const LIFT: &str = "MODULE main
IVAR press : boolean;
VAR floor : 0..5; door : {closed, opening, open, closing}; direction : {up, down}; timer : 0..2;
    request_at_floor_0 : boolean; request_at_floor_5 : boolean;
ASSIGN
  init(floor) := 0; init(door) := closed; init(direction) := up; init(timer) := 0;
  init(request_at_floor_0) := FALSE; init(request_at_floor_5) := TRUE;
  next(request_at_floor_0) := press | request_at_floor_0 & !(floor = 0 & door = open);
  next(request_at_floor_5) := !(floor = 5 & door = open);
  next(door) := case door = opening : open; door = open & timer = 2 : closing; door = closing : closed;
    door = closed & (floor = 5 & direction = up | floor = 0 & direction = down) : opening; TRUE : door; esac;
  next(timer) := door = open & timer < 2 ? timer + 1 : 0;
  next(direction) := case door != closing : direction; floor = 5 : down; TRUE : up; esac;
  next(floor) := case door != closed : floor; direction = up & floor < 5 : floor + 1;
    direction = down & floor > 0 : floor - 1; TRUE : floor; esac;
";
const LATE: &str = "G (request_at_floor_0 & floor = 3 -> F{<=12} (floor = 0 & door = open))";

/// A ring of states whose names are long and wide, and differ only in the middle.
fn ring(states: usize) -> String {
    let name = |state: usize| format!("電梯の扉が開いている{}番目の状態で待っている", state % states);
    let state = |state| {
        let labels =
            if state == 0 { vec!["扉が閉まっているという長い名前の命題"] } else { vec![] };
        serde_json::json!({"name": name(state), "labels": labels, "next": [name(state + 1)]})
    };
    serde_json::json!({"initial": [name(0)], "states": (0..states).map(state).collect_vec()}).to_string()
}

fn explain<T>(model: &str, formula: &str, show: impl FnOnce(&Explained<'_>) -> T) -> T {
    let options = Options { engine: crate::Engine::Automata, ..Options::default() };
    let outcome = crate::check(&Model::parse(model).unwrap(), formula, &options).unwrap();
    let story = Story::new(outcome.query(), &outcome, Budget::unlimited());
    show(&Explained { illustrations: &story.illustrations(), story })
}

/// The lines below the facts, without colours.
fn picture(explained: &Explained<'_>, width: usize) -> Vec<String> {
    let text = anstream::adapter::strip_str(&terminal::render(explained, width)).to_string();
    text.lines().skip_while(|line| !line.is_empty()).map(String::from).collect()
}

fn row<'a>(lines: &'a [String], label: &str) -> Vec<&'a str> {
    let rows = lines.iter().filter_map(|line| line.strip_prefix(&format!("  {label}  ")));
    rows.flat_map(str::split_whitespace).collect()
}

#[test]
fn a_short_trace_shows_every_step_at_any_width() {
    explain(LIFT, LATE, |explained| {
        let steps = (0..explained.illustrations[0].witness.trace.letters.len()).map(|step| step.to_string());
        assert!(steps.len() > 20);
        for width in 0..130 {
            let lines = picture(explained, width);
            assert_eq!(row(&lines, "step"), steps.clone().collect_vec(), "in {width} columns");
            assert!(lines.iter().all(|line| line.width() <= width.max(40)), "{}", lines.join("\n"));
        }
    });
}

#[test]
fn a_value_is_written_once_and_a_subformula_whole() {
    let lines = explain(LIFT, LATE, |explained| picture(explained, 80));
    assert!(row(&lines, "door")[0].starts_with("closed───"), "{lines:#?}");
    assert!(!lines.concat().contains('…'), "{lines:#?}");
}

#[test]
fn wide_names_fit_and_stay_apart() {
    for states in [5, 60] {
        explain(&ring(states), "G 扉が閉まっているという長い名前の命題", |explained| {
            for width in 0..100 {
                let lines = picture(explained, width);
                assert!(lines.iter().all(|line| line.width() <= width.max(40)), "{}", lines.join("\n"));
                let names = row(&lines, "state");
                assert!(states > 5 || names.iter().unique().count() == states, "{names:?}");
            }
        });
    }
}

#[test]
fn a_fragment_has_nothing_that_could_clash_in_a_notebook() {
    let fragment = explain(&ring(3), "[A] len{<=2}", report::fragment);
    for part in [">fails<", "\"The trace\"", "\"The model\"", "<form", "type=\"radio\""] {
        assert!(fragment.contains(part), "{part}");
    }
    for part in [" id=", "url(", "<script", "<body", ":root"] {
        assert!(!fragment.contains(part), "{part}");
    }

    let style = fragment.split_once("<style>").unwrap().1.split_once("</style>").unwrap().0;
    let mut depth = 0;
    for piece in style.trim_end().split_inclusive(['{', '}']) {
        assert!(depth > 0 || piece.contains("phs-sat"), "`{piece}` is outside the scope");
        depth += if piece.ends_with('{') { 1 } else { -1 };
    }
}
