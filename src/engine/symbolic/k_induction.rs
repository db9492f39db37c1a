//! k-induction, from Sheeran, Singh and Stålmarck, *Checking safety properties using induction and a
//! SAT-solver* (FMCAD 2000), without the condition that a path repeats no state.
//!
//! A target is never reached if no path reaches it within `k` steps, and no `k` steps that avoid it, from
//! any state at all, lead to it. IC3 has to find its lemmas as clauses over latches. This method takes the
//! targets themselves as lemmas, whatever their gates, and so proves at once the assertions that an author
//! wrote to be inductive together. [`inductive`] finds the largest such set, by dropping those that fail
//! (Flanagan and Leino, *Houdini, an annotation assistant for ESC/Java*, FME 2001).
//!
//! The checker knows only induction over one step. So the proof remembers the last `k` positions in
//! history latches, as in Yu, Biere and Heljanko, *Progress in certifying hardware model checking results*
//! (CAV 2021). We remember the gates too. The invariant is then the clauses of `k` steps, of which each
//! follows plainly from its neighbour, and only those that the proof uses are written.

use std::sync::Arc;

use itertools::{Itertools, chain};

use super::ic3::{Ic3, Outcome, Style};
use super::proof::{Lemma, Proof};
use super::verdict::Verdict;
use crate::engine::simplify::equality;
use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::certificate::Clause;
use crate::trusted::model::circuit::{Circuit, Latch};

const DEPTHS: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, 20, 32];
/// The most nodes of an unrolling. A proof has a latch for each.
const MOST_NODES: usize = 1_000_000;

/// The depths that are worth trying, in order.
pub fn depths(circuit: &Circuit) -> impl Iterator<Item = usize> + use<> {
    let size = circuit.aig.size();
    DEPTHS.into_iter().take_while(move |depth| depth * size <= MOST_NODES)
}

/// Proves that no step is fair, or gives up.
pub fn decide(circuit: &Circuit, budget: &Budget) -> Result<Verdict, Limit> {
    for depth in depths(circuit) {
        budget.note(|| format!("trying a depth of {depth}"));
        // Few targets need more than a few steps.
        budget.report_prospects((400 / depth as u32).min(100));
        if unreached(circuit, &circuit.fair, depth, budget)?.is_empty() {
            break;
        }
        if !inductive(circuit, &circuit.fair, vec![0], depth, budget)?.is_empty() {
            return Ok(Verdict::Empty(proof(circuit, &circuit.fair, depth).into()));
        }
    }
    Err(no_proof())
}

/// The same with `lemmas`, which are targets that are inductive together at this `depth`. IC3 does the rest,
/// and takes for granted that they are never reached.
pub fn decide_with(circuit: &Circuit, lemmas: &[Lit], depth: usize, budget: &Budget) -> Result<Proof, Limit> {
    let candidates = unreached(circuit, lemmas, depth, budget)?;
    if inductive(circuit, lemmas, candidates, depth, budget)?.len() < lemmas.len() {
        return Err(no_proof());
    }
    let mut ic3 = Ic3::new(circuit, &[lemmas, &circuit.fair].concat(), Style::Even, budget);
    lemmas.iter().for_each(|&lemma| ic3.rule_out(lemma));
    match ic3.reach(circuit.fair[0])? {
        Outcome::Reached(_) => Err(no_proof()),
        Outcome::Unreachable(clauses) => {
            let mut proof = proof(circuit, lemmas, depth);
            proof.invariant.extend(Proof::over_latches(circuit.clone(), &clauses, Vec::new()).invariant);
            Ok(proof)
        }
    }
}

fn no_proof() -> Limit {
    Limit::Other("k-induction found no proof".into())
}

/// The numbers of the `targets` that no path makes true at one of its first `depth` positions.
pub fn unreached(
    circuit: &Circuit,
    targets: &[Lit],
    depth: usize,
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let mut unrolling = Unrolling::new(circuit, |latch| latch.reset);
    let mut reached = vec![Lit::FALSE; targets.len()];
    let mut possible = Lit::TRUE;
    for _ in 0..depth {
        let images = unrolling.step(budget)?;
        let aig = &mut unrolling.aig;
        // A path may end after the target, so no later constraint binds it.
        possible = aig.and(possible, circuit.constraint.mapped(&images));
        for (reached, target) in reached.iter_mut().zip(targets) {
            let here = aig.and(possible, target.mapped(&images));
            *reached = aig.or(*reached, here);
        }
    }
    let premises = vec![Lit::TRUE; targets.len()];
    survivors(&unrolling.aig, Lit::TRUE, &premises, &reached, (0..targets.len()).collect(), budget)
}

/// The largest set of `candidates` such that no `depth` steps that avoid all its `targets` lead to one.
pub fn inductive(
    circuit: &Circuit,
    targets: &[Lit],
    candidates: Vec<usize>,
    depth: usize,
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let mut unrolling = Unrolling::new(circuit, |_| None);
    let mut avoided = vec![Lit::TRUE; targets.len()];
    let mut possible = Lit::TRUE;
    for _ in 0..depth {
        let images = unrolling.step(budget)?;
        possible = unrolling.aig.and(possible, circuit.constraint.mapped(&images));
        for (avoided, target) in avoided.iter_mut().zip(targets) {
            *avoided = unrolling.aig.and(*avoided, !target.mapped(&images));
        }
    }
    let images = unrolling.step(budget)?;
    possible = unrolling.aig.and(possible, circuit.constraint.mapped(&images));
    let reached = targets.iter().map(|target| target.mapped(&images)).collect_vec();
    survivors(&unrolling.aig, possible, &avoided, &reached, candidates, budget)
}

/// The largest set of `candidates` whose `premises`, with what is `given`, rule out all their `failures`.
fn survivors(
    aig: &Aig,
    given: Lit,
    premises: &[Lit],
    failures: &[Lit],
    mut candidates: Vec<usize>,
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let roots = chain!(premises, failures, [&given]).copied().collect_vec();
    let netlist = Arc::new(Netlist::new(aig, [], &roots));
    let mut solver = Solver::new(netlist.clone());
    solver.add_clause([netlist.literal(given)]);
    let mut passed = 0;
    while passed < candidates.len() {
        let assumed = candidates.iter().map(|&candidate| premises[candidate]).filter(|&it| it != Lit::TRUE);
        let assumptions = chain([failures[candidates[0]]], assumed).map(|lit| netlist.literal(lit));
        if solver.solve(&assumptions.collect_vec(), budget)? {
            // Those that have passed may have rested on its premise.
            if premises[candidates.remove(0)] != Lit::TRUE {
                passed = 0;
            }
        } else {
            candidates.rotate_left(1);
            passed += 1;
        }
    }
    candidates.sort_unstable();
    Ok(candidates)
}

/// Copies of a circuit, one for each position.
struct Unrolling<'a> {
    circuit: &'a Circuit,
    aig: Aig,
    /// By node, the value of each latch at the next position. Nothing stands for any value.
    state: Vec<Option<Lit>>,
}

impl<'a> Unrolling<'a> {
    fn new(circuit: &'a Circuit, start: impl Fn(&Latch) -> Option<bool>) -> Self {
        let mut state = vec![None; circuit.aig.size()];
        for latch in &circuit.latches {
            state[latch.value.node()] = start(latch).map(Lit::constant);
        }
        Unrolling { circuit, aig: Aig::default(), state }
    }

    /// Adds a position, and returns the image of each node there.
    fn step(&mut self, budget: &Budget) -> Result<Vec<Lit>, Limit> {
        let Circuit { aig, latches, .. } = self.circuit;
        budget.spend(aig.size() / 16)?;
        let leaf = |aig: &mut Aig, node: usize| self.state[node].unwrap_or_else(|| aig.variable());
        let images = self.aig.import(aig, 0..aig.size(), leaf);
        for latch in latches {
            self.state[latch.value.node()] = Some(latch.next.mapped(&images));
        }
        Ok(images)
    }
}

/// The invariant that the last `depth` positions were steps of the circuit, and avoided the `targets`.
fn proof(circuit: &Circuit, targets: &[Lit], depth: usize) -> Proof {
    let mut remembering = circuit.clone();
    let mut delay = |next| {
        let value = remembering.aig.variable();
        remembering.latches.push(Latch { value, next, reset: Some(false) });
        value
    };
    let nexts = circuit.latches.iter().map(|latch| latch.next);
    let states = circuit.latches.iter().map(|latch| latch.value);
    let nodes = circuit.aig.cone(chain!(nexts, states, [circuit.constraint], targets.iter().copied()));
    let mut invariant: Vec<Clause> = Vec::new();
    // The position after the one in hand: its nodes, and whether the path has such a position.
    let mut later = (0..circuit.aig.size()).map(Lit::of).collect_vec();
    let mut later_exists = Lit::TRUE;
    for _ in 0..depth {
        let exists = delay(later_exists);
        let mut here = vec![Lit::FALSE; later.len()];
        nodes.iter().filter(|&&node| node != 0).for_each(|&node| here[node] = delay(later[node]));

        let mut step = vec![vec![circuit.constraint.mapped(&here)]];
        step.extend(targets.iter().map(|target| vec![!target.mapped(&here)]));
        for &node in &nodes {
            if let Some((a, b)) = circuit.aig.gate(node) {
                let [gate, a, b] = [Lit::of(node), a, b].map(|lit| lit.mapped(&here));
                step.extend([vec![!gate, a], vec![!gate, b], vec![gate, !a, !b]]);
            }
        }
        for latch in &circuit.latches {
            let value = latch.value.mapped(&later);
            step.extend(equality(value, latch.next.mapped(&here)));
            invariant.extend(latch.reset.map(|reset| vec![exists, !later_exists, value.negate_if(!reset)]));
        }
        invariant.extend(step.into_iter().map(|clause| chain([!exists], clause).collect()));
        later = here;
        later_exists = exists;
    }
    let lemmas = targets.iter().map(|&target| Lemma { now: vec![!target], next: Vec::new() }).collect();
    Proof { circuit: remembering, invariant, rank: Vec::new(), lemmas }
}
