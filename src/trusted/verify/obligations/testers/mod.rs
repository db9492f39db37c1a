//! The product of a system with a core formula, as a circuit of temporal testers.
//!
//! This follows Claessen, Eén and Sterin, *A circuit approach to LTL model checking* (FMCAD 2013). Each
//! signal has a wire that *demands* that it is true at this position, and one that demands that it is
//! false. The root is demanded at the first position. The tester of an operator passes a demand on to
//! its operands, now or through a latch, and a demand on a proposition becomes part of the constraint.
//! So `G p` among the assumptions costs one latch, and what is not demanded is not constrained.
//!
//! Where a tester has a choice, it follows the value of a signal: the real one if that depends on the
//! past and the present alone, and otherwise a *guess*, which is an input.
//!
//! The checker needs one property: **each trace that satisfies the formula has a fair run.** Let every
//! guess be right. Then, by induction from the root, only true things are demanded, so the constraint
//! holds and each eventuality comes true. A tester that is started finitely often comes to rest for
//! good. A fair step therefore requires that all those are at rest, which turns the violation of a
//! safety property into the question whether one fair step can be reached.

mod operators;
mod runs;
mod tokens;

use rustc_hash::FxHashMap;

use self::tokens::Registers;
use super::Product;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Monitors, Signal};
use crate::trusted::lower::{Core, Term};
use crate::trusted::model::System;
use crate::trusted::model::circuit::{Circuit, Latch};

impl Product {
    /// `core` must come from [`Core::with_counters`], and `monitors` must have the shape that the
    /// checker demands. A product that `is_relaxed` may have fair runs on other traces too.
    pub fn with_testers(
        system: &System,
        core: &Core,
        monitors: &Monitors,
        is_relaxed: bool,
        budget: &Budget,
    ) -> Result<Product, Limit> {
        let (mut circuit, mut props) = system.to_circuit(budget)?;
        let (system_latches, system_inputs) = (circuit.latches.len(), circuit.inputs.len());
        props.resize_with(core.props, || circuit.add_input());
        let mut testers = Testers { is_relaxed, ..Testers::new(circuit, core, monitors, budget) };

        let started = testers.delay(Lit::TRUE);
        let initial = std::mem::replace(&mut testers.circuit.initial, Lit::TRUE);
        testers.forbid(!started, !initial);
        testers.demand(core.root, Demand { now: !started, frequency: Frequency::Once });
        let used = core.used();
        for &term in &used {
            budget.check()?;
            core[term].operands().iter().for_each(|operand| testers.readers[operand.node()] += 1);
            testers.evaluate(term, &props)?;
        }
        for &term in used.iter().rev() {
            budget.check()?;
            testers.enforce(term)?;
        }

        let Testers { mut circuit, registers, at_rest, .. } = testers;
        let counters = registers.add_to(&mut circuit);
        if circuit.fair.is_empty() {
            circuit.fair.push(Lit::TRUE);
        }
        circuit.fair = circuit.fair.iter().map(|&met| circuit.aig.and(met, at_rest)).collect();
        Ok(Product { circuit, system_latches, system_inputs, props, counters })
    }
}

/// A wire that demands something.
#[derive(Clone, Copy, Default)]
struct Demand {
    now: Lit,
    frequency: Frequency,
}

/// At most how often a wire is true, on the run on which every guess is right.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Frequency {
    #[default]
    Never,
    Once,
    Finitely,
    Endlessly,
}

impl Demand {
    /// Another wire, which is true at most once for each time that this one is.
    fn passed_to(self, now: Lit) -> Demand {
        Demand { now, ..self }
    }

    /// Another wire, which stays true for a finite time after this one was.
    fn prolonged_to(self, now: Lit) -> Demand {
        Demand { now, frequency: self.frequency.max(Frequency::Finitely) }
    }

    fn endless(now: Lit) -> Demand {
        Demand { now, frequency: Frequency::Endlessly }
    }

    fn recurs(self) -> bool {
        self.frequency == Frequency::Endlessly
    }
}

struct Testers<'a> {
    core: &'a Core,
    monitors: &'a Monitors,
    budget: &'a Budget,
    is_relaxed: bool,
    circuit: Circuit,
    registers: Registers,
    /// How many terms have each term as an operand.
    readers: Vec<u32>,
    /// The signals that depend on the past and the present alone.
    values: FxHashMap<Signal, Lit>,
    guesses: FxHashMap<Signal, Lit>,
    /// By signal, and by the value that is demanded.
    demands: FxHashMap<(Signal, bool), Demand>,
    /// Whether the testers that are started finitely often are all at rest after this step.
    at_rest: Lit,
}

fn signal(term: Lit) -> Signal {
    Signal(term.node() as u32, 0)
}

impl<'a> Testers<'a> {
    fn new(circuit: Circuit, core: &'a Core, monitors: &'a Monitors, budget: &'a Budget) -> Self {
        let (registers, guesses, demands) = Default::default();
        let (readers, values) =
            (vec![0; core.size()], FxHashMap::from_iter([(signal(Lit::FALSE), Lit::FALSE)]));
        let (at_rest, is_relaxed) = (Lit::TRUE, false);
        Testers {
            core,
            monitors,
            budget,
            is_relaxed,
            circuit,
            registers,
            readers,
            values,
            guesses,
            demands,
            at_rest,
        }
    }

    /// Gives a value to a term that has one. Operands come first.
    fn evaluate(&mut self, index: usize, props: &[Lit]) -> Result<(), Limit> {
        let value = match self.core[index] {
            Term::Prop(prop) => props[prop as usize],
            Term::And(a, b) => match (self.value(a), self.value(b)) {
                (Some(a), Some(b)) => self.circuit.aig.and(a, b),
                _ => return Ok(()),
            },
            Term::Previous(a) => {
                let a = self.exactly(a);
                self.delay(a)
            }
            Term::Since(a, b) => {
                let (a, b, before) = (self.exactly(a), self.exactly(b), self.circuit.aig.variable());
                let goes_on = self.circuit.aig.and(a, before);
                let since = self.circuit.aig.or(b, goes_on);
                self.add_latch(before, since);
                since
            }
            Term::SoFar(f) => self.run_from_start(self.monitors.view(f))?.1,
            Term::Ends(length, f) => self.run_from_everywhere(self.monitors.view(f), length)?,
            Term::Preceded(_) => {
                if let Some(history) = &self.monitors.of(index).history {
                    let bits = self.run_from_start(history.view())?.0;
                    self.values.extend((0..).map(|bit| Signal(index as u32, bit)).zip(bits));
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.values.insert(signal(Lit::of(index)), value);
        Ok(())
    }

    fn value(&self, term: Lit) -> Option<Lit> {
        self.values.get(&signal(term)).map(|value| value.negate_if(term.is_negated()))
    }

    /// The value of a signal, or else its guess.
    fn consult(&mut self, signal: Signal) -> Lit {
        let known = self.values.get(&signal).copied();
        known.unwrap_or_else(|| *self.guesses.entry(signal).or_insert_with(|| self.circuit.add_input()))
    }

    /// The same for a term or its negation.
    fn guess(&mut self, term: Lit) -> Lit {
        self.consult(signal(term)).negate_if(term.is_negated())
    }

    /// The value of a signal at the positions at which `needed` is true: a guess must be right there.
    fn confirm(&mut self, signal: Signal, needed: Lit) -> Lit {
        let guess = self.consult(signal);
        if !self.values.contains_key(&signal) {
            for value in [false, true] {
                let now = self.circuit.aig.and(needed, guess.negate_if(!value));
                self.demand_signal(signal, value, Demand::endless(now));
            }
        }
        guess
    }

    fn exactly(&mut self, term: Lit) -> Lit {
        self.confirm(signal(term), Lit::TRUE).negate_if(term.is_negated())
    }

    fn demand(&mut self, term: Lit, demand: Demand) {
        self.demand_signal(signal(term), !term.is_negated(), demand);
    }

    fn demand_signal(&mut self, signal: Signal, value: bool, demand: Demand) {
        if demand.now == Lit::FALSE {
            return;
        }
        let all = self.demands.entry((signal, value)).or_default();
        let both = if all.frequency == Frequency::Never { Frequency::Never } else { Frequency::Finitely };
        all.frequency = all.frequency.max(demand.frequency).max(both);
        all.now = self.circuit.aig.or(all.now, demand.now);
    }

    /// Constrains the two not to be true together.
    fn forbid(&mut self, a: Lit, b: Lit) {
        let both = self.circuit.aig.and(a, b);
        self.circuit.constraint = self.circuit.aig.and(self.circuit.constraint, !both);
    }

    /// Notes that a tester goes on after this step, if `busy`, and that each `cause` keeps it so for a
    /// finite time.
    fn comes_to_rest(&mut self, cause: Demand, busy: Lit) {
        if !cause.recurs() {
            self.at_rest = self.circuit.aig.and(self.at_rest, !busy);
        }
    }

    fn delay(&mut self, next: Lit) -> Lit {
        let value = self.circuit.aig.variable();
        self.add_latch(value, next);
        value
    }

    fn add_latch(&mut self, value: Lit, next: Lit) {
        self.circuit.latches.push(Latch { value, next, reset: Some(false) });
    }
}
