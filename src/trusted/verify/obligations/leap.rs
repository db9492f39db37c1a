//! What a leap over many steps of a circuit has to show, as a circuit that must have no fair path.
//!
//! It is the system, started in the leap's first state and with its inputs held, beside a counter of steps.
//! So it has exactly one path. A step is fair if the claim is wrong there: the system's constraint is broken, or
//! the letter is another, or the count is reached in another state. All latches stop then, and at the
//! count. So a single fair step would repeat for ever.

use super::Counter;
use crate::trusted::base::aig::{Aig, Lit, width};
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::{Circuit, Latch};
use crate::trusted::model::{Reduction, Step};

/// The circuit for `count` steps like the `first`, which show `letter` and lead `to` that state, and its counter.
pub fn leap_circuit(
    system: &Reduction,
    first: &Step,
    letter: &Bits,
    count: usize,
    to: &Bits,
) -> (Circuit, Counter) {
    let mut circuit = Circuit { initial: Lit::TRUE, ..system.circuit.clone() };
    let aig = &mut circuit.aig;
    let steps = Vec::from_iter((0..width(count + 1)).map(|_| aig.variable()));
    let is_over = spells(aig, &steps, |bit| count >> bit & 1 == 1);
    let state = Vec::from_iter(circuit.latches.iter().map(|latch| latch.value));
    let has_arrived = spells(aig, &state, |latch| to.contains(latch));
    let shows_letter = spells(aig, &system.atoms, |atom| letter.contains(atom));
    let goes_well = aig.and(circuit.constraint, shows_letter);
    let is_wrong = !aig.ite(is_over, has_arrived, goes_well);
    let stops = aig.or(is_over, is_wrong);

    for (index, latch) in circuit.latches.iter_mut().enumerate() {
        latch.reset = Some(first.state.contains(index));
        latch.next = aig.ite(stops, latch.value, latch.next);
    }
    let mut carry = !stops;
    for &value in &steps {
        circuit.latches.push(Latch { value, next: aig.xor(value, carry), reset: Some(false) });
        carry = aig.and(value, carry);
    }
    circuit.constraint = spells(aig, &circuit.inputs, |input| first.input.contains(input));
    circuit.fair = vec![is_wrong];
    (circuit, Counter { bits: steps, limit: count.try_into().unwrap_or(u32::MAX) })
}

/// Whether each of the `lits` has the value that is given for its index.
fn spells(aig: &mut Aig, lits: &[Lit], value: impl Fn(usize) -> bool) -> Lit {
    aig.all(lits.iter().enumerate().map(|(index, lit)| lit.negate_if(!value(index))))
}
