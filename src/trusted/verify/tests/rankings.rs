//! Tries every ranking of the tiniest products, as a file could give it. None may prove a false claim.

use itertools::{Itertools, iproduct};
use serde_json::json;

use super::super::obligations::{Question, Tableau};
use super::super::ranking;
use crate::support::budget::Budget;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Distinct, Monitors, RankedState, Ranking, Task};
use crate::trusted::formula::parse_property;
use crate::trusted::model::System;

/// The states that can be read: every choice of a promise on the one link, of edges, and of up to two
/// entries for the one state of the model.
fn states(p: bool, promises: &[&[u32]], ranks: &[&[u32]]) -> Vec<RankedState> {
    let letter = json!({"holds": u8::from(p).to_string(), "fails": u8::from(!p).to_string()});
    let state = |(promises, targets, ranks): (&&[u32], Vec<u32>, &&[u32])| {
        // Only state 3 tracks an eventuality, so only an edge to it may be pending.
        let edge = |&to: &u32| json!({"to": to.min(3), "pending": if to == 4 { "1" } else { "0" }});
        let branch = json!({"letter": letter, "edges": targets.iter().map(edge).collect_vec(), "lemmas": []});
        // A state with no rank is never left, so it needs no edges.
        let branches = if ranks.is_empty() { vec![] } else { vec![branch] };
        let tracked = if *promises == [0] { vec![0] } else { vec![] };
        let members = vec![0; ranks.len()];
        let state = json!({"promises": promises, "tracked": tracked, "branches": branches, "members": members, "ranks": ranks});
        serde_json::from_value(state).ok()
    };
    let targets = (1..=4).powerset().filter(|targets| targets.len() <= 2 && targets[..] != [3, 4]);
    let is_needed = |(_, targets, ranks): &(_, Vec<u32>, &&[u32])| targets.is_empty() || !ranks.is_empty();
    iproduct!(promises, targets, ranks).filter(is_needed).filter_map(state).collect()
}

/// Whether some ranking is accepted as a proof that `formula` holds where `p` never changes.
fn is_proved(formula: &str, p: bool) -> bool {
    let budget = Budget::unlimited();
    let mut graph = System::of_letters(1, &[Bits::from_bools([p])], &[vec![0]], (0, 0));
    if let System::Graph { graph, .. } = &mut graph {
        std::sync::Arc::make_mut(graph).conditions = 0;
    }
    let question = Question::new(Task::Check, parse_property("test", formula).unwrap().formula, graph);
    let tableau = Tableau::new(&question.core(&[], &budget).unwrap(), &Monitors::default(), &budget).unwrap();
    assert_eq!(tableau.links.len(), 1);

    let firsts = states(p, &[&[]], &[&[3]]);
    let listed = states(p, &[&[], &[1]], &[&[], &[1], &[2], &[1, 2], &[2, 1]]);
    let lasts = states(p, &[&[0]], &[&[], &[0]]);
    let lasts =
        lasts.into_iter().filter(|state| state.branches.iter().all(|it| it.edges.len() < 2)).collect_vec();
    // The last two states have at most one edge, which keeps the test short.
    let seconds = listed
        .iter()
        .filter(|state| state.ranks.len() < 2 && state.branches.iter().all(|it| it.edges.len() < 2));
    iproduct!(&firsts, &listed, seconds, &lasts, [None, Some(0)]).any(|(first, one, other, last, wait)| {
        let states = [first, one, other, last].map(RankedState::clone).into();
        let ranking = Ranking { model_states: Distinct::default(), states, wait };
        ranking::check(&question.system, &tableau, &ranking, &budget).is_ok()
    })
}

#[test]
fn a_ranking_exists_just_if_the_claim_is_true() {
    for formula in ["F{<=1} p", "G p"] {
        assert!(is_proved(formula, true), "{formula}");
        assert!(!is_proved(formula, false), "{formula}");
    }
}
