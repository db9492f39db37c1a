//! A Büchi automaton in the Hanoi Omega-Automata format, and as a Graphviz drawing.

use itertools::Itertools;

use crate::engine::automata::buchi::{Buchi, Edge};
use crate::support::printable::printable;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::{Formula, quote};

const LONGEST_TITLE: usize = 200;

pub fn hoa(buchi: &Buchi, formula: &Formula) -> String {
    let props = formula.props.iter().map(|name| format!(" {}", string(name))).join("");
    let (name, acceptance) = match buchi.conditions {
        0 => ("all".to_owned(), "t".to_owned()),
        1 => ("Buchi".to_owned(), "Inf(0)".to_owned()),
        count => {
            (format!("generalized-Buchi {count}"), (0..count).map(|set| format!("Inf({set})")).join("&"))
        }
    };
    let mut lines = vec![
        "HOA: v1".to_owned(),
        format!("name: {}", string(&formula.excerpt(formula.root(), LONGEST_TITLE))),
        format!("States: {}\nStart: 0\nAP: {}{props}", buchi.states.len(), formula.props.len()),
        format!("acc-name: {name}\nAcceptance: {} {acceptance}", buchi.conditions),
        "properties: trans-labels explicit-labels trans-acc\n--BODY--".to_owned(),
    ];
    for (state, edges) in buchi.states.iter().enumerate() {
        lines.push(format!("State: {state}"));
        let line = |(label, to, meets)| format!("[{label}] {to}{meets}");
        lines.extend(merged(edges, "t", |prop| prop.to_string()).map(line));
    }
    lines.push("--END--\n".to_owned());
    lines.join("\n")
}

pub fn dot(buchi: &Buchi, formula: &Formula) -> String {
    let title = dot_label(&formula.excerpt(formula.root(), LONGEST_TITLE));
    let mut lines = vec![format!("digraph automaton {{\n  rankdir=LR; label={title}; node [shape=circle];")];
    lines.push("  start [shape=point]; start -> 0;".to_owned());
    for (state, edges) in buchi.states.iter().enumerate() {
        let line = |(label, to, meets)| {
            format!("  {state} -> {to} [label={}];", dot_label(&format!("{label}{meets}")))
        };
        lines.extend(merged(edges, "true", |prop| quote(&formula.props[prop]).into_owned()).map(line));
    }
    lines.push("}\n".to_owned());
    lines.join("\n")
}

/// The label, the target and the acceptance sets of each group of edges that differ in the label only.
fn merged(
    edges: &[Edge],
    truth: &str,
    name: impl Fn(usize) -> String,
) -> impl Iterator<Item = (String, usize, String)> {
    let cube = |edge: &Edge| {
        let literals = edge
            .letter
            .holds
            .iter()
            .map(|prop| (prop, ""))
            .merge(edge.letter.fails.iter().map(|prop| (prop, "!")));
        Some(literals.map(|(prop, sign)| format!("{sign}{}", name(prop))).join(" & "))
            .filter(|cube| !cube.is_empty())
    };
    let sets = |meets: &Bits| {
        if meets.is_empty() { String::new() } else { format!(" {{{}}}", meets.iter().join(" ")) }
    };
    let groups = edges
        .iter()
        .into_group_map_by(|edge| (edge.to, &edge.meets))
        .into_iter()
        .sorted_by_key(|(key, _)| *key);
    let label = |group: Vec<&Edge>| {
        group
            .into_iter()
            .map(cube)
            .collect::<Option<Vec<_>>>()
            .map_or(truth.to_owned(), |cubes| cubes.join(" | "))
    };
    groups.map(|((to, meets), group)| (label(group), to, sets(meets))).collect_vec().into_iter()
}

/// Graphviz would read `&lt;` in a label as an entity.
fn dot_label(text: &str) -> String {
    string(&printable(text)).replace('&', "&amp;").replace("&amp; ", "& ")
}

/// A string in double quotes, which HOA and DOT escape in the same way.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
