//! The path to a position of a circuit at which something goes wrong, and how an error shows it.

use itertools::Itertools;

use crate::solve::options::Options;
use crate::solve::search::{Evidence, Oracle};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Task;
use crate::trusted::formula::{Atom, Connective, Formula, Node};
use crate::trusted::model::System;
use crate::trusted::model::circuit::{Design, Variable};
use crate::trusted::verify::obligations::Question;

const LONGEST_PATH_SHOWN: usize = 30;

/// Searches the finite paths for a position at which one of `troubles` is true. Returns which, and a
/// line for each step there.
pub fn to_trouble(
    mut design: Design,
    troubles: &[Lit],
    budget: &Budget,
) -> Result<Option<(usize, Vec<String>)>> {
    // The last position need not meet the constraint: the trouble may be the very reason why it does not.
    let any = design.circuit.aig.any(troubles.iter().copied());
    design.circuit.constraint = design.circuit.aig.or(design.circuit.constraint, any);
    design.atoms = troubles.to_vec();
    let each =
        (0..troubles.len()).map(|index| Formula::of_atom(Atom::proposition(&format!("trouble{index}"))));
    let any = each.tree_reduce(|one, other| Formula::combine(Connective::Or, &one, &other));
    let never = any.unwrap_or(Formula::constant(false)).under(Node::Not).under(Node::always);
    let Some(witness) = witness_against(never, design.into_system(true), budget)? else {
        return Ok(None);
    };
    let first_trouble = |(position, letter): (usize, &Bits)| {
        Some((position, letter.iter().next().filter(|&prop| prop < troubles.len())?))
    };
    let Some((last, trouble)) = witness.trace.letters.iter().enumerate().find_map(first_trouble) else {
        return Ok(None);
    };
    let at = |position| {
        witness
            .variables
            .iter()
            .map(move |(variable, values): &(_, Vec<u64>)| (variable, values[position]))
            .collect()
    };
    Ok(Some((trouble, changes(&(0..=last).map(at).collect_vec()))))
}

/// A trace that violates `formula`, whose propositions are the atoms of `system` in their order.
fn witness_against(formula: Formula, system: System, budget: &Budget) -> Result<Option<Witness>> {
    let question = Question::new(Task::Check, formula, system);
    let mut oracle = Oracle::new(question, &Options::default(), budget);
    let fact = oracle.ask(&[])?;
    match &oracle.facts[fact].evidence {
        Evidence::Lasso(family) => Ok(Some(Witness::new(&oracle.question, family, false, &[], budget))),
        _ => Ok(None),
    }
}

/// For each position at which something changes, the variables that do.
pub fn changes(positions: &[Vec<(&Variable, u64)>]) -> Vec<String> {
    let changed = |at: usize| {
        let is_new =
            |&(index, &(_, value)): &(usize, &(_, u64))| at == 0 || positions[at - 1][index].1 != value;
        let new = positions[at].iter().enumerate().filter(is_new);
        new.map(|(_, (variable, value))| format!("{} = {}", variable.name, variable.domain.name(*value)))
            .join(", ")
    };
    (0..positions.len()).map(changed).filter(|line| !line.is_empty()).collect()
}

pub fn with_path(message: &str, lines: Vec<String>) -> Diagnostic {
    let half = LONGEST_PATH_SHOWN / 2;
    let length = lines.len();
    let shown = lines.into_iter().enumerate().filter_map(|(at, line)| match at {
        _ if length <= LONGEST_PATH_SHOWN || at < half || at >= length - half => {
            Some(format!("\n  {at:>3}: {line}"))
        }
        _ => (at == half).then(|| "\n       ...".to_owned()),
    });
    Diagnostic::new(format!("{message}\nThe path to it:{}", shown.collect::<String>()))
}
