//! What the tests of the readers share: graphs and errors as text, and damaged files.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};

use crate::support::error::{Error, Result};
use crate::trusted::model::graph::Graph;

/// A graph with one line for each move.
pub fn listing(graph: &Graph) -> String {
    let name = |&state: &u32| graph.names.get(state as usize).cloned().unwrap_or_else(|| state.to_string());
    let (states, initial) = (graph.edges.states.len(), graph.initial.iter().map(name).join(" "));
    let mut lines = vec![format!("{states} states, {} conditions, from {initial}", graph.conditions)];
    for state in 0..states as u32 {
        for step in graph.edges.moves_of(state) {
            let label = &graph.labels[step.label as usize];
            let literal = |(prop, name)| Some(format!("{}{name}", if label.value(prop)? { "" } else { "!" }));
            let literals = (0..).zip(&graph.props).filter_map(literal).join(" ");
            let marks = graph.marks[step.marks as usize].iter().join(" ");
            let targets = graph.edges.targets_of(step).iter().map(name).join(" ");
            lines.push(format!("{} [{literals}] {{{marks}}} -> {targets}", name(&state)));
        }
    }
    lines.join("\n")
}

/// The errors that `read` gives for `texts`, each with the text that it points at.
pub fn refusals<T>(texts: impl IntoIterator<Item = String>, read: impl Fn(&str) -> Result<T>) -> String {
    let refusal = |text: String| match read(&text) {
        Err(Error::Input(diagnostic)) => format!("error: {}\n", diagnostic.in_source("model", &text)),
        _ => panic!("not refused: {text}"),
    };
    texts.into_iter().map(refusal).join("\n")
}

/// Every proper prefix of `file`, and copies with a few seeded changes to its bytes.
pub fn damaged(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const SPLINTERS: [&[u8]; 8] =
        [b"", b"0", b"2147483647", b"99999999999999999999", b"\\", b"\n", b"\xff\xff", "“".as_bytes()];
    let mut random = Gen::from_size_and_seed(100, 1);
    let mut below = move |bound: usize| u32::arbitrary(&mut random) as usize % bound;
    let changed = (0..5000).map(move |_| {
        let mut bytes = file.to_vec();
        for _ in 0..=below(3) {
            let (at, from) = (below(bytes.len()), below(file.len()));
            let splinter = if below(3) == 0 { SPLINTERS[below(SPLINTERS.len())] } else { &file[from..=from] };
            bytes.splice(at..at + below(2), splinter.iter().copied());
        }
        bytes
    });
    (0..file.len()).map(|length| file[..length].to_vec()).chain(changed)
}

/// Checks that damaged copies of `text` give either an error with a place or a well-formed graph.
pub fn survives_damage(text: &str, read: impl Fn(&str) -> Result<Graph>) {
    for bytes in damaged(text.as_bytes()) {
        let text = String::from_utf8_lossy(&bytes);
        match read(&text) {
            Ok(graph) => {
                let states = graph.edges.states.len();
                assert!(graph.initial.iter().chain(&graph.edges.targets).all(|&s| (s as usize) < states));
                assert!(graph.names.is_empty() || graph.names.len() == states);
                assert!(!graph.initial.is_empty() && !listing(&graph).is_empty());
            }
            Err(error) => assert!(error.in_source("model", &text).to_string().contains("model:"), "{text}"),
        }
    }
}
