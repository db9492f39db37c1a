//! A witness circuit for a bad state of an AIGER file, as the Hardware Model Checking Competition requires
//! and Certifaiger checks (Froleyks, Yu, Preiner, Biere and Heljanko, CAV 2025).
//!
//! The witness is the file's circuit with more latches, and with a stronger property that is inductive.
//! The new latches are those of the product and of the annotation. The property is that the annotation's
//! invariant holds, and that the state is not bad.
//!
//! That needs an argument, since our proof is about fair paths and the file has none. The product has an
//! input that lets a position repeat. The witness never repeats, but asks for the invariant under both
//! values of that input. A bad position that has the invariant could then repeat for ever, each time by a
//! fair step, and the annotation's rank forbids that.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use itertools::{Itertools, chain};

use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::certificate::{Annotation, Claim, Gate, Verdict};
use crate::trusted::formula::{Direction, Formula, Id, Node, Quantifier};
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::read::aiger::{Number, Sections, Wiring};
use crate::trusted::model::{Format, Origin, Reduction, Space, System, aiger_bytes};
use crate::trusted::verify::Refusal;
use crate::trusted::verify::claim::unreadable;
use crate::trusted::verify::obligations::Question;

/// A circuit that proves to Certifaiger that a bad state of an AIGER file cannot be reached.
pub struct WitnessCircuit {
    witness: String,
    model: Option<String>,
}

impl WitnessCircuit {
    /// Writes it to a file in AIGER's text form, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        crate::support::output::write_whole(path.as_ref(), |file| file.write_all(self.witness.as_bytes()))
    }

    /// The model to check it against, in AIGER's text form, if the user's own file does not serve.
    /// Certifaiger asks about all properties of a file at once, and needs the variables numbered in order.
    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// Nothing unless the claim is that a bad state of its file is never reached. With no proof by
    /// `induction`, the invariant is the list of the reachable states.
    pub(super) fn of(
        claim: &Claim,
        formula: &Formula,
        question: &Question,
        induction: Option<(Circuit, Annotation)>,
        budget: &Budget,
    ) -> Result<Option<WitnessCircuit>, Refusal> {
        let never =
            [Node::Prop(0), Node::Not(Id(0)), Node::Scan(Quantifier::Forall, Direction::Future, None, Id(1))];
        let (Some(source), System::Circuit(reduction)) = (&claim.model, &question.system) else {
            return Ok(None);
        };
        let whole = &reduction.whole.circuit;
        let covers_all_paths =
            source.paths.is_finite() || whole.constraint == Lit::TRUE && whole.fair.is_empty();
        if claim.verdict != Verdict::Holds
            || !matches!(source.format, Format::Aiger | Format::AigerBinary)
            || !formula.nodes().map(|(_, node)| node).eq(never)
            || !covers_all_paths
            || source.paths.loops_deadlocks()
        {
            return Ok(None);
        }
        let bytes = aiger_bytes(source.format, &source.source).map_err(unreadable)?;
        let sections = Sections::read(&bytes, budget).map_err(unreadable)?;
        // The evidence may be about more bad states than this one.
        let Some(atom) = question.formula.props.get_index_of(&formula.props[0]) else { return Ok(None) };
        let Some(model) = Aag::read(&sections, reduction.whole.atoms[atom], budget).map_err(unreadable)?
        else {
            return Ok(None);
        };
        let (circuit, annotation) = match induction {
            Some(proof) => proof,
            None => reachable_states(reduction, &question.system, budget)?,
        };
        let is_usable = source.synthesis.is_none() && suits_certifaiger(&sections);
        Ok(Some(WitnessCircuit {
            witness: model.strengthened(reduction, &circuit, &annotation).text(),
            model: (!is_usable).then(|| model.text()),
        }))
    }
}

/// Before version 1.9 of the format, the outputs were the bad states.
fn bad_states(file: &Sections) -> &[Number] {
    if file.bad.is_empty() && file.justice.is_empty() { &file.outputs } else { &file.bad }
}

fn suits_certifaiger(file: &Sections) -> bool {
    let latches = file.latches.iter().map(|latch| &latch.value);
    let defined = chain!(&file.inputs, latches, file.gates.iter().map(|[gate, ..]| gate));
    bad_states(file).len() == 1
        && file.justice.is_empty()
        && file.fairness.is_empty()
        && defined.zip(1..).all(|(literal, variable)| literal.value == 2 * variable)
        && file.gates.iter().all(|[gate, a, b]| a.value.max(b.value) < gate.value)
}

/// The reduced circuit, with the invariant that its state is one of those that can be reached.
fn reachable_states(
    reduction: &Reduction,
    system: &System,
    budget: &Budget,
) -> Result<(Circuit, Annotation), Limit> {
    let mut circuit = reduction.circuit.clone();
    let mut reached = Vec::new();
    Space::new(system.clone()).visit_reachable(budget, |space, state| {
        let bits = space.bits(state);
        let latches = circuit.latches.iter().enumerate();
        reached.push(circuit.aig.all(latches.map(|(index, it)| it.value.negate_if(!bits.contains(index)))));
        ControlFlow::Continue(())
    })?;
    Ok((circuit, Annotation { invariant: vec![reached], ..Annotation::default() }))
}

/// A circuit with one bad state, numbered as AIGER likes it: the inputs, the latches, and then the gates.
struct Aag {
    aig: Aig,
    inputs: usize,
    latches: Vec<AagLatch>,
    constraints: Vec<Lit>,
    bad: Lit,
}

struct AagLatch {
    next: Lit,
    /// A constant, a reset function, or the latch itself if it may start with any value.
    reset: Lit,
}

impl Aag {
    /// The circuit of a file. Nothing if `bad` is none of its bad states.
    fn read(file: &Sections, bad: Lit, budget: &Budget) -> Result<Option<Aag>> {
        let (circuit, wiring) = Wiring::build(file, budget)?;
        let mut latches = Vec::new();
        for (line, latch) in file.latches.iter().zip(&circuit.latches) {
            let function = line.reset_to.as_ref().map(|function| wiring.lit(function)).transpose()?;
            let reset = function.or(latch.reset.map(Lit::constant)).unwrap_or(latch.value);
            latches.push(AagLatch { next: latch.next, reset });
        }
        let constraints = wiring.lits(&file.constraints)?;
        let model = Aag { aig: circuit.aig, inputs: file.inputs.len(), latches, constraints, bad };
        Ok(wiring.lits(bad_states(file))?.contains(&bad).then(|| model.with_room_for(0)))
    }

    fn variables(&self) -> usize {
        self.inputs + self.latches.len()
    }

    /// A copy that has variables for so many `more` latches, before its gates.
    fn with_room_for(&self, more: usize) -> Aag {
        let mut aig = Aig::default();
        for _ in 0..self.variables() + more {
            aig.variable();
        }
        let latches = self.latches.iter().flat_map(|latch| [latch.next, latch.reset]);
        let cone = self.aig.cone(chain!(latches, self.constraints.iter().copied(), [self.bad]));
        let images = aig.import(&self.aig, cone, |_, node| Lit::of(node));
        let image = |lit: Lit| lit.mapped(&images);
        Aag {
            aig,
            inputs: self.inputs,
            latches: self
                .latches
                .iter()
                .map(|it| AagLatch { next: image(it.next), reset: image(it.reset) })
                .collect(),
            constraints: self.constraints.iter().copied().map(image).collect(),
            bad: image(self.bad),
        }
    }

    /// The witness. The first inputs and latches of the annotated `circuit` are those of the `reduction`.
    fn strengthened(&self, reduction: &Reduction, circuit: &Circuit, annotation: &Annotation) -> Aag {
        let in_file =
            |index: usize| reduction.latches.get(index).filter(|&&latch| latch < self.latches.len());
        let added = (0..circuit.latches.len()).filter(|&index| in_file(index).is_none()).collect_vec();
        let mut witness = self.with_room_for(1 + added.len() + annotation.history.len());
        let file_latch = |index: usize| Lit::of(1 + self.inputs + index);
        let is_first = file_latch(self.latches.len());
        let mut new_latches = (is_first.node() + 1..).map(Lit::of);

        // What each variable of `circuit` is in the witness.
        let mut variables = vec![Lit::FALSE; circuit.aig.size()];
        for (index, latch) in circuit.latches.iter().enumerate() {
            variables[latch.value.node()] = match in_file(index) {
                Some(&own) if reduction.initial_only[index] => witness.aig.and(is_first, file_latch(own)),
                Some(&own) => file_latch(own),
                None => new_latches.next().unwrap_or_default(),
            };
        }
        let history = new_latches.take(annotation.history.len()).collect_vec();

        let [moving, _] = [Lit::FALSE, Lit::TRUE].map(|repeats| {
            for (input, origin) in circuit.inputs.iter().zip(&reduction.inputs) {
                variables[input.node()] = match *origin {
                    Origin::Input(index) if index < self.inputs => Lit::of(1 + index),
                    Origin::Input(_) => repeats,
                    Origin::Latch(index) => file_latch(index),
                };
            }
            let aig = &mut witness.aig;
            let mut images = aig.import(&circuit.aig, 0..circuit.aig.size(), |_, node| variables[node]);
            images.extend(&history);
            for Gate(condition, yes, no) in &annotation.gates {
                images.push(aig.ite(condition.mapped(&images), yes.mapped(&images), no.mapped(&images)));
            }
            let constraint = vec![circuit.constraint];
            for clause in chain!(&annotation.invariant, [&constraint]) {
                let holds = aig.any(clause.iter().map(|lit| lit.mapped(&images)));
                witness.bad = aig.or(witness.bad, !holds);
            }
            images
        });

        witness.latches.push(AagLatch { next: Lit::FALSE, reset: Lit::TRUE });
        for latch in added.into_iter().map(|index| circuit.latches[index]) {
            let reset = latch.reset.map_or(latch.value.mapped(&moving), Lit::constant);
            witness.latches.push(AagLatch { next: latch.next.mapped(&moving), reset });
        }
        for next in &annotation.history {
            witness.latches.push(AagLatch { next: next.mapped(&moving), reset: Lit::FALSE });
        }
        witness.with_room_for(0)
    }

    fn text(&self) -> String {
        let Aag { aig, inputs, latches, constraints, bad } = self;
        let last = aig.size() - 1;
        let gates = last - self.variables();
        let mut lines =
            vec![format!("aag {last} {inputs} {} 0 {gates} 1 {}", latches.len(), constraints.len())];
        lines.extend((1..=*inputs).map(|node| Lit::of(node).0.to_string()));
        for (node, AagLatch { next, reset }) in (inputs + 1..).zip(latches) {
            lines.push(format!("{} {} {}", Lit::of(node).0, next.0, reset.0));
        }
        lines.extend(chain!([bad], constraints).map(|lit| lit.0.to_string()));
        for node in self.variables() + 1..=last {
            lines.extend(aig.gate(node).map(|(a, b)| format!("{} {} {}", Lit::of(node).0, b.0, a.0)));
        }
        lines.join("\n") + "\n"
    }
}
