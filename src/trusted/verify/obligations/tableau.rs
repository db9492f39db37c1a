//! The automaton of a core formula, as Boolean functions of one position.
//!
//! What a position says about its neighbours is a variable, like the variable for `X f` in a symbolic
//! tableau for LTL. A *link* ties it to a function of the next or the previous position. Giving every
//! variable its true value satisfies all links. A state of the automaton is a set of *promises*: values
//! of links, which the next position has to bear out.
//!
//! Links alone would let an *eventuality*, such as `F p`, be put off for ever. The breakpoint
//! construction prevents that (Miyano and Hayashi, *Alternating finite automata on ω-words*, Theoretical
//! Computer Science, 1984). It takes the eventualities that are open now, and tracks them until all are
//! met. That moment is a *breakpoint*, at which it takes the open ones anew, and a fair run has
//! infinitely many breakpoints. To track an eventuality, its link's function is replaced by a `tracked`
//! form, which raises a flag on whichever link the eventuality is put off to. A breakpoint is a position
//! with no flag raised. On a trace that satisfies the formula every eventuality is met in the end, so if
//! no flag is raised without need, breakpoints recur.
//!
//! So each trace that satisfies the formula has a fair run. The checker needs no more than that.

use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit, width};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::deeper;
use crate::trusted::certificate::{Decision, Monitors, Outlook, Signal, View};
use crate::trusted::lower::{Core, Term};

#[derive(Debug, Default)]
pub struct Tableau {
    pub aig: Aig,
    pub props: Vec<Lit>,
    pub links: Vec<Link>,
    /// The links whose `next` is the variable. They are false at the first position.
    pub past: Vec<u32>,
    /// What the formula demands of the first position.
    pub root: Lit,
    /// The number of fairness conditions: one for each monitor or `Until` that has eventualities.
    pub conditions: usize,
}

/// `now` is true at a position exactly when `next` is true at the following one.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub now: Lit,
    pub next: Lit,
    pub eventuality: Option<Eventuality>,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug)]
pub struct Eventuality {
    pub flag: Lit,
    pub tracked: Lit,
    pub condition: usize,
}

/// Where a link stands among those that imply it or follow from it. The checker reads only the deadlines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Incomparable,
    /// The signal holds within so many steps.
    Deadline(Lit, u32),
    /// The monitor of this term accepts some time, from this state.
    Monitor(Lit, u32),
}

impl Tableau {
    /// `monitors` must have the shape that the checker demands.
    pub fn new(core: &Core, monitors: &Monitors, budget: &Budget) -> Result<Tableau, Limit> {
        let mut tableau = Tableau::default();
        tableau.props = (0..core.props).map(|_| tableau.aig.variable()).collect();
        let signals = vec![Vec::new(); core.size()];
        let (deadlines, prospects) = Default::default();
        let mut builder = Builder { tableau, monitors, budget, signals, deadlines, prospects };
        for term in core.used() {
            budget.check()?;
            builder.signals[term] = builder.define(term, core[term])?;
        }
        builder.tableau.root = builder.signal(core.root);
        Ok(builder.tableau)
    }

    /// What the first position must satisfy.
    pub fn start(&self) -> impl Iterator<Item = Lit> + '_ {
        self.past.iter().map(|&link| !self.links[link as usize].next).chain([self.root])
    }

    /// What each position passes on to the next.
    pub fn remembered(&self) -> impl Iterator<Item = Lit> + '_ {
        self.past.iter().map(|&link| self.links[link as usize].now)
    }

    /// What a position must do to lead to the state with these promises and tracked links. A `pending`
    /// condition goes on tracking the links that are flagged; any other has reached a breakpoint.
    pub fn guard<'a>(
        &'a self,
        promises: &'a [Lit],
        tracked: &'a [u32],
        pending: &'a Bits,
    ) -> impl Iterator<Item = Lit> + 'a {
        let made =
            promises.iter().map(|promise| self.links[promise.node()].now.negate_if(promise.is_negated()));
        made.chain(
            self.eventualities(tracked)
                .filter(|eventuality| pending.contains(eventuality.condition))
                .map(|eventuality| eventuality.flag),
        )
    }

    pub fn eventualities<'a>(&'a self, tracked: &'a [u32]) -> impl Iterator<Item = Eventuality> + 'a {
        tracked.iter().filter_map(|&link| self.links[link as usize].eventuality)
    }

    /// What a position must satisfy after one that made these links true or false.
    pub fn demands<'a>(&'a self, promises: &'a [Lit], tracked: &'a [u32]) -> impl Iterator<Item = Lit> + 'a {
        let promised =
            promises.iter().map(|promise| self.links[promise.node()].next.negate_if(promise.is_negated()));
        promised.chain(self.eventualities(tracked).map(|eventuality| eventuality.tracked))
    }

    /// For each literal, whether the formula can depend on its being true.
    pub fn read_literals(&self) -> Vec<bool> {
        let mut meaning = vec![Vec::new(); 2 * self.aig.size()];
        for (index, link) in (0..).zip(&self.links) {
            if self.past.binary_search(&index).is_ok() {
                meaning[link.next.index()] = vec![link.now, !link.now];
                meaning[(!link.next).index()] = vec![link.now, !link.now];
            } else {
                let eventuality = link
                    .eventuality
                    .into_iter()
                    .flat_map(|eventuality| [eventuality.flag, eventuality.tracked]);
                meaning[link.now.index()] = eventuality.chain([link.next]).collect();
                meaning[(!link.now).index()] = vec![!link.next];
            }
        }
        let (mut read, mut todo) = (vec![false; meaning.len()], vec![self.root]);
        while let Some(lit) = todo.pop() {
            if !std::mem::replace(&mut read[lit.index()], true) {
                let operands = self.aig.gate(lit.node()).into_iter().flat_map(|(a, b)| [a, b]);
                todo.extend(
                    operands
                        .map(|operand| operand.negate_if(lit.is_negated()))
                        .chain(meaning[lit.index()].drain(..)),
                );
            }
        }
        read
    }
}

struct Builder<'a> {
    tableau: Tableau,
    monitors: &'a Monitors,
    budget: &'a Budget,
    /// The literals of each term's signals, by index.
    signals: Vec<Vec<Lit>>,
    /// For a signal, "it holds within `n` steps" by `n`.
    deadlines: FxHashMap<Lit, Vec<Lit>>,
    prospects: FxHashMap<Lit, Prospects>,
}

/// Whether a monitor will accept some time.
#[derive(Clone)]
struct Prospects {
    /// Beginning here.
    from_start: Lit,
    /// From each state, reading on from the next position.
    later: Vec<Lit>,
}

impl Builder<'_> {
    fn signal(&self, term: Lit) -> Lit {
        self.signals[term.node()][0].negate_if(term.is_negated())
    }

    fn define(&mut self, index: usize, term: Term) -> Result<Vec<Lit>, Limit> {
        let signal = match term {
            Term::False => Lit::FALSE,
            Term::Prop(prop) => self.tableau.props[prop as usize],
            Term::And(a, b) => {
                let (a, b) = (self.signal(a), self.signal(b));
                self.tableau.aig.and(a, b)
            }
            Term::Next(a) => self.next(self.signal(a), Strength::Incomparable),
            Term::Within(steps, a) => self.within(steps, self.signal(a))?,
            Term::Until(a, b) => self.until(self.signal(a), self.signal(b)),
            Term::Previous(a) => {
                let before = self.tableau.aig.variable();
                self.remember(self.signal(a), before);
                before
            }
            Term::Since(a, b) => {
                let (a, b, before) = (self.signal(a), self.signal(b), self.tableau.aig.variable());
                let since = self.unfold(a, b, before);
                self.remember(since, before);
                since
            }
            Term::Ahead(f) => self.prospects(f)?.from_start,
            Term::SoFar(f) => self.run_from_start(self.monitors.view(f))?.1,
            Term::Extended(_, f) => return Ok(self.prospects(f)?.later),
            Term::Preceded(_) => match &self.monitors.of(index).history {
                Some(history) => return Ok(self.run_from_start(history.view())?.0),
                None => return Ok(Vec::new()),
            },
            _ => return Ok(Vec::new()),
        };
        Ok(vec![signal])
    }

    fn next(&mut self, next: Lit, strength: Strength) -> Lit {
        let now = self.tableau.aig.variable();
        self.tableau.links.push(Link { now, next, eventuality: None, strength });
        now
    }

    fn remember(&mut self, now: Lit, next: Lit) {
        self.tableau.past.push(self.tableau.links.len() as u32);
        self.tableau.links.push(Link { now, next, eventuality: None, strength: Strength::Incomparable });
    }

    /// `goal | (meanwhile & rest)`
    fn unfold(&mut self, meanwhile: Lit, goal: Lit, rest: Lit) -> Lit {
        let goes_on = self.tableau.aig.and(meanwhile, rest);
        self.tableau.aig.or(goal, goes_on)
    }

    fn within(&mut self, steps: u32, goal: Lit) -> Result<Lit, Limit> {
        let mut chain = self.deadlines.remove(&goal).unwrap_or_else(|| vec![goal]);
        for shorter in chain.len() - 1..steps as usize {
            self.budget.check()?;
            let rest = self.next(chain[shorter], Strength::Deadline(goal, shorter as u32));
            chain.push(self.tableau.aig.or(goal, rest));
        }
        Ok(self.deadlines.entry(goal).or_insert(chain)[steps as usize])
    }

    fn until(&mut self, meanwhile: Lit, goal: Lit) -> Lit {
        let (now, flag) = (self.tableau.aig.variable(), self.tableau.aig.variable());
        let flagged = self.tableau.aig.and(now, flag);
        let (next, tracked) = (self.unfold(meanwhile, goal, now), self.unfold(meanwhile, goal, flagged));
        let eventuality = Some(Eventuality { flag, tracked, condition: self.tableau.conditions });
        self.tableau.conditions += 1;
        self.tableau.links.push(Link { now, next, eventuality, strength: Strength::Incomparable });
        next
    }

    fn prospects(&mut self, term: Lit) -> Result<Prospects, Limit> {
        if let Some(known) = self.prospects.get(&term) {
            return Ok(known.clone());
        }
        let (view, aig) = (self.monitors.view(term), &mut self.tableau.aig);
        let later: Vec<Lit> = (0..view.states())
            .map(|state| match view.outlook(state) {
                Outlook::Never => Lit::FALSE,
                Outlook::AtOnce => Lit::TRUE,
                Outlook::Open => aig.variable(),
            })
            .collect();
        let next = self.decide(view, |accept, state| if accept { Lit::TRUE } else { later[state] })?;
        let eventualities = if may_recur(view) { self.eventualities(view, &later)? } else { Vec::new() };
        for state in (0..later.len()).filter(|&state| later[state].node() != 0) {
            let (eventuality, strength) =
                (eventualities.get(state).copied(), Strength::Monitor(term, state as u32));
            self.tableau.links.push(Link { now: later[state], next: next[state], eventuality, strength });
        }
        Ok(self.prospects.entry(term).or_insert(Prospects { from_start: next[0], later }).clone())
    }

    fn eventualities(&mut self, view: View<'_>, later: &[Lit]) -> Result<Vec<Eventuality>, Limit> {
        let (aig, condition) = (&mut self.tableau.aig, self.tableau.conditions);
        self.tableau.conditions += 1;
        let flags: Vec<Lit> =
            later.iter().map(|later| if later.node() == 0 { Lit::TRUE } else { aig.variable() }).collect();
        let flagged: Vec<Lit> =
            later.iter().zip(&flags).map(|(&later, &flag)| aig.and(later, flag)).collect();
        let tracked = self.decide(view, |accept, state| if accept { Lit::TRUE } else { flagged[state] })?;
        Ok(flags
            .into_iter()
            .zip(tracked)
            .map(|(flag, tracked)| Eventuality { flag, tracked, condition })
            .collect())
    }

    /// Runs a monitor from the first position. Returns the bits of its state before the current
    /// position, and whether it accepts there.
    fn run_from_start(&mut self, view: View<'_>) -> Result<(Vec<Lit>, Lit), Limit> {
        let bits: Vec<Lit> =
            (0..width(view.states() as usize)).map(|_| self.tableau.aig.variable()).collect();
        for (position, &bit) in bits.iter().enumerate() {
            let by_state = self.decide(view, |_, state| Lit::constant(state >> position & 1 == 1))?;
            let after = self.tableau.aig.select(&bits, &by_state);
            self.remember(after, bit);
        }
        let by_state = self.decide(view, |accept, _| Lit::constant(accept))?;
        let accepts = self.tableau.aig.select(&bits, &by_state);
        Ok((bits, accepts))
    }

    /// For each state, the function that follows its decisions and then is `outcome`.
    fn decide(&mut self, view: View<'_>, outcome: impl Fn(bool, usize) -> Lit) -> Result<Vec<Lit>, Limit> {
        let (mut lits, mut known) = (Vec::new(), FxHashMap::default());
        for decision in view.decisions() {
            self.budget.check()?;
            let lit = match decision {
                Decision::Go(accept, next) => outcome(accept, next as usize),
                Decision::If(Signal(term, index), low, high) => {
                    let (test, aig) = (self.signals[term as usize][index as usize], &mut self.tableau.aig);
                    let (if_low, if_high) = (lits[low as usize], lits[high as usize]);
                    // Where one side is always the better, the other need not be promised.
                    if implies(view, &lits, &mut known, (low, high), self.budget)? {
                        self.unfold(test, if_low, if_high)
                    } else if implies(view, &lits, &mut known, (high, low), self.budget)? {
                        self.unfold(!test, if_high, if_low)
                    } else {
                        aig.ite(test, if_high, if_low)
                    }
                }
            };
            lits.push(lit);
        }
        Ok(view.monitor.states.iter().map(|&root| lits[root as usize]).collect())
    }
}

/// Whether the function of one decision implies that of another, whatever the signals are.
fn implies(
    view: View<'_>,
    lits: &[Lit],
    known: &mut FxHashMap<(u32, u32), bool>,
    (strong, weak): (u32, u32),
    budget: &Budget,
) -> Result<bool, Limit> {
    let (a, b) = (lits[strong as usize], lits[weak as usize]);
    let obvious = a == Lit::FALSE || b == Lit::TRUE || a == b;
    let signal = view.tested(strong).into_iter().chain(view.tested(weak)).min();
    let Some(signal) = signal.filter(|_| !obvious) else { return Ok(obvious) };
    if let Some(&answer) = known.get(&(strong, weak)) {
        return Ok(answer);
    }
    budget.check()?;
    let mut when = |value| {
        let pair = (view.follow(strong, signal, value), view.follow(weak, signal, value));
        deeper(|| implies(view, lits, known, pair, budget))
    };
    let answer = when(false)? && when(true)?;
    known.insert((strong, weak), answer);
    Ok(answer)
}

/// Whether a run that has not accepted may go on for ever. It cannot if every step raises its state.
pub(super) fn may_recur(view: View<'_>) -> bool {
    let mut lowest_next: Vec<u32> = Vec::new();
    for decision in view.decisions() {
        lowest_next.push(match decision {
            Decision::Go(false, next) if view.outlook(next) == Outlook::Open => next,
            Decision::Go(..) => u32::MAX,
            Decision::If(_, low, high) => lowest_next[low as usize].min(lowest_next[high as usize]),
        });
    }
    (0..view.states()).any(|state| lowest_next[view.root(state) as usize] <= state)
}
