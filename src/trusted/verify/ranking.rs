//! Checks a listed product: that it holds every run of the tableau, and has no fair cycle.
//!
//! Each rank stands for one fairness condition, the rank modulo their number. Along an infinite
//! path the rank cannot rise, so it settles; from then on every step misses that condition.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::obligations::{Tableau, Wait, Waits};
use super::propagation::Clauses;
use super::refusal::{Condition, Refusal, require};
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::pairs::{ABSENT, PairMap};
use crate::trusted::certificate::{Edge, RankedState, Ranking};
use crate::trusted::model::{Letter, Space, System};

pub fn check(system: &System, tableau: &Tableau, ranking: &Ranking, budget: &Budget) -> Result<(), Refusal> {
    let mut space = Space::new(system.clone());
    let may_list = matches!(system, System::Circuit(_)) || ranking.model_states.is_empty();
    require!(AutomatonWellFormed, may_list, "only a circuit has its states listed");
    for latches in ranking.model_states.iter() {
        budget.check()?;
        space.number(latches.clone());
    }
    let mut waits = ranking.wait.and_then(|link| Waits::new(tableau, link));
    require!(
        AutomatonWellFormed,
        waits.is_some() == ranking.wait.is_some(),
        "the wait is not that of a deadline"
    );
    let mut ranks = Ranks::default();
    for (index, state) in (0..).zip(&ranking.states) {
        let sound = is_well_formed(state, ranking.states.len(), space.size(), tableau);
        require!(AutomatonWellFormed, sound, "state {index} refers to something that is not there");
        // The initial state has demands of its own, whatever it lists.
        let waits = waits.as_mut().filter(|_| index > 0);
        ranks.waits.push(waits.and_then(|waits| waits.of(&state.promises, &state.tracked)));
        for (&member, &rank) in state.members.iter().zip(&state.ranks) {
            budget.check()?;
            ranks.insert(index, member, rank);
        }
    }
    check_edges(tableau, &ranking.states, budget)?;
    for initial in space.initial(budget)? {
        require!(
            RankedInitially,
            ranks.get(0, initial).is_some(),
            "initial state {initial} of the model is missing"
        );
    }
    (0..)
        .zip(&ranking.states)
        .try_for_each(|(index, state)| check_steps(&mut space, tableau, &ranks, index, state, budget))
}

type StepsAndRanks = SmallVec<[(u32, u32); 2]>;

#[derive(Default)]
struct Ranks {
    listed: PairMap,
    /// By state of the automaton.
    waits: Vec<Option<Wait>>,
    /// By class of wait and state of the model: the steps left and the rank of each listed pair.
    by_class: FxHashMap<(u32, u32), StepsAndRanks>,
}

impl Ranks {
    fn insert(&mut self, state: u32, member: u32, rank: u32) {
        self.listed.insert(state, member, rank);
        if let Some(Wait { class, steps_left }) = self.waits[state as usize] {
            self.by_class.entry((class, member)).or_default().push((steps_left, rank));
        }
    }

    /// The rank of a pair, or else the least of the pairs that stand for it.
    fn get(&self, state: u32, member: u32) -> Option<u32> {
        self.listed.get(state, member).or_else(|| {
            let wait = (*self.waits.get(state as usize)?)?;
            let alike = self.by_class.get(&(wait.class, member))?.iter();
            alike.filter(|&&(steps_left, _)| steps_left <= wait.steps_left).map(|&(_, rank)| rank).min()
        })
    }
}

fn is_well_formed(state: &RankedState, states: usize, model_states: usize, tableau: &Tableau) -> bool {
    let is_letter = |letter: &Letter| {
        letter.holds.iter().chain(letter.fails.iter()).all(|prop| prop < tableau.props.len())
    };
    let promised: FxHashSet<usize> =
        state.promises.iter().filter(|lit| !lit.is_negated()).map(|lit| lit.node()).collect();
    state.promises.iter().all(|promise| promise.node() < tableau.links.len())
        && state.tracked.iter().all(|&link| promised.contains(&(link as usize)))
        && state.branches.iter().all(|branch| is_letter(&branch.letter))
        && state
            .branches
            .iter()
            .flat_map(|branch| &branch.edges)
            .all(|edge| (1..states).contains(&(edge.to as usize)))
        && state.members.iter().all(|&member| (member as usize) < model_states)
        && state.ranks.len() == state.members.len()
        && !state.ranks.contains(&ABSENT)
}

/// Whatever satisfies the demands of a state and a letter satisfies the guard of some edge.
fn check_edges(tableau: &Tableau, states: &[RankedState], budget: &Budget) -> Result<(), Refusal> {
    let mut clauses = Clauses::new(budget);
    for (index, state) in states.iter().enumerate() {
        let demands: Vec<Lit> = match index {
            0 => tableau.start().collect(),
            _ => tableau.demands(&state.promises, &state.tracked).collect(),
        };
        for branch in state.branches.iter() {
            clauses.define(&tableau.aig, demands.iter().copied().chain(tableau.remembered()))?;
            demands
                .iter()
                .copied()
                .chain(branch.letter.literals(&tableau.props))
                .try_for_each(|lit| clauses.assume([lit]))?;
            for Edge { to, pending } in &branch.edges {
                let RankedState { promises, tracked, .. } = &states[*to as usize];
                let owed: Bits =
                    tableau.eventualities(tracked).map(|eventuality| eventuality.condition).collect();
                require!(
                    PendingOwed,
                    pending.intersection(&owed) == *pending,
                    "an edge to state {to} is pending, but that state tracks no such eventuality"
                );
                clauses.assume(tableau.guard(promises, tracked, pending).map(|lit| !lit))?;
            }
            clauses.derive(&branch.lemmas)?;
            require!(
                EdgesComplete,
                clauses.follows([])?,
                "state {index} may have an edge that is not listed"
            );
        }
    }
    Ok(())
}

fn check_steps(
    space: &mut Space,
    tableau: &Tableau,
    ranks: &Ranks,
    index: u32,
    state: &RankedState,
    budget: &Budget,
) -> Result<(), Refusal> {
    let conditions = tableau.conditions + space.system().conditions();
    let branches: FxHashMap<&Letter, &[Edge]> =
        state.branches.iter().map(|branch| (&branch.letter, &branch.edges[..])).collect();
    for (&member, &rank) in state.members.iter().zip(&state.ranks) {
        budget.check()?;
        space.expand(member, budget)?;
        let condition = (rank as usize).checked_rem(conditions);
        for step in space.edges().moves_of(member) {
            let missing =
                |what| Condition::RankedClosed.broken(format!("the pair ({index}, {member}) has {what}"));
            let edges = branches
                .get(space.letter(space.letter_of(step.label)))
                .ok_or_else(|| missing("a letter with no branch"))?;
            for edge in *edges {
                budget.check()?;
                let misses =
                    condition.is_some_and(|condition| match condition.checked_sub(tableau.conditions) {
                        None => edge.pending.contains(condition),
                        Some(of_model) => !space.marks(step.marks).contains(of_model),
                    });
                for &target in space.edges().targets_of(step) {
                    let next =
                        ranks.get(edge.to, target).ok_or_else(|| missing("a successor with no rank"))?;
                    let descends = next < rank || next == rank && misses;
                    require!(
                        RanksDescend,
                        descends,
                        "a step from ({index}, {member}) goes from rank {rank} to {next}"
                    );
                }
            }
        }
    }
    Ok(())
}
