//! Says what a step is: turns registers into latches of the circuit, which change at every step.
//!
//! With one clock, a step is a cycle. An asynchronous reset acts in the step in which it is active, and
//! a clocked statement speaks of the values before the edge, and so of the step itself.
//!
//! With several, a step is a tick of a global clock, as Yosys's `clk2fflogic` has it. A register shows its
//! new value in the step in which its clock has risen, and that value is its data of the step before.

use rustc_hash::FxHashMap;

use super::resolve::Resolver;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Latch;
use crate::verilog::wiring::{Driver, Kind, Register, Wiring, Write};

struct Steps<'w, 'a> {
    wiring: &'w mut Wiring<'a>,
    latches: Vec<Latch>,
    resets: FxHashMap<Lit, bool>,
    /// The latches that keep a literal for a step, by that literal and their first value.
    delayed: FxHashMap<(Lit, bool), Lit>,
}

/// The latches, over the nets of `wiring`, whose registers now have drivers. And the values of those among
/// them that only keep something for the step after, where a clock may have risen.
pub fn latches(wiring: &mut Wiring<'_>, is_multiclock: bool) -> Result<(Vec<Latch>, Vec<Lit>), Limit> {
    let resets = constant_starts(wiring);
    let mut steps = Steps { wiring, latches: Vec::new(), resets, delayed: FxHashMap::default() };
    for register in std::mem::take(&mut steps.wiring.registers) {
        steps.wiring.gates.budget.check()?;
        steps.add_register(register, is_multiclock);
    }
    if is_multiclock {
        steps.add_transparent_latches();
        steps.sample_statements();
    }
    Ok((steps.latches, steps.delayed.into_values().collect()))
}

/// The first value of each net that has one which is constant. Any other starts with any value.
fn constant_starts(wiring: &mut Wiring<'_>) -> FxHashMap<Lit, bool> {
    let mut resolver = Resolver::new(wiring, None);
    let mut resets = FxHashMap::default();
    let mut doubtful = Vec::new();
    for (&net, &value) in &wiring.initial {
        match resolver.image(value) {
            Ok(image) if image.node() == 0 => _ = resets.insert(net, image == Lit::TRUE),
            _ if wiring.gates.unknowns.contains(&value) => {}
            _ => doubtful.push(net),
        }
    }
    doubtful.sort();
    let is_doubtful = |bits: &[Lit]| bits.iter().any(|bit| doubtful.binary_search(bit).is_ok());
    let named = wiring.signals.iter().find(|signal| !doubtful.is_empty() && is_doubtful(&signal.bits));
    if let Some(name) = named.map(|signal| signal.name.clone()) {
        wiring.warn(format!(
            "the initial value of `{name}` is not constant, so it starts with any value; an initial value is \
             given once, and is no continuous assignment"
        ));
    }
    resets
}

impl Steps<'_, '_> {
    fn add_register(&mut self, Register { net, writes, overrides, .. }: Register, is_multiclock: bool) {
        let value = self.wiring.gates.aig.variable();
        let mut at_every_step = Vec::new();
        let mut at_an_edge = Vec::new();
        for write in writes {
            match write.clock.filter(|_| is_multiclock) {
                Some(clock) => at_an_edge.push(self.sampled(write, clock)),
                None => at_every_step.push(write),
            }
        }
        let mut seen = self.written(value, &at_an_edge);
        for (is_forced, forced) in overrides {
            seen = self.wiring.gates.aig.ite(is_forced, forced, seen);
        }
        let next = self.written(seen, &at_every_step);
        self.latches.push(Latch { value, next, reset: self.resets.get(&net).copied() });
        self.wiring.drivers.insert(net, Driver::Function(seen));
    }

    /// `old` after the `writes`.
    fn written(&mut self, old: Lit, writes: &[Write]) -> Lit {
        let gates = &mut self.wiring.gates;
        let mut new = old;
        let mut is_written = Lit::FALSE;
        for write in writes {
            let mut data = write.data;
            if is_written != Lit::FALSE {
                let differs = gates.aig.xor(new, data);
                let clashes = gates.aig.and(is_written, differs);
                data = gates.unless(clashes, data);
            }
            new = gates.aig.ite(write.is_enabled, data, new);
            is_written = gates.aig.or(is_written, write.is_enabled);
        }
        new
    }

    /// The write as the step after sees it.
    fn sampled(&mut self, write: Write, clock: Lit) -> Write {
        let has_risen = self.has_risen(clock);
        let was_enabled = self.before(write.is_enabled);
        let is_enabled = self.wiring.gates.aig.and(has_risen, was_enabled);
        Write { clock: None, is_enabled, data: self.before(write.data) }
    }

    /// No clock rises at the first step.
    fn has_risen(&mut self, clock: Lit) -> Lit {
        let was_high = self.delay(clock, true);
        self.wiring.gates.aig.and(clock, !was_high)
    }

    /// Its value a step ago, for use at an edge.
    fn before(&mut self, lit: Lit) -> Lit {
        if lit.node() == 0 { lit } else { self.delay(lit, false) }
    }

    fn delay(&mut self, next: Lit, at_first: bool) -> Lit {
        *self.delayed.entry((next, at_first)).or_insert_with(|| {
            let value = self.wiring.gates.aig.variable();
            self.latches.push(Latch { value, next, reset: Some(at_first) });
            value
        })
    }

    fn add_transparent_latches(&mut self) {
        let mut drivers = Vec::from_iter(self.wiring.drivers.iter().map(|(&net, &driver)| (net, driver)));
        drivers.sort_by_key(|&(net, _)| net);
        for (net, driver) in drivers {
            let aig = &mut self.wiring.gates.aig;
            let function = match driver {
                Driver::Transparent { is_open, data } => {
                    let value = aig.variable();
                    self.latches.push(Latch { value, next: net, reset: self.resets.get(&net).copied() });
                    aig.ite(is_open, data, value)
                }
                Driver::Load { value, .. } => value,
                _ => continue,
            };
            self.wiring.drivers.insert(net, Driver::Function(function));
        }
    }

    fn sample_statements(&mut self) {
        let mut statements = std::mem::take(&mut self.wiring.statements);
        for statement in statements.iter_mut().filter(|statement| !statement.clocks.is_empty()) {
            let Ok(condition) = &mut statement.condition else { continue };
            // What matters is when a cover is met, and when any other statement is violated.
            let is_negated = statement.kind != Kind::Cover;
            let happened = self.before(condition.negate_if(is_negated));
            let edges = Vec::from_iter(statement.clocks.iter().map(|&clock| self.has_risen(clock)));
            let is_edge = self.wiring.gates.aig.any(edges);
            *condition = self.wiring.gates.aig.and(is_edge, happened).negate_if(is_negated);
        }
        self.wiring.statements = statements;
    }
}
