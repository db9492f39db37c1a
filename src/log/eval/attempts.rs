//! Runs a sequence of SystemVerilog from every position at once.
//!
//! Its automaton is deterministic, so attempts that reach the same state have the same future, and go on as one.

use rustc_hash::FxHashMap;

use super::Scene;
use super::line::{ENDLESS, Finger};
use super::program::Attempt;
use super::signal::Maker;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::{self, Interner, intern};
use crate::trusted::formula::Window;
use crate::trusted::pattern::{Leaf, Pattern, State};

/// What a position does to the attempts in one state.
#[derive(Clone, Copy)]
enum Move {
    /// Whether the sequence has its standing here, and the next state.
    Known(bool, State),
    /// It depends on a value that is missing. The attempts count as this.
    Unknown(bool),
}

/// Makes the signal of the positions from which the attempt succeeds.
pub fn run(scene: &Scene<'_>, attempt: &Attempt, signal: &mut Maker<'_>) -> Result<(), Limit> {
    let counts = |window: Window| Some(window.steps(scene.valuation, base::ENDLESS));
    let mut pattern = Pattern::new(scene.formula, attempt.sequence, attempt.standing, &counts);
    let readings =
        |leaf: &Leaf| attempt.leaves.iter().find(|(id, _)| *leaf == Leaf::Formula(*id)).map(|it| it.1);
    let leaves: Vec<Lit> = pattern.leaves.iter().filter_map(readings).flatten().collect();
    let mut fingers = vec![Finger::default(); leaves.len()];
    let mut goal_finger = Finger::default();
    // A letter has the two readings of each leaf.
    let mut letters = Interner::<Vec<bool>>::default();
    let mut letter = Vec::new();
    let mut moves = FxHashMap::default();

    let length = scene.axis.length as usize;
    // An attempt that joins another shares its fate. It always joins an earlier one.
    let mut joined: Vec<u32> = (0..length as u32).collect();
    let mut succeeds = vec![false; length];
    let mut running: Vec<(State, u32)> = Vec::new();
    let mut leaders = FxHashMap::default();
    for position in 0..length {
        scene.budget.spend(running.len() + 1)?;
        let truth = |lit, finger: &mut Finger| scene.signal(lit).around(position as i64, finger).0;
        letter.clear();
        letter.extend(leaves.iter().zip(&mut fingers).map(|(&lit, finger)| truth(lit, finger)));
        let number = letters
            .get_index_of(&letter)
            .map_or_else(|| intern(&mut letters, letter.clone()), |it| it as u32);
        let is_goal = truth(attempt.goal, &mut goal_finger);
        running.push((pattern.start, position as u32));
        leaders.clear();
        let mut kept = 0;
        for index in 0..running.len() {
            let (state, start) = running[index];
            let made = match moves.get(&(state, number)) {
                Some(&made) => made,
                None => *moves.entry((state, number)).or_insert(step(scene, &mut pattern, state, &letter)?),
            };
            match made {
                Move::Unknown(truth) => succeeds[start as usize] = truth,
                Move::Known(true, _) if is_goal => succeeds[start as usize] = true,
                Move::Known(_, None) => {}
                Move::Known(_, next) => {
                    let leader = *leaders.entry(next).or_insert(start);
                    joined[start as usize] = leader;
                    if leader == start {
                        running[kept] = (next, start);
                        kept += 1;
                    }
                }
            }
        }
        running.truncate(kept);
    }
    // An attempt is decided inside the log. If it is still pending at an open end, or begins later, it is unknown.
    let is_favoured = scene.is_rest_true(attempt.is_positive);
    for (term, start) in running.into_iter().filter_map(|(state, start)| Some((state?, start))) {
        succeeds[start as usize] = is_favoured && pattern.is_pending(term, scene.budget)?;
    }
    for position in 0..length {
        succeeds[position] = succeeds[joined[position] as usize];
        if succeeds[position] {
            signal.push(position as i64..position as i64 + 1);
        }
    }
    if is_favoured {
        signal.push(length as i64..ENDLESS);
    }
    Ok(())
}

fn step(scene: &Scene<'_>, pattern: &mut Pattern, state: State, letter: &[bool]) -> Result<Move, Limit> {
    let reading = |leaf: u32, index: usize| letter[2 * leaf as usize + index];
    if let Some(leaf) = pattern.tested(state).into_iter().find(|&leaf| reading(leaf, 0) != reading(leaf, 1)) {
        return Ok(Move::Unknown(reading(leaf, 0)));
    }
    let (has_standing, next) = pattern.step(state, &|leaf| reading(leaf, 0), scene.budget)?;
    Ok(Move::Known(has_standing, next))
}
