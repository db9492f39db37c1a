//! The part of a circuit that a query reads, and the reasons that an assignment gives for a value.

use crate::trusted::base::aig::{Aig, Lit};

/// A set of nodes that is closed under operands. It grows and shrinks like a stack.
#[derive(Clone)]
pub struct Cone {
    pub leaves: Vec<u32>,
    /// Operands first.
    pub gates: Vec<u32>,
    is_member: Vec<bool>,
    costs: Vec<u32>,
    is_justified: Vec<bool>,
    todo: Vec<(u32, bool)>,
}

impl Cone {
    pub fn new(aig: &Aig) -> Cone {
        let mut is_member = vec![false; aig.size()];
        is_member[0] = true;
        let costs = vec![0; aig.size()];
        let is_justified = vec![false; aig.size()];
        Cone { leaves: Vec::new(), gates: Vec::new(), is_member, costs, is_justified, todo: Vec::new() }
    }

    pub fn clear(&mut self) {
        for node in self.leaves.drain(..).chain(self.gates.drain(..)) {
            self.is_member[node as usize] = false;
        }
    }

    pub fn extend(&mut self, aig: &Aig, roots: impl IntoIterator<Item = Lit>) {
        self.todo.extend(roots.into_iter().map(|root| (root.node() as u32, false)));
        while let Some((node, operands_done)) = self.todo.pop() {
            if operands_done {
                self.gates.push(node);
            } else if !std::mem::replace(&mut self.is_member[node as usize], true) {
                match aig.gate(node as usize) {
                    Some((a, b)) => {
                        self.todo.extend([(node, true), (a.node() as u32, false), (b.node() as u32, false)])
                    }
                    None => self.leaves.push(node),
                }
            }
        }
    }

    /// Literals of leaves that are enough to give the `roots` their values. Where a gate is false for
    /// two reasons, the one whose leaves `cost` less is taken.
    pub fn justify(
        &mut self,
        aig: &Aig,
        roots: impl IntoIterator<Item = Lit>,
        value: impl Fn(Lit) -> bool,
        cost: impl Fn(usize) -> u32,
    ) -> Vec<Lit> {
        for &leaf in &self.leaves {
            self.costs[leaf as usize] = cost(leaf as usize);
            self.is_justified[leaf as usize] = false;
        }
        for gate in self.gates.iter().map(|&gate| gate as usize) {
            let Some((a, b)) = aig.gate(gate) else { continue };
            let of_a = self.costs[a.node()];
            let of_b = self.costs[b.node()];
            self.is_justified[gate] = false;
            self.costs[gate] = match (value(a), value(b)) {
                (true, true) => of_a.saturating_add(of_b),
                (false, false) => of_a.min(of_b),
                (false, true) => of_a,
                (true, false) => of_b,
            };
        }
        // Forced steps come first, so that a choice can use what is justified anyway.
        let (mut forced, mut choices): (Vec<usize>, _) =
            (roots.into_iter().map(Lit::node).collect(), Vec::new());
        let mut reasons = Vec::new();
        loop {
            let price =
                |node: usize| if self.is_justified[node] { 0 } else { 1 + u64::from(self.costs[node]) };
            let cheaper = |(a, b): (usize, usize)| if price(a) <= price(b) { a } else { b };
            let Some(node) = forced.pop().or_else(|| choices.pop().map(cheaper)) else { return reasons };
            if node == 0 || std::mem::replace(&mut self.is_justified[node], true) {
                continue;
            }
            match aig.gate(node).map(|(a, b)| (value(a), value(b), a.node(), b.node())) {
                None => reasons.push(Lit::of(node).negate_if(!value(Lit::of(node)))),
                Some((true, true, a, b)) => forced.extend([a, b]),
                Some((false, false, a, b)) => choices.push((a, b)),
                Some((false, true, only, _) | (true, false, _, only)) => forced.push(only),
            }
        }
    }
}
