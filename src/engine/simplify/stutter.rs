//! Recognises a product that only asks whether a bad state is reachable, and reduces it to that question.
//!
//! Properties speak of infinite traces. So for an invariant the system has one more input, its last,
//! which makes it *stutter*: every latch keeps its value, and any finite path extends to an infinite one.
//! That input never helps to reach a state, and its multiplexers hide the circuit's structure. The
//! formula's own latches add nothing either, if all they do is wait for the bad state. Both are
//! recognised by fixing them and folding constants, and are then left out.
//!
//! An invariant over the system's latches alone is kept by a step that changes none of them. So it is an
//! invariant of the whole product, once it also says that the formula is still waiting.

use super::{Simplified, equality};
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::{Circuit, Latch};

impl Simplified {
    pub(super) fn remove_stutter(&mut self, system_latches: usize, system_inputs: usize) -> Option<()> {
        let source = &self.source;
        let input = system_inputs.checked_sub(1)?;
        let stay = source.inputs[input];
        let (system, formula) = source.latches.split_at(system_latches);
        let staying = Folded::new(source, [stay]);
        let moving = Folded::new(source, [!stay]);
        system.iter().all(|latch| staying.get(latch.next) == Some(latch.value)).then_some(())?;
        let moved = |latch: &Latch| Some(Latch { next: moving.get(latch.next)?, ..*latch });
        let latches: Vec<Latch> = system.iter().map(moved).collect::<Option<_>>()?;

        let first: Vec<Lit> =
            formula.iter().map(|latch| Some(latch.value.negate_if(!latch.reset?))).collect::<Option<_>>()?;
        let (constraint, bad, waiting) = step(source, formula, &first)?;
        (step(source, formula, &waiting)? == (constraint, bad, waiting.clone())).then_some(())?;
        // Once the bad state is reached, the step that stays in it must be fair and possible for ever.
        let done = successor(source, formula, &first, bad)?;
        let for_ever = Folded::new(source, done.iter().copied());
        let rests = successor(source, formula, &waiting, bad)? == done
            && successor(source, formula, &done, bad)? == done;
        (rests
            && for_ever.get(source.constraint)? == constraint
            && for_ever.get(source.fair[0])? == Lit::TRUE)
            .then_some(())?;
        let read = source.aig.cone(latches.iter().map(|latch| latch.next).chain([constraint, bad]));
        first.iter().chain([&stay]).all(|leaf| read.binary_search(&leaf.node()).is_err()).then_some(())?;

        let started =
            waiting.iter().zip(&first).find(|(waiting, first)| waiting != first).map(|(&latch, _)| latch);
        for (&waiting, first) in waiting.iter().zip(first).filter(|&(&waiting, _)| Some(waiting) != started) {
            self.invariant
                .extend(equality(waiting, started.filter(|_| waiting != first).unwrap_or(Lit::TRUE)));
        }
        self.circuit = Circuit { latches, constraint, fair: vec![bad], ..source.clone() };
        self.conditions = vec![bad];
        self.stutter = Some(input);
        Some(())
    }
}

/// In one `state` of the `formula`'s latches: the constraint, the fair steps, and the state after any other step.
fn step(circuit: &Circuit, formula: &[Latch], state: &[Lit]) -> Option<(Lit, Lit, Vec<Lit>)> {
    let folded = Folded::new(circuit, state.iter().copied());
    let fair = folded.get(circuit.fair[0])?;
    Some((folded.get(circuit.constraint)?, fair, successor(circuit, formula, state, !fair)?))
}

/// The state after each step that makes `given` true, if there is only one.
fn successor(circuit: &Circuit, formula: &[Latch], state: &[Lit], given: Lit) -> Option<Vec<Lit>> {
    let folded = Folded::new(circuit, state.iter().copied().chain([given]));
    let next = |latch: &Latch| {
        folded
            .get(latch.next)
            .filter(|next| next.node() == 0)
            .map(|next| latch.value.negate_if(next == Lit::FALSE))
    };
    formula.iter().map(next).collect()
}

/// What becomes of each node when some literals are true, if that is a node of the same graph.
struct Folded(Vec<Option<Lit>>);

impl Folded {
    fn new(circuit: &Circuit, true_literals: impl IntoIterator<Item = Lit>) -> Folded {
        let mut folded = Folded((0..circuit.aig.size()).map(|node| Some(Lit::of(node))).collect());
        for lit in true_literals.into_iter().filter(|lit| lit.node() != 0) {
            folded.0[lit.node()] = Some(Lit::constant(!lit.is_negated()));
        }
        for node in 0..circuit.aig.size() {
            let Some((a, b)) = circuit.aig.gate(node).filter(|_| folded.0[node] == Some(Lit::of(node)))
            else {
                continue;
            };
            folded.0[node] = match (folded.get(a), folded.get(b)) {
                (Some(Lit::FALSE), _) | (_, Some(Lit::FALSE)) => Some(Lit::FALSE),
                (Some(Lit::TRUE), only) | (only, Some(Lit::TRUE)) => only,
                (Some(a), Some(b)) if a == !b => Some(Lit::FALSE),
                operands => (operands == (Some(a), Some(b))).then(|| Lit::of(node)),
            };
        }
        folded
    }

    fn get(&self, lit: Lit) -> Option<Lit> {
        self.0[lit.node()].map(|image| image.negate_if(lit.is_negated()))
    }
}
