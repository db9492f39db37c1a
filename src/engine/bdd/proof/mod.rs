//! Writes the layers of states from `cycles` as a proof by induction, which the checker verifies by unit
//! propagation alone.
//!
//! The certificate defines a gate for each node of the layers. The first layer is the invariant, and the
//! others, negated, are the bits of the rank. `lemmas` justifies each operation on diagrams in extended
//! resolution. Its sources log a whole run of a solver. We log nothing during the search, and afterwards
//! compute one image of each layer again. So the size of the proof does not depend on how many images the
//! search took.

mod lemmas;

use itertools::{Itertools, chain};
use rustc_hash::FxHashMap;

use self::lemmas::{Fact, Gates, Lemmas};
use super::diagram::{Bdd, Edge};
use super::encoding::Encoding;
use super::relation::Part;
use super::rings::Machine;
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Annotation, Argument, Derivation, Induction};
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::Annotated;

/// `whole` is the product with one fairness condition. The machine's circuit may have fewer latches,
/// and more nodes.
pub fn write(whole: &Circuit, mut machine: Machine, layers: &[Bdd], relaxed: bool) -> Result<Argument> {
    let (circuit, encoding) = (&machine.encoding.circuit.clone(), &mut machine.encoding);
    encoding.manager.is_pinned = true;
    let mut gates = Gates::new(variables(encoding, circuit, |_| Lit::FALSE), whole.aig.size());
    let lits = layers.iter().map(|layer| gates.lit(&encoding.manager, layer.edge)).collect_vec();
    let below = encoding.manager.nodes_below(layers.iter().map(|layer| layer.edge));
    let annotated_nodes =
        below.into_iter().map(|edge| (edge, gates.lit(&encoding.manager, edge))).collect_vec();
    let (invariant, rank) = (vec![vec![lits[0]]], lits[1..].iter().map(|&layer| !layer).collect());
    let annotation = Annotation { history: Vec::new(), gates: gates.gates, invariant, rank };
    let annotated = Annotated::new(whole, &annotation)
        .ok_or_else(|| Error::Internal("an annotation is malformed".into()))?;

    let variables = variables(encoding, circuit, |latch| annotated.primed(latch));
    let begin = |obligation| {
        let mut lemmas = Lemmas::new(obligation, variables.clone());
        annotated_nodes.iter().for_each(|&(edge, lit)| lemmas.gates.adopt(edge, lit));
        lemmas
    };
    let (first, step) = (annotated.initiation(), annotated.consecution());
    let initiation = initiation(encoding, begin(&first), &layers[0], first.assumed.len())?;
    let mut prover =
        Consecution { machine, circuit, lemmas: begin(&step), functions: Vec::new(), clusters: Vec::new() };
    let primed = prover.adopt_primed(layers, &annotated)?;
    prover.relate_gates()?;
    prover.establish_clusters(&annotated)?;
    let consecution = prover.finish(layers, &primed, step.gates.len())?;
    Ok(Argument::Induction(Induction { relaxed, annotation, initiation, consecution }))
}

/// The literal of each variable.
fn variables(encoding: &Encoding, circuit: &Circuit, primed: impl Fn(Lit) -> Lit) -> Vec<Lit> {
    let mut lits = vec![Lit::FALSE; encoding.manager.variables()];
    circuit.inputs.iter().for_each(|&input| lits[encoding.variable(input) as usize] = input);
    for latch in &circuit.latches {
        let variable = encoding.variable(latch.value) as usize;
        (lits[variable], lits[variable + 1]) = (latch.value, primed(latch.value));
    }
    lits
}

/// The resets make the cube of the initial states true from the bottom up, and that implies `reachable`.
fn initiation(
    encoding: &mut Encoding,
    mut lemmas: Lemmas,
    reachable: &Bdd,
    assumed: usize,
) -> Result<Derivation> {
    let (initial, manager) = (encoding.initial().edge, &mut encoding.manager);
    let mut hints = (0..assumed).map(Fact::assumed).collect_vec();
    for edge in manager.nodes_below([initial]) {
        hints.push(Fact::gate(lemmas.gates.lit(manager, edge)));
    }
    hints.extend(lemmas.refute(manager, [initial, !reachable.edge, Edge::TRUE])?);
    Ok(lemmas.finish([hints]))
}

/// The assumed clauses of the consecution that the proof needs.
const CONSTRAINT: usize = 0;
const INVARIANT: usize = 2;

struct Consecution<'a> {
    machine: Machine,
    circuit: &'a Circuit,
    lemmas: Lemmas,
    /// For each literal of the circuit, its diagram, and for a gate the lemma that it implies that.
    functions: Vec<(Bdd, Option<Fact>)>,
    /// That each cluster of the relation is true.
    clusters: Vec<Fact>,
}

impl Consecution<'_> {
    fn lit(&mut self, f: &Bdd) -> Lit {
        self.lemmas.gates.lit(&self.machine.encoding.manager, f.edge)
    }

    /// That `f` and `g` imply `h`.
    fn imply(&mut self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Option<Fact>> {
        self.lemmas.refute(&self.machine.encoding.manager, [f.edge, g.edge, !h.edge])
    }

    /// The layers over the next values, whose gates are the annotation's at the second position.
    fn adopt_primed(&mut self, layers: &[Bdd], annotated: &Annotated<'_>) -> Result<Vec<Bdd>> {
        let manager = &mut self.machine.encoding.manager;
        let primed: Vec<Bdd> = layers.iter().map(|layer| manager.rename(layer, true)).try_collect()?;
        // Renaming keeps the shape, so the two walks meet the nodes in the same order.
        let [now, next] = [layers, &primed].map(|sets| manager.nodes_below(sets.iter().map(|set| set.edge)));
        for (now, next) in now.into_iter().zip(next) {
            let lit = annotated.primed(self.lemmas.gates.lit(manager, now));
            self.lemmas.gates.adopt(next, lit);
        }
        Ok(primed)
    }

    /// Shows that each gate of the circuit is equivalent to its diagram.
    fn relate_gates(&mut self) -> Result<()> {
        let Circuit { aig, latches, constraint, fair, .. } = self.circuit;
        self.functions = vec![(Bdd::FALSE, None); 2 * aig.size()];
        self.functions[Lit::TRUE.index()].0 = Bdd::TRUE;
        let roots = chain!(latches.iter().map(|latch| latch.next), [*constraint, fair[0]]);
        for node in aig.cone(roots).into_iter().filter(|&node| node != 0) {
            let (gate, encoding) = (Lit::of(node), &mut self.machine.encoding);
            let Some((a, b)) = aig.gate(node) else {
                let leaf = encoding.all_of([encoding.variable(gate)]);
                (self.functions[(!gate).index()].0, self.functions[gate.index()].0) = (!&leaf, leaf);
                continue;
            };
            let [(f, from_a), (g, from_b), (_, to_a), (_, to_b)] =
                [a, b, !a, !b].map(|it| self.functions[it.index()].clone());
            let both = encoding.manager.and(&f, &g)?;
            let (lit, definition) = (self.lit(&both), Some(Fact::gate(gate)));
            let hints = [definition, from_a, from_b, self.imply(&f, &g, &both)?];
            let up = self.lemmas.add([!gate, lit], hints.into_iter().flatten());
            let hints = [
                self.imply(&both, &Bdd::TRUE, &f)?,
                self.imply(&both, &Bdd::TRUE, &g)?,
                to_a,
                to_b,
                definition,
            ];
            let down = self.lemmas.add([gate, !lit], hints.into_iter().flatten());
            (self.functions[(!gate).index()], self.functions[gate.index()]) =
                ((!&both, Some(down)), (both, Some(up)));
        }
        Ok(())
    }

    fn establish_clusters(&mut self, annotated: &Annotated<'_>) -> Result<()> {
        // Each conjunct of the constraint follows from the gate above it.
        let mut conjuncts = FxHashMap::default();
        let mut todo = vec![(self.circuit.constraint, Fact::assumed(CONSTRAINT))];
        while let Some((lit, fact)) = todo.pop() {
            if conjuncts.insert(lit, fact).is_none() && !lit.is_negated() {
                let operands = self.circuit.aig.gate(lit.node()).into_iter().flat_map(|(a, b)| [a, b]);
                todo.extend(
                    operands.map(|operand| (operand, self.lemmas.add([operand], [fact, Fact::gate(lit)]))),
                );
            }
        }
        for parts in self.machine.relation.clusters.iter().map(|cluster| cluster.parts.clone()).collect_vec()
        {
            let (mut cluster, mut fact) = (Bdd::TRUE, self.lemmas.add([Lit::TRUE], []));
            for part in parts {
                let (function, hints) = match part {
                    Part::Constraint(lit) => {
                        let (function, implied) = self.functions[lit.index()].clone();
                        (function, chain!([conjuncts[&lit]], implied).collect())
                    }
                    Part::Latch(latch) => self.establish_latch(latch, annotated)?,
                };
                let merged = self.machine.encoding.manager.and(&cluster, &function)?;
                let (lit, joined) = (self.lit(&merged), self.imply(&cluster, &function, &merged)?);
                (cluster, fact) = (merged, self.lemmas.add([lit], chain!([fact], hints, joined)));
            }
            self.clusters.push(fact);
        }
        Ok(())
    }

    /// The part of the relation for a latch, and hints that make it true.
    fn establish_latch(&mut self, index: usize, annotated: &Annotated<'_>) -> Result<(Bdd, Vec<Fact>)> {
        let (latch, encoding) = (self.circuit.latches[index], &mut self.machine.encoding);
        let (next, primed) =
            (encoding.all_of([encoding.variable(latch.value) + 1]), annotated.primed(latch.value));
        let function = &self.functions[latch.next.index()].0;
        let part = encoding.manager.ite(&next, function, &!function)?;
        let (lit, mut cases) = (self.lit(&part), Vec::new());
        for value in [false, true] {
            let (function, implied) = self.functions[latch.next.negate_if(!value).index()].clone();
            let agrees = self.imply(&next.complement_if(!value), &function, &part)?;
            let hints = chain!([Fact::gate(primed)], implied, agrees);
            cases.push(self.lemmas.add([primed.negate_if(value), lit], hints));
        }
        let fact = self.lemmas.add([lit], cases);
        Ok((part, vec![fact]))
    }

    /// That a step from `from`, or only a fair one, leads into `to`, which is over the next values.
    fn step(&mut self, from: &Bdd, if_fair: bool, to: &Bdd) -> Result<Fact> {
        let (mut so_far, mut hints, fair) = (from.clone(), Vec::new(), self.circuit.fair[0]);
        if if_fair {
            let (function, implied) = self.functions[fair.index()].clone();
            so_far = self.machine.encoding.manager.and(from, &function)?;
            hints.extend(chain!(implied, self.imply(from, &function, &so_far)?));
        }
        for index in 0..self.clusters.len() {
            let cluster = &self.machine.relation.clusters[index];
            let (function, is_last) = (cluster.function.clone(), index + 1 == self.clusters.len());
            let manager = &mut self.machine.encoding.manager;
            let next = if is_last {
                to.clone()
            } else {
                manager.and_exists(&so_far, &function, &cluster.finished)?
            };
            hints.extend(chain!([self.clusters[index]], self.imply(&so_far, &function, &next)?));
            so_far = next;
        }
        let clause = [!self.lit(from), if if_fair { !fair } else { Lit::FALSE }, self.lit(to)];
        Ok(self.lemmas.add(clause, hints))
    }

    /// The obligation has so many `nodes`, of which the last compare the ranks.
    fn finish(mut self, layers: &[Bdd], primed: &[Bdd], nodes: usize) -> Result<Derivation> {
        let (fair, last) = (self.circuit.fair[0], layers.len() - 1);
        // From the last layer outwards, the bits so far descend if the step is not fair, and also if it
        // starts in the layer around them.
        let mut if_within = self.step(&layers[last], true, &Bdd::FALSE)?;
        let mut if_unfair = None;
        for layer in (1..=last).rev() {
            let first_gate = nodes - 3 * layer;
            let (descends, inside) = (Lit::of(first_gate + 2), self.lit(&primed[layer]));
            let gates = [2, 1, 0].map(|offset| Fact::gate(Lit::of(first_gate + offset)));
            let stays = self.step(&layers[layer], false, &primed[layer])?;
            let enters = self.step(&layers[layer - 1], true, &primed[layer])?;
            let around = self.lit(&layers[layer - 1]);

            let hints = chain!([stays], gates, if_unfair).collect_vec();
            let case = self.lemmas.add([fair, descends, inside], hints.clone());
            let unfair = self.lemmas.add([fair, descends], chain!([case], hints));
            let case = self.lemmas.add([!around, descends, inside], [enters, unfair]);
            if_within = self.lemmas.add([!around, descends], chain!([case], gates, [if_within]));
            if_unfair = Some(unfair);
        }
        let kept = self.step(&layers[0], false, &primed[0])?;
        Ok(self.lemmas.finish([kept, if_within].map(|fact| vec![Fact::assumed(INVARIANT), fact])))
    }
}
