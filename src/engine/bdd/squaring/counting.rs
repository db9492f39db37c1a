//! Finds by simulation which latches count, and for a circuit without names, in which order of significance.
//!
//! The lowest bit of a running counter changes at each step. Its next bit is the latch that changes just when all
//! those below carry. This only guides the order of the variables, so a wrong guess costs time and nothing else.

use fastrand::Rng;
use itertools::{Itertools, chain};

use crate::engine::paths::{Simulator, everywhere};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// A narrower word counts as control.
pub const NARROWEST_WORD: usize = 4;
/// A latch is restless if it changes so many times in a row, in one of so many times 64 random states.
const CHANGES_IN_A_ROW: usize = 4;
const SAMPLES: usize = 8;

/// The latches that change at each of a few steps, from some random state and with the inputs held.
pub fn restless(circuit: &Circuit, budget: &Budget) -> Result<Bits, Limit> {
    let mut random = Rng::with_seed(0);
    let mut simulator = Simulator::new(circuit);
    let mut restless = Bits::default();
    for _ in 0..SAMPLES {
        randomise(&mut simulator, &mut random);
        let mut changing = vec![u64::MAX; circuit.latches.len()];
        for _ in 0..CHANGES_IN_A_ROW {
            simulator.evaluate(budget)?;
            for (lanes, latch) in changing.iter_mut().zip(&circuit.latches) {
                *lanes &= simulator.word(latch.value) ^ simulator.word(latch.next);
            }
            simulator.advance(!0);
        }
        changing.iter().positions(|&lanes| lanes != 0).for_each(|latch| restless.insert(latch));
    }
    Ok(restless)
}

/// The counters among some `latches` whose lowest bits are `restless`, each from that bit on.
pub fn counting_words(
    circuit: &Circuit,
    mut latches: Vec<usize>,
    restless: &Bits,
    budget: &Budget,
) -> Result<Vec<Vec<usize>>, Limit> {
    let mut words = Vec::new();
    for lowest in restless.iter() {
        // One that counts up carries at all ones, and one that counts down at all zeros.
        for carries_at in [true, false] {
            let mut word = vec![lowest];
            while latches.contains(&lowest)
                && let Some(next) = next_bit(circuit, &word, carries_at, &latches, budget)?
            {
                word.push(next);
            }
            if word.len() >= NARROWEST_WORD {
                latches.retain(|latch| !word.contains(latch));
                words.push(word);
            }
        }
    }
    Ok(words)
}

/// The one of the `latches` that changes in most samples in which the `word` carries, and not if its top bit is another.
fn next_bit(
    circuit: &Circuit,
    word: &[usize],
    carries_at: bool,
    latches: &[usize],
    budget: &Budget,
) -> Result<Option<usize>, Limit> {
    let mut random = Rng::with_seed(0);
    let mut simulator = Simulator::new(circuit);
    let changes = |simulator: &Simulator, latch: usize| {
        simulator.word(circuit.latches[latch].value) ^ simulator.word(circuit.latches[latch].next)
    };
    let mut carries = 0;
    let mut votes = vec![0; latches.len()];
    for _ in 0..SAMPLES {
        randomise(&mut simulator, &mut random);
        word.iter().for_each(|&bit| simulator.set(circuit.latches[bit].value, everywhere(carries_at), !0));
        simulator.evaluate(budget)?;
        let carrying = word.iter().fold(!0, |lanes, &bit| lanes & changes(&simulator, bit));
        let with_carry = latches.iter().map(|&latch| carrying & changes(&simulator, latch)).collect_vec();
        simulator.set(circuit.latches[word[word.len() - 1]].value, everywhere(!carries_at), !0);
        simulator.evaluate(budget)?;
        // A reset changes the word whatever its value, and shows nothing.
        let counting = carrying & changes(&simulator, word[word.len() - 1]);
        carries += counting.count_ones();
        for ((votes, &latch), lanes) in votes.iter_mut().zip(latches).zip(with_carry) {
            *votes += (counting & lanes & !changes(&simulator, latch)).count_ones();
        }
    }
    let candidates = latches.iter().copied().zip(votes).filter(|(latch, _)| !word.contains(latch));
    Ok(candidates
        .max_by_key(|&(_, votes)| votes)
        .filter(|&(_, votes)| 4 * votes > 3 * carries)
        .map(|(latch, _)| latch))
}

fn randomise(simulator: &mut Simulator, random: &mut Rng) {
    let Circuit { inputs, latches, .. } = simulator.circuit;
    for leaf in chain(inputs.iter().copied(), latches.iter().map(|latch| latch.value)) {
        simulator.set(leaf, random.u64(..), !0);
    }
}

#[test]
fn counters_are_found_in_their_order_whichever_way_they_count() {
    let text = "MODULE main IVAR reset : boolean; go : boolean;
        VAR up : unsigned word[9]; kept : unsigned word[5]; down : unsigned word[6];
        ASSIGN next(up) := reset | up = 0ud9_400 ? 0ud9_0 : go ? up + 0ud9_1 : up;
        next(kept) := reset ? 0ud5_0 : kept; next(down) := reset ? 0ud6_50 : down - 0ud6_1;";
    let budget = &Budget::unlimited();
    let design = crate::trusted::model::Model::parse(text).unwrap().design(&[], budget).unwrap();
    let circuit = &design.circuit;
    let all = (0..circuit.latches.len()).collect();
    let words = counting_words(circuit, all, &restless(circuit, budget).unwrap(), budget).unwrap();
    let found = words.iter().map(|word| word.iter().map(|&bit| circuit.latches[bit].value).collect_vec());
    let named = design.variables.iter().filter(|it| ["up", "down"].contains(&it.name.as_str()));
    assert_eq!(found.collect_vec(), named.map(|it| it.bits.clone()).collect_vec());
}
