//! Where a fault in a proposition matters to an LTL formula.
//!
//! In `G (i < 3 -> "a[i]" & X p)`, the value of `a[i]` decides nothing where `i < 3` is false. An operand
//! of a Boolean connective matters unless the other one is known to settle the result. This is Kleene's
//! three-valued logic, in which faulty propositions and temporal subformulas are the unknown values.

use itertools::Itertools;

use crate::trusted::base::aig::Lit;
use crate::trusted::formula::{Formula, Node};
use crate::trusted::model::circuit::{Design, Occasion};

const BOTH: [bool; 2] = [false, true];

/// Narrows the faults of the atoms of `design`, which are the propositions of `formula`.
pub fn narrow_faults(design: &mut Design, formula: &Formula) {
    // On an interval, the operands of a connective need not be read at one position.
    let is_of_intervals =
        |node| matches!(node, Node::Modal(..) | Node::Left(_) | Node::Right(_) | Node::Len(_));
    if design.faults.is_empty() || formula.nodes().any(|(_, node)| is_of_intervals(node)) {
        return;
    }
    let Design { circuit, atoms, faults, .. } = design;
    let aig = &mut circuit.aig;
    // For each subformula, whether it may be false and whether it may be true.
    let mut may: Vec<[Lit; 2]> = Vec::new();
    for (_, node) in formula.nodes() {
        let values = BOTH.map(|value| match node {
            Node::Const(constant) => Lit::constant(constant == value),
            Node::Prop(prop) => {
                let own = faults.iter().filter(|fault| fault.occasion == Occasion::Atom(prop as usize));
                aig.any(own.map(|fault| fault.when).chain([atoms[prop as usize].negate_if(!value)]))
            }
            Node::Not(inner) => may[inner.index()][usize::from(!value)],
            Node::Binary(connective, a, b) => {
                let ways = BOTH
                    .into_iter()
                    .cartesian_product(BOTH)
                    .filter(|&(x, y)| connective.apply(x, y) == value);
                ways.fold(Lit::FALSE, |some, (x, y)| {
                    let both = aig.and(may[a.index()][usize::from(x)], may[b.index()][usize::from(y)]);
                    aig.or(some, both)
                })
            }
            _ => Lit::TRUE,
        });
        may.push(values);
    }

    let mut matters = vec![Lit::FALSE; may.len()];
    let mut atom_matters = vec![Lit::FALSE; atoms.len()];
    matters[formula.root().index()] = Lit::TRUE;
    for (id, node) in formula.nodes().rev() {
        let here = matters[id.index()];
        let operands = match node {
            Node::Prop(prop) => {
                atom_matters[prop as usize] = aig.or(atom_matters[prop as usize], here);
                vec![]
            }
            Node::Not(inner) => vec![(inner, here)],
            Node::Binary(connective, a, b) => {
                let leaves_left = |y| connective.apply(false, y) != connective.apply(true, y);
                let leaves_right = |x| connective.apply(x, false) != connective.apply(x, true);
                let sides = [(a, b, BOTH.map(leaves_left)), (b, a, BOTH.map(leaves_right))];
                let open = sides.map(|(operand, other, leaves_open)| {
                    let open = aig.any(
                        (0..2).filter(|&value| leaves_open[value]).map(|value| may[other.index()][value]),
                    );
                    (operand, aig.and(here, open))
                });
                open.to_vec()
            }
            _ => node.operands().map(|operand| (operand, Lit::TRUE)).collect(),
        };
        for (operand, when) in operands {
            matters[operand.index()] = aig.or(matters[operand.index()], when);
        }
    }
    for fault in faults {
        if let Occasion::Atom(atom) = fault.occasion {
            fault.when = aig.and(fault.when, atom_matters[atom]);
        }
    }
}
