//! Proofs of emptiness with one flaw: in the monitors, the ranking or the invariant.

use super::super::Condition::*;
use super::super::Refusal;
use super::{COUNTER, Edit, Forgery, PATIENT, by, check, forge};
use crate::Engine;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::pairs::ABSENT;
use crate::trusted::certificate::*;
use crate::trusted::verify::invariant::MOST_ROUNDS;

/// More than any of these proofs has of anything.
const FAR: u32 = 10_000;

pub fn all() -> Vec<Forgery> {
    // Each formula needs monitors, and is true by fairness alone.
    let questions = [
        (Some(PATIENT), "G (req -> <A> (<B> right(req) & right(grant)))"),
        (Some(COUNTER), "G <A> (<B> right(n = 0) & right(n = 3))"),
        (None, "G <A> (<B> right(p) & right(q)) & F G !q"),
    ];
    let [rankings, inductions] = [Engine::Automata, Engine::Symbolic]
        .map(|engine| questions.map(|(model, formula)| by(engine, model, formula)));
    let invariants = invariants();
    let pumped = [by(Engine::Automata, Some(COUNTER), "G F{<=u} n = 3")];
    let with_history = by(Engine::Automata, None, "X <A> <Ebar> p & G !p");

    let mut forgeries = forge(&with_history, history, HISTORIES);
    for original in rankings.iter().chain(&invariants).chain(&inductions).chain(&pumped) {
        forgeries.extend(forge(original, |certificate| &mut emptiness(certificate).monitors.0, MONITORS));
    }
    for original in rankings.iter().chain(&pumped) {
        forgeries.extend(forge(original, ranking, RANKINGS));
    }
    for original in &invariants {
        forgeries.extend(forge(original, invariant, INVARIANTS));
    }
    for original in &inductions {
        forgeries.extend(forge(original, induction, INDUCTIONS));
    }
    forgeries.extend(forge(&rankings[0], |whole| whole, UNFAIR));
    forgeries
}

/// Proofs of the same three claims in the form that only format 1 is written in.
fn invariants() -> [Certificate; 3] {
    [
        include_str!("invariants/hoa.json"),
        include_str!("invariants/smv.json"),
        include_str!("invariants/unsat.json"),
    ]
    .map(|text| Certificate::from_json(text).unwrap())
}

fn emptiness(certificate: &mut Certificate) -> &mut Emptiness {
    match &mut certificate.evidence.facts[0].proof {
        Proof::NoWitness(emptiness) | Proof::Pumped { no_exception: emptiness, .. } => emptiness,
        _ => panic!("there is no proof of emptiness"),
    }
}

fn ranking(certificate: &mut Certificate) -> &mut Ranking {
    let Argument::Ranking(ranking) = &mut emptiness(certificate).argument else { panic!("no ranking") };
    ranking
}

fn invariant(certificate: &mut Certificate) -> &mut Invariant {
    let Argument::Invariant(invariant) = &mut emptiness(certificate).argument else { panic!("no invariant") };
    invariant
}

fn induction(certificate: &mut Certificate) -> &mut Induction {
    let Argument::Induction(induction) = &mut emptiness(certificate).argument else { panic!("no induction") };
    induction
}

fn history(certificate: &mut Certificate) -> &mut TermMonitor {
    emptiness(certificate).monitors.0.iter_mut().find(|entry| entry.history.is_some()).unwrap()
}

/// Adds a decision that no state uses. It is made from the monitor and the number of its term.
fn append(monitors: &mut [TermMonitor], decision: fn(&Monitor, u32) -> Decision) {
    let TermMonitor { term, monitor, .. } = &mut monitors[0];
    monitor.decisions.push(decision(monitor, *term));
}

/// The signal that the first state tests, and the number that one more decision would get.
fn signal_and_next(monitor: &Monitor) -> (Signal, u32) {
    (monitor.view().tested(monitor.states[0]).unwrap(), monitor.decisions.len() as u32)
}

const MONITORS: &[Edit<Vec<TermMonitor>>] = &[
    (MonitorWellFormed, "a monitor too few", |monitors| _ = monitors.pop()),
    (MonitorWellFormed, "a monitor too many", |monitors| monitors.extend(monitors.last().cloned())),
    (MonitorWellFormed, "monitors out of order", |monitors| monitors.swap(0, 1)),
    (MonitorWellFormed, "no states", |monitors| monitors[0].monitor.states.clear()),
    (MonitorWellFormed, "a needless history", |monitors| {
        monitors[0].history = Some(monitors[0].monitor.clone())
    }),
    (MonitorWellFormed, "a state with no decision", |monitors| {
        let monitor = &mut monitors[0].monitor;
        monitor.states.push(monitor.decisions.len() as u32);
    }),
    (MonitorWellFormed, "a move to no state", |monitors| {
        append(monitors, |monitor, _| Decision::Go(true, monitor.states.len() as u32));
    }),
    (MonitorWellFormed, "a decision that follows itself if false", |monitors| {
        append(monitors, |monitor, _| {
            let (signal, itself) = signal_and_next(monitor);
            Decision::If(signal, itself, 0)
        });
    }),
    (MonitorWellFormed, "a decision that follows itself if true", |monitors| {
        append(monitors, |monitor, _| {
            let (signal, itself) = signal_and_next(monitor);
            Decision::If(signal, 0, itself)
        });
    }),
    (MonitorWellFormed, "a second signal of a proposition", |monitors| {
        append(monitors, |monitor, _| Decision::If(Signal(signal_and_next(monitor).0.0, 1), 0, 0));
    }),
    (MonitorWellFormed, "a signal of an interval term", |monitors| {
        append(monitors, |_, term| Decision::If(Signal(term, 0), 0, 0));
    }),
    (MonitorWellFormed, "a signal of a later term", |monitors| {
        let ahead = Signal(monitors.last().unwrap().term + 1, 0);
        monitors[0].monitor.decisions.push(Decision::If(ahead, 0, 0));
    }),
    (MonitorWellFormed, "a signal of no term", |monitors| {
        append(monitors, |_, _| Decision::If(Signal(FAR, 0), 0, 0))
    }),
    // The tableau reads only the outermost monitor, so the rest of the proof still fits.
    (MonitorAgrees, "a monitor that never accepts", |monitors| {
        monitors[0].monitor = Monitor { states: vec![0], decisions: vec![Decision::Go(false, 0)] };
    }),
];

const HISTORIES: &[Edit<TermMonitor>] = &[
    (MonitorWellFormed, "no history", |entry| entry.history = None),
    (MonitorWellFormed, "a history with no states", |entry| entry.history = Some(Monitor::default())),
    (MonitorWellFormed, "a history that reads itself", |entry| {
        entry.history.as_mut().unwrap().decisions.push(Decision::If(Signal(entry.term, 0), 0, 0));
    }),
    (MonitorWellFormed, "a bit that the history lacks", |entry| {
        let bits = crate::trusted::base::aig::width(entry.history.as_ref().unwrap().states.len());
        entry.monitor.decisions.push(Decision::If(Signal(entry.term, bits as u32), 0, 0));
    }),
    (MonitorAgrees, "a history that stays in its first state", |entry| {
        let history = entry.history.as_mut().unwrap();
        history.states[0] = history.decisions.len() as u32;
        history.decisions.push(Decision::Go(false, 0));
    }),
];

/// A branch of the initial state that has an edge.
fn first_branch(ranking: &mut Ranking) -> &mut Branch {
    ranking.states[0].branches.iter_mut().find(|branch| !branch.edges.is_empty()).unwrap()
}

fn add_state(ranking: &mut Ranking, promises: &[Lit], tracked: &[u32]) {
    ranking.states.push(RankedState {
        promises: promises.iter().copied().collect(),
        tracked: tracked.iter().copied().collect(),
        ..RankedState::default()
    });
}

fn add_edge(ranking: &mut Ranking, to: usize) {
    first_branch(ranking).edges.push(Edge { to: to as u32, pending: Bits::default() });
}

fn drop_members(states: &mut [RankedState]) {
    states.iter_mut().for_each(|state| (state.members, state.ranks) = Default::default());
}

const RANKINGS: &[Edit<Ranking>] = &[
    (AutomatonWellFormed, "a promise of no link", |ranking| add_state(ranking, &[Lit(FAR)], &[])),
    (AutomatonWellFormed, "tracked and not promised", |ranking| add_state(ranking, &[], &[0])),
    (AutomatonWellFormed, "tracked and denied", |ranking| add_state(ranking, &[!Lit::of(0)], &[0])),
    (AutomatonWellFormed, "an edge to the initial state", |ranking| add_edge(ranking, 0)),
    (AutomatonWellFormed, "an edge to no state", |ranking| add_edge(ranking, ranking.states.len())),
    (AutomatonWellFormed, "no such true proposition", |ranking| first_branch(ranking).letter.holds.insert(4)),
    (AutomatonWellFormed, "no such false proposition", |ranking| {
        first_branch(ranking).letter.fails.insert(4)
    }),
    (AutomatonWellFormed, "no such state of the model", |ranking| ranking.states[0].members[0] = FAR),
    (AutomatonWellFormed, "a rank too many", |ranking| ranking.states[0].ranks.push(0)),
    (AutomatonWellFormed, "the rank that means none", |ranking| ranking.states[0].ranks[0] = ABSENT),
    (PendingOwed, "pending with no eventuality", |ranking| {
        first_branch(ranking).edges[0].pending.insert(FAR as usize)
    }),
    (EdgesComplete, "no edges", |ranking| {
        let branch = first_branch(ranking);
        (branch.edges, branch.lemmas) = Default::default();
    }),
    (LemmaFollows, "no edges, and a lemma that says so", |ranking| {
        let branch = first_branch(ranking);
        (branch.edges, branch.lemmas) = (vec![], vec![vec![]]);
    }),
    (RankedInitially, "no states", |ranking| ranking.states.clear()),
    (RankedInitially, "no initial pair", |ranking| drop_members(&mut ranking.states[..1])),
    (RankedClosed, "only initial pairs", |ranking| drop_members(&mut ranking.states[1..])),
    (RankedClosed, "no branches", |ranking| ranking.states[0].branches.clear()),
    (RanksDescend, "one rank for all", |ranking| {
        ranking.states.iter_mut().for_each(|state| state.ranks.fill(0))
    }),
    (RanksDescend, "a step that raises the rank", |ranking| {
        ranking.states[1..].iter_mut().flat_map(|state| &mut state.ranks).for_each(|rank| *rank += 720_720);
    }),
];

/// The same ranking for a model in which the formula fails.
const UNFAIR: &[Edit<Certificate>] = &[(RanksDescend, "waiting is fair", |forged| {
    forged.claim.model.as_mut().unwrap().source = PATIENT.replace("\n[!1] 1", "\n[!1] 1 {0}");
})];

const INVARIANTS: &[Edit<Invariant>] = &[
    (InvariantWellFormed, "no rounds", |invariant| invariant.rounds = 0),
    (InvariantWellFormed, "too many rounds", |invariant| invariant.rounds = MOST_ROUNDS + 1),
    (InvariantWellFormed, "no such latch", |invariant| invariant.clauses[0].push(Lit(FAR))),
    (InvariantInitially, "an empty clause", |invariant| invariant.clauses.push(vec![])),
    (InvariantInitially, "a contradiction", |invariant| {
        invariant.clauses.extend([vec![Lit(0)], vec![Lit(1)]])
    }),
    (InvariantInductive, "no clauses", |invariant| {
        (invariant.clauses, invariant.lemmas) = Default::default()
    }),
    (LemmaFollows, "no clauses, and a lemma that no step is possible", |invariant| {
        (invariant.clauses, invariant.lemmas) = (vec![], vec![vec![]]);
    }),
];

const NOWHERE: Lit = Lit(2 * FAR);

const INDUCTIONS: &[Edit<Induction>] = &[
    (AnnotationWellFormed, "a clause on no node", |proof| proof.annotation.invariant.push(vec![NOWHERE])),
    (AnnotationWellFormed, "a rank on no node", |proof| proof.annotation.rank.push(NOWHERE)),
    (AnnotationWellFormed, "a history of no node", |proof| proof.annotation.history.push(NOWHERE)),
    (AnnotationWellFormed, "a gate on no node", |proof| {
        proof.annotation.gates.push(Gate(Lit::TRUE, Lit::TRUE, NOWHERE))
    }),
    (AnnotationWellFormed, "a lemma on no node", |proof| {
        proof.consecution.lemmas.push(vec![NOWHERE, !NOWHERE])
    }),
    (AnnotationWellFormed, "a proof's gate on no node", |proof| {
        proof.initiation.gates.push(Gate(NOWHERE, Lit::TRUE, Lit::TRUE))
    }),
    (InvariantInitially, "an empty clause", |proof| {
        proof.annotation.invariant.push(vec![]);
    }),
    (LemmaFollows, "a lemma that there is no first position", |proof| {
        proof.initiation.lemmas.insert(0, vec![])
    }),
    (LemmaFollows, "a lemma that there is no step", |proof| {
        *proof = Induction::default();
        proof.consecution.lemmas.push(vec![]);
    }),
    (RankDecreases, "no invariant and no rank", |proof| *proof = Induction::default()),
    (RankDecreases, "a constant rank", |proof| {
        *proof = Induction::default();
        proof.annotation.rank = vec![Lit::TRUE, Lit::FALSE];
    }),
];

/// Each number is tried in turn, so the first that is out of range is met, whatever it is.
#[test]
fn the_first_number_past_the_end_is_refused() {
    let first_refused = |original: &Certificate, condition, edit: fn(&mut Certificate, usize)| {
        (0..100).position(|number| {
            let mut forged = original.clone();
            edit(&mut forged, number);
            matches!(check(&forged), Err(Refusal::Broken(broken, _)) if broken == condition)
        })
    };
    let ranked = by(Engine::Automata, Some(PATIENT), "G (req -> F grant)");
    let link = first_refused(&ranked, AutomatonWellFormed, |forged, link| {
        add_state(ranking(forged), &[Lit::of(link)], &[]);
    });
    let member = first_refused(&ranked, AutomatonWellFormed, |forged, member| {
        ranking(forged).states[0].members[0] = member as u32;
    });
    let latch = first_refused(&invariants()[0], InvariantWellFormed, |forged, latch| {
        invariant(forged).clauses.push(vec![Lit::of(latch), !Lit::of(latch)]);
    });
    assert_eq!((link, member), (Some(2), Some(3)), "two eventualities, and three states");
    assert!(latch > Some(0));
}

/// The model is a cycle with two requests, so the wait after the first stands for that after the second.
#[test]
fn a_wait_stands_only_for_the_same_wait_with_more_steps_left() {
    let state = |at: usize| {
        let labels = [&["req"][..], &["req"], &[], &[], &[], &[], &["grant"]][at];
        serde_json::json!({"name": at.to_string(), "labels": labels, "next": [((at + 1) % 7).to_string()]})
    };
    let model =
        serde_json::json!({"initial": ["0"], "states": Vec::from_iter((0..7).map(state))}).to_string();
    let original = by(Engine::Automata, Some(&model), "G (req -> F{<=6} grant)");
    const WAITS: &[Edit<Ranking>] = &[
        (RankedClosed, "no wait", |ranking| ranking.wait = None),
        (AutomatonWellFormed, "a listed state of a graph", |ranking| {
            ranking.model_states.push(Bits::default())
        }),
        (AutomatonWellFormed, "a wait on no link", |ranking| ranking.wait = Some(FAR)),
        (AutomatonWellFormed, "a wait on an eventuality", |ranking| ranking.wait = Some(6)),
        (RankedInitially, "a wait in place of the initial state", |ranking| {
            let promises = [!Lit::of(ranking.wait.unwrap() as usize)];
            drop_members(&mut ranking.states[..1]);
            ranking.states[0].promises = promises.into();
            add_state(ranking, &promises, &[]);
            let waiting = ranking.states.last_mut().unwrap();
            (waiting.members, waiting.ranks) = ([0].into(), vec![0]);
        }),
        (RankedClosed, "a shorter wait in place of a longer", |ranking| {
            let last = ranking
                .states
                .iter()
                .rposition(|state| state.members.contains(&4) && state.tracked.is_empty());
            let before = ranking
                .states
                .iter()
                .position(|state| state.members.contains(&3) && state.tracked.is_empty());
            drop_members(&mut ranking.states[last.unwrap()..=last.unwrap()]);
            ranking.states[before.unwrap()].members.push(4);
            ranking.states[before.unwrap()].ranks.push(0);
        }),
    ];
    for (condition, how, forged) in forge(&original, ranking, WAITS) {
        assert!(matches!(check(&forged), Err(Refusal::Broken(broken, _)) if broken == condition), "{how}");
    }
}
