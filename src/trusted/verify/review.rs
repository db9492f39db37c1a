//! Checks the findings of a review. Each rests on questions of satisfiability, which the checker poses
//! itself. The evidence must have a valid certificate for just that formula and that answer.

use itertools::Itertools;

use super::claim::{self, unreadable};
use super::refusal::{Condition, Refusal, require};
use super::{Statement, words};
use crate::support::budget::Budget;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::review::{
    Against, Contradiction, Premise, ReviewClaim, conjunction, in_context,
};
use crate::trusted::certificate::{Certificate, Task};
use crate::trusted::formula::{Formula, MAX_CONSTANT, Value, parse_claimed};
use crate::trusted::values::reads_alike;

/// `whole` is the claim's formula. The `statement` gains the findings, and the notes of their parts.
pub fn check(
    certificate: &Certificate,
    whole: &Formula,
    statement: &mut Statement,
    budget: &Budget,
) -> Result<(), Refusal> {
    let mut parts = certificate.evidence.parts.iter();
    let Some(review) = &certificate.claim.review else {
        require!(ClaimWellFormed, parts.len() == 0, "only a review has parts");
        return Ok(());
    };
    let version = certificate.version().map_err(unreadable)?;
    let requirements = requirements(review, version, budget)?;
    let is_about_them =
        certificate.claim.task == Task::Sat && *whole == conjunction(&requirements.iter().collect_vec());
    require!(ClaimWellFormed, is_about_them, "the formula is not the conjunction of the requirements");
    for (name, value) in review.valuation.iter() {
        require!(ValuationWellFormed, whole.params.contains(name), "no requirement has a parameter {name:?}");
        let is_number = matches!(value, Value::Finite(1..=MAX_CONSTANT));
        require!(ValuationWellFormed, is_number, "`{name}` has no permitted value");
    }
    for finding in &review.findings {
        let is_circular =
            matches!(finding.against, Against::Violation(own) if finding.members.contains(&own));
        require!(ClaimWellFormed, !is_circular, "a requirement is said to be redundant because of itself");
        for Premise { members, against, has_trace } in finding.premises(requirements.len()) {
            budget.check()?;
            let formula = against.formula(&members, &requirements, version);
            let formula = formula
                .ok_or_else(|| Condition::ClaimWellFormed.broken("a finding names what is not there"))?;
            let formula = in_context(formula, whole);
            require!(
                ClaimWellFormed,
                reads_alike(&formula, whole),
                "the requirements differ in a declaration"
            );
            let part = parts.next().ok_or_else(|| Condition::FindingProved.broken("a part is missing"))?;
            require_answer(part, &formula, has_trace, review)?;
            statement.notes.extend(super::check(part, budget)?.notes);
        }
        statement.lines.push(describe(finding, review));
    }
    require!(FindingProved, parts.len() == 0, "a part belongs to no finding");

    // Nothing but the certificate says which formula a name stands for, so the reader is told.
    let named = review.findings.iter().flat_map(|it| it.members.iter().copied().chain(it.against.subjects()));
    for index in named.sorted().dedup() {
        statement.lines.push(format!(
            "where {} is {}",
            name(index, review),
            words::abridged(&requirements[index])
        ));
    }
    Ok(())
}

/// Refuses a `part` that does not claim that `formula` has a trace, or else that it has none.
fn require_answer(
    part: &Certificate,
    formula: &Formula,
    has_trace: bool,
    review: &ReviewClaim,
) -> Result<(), Refusal> {
    // A trace may have any value for a free parameter. A proof that there is none must leave it free.
    let has_right_value = |name: &String| match review.valuation.get(name) {
        None => has_trace || part.claim.valuation.get(name).is_none(),
        set => part.claim.valuation.get(name) == set,
    };
    let verdict = Task::Sat.verdict(has_trace);
    let answers = part.version().is_ok_and(|version| version > Version::One)
        && part.claim.task == Task::Sat
        && part.claim.verdict == verdict
        && claim::formula(part)? == *formula
        && formula.params.iter().all(has_right_value);
    require!(
        FindingProved,
        answers,
        "no part shows `{verdict}` for {}",
        formula.excerpt(formula.root(), 200)
    );
    Ok(())
}

pub fn requirements(
    review: &ReviewClaim,
    version: Version,
    budget: &Budget,
) -> Result<Vec<Formula>, Refusal> {
    let mut formulas = Vec::new();
    for requirement in &review.requirements {
        budget.check()?;
        let property = parse_claimed("a requirement", &requirement.formula, version);
        formulas.push(property.map_err(unreadable)?.formula);
    }
    Ok(formulas)
}

/// Requirements from different files may have one name. Their numbers then tell them apart.
fn name(index: usize, review: &ReviewClaim) -> String {
    let name = &review.requirements[index].name;
    let is_shared = review.requirements.iter().filter(|other| other.name == *name).count() > 1;
    if is_shared { format!("{name:?} (number {})", index + 1) } else { format!("{name:?}") }
}

fn describe(Contradiction { members, against, minimal }: &Contradiction, review: &ReviewClaim) -> String {
    let members = format!("{{{}}}", members.iter().map(|&member| name(member, review)).join(", "));
    let finding = match *against {
        Against::Nothing => format!("the requirements {members} conflict"),
        Against::Trigger(index) => {
            format!("the requirements {members} prevent the trigger of {}", name(index, review))
        }
        Against::Violation(index) => format!("the requirements {members} imply {}", name(index, review)),
        Against::Clash(first, second) => format!(
            "{} and {} clash: the requirements {members} keep their triggers apart",
            name(first, review),
            name(second, review)
        ),
    };
    let with =
        if review.valuation.is_empty() { String::new() } else { format!(", with {}", review.valuation) };
    format!("{finding}{with}{}", if *minimal { "; none of them can be left out" } else { "" })
}
