//! Questions about all traces, whose comparisons the `Theory` relates.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::search::answer;
use crate::advice::doubts;
use crate::solve::options::{Aim, Options};
use crate::solve::outcome::Outcome;
use crate::solve::question::{Plan, Request};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result, WarningKind};
use crate::trace::{Given, Variables};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Claim, Task, Verdict};
use crate::trusted::expression::{Comparator, Expr, Predicate, Scalar};
use crate::trusted::formula::{Atom, Connective, Formula, quote, spell};
use crate::trusted::model::System;
use crate::trusted::values::{Theory, Typing};
use crate::trusted::verify::obligations::Question;

/// The search for a witness without fractions may take this long, or twice as long as the first.
const PATIENCE: Duration = Duration::from_secs(5);

const MOST_CONSTANTS_SHOWN: usize = 6;

/// Answers `sat`, `implies` or `equiv`.
pub fn answer_without_model(
    request: &Request<'_>,
    formula: &Formula,
    plan: &Plan,
    claim: Claim,
    budget: &Budget,
) -> Result<Outcome> {
    let ask =
        |request: &Request<'_>, plan: &Plan, theory: Option<Theory>, budget: &Budget| -> Result<Outcome> {
            let asked = theory
                .as_ref()
                .map_or(formula.clone(), |theory| theory.constrain(formula, claim.task != Task::Sat));
            let system = System::universal(asked.props.len());
            let mut outcome =
                answer(request, Question::new(claim.task, asked, system), plan, claim.clone(), budget)?;
            let theory = theory.map(Arc::new);
            outcome.witness = outcome.witness.map(|witness| witness.with_values(theory.clone()));
            let next_better = std::mem::take(&mut outcome.next_better).into_iter();
            outcome.next_better =
                next_better.map(|(name, witness)| (name, witness.with_values(theory.clone()))).collect();
            Ok(outcome)
        };
    let start = Instant::now();
    let theory = Theory::of(formula, Version::LATEST, budget).map_err(|error| request.locate(error))?;
    let mut outcome = ask(request, plan, theory, budget)?;

    // An undeclared variable is real, but most users think of whole numbers.
    let options = Options { aim: Aim::Any, certify: false, stats: false, ..request.options.clone() };
    let again = Request { options: &options, ..*request };
    let patience = PATIENCE.max(2 * start.elapsed());
    let mut tried = Vec::new();
    while let Some(witness) = &outcome.witness
        && let Some(theory) = &witness.theory
        && let Some((variable, _)) =
            fractions(formula, witness).into_iter().find(|(variable, _)| !tried.contains(variable))
    {
        let plan = Plan { easiest: witness.valuation.clone(), free: Vec::new() };
        let mut theory = Theory::clone(theory);
        theory.keep_whole(&variable)?;
        tried.push(variable);
        let whole = ask(&again, &plan, Some(theory), &budget.share_of_time(0.5).within(patience))?;
        outcome.witness = whole.witness.or(outcome.witness);
    }
    // Where there is no witness, there might be one if the names that were taken for constants were variables.
    let constants = Typing::new(formula)?.assumed_constants();
    let has_no_witness = outcome.verdict == claim.task.verdict(claim.task != Task::Sat);
    if has_no_witness && !constants.is_empty() && !request.options.skip_vacuity {
        let share = budget.share_of_time(0.5).within(patience);
        let loosened = with_variables(formula, &constants);
        let verdict = Theory::of(&loosened, Version::LATEST, &share).and_then(|theory| {
            let asked =
                theory.map_or(loosened.clone(), |it| it.constrain(&loosened, claim.task != Task::Sat));
            let question = Question::new(claim.task, asked.clone(), System::universal(asked.props.len()));
            Ok(answer(&again, question, plan, claim.clone(), &share)?.verdict)
        });
        if verdict.unwrap_or(Verdict::Unknown) != outcome.verdict {
            outcome.warn(WarningKind::Values, [rests_on_constants("the verdict", &constants)]);
        }
    }
    let needed = outcome.witness.iter().flat_map(|witness| fractions(formula, witness)).map(|(variable, value)| {
        let name = quote(&variable);
        Diagnostic::new(format!("the trace needs a fraction: `{variable}` is {value}"))
            .help(format!("an undeclared variable is real; say which is meant, with `var {name} : int` or `var {name} : real`"))
    });
    let warnings =
        doubts(formula, outcome.witness.is_some(), budget)?.into_iter().chain(needed).collect_vec();
    outcome.warn(WarningKind::Values, warnings);
    Ok(outcome)
}

/// The same formula with a conjunct `true | a = a | ...`, which demands nothing, but makes variables of the `names`.
pub fn with_variables(formula: &Formula, names: &[&str]) -> Formula {
    let mention = |name: &&str| {
        let side = Expr::Name(spell(name));
        Formula::of_atom(Atom::of(Predicate {
            left: side.clone(),
            comparator: Comparator::Equal,
            right: side,
        }))
    };
    let either = |one: Formula, other: Formula| Formula::combine(Connective::Or, &one, &other);
    Formula::combine(
        Connective::And,
        formula,
        &names.iter().map(mention).fold(Formula::constant(true), either),
    )
}

/// `subject` is what does, such as "the verdict".
pub fn rests_on_constants(subject: &str, constants: &[&str]) -> Diagnostic {
    let shown = constants.iter().take(MOST_CONSTANTS_SHOWN).map(|name| format!("`{name}`")).join(", ");
    let more = if constants.len() > MOST_CONSTANTS_SHOWN { ", ..." } else { "" };
    Diagnostic::new(format!("{subject} rests on taking these names for constants, since nothing declares them: {shown}{more}"))
        .help(format!("list constants in a type, as in `var mode : {{{0}, ...}}`; declare a variable, as in `var {0} : int`", quote(constants[0])))
}

/// Each undeclared variable to which the witness gives a fraction, with the first of them.
fn fractions(formula: &Formula, witness: &Witness) -> Vec<(String, Scalar)> {
    let (Some(theory), variables) = (&witness.theory, Variables::of(&witness.trace)) else {
        return Vec::new();
    };
    let fraction = |name: &String| {
        let index = variables.index(name).filter(|_| formula.declared_type(name).is_none())?;
        let value =
            witness.trace.letters.iter().dedup().find_map(|letter| match variables.at(letter)[index] {
                Given::Value(value) if value.is_fraction() => Some(value.clone()),
                _ => None,
            });
        Some((name.clone(), value?))
    };
    theory.variables.keys().filter_map(fraction).collect()
}
