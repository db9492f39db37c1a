//! Proves facts about decision diagrams in extended resolution, after Sinz and Biere, *Extended
//! resolution proofs for conjoining BDDs* (CSR 2006), and Bryant and Heule, *Generating extended
//! resolution proofs with a BDD-based SAT solver* (TACAS 2021).
//!
//! Each node becomes a gate that chooses between its children. Here one procedure proves everything: that
//! three diagrams are never all true. It splits on the top variable, proves the two cases, and resolves
//! them. `f & g` implies `h` just if `f`, `g` and `!h` are never all true, so that covers conjunction and
//! quantification alike.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::bdd::diagram::{Edge, Manager};
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::certificate::{Clause, Derivation, Gate};
use crate::trusted::verify::obligations::Obligation;

/// A premise or a lemma that a hint can name.
#[derive(Clone, Copy, Debug)]
pub struct Fact(u32);

/// Set in a fact that is a clause. Its number is known only once all gates are.
const CLAUSE: u32 = 1 << 31;

impl Fact {
    /// The definition of the gate of a literal, if it has one.
    pub fn gate(lit: Lit) -> Fact {
        Fact(lit.node() as u32)
    }

    pub fn assumed(index: usize) -> Fact {
        Fact(CLAUSE | index as u32)
    }
}

/// The gates that stand for nodes.
pub struct Gates {
    /// The literal of each variable.
    variables: Vec<Lit>,
    /// By node; false where there is none yet.
    lits: Vec<Lit>,
    first: usize,
    pub gates: Vec<Gate>,
}

impl Gates {
    /// New gates are numbered from `first`.
    pub fn new(variables: Vec<Lit>, first: usize) -> Gates {
        Gates { variables, lits: Vec::new(), first, gates: Vec::new() }
    }

    /// Says that a gate which exists already is that of a node.
    pub fn adopt(&mut self, edge: Edge, lit: Lit) {
        self.lits.resize(self.lits.len().max(edge.node() + 1), Lit::FALSE);
        self.lits[edge.node()] = lit.negate_if(edge.is_complement());
    }

    pub fn lit(&mut self, manager: &Manager, edge: Edge) -> Lit {
        let known = self.lits.get(edge.node()).copied().unwrap_or(Lit::FALSE);
        if known != Lit::FALSE || edge.node() == 0 {
            return known.negate_if(edge.is_complement());
        }
        let node = manager.node(edge);
        let [low, high] = [node.low, node.high].map(|child| deeper(|| self.lit(manager, child)));
        let mut lit = self.variables[node.variable as usize];
        if (low, high) != (Lit::FALSE, Lit::TRUE) {
            self.gates.push(Gate(lit, high, low));
            lit = Lit::of(self.first + self.gates.len() - 1);
        }
        lit = lit.negate_if(edge.is_complement());
        self.adopt(edge, lit);
        lit
    }
}

/// A derivation in the making. The manager must be pinned throughout.
pub struct Lemmas {
    pub gates: Gates,
    assumed: usize,
    lemmas: Vec<Clause>,
    hints: Vec<Vec<u32>>,
    refuted: FxHashMap<[Edge; 3], Fact>,
}

impl Lemmas {
    pub fn new(obligation: &Obligation, variables: Vec<Lit>) -> Lemmas {
        let (gates, (lemmas, hints, refuted)) =
            (Gates::new(variables, obligation.gates.len()), Default::default());
        Lemmas { gates, assumed: obligation.assumed.len(), lemmas, hints, refuted }
    }

    /// Adds a clause. With all its literals false, unit propagation on the `hints` must reach a conflict.
    pub fn add(
        &mut self,
        clause: impl IntoIterator<Item = Lit>,
        hints: impl IntoIterator<Item = Fact>,
    ) -> Fact {
        self.lemmas.push(clause.into_iter().filter(|&lit| lit != Lit::FALSE).collect());
        self.hints.push(hints.into_iter().map(|fact| fact.0).collect());
        Fact::assumed(self.assumed + self.lemmas.len() - 1)
    }

    /// The derivation, given the hints for each goal.
    pub fn finish(mut self, goals: impl IntoIterator<Item = Vec<Fact>>) -> Derivation {
        self.hints.extend(goals.into_iter().map(|hints| hints.into_iter().map(|fact| fact.0).collect()));
        let nodes = (self.gates.first + self.gates.gates.len()) as u32;
        self.hints
            .iter_mut()
            .flatten()
            .filter(|hint| **hint >= CLAUSE)
            .for_each(|hint| *hint = *hint - CLAUSE + nodes);
        Derivation { gates: self.gates.gates, lemmas: self.lemmas, hints: self.hints }
    }

    /// The clause that one of the three is false. It needs no lemma if that is plain to see.
    pub fn refute(&mut self, manager: &Manager, mut edges: [Edge; 3]) -> Result<Option<Fact>> {
        edges.sort_unstable();
        if edges[0] == Edge::FALSE || edges[0] == !edges[1] || edges[1] == !edges[2] {
            return Ok(None);
        }
        if edges[1] == edges[2] {
            edges = [Edge::TRUE, edges[0], edges[2]];
        }
        if edges[0] == edges[1] || edges[1] == edges[2] {
            edges = [Edge::TRUE, if edges[1] == edges[2] { Edge::TRUE } else { edges[1] }, edges[2]];
        }
        if let Some(&known) = self.refuted.get(&edges) {
            return Ok(Some(known));
        }
        if edges[2] == Edge::TRUE {
            return Err(Error::Internal("a claim about decision diagrams is false".into()));
        }
        manager.budget.check()?;
        let top = edges.into_iter().min_by_key(|&edge| manager.level(edge)).unwrap_or(edges[2]);
        let variable = manager.node(top).variable;
        let halves = edges.map(|edge| manager.cofactors(edge, variable));
        let cases = [halves.map(|(low, _)| low), halves.map(|(_, high)| high)];
        let clause = edges.map(|edge| !self.gates.lit(manager, edge));
        let splitting = (0..3).filter(|&side| halves[side].0 != halves[side].1);
        let mut hints: SmallVec<[Fact; 6]> = splitting.map(|side| Fact::gate(clause[side])).collect();

        // Where one of the three is false outright in a case, its gate forces the other case.
        let is_false_in =
            |case: usize| Some((case, cases[case].iter().position(|&edge| edge == Edge::FALSE)?));
        let open_case = match is_false_in(0).or_else(|| is_false_in(1)) {
            Some((case, side)) => {
                hints.retain(|hint| hint.0 != Fact::gate(clause[side]).0);
                hints.insert(0, Fact::gate(clause[side]));
                1 - case
            }
            None => {
                let below = deeper(|| self.refute(manager, cases[1]))?;
                let if_true = clause.into_iter().chain([!self.gates.variables[variable as usize]]);
                let first = self.add(if_true, hints.iter().copied().chain(below));
                hints.insert(0, first);
                0
            }
        };
        hints.extend(deeper(|| self.refute(manager, cases[open_case]))?);
        let fact = self.add(clause, hints);
        self.refuted.insert(edges, fact);
        Ok(Some(fact))
    }
}
