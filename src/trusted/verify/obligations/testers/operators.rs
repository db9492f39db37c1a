//! The testers of the future operators. Each turns a demand on its term into demands on its operands. If
//! the term is true and the guesses are right, those operands are true too.

use super::tokens::{Keep, Registers, Token};
use super::{Demand, Frequency, Testers, signal};
use crate::support::error::Limit;
use crate::trusted::base::aig::{Lit, width};
use crate::trusted::certificate::Signal;
use crate::trusted::lower::{Length, Term};

/// Up to this many steps of delay get a latch each.
const LONGEST_SHIFT_REGISTER: u32 = 4;

impl Testers<'_> {
    /// Builds the testers of a term. Every term that reads it must have had its turn.
    pub(super) fn enforce(&mut self, index: usize) -> Result<(), Limit> {
        let mut claimed = [Lit::FALSE; 2];
        for value in [false, true] {
            if let Term::Extended(_, f) = self.core[index] {
                let view = self.monitors.view(f);
                let demand = |state| self.demands.remove(&(Signal(index as u32, state), value));
                let later: Vec<Lit> =
                    (0..view.states()).map(demand).map(|it| it.unwrap_or_default().now).collect();
                self.decide_runs(view, Length::Any, value, Demand::endless(Lit::FALSE), &later)?;
            } else if let Some(demand) = self.demands.remove(&(signal(Lit::of(index)), value)) {
                claimed[usize::from(value)] = self.tester(Lit::of(index).negate_if(!value), demand)?;
            }
        }
        // This would show in the end anyway, but perhaps only as an eventuality that never comes.
        self.forbid(claimed[0], claimed[1]);
        Ok(())
    }

    /// Returns a wire that is true where `term` is demanded, by `demand` or by the tester itself.
    fn tester(&mut self, term: Lit, demand: Demand) -> Result<Lit, Limit> {
        let holds = !term.is_negated();
        if let Some(value) = self.value(term) {
            self.forbid(demand.now, !value);
            return Ok(Lit::FALSE);
        }
        match self.core[term.node()] {
            Term::And(a, b) if holds => [a, b].into_iter().for_each(|operand| self.demand(operand, demand)),
            Term::And(a, b) => self.either(demand, !a, !b),
            Term::Next(_) => self.next(demand, term)?,
            Term::Within(steps, goal) if holds => {
                let now = self.within(demand, steps, goal);
                self.demand(goal, now);
            }
            Term::Within(steps, goal) => {
                let throughout = self.hold(demand, steps);
                self.demand(!goal, throughout);
            }
            Term::Until(a, b) if holds => return Ok(self.until(demand, a, b)),
            Term::Until(a, b) => return Ok(self.release(demand, !a, !b)),
            Term::Ahead(f) => self.decide_runs(self.monitors.view(f), Length::Any, holds, demand, &[])?,
            Term::Begins(length, f) => self.decide_runs(self.monitors.view(f), length, holds, demand, &[])?,
            _ => unreachable!("every other signal has a value"),
        }
        Ok(demand.now)
    }

    fn either(&mut self, demand: Demand, a: Lit, b: Lit) {
        // An operand that has a value needs no guess.
        let (a, b) = if self.value(b).is_some() { (b, a) } else { (a, b) };
        let first = self.guess(a);
        for (operand, chosen) in [(a, first), (b, !first)] {
            let now = self.circuit.aig.and(demand.now, chosen);
            self.demand(operand, demand.passed_to(now));
        }
    }

    /// Holds a demand open until `ends`. Returns where it is open, where it ends, and where it goes on.
    fn until_it_ends(&mut self, demand: Demand, ends: Lit) -> [Lit; 3] {
        let aig = &mut self.circuit.aig;
        let waiting = aig.variable();
        let open = aig.or(demand.now, waiting);
        let (ended, goes_on) = (aig.and(open, ends), aig.and(open, !ends));
        self.add_latch(waiting, goes_on);
        [open, ended, goes_on]
    }

    fn until(&mut self, demand: Demand, meanwhile: Lit, goal: Lit) -> Lit {
        let reached = self.guess(goal);
        let [open, ended, goes_on] = self.until_it_ends(demand, reached);
        self.demand(goal, demand.passed_to(ended));
        self.demand(meanwhile, demand.prolonged_to(goes_on));
        self.comes_to_rest(demand, goes_on);
        self.circuit.fair.extend(demand.recurs().then_some(!goes_on));
        open
    }

    fn release(&mut self, demand: Demand, releaser: Lit, held: Lit) -> Lit {
        let released = self.guess(releaser);
        let [open, ended, _] = self.until_it_ends(demand, released);
        self.demand(releaser, demand.passed_to(ended));
        self.demand(held, Demand::endless(open));
        open
    }

    /// A token that `demand` starts, and `next` carries on. Returns what `next` does besides.
    fn time<T>(
        &mut self,
        demand: Demand,
        (steps, keep): (u32, Keep),
        next: impl FnOnce(&mut Self, Token, Length) -> (Token, T),
    ) -> T {
        let length = Length::AtMost(steps + 1);
        let loaded = Registers::load(&mut self.circuit.aig, length);
        let mut token = loaded.clone();
        token.merge(&mut self.circuit.aig, &Token::new(demand.now, length), keep);
        let (token, result) = next(self, token, length);
        self.registers.store(&mut self.circuit, &loaded, &token, length);
        self.comes_to_rest(demand, token.live);
        result
    }

    /// Has `reached` come within so many steps of each demand, and returns where it does.
    fn deadline(&mut self, demand: Demand, steps: u32, reached: Lit) -> Demand {
        self.time(demand, (steps, Keep::Oldest), |this, token, length| {
            let aig = &mut this.circuit.aig;
            let met = aig.and(token.live, reached);
            let (waiting, is_late) = token.only_if(aig, !reached).older(aig, length);
            this.forbid(is_late, Lit::TRUE);
            // No path waits for ever anyway. But with this a proof counts the deadlines, and not the steps.
            this.circuit.fair.extend(demand.recurs().then_some(!waiting.live));
            (waiting, demand.passed_to(met))
        })
    }

    fn within(&mut self, demand: Demand, steps: u32, goal: Lit) -> Demand {
        let reached = self.guess(goal);
        self.deadline(demand, steps, reached)
    }

    /// Prolongs each demand by so many steps.
    fn hold(&mut self, demand: Demand, steps: u32) -> Demand {
        self.time(demand, (steps, Keep::Youngest), |this, token, length| {
            (token.older(&mut this.circuit.aig, length).0, demand.prolonged_to(token.live))
        })
    }

    /// Passes a demand on `X ... X f` to `f`, as far down the chain as nothing else reads it.
    ///
    /// Many demands may be under way at once, so a long delay needs many latches. A relaxed product
    /// asks only for `F{<=n} f`, which `X[n] f` implies.
    fn next(&mut self, mut demand: Demand, mut term: Lit) -> Result<(), Limit> {
        let mut steps = 0;
        while let Term::Next(operand) = self.core[term.node()]
            && (steps == 0 || self.readers[term.node()] == 1)
        {
            (term, steps) = (operand.negate_if(term.is_negated()), steps + 1);
        }
        match self.core[term.node()] {
            _ if steps <= LONGEST_SHIFT_REGISTER => demand = self.shift(demand, steps)?,
            _ if demand.frequency == Frequency::Once => {
                demand = self.time(demand, (steps, Keep::Oldest), |this, token, length| {
                    let (waiting, is_due) = token.older(&mut this.circuit.aig, length);
                    (waiting, demand.passed_to(is_due))
                });
            }
            Term::Within(span, goal) if self.is_relaxed && !term.is_negated() && steps < u32::MAX - span => {
                (term, demand) = (goal, self.within(demand, steps + span, goal));
            }
            // Two counters must take fewer latches than the steps that they stand for.
            Term::Within(span, _)
                if span.min(steps) as usize > 2 * (1 + width(span.min(steps) as usize + 1)) =>
            {
                demand = self.window(demand, steps, span, !term.is_negated())?;
            }
            _ if self.is_relaxed => demand = self.within(demand, steps, term),
            _ => demand = self.shift(demand, steps)?,
        }
        self.demand(term, demand);
        Ok(())
    }

    fn shift(&mut self, mut demand: Demand, steps: u32) -> Result<Demand, Limit> {
        for _ in 0..steps {
            self.budget.check()?;
            self.comes_to_rest(demand, demand.now);
            demand = demand.passed_to(self.delay(demand.now));
        }
        Ok(demand)
    }

    /// Delays a demand on `F{<=span} f`, or else on its negation, with a pair of counters for each
    /// `span` steps (Maler, Nickovic and Pnueli, *From MITL to timed automata*, 2006).
    ///
    /// Wherever `g = F{<=span} f` is true, it has been true since `span` steps before the `f`. So for
    /// `n <= span`, `X[n] g` is `F{<=n} G{<=n} g`, and that again stays true for as long at a time.
    fn window(
        &mut self,
        mut demand: Demand,
        mut steps: u32,
        span: u32,
        holds: bool,
    ) -> Result<Demand, Limit> {
        while steps > 0 {
            self.budget.check()?;
            let (part, guess) = (steps.min(span), self.circuit.add_input());
            demand = if holds {
                let begun = self.deadline(demand, part, guess);
                self.hold(begun, part)
            } else {
                let throughout = self.hold(demand, part);
                self.deadline(throughout, part, guess)
            };
            steps -= part;
        }
        Ok(demand)
    }
}
