//! The product without the counters of its longest bound.
//!
//! A counterexample to `F{<=n} p` keeps `p` false until a counter of the formula reaches `n`. Before that,
//! the counter has no effect: a step adds one to it, restarts it at 1, or clears it, whatever its value. So
//! with the constant 2 in its place, the rest of the circuit does as before, and the next value, 3, 1 or 0, tells
//! which kind of step it is. This *skeleton* is the same for every `n`. A SAT solver confirms all that for the circuit in hand.

use std::sync::Arc;

use itertools::{Itertools, chain};

use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::{Circuit, Latch};
use crate::trusted::verify::obligations::{Counter, Product};

/// A counter must be able to hold the values below.
const LOWEST_LIMIT: u32 = 4;
/// The value in the place of a counter, and the next values that say that it counts on, or restarts.
const STAND_IN: usize = 2;
pub const TICKED: u64 = 3;
pub const RESTARTED: u64 = 1;

pub struct Skeleton {
    /// Its inputs and its first latches are those of the product. Nothing reads a counter that is taken out.
    pub circuit: Circuit,
    /// The counters of the product. Those that are taken out have 32 new bits, whatever their limit.
    pub counters: Vec<Counter>,
    /// The numbers of those.
    pub timers: Vec<usize>,
    /// The number in the product of each of its first latches.
    pub origins: Vec<usize>,
    /// The atoms of the formula, and the fairness conditions before they were made one.
    pub watched: Vec<Lit>,
}

impl Skeleton {
    /// The counters that time the longest wait of a counterexample. The constraint reads those of deadlines.
    pub fn timers(product: &Product) -> Vec<usize> {
        let read = product.circuit.aig.cone([product.circuit.constraint]);
        let is_timer = |(_, counter): &(usize, &Counter)| {
            counter.limit >= LOWEST_LIMIT
                && counter.bits.iter().all(|bit| read.binary_search(&bit.node()).is_err())
        };
        let timers = product.counters.iter().enumerate().filter(is_timer);
        timers.max_set_by_key(|(_, counter)| counter.limit).into_iter().map(|(index, _)| index).collect()
    }

    /// `whole` is the `product` with one fairness condition. Nothing if the timers have some other effect.
    pub fn of(
        whole: &Circuit,
        product: &Product,
        atoms: usize,
        budget: &Budget,
    ) -> Result<Option<Skeleton>, Limit> {
        let timers = Skeleton::timers(product);
        let timed = timers.iter().map(|&timer| &product.counters[timer]).collect_vec();
        // Both circuits are put in one graph, over the same leaves.
        let mut both = whole.aig.clone();
        let mut constants = vec![None; whole.aig.size()];
        for (place, bit) in timed.iter().flat_map(|counter| counter.bits.iter().enumerate()) {
            constants[bit.node()] = Some(Lit::constant(STAND_IN >> place & 1 == 1));
        }
        let images =
            both.import(&whole.aig, 0..whole.aig.size(), |_, node| constants[node].unwrap_or(Lit::of(node)));
        let (origins, kept): (Vec<usize>, Vec<Latch>) = whole
            .latches
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, it)| constants[it.value.node()].is_none())
            .unzip();
        if !agree(&mut both, whole, &images, &kept, &timed, budget)? {
            return Ok(None);
        }

        // A copy of just what is left has no trace of the limit.
        let low_bits = timed.iter().flat_map(|counter| &counter.bits[..2]).map(|&bit| next_of(whole, bit));
        let watched = chain(&product.props[..atoms], &product.circuit.fair).copied();
        let roots = chain!(
            kept.iter().map(|it| it.next),
            [whole.constraint, whole.fair[0]],
            low_bits,
            watched.clone()
        );
        let mut circuit = Circuit::default();
        let mut leaves = vec![Lit::FALSE; whole.aig.size()];
        whole.inputs.iter().for_each(|input| leaves[input.node()] = circuit.add_input());
        kept.iter().for_each(|latch| leaves[latch.value.node()] = circuit.aig.variable());
        let cone = both.cone(roots.map(|root| root.mapped(&images)));
        let copies = circuit.aig.import(&both, cone, |_, node| leaves[node]);
        let copy = |lit: Lit| lit.mapped(&images).mapped(&copies);

        let latch =
            |it: &Latch| Latch { value: it.value.mapped(&leaves), next: copy(it.next), reset: it.reset };
        circuit.latches = kept.iter().map(latch).collect();
        circuit.constraint = copy(whole.constraint);
        circuit.fair = vec![copy(whole.fair[0])];
        let mut counter = |(index, Counter { bits, limit }): (usize, &Counter)| {
            if !timers.contains(&index) {
                return Counter { bits: bits.iter().map(|bit| bit.mapped(&leaves)).collect(), limit: *limit };
            }
            let nexts = bits[..2].iter().map(|&bit| copy(next_of(whole, bit))).pad_using(32, |_| Lit::FALSE);
            let bit = |next| {
                let value = circuit.aig.variable();
                circuit.latches.push(Latch { value, next, reset: Some(false) });
                value
            };
            Counter { bits: nexts.map(bit).collect(), limit: u32::MAX }
        };
        let counters = product.counters.iter().enumerate().map(&mut counter).collect();
        Ok(Some(Skeleton { circuit, counters, timers, origins, watched: watched.map(copy).collect() }))
    }

    pub fn is_same(&self, other: &Skeleton) -> bool {
        let outline = |Skeleton { circuit, watched, .. }: &Skeleton| {
            let gates = (0..circuit.aig.size()).map(|node| circuit.aig.gate(node)).collect_vec();
            let latches = circuit.latches.iter().map(|it| (it.value, it.next, it.reset)).collect_vec();
            (gates, latches, [circuit.constraint, circuit.fair[0]], watched.clone())
        };
        self.timers == other.timers && outline(self) == outline(other)
    }

    /// The state of the `whole` product in which the `expiring` counter is at its limit, and the other timers are clear.
    pub fn lift(&self, state: &Bits, whole: &Circuit, expiring: Option<&Counter>) -> Bits {
        let is_set = |latch: &Latch| {
            let place =
                expiring.and_then(|it| Some((it.limit, it.bits.iter().position(|&bit| bit == latch.value)?)));
            place.is_some_and(|(limit, place)| limit >> place & 1 == 1)
        };
        let own = state.iter().filter_map(|latch| self.origins.get(latch).copied());
        own.chain(whole.latches.iter().positions(is_set)).collect()
    }
}

fn next_of(circuit: &Circuit, latch: Lit) -> Lit {
    circuit.latches.iter().find(|it| it.value == latch).map_or(Lit::FALSE, |it| it.next)
}

/// Whether the `whole` circuit does as its `images` say, unless a timer is past its limit or would count beyond it.
fn agree(
    aig: &mut Aig,
    whole: &Circuit,
    images: &[Lit],
    kept: &[Latch],
    timers: &[&Counter],
    budget: &Budget,
) -> Result<bool, Limit> {
    let outputs = chain(kept.iter().map(|latch| latch.next), [whole.constraint, whole.fair[0]]);
    let mut pairs = outputs.map(|lit| (lit, lit.mapped(images))).collect_vec();
    let mut in_range = Lit::TRUE;
    for Counter { bits, limit } in timers {
        let [runs, ticks] = [0, 1].map(|place| next_of(whole, bits[place]).mapped(images));
        pairs.push((aig.and(ticks, !runs), Lit::FALSE));
        let mut carry = Lit::TRUE;
        let mut fits = !ticks;
        for (place, &bit) in bits.iter().enumerate() {
            let sum = aig.xor(bit, carry);
            carry = aig.and(bit, carry);
            pairs
                .push((next_of(whole, bit), aig.ite(ticks, sum, if place == 0 { runs } else { Lit::FALSE })));
            fits = if limit >> place & 1 == 1 { aig.or(!bit, fits) } else { aig.and(!bit, fits) };
        }
        in_range = aig.and(in_range, fits);
    }
    let differences = pairs.into_iter().map(|(real, predicted)| aig.xor(real, predicted)).collect_vec();
    let differs = aig.any(differences);
    let netlist = Arc::new(Netlist::new(aig, [], &[in_range, differs]));
    let assumptions = [in_range, differs].map(|lit| netlist.literal(lit));
    Ok(!Solver::new(netlist).solve(&assumptions, budget)?)
}
