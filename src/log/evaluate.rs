//! The signal of each term of a core formula, operands first.
//!
//! The operators of LTL work on 64 positions at once. An interval term has a monitor, as for the
//! engines, and the terms that read one are computed by `passes` of it over the log.

use super::Signal;
use super::passes::{Facts, Reader};
use crate::monitor;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::Formula;
use crate::trusted::lower::{Core, Length, Term, lower};

/// Where `formula`, which has no parameters, is true on a single position.
pub fn signal(formula: &Formula, props: &[Signal], budget: &Budget) -> Result<Signal, Limit> {
    let core = lower(formula, false, &[], budget)?.with_counters(budget)?;
    let monitors = monitor::monitors(formula, &core, budget)?;
    let (mut facts, plan) = (Facts::default(), plan(&core));
    // A signal is dropped after its last reader, unless a monitor may read it.
    let mut last_reader = vec![0; core.size()];
    for &(term, operands, _) in &plan {
        let until = if core[term].is_signal() { term } else { usize::MAX };
        operands
            .iter()
            .for_each(|operand| last_reader[operand.node()] = until.max(last_reader[operand.node()]));
    }
    for (term, operands, steps) in plan {
        budget.check()?;
        let [f, g] = operands.map(|operand| facts.signal(operand));
        let reader = || Reader::new(monitors.view(operands[0]), &facts, budget);
        let signal = match core[term] {
            Term::False => Signal::constant(false),
            Term::Prop(prop) => props[prop as usize].clone(),
            Term::And(..) => f.and(&g),
            Term::Next(_) => f.next(steps),
            Term::Previous(_) => f.previous(steps),
            Term::Within(steps, _) => f.within(steps as usize, Signal::next),
            Term::Until(..) => f.until(&g),
            Term::Since(..) => f.since(&g),
            Term::Ahead(_) => reader()?.futures()?.of_state(0),
            Term::SoFar(_) => reader()?.so_far()?,
            Term::Begins(length, _) => reader()?.begins(length)?,
            Term::Ends(length, operand) => match (length, core[operand.node()]) {
                (Length::AtMost(length), Term::First(signal)) => facts
                    .signal(signal.negate_if(operand.is_negated()))
                    .within(length as usize - 1, Signal::previous),
                _ => reader()?.ends(length)?,
            },
            Term::Extended(..) => {
                let futures = reader()?.futures()?;
                facts.futures.insert(term as u32, futures);
                continue;
            }
            Term::Preceded(_) => {
                let history = monitors
                    .of(term)
                    .history
                    .iter()
                    .map(|it| Reader::new(it.view(), &facts, budget)?.states());
                let states = history.collect::<Result<Vec<_>, _>>()?.concat();
                facts.histories.insert(term as u32, states);
                continue;
            }
            _ => continue,
        };
        facts.signals.insert(term as u32, signal);
        let finished = operands.iter().filter(|operand| last_reader[operand.node()] == term);
        finished.for_each(|operand| _ = facts.signals.remove(&(operand.node() as u32)));
    }
    Ok(facts.signal(core.root))
}

/// The terms to compute, each with its operands. A chain of `X` or of `Y` is one shift by so many steps.
fn plan(core: &Core) -> Vec<(usize, [Lit; 2], usize)> {
    let (mut is_needed, mut plan) = (vec![false; core.size()], Vec::new());
    is_needed[core.root.node()] = true;
    for term in (0..core.size()).rev() {
        if is_needed[term] {
            let (mut operands, mut steps) = (core[term].operands(), 1);
            while let (Term::Next(_), Term::Next(inner)) | (Term::Previous(_), Term::Previous(inner)) =
                (core[term], core[operands[0].node()])
                && !operands[0].is_negated()
                && !is_needed[operands[0].node()]
            {
                (operands[0], steps) = (inner, steps + 1);
            }
            operands.iter().for_each(|operand| is_needed[operand.node()] = true);
            plan.push((term, operands, steps));
        }
    }
    plan.reverse();
    plan
}
