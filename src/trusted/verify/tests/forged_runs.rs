//! Lassos and pumped families that are no witnesses.

use std::iter::repeat_n;

use super::super::Condition::*;
use super::super::claim;
use super::{COUNTER, Edit, Forgery, PATIENT, SERVER, by, forge};
use crate::Engine;
use crate::support::budget::Budget;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Certificate, Family, Proof, Repeat, Runs};
use crate::trusted::formula::Value;
use crate::trusted::model::{Run, Step, Walker};

pub fn all() -> Vec<Forgery> {
    [paths(), counts(), traces(), families()].concat()
}

fn run(certificate: &mut Certificate) -> &mut Run {
    match &mut certificate.evidence.facts[0].proof {
        Proof::Lasso(run) | Proof::Pumped { family: Family { run, .. }, .. } => run,
        _ => panic!("there is no list of steps"),
    }
}

fn runs(certificate: &mut Certificate) -> &mut Runs {
    let Proof::Runs(runs) = &mut certificate.evidence.facts[0].proof else { panic!("there are no runs") };
    runs
}

/// The same certificate, with a single witness listed step by step.
fn step_by_step(mut certificate: Certificate) -> Certificate {
    let system = claim::read(&certificate, &Budget::unlimited()).unwrap().question.system;
    let proof = &mut certificate.evidence.facts[0].proof;
    if let Proof::Runs(Runs { start, prefix, cycle }) = proof {
        let (mut state, mut steps) = (start.clone(), Vec::new());
        for Repeat { input, to, .. } in prefix.iter().chain(&*cycle).flat_map(|run| repeat_n(run, run.count))
        {
            let step = Step { state, input: input.clone() };
            state = Walker::new(&system).take(&step, to.as_ref()).unwrap().next;
            steps.push(step);
        }
        *proof = Proof::Lasso(Run { steps, loop_start: prefix.iter().map(|run| run.count).sum() });
    }
    certificate
}

fn family(certificate: &mut Certificate) -> &mut Family {
    let Proof::Pumped { family, .. } = &mut certificate.evidence.facts[0].proof else { panic!("not pumped") };
    family
}

/// Steps of a graph: each a state, and the bits of the formula's propositions.
fn lasso(steps: &[(u32, u32)], loop_start: usize) -> Run {
    let step = |&(state, input)| Step { state: Bits::from_number(state), input: Bits::from_number(input) };
    Run { steps: steps.iter().map(step).collect(), loop_start }
}

fn rewrite_model(certificate: &mut Certificate, old: &str, new: &str) {
    let source = &mut certificate.claim.model.as_mut().unwrap().source;
    assert!(source.contains(old));
    *source = source.replace(old, new);
}

/// A lasso and a pumped family, of a graph and of a circuit, that the model does not have.
fn paths() -> Vec<Forgery> {
    let of_any: &[Edit<Run>] = &[
        (RunSteps, "no steps", |run| *run = Run::default()),
        (RunSteps, "a loop past the end", |run| run.loop_start = run.steps.len()),
        (RunSteps, "a state that is not there", |run| run.steps[1].state.insert(70)),
    ];
    let of_the_graph: &[Edit<Certificate>] = &[
        (RunStarts, "another start", |forged| rewrite_model(forged, "Start: 0", "Start: 2")),
        (RunSteps, "another target", |forged| rewrite_model(forged, "[0 & !1] 1", "[0 & !1] 2")),
        (RunSteps, "another label", |forged| rewrite_model(forged, "[0 & !1] 1", "[0 & 1] 1")),
        (RunFair, "no fair edge", |forged| rewrite_model(forged, " {0}", "")),
        (RunFair, "a second condition", |forged| rewrite_model(forged, "1 Inf(0)", "2 Inf(0) & Inf(1)")),
    ];
    let of_the_circuit: &[Edit<Certificate>] = &[
        (RunStarts, "another reset", |forged| rewrite_model(forged, "init(n) := 0", "init(n) := 1")),
        (RunStarts, "an initial condition", |forged| {
            rewrite_model(forged, "FAIRNESS", "INIT n > 0 FAIRNESS")
        }),
        (RunSteps, "a constraint", |forged| rewrite_model(forged, "FAIRNESS", "TRANS n < 3 FAIRNESS")),
        (RunFair, "another fairness", |forged| rewrite_model(forged, "FAIRNESS go", "FAIRNESS go & n > 3")),
    ];
    let cases = [
        (PATIENT, "G (req -> X grant)", of_the_graph),
        (PATIENT, "G (req -> F{<=u} grant)", of_the_graph),
        (COUNTER, "G n < 3", of_the_circuit),
        (COUNTER, "G F{<=u} n = 3", of_the_circuit),
    ];
    let forgeries = cases.map(|(model, formula, edits)| {
        let original = by(Engine::Automata, Some(model), formula);
        let listed = step_by_step(original.clone());
        [
            forge(&listed, run, of_any),
            forge(&listed, |whole| whole, edits),
            forge(&original, |whole| whole, edits),
        ]
        .concat()
    });
    // Where no states are stored, they follow the model, and it is the trace that changes.
    let stuck: fn(&mut Certificate) = |forged| rewrite_model(forged, "n + 1", "n");
    let counting = by(Engine::Automata, Some(COUNTER), "G n < 3");
    let pumped = by(Engine::Automata, Some(COUNTER), "G F{<=u} n = 3");
    let other_states =
        [(TraceWitnesses, counting.clone()), (RunSteps, step_by_step(counting)), (RunSteps, pumped)].map(
            |(condition, original)| {
                forge(&original, |whole| whole, &[(condition, "another next state", stuck)])
            },
        );
    [forgeries.concat(), other_states.concat()].concat()
}

/// Runs of equal steps with a wrong count or a wrong state.
fn counts() -> Vec<Forgery> {
    let of_any: &[Edit<Runs>] = &[
        (RunSteps, "no cycle", |runs| runs.prefix.append(&mut runs.cycle)),
        (RunSteps, "a cycle of no steps", |runs| runs.cycle.iter_mut().for_each(|run| run.count = 0)),
        (RunSteps, "counts that overflow", |runs| {
            runs.prefix.push(Repeat { count: usize::MAX, ..runs.cycle[0].clone() })
        }),
        (RunSteps, "a state that is not there", |runs| runs.cycle[0].to = Some(Bits::from_iter([20]))),
        (RunStarts, "another start", |runs| runs.start = Bits::from_number(1)),
    ];
    let of_the_graph: &[Edit<Runs>] = &[
        (RunSteps, "no state", |runs| runs.cycle[0].to = None),
        (RunSteps, "twice a step that leaves its state", |runs| {
            *runs = Runs::of(&lasso(&[(0, 1), (1, 0), (2, 2)], 0), true);
            runs.cycle[2].count = 2;
        }),
    ];
    let of_the_circuit: &[Edit<Runs>] = &[(RunSteps, "a loop that does not close", |runs| {
        (runs.prefix, runs.cycle) =
            (Vec::new(), vec![Repeat { input: Bits::from_number(1), to: None, count: 3, leap: None }])
    })];
    let just_in_time: &[Edit<Runs>] = &[
        (TraceWitnesses, "a step too many", |runs| *runs = beats(1000)),
        (TraceWitnesses, "a step too few", |runs| *runs = beats(998)),
        (TraceWitnesses, "far more steps than memory holds", |runs| *runs = beats(999_999_999)),
        (RunSteps, "more steps than a lasso may have", |runs| *runs = beats(1 << 40)),
    ];
    let in_format_1: &[Edit<Certificate>] = &[(ClaimWellFormed, "runs in format 1", |forged| {
        let text = serde_json::to_string(forged).unwrap().replace(r#""version":2"#, r#""version":1"#);
        *forged = Certificate::from_json(&text).unwrap();
    })];
    let of_a_graph = by(Engine::Automata, Some(PATIENT), "G (req -> X grant)");
    let of_a_circuit = by(Engine::Automata, Some(COUNTER), "G n < 3");
    let mut heartbeat = by(Engine::Automata, None, "G F beat");
    heartbeat.claim.formula = "G F{<1000} beat & G (beat -> X G{<999} !beat)".into();
    *runs(&mut heartbeat) = beats(999);
    [
        forge(&of_a_graph, runs, &[of_any, of_the_graph].concat()),
        forge(&of_a_circuit, runs, &[of_any, of_the_circuit].concat()),
        forge(&heartbeat, runs, just_in_time),
        forge(&heartbeat, |whole| whole, in_format_1),
    ]
    .concat()
}

/// A trace over one proposition, which is true once and then false for a `pause`, again and again.
fn beats(pause: usize) -> Runs {
    let repeat = |input, count| Repeat {
        input: Bits::from_number(input),
        to: Some(Bits::default()),
        count,
        leap: None,
    };
    Runs { start: Bits::default(), prefix: Vec::new(), cycle: vec![repeat(1, 1), repeat(0, pause)] }
}

fn traces() -> Vec<Forgery> {
    let satisfying: &[Edit<Run>] =
        &[(TraceWitnesses, "`p` comes once", |run| *run = lasso(&[(0, 1), (0, 0)], 1))];
    let violating: &[Edit<Certificate>] = &[
        (TraceWitnesses, "a trace that is in time", |forged| *run(forged) = lasso(&[(0, 0)], 0)),
        (TraceWitnesses, "late for one value only", |forged| {
            forged.claim.formula = "G (req -> F{<=u} grant)".into();
            forged.evidence.facts[0].valuation.0.insert("u".into(), Value::Unbounded);
        }),
    ];
    let fair: &[Edit<Certificate>] = &[(RunFair, "fair before the loop only", |forged| {
        forged.claim.formula = "G (req -> F grant)".into();
        *run(forged) = lasso(&[(0, 0), (0, 1), (1, 0)], 2);
    })];
    let late = |model| step_by_step(by(Engine::Automata, Some(model), "G (req -> X grant)"));
    [
        forge(&step_by_step(by(Engine::Automata, None, "G F p")), run, satisfying),
        forge(&late(SERVER), |whole| whole, violating),
        forge(&late(PATIENT), |whole| whole, fair),
    ]
    .concat()
}

fn families() -> Vec<Forgery> {
    let edits: &[Edit<Family>] = &[
        (BlockPumps, "no cycles", |family| family.cycles.clear()),
        (CycleRepeats, "a cycle past the end", |family| family.cycles.push((0, family.run.steps.len()))),
        (CycleRepeats, "a cycle that ends before it begins", |family| family.cycles.push((1, 0))),
        (CycleRepeats, "a change where a cycle begins", |family| {
            family.pumped_changes.insert(family.cycles[0].0)
        }),
        (CycleRepeats, "a change where a cycle ends", |family| {
            family.pumped_changes.insert(family.cycles[0].1)
        }),
    ];
    // The first step leaves the initial state, and cannot lead back to it.
    let open: &[Edit<Family>] = &[(CycleRepeats, "a segment that is no cycle", |family| {
        let run = lasso(&[(0, 1), (1, 0), (2, 2)], 0);
        *family = Family { run, cycles: [(0, 0)].into(), ..Family::default() };
    })];
    let round_the_loop: &[Edit<Family>] = &[
        (BlockPumps, "a cycle before the loop only", |family| {
            (family.run, family.cycles) = (lasso(&[(0, 0), (0, 1), (0, 0)], 1), [(0, 0)].into());
            family.pumped_changes = Bits::from_iter([1]);
        }),
        (BlockPumps, "no cycle from the last change to the first", |family| {
            (family.run, family.cycles) = (lasso(&[(0, 1), (0, 0), (0, 1)], 0), [(1, 1)].into());
            family.pumped_changes = Bits::from_iter([0, 2]);
        }),
    ];
    let of_a_graph = by(Engine::Automata, Some(PATIENT), "G (req -> F{<=u} grant)");
    let of_a_circuit = by(Engine::Automata, Some(COUNTER), "G F{<=u} n = 3");
    let of_any_trace = by(Engine::Automata, Some(EVERY_TRACE), "G F p -> F (p & X F{<=u} p)");
    [
        forge(&of_a_graph, family, edits),
        forge(&of_a_circuit, family, edits),
        forge(&of_any_trace, family, edits),
        forge(&of_a_graph, family, open),
        forge(&of_any_trace, family, round_the_loop),
    ]
    .concat()
}

const EVERY_TRACE: &str = r#"HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--"#;
