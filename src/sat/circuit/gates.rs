//! Groups two-input gates into wide conjunctions and multiplexers.
//!
//! A solver that has a variable for each two-input gate spends most of its time passing values along
//! chains. So a tree of gates that nothing else reads becomes one gate, which leaves about a third of
//! the variables. Unit propagation on the two-input gates finds all that it finds on the wide ones,
//! so a clausal proof about the wide gates is one about the graph. For that, an operand that the tree
//! reads twice stays twice: if `a & (a & b)` is false and `b` is true, its two gates force nothing.

use crate::trusted::base::aig::{Aig, Lit};

/// A longer conjunction is split, since its long clause is read from the start at each visit.
const MOST_OPERANDS: usize = 24;

/// Nodes whose operands come before them.
pub trait Graph {
    fn size(&self) -> usize;

    /// A gate as "if the first then the second, else the third". The third is false in a conjunction.
    fn operands(&self, node: usize) -> Option<[Lit; 3]>;

    fn conjunction(&self, node: usize) -> Option<(Lit, Lit)> {
        self.operands(node).filter(|operands| operands[2] == Lit::FALSE).map(|[a, b, _]| (a, b))
    }
}

impl Graph for Aig {
    fn size(&self) -> usize {
        Aig::size(self)
    }

    fn operands(&self, node: usize) -> Option<[Lit; 3]> {
        self.gate(node).map(|(a, b)| [a, b, Lit::FALSE])
    }
}

pub enum Gate {
    And(Vec<Lit>),
    /// If the first then the second, else the third.
    Ite([Lit; 3]),
}

impl Gate {
    pub fn operands(&self) -> &[Lit] {
        match self {
            Gate::And(operands) => operands,
            Gate::Ite(operands) => operands,
        }
    }
}

/// The gates that define the `roots`, operands first, each with its node.
pub fn wide_gates(graph: &impl Graph, roots: &[Lit]) -> Vec<(usize, Gate)> {
    let mut readers = vec![0u32; graph.size()];
    roots.iter().for_each(|root| readers[root.node()] += 2);
    for node in (0..graph.size()).rev() {
        if let Some(operands) = graph.operands(node).filter(|_| readers[node] > 0) {
            operands.iter().for_each(|operand| readers[operand.node()] += 1);
        }
    }
    let is_private = |lit: Lit| readers[lit.node()] == 1;
    let multiplexer = |a, b| as_ite(graph, a, b).filter(|_| is_private(a) || is_private(b));

    let mut is_needed = vec![false; graph.size()];
    roots.iter().for_each(|root| is_needed[root.node()] = true);
    let mut gates = Vec::new();
    let mut todo = Vec::new();
    for node in (0..graph.size()).rev() {
        let Some([a, b, otherwise]) = graph.operands(node).filter(|_| is_needed[node]) else { continue };
        let choice = if otherwise == Lit::FALSE { multiplexer(a, b) } else { Some([a, b, otherwise]) };
        let gate = choice.map(Gate::Ite).unwrap_or_else(|| {
            let mut operands = Vec::new();
            todo.extend([b, a]);
            while let Some(lit) = todo.pop() {
                let has_room = operands.len() + todo.len() + 2 <= MOST_OPERANDS;
                match graph
                    .conjunction(lit.node())
                    .filter(|_| has_room && !lit.is_negated() && is_private(lit))
                {
                    Some((a, b)) if multiplexer(a, b).is_none() => todo.extend([b, a]),
                    _ => operands.push(lit),
                }
            }
            Gate::And(operands)
        });
        gate.operands().iter().for_each(|operand| is_needed[operand.node()] = true);
        gates.push((node, gate));
    }
    gates.reverse();
    gates
}

/// Reads `a & b` as `!(condition & !yes) & !(!condition & !no)`.
fn as_ite(graph: &impl Graph, a: Lit, b: Lit) -> Option<[Lit; 3]> {
    let operands =
        |lit: Lit| graph.conjunction(lit.node()).filter(|_| lit.is_negated()).map(|(x, y)| [(x, y), (y, x)]);
    itertools::iproduct!(operands(a)?, operands(b)?)
        .find(|((condition, _), (opposite, _))| *condition == !*opposite)
        .map(|((condition, yes), (_, no))| [condition, !yes, !no])
}
