//! The testers of interval terms, which follow runs of a monitor.
//!
//! The monitor is deterministic, so runs that reach the same state agree from then on, and one token for
//! each state is enough. The token's age is compared with the bound on the length, which
//! `lower::counters` has taken out of the monitor.

use itertools::Itertools;

use super::tokens::{Keep, Registers, Token};
use super::{Demand, Testers};
use crate::support::error::Limit;
use crate::trusted::base::aig::{Lit, width};
use crate::trusted::certificate::{Decision, Outlook, View};
use crate::trusted::lower::Length;
use crate::trusted::verify::obligations::tableau::may_recur;

/// The runs of a monitor on intervals of some lengths.
#[derive(Clone, Copy)]
struct Runs<'a> {
    view: View<'a>,
    length: Length,
    keep: Keep,
    /// Whether a run is of no more interest once it has accepted.
    ends_by_accepting: bool,
}

/// What some runs do on one position.
struct Moves {
    /// By state, for the next position.
    next: Vec<Token>,
    accepts: Lit,
    /// Some run has lost its last chance to accept.
    fails: Lit,
}

impl<'a> Runs<'a> {
    /// Of two runs in one state, the token keeps the one that accepts less readily if `all` must
    /// accept, and else the one that accepts more readily.
    fn new(view: View<'a>, length: Length, all: bool, ends_by_accepting: bool) -> Self {
        let youth_helps = matches!(length, Length::AtMost(_));
        Runs {
            view,
            length,
            keep: if youth_helps == all { Keep::Oldest } else { Keep::Youngest },
            ends_by_accepting,
        }
    }

    fn none(self) -> Vec<Token> {
        vec![Token::new(Lit::FALSE, self.length); self.view.states() as usize]
    }
}

impl Testers<'_> {
    /// Demands that each run accepts some time, or else that none ever does. A run begins at `demand`,
    /// and one goes on from each state at the next position if `later` says so.
    pub(super) fn decide_runs(
        &mut self,
        view: View<'_>,
        length: Length,
        accept: bool,
        demand: Demand,
        later: &[Lit],
    ) -> Result<(), Limit> {
        if later.iter().chain([&demand.now]).all(|&begins| begins == Lit::FALSE) {
            return Ok(());
        }
        let runs = Runs::new(view, length, accept, true);
        let loaded = self.load(runs, later);
        let Moves { mut next, accepts, fails } = self.step(runs, &loaded, demand.now)?;
        for (token, &begins) in next.iter_mut().zip(later) {
            token.merge(&mut self.circuit.aig, &Token::new(begins, length), runs.keep);
        }
        self.store(runs, &loaded, &next);
        self.forbid(if accept { fails } else { accepts }, Lit::TRUE);

        let is_bounded = matches!(length, Length::AtMost(_));
        if accept || is_bounded {
            let busy = self.any_live(&next);
            self.comes_to_rest(demand, busy);
        }
        if accept && demand.recurs() && !is_bounded && (length != Length::Any || may_recur(view)) {
            // The breakpoint construction of Miyano and Hayashi. New runs keep coming, so a copy follows
            // just those that were under way at the last breakpoint. The next is when they have accepted.
            let copy = self.load(runs, later);
            let left = self.step(runs, &copy, Lit::FALSE)?.next;
            let breakpoint = !self.any_live(&left);
            let aig = &mut self.circuit.aig;
            let renewed = next.iter().zip(&left).map(|(all, left)| Token::choose(aig, breakpoint, all, left));
            let renewed = renewed.collect_vec();
            self.store(runs, &copy, &renewed);
            self.circuit.fair.push(breakpoint);
        }
        Ok(())
    }

    /// Whether one of the runs that began at any position accepts here.
    pub(super) fn run_from_everywhere(&mut self, view: View<'_>, length: Length) -> Result<Lit, Limit> {
        let runs = Runs::new(view, length, false, false);
        let loaded = self.load(runs, &[]);
        let Moves { next, accepts, .. } = self.step(runs, &loaded, Lit::TRUE)?;
        self.store(runs, &loaded, &next);
        Ok(accepts)
    }

    /// The one run that began at the first position: its state in binary, and whether it accepts here.
    pub(super) fn run_from_start(&mut self, view: View<'_>) -> Result<(Vec<Lit>, Lit), Limit> {
        let (runs, aig) = (Runs::new(view, Length::Any, false, false), &mut self.circuit.aig);
        let bits = (0..width(view.states() as usize)).map(|_| aig.variable()).collect_vec();
        let is_in = |state: u32| {
            let places = bits.iter().enumerate().rev();
            Token::new(
                aig.all(places.map(|(place, bit)| bit.negate_if(state >> place & 1 == 0))),
                Length::Any,
            )
        };
        let tokens = (0..view.states()).map(is_in).collect_vec();
        let leaves = self.follow(runs, &tokens)?;
        for (place, &bit) in bits.iter().enumerate() {
            let setting = leaves.iter().filter(|(_, state, _)| state >> place & 1 == 1);
            let next = self.circuit.aig.any(setting.map(|(.., token)| token.live));
            self.add_latch(bit, next);
        }
        let accepting = leaves.iter().filter(|(accepts, ..)| *accepts);
        Ok((bits, self.circuit.aig.any(accepting.map(|(.., token)| token.live))))
    }

    /// A register for each state in which a run that still matters can wait.
    fn load(&mut self, runs: Runs<'_>, later: &[Lit]) -> Vec<Token> {
        let accepting_ends = runs.ends_by_accepting && !matches!(runs.length, Length::Above(_));
        let entered = runs.view.decisions().filter_map(|decision| match decision {
            Decision::Go(accepts, next) if runs.view.outlook(next) != Outlook::Never => {
                (!accepts || !accepting_ends).then_some(next as usize)
            }
            _ => None,
        });
        let mut tokens = runs.none();
        for state in entered.chain(later.iter().positions(|&begins| begins != Lit::FALSE)).sorted().dedup() {
            tokens[state] = Registers::load(&mut self.circuit.aig, runs.length);
        }
        tokens
    }

    fn store(&mut self, runs: Runs<'_>, loaded: &[Token], next: &[Token]) {
        for (loaded, next) in loaded.iter().zip(next).filter(|(loaded, _)| loaded.live != Lit::FALSE) {
            self.registers.store(&mut self.circuit, loaded, next, runs.length);
        }
    }

    fn any_live(&mut self, tokens: &[Token]) -> Lit {
        self.circuit.aig.any(tokens.iter().map(|token| token.live))
    }

    /// Moves the `waiting` runs over this position, together with one that `begins` here.
    fn step(&mut self, runs: Runs<'_>, waiting: &[Token], begins: Lit) -> Result<Moves, Limit> {
        let (mut tokens, Runs { view, length, keep, .. }) = (waiting.to_vec(), runs);
        tokens[0].merge(&mut self.circuit.aig, &Token::new(begins, length), keep);
        let mut moves = Moves { next: runs.none(), accepts: Lit::FALSE, fails: Lit::FALSE };
        for (accepts, state, token) in self.follow(runs, &tokens)? {
            let aig = &mut self.circuit.aig;
            let counts = if accepts { token.is_ripe(aig, length) } else { Lit::FALSE };
            let accepted = aig.and(token.live, counts);
            moves.accepts = aig.or(moves.accepts, accepted);
            let rest = if runs.ends_by_accepting { token.only_if(aig, !counts) } else { token };
            if view.outlook(state) == Outlook::Never {
                moves.fails = aig.or(moves.fails, rest.live);
            } else {
                moves.next[state as usize].merge(aig, &rest, keep);
            }
        }
        for token in &mut moves.next {
            let expires;
            (*token, expires) = token.older(&mut self.circuit.aig, length);
            moves.fails = self.circuit.aig.or(moves.fails, expires);
        }
        Ok(moves)
    }

    /// Sends the token of each state down its decisions. Returns what arrives at each leaf, with the
    /// leaf's answer and its next state.
    fn follow(&mut self, runs: Runs<'_>, tokens: &[Token]) -> Result<Vec<(bool, u32, Token)>, Limit> {
        let Runs { view, length, keep, .. } = runs;
        let mut arrived = vec![Token::new(Lit::FALSE, length); view.monitor.decisions.len()];
        for (state, token) in (0..).zip(tokens) {
            arrived[view.root(state) as usize].merge(&mut self.circuit.aig, token, keep);
        }
        let mut leaves = Vec::new();
        while let Some(token) = arrived.pop() {
            self.budget.check()?;
            match view.decision(arrived.len() as u32) {
                _ if token.live == Lit::FALSE => {}
                Decision::Go(accepts, next) => leaves.push((accepts, next, token)),
                Decision::If(signal, low, high) => {
                    let (value, aig) = (self.confirm(signal, token.live), &mut self.circuit.aig);
                    for (branch, taken) in [(low, !value), (high, value)] {
                        let token = token.only_if(aig, taken);
                        arrived[branch as usize].merge(aig, &token, keep);
                    }
                }
            }
        }
        Ok(leaves)
    }
}
