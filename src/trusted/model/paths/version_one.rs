//! The systems that certificates of format 1 were written about, where they are not today's.
//!
//! Evidence names states, latches and gates by number, so these must be built gate for gate as they
//! were. They differ from today's in four cases. Everywhere else there is one construction.
//!
//! | Mode | Format 1's system | Was it what the claim says? |
//! |---|---|---|
//! | `loop-deadlocks`, HOA | A dead end without a label lost its acceptance sets. | No: traces were missing. |
//! | `loop-deadlocks`, SMV | In a deadlock, `next()` was read from the step that the model forbids. | No: letters were wrong. |
//! | `prefixes`, with a `next()` that depends on no input | A path could end in a deadlock, where `next()` was read in the same way. | No: there were traces too many. |
//! | `prefixes`, with an input that cancels out | A path could end in a deadlock. | Yes, and the claim keeps that meaning. |

use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::{Itertools, chain};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Paths, stutter};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::Atom;
use crate::trusted::model::circuit::{Design, Latch, Reads};
use crate::trusted::model::successors::Enumerator;
use crate::trusted::model::{Body, Goal, Model, Origin, Reduction, Run, Space, Step, System};

/// Format 1's system, where it is not today's.
pub struct Superseded {
    pub system: System,
    difference: Difference,
}

/// A row of the table above.
enum Difference {
    /// With the dead ends whose loop is fair today.
    LostMarks(Bits),
    /// With a design whose atoms are those of format 1 and its fairness conditions, and then today's.
    NextInLoop(Arc<Design>),
    NextAtEnd,
    CancelledInput,
}

impl Superseded {
    /// Nothing if format 1 has the same system as today, which is `meant`.
    pub fn of(
        model: &Model,
        props: &[Atom],
        paths: Paths,
        meant: &System,
        budget: &Budget,
    ) -> Result<Option<Superseded>> {
        match (&model.body, paths, meant) {
            (Body::Graph(graph), Paths::LoopDeadlocks, System::Graph { props, .. }) => {
                let is_fair = |marks: u32| graph.marks[marks as usize].iter().count() == graph.conditions;
                let lost = graph.dead_end_marks.iter().filter(|&(_, &marks)| is_fair(marks));
                let difference = Difference::LostMarks(lost.map(|(&state, _)| state as usize).collect());
                Ok((!graph.dead_end_marks.is_empty()).then(|| {
                    let graph = stutter::graph_at_deadlocks(graph, &Default::default()).into();
                    Superseded { system: System::Graph { graph, props: props.clone() }, difference }
                }))
            }
            (Body::Smv(_), Paths::LoopDeadlocks, _) => Superseded::of_loops(model, props, budget),
            (Body::Smv(_), Paths::Prefixes, _) => Ok(Superseded::of_prefixes(model.design(props, budget)?)),
            _ => Ok(None),
        }
    }

    fn of_loops(model: &Model, props: &[Atom], budget: &Budget) -> Result<Option<Superseded>> {
        let (mut both, Some(self_loop)) = model.design_with_self_loop(props, budget)? else {
            return Ok(None);
        };
        let stuck = stutter::circuit_at_deadlocks(&mut both.circuit, budget)?;
        let then = chain(&both.atoms, &both.circuit.fair).copied().collect_vec();
        stutter::read_on_self_loop(&mut both, stuck, &self_loop);
        both.atoms = chain!(then, both.atoms, both.circuit.fair.drain(..)).collect();

        let mut design = model.design(props, budget)?;
        stutter::circuit_at_deadlocks(&mut design.circuit, budget)?;
        Ok(Some(Superseded {
            system: design.into_system(false),
            difference: Difference::NextInLoop(both.into()),
        }))
    }

    fn of_prefixes(mut design: Design) -> Option<Superseded> {
        let circuit = &design.circuit;
        let cone = circuit.aig.cone(design.atoms.iter().copied());
        let gates_read_input = circuit.inputs.iter().any(|input| cone.binary_search(&input.node()).is_ok());
        let difference = match std::mem::replace(&mut design.reads, Reads::State) {
            _ if gates_read_input || circuit.constraint == Lit::TRUE => return None,
            Reads::State => return None,
            Reads::Inputs => Difference::CancelledInput,
            Reads::Next => Difference::NextAtEnd,
        };
        Some(Superseded { system: design.into_system(true), difference })
    }

    /// Whether this system is what the claim means, though today's would be another.
    pub fn is_meant(&self) -> bool {
        matches!(self.difference, Difference::CancelledInput)
    }

    /// What format 1 did, in words that follow "version 1".
    pub fn difference(&self) -> &'static str {
        match self.difference {
            Difference::LostMarks(_) => "dropped the acceptance sets of a dead end that repeats",
            Difference::NextInLoop(_) | Difference::NextAtEnd => {
                "read `next()` in a deadlock, from a step that does not exist"
            }
            Difference::CancelledInput => {
                "lets a path end in a deadlock here; today it could not, as the invariant mentions an input"
            }
        }
    }

    /// Whether it has every trace that today's has, so that a proof that there is no witness stands.
    pub fn has_every_trace(&self, budget: &Budget) -> Result<bool, Limit> {
        let stop_if = |differs| if differs { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let path_to_difference = match &self.difference {
            Difference::NextAtEnd | Difference::CancelledInput => None,
            Difference::LostMarks(dead_ends) => Space::new(self.system.clone())
                .visit_reachable(budget, |_, state| stop_if(dead_ends.contains(state as usize)))?,
            // The two agree on each real step, and all steps from a deadlock have one target. So it is
            // enough that each state could show whatever it shows today.
            Difference::NextInLoop(both) => {
                let (system, half) = (Reduction::new(both.clone(), Goal::Deadlocks), both.atoms.len() / 2);
                Space::new(System::Circuit(system.into())).visit_reachable(budget, |space, state| {
                    let shown = |from: usize| {
                        space.edges().moves_of(state).iter().map(move |step| {
                            let letter = space.letter(space.letter_of(step.label));
                            Bits::from_bools((from..from + half).map(|atom| letter.holds.contains(atom)))
                        })
                    };
                    let then = shown(0).collect::<FxHashSet<_>>();
                    stop_if(!shown(half).all(|today| then.contains(&today)))
                })?
            }
        };
        Ok(path_to_difference.is_none())
    }

    /// The run of today's system that goes the way of a `run` of this one.
    ///
    /// This is only a guess: the checker replays the result like any other run.
    pub fn carry_over(&self, run: &Run, meant: &System, budget: &Budget) -> Result<Run, Limit> {
        match (&self.difference, &self.system, meant) {
            (Difference::NextInLoop(_), System::Circuit(old), System::Circuit(new)) => {
                on_other_latches(run, old, new, budget)
            }
            (Difference::NextAtEnd, _, System::Circuit(new)) => with_real_steps(run, new, budget),
            _ => Ok(run.clone()),
        }
    }
}

/// Simulates the inputs of `run` on another cone of the same model, until that repeats too.
fn on_other_latches(run: &Run, old: &Reduction, new: &Reduction, budget: &Budget) -> Result<Run, Limit> {
    let initially = |(latch, whole): (&Latch, &usize)| {
        let known = old.latches.iter().position(|other| other == whole);
        known.map_or(latch.reset == Some(true), |index| run.steps[0].state.contains(index))
    };
    let mut state = Bits::from_bools(new.circuit.latches.iter().zip(&new.latches).map(initially));
    let in_old = |origin: &Origin| old.inputs.iter().position(|other| other == origin);
    let inputs = new.inputs.iter().map(in_old).collect_vec();
    let (mut steps, mut seen, mut position) = (Vec::new(), FxHashMap::default(), 0);
    loop {
        budget.check()?;
        if let Some(loop_start) = seen.insert((position, state.clone()), steps.len()) {
            return Ok(Run { steps, loop_start });
        }
        let is_true = |index: &Option<usize>| index.is_some_and(|it| run.steps[position].input.contains(it));
        let input = Bits::from_bools(inputs.iter().map(is_true));
        let next = new.circuit.next_state(&new.circuit.evaluate(&state, &input));
        steps.push(Step { state: std::mem::replace(&mut state, next), input });
        position = run.successor(position);
    }
}

/// The states of `run` without repetitions, up to the last that has a step, and then that one for ever.
fn with_real_steps(run: &Run, new: &Reduction, budget: &Budget) -> Result<Run, Limit> {
    let circuit = &new.circuit;
    let mut steps = run.steps.iter().rev().dedup_by(|a, b| a.state == b.state).cloned().collect_vec();
    steps.reverse();
    let mut enumerator = Enumerator::new(&circuit.aig, circuit.constraint, Vec::new());
    // The input that keeps every latch is the last. Without latches there is no need for it.
    let stay = circuit.inputs.last().filter(|_| !circuit.latches.is_empty());
    while let Some(Step { state, .. }) = steps.pop() {
        let known = circuit.latches.iter().enumerate().map(|(at, latch)| (latch.value, state.contains(at)));
        let (search, mut found) = (budget.child(), None);
        _ = enumerator.run(known, &search, &mut |_, chosen| {
            found = Some(Bits::from_bools(
                circuit.inputs.iter().map(|it| chosen.contains(it) || Some(it) == stay),
            ));
            search.cancel();
        });
        budget.check()?;
        if let Some(input) = found {
            steps.push(Step { state, input });
            break;
        }
    }
    Ok(Run { loop_start: steps.len().saturating_sub(1), steps })
}
