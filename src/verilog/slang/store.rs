//! What a block has written so far, bit by bit, as functions of what it has read.
//!
//! Both sides of a branch are run, one after the other. A journal takes back what a side has written,
//! and the two results are merged, so a branch costs what it writes and no more.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::trusted::base::aig::{Aig, Lit};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Slot {
    pub is_written: Lit,
    /// It means nothing where the bit is not written.
    pub value: Lit,
}

/// The key of a blocking write is the net, and that of a non-blocking write is its negation.
pub type Slots = IndexMap<Lit, Slot, FxBuildHasher>;

#[derive(Default)]
pub struct Store {
    slots: Slots,
    /// Each key that was set, with what it had before.
    journal: Vec<(Lit, Slot)>,
}

impl Slot {
    pub fn of(value: Lit) -> Slot {
        Slot { is_written: Lit::TRUE, value }
    }

    pub fn choose(condition: Lit, yes: Slot, no: Slot, aig: &mut Aig) -> Slot {
        let value = match (yes.is_written, no.is_written) {
            (Lit::FALSE, _) => no.value,
            (_, Lit::FALSE) => yes.value,
            _ => aig.ite(condition, yes.value, no.value),
        };
        Slot { is_written: aig.ite(condition, yes.is_written, no.is_written), value }
    }
}

impl Store {
    pub fn get(&self, key: Lit) -> Slot {
        self.slots.get(&key).copied().unwrap_or_default()
    }

    pub fn set(&mut self, key: Lit, slot: Slot) {
        let old = self.slots.insert(key, slot).unwrap_or_default();
        if old != slot {
            self.journal.push((key, old));
        }
    }

    /// A moment to come back to.
    pub fn now(&self) -> usize {
        self.journal.len()
    }

    /// No moment before this one will be come back to.
    pub fn forget_the_past(&mut self) {
        self.journal.clear();
    }

    pub fn changed_since(&self, moment: usize) -> Slots {
        self.journal[moment..].iter().map(|&(key, _)| (key, self.get(key))).collect()
    }

    /// Takes back what was written since, and returns it.
    pub fn rewind(&mut self, moment: usize) -> Slots {
        let changed = self.changed_since(moment);
        self.slots.extend(self.journal.drain(moment..).rev());
        changed
    }

    /// Writes what was rewound from the two sides of a branch.
    pub fn merge(&mut self, condition: Lit, yes: &Slots, no: &Slots, aig: &mut Aig) {
        for &key in yes.keys().chain(no.keys().filter(|key| !yes.contains_key(*key))) {
            let [yes, no] = [yes, no].map(|side| side.get(&key).copied().unwrap_or_else(|| self.get(key)));
            self.set(key, Slot::choose(condition, yes, no, aig));
        }
    }

    /// The same for any number of sides, of which exactly one is taken.
    pub fn merge_exclusive(&mut self, sides: &[(Lit, Slots)], aig: &mut Aig) {
        let mut by_key: IndexMap<Lit, Vec<(Lit, Slot)>, FxBuildHasher> = IndexMap::default();
        for (is_taken, written) in sides {
            written.iter().for_each(|(&key, &slot)| by_key.entry(key).or_default().push((*is_taken, slot)));
        }
        for (key, mut options) in by_key {
            if options.len() < sides.len() {
                let is_kept = !aig.any(options.iter().map(|&(is_taken, _)| is_taken));
                options.push((is_kept, self.get(key)));
            }
            let is_written = select(options.iter().map(|&(is_taken, slot)| (is_taken, slot.is_written)), aig);
            options.retain(|(_, slot)| slot.is_written != Lit::FALSE);
            let value = select(options.iter().map(|&(is_taken, slot)| (is_taken, slot.value)), aig);
            self.set(key, Slot { is_written, value });
        }
    }

    /// What each net has in the end, when the non-blocking writes have happened too.
    pub fn outcome(self, aig: &mut Aig) -> Slots {
        let mut outcome = Slots::default();
        for (&key, _) in self.slots.iter().filter(|(_, slot)| slot.is_written != Lit::FALSE) {
            let net = Lit::of(key.node());
            let late = self.get(!net);
            outcome.insert(net, Slot::choose(late.is_written, Slot::of(late.value), self.get(net), aig));
        }
        outcome
    }
}

/// The value of the one option that is taken. If none is, it does not matter.
fn select(options: impl Iterator<Item = (Lit, Lit)> + Clone, aig: &mut Aig) -> Lit {
    if let Ok(common) = options.clone().map(|(_, value)| value).all_equal_value() {
        return common;
    }
    let chosen = options.map(|(is_taken, value)| aig.and(is_taken, value)).collect_vec();
    aig.any(chosen)
}
