//! Answers one question: the verdict, then the best valuations, the traces and the certificate.

use std::time::{Duration, Instant};

use crate::solve::inspect::Proved;
use crate::solve::options::{Aim, Options};
use crate::solve::outcome::Outcome;
use crate::solve::question::{Plan, Request, Subject};
use crate::solve::search::{
    Evidence, Judge, K_INDUCTION, Oracle, Prospector, certify, confirm, confirm_claim,
};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Certificate, Claim, Valuation, Verdict};
use crate::trusted::formula::{Formula, Value};
use crate::trusted::verify::obligations::{Question, corners, next_better};

/// The steps and the time that `--stats` may spend on the paper's bound.
const MEASURING_ALLOWANCE: i64 = 20_000_000;
const SHARE_FOR_MEASURING: f64 = 0.2;
const LONGEST_MEASURING: Duration = Duration::from_secs(2);
/// The share of the time that optimising leaves for certifying the best value so far.
const SHARE_FOR_OPTIMISING: f64 = 0.85;

/// `claim` has the task, the formula, the model and the values that are set.
pub fn answer(
    request: &Request<'_>,
    question: Question,
    plan: &Plan,
    claim: Claim,
    budget: &Budget,
) -> Result<Outcome> {
    let set = claim.valuation.clone();
    let outcome = Outcome::new(Verdict::Unknown, set.clone());
    let oracle = Oracle::new(question, request.options, budget);
    let mut answer = Answer { request, plan, oracle, claim, outcome, needed: Vec::new() };
    let outcome = match answer.complete() {
        Ok(()) => answer.outcome,
        Err(Error::Limit(limit)) => Outcome::unknown(&limit, set),
        Err(error) => return Err(error),
    };
    Ok(Outcome { free: plan.free.clone(), stats: answer.oracle.stats, ..outcome })
}

/// The outcome for an invariant that was `proved` together with others.
pub fn answer_jointly(proved: &Proved, claim: Claim, options: &Options, budget: &Budget) -> Result<Outcome> {
    let mut outcome = Outcome::new(Verdict::Holds, claim.valuation.clone());
    outcome.engine = Some(K_INDUCTION.credit);
    outcome.search = Some(K_INDUCTION.name);
    outcome.optimal = (options.aim != Aim::Any).then_some(true);
    outcome.pareto = (options.aim == Aim::Pareto).then(|| vec![claim.valuation.clone()]);
    if options.certify {
        let start = Instant::now();
        let claim = Claim { verdict: Verdict::Holds, ..claim };
        let mut certificate = Certificate::new(claim, proved.facts.clone(), Version::Three);
        certificate.evidence.stronger = Some(proved.formula.clone());
        if proved.is_checked.get().is_some() {
            confirm_claim(&certificate, budget)?;
        } else {
            confirm(&certificate, budget)?;
            proved.is_checked.get_or_init(|| ());
        }
        outcome.certificate = Some(certificate);
        outcome.stats.add_time("check proof", start.elapsed());
    }
    Ok(outcome)
}

/// The points of a front, by the values on its `axes`.
pub fn points(formula: &Formula, front: &[Vec<Value>], axes: &[usize]) -> Vec<Valuation> {
    front.iter().map(|point| Valuation::of(formula, axes.iter().map(|&axis| (axis, point[axis])))).collect()
}

struct Answer<'a> {
    request: &'a Request<'a>,
    plan: &'a Plan,
    oracle: Oracle,
    claim: Claim,
    outcome: Outcome,
    /// The valuations that the claim speaks of.
    needed: Vec<Vec<Value>>,
}

impl Answer<'_> {
    fn complete(&mut self) -> Result<()> {
        let options = self.request.options;
        let easiest = &self.plan.easiest;
        let upward = self.plan.upward();
        self.oracle.elastic =
            if matches!(options.aim, Aim::Optimum(_)) { self.plan.free.clone() } else { upward.clone() };

        let works = self.oracle.works(easiest)?;
        let valuation = if works { self.improve(&upward)? } else { easiest.clone() };
        let fact = self.oracle.ask(&valuation)?;
        self.claim.verdict = self.claim.task.verdict(works);
        self.outcome.verdict = self.claim.verdict;
        self.outcome.valuation = self.claim.valuation.clone();
        let winner = self.oracle.facts[fact].method;
        self.outcome.engine = Some(winner.credit);
        self.outcome.search = Some(winner.name);
        self.outcome.witness = self.witness(&valuation)?;
        self.oracle.stats.saw_trace =
            self.oracle.facts.iter().any(|fact| !matches!(fact.evidence, Evidence::NoWitness(_)));
        if works && self.oracle.question.refuting {
            self.outcome.seen.extend(self.oracle.last_trace());
        }
        self.needed.push(valuation);

        if options.certify && !matches!(self.request.subject, Subject::Lasso(_)) {
            let certificate = match certify(&mut self.oracle, self.claim.clone(), &self.needed) {
                Err(Error::Limit(limit)) => {
                    return Err(limit.during(format!("while certifying `{}`", self.claim.verdict)).into());
                }
                other => other?,
            };
            self.outcome.certificate = Some(certificate);
        }
        if options.stats && works && !upward.is_empty() {
            self.measure();
        }
        Ok(())
    }

    /// Finds the valuation to report, given that some valuation works.
    fn improve(&mut self, upward: &[usize]) -> Result<Vec<Value>> {
        let Plan { easiest, free } = self.plan;
        let aim = &self.request.options.aim;
        let whole_budget = self.oracle.budget.clone();
        if *aim != Aim::Any {
            self.oracle.budget = whole_budget.share_of_time(SHARE_FOR_OPTIMISING);
        }
        let budget = self.oracle.budget.clone();
        let mut prospector = Prospector::new(&mut self.oracle, easiest)?;
        let mut front = Vec::new();
        let search = match aim {
            Aim::Any => Ok(()),
            Aim::Optimum(_) => prospector.optimum(easiest, free).map(drop),
            Aim::Pareto => prospector.fill_front(&mut front, easiest, upward, &budget),
        };
        let best = prospector.best;
        self.oracle.budget = whole_budget;
        let is_complete = match search {
            Err(Error::Limit(limit)) => {
                self.outcome.reason = Some(limit.to_string());
                self.oracle.budget.recovers();
                false
            }
            other => other.map(|()| true)?,
        };
        self.outcome.optimal = (*aim != Aim::Any).then_some(is_complete);

        front.sort();
        let best = front.first().cloned().unwrap_or(best);
        if *aim == Aim::Pareto {
            self.claim_front(front, upward, is_complete)?;
        } else if *aim != Aim::Any && is_complete && !free.is_empty() {
            self.claim_optimum(&best)?;
        }
        self.claim.valuation = Valuation::of(&self.oracle.question.formula, best.iter().copied().enumerate());
        Ok(best)
    }

    fn claim_front(&mut self, front: Vec<Vec<Value>>, axes: &[usize], is_complete: bool) -> Result<()> {
        self.outcome.pareto = Some(points(&self.oracle.question.formula, &front, axes));
        if is_complete {
            self.claim.pareto = self.outcome.pareto.clone().filter(|_| !axes.is_empty());
            self.needed = [corners(&self.plan.easiest, axes, &front, &self.oracle.budget)?, front].concat();
        }
        Ok(())
    }

    fn claim_optimum(&mut self, best: &[Value]) -> Result<()> {
        let order = &self.plan.free;
        let names = self.oracle.question.formula.params.clone();
        self.claim.optimal = true;
        self.claim.order = Some(order.iter().map(|&param| names[param].clone()).collect());
        for (param, better) in next_better(&self.oracle.question, best, order) {
            self.oracle.ask(&better)?;
            if let Some(witness) = self.witness(&better)? {
                self.outcome.next_better.push((names[param].clone(), witness));
            }
            self.needed.push(better);
        }
        Ok(())
    }

    /// The trace behind the fact that settles `valuation`, if it rests on one.
    fn witness(&self, valuation: &[Value]) -> Result<Option<Witness>> {
        let Some(fact) = self.oracle.lookup(valuation).map(|index| &self.oracle.facts[index]) else {
            return Ok(None);
        };
        // A chosen parameter that was left open has the value that this trace needs.
        let shown = |(param, &asked): (usize, &Value)| {
            if asked == Value::Unbounded { fact.valuation[param] } else { asked }
        };
        let valuation: Vec<Value> = valuation.iter().enumerate().map(shown).collect();
        let Oracle { question, budget, .. } = &self.oracle;
        let prefixes = self.request.prefixes;
        Ok(Some(match &fact.evidence {
            _ if matches!(self.request.subject, Subject::Lasso(_)) => return Ok(None),
            Evidence::NoWitness(_) => return Ok(None),
            Evidence::Folded(folded) => Witness::folded(question, folded, &valuation, prefixes, budget)?,
            Evidence::Lasso(family) | Evidence::Pumped(family) if prefixes => {
                Witness::finite(question, &family.run, budget)?
            }
            Evidence::Pumped(family) => Witness::new(question, family, true, &valuation, budget),
            Evidence::Lasso(family) => Witness::short(question, &family.run, &valuation, budget),
        }))
    }

    /// The paper's bounds, from the states `Q` of the coloured automaton and `S` of the model that a
    /// search reaches: `2(|Q||S| + 1)` for model checking, and `2(2|Q| + 1)` for satisfiability.
    fn measure(&mut self) {
        let start = Instant::now();
        let stats = self.oracle.stats.clone();
        let allowance = self.oracle.budget.share_of_time(SHARE_FOR_MEASURING).within(LONGEST_MEASURING);
        let sizes = self.oracle.measure(&self.plan.easiest, &allowance.with_fuel(MEASURING_ALLOWANCE));
        let factor = if self.oracle.question.refuting { 1 } else { 2 };
        self.oracle.stats = stats;
        self.oracle.stats.a_priori_bound =
            sizes.ok().map(|(automaton, model)| 2 * (factor * automaton as u64 * model as u64 + 1));
        self.oracle.stats.add_time("measure", start.elapsed());
    }
}
