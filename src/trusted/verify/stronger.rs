//! Evidence may be about a stronger formula than the claim's, as when several assertions are inductive only together.
//!
//! The stronger formula differs from the claim's only in having more conjuncts, at a place where a stronger
//! operand makes a stronger whole. So each trace that satisfies it satisfies the claim's.

use super::refusal::{Refusal, require, unreadable};
use crate::trusted::base::deeper;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Claim, Source, Verdict};
use crate::trusted::formula::{Connective, Formula, Id, Node, parse_claimed};
use crate::trusted::model::Format;

/// The formula of this `text`, if all that its evidence can show is true of the `claimed` one too.
pub fn read(text: &str, claim: &Claim, claimed: &Formula, version: Version) -> Result<Formula, Refusal> {
    require!(ClaimWellFormed, version >= Version::Three, "a stronger formula needs version 3");
    let stronger = parse_claimed("the stronger formula", text, version).map_err(unreadable)?.formula;
    // More atoms must not change the traces. In SMV they decide where a finite path may end, and a graph
    // takes its values from the comparisons of the formula.
    let has_same_paths = |model: &Source| match model.format {
        Format::Aiger | Format::AigerBinary => true,
        Format::Smv => !model.paths.is_finite(),
        _ => false,
    };
    let suits = claim.verdict == Verdict::Holds && claim.model.as_ref().is_some_and(has_same_paths);
    require!(FormulaImplied, suits, "only `holds` on a circuit follows from a stronger formula");
    require!(FormulaImplied, stronger.params.is_empty(), "a stronger formula has no parameter");
    // In one arena, equal subformulas are one node. A name must mean the same in both.
    let both = Formula::combine(Connective::And, &stronger, claimed);
    let is_implied = match both[both.root()] {
        Node::Binary(_, strong, weak) => {
            both.subformula(strong) == stronger
                && both.subformula(weak) == *claimed
                && implies(&both, strong, weak)
        }
        _ => false,
    };
    require!(FormulaImplied, is_implied, "the claim's formula is not among the stronger one's conjuncts");
    Ok(stronger)
}

fn implies(formula: &Formula, strong: Id, weak: Id) -> bool {
    match (formula[strong], formula[weak]) {
        _ if strong == weak => true,
        (Node::Binary(Connective::And, ..), _) => has_conjunct(formula, strong, weak),
        (Node::Binary(Connective::Implies, premise, a), Node::Binary(Connective::Implies, same, b)) => {
            premise == same && deeper(|| implies(formula, a, b))
        }
        (Node::Next(steps, a), Node::Next(same, b)) => steps == same && deeper(|| implies(formula, a, b)),
        (first @ Node::Scan(.., a), second @ Node::Scan(.., b)) => {
            first == Node::always(a) && second == Node::always(b) && deeper(|| implies(formula, a, b))
        }
        _ => false,
    }
}

/// Whether `wanted` is one of the operands of `a & b & c ...`, which is read from the left.
fn has_conjunct(formula: &Formula, mut rest: Id, wanted: Id) -> bool {
    while rest != wanted {
        match formula[rest] {
            Node::Binary(Connective::And, _, last) if last == wanted => break,
            Node::Binary(Connective::And, others, _) => rest = others,
            _ => return false,
        }
    }
    true
}
