//! Lassos and pumped families that are no witnesses.

use super::super::Condition::*;
use super::{COUNTER, Edit, Forgery, PATIENT, SERVER, by, forge};
use crate::Engine;
use crate::base::bits::Bits;
use crate::certificate::{Certificate, Family, Proof};
use crate::formula::Value;
use crate::model::{Run, Step};

pub fn all() -> Vec<Forgery> {
    [paths(), traces(), families()].concat()
}

fn run(certificate: &mut Certificate) -> &mut Run {
    match &mut certificate.evidence.facts[0].proof {
        Proof::Lasso(run) | Proof::Pumped { family: Family { run, .. }, .. } => run,
        Proof::NoWitness(_) => panic!("there is no run"),
    }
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
        (RunSteps, "another next state", |forged| rewrite_model(forged, "n + 1", "n")),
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
        [forge(&original, run, of_any), forge(&original, |whole| whole, edits)].concat()
    });
    forgeries.concat()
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
    let late = |model| by(Engine::Automata, Some(model), "G (req -> X grant)");
    [
        forge(&by(Engine::Automata, None, "G F p"), run, satisfying),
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
        *family = Family { run, cycles: vec![(0, 0)], ..Family::default() };
    })];
    let round_the_loop: &[Edit<Family>] = &[
        (BlockPumps, "a cycle before the loop only", |family| {
            (family.run, family.cycles) = (lasso(&[(0, 0), (0, 1), (0, 0)], 1), vec![(0, 0)]);
            family.pumped_changes = Bits::from_iter([1]);
        }),
        (BlockPumps, "no cycle from the last change to the first", |family| {
            (family.run, family.cycles) = (lasso(&[(0, 1), (0, 0), (0, 1)], 0), vec![(1, 1)]);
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
