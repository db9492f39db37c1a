//! The powers of a relation between states.
//!
//! The relation of `2^(k+1)` steps is that of `2^k` steps composed with itself. On binary counters each of
//! these has a diagram about as small as that of one step, so a billion steps cost thirty compositions.

use super::states::States;
use crate::engine::bdd::diagram::Bdd;
use crate::support::error::Limit;
use crate::trusted::verify::obligations::Counter;

/// More steps than any path that can be found has.
pub const FOR_EVER: u64 = 1 << 56;

/// The powers of all steps are far larger than those of a wait, so each is used this often before the next is made.
pub const PATIENCE: u64 = 32;
/// A plausible state is initial, or has a past of this many steps.
const DEPTH_OF_PAST: usize = 6;

/// A set that has all the states which the `relation` reaches from `start`.
///
/// On the other states, its powers may be far larger. Many of those are cheap to rule out: by what the rest can
/// reach if the fast words take any value, and because they have no past.
pub fn plausible(states: &mut States, relation: &Bdd, start: &Bdd) -> Result<Bdd, Limit> {
    let coarse = states.reflexive(relation)?;
    let coarse = states.without_fast_words(&coarse)?;
    let coarse_start = states.without_fast_words(start)?;
    let mut plausible = Powers::new(coarse, PATIENCE).closure(states, &coarse_start)?;
    for _ in 0..DEPTH_OF_PAST {
        let image = states.image(&plausible, relation)?;
        plausible = states.manager().or(start, &image)?;
    }
    Ok(plausible)
}

/// The relations of 1, 2, 4 and more steps. Each is made when it is first needed.
#[derive(Clone)]
pub struct Powers {
    powers: Vec<Bdd>,
    /// How often a power is applied before the next one is worth making.
    patience: u64,
}

impl Powers {
    pub fn new(relation: Bdd, patience: u64) -> Powers {
        Powers { powers: vec![relation], patience }
    }

    /// The relation of `2^level` steps.
    pub fn power(&mut self, states: &mut States, level: u32) -> Result<Bdd, Limit> {
        while self.powers.len() <= level as usize {
            let squared = states.square(&self.powers[self.powers.len() - 1])?;
            self.powers.push(squared);
        }
        Ok(self.powers[level as usize].clone())
    }

    /// Where exactly so many `steps` lead from the `set`, or else where they come from.
    pub fn apply(
        &mut self,
        states: &mut States,
        set: &Bdd,
        mut steps: u64,
        forwards: bool,
    ) -> Result<Bdd, Limit> {
        let mut set = set.clone();
        while steps > 0 {
            let worthwhile = (steps / self.patience).max(1).ilog2();
            let level = steps.ilog2().min(worthwhile.max(self.powers.len() as u32 - 1));
            let power = self.power(states, level)?;
            set = if forwards { states.image(&set, &power)? } else { states.preimage(&set, &power)? };
            steps -= 1 << level;
        }
        Ok(set)
    }

    /// The greatest number of steps, up to `most`, after which the image of `start` passes the `test`, and
    /// that image. Once it fails the test, it must fail after more steps too.
    pub fn furthest(
        &mut self,
        states: &mut States,
        start: &Bdd,
        most: u64,
        mut test: impl FnMut(&mut States, &Bdd, u64) -> Result<bool, Limit>,
    ) -> Result<(u64, Bdd), Limit> {
        let mut steps = 0;
        let mut set = start.clone();
        let mut level = 0;
        let mut is_rising = true;
        loop {
            let further = steps + (1 << level);
            let mut passes = further <= most;
            if passes {
                let power = self.power(states, level)?;
                let image = states.image(&set, &power)?;
                passes = test(states, &image, further)?;
                if passes {
                    steps = further;
                    set = image;
                }
            }
            is_rising &= passes;
            match level {
                _ if is_rising => level += u32::from(steps >= self.patience << level),
                0 => return Ok((steps, set)),
                _ => level -= 1,
            }
        }
    }

    /// All states that can be reached from `start`. The relation must be reflexive.
    pub fn closure(&mut self, states: &mut States, start: &Bdd) -> Result<Bdd, Limit> {
        let step = self.power(states, 0)?;
        let grows = |states: &mut States, set: &Bdd, _| Ok(states.image(set, &step)?.edge != set.edge);
        let (_, almost) = self.furthest(states, start, FOR_EVER, grows)?;
        states.image(&almost, &step)
    }

    /// The states that fewer than `2^level` steps lead to.
    pub fn span(&mut self, states: &mut States, start: &Bdd, level: u32) -> Result<Bdd, Limit> {
        let mut span = start.clone();
        for level in 0..level {
            let image = self.apply(states, &span, 1 << level, true)?;
            span = states.manager().or(&span, &image)?;
        }
        Ok(span)
    }

    /// Each state that `n - 1` steps lead to from the `first` ones, together with `n` in the `counter`, for
    /// all `n` from 1 to `most`.
    pub fn counted(
        &mut self,
        states: &mut States,
        first: &Bdd,
        counter: &Counter,
        most: u64,
    ) -> Result<Bdd, Limit> {
        // The pairs with a count below the power of two in hand, without its higher bits; and the states at that power.
        let mut below = Bdd::FALSE;
        let mut at_power = first.clone();
        let mut zeros = Bdd::TRUE;
        // Whether the lower bits come to no more than those of `most`.
        let mut fits = Bdd::TRUE;
        for (level, &bit) in (0..).zip(&counter.bits) {
            let variable = states.machine.encoding.variable(bit);
            let bit = states.manager().cube([(variable, true)]);
            let mut above = Bdd::FALSE;
            if most >> level > 0 {
                let power = self.power(states, level)?;
                // The highest bit is set only together with lower ones that fit.
                let kept =
                    if most >> level == 1 { states.manager().and(&below, &fits)? } else { below.clone() };
                let later = states.image(&kept, &power)?;
                let exactly = states.manager().and(&at_power, &zeros)?;
                above = states.manager().or(&later, &exactly)?;
                at_power = states.image(&at_power, &power)?;
            }
            let manager = states.manager();
            below = manager.ite(&bit, &above, &below)?;
            zeros = manager.and(&zeros, &!&bit)?;
            fits = if most >> level & 1 == 1 {
                manager.or(&!&bit, &fits)?
            } else {
                manager.and(&!&bit, &fits)?
            };
        }
        Ok(below)
    }
}
