//! Builds a *monitor* for each interval term of a core formula: a minimal deterministic automaton that
//! reads an interval from left to right, and says after each position whether the term holds so far.
//!
//! The construction goes by induction on terms. A Boolean connective is a product of automata. `<B> f`
//! remembers whether `f` has accepted a prefix. `<E> f` starts a run of `f` at each later position, and
//! so is a subset construction. What lies outside the interval is read from signals, which are facts
//! about one position: `<Bbar> f` asks whether the run of `f` will accept later, and `<Ebar> f` reads the
//! state of a second automaton that runs from the start of the trace.
//!
//! The technique is that of MONA (Henriksen and others, *Mona: monadic second-order logic in practice*,
//! TACAS 1995). Transitions are shared decision diagrams, only reachable states are built, and each
//! result is minimised before anything is built on it. The translation itself is our own: Bozzelli and
//! Peron (*Parametric interval temporal logic over infinite words*, GandALF 2022) reach automata through
//! hybrid logic instead. Nothing here is trusted, since the checker compares each monitor with the
//! definition of its term.

mod diagram;
mod minimise;
mod subsets;

use rustc_hash::FxHashMap;

use self::diagram::{Explorer, explore};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::certificate::{Decision, Monitor, Monitors, Outlook, Signal, TermMonitor, View};
use crate::trusted::formula::Formula;
use crate::trusted::lower::{Core, Reach, Term};
use crate::trusted::verify::obligations::sequence_monitor;

const EXCERPT_LENGTH: usize = 120;

/// A limit names the subformula of `formula` whose monitor was growing.
pub fn monitors(formula: &Formula, core: &Core, budget: &Budget) -> Result<Monitors, Limit> {
    monitors_reusing(None, formula, core, budget)
}

/// The same, taking over each monitor of an `earlier` translation whose term is unchanged. Between
/// two valuations, those are the terms without a parameter.
pub fn monitors_reusing(
    earlier: Option<(&Core, &Monitors)>,
    formula: &Formula,
    core: &Core,
    budget: &Budget,
) -> Result<Monitors, Limit> {
    let (mut monitors, mut is_unchanged) = (Monitors::default(), vec![false; core.size()]);
    let was_used = earlier.map_or_else(Vec::new, |(old, _)| old.used());
    for term in core.used() {
        let has_old_operands =
            core[term].operands().iter().all(|operand| operand.node() == 0 || is_unchanged[operand.node()]);
        // The number of a pattern does not tell which counts it has.
        let is_comparable = has_old_operands && !matches!(core[term], Term::Accepted(..));
        let same = earlier.filter(|(old, _)| {
            is_comparable && was_used.binary_search(&term).is_ok() && old[term] == core[term]
        });
        is_unchanged[term] = same.is_some();
        if core[term].is_signal() {
            continue;
        }
        let name_culprit = |limit: Limit| {
            let culprit = formula.excerpt(core.origin(term).unwrap_or(formula.root()), EXCERPT_LENGTH);
            limit.during(format!("while building the monitor of `{culprit}`"))
        };
        let monitor = match same {
            Some((_, old)) => old.of(term).clone(),
            None => minimal(term as u32, core, &monitors, budget).map_err(name_culprit)?,
        };
        monitors.0.push(monitor);
    }
    Ok(monitors)
}

fn minimal(index: u32, core: &Core, done: &Monitors, budget: &Budget) -> Result<TermMonitor, Limit> {
    let (raw, history) = construct(index, core, done, budget)?;
    Ok(TermMonitor { term: index, monitor: minimise::minimise(&raw, budget)?, history })
}

fn construct(
    index: u32,
    core: &Core,
    done: &Monitors,
    budget: &Budget,
) -> Result<(Monitor, Option<Monitor>), Limit> {
    let monitor = match core[index as usize] {
        Term::Throughout(signal) => atom(signal, true, |so_far, now| (so_far && now, so_far && now), budget),
        Term::Last(signal) => atom(signal, (), |(), now| (now, ()), budget),
        Term::First(signal) => {
            atom(signal, None, |first, now| (first.unwrap_or(now), first.or(Some(now))), budget)
        }
        Term::AtMostOnce(signal) => {
            atom(signal, 0, |count, now| (count + u8::from(now) < 2, 2.min(count + u8::from(now))), budget)
        }
        Term::Short(length) => {
            explore(length, budget, |out, left| Ok(out.go(left > 0, left.saturating_sub(1))))
        }
        Term::Both(f, g) => product(done.view(f), done.view(g), |f, g| f && g, budget),
        Term::Differ(f, g) => product(done.view(f), done.view(g), |f, g| f != g, budget),
        Term::Prefix(reach, f) => prefix(reach, done.view(f), budget),
        Term::Extended(reach, f) => extended(index, reach, done.view(f), budget),
        Term::Suffix(reach, f) => subsets::suffix(reach, done.view(f), budget),
        Term::Accepted(number, list) => {
            let (pattern, leaves) = core.pattern(number, list);
            sequence_monitor(pattern, &leaves, budget)
        }
        Term::Preceded(f) => {
            let (monitor, history) = subsets::preceded(index, done.view(f), budget)?;
            return Ok((monitor, Some(history)));
        }
        _ => unreachable!("a signal has no monitor"),
    };
    Ok((monitor?, None))
}

/// A monitor of one signal or its negation, from a function that gives its answer and its next memory.
fn atom<M: diagram::Key>(
    signal: Lit,
    start: M,
    step: fn(M, bool) -> (bool, M),
    budget: &Budget,
) -> Result<Monitor, Limit> {
    explore(start, budget, |out, memory| {
        let steps = [false, true].map(|value| step(memory, value != signal.is_negated()));
        let [low, high] = steps.map(|(accept, next)| out.go(accept, next));
        Ok(out.diagram.test(Signal(signal.node() as u32, 0), low, high))
    })
}

fn product(
    f: View<'_>,
    g: View<'_>,
    connect: fn(bool, bool) -> bool,
    budget: &Budget,
) -> Result<Monitor, Limit> {
    let mut product = Product { f, g, connect, budget, done: FxHashMap::default() };
    explore((0, 0), budget, |out, (a, b)| product.combine(out, f.root(a), g.root(b)))
}

struct Product<'a> {
    f: View<'a>,
    g: View<'a>,
    connect: fn(bool, bool) -> bool,
    budget: &'a Budget,
    done: FxHashMap<(u32, u32), u32>,
}

impl Product<'_> {
    fn combine(&mut self, out: &mut Explorer<(u32, u32)>, a: u32, b: u32) -> Result<u32, Limit> {
        let (f, g) = (self.f, self.g);
        let signal = match (f.decision(a), g.decision(b)) {
            (Decision::Go(f_says, a), Decision::Go(g_says, b)) => {
                return Ok(out.go((self.connect)(f_says, g_says), (a, b)));
            }
            (Decision::If(one, ..), Decision::If(other, ..)) => one.min(other),
            (Decision::If(signal, ..), _) | (_, Decision::If(signal, ..)) => signal,
        };
        if let Some(&known) = self.done.get(&(a, b)) {
            return Ok(known);
        }
        self.budget.check()?;
        let mut when =
            |value| deeper(|| self.combine(out, f.follow(a, signal, value), g.follow(b, signal, value)));
        let (low, high) = (when(false)?, when(true)?);
        let result = out.diagram.test(signal, low, high);
        self.done.insert((a, b), result);
        Ok(result)
    }
}

/// `<B> f`. The state is that of `f`, or nothing once `f` has accepted.
fn prefix(reach: Reach, f: View<'_>, budget: &Budget) -> Result<Monitor, Limit> {
    let mut copies = FxHashMap::default();
    explore(Some(0), budget, |out, state| match state {
        None => Ok(out.go(true, None)),
        Some(state) => {
            Ok(out.copy(&|at| f.decision(at), f.root(state), &mut copies, &|out, accept, next| {
                out.go(accept && reach == Reach::Weak, Some(next).filter(|_| !accept))
            }))
        }
    })
}

/// `<Bbar> f`. The new signals are the greatest so far, so they belong at the leaves.
fn extended(term: u32, reach: Reach, f: View<'_>, budget: &Budget) -> Result<Monitor, Limit> {
    let mut copies = FxHashMap::default();
    let leaf = |out: &mut Explorer<u32>, accept: bool, next: u32| match f.outlook(next) {
        Outlook::Open if !accept || reach == Reach::Strict => {
            let (low, high) = (out.go(false, next), out.go(true, next));
            out.diagram.test(Signal(term, next), low, high)
        }
        outlook => out.go(outlook == Outlook::AtOnce || accept && reach == Reach::Weak, next),
    };
    explore(0, budget, |out, state| Ok(out.copy(&|at| f.decision(at), f.root(state), &mut copies, &leaf)))
}
