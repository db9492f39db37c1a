//! Checks each monitor against the definition of its term and the monitors of its operands.
//!
//! The monitor and the definition are walked together through every combination of signals, and
//! must agree on acceptance throughout. By induction on terms, each monitor then accepts exactly
//! the intervals on which its term is true.

use rustc_hash::FxHashSet;

use super::obligations::sequence_monitor;
use super::refusal::{Condition, Refusal, require};
use super::suffixes;
use crate::support::budget::Budget;
use crate::trusted::base::aig::{Lit, width};
use crate::trusted::certificate::{Decision, Monitor, Monitors, Outlook, Signal, TermMonitor, View};
use crate::trusted::lower::{Core, Reach, Term};

pub fn check(core: &Core, monitors: &Monitors, budget: &Budget) -> Result<(), Refusal> {
    let used = core.used();
    let needed = used.iter().copied().filter(|&term| !core[term].is_signal());
    let given = monitors.0.iter().map(|entry| entry.term as usize);
    require!(
        MonitorWellFormed,
        needed.eq(given),
        "the monitors are not those of the formula's interval terms"
    );

    // How many signals each term offers. A term gets its own only once they are known to be defined.
    let mut offered = vec![0; core.size()];
    for term in used {
        if core[term].is_signal() {
            offered[term] = 1;
            continue;
        }
        let TermMonitor { monitor, history, .. } = monitors.of(term);
        offered[term] = match (core[term], history) {
            (Term::Preceded(_), Some(history)) => {
                check_shape(term, history, &offered)?;
                width(history.states.len()) as u32
            }
            (Term::Preceded(_), None) | (_, Some(_)) => {
                let detail = format!("term {term} must have a history if it is an <Ebar>, and only then");
                return Err(Condition::MonitorWellFormed.broken(detail));
            }
            (Term::Extended(_, operand), None) => monitors.view(operand).states(),
            _ => 0,
        };
        check_shape(term, monitor, &offered)?;
        let agrees = agrees(term as u32, core, monitors, budget)?;
        require!(MonitorAgrees, agrees, "the monitor of term {term} is wrong on some interval");
    }
    Ok(())
}

fn check_shape(term: usize, monitor: &Monitor, offered: &[u32]) -> Result<(), Refusal> {
    let Monitor { states, decisions } = monitor;
    let is_sound = |(index, decision): (u32, &Decision)| match *decision {
        Decision::Go(_, next) => (next as usize) < states.len(),
        Decision::If(Signal(source, signal), low, high) => {
            low < index && high < index && offered.get(source as usize).is_some_and(|&count| signal < count)
        }
    };
    let roots_exist = !states.is_empty() && states.iter().all(|&root| (root as usize) < decisions.len());
    let sound = roots_exist && (0..).zip(decisions).all(is_sound);
    require!(MonitorWellFormed, sound, "the monitor of term {term} refers to something that is not there");
    Ok(())
}

fn agrees(index: u32, core: &Core, monitors: &Monitors, budget: &Budget) -> Result<bool, Refusal> {
    let TermMonitor { monitor, history, .. } = monitors.of(index as usize);
    let (claimed, view) = (monitor.view(), |operand| monitors.view(operand));
    let (no, yes) = (false, true);
    let definition = match core[index as usize] {
        Term::Both(f, g) => return in_lockstep(claimed, view(f), view(g), |f, g| f && g, budget),
        Term::Differ(f, g) => return in_lockstep(claimed, view(f), view(g), |f, g| f != g, budget),
        Term::Suffix(reach, f) => return Ok(suffixes::is_suffix(claimed, reach, view(f), budget)?),
        Term::Preceded(f) => {
            let Some(history) = history else { return Ok(false) };
            return Ok(suffixes::is_preceded(index, claimed, history.view(), view(f), budget)?);
        }
        Term::Accepted(number, list) => {
            let (pattern, leaves) = core.pattern(number, list);
            sequence_monitor(pattern, &leaves, budget)?
        }
        Term::Prefix(reach, f) => prefix(reach, view(f)),
        Term::Extended(reach, f) => extended(index, reach, view(f)),
        // A right monitor counts up to the length. So no table is made that is larger than the certificate.
        Term::Short(length) if claimed.states() <= length => return Ok(false),
        Term::Short(length) => Monitor {
            states: (0..=length).collect(),
            decisions: (0..=length).map(|read| Decision::Go(read < length, length.min(read + 1))).collect(),
        },
        Term::Throughout(signal) => table(signal, &[[(no, 1), (yes, 0)], [(no, 1), (no, 1)]]),
        Term::Last(signal) => table(signal, &[[(no, 0), (yes, 0)]]),
        Term::First(signal) => table(signal, &[[(no, 1), (yes, 2)], [(no, 1); 2], [(yes, 2); 2]]),
        Term::AtMostOnce(signal) => table(signal, &[[(yes, 0), (yes, 1)], [(yes, 1), (no, 2)], [(no, 2); 2]]),
        _ => return Ok(false),
    };
    in_lockstep(claimed, definition.view(), definition.view(), |f, _| f, budget)
}

/// Whether `claimed` accepts exactly when `connect` says so of `f` and `g`.
fn in_lockstep(
    claimed: View<'_>,
    f: View<'_>,
    g: View<'_>,
    connect: fn(bool, bool) -> bool,
    budget: &Budget,
) -> Result<bool, Refusal> {
    let views = [claimed, f, g];
    let mut todo = vec![views.map(|view| view.root(0))];
    let mut seen = FxHashSet::default();
    while let Some(at) = todo.pop() {
        budget.check()?;
        if !seen.insert(at) {
            continue;
        }
        if let Some(signal) = (0..3).filter_map(|side| views[side].tested(at[side])).min() {
            todo.extend(
                [false, true].map(|value| [0, 1, 2].map(|side| views[side].follow(at[side], signal, value))),
            );
        } else if let [Decision::Go(says, c), Decision::Go(f_says, a), Decision::Go(g_says, b)] =
            [0, 1, 2].map(|side| views[side].decision(at[side]))
        {
            if says != connect(f_says, g_says) {
                return Ok(false);
            }
            todo.push([claimed.root(c), f.root(a), g.root(b)]);
        }
    }
    Ok(true)
}

/// A monitor of one signal: for each state, what to do when it is false and when it is true.
fn table(signal: Lit, rows: &[[(bool, u32); 2]]) -> Monitor {
    let mut monitor = Monitor::default();
    for row in rows {
        let [no, yes] = row.map(|(accept, next)| push(&mut monitor, Decision::Go(accept, next)));
        let (low, high) = if signal.is_negated() { (yes, no) } else { (no, yes) };
        let root = push(&mut monitor, Decision::If(Signal(signal.node() as u32, 0), low, high));
        monitor.states.push(root);
    }
    monitor
}

/// `<B> f`: once `f` has accepted, go to a new state that always accepts.
fn prefix(reach: Reach, f: View<'_>) -> Monitor {
    let satisfied = f.states();
    let mut monitor = rewrite(f, |_, accept, next| match accept {
        true => Decision::Go(reach == Reach::Weak, satisfied),
        false => Decision::Go(false, next),
    });
    let always = push(&mut monitor, Decision::Go(true, satisfied));
    monitor.states.push(always);
    monitor
}

/// `<Bbar> f`: accept if `f` will accept later from the state that it reaches.
fn extended(term: u32, reach: Reach, f: View<'_>) -> Monitor {
    rewrite(f, |monitor, accept, next| match f.outlook(next) {
        _ if accept && reach == Reach::Weak => Decision::Go(true, next),
        Outlook::Never => Decision::Go(false, next),
        Outlook::AtOnce => Decision::Go(true, next),
        Outlook::Open => {
            let [low, high] = [false, true].map(|accept| push(monitor, Decision::Go(accept, next)));
            Decision::If(Signal(term, next), low, high)
        }
    })
}

/// A copy of a monitor with each `Go` replaced.
fn rewrite(view: View<'_>, replace: impl Fn(&mut Monitor, bool, u32) -> Decision) -> Monitor {
    let (mut monitor, mut copies) = (Monitor::default(), Vec::new());
    for decision in view.decisions() {
        let copy = match decision {
            Decision::Go(accept, next) => replace(&mut monitor, accept, next),
            Decision::If(signal, low, high) => {
                Decision::If(signal, copies[low as usize], copies[high as usize])
            }
        };
        copies.push(push(&mut monitor, copy));
    }
    monitor.states = view.monitor.states.iter().map(|&root| copies[root as usize]).collect();
    monitor
}

fn push(monitor: &mut Monitor, decision: Decision) -> u32 {
    monitor.decisions.push(decision);
    monitor.decisions.len() as u32 - 1
}
