//! The order of the variables, and the latches that are left out at first.
//!
//! A long wait relates the counters of a design by sums, whose diagrams are small only if bits of equal
//! significance are neighbours. So the *fast* words, which can change at every step, are interleaved with
//! the counters of the formula. A *slow* word, such as one that counts the ticks of a prescaler, has another weight in
//! those sums. It goes on top with the control, so that each of its values has a sum of its own below.
//!
//! If the slow words have too many values for that, all words are interleaved, with the least significant
//! bits on top. The diagrams then need only as many cases as the smaller of the two counters has values.

use itertools::{Itertools, chain};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::counting::{NARROWEST_WORD, counting_words, restless};
use crate::engine::bdd::encoding::Name;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::{Circuit, Latch, Role};
use crate::trusted::model::{Origin, Reduction};
use crate::trusted::verify::obligations::Counter;

/// The widest slow word that goes on top.
const WIDEST_ON_TOP: usize = 13;
/// A bit of storage is read by itself, its neighbour or a port, and perhaps one more.
const MOST_READERS_OF_STORAGE: usize = 3;
/// Less storage than this does no harm.
const LEAST_STORAGE: usize = 16;

pub struct Layout {
    pub order: Vec<Name>,
    /// The numbers of the latches in fast words.
    pub fast: Vec<usize>,
}

/// A bit of a word of the design.
#[derive(Clone, Copy)]
struct Digit {
    /// The least significant bit of the word.
    lowest: Lit,
    place: usize,
    width: usize,
}

impl Layout {
    /// For a `circuit` whose first latches and inputs are those of the `system`.
    pub fn new(
        system: &Reduction,
        circuit: &Circuit,
        counters: &[Counter],
        hidden: &Bits,
        budget: &Budget,
    ) -> Result<Layout, Limit> {
        let mut digits = digits(system);
        let whole = &system.whole.circuit;
        let restless = restless(&system.circuit, budget)?;
        let own = |latch: usize| whole.latches[system.latches[latch]].value;
        let is_nameless =
            |&latch: &usize| !hidden.contains(latch) && !digits.contains_key(&own(latch).node());
        let nameless = (0..system.latches.len()).filter(is_nameless).collect_vec();
        for word in counting_words(&system.circuit, nameless, &restless, budget)? {
            let digit = |place| Digit { lowest: own(word[0]), place, width: word.len() };
            digits.extend(word.iter().enumerate().map(|(place, &latch)| (own(latch).node(), digit(place))));
        }
        let of_latch = |index: usize| digits.get(&whole.latches[*system.latches.get(index)?].value.node());
        let of_input = |index: usize| match *system.inputs.get(index)? {
            Origin::Input(input) => digits.get(&whole.inputs[input].node()),
            Origin::Latch(latch) => digits.get(&whole.latches[latch].value.node()),
        };
        let visible = || (0..system.latches.len()).filter(|&index| !hidden.contains(index));
        let lowest =
            visible().filter(|&index| of_latch(index).is_some_and(|digit| digit.place == 0)).collect_vec();
        let fast = fast_words(&system.circuit, &lowest, &restless);
        let fast = fast.into_iter().map(own).collect_vec();
        let is_fast = |digit: &Digit| fast.contains(&digit.lowest);
        let is_split =
            visible().filter_map(of_latch).all(|digit| is_fast(digit) || digit.width <= WIDEST_ON_TOP);

        // Control comes first, then the slow words, the fast ones, and the words of memories after their addresses.
        let level = |place: usize, is_fast: bool| match is_split {
            true => (1 + usize::from(is_fast), usize::MAX - place),
            false => (1, place),
        };
        let latch = |index: usize| match of_latch(index) {
            _ if hidden.contains(index) => (3, 0),
            Some(digit) => level(digit.place, is_fast(digit)),
            None => (0, 0),
        };
        let input = |index: usize| of_input(index).map_or((0, 0), |digit| level(digit.place, true));
        let others = circuit.latches.len() - counters.iter().map(|counter| counter.bits.len()).sum::<usize>();
        let latches = (0..others).rev().map(|index| (latch(index), Name::Latch(index)));
        let inputs = (0..circuit.inputs.len()).map(|index| (input(index), Name::Input(index)));
        let bits = counters.iter().enumerate().flat_map(|(index, counter)| {
            (0..counter.bits.len()).map(move |bit| (level(bit, true), Name::Counter { index, bit }))
        });
        let order =
            chain!(inputs, latches, bits).sorted_by_key(|&(level, _)| level).map(|(_, name)| name).collect();
        Ok(Layout { order, fast: visible().filter(|&index| of_latch(index).is_some_and(is_fast)).collect() })
    }
}

/// By node of the whole design, each bit of a word.
fn digits(system: &Reduction) -> FxHashMap<usize, Digit> {
    let design = &system.whole;
    let words = chain(&design.variables, design.vectors.iter().map(|vector| &vector.whole));
    // A wire may put the bits of several registers side by side, so the registers have the last word.
    let words =
        words.filter(|word| word.bits.len() >= NARROWEST_WORD).sorted_by_key(|word| word.role != Role::Wire);
    let digits = words.flat_map(|word| {
        let digit = |place| Digit { lowest: word.bits[0], place, width: word.bits.len() };
        word.bits.iter().enumerate().map(move |(place, bit)| (bit.node(), digit(place)))
    });
    digits.collect()
}

/// Which of the `lowest` bits are those of fast words. Two words that are compared must stay together. A limit
/// follows its counter, and the pointer that fills a queue follows the slow one that empties it.
fn fast_words(circuit: &Circuit, lowest: &[usize], restless: &Bits) -> Vec<usize> {
    let node = |latch: usize| circuit.latches[latch].value.node();
    let operands = (0..circuit.aig.size()).filter_map(|gate| circuit.aig.gate(gate));
    let pairs: FxHashSet<_> =
        operands.flat_map(|(a, b)| [(a.node(), b.node()), (b.node(), a.node())]).collect();
    let is_fast = |&word: &usize| {
        let partners = lowest.iter().copied().filter(|&other| pairs.contains(&(node(word), node(other))));
        let (fast, slow): (Vec<_>, Vec<_>) = chain([word], partners).partition(|&it| restless.contains(it));
        !fast.is_empty() && !slow.into_iter().any(|it| may_toggle(circuit, it))
    };
    lowest.iter().copied().filter(is_fast).collect()
}

/// Whether the next value of a latch reads its own negation, as that of a counter does and that of storage does not.
fn may_toggle(circuit: &Circuit, latch: usize) -> bool {
    let Latch { value, next, .. } = circuit.latches[latch];
    let mut seen = FxHashSet::default();
    let mut todo = vec![next];
    while let Some(lit) = todo.pop() {
        if seen.insert(lit) {
            let operands = circuit.aig.gate(lit.node()).into_iter().flat_map(|(a, b)| [a, b]);
            todo.extend(operands.map(|operand| operand.negate_if(lit.is_negated())));
        }
    }
    seen.contains(&!value)
}

/// The most bits that a word has among the latches of the `system`.
pub fn widest_word(system: &Reduction) -> usize {
    let digits = digits(system);
    let latches = system.latches.iter().map(|&latch| system.whole.circuit.latches[latch].value.node());
    latches.filter_map(|node| Some(digits.get(&node)?.place + 1)).max().unwrap_or(0)
}

/// Those of the first `system_latches` that look like memories and shift registers: few latches read each
/// of them, and none counts.
pub fn storage(circuit: &Circuit, system_latches: usize) -> Bits {
    // For each node, some of the latches that read it. One more than the limit stands for many.
    let mut readers = vec![SmallVec::<[usize; 4]>::new(); circuit.aig.size()];
    let add = |readers: &mut SmallVec<[usize; 4]>, reader: usize| {
        if readers.len() <= MOST_READERS_OF_STORAGE && !readers.contains(&reader) {
            readers.push(reader);
        }
    };
    for (index, latch) in circuit.latches.iter().enumerate() {
        add(&mut readers[latch.next.node()], index);
    }
    for node in (0..circuit.aig.size()).rev() {
        let operands = circuit.aig.gate(node).into_iter().flat_map(|(a, b)| [a, b]);
        for (operand, reader) in operands.cartesian_product(readers[node].clone()) {
            add(&mut readers[operand.node()], reader);
        }
    }
    let observed = circuit.aig.cone([circuit.constraint, circuit.fair[0]]);
    let is_storage = |node: usize| {
        readers[node].len() <= MOST_READERS_OF_STORAGE && observed.binary_search(&node).is_err()
    };
    let storage = circuit.latches[..system_latches].iter().positions(|latch| is_storage(latch.value.node()));
    let storage = storage.filter(|&latch| !may_toggle(circuit, latch));
    Some(storage.collect_vec()).filter(|it| it.len() >= LEAST_STORAGE).into_iter().flatten().collect()
}
