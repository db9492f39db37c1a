//! Turns what a search has found about a simplified circuit into a proof about the product.
//!
//! IC3 proved its lemmas at different times, against different frames and with fewer gates. So a fresh
//! solver proves them once more, against the checker's own obligations, and logs what it learns. It
//! begins with the goal about the rank, and goes on to the clauses of the invariant that its refutations
//! use. The others, often most, are left out of the certificate.

use std::sync::Arc;

use itertools::{Itertools, chain};

use crate::engine::simplify::{Simplified, equality};
use crate::sat::circuit::{Graph, Log, Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::{Annotation, Argument, Clause, Derivation, Gate, Induction};
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::{Annotated, Obligation};

/// The consecution assumes the constraint at both positions, and then the invariant.
const NEXT_CONSTRAINT: usize = 1;
const FIRST_INVARIANT: usize = 2;

/// An invariant and a rank.
pub struct Proof {
    /// The simplified circuit, perhaps with more gates and latches. Those latches are false at first.
    pub circuit: Circuit,
    pub invariant: Vec<Clause>,
    pub rank: Vec<Lit>,
    /// Steps on the way to the goals, which the solver would be slow to find by itself.
    pub lemmas: Vec<Lemma>,
}

/// A clause about two consecutive positions.
pub struct Lemma {
    pub now: Clause,
    pub next: Clause,
}

impl Proof {
    /// From an invariant over the numbers of latches.
    pub fn over_latches(circuit: Circuit, invariant: &[Clause], rank: Vec<Lit>) -> Box<Proof> {
        let latches = circuit.latches.iter().map(|latch| latch.value).collect_vec();
        let invariant = invariant.iter().map(|clause| mapped(clause, &latches)).collect();
        Box::new(Proof { circuit, invariant, rank, lemmas: Vec::new() })
    }

    pub fn write(&self, simplified: &Simplified, budget: &Budget) -> Result<Argument> {
        let (mut annotation, images) = self.annotation(simplified);
        let annotated = annotate(&simplified.source, &annotation)?;
        let mut obligation = annotated.consecution();
        // It costs the solver a second copy of its gates, and only the lemmas of rlive rest on it.
        if self.lemmas.iter().all(|lemma| lemma.next.is_empty()) {
            obligation.assumed[NEXT_CONSTRAINT] = vec![Lit::TRUE];
        }
        let equalities = simplified.equalities.iter().flat_map(|&(a, b)| equality(a, b)).collect_vec();
        let lemma = |Lemma { now, next }: &Lemma| {
            chain(mapped(now, &images), next.iter().map(|lit| annotated.primed(lit.mapped(&images))))
                .collect()
        };
        let lemmas = chain(equalities.iter().cloned(), self.lemmas.iter().map(lemma)).collect_vec();

        let mut prover = Prover::new(&obligation, &lemmas);
        equalities
            .iter()
            .flatten()
            .for_each(|&lit| prover.solver.keep_in_domain(prover.netlist.literal(lit)));
        lemmas.iter().try_for_each(|lemma| prover.add_lemma(lemma, budget))?;
        let mut is_used = vec![false; annotation.invariant.len()];
        let mut goals = vec![annotation.invariant.len()];
        while let Some(goal) = goals.pop() {
            for used in prover.reach_goal(&obligation.goals[goal], budget)? {
                let Some(clause) = used.checked_sub(FIRST_INVARIANT) else { continue };
                is_used[clause] = true;
                goals.push(clause);
            }
        }
        let consecution = prover.into_derivation();
        let mut is_used = is_used.into_iter();
        annotation.invariant.retain(|_| is_used.next() == Some(true));
        let initiation = discharge(&annotate(&simplified.source, &annotation)?.initiation(), budget)?;
        Ok(Argument::Induction(Induction { relaxed: false, annotation, initiation, consecution }))
    }

    /// The annotation of the source, and the literal in it of each node of the circuit that it needs.
    fn annotation(&self, simplified: &Simplified) -> (Annotation, Vec<Lit>) {
        let (circuit, shared) = (&self.circuit, simplified.circuit.aig.size());
        let added = &circuit.latches[simplified.circuit.latches.len()..];
        let read = chain!(self.invariant.iter().flatten(), &self.rank).copied().collect_vec();
        let count = added.iter().rposition(|latch| read.iter().any(|lit| lit.node() == latch.value.node()));
        let history = &added[..count.map_or(0, |last| last + 1)];
        let in_lemmas = self.lemmas.iter().flat_map(|lemma| chain(&lemma.now, &lemma.next)).copied();
        // The source's literal for a gate may agree with it only under the constraint, and the rank
        // is also read where that is not assumed. So its gates are all defined anew.
        let of_state: Bits = circuit.aig.cone(read.iter().copied()).into_iter().collect();
        let cone = circuit.aig.cone(chain!(read, history.iter().map(|latch| latch.next), in_lemmas));

        let mut images = (0..shared).map(|node| simplified.original(Lit::of(node))).collect_vec();
        images.resize(circuit.aig.size(), Lit::FALSE);
        let first = simplified.source.aig.size();
        (first..).zip(history).for_each(|(node, latch)| images[latch.value.node()] = Lit::of(node));
        let mut gates = Vec::new();
        for node in cone.into_iter().filter(|&node| node >= shared || of_state.contains(node)) {
            if let Some((a, b)) = circuit.aig.gate(node) {
                images[node] = Lit::of(first + history.len() + gates.len());
                gates.push(Gate(a.mapped(&images), b.mapped(&images), Lit::FALSE));
            }
        }
        let own = self.invariant.iter().map(|clause| mapped(clause, &images));
        let mut nexts = history.iter().map(|latch| latch.next.mapped(&images)).collect_vec();
        // The simplified circuit takes no step while the system stutters, so its history stands still too.
        if let Some(stay) = simplified.stutter_input() {
            for (node, next) in (first..).zip(&mut nexts) {
                gates.push(Gate(stay, Lit::of(node), *next));
                *next = Lit::of(first + history.len() + gates.len() - 1);
            }
        }
        let annotation = Annotation {
            history: nexts,
            gates,
            invariant: chain(simplified.invariant.iter().cloned(), own).collect(),
            rank: mapped(&self.rank, &images),
        };
        (annotation, images)
    }
}

fn mapped(literals: &[Lit], images: &[Lit]) -> Vec<Lit> {
    literals.iter().map(|lit| lit.mapped(images)).collect()
}

fn annotate<'a>(circuit: &'a Circuit, annotation: &'a Annotation) -> Result<Annotated<'a>> {
    Annotated::new(circuit, annotation).ok_or_else(|| Error::Internal("an annotation is malformed".into()))
}

/// Proves every goal of an obligation.
pub fn discharge(obligation: &Obligation, budget: &Budget) -> Result<Derivation> {
    let mut prover = Prover::new(obligation, &[]);
    obligation.goals.iter().try_for_each(|goal| prover.reach_goal(goal, budget).map(drop))?;
    Ok(prover.into_derivation())
}

impl Graph for Obligation {
    fn size(&self) -> usize {
        self.gates.len()
    }

    fn operands(&self, node: usize) -> Option<[Lit; 3]> {
        self.gates[node].map(Gate::operands)
    }
}

/// A solver that has the premises of an obligation, and logs.
struct Prover {
    netlist: Arc<Netlist>,
    solver: Solver,
}

impl Prover {
    fn new(obligation: &Obligation, lemmas: &[Clause]) -> Prover {
        let roots =
            chain!(&obligation.assumed, &obligation.goals, lemmas).flatten().copied().unique().collect_vec();
        let netlist = Arc::new(Netlist::new(obligation, [], &roots));
        let mut solver = Solver::new(netlist.clone());
        *solver.log() = Some(Log::default());
        for clause in &obligation.assumed {
            solver.add_clause(clause.iter().map(|&lit| netlist.literal(lit)));
        }
        Prover { netlist, solver }
    }

    fn refute_negation(&mut self, clause: &[Lit], budget: &Budget) -> Result<()> {
        let negation = clause.iter().map(|&lit| !self.netlist.literal(lit)).collect_vec();
        match self.solver.solve(&negation, budget)? {
            true => Err(Error::Internal("an annotation does not meet its obligations".into())),
            false => Ok(()),
        }
    }

    fn add_lemma(&mut self, lemma: &[Lit], budget: &Budget) -> Result<()> {
        self.refute_negation(lemma, budget)?;
        self.solver.add_consequence(lemma.iter().map(|&lit| self.netlist.literal(lit)));
        Ok(())
    }

    /// Returns the numbers of the assumed clauses that this goal is the first to need.
    fn reach_goal(&mut self, goal: &[Lit], budget: &Budget) -> Result<Vec<usize>> {
        self.refute_negation(goal, budget)?;
        Ok(self.solver.log().as_mut().map_or_else(Vec::new, Log::keep_refutation))
    }

    fn into_derivation(mut self) -> Derivation {
        let original = |lemma: Clause| lemma.into_iter().map(|lit| self.netlist.original(lit)).collect();
        let lemmas = self.solver.log().take().into_iter().flat_map(Log::into_lemmas).map(original).collect();
        Derivation { lemmas, ..Derivation::default() }
    }
}
