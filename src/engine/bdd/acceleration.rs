//! Accelerates the counters of bounds by iterative squaring, so that a wait of `n` steps costs `log n`
//! images and not `n`.
//!
//! A step *idles* if it changes no latch except by adding one to some counters. The set of those counters
//! is its *mode*, which has one variable for each counter. If a state can idle `2^j` times in a mode, and
//! the state that it comes to can too, then it can idle `2^(j+1)` times. Taking or skipping a *leap* of
//! each power of two in turn reaches just the states on the way. This is our analogue, on binary
//! counters, of letting time elapse in a zone of a timed automaton.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::diagram::Bdd;
use super::encoding::Encoding;
use super::rings::Machine;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::Counter;

/// Counters with lower limits are as quickly run step by step.
const LOWEST_LIMIT: u32 = 64;
/// A larger system seldom stands still, so that leaps would only cost time.
const MOST_SYSTEM_LATCHES: usize = 8;

/// The gates that tell whether a step idles.
pub struct Idling {
    /// The counters that may leap, each with the input that says whether it runs.
    counters: Vec<(Vec<Lit>, Lit)>,
    inputs: Vec<Lit>,
    idles: Lit,
}

impl Idling {
    /// Adds the gates and the inputs to the circuit, if leaps are worth trying. Its steps stay the same.
    pub fn add_to(circuit: &mut Circuit, counters: &[Counter], system_latches: usize) -> Option<Idling> {
        let long = counters.iter().filter(|counter| counter.limit >= LOWEST_LIMIT).collect_vec();
        if long.is_empty() || system_latches > MOST_SYSTEM_LATCHES {
            return None;
        }
        let inputs = circuit.inputs.clone();
        let counters = long.iter().map(|counter| (counter.bits.clone(), circuit.add_input())).collect_vec();
        let (aig, mut flips) = (&mut circuit.aig, FxHashMap::default());
        let mut idles = circuit.constraint;
        for (bits, runs) in &counters {
            let overflows = bits.iter().fold(*runs, |carry, &bit| {
                flips.insert(bit, carry);
                aig.and(carry, bit)
            });
            idles = aig.and(idles, !overflows);
        }
        for latch in &circuit.latches {
            let wanted = aig.xor(latch.value, flips.get(&latch.value).copied().unwrap_or(Lit::FALSE));
            let agrees = aig.iff(latch.next, wanted);
            idles = aig.and(idles, agrees);
        }
        Some(Idling { counters, inputs, idles })
    }

    pub fn leaps(&self, encoding: &mut Encoding) -> Result<Leaps<'_>, Limit> {
        let idles = encoding.functions(&[self.idles])?.remove(0);
        let inputs = self.inputs.iter().map(|&input| encoding.variable(input)).collect_vec();
        let modes = self.counters.iter().map(|&(_, runs)| encoding.variable(runs)).collect_vec();
        let (inputs, modes) = (encoding.all_of(inputs), encoding.all_of(modes));
        let mut guards = vec![encoding.manager.and_exists(&idles, &Bdd::TRUE, &inputs)?];
        for power in 0..self.counters.iter().map(|(bits, _)| bits.len() - 1).max().unwrap_or(0) {
            let further = self.leap(encoding, &guards[power], power, false)?;
            guards.push(encoding.manager.and(&guards[power], &further)?);
        }
        Ok(Leaps { idling: self, guards, modes })
    }

    /// Adds a power of two to each counter that runs, or else takes it away.
    fn leap(
        &self,
        encoding: &mut Encoding,
        states: &Bdd,
        power: usize,
        forwards: bool,
    ) -> Result<Bdd, Limit> {
        let mut states = states.clone();
        for (bits, runs) in &self.counters {
            let changing = bits.iter().skip(power).map(|&bit| encoding.variable(bit)).collect_vec();
            let (mut carry, mut sum) = (encoding.all_of([encoding.variable(*runs)]), Bdd::TRUE);
            for &variable in &changing {
                let [before, after] = [variable, variable + 1].map(|variable| encoding.all_of([variable]));
                let manager = &mut encoding.manager;
                let differ = manager.ite(&before, &!&after, &after)?;
                let right = manager.ite(&carry, &differ, &!&differ)?;
                sum = manager.and(&sum, &right)?;
                carry = manager.and(&carry, &before.complement_if(!forwards))?;
            }
            let (changing, manager) = (encoding.all_of(changing), &mut encoding.manager);
            let sum = manager.and(&sum, &!&carry)?;
            let moved = manager.and_exists(&states, &sum, &changing)?;
            states = manager.rename(&moved, false)?;
        }
        Ok(states)
    }
}

pub struct Leaps<'a> {
    idling: &'a Idling,
    /// For each power of two, the modes and the states that can idle so long.
    guards: Vec<Bdd>,
    modes: Bdd,
}

impl Leaps<'_> {
    /// The states that can be reached from `start`.
    pub fn closure(&self, machine: &mut Machine, start: &Bdd) -> Result<Bdd, Limit> {
        let (mut frontier, mut reached) = (start.clone(), start.clone());
        while !frontier.is_false() {
            let encoding = &mut machine.encoding;
            let mut passed = encoding.manager.and(&frontier, &self.guards[0])?;
            for (power, guard) in self.guards.iter().enumerate() {
                let able = encoding.manager.and(&passed, guard)?;
                let landed = self.idling.leap(encoding, &able, power, true)?;
                passed = encoding.manager.or(&passed, &landed)?;
            }
            let passed = encoding.manager.and_exists(&passed, &!&reached, &self.modes)?;
            frontier = encoding.manager.or(&frontier, &passed)?;
            reached = encoding.manager.or(&reached, &passed)?;
            frontier = machine.advance(&frontier, &mut reached)?;
        }
        Ok(reached)
    }
}
