//! Procedural blocks. Each is run once, and what it has written becomes gates, registers or first values.
//!
//! Where a simulator and synthesis disagree about a block, as about a signal that is missing from its list
//! of sensitivities, the circuit is that of synthesis, and a warning says so.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::effects::{Effects, as_statement};
use super::marks;
use super::reader::{Drive, Process, Reader, Scope, Timing};
use super::store::{Slot, Slots, Store};
use super::tree::{Node, Result, unsupported};
use crate::trusted::base::aig::Lit;
use crate::verilog::wiring::{Driver, Failure, Register, Write};

const MOST_ASYNCHRONOUS_CONTROLS: usize = 4;

/// What makes a combinational block run again.
pub enum Sensitivity {
    /// Whatever it reads, as for `always_comb`.
    Complete,
    /// What it reads outside functions, as for `@*` and for a continuous assignment.
    Implicit,
    Listed(FxHashSet<Lit>),
}

/// The events of `@(a or b)`.
fn events(control: Node<'_>) -> Vec<Node<'_>> {
    if control.kind() == "EventList" {
        control.list("events").into_iter().flat_map(events).collect()
    } else {
        vec![control]
    }
}

impl<'t> Reader<'t, '_> {
    /// Runs `work` as the process for `node`, of which `what` says what it is. If it cannot be read,
    /// it spoils what it may write.
    pub fn as_process(
        &mut self,
        node: Node<'t>,
        what: &str,
        scope: &Rc<Scope<'t>>,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let place = self.place_of(node);
        let title = match (&place, scope.prefix.strip_suffix('.')) {
            (Some((file, line)), _) => format!("{what} at {file}:{line}"),
            (None, instance) => format!("{what} in `{}`", instance.unwrap_or(&self.sources.top)),
        };
        self.process = Process { scope: scope.clone(), title, place, ..Process::default() };
        let statements = self.wiring.statements.len();
        match work(self) {
            Err(Failure::Unreadable(what)) => {
                self.wiring.statements.truncate(statements);
                self.give_up(&Effects::of(node, self.symbols), &what.gist());
                Ok(())
            }
            other => other,
        }
    }

    /// Runs `work` at the start of time. `start` has what has been written then.
    pub fn at_the_start(
        &mut self,
        start: &mut Store,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let first = self.wiring.statements.len();
        self.process.timing = Timing::Initial;
        std::mem::swap(&mut self.process.store, start);
        let result = work(self);
        std::mem::swap(&mut self.process.store, start);
        start.forget_the_past();
        if first < self.wiring.statements.len() {
            let is_first = self.wiring.is_first();
            for statement in &mut self.wiring.statements[first..] {
                statement.restrict_to(is_first, &mut self.wiring.gates.aig);
            }
        }
        result
    }

    pub fn add_block(&mut self, block: Node<'t>, start: &mut Store) -> Result<()> {
        self.process.is_for_verification =
            [marks::HIDDEN, marks::FORMAL].iter().any(|it| block.attribute(it).is_some());
        let mut body = block.child("body");
        match block.text("procedureKind") {
            "Initial" => return self.at_the_start(start, |this| this.run(body)),
            "Final" => return unsupported("the keyword `final`"),
            _ => {}
        }
        while body.kind() == "Block" && body.child("body").kind() == "Timed" {
            body = body.child("body");
        }
        if body.kind() != "Timed" {
            if block.text("procedureKind") == "Always" && as_statement(body).is_none() {
                return unsupported("no event at its start");
            }
            return self.add_combinational(body, &Sensitivity::Complete);
        }
        let events = events(body.child("timing"));
        let statement = body.child("stmt");
        match &events[..] {
            [only] if only.kind() == "ImplicitEvent" => {
                self.add_combinational(statement, &Sensitivity::Implicit)
            }
            [only] if only.kind() == "Delay" => unsupported("a delay"),
            _ if events.iter().all(|&event| event.text("edge") == "None" && !self.is_global_clock(event)) => {
                let mut listed = Vec::new();
                for event in events {
                    if event.optional("iff").is_some() {
                        return unsupported("an `iff` on a level");
                    }
                    listed.extend(self.value(event.child("expr"))?);
                }
                self.process.reads.clear();
                self.add_combinational(statement, &Sensitivity::Listed(self.wiring.gates.support(listed)))
            }
            _ => self.add_clocked(body.child("timing"), statement, block.attribute(marks::HIDDEN).is_some()),
        }
    }

    fn is_global_clock(&self, event: Node<'t>) -> bool {
        let signal = event.child("expr");
        signal.attribute(marks::GLOBAL_CLOCK).is_some()
            || self.symbols.linked(signal, "symbol").is_ok_and(|symbol| symbol.attribute("gclk").is_some())
    }

    /// The literals whose rise is one of the events. The global clock has none.
    pub fn edges(&mut self, control: Node<'t>) -> Result<Vec<Lit>> {
        let events = events(control);
        let mut edges = Vec::new();
        for &event in &events {
            if events.len() == 1 && self.is_global_clock(event) {
                break;
            }
            if event.kind() != "SignalEvent" || events.len() > 1 && event.optional("iff").is_some() {
                return unsupported("an event that is no plain edge");
            }
            let signal = self.value(event.child("expr"))?;
            match (event.text("edge"), &signal[..]) {
                ("PosEdge", &[lowest, ..]) => edges.push(lowest),
                ("NegEdge", &[lowest, ..]) => edges.push(!lowest),
                ("BothEdges", &[lowest, ..]) => edges.extend([lowest, !lowest]),
                _ => return unsupported("a list of events with both edges and levels"),
            }
        }
        Ok(edges.into_iter().unique().collect())
    }

    /// What the process has written to lasting variables.
    pub fn outcome(&mut self) -> Slots {
        let mut outcome = std::mem::take(&mut self.process.store).outcome(&mut self.wiring.gates.aig);
        outcome.retain(|net, _| !self.nets.of_temporaries.contains(net));
        outcome
    }

    fn add_combinational(&mut self, body: Node<'t>, sensitivity: &Sensitivity) -> Result<()> {
        self.run(body)?;
        let is_blocking = |net: &Lit| self.process.store.get(*net).is_written != Lit::FALSE;
        let mut read_early: FxHashSet<Lit> = self.process.reads.keys().copied().filter(is_blocking).collect();
        let outcome = self.outcome();
        let mut results = Vec::new();
        for (&net, &Slot { mut is_written, mut value }) in &outcome {
            // In `if (open) q = d; else q = q;` the bit keeps its value just as if it were not written.
            if self.process.reads.contains_key(&net) {
                let [if_low, if_high] =
                    [!net, net].map(|assumed| self.wiring.gates.assuming(&[assumed], &[value])[0]);
                let is_kept = self.aig().and(!if_low, if_high);
                let is_inverted = self.aig().and(if_low, !if_high);
                if !self.wiring.gates.is_possible(is_inverted) {
                    is_written = self.aig().and(is_written, !is_kept);
                    value = if_low;
                }
            }
            let driver = if self.wiring.gates.is_possible(!is_written) {
                read_early.remove(&net);
                Driver::Transparent { is_open: is_written, data: value }
            } else {
                Driver::Function(value)
            };
            results.extend([is_written, value]);
            self.nets.drives.entry(net).or_default().push(Drive::Combinational(driver));
        }
        self.process.reads.retain(|net, _| !outcome.contains_key(net));
        self.warn_of_stale_reads(&results, sensitivity);
        if let Some(net) = self.first_among(&results, read_early) {
            self.wiring.warn(format!(
                "{} reads {} before it writes it; the circuit has the new value there, as synthesis does, \
                 and a simulator the old one",
                self.process.title,
                self.wiring.describe(net)
            ));
        }
        Ok(())
    }

    /// Warns if the `results` depend on a net to which a simulator would not react.
    pub fn warn_of_stale_reads(&mut self, results: &[Lit], sensitivity: &Sensitivity) {
        let is_missed = |(net, is_direct): &(&Lit, &bool)| match sensitivity {
            Sensitivity::Complete => false,
            Sensitivity::Implicit => !**is_direct,
            Sensitivity::Listed(nets) => !nets.contains(net),
        };
        let missed = self.process.reads.iter().filter(is_missed).map(|(&net, _)| net).collect();
        if let Some(net) = self.first_among(results, missed) {
            self.wiring.warn(format!(
                "{} reads {} and is not sensitive to it; the circuit follows that signal, as synthesis \
                 does, and a simulator does not",
                self.process.title,
                self.wiring.describe(net)
            ));
        }
    }

    /// The first of the `nets` that the `results` depend on.
    fn first_among(&self, results: &[Lit], nets: FxHashSet<Lit>) -> Option<Lit> {
        if nets.is_empty() {
            return None;
        }
        self.wiring.gates.support(results.iter().copied()).intersection(&nets).min().copied()
    }

    /// An edge whose signal the block tests is an asynchronous set or reset. The others are its clocks.
    fn add_clocked(&mut self, control: Node<'t>, body: Node<'t>, is_auxiliary: bool) -> Result<()> {
        self.process.timing = Timing::Clocked;
        let edges = self.edges(control)?;
        self.process.reads.clear();
        let first_statement = self.wiring.statements.len();
        let is_enabled = control.optional("iff").map_or(Ok(Lit::TRUE), |gate| self.truth(gate))?;
        self.when(is_enabled, |this| this.run(body))?;
        if is_enabled != Lit::TRUE && !self.process.pasts.is_empty() {
            return unsupported("a past value under a clock with `iff`");
        }

        let is_tested = |edge: &Lit| {
            self.wiring.gates.support([*edge]).iter().any(|net| self.process.reads.contains_key(net))
        };
        let (mut controls, mut clocks): (Vec<Lit>, Vec<Lit>) = edges.into_iter().partition(is_tested);
        if clocks.is_empty() {
            clocks = std::mem::take(&mut controls);
        }
        if !clocks.iter().map(|clock| clock.node()).all_equal() {
            return unsupported("two clocks, or an asynchronous reset that it does not test");
        }
        if controls.len() > MOST_ASYNCHRONOUS_CONTROLS {
            return unsupported(format!("{} asynchronous sets and resets", controls.len()));
        }
        self.clock_pasts(0, &clocks);
        for statement in
            self.wiring.statements[first_statement..].iter_mut().filter(|it| it.clocks.is_empty())
        {
            statement.clocks = clocks.clone();
        }

        let blocking =
            self.process.store.changed_since(0).into_keys().filter(|key| !key.is_negated()).collect_vec();
        let outcome = self.outcome();
        self.nets.written_at_once.extend(blocking);
        self.nets.sampled.extend(self.process.reads.keys().filter(|net| !outcome.contains_key(*net)));
        let overrides = self.overrides(&outcome, &controls);
        for ((net, slot), overrides) in outcome.into_iter().zip(overrides) {
            let mut register = Register { overrides, is_auxiliary, ..Register::plain(net, None, slot.value) };
            register.writes =
                on_each(Write { is_enabled: slot.is_written, ..register.writes[0] }, &clocks).collect();
            self.nets.drives.entry(net).or_default().push(Drive::Clocked(register.into()));
        }
        Ok(())
    }

    /// For each net of the `outcome`, what the block writes to it while some of the `controls` are active.
    fn overrides(&mut self, outcome: &Slots, controls: &[Lit]) -> Vec<Vec<(Lit, Lit)>> {
        let mut overrides = vec![Vec::new(); outcome.len()];
        // When one of two is released, a flip-flop follows the other at once, and a simulator waits for an edge.
        let mut acts = Lit::TRUE;
        if controls.len() > 1 {
            acts = self.wiring.gates.unknown();
            for &control in controls {
                let was_active = self.wiring.previous(control, Lit::FALSE);
                let has_risen = self.aig().and(control, !was_active);
                acts = self.aig().or(acts, has_risen);
            }
        }
        let slots = outcome.values().flat_map(|slot| [slot.is_written, slot.value]).collect_vec();
        for active in 1..1usize << controls.len() {
            let levels = controls
                .iter()
                .enumerate()
                .map(|(index, control)| control.negate_if(active >> index & 1 == 0))
                .collect_vec();
            let applies = self.aig().all(levels.iter().copied().chain([acts]));
            let forced = self.wiring.gates.assuming(&levels, &slots);
            for ((&register, overrides), slot) in outcome.keys().zip(&mut overrides).zip(forced.chunks(2)) {
                if slot[0] == Lit::FALSE || slot[1] == register {
                    continue;
                }
                let [is_written, value] = [slot[0], slot[1]].map(|value| match value.node() {
                    0 => value,
                    _ => self.wiring.driven(Driver::Load { value, register }),
                });
                overrides.push((self.aig().and(applies, is_written), value));
            }
        }
        overrides
    }

    /// Gives these `clocks` to the registers of `$past` that wait for theirs, from the `first` on.
    pub fn clock_pasts(&mut self, first: usize, clocks: &[Lit]) {
        for index in self.process.pasts.drain(first..) {
            let register = &mut self.wiring.registers[index];
            register.writes = on_each(register.writes[0], clocks).collect();
        }
    }
}

/// The write at each of the `clocks`, or at every step if there is none.
fn on_each(write: Write, clocks: &[Lit]) -> impl Iterator<Item = Write> {
    let clocks = clocks.iter().copied().map(Some).pad_using(1, |_| None);
    clocks.map(move |clock| Write { clock, ..write })
}
