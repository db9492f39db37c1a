//! Runs a monitor over a log from every start at once.
//!
//! A monitor is deterministic, so two runs in the same state have the same future. One pass backwards
//! thus tells which states will accept, or after how many steps, and one pass forwards how old the runs
//! in each state are. After the log the letter is constant. Monitors of this logic count nothing
//! modulo a number, so under a constant letter each run comes to rest within as many steps as there are states.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Signal;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::{self, Decision, View};
use crate::trusted::lower::Length;

const NEVER: u32 = u32::MAX;
/// The positions between two looks at the budget.
const BATCH: usize = 1 << 10;

/// A number for each position. The last stands for all later ones.
type Track = Vec<u32>;

fn at(track: &Track, position: usize) -> u32 {
    track[position.min(track.len() - 1)]
}

/// All that monitors may test, by term.
#[derive(Default)]
pub struct Facts {
    pub signals: FxHashMap<u32, Signal>,
    pub futures: FxHashMap<u32, Futures>,
    /// The state of the term's history before each position.
    pub histories: FxHashMap<u32, Track>,
}

/// For each position, the states from which a monitor that goes on there will accept.
pub struct Futures {
    sets: Interner<Bits>,
    track: Track,
}

impl Facts {
    /// False for a term that is no signal.
    pub fn signal(&self, lit: Lit) -> Signal {
        self.signals.get(&(lit.node() as u32)).unwrap_or(&Signal::default()).negated_if(lit.is_negated())
    }

    fn test(&self, certificate::Signal(term, index): certificate::Signal, position: usize) -> bool {
        match (self.futures.get(&term), self.histories.get(&term)) {
            (Some(futures), _) => {
                futures.sets[at(&futures.track, position + 1) as usize].contains(index as usize)
            }
            (_, Some(states)) => at(states, position) >> index & 1 == 1,
            _ => self.signals.get(&term).is_some_and(|signal| signal.at(position)),
        }
    }
}

impl Futures {
    pub fn of_state(&self, state: usize) -> Signal {
        let accepts = self.sets.iter().map(|set| set.contains(state)).collect_vec();
        let value = |position| accepts[at(&self.track, position) as usize];
        Signal::of(self.track.len(), value(self.track.len()), value)
    }
}

/// A monitor, and the log as the letters that it can tell apart.
pub struct Reader<'a> {
    letters: Track,
    /// For each letter and each state: whether it accepts, and the next state.
    moves: Vec<Vec<(bool, u32)>>,
    states: usize,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    pub fn new(monitor: View<'_>, facts: &Facts, budget: &'a Budget) -> Result<Self, Limit> {
        let tested =
            (0..monitor.monitor.decisions.len() as u32).filter_map(|decision| monitor.tested(decision));
        // Each test splits the letters further. `examples` has a position with each letter.
        let (mut letters, mut examples) = (vec![0], vec![0]);
        for term in tested.map(|signal| signal.0).unique() {
            (letters, examples) =
                match (facts.futures.get(&term), facts.histories.get(&term), facts.signals.get(&term)) {
                    (Some(it), ..) => {
                        split(letters, it.track.len(), |position| at(&it.track, position + 1), budget)?
                    }
                    (_, Some(states), _) => {
                        split(letters, states.len(), |position| at(states, position), budget)?
                    }
                    (.., Some(it)) => {
                        split(letters, it.settles() + 1, |position| it.at(position).into(), budget)?
                    }
                    _ => continue,
                };
        }
        let follow = |state, position| {
            let mut decision = monitor.decision(monitor.root(state));
            loop {
                match decision {
                    Decision::Go(accepts, next) => return (accepts, next),
                    Decision::If(signal, no, yes) => {
                        decision = monitor.decision(if facts.test(signal, position) { yes } else { no })
                    }
                }
            }
        };
        let row = |position| {
            budget.check().map(|()| (0..monitor.states()).map(|state| follow(state, position)).collect())
        };
        Ok(Reader {
            letters,
            moves: examples.into_iter().map(row).try_collect()?,
            states: monitor.states() as usize,
            budget,
        })
    }

    #[inline]
    fn moves(&self, position: usize) -> Result<&[(bool, u32)], Limit> {
        if position.is_multiple_of(BATCH) || self.states > BATCH {
            self.budget.spend(BATCH)?;
        }
        Ok(&self.moves[at(&self.letters, position) as usize])
    }

    /// The state of the run from position 0, before each position.
    pub fn states(&self) -> Result<Track, Limit> {
        let mut states = vec![0];
        for position in 0..self.letters.len() + self.states {
            states.push(self.moves(position)?[states[position] as usize].1);
        }
        Ok(states)
    }

    /// Where the interval from position 0 is accepted.
    pub fn so_far(&self) -> Result<Signal, Limit> {
        let states = self.states()?;
        let accepts =
            |position| self.moves[at(&self.letters, position) as usize][at(&states, position) as usize].0;
        Ok(Signal::of(states.len(), accepts(states.len()), accepts))
    }

    pub fn futures(&self) -> Result<Futures, Limit> {
        let (mut sets, mut steps) = (Interner::from_iter([Bits::default()]), FxHashMap::default());
        let (mut track, mut set) = (vec![0; self.letters.len()], 0);
        for position in (0..self.letters.len() + self.states).rev() {
            let moves = self.moves(position)?;
            set = *steps.entry((set, at(&self.letters, position))).or_insert_with(|| {
                let later = &sets[set as usize];
                let now = Bits::from_bools(
                    moves.iter().map(|&(accepts, next)| accepts || later.contains(next as usize)),
                );
                intern(&mut sets, now)
            });
            track[position.min(self.letters.len() - 1)] = set;
        }
        Ok(Futures { sets, track })
    }

    /// Where an accepted interval of such a length begins.
    pub fn begins(&self, length: Length) -> Result<Signal, Limit> {
        // For each state, the length of the shortest or else the longest accepted interval; 0 for none.
        let (last, wants_long) = (self.letters.len() - 1, matches!(length, Length::Above(_)));
        let for_ever = |(state, &(accepts, next)): (u32, &(bool, u32))| {
            if wants_long && accepts && next == state { NEVER } else { 0 }
        };
        let mut later = (0..).zip(self.moves(last)?).map(for_ever).collect_vec();
        let (mut now, mut signal) = (later.clone(), Signal::default());
        for position in (0..=last + self.states).rev() {
            for (own, &(accepts, next)) in now.iter_mut().zip(self.moves(position)?) {
                let further = later[next as usize];
                *own = if further == 0 || accepts && !wants_long {
                    accepts.into()
                } else {
                    further.saturating_add(1)
                };
            }
            std::mem::swap(&mut now, &mut later);
            if position == last {
                signal = Signal::blank(last, suits(length, later[0]));
            } else if position < last {
                signal.set_if(position, suits(length, later[0]));
            }
        }
        Ok(signal)
    }

    /// Where an accepted interval of such a length ends.
    pub fn ends(&self, length: Length) -> Result<Signal, Limit> {
        let (wants_long, limit) = match length {
            Length::Above(limit) => (true, limit),
            Length::AtMost(limit) => (false, limit),
            Length::Any => (true, 0),
        };
        // For each state, the age of the oldest or else the youngest run in it; 0 for none.
        let better = |one: u32, other: u32| {
            if wants_long || one == 0 || other == 0 { one.max(other) } else { one.min(other) }
        };
        let (mut ages, mut next_ages) = (vec![0; self.states], vec![0; self.states]);
        let (end, mut is_true) = (self.letters.len() + self.states + limit as usize + 1, false);
        let mut signal = Signal::blank(end, false);
        for position in 0..end {
            (ages[0], is_true) = (better(ages[0], 1), false);
            for (age, &(accepts, next)) in
                ages.iter_mut().zip(self.moves(position)?).filter(|(age, _)| **age > 0)
            {
                is_true |= accepts && suits(length, *age);
                next_ages[next as usize] =
                    better(next_ages[next as usize], std::mem::take(age).saturating_add(1));
            }
            std::mem::swap(&mut ages, &mut next_ages);
            signal.set_if(position, is_true);
        }
        Ok(Signal::of(end, is_true, |position| signal.at(position)))
    }
}

/// Whether an interval of so many positions, if there is one, has such a length.
fn suits(length: Length, positions: u32) -> bool {
    match length {
        Length::Any => positions > 0,
        Length::AtMost(limit) => (1..=limit).contains(&positions),
        Length::Above(limit) => positions > limit,
    }
}

/// Numbers the pairs of a letter and a `value`, which is constant from `length` on. Also returns a
/// position with each pair.
fn split(
    mut letters: Track,
    length: usize,
    value: impl Fn(usize) -> u32,
    budget: &Budget,
) -> Result<(Track, Vec<usize>), Limit> {
    letters.resize(length.max(letters.len()), at(&letters, usize::MAX));
    budget.spend(letters.len())?;
    // For each old letter and each value, the new letter.
    let (mut pairs, mut examples) = (Vec::<Vec<u32>>::new(), Vec::new());
    for (position, letter) in letters.iter_mut().enumerate() {
        let value = value(position) as usize;
        pairs.resize(pairs.len().max(*letter as usize + 1), Vec::new());
        let row = &mut pairs[*letter as usize];
        row.resize(row.len().max(value + 1), NEVER);
        if row[value] == NEVER {
            row[value] = examples.len() as u32;
            examples.push(position);
        }
        *letter = row[value];
    }
    Ok((letters, examples))
}
