//! The gates that a solver reasons about, in a form that many solvers can share.
//!
//! Variable 0 is the constant. The leaves follow, and then the gates, operands first. The clauses
//! of the gates have no watches: each literal lists all that it occurs in, with their other
//! literals beside it. Propagation then reads one array from left to right, and changes nothing.

use std::sync::OnceLock;

use super::gates::{Gate, Graph, wide_gates};
use crate::sat::kernel::Reason;
use crate::trusted::base::aig::Lit;

/// Stands for a node that has no variable.
const ABSENT: Lit = Lit(u32::MAX);
/// The cones of the roots are remembered if they fit in this many words.
const MOST_CONE_WORDS: usize = 1 << 22;

#[derive(Default)]
pub struct Netlist {
    /// The literal of each node of the graph, and the node of each variable.
    literals: Vec<Lit>,
    nodes: Vec<u32>,
    first_gate: usize,
    /// For each gate, where it lies in `operands`, and whether it is a multiplexer.
    spans: Vec<(u32, u32, bool)>,
    operands: Vec<Lit>,
    /// For each literal, where its list begins in `occurrences`.
    starts: Vec<u32>,
    occurrences: Vec<Occurrence>,
    /// For each gate that is a root, the set of gates that it reads.
    cones: Vec<Option<OnceLock<Vec<u64>>>>,
}

/// The rest of a clause. The first literal is the gate's own, unless that is the one left out. The
/// second is `FALSE` in a binary clause, and [`Netlist::long_mark`] in one of more than three.
pub type Occurrence = [Lit; 2];

pub enum Definition<'a> {
    /// The clause that the gate or the negation of an operand is true, with the gate first.
    And(&'a [Lit]),
    Ite(Lit, Lit, Lit),
}

impl Netlist {
    /// The gates that define the `roots`. The given `leaves` become variables 1, 2 and so on.
    pub fn new(graph: &impl Graph, leaves: impl IntoIterator<Item = Lit>, roots: &[Lit]) -> Netlist {
        let gates = wide_gates(graph, roots);
        let mut netlist = Netlist { literals: vec![ABSENT; graph.size()], ..Netlist::default() };
        let read = gates.iter().flat_map(|(_, gate)| gate.operands()).chain(roots).copied();
        for leaf in [Lit::FALSE].into_iter().chain(leaves).chain(read) {
            if graph.operands(leaf.node()).is_none() && netlist.literals[leaf.node()] == ABSENT {
                netlist.add_variable(leaf.node());
            }
        }
        netlist.first_gate = netlist.size();
        for (node, gate) in &gates {
            let output = netlist.add_variable(*node);
            let start = netlist.operands.len() as u32;
            let operands = gate.operands().iter().map(|operand| operand.mapped(&netlist.literals));
            match gate {
                Gate::And(_) => netlist.operands.extend([output].into_iter().chain(operands.map(|lit| !lit))),
                Gate::Ite(_) => netlist.operands.extend(operands),
            }
            netlist.spans.push((start, netlist.operands.len() as u32, matches!(gate, Gate::Ite(_))));
        }
        netlist.list_occurrences();
        netlist.cones = vec![None; gates.len()];
        if roots.len() * netlist.size() / 64 <= MOST_CONE_WORDS {
            for root in roots {
                if let Some(gate) = netlist.literal(*root).node().checked_sub(netlist.first_gate) {
                    netlist.cones[gate] = Some(OnceLock::new());
                }
            }
        }
        netlist
    }

    /// The number of variables, the constant included.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn first_gate(&self) -> usize {
        self.first_gate
    }

    /// The solver's literal for a root or a leaf of the graph.
    #[inline]
    pub fn literal(&self, lit: Lit) -> Lit {
        debug_assert!(self.literals[lit.node()] != ABSENT, "the node is neither a root nor a leaf");
        lit.mapped(&self.literals)
    }

    /// The literal of the graph that one of the solver's stands for.
    pub fn original(&self, lit: Lit) -> Lit {
        Lit::of(self.nodes[lit.node()] as usize).negate_if(lit.is_negated())
    }

    /// Switches on the clause that holds for one query only.
    #[inline]
    pub(super) fn activator(&self) -> Lit {
        Lit::of(self.size())
    }

    /// A literal that is always false, and stands for the operands of a wide conjunction.
    #[inline]
    pub(super) fn long_mark(&self) -> Lit {
        Lit::of(self.size() + 1)
    }

    #[inline]
    pub(super) fn definition(&self, variable: usize) -> Option<Definition<'_>> {
        let &(start, end, is_ite) = self.spans.get(variable.wrapping_sub(self.first_gate))?;
        Some(match self.operands[start as usize..end as usize] {
            [condition, yes, no] if is_ite => Definition::Ite(condition, yes, no),
            ref clause => Definition::And(clause),
        })
    }

    /// The literals that a gate reads. Those of a conjunction come negated, after the gate itself.
    #[inline]
    pub(super) fn operands(&self, gate: usize) -> &[Lit] {
        let (start, end, _) = self.spans[gate - self.first_gate];
        &self.operands[start as usize..end as usize]
    }

    /// The long clause of a conjunction, as a range of [`gate_literals`](Self::gate_literals).
    #[inline]
    pub(super) fn long_clause(&self, gate: usize) -> Reason {
        let (start, end, _) = self.spans[gate - self.first_gate];
        Reason::Long(start, end)
    }

    /// The operands of all gates, one after another.
    pub(super) fn gate_literals(&self) -> &[Lit] {
        &self.operands
    }

    #[inline]
    pub(super) fn occurrences(&self, lit: Lit) -> &[Occurrence] {
        &self.occurrences[self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize]
    }

    /// Adds the gates that `root` reads to a `set` that has all leaves, and is closed under operands.
    pub(super) fn add_cone(&self, root: Lit, set: &mut [u64]) {
        if has(set, root.node()) {
            return;
        }
        match &self.cones[root.node() - self.first_gate] {
            None => self.mark_cone(root.node(), set),
            Some(cone) => {
                let cone = cone.get_or_init(|| {
                    let mut cone = vec![0; root.node() / 64 + 1];
                    self.mark_cone(root.node(), &mut cone);
                    cone
                });
                set.iter_mut().zip(cone).for_each(|(word, more)| *word |= more);
            }
        }
    }

    fn mark_cone(&self, root: usize, set: &mut [u64]) {
        let mut todo = vec![root];
        insert(set, root);
        while let Some(gate) = todo.pop() {
            for operand in self.operands(gate).iter().map(|lit| lit.node()) {
                if operand >= self.first_gate && !has(set, operand) {
                    insert(set, operand);
                    todo.push(operand);
                }
            }
        }
    }

    fn add_variable(&mut self, node: usize) -> Lit {
        self.literals[node] = Lit::of(self.size());
        self.nodes.push(node as u32);
        self.literals[node]
    }

    fn list_occurrences(&mut self) {
        let mut ends = vec![0u32; 2 * (self.size() + 2) + 1];
        self.for_each_occurrence(|lit, _| ends[lit.index()] += 1);
        (1..ends.len()).for_each(|index| ends[index] += ends[index - 1]);
        let mut occurrences = vec![[Lit::FALSE; 2]; ends[ends.len() - 1] as usize];
        self.for_each_occurrence(|lit, rest| {
            ends[lit.index()] -= 1;
            occurrences[ends[lit.index()] as usize] = rest;
        });
        self.starts = ends;
        self.occurrences = occurrences;
    }

    fn for_each_occurrence(&self, mut visit: impl FnMut(Lit, Occurrence)) {
        for variable in (self.first_gate..self.size()).rev() {
            let gate = Lit::of(variable);
            let mut short = |[own, a, b]: [Lit; 3]| {
                visit(own, [a, b]);
                visit(a, [own, b]);
                if b != Lit::FALSE {
                    visit(b, [own, a]);
                }
            };
            match self.definition(variable) {
                Some(Definition::Ite(condition, yes, no)) => {
                    for (guard, branch) in [(!condition, yes), (condition, no)] {
                        short([gate, guard, !branch]);
                        short([!gate, guard, branch]);
                    }
                }
                Some(Definition::And(clause)) => {
                    clause[1..].iter().for_each(|&negated| short([!gate, !negated, Lit::FALSE]));
                    match *clause {
                        [own, a, b] => short([own, a, b]),
                        _ => clause.iter().for_each(|&lit| visit(lit, [gate, self.long_mark()])),
                    }
                }
                None => {}
            }
        }
    }
}

#[inline]
pub(super) fn has(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}
