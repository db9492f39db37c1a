//! A family of traces, told as one small member and a recipe for the others.

use itertools::Itertools;

use super::Story;
use crate::solve::Witness;
use crate::support::budget::Budget;
use crate::support::error::Result;

/// The value at which a member is drawn: large enough to show a pattern.
const SHOWN_VALUE: usize = 3;
const MOST_SEGMENTS_NAMED: usize = 3;

pub struct Pumping {
    pub member: Witness,
    /// Such as "stay in `wait` u+1 times". It counts every turn, as the picture marks every turn.
    pub recipe: String,
    /// Those of the member, such as "4 turns".
    pub turns: String,
}

/// `truth` is that of the formula on the members.
pub fn pumping(story: &Story<'_>, family: &Witness, truth: bool, budget: &Budget) -> Result<Pumping> {
    let repeated: usize = family.repeats.iter().map(|(first, last)| last - first + 1).sum();
    let works = |value, turns: usize| -> Result<bool> {
        budget.spend((family.trace.letters.len() + turns * repeated) * (1 + family.variables.len()))?;
        budget.check()?;
        let member = family.member(value, turns);
        Ok(member.trace.satisfies(&story.formula, &member.valuation, budget)? == truth)
    };
    // These are added to the one turn that the family has.
    let mut turns = SHOWN_VALUE;
    while !works(SHOWN_VALUE, turns)? {
        turns *= 2;
    }
    let large = 2 * family.trace.letters.len() + SHOWN_VALUE;
    let times = match family.pumped_parameters()[..] {
        [param] if turns == SHOWN_VALUE && works(large, large).unwrap_or(false) => {
            format!("{}+1 times", story.formula.params[param])
        }
        _ => "often enough".to_owned(),
    };
    let member = family.member(SHOWN_VALUE, turns);
    let first_turns = member.repeats.iter().step_by(turns + 1);
    let recipe = if family.repeats.len() > MOST_SEGMENTS_NAMED {
        format!("go through each marked segment {times}")
    } else {
        let actions = first_turns.map(|&segment| action(story, &member, segment)).unique();
        actions.map(|action| format!("{action} {times}")).join(" and ")
    };
    let each = if family.repeats.len() > 1 { " of each segment" } else { "" };
    Ok(Pumping { member, recipe, turns: format!("{} turns{each}", turns + 1) })
}

fn action(story: &Story<'_>, member: &Witness, (first, last): (usize, usize)) -> String {
    match (story.graph(), last - first) {
        (Some(graph), 0) => format!("stay in `{}`", graph.name(member.states[first])),
        (Some(graph), 1..4) => {
            let names = member.states[first..=last].iter().map(|&state| format!("`{}`", graph.name(state)));
            format!("go round {}", names.format(" → "))
        }
        (_, 0) => format!("let step {first} occur"),
        _ => format!("let steps {first} to {last} occur"),
    }
}
