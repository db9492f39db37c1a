//! Checks the findings of a review. Each rests on questions of satisfiability, which the checker poses
//! itself. The evidence must have a valid certificate for just that formula and that answer.

use itertools::Itertools;

use super::claim::{self, unreadable};
use super::refusal::{Condition, Refusal, require};
use super::verify_within;
use crate::support::budget::Budget;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::review::{Against, Contradiction, ReviewClaim, conjunction};
use crate::trusted::certificate::{Certificate, Task};
use crate::trusted::formula::{Formula, Value, parse_claimed};

/// Returns a line for each finding.
pub fn check(certificate: &Certificate, budget: &Budget) -> Result<Vec<String>, Refusal> {
    let mut parts = certificate.evidence.parts.iter();
    let Some(review) = &certificate.claim.review else {
        require!(ClaimWellFormed, parts.len() == 0, "only a review has parts");
        return Ok(Vec::new());
    };
    let requirements = requirements(review)?;
    let is_about_them = certificate.claim.task == Task::Sat
        && claim::formula(certificate)? == conjunction(&requirements.iter().collect_vec());
    require!(ClaimWellFormed, is_about_them, "the formula is not the conjunction of the requirements");
    let is_definite = review.valuation.iter().all(|(_, value)| value != Value::Unbounded);
    require!(ValuationWellFormed, is_definite, "the findings of a review hold at numbers");
    for finding in &review.findings {
        let is_circular =
            matches!(finding.against, Against::Violation(own) if finding.members.contains(&own));
        require!(ClaimWellFormed, !is_circular, "a requirement is said to be redundant because of itself");
        for (members, has_trace) in finding.questions() {
            let formula = finding.against.formula(&members, &requirements);
            let formula = formula
                .ok_or_else(|| Condition::ClaimWellFormed.broken("a finding names what is not there"))?;
            let part = parts.next().ok_or_else(|| Condition::FindingProved.broken("a part is missing"))?;
            // A trace may have any value for a free parameter. A proof that there is none must leave it free.
            let has_right_value = |name: &String| match review.valuation.get(name) {
                None => has_trace || part.claim.valuation.get(name).is_none(),
                set => part.claim.valuation.get(name) == set,
            };
            let answers = part.version().is_ok_and(|version| version > Version::One)
                && (part.claim.task, part.claim.verdict) == (Task::Sat, Task::Sat.verdict(has_trace))
                && claim::formula(part)? == formula
                && formula.params.iter().all(has_right_value);
            require!(
                FindingProved,
                answers,
                "no part shows `{}` for {}",
                Task::Sat.verdict(has_trace),
                formula.excerpt(formula.root(), 200)
            );
            verify_within(part, budget)?;
        }
    }
    Ok(review.findings.iter().map(|finding| describe(finding, review)).collect())
}

pub fn requirements(review: &ReviewClaim) -> Result<Vec<Formula>, Refusal> {
    let parse = |text| Ok(parse_claimed("a requirement", text, Version::LATEST).map_err(unreadable)?.formula);
    review.requirements.iter().map(|requirement| parse(&requirement.formula)).collect()
}

fn describe(Contradiction { members, against, minimal }: &Contradiction, review: &ReviewClaim) -> String {
    let name = |index: usize| format!("{:?}", review.requirements[index].name);
    let members = format!("{{{}}}", members.iter().map(|&member| name(member)).join(", "));
    let finding = match *against {
        Against::Nothing => format!("the requirements {members} conflict"),
        Against::Trigger(index) => {
            format!("the requirements {members} prevent the trigger of {}", name(index))
        }
        Against::Violation(index) => format!("the requirements {members} imply {}", name(index)),
    };
    let with =
        if review.valuation.is_empty() { String::new() } else { format!(", with {}", review.valuation) };
    format!("{finding}{with}{}", if *minimal { "; none of them can be left out" } else { "" })
}
