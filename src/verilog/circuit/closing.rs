//! Resolves all that has a name, and decides what becomes of whatever depends on an obstacle.
//!
//! If an output, an assumption or the question does, now or through registers, the design is refused. An
//! assertion that does is left out, and any other signal merely loses its name.

use itertools::{Itertools, chain};
use rustc_hash::{FxHashMap, FxHashSet};

use super::design::{Design, LeftOut};
use super::namer::Namer;
use super::resolve::Resolver;
use super::unknowns;
use crate::support::error::{Diagnostic, Limit};
use crate::support::wording::Wording;
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::parse_property;
use crate::trusted::model::circuit::Latch;
use crate::trusted::model::read::aiger::{COVERED, FAILS};
use crate::verilog::options::Interest;
use crate::verilog::wiring::{Direction, Driver, Failure, Kind, Obstacle, Signal, Statement, Wiring};

const KINDS: [&str; 5] = ["input", "output", "register", "wire", "constant"];

/// What some literals of a wiring are for.
pub struct Roles {
    clock: Option<Lit>,
    /// Without a single clock: all clocks, and what opens the level-sensitive latches.
    clocks: Vec<Lit>,
    resets: Vec<Lit>,
    pub samples: Vec<Lit>,
    stored: FxHashSet<Lit>,
    undriven: FxHashSet<Lit>,
}

impl Roles {
    pub fn of(wiring: &Wiring<'_>, clock: Option<Lit>, undriven: FxHashSet<Lit>) -> Roles {
        let registers = wiring.registers.iter();
        let edges = registers.clone().flat_map(|register| &register.writes).filter_map(|write| write.clock);
        let gates = wiring.drivers.values().filter_map(|driver| match *driver {
            Driver::Transparent { is_open, .. } => Some(is_open),
            _ => None,
        });
        Roles {
            clock,
            clocks: chain(edges, gates).filter(|_| clock.is_none()).unique().sorted().collect(),
            resets: registers
                .clone()
                .flat_map(|it| &it.overrides)
                .map(|&(is_active, _)| is_active)
                .unique()
                .collect(),
            stored: registers.map(|register| register.net).collect(),
            samples: Vec::new(),
            undriven,
        }
    }
}

/// A design whose nets are being resolved.
pub struct Closing<'a> {
    wiring: &'a Wiring<'a>,
    interest: &'a Interest,
    resolver: Resolver<'a>,
    /// The value of each latch, the image of its next value, and its reset.
    latches: Vec<(Lit, Result<Lit, Obstacle>, Option<bool>)>,
    /// For each node of the resolved graph, an obstacle that it depends on through latches.
    blocked: Vec<Option<Obstacle>>,
}

impl<'a> Closing<'a> {
    pub fn new(
        wiring: &'a Wiring<'a>,
        clock: Option<Lit>,
        raw: &[Latch],
        interest: &'a Interest,
    ) -> Result<Self, Limit> {
        let mut resolver = Resolver::new(wiring, clock);
        let mut latches = Vec::new();
        for latch in raw {
            wiring.gates.budget.check()?;
            let value = resolver.image(latch.value).expect("nothing drives a latch");
            latches.push((value, resolver.image(latch.next), latch.reset));
        }
        let conditions = wiring.statements.iter().flat_map(Statement::lits);
        for lit in chain(wiring.signals.iter().flat_map(|signal| &signal.bits).copied(), conditions) {
            wiring.gates.budget.check()?;
            _ = resolver.image(lit);
        }
        Ok(Closing { wiring, interest, resolver, latches, blocked: Vec::new() })
    }

    /// The signals that the question names, as a whole or in part.
    fn asked_signals(&self) -> Vec<&'a Signal> {
        let Interest::Asked { names, .. } = self.interest else { return Vec::new() };
        let by_name: FxHashMap<&str, &Signal> =
            self.wiring.signals.iter().map(|it| (it.name.as_str(), it)).collect();
        let find = |name: &String| {
            let wholes = name.rmatch_indices(['[', '.']).map(|(end, _)| &name[..end]);
            chain([name.as_str()], wholes).find_map(|name| by_name.get(name).copied())
        };
        names.iter().filter_map(find).collect()
    }

    fn is_asked(&self, kind: Kind, statement: &str) -> bool {
        let suffix = if kind == Kind::Cover { COVERED } else { FAILS };
        match self.interest {
            Interest::Asked { assertions: true, .. } if kind == Kind::Assertion => true,
            Interest::Asked { covers: true, .. } if kind == Kind::Cover => true,
            Interest::Asked { names, .. } => {
                kind == Kind::Assumption
                    || names.iter().any(|name| name.strip_suffix(suffix) == Some(statement))
            }
            Interest::Everything => true,
            Interest::Recorded(_) => kind == Kind::Assumption,
        }
    }

    /// The memories that are not built, though the question or an assumption depends on them.
    pub fn needed_memories(&mut self) -> Vec<String> {
        let wiring = self.wiring;
        if wiring.omitted.is_empty() {
            return Vec::new();
        }
        let statements = wiring.statements.iter().filter(|it| self.is_asked(it.kind, &it.name));
        let conditions = statements.flat_map(Statement::lits);
        let asked =
            chain(self.asked_signals().into_iter().flat_map(|it| it.bits.clone()), conditions).collect_vec();
        let mut pending = asked.into_iter().flat_map(|lit| self.resolver.image(lit)).collect_vec();
        let nexts: FxHashMap<usize, Lit> =
            self.latches.iter().filter_map(|&(value, next, _)| Some((value.node(), next.ok()?))).collect();
        let mut reached = FxHashSet::default();
        while let Some(lit) = pending.pop() {
            if reached.insert(lit.node()) {
                pending.extend(nexts.get(&lit.node()));
                pending.extend(self.resolver.aig.gate(lit.node()).into_iter().flat_map(|(a, b)| [a, b]));
            }
        }
        let is_needed = |(_, net): &&(String, Lit)| {
            self.resolver.image(*net).is_ok_and(|it| reached.contains(&it.node()))
        };
        wiring.omitted.iter().filter(is_needed).map(|(name, _)| name.clone()).collect()
    }

    /// Lets each obstacle spread through the latches.
    fn spread_obstacles(&mut self) -> Result<(), Limit> {
        let omitted = self.wiring.omitted.iter().flat_map(|&(_, net)| self.resolver.image(net)).collect_vec();
        let aig = &self.resolver.aig;
        let blocked = &mut self.blocked;
        blocked.resize(aig.size(), None);
        omitted.iter().for_each(|net| blocked[net.node()] = Some(Obstacle::Omitted));
        let mut has_spread = !omitted.is_empty() || self.latches.iter().any(|(_, next, _)| next.is_err());
        while std::mem::take(&mut has_spread) {
            self.wiring.gates.budget.spend(aig.size())?;
            for node in 0..aig.size() {
                if let Some((a, b)) = aig.gate(node) {
                    blocked[node] = blocked[a.node()].or(blocked[b.node()]);
                }
            }
            for &(value, next, _) in &self.latches {
                let obstacle = next.map_or_else(Some, |next| blocked[next.node()]);
                if obstacle.is_some() && blocked[value.node()].is_none() {
                    blocked[value.node()] = obstacle;
                    has_spread = true;
                }
            }
        }
        Ok(())
    }

    fn value(&mut self, lit: Lit) -> Result<Lit, Obstacle> {
        let image = self.resolver.image(lit)?;
        self.blocked.get(image.node()).copied().flatten().map_or(Ok(image), Err)
    }

    fn values(&mut self, lits: &[Lit]) -> Result<Vec<Lit>, Obstacle> {
        lits.iter().map(|&lit| self.value(lit)).collect()
    }

    pub fn design(mut self, roles: &Roles) -> Result<Design, Failure> {
        self.spread_obstacles()?;
        let wiring = self.wiring;
        let mut design = Design {
            clock: roles.clock.and_then(|clock| wiring.signal_of(clock)).cloned(),
            warnings: wiring.warnings.clone(),
            ..Design::default()
        };
        self.add_signals(&mut design, &roles.stored)?;
        let assumed = self.add_statements(&mut design)?;
        design.resets = roles.resets.iter().flat_map(|&reset| self.value(reset)).collect();
        design.samples = roles.samples.iter().flat_map(|&sample| self.value(sample)).collect();
        let clocks = roles.clocks.iter().flat_map(|&clock| self.value(clock)).collect_vec();
        design.clock_inputs = self.resolver.aig.cone(clocks).into_iter().map(Lit::of).collect();
        for &(value, next, reset) in
            self.latches.iter().filter(|(value, ..)| self.blocked[value.node()].is_none())
        {
            design.circuit.latches.extend(next.map(|next| Latch { value, next, reset }));
        }
        design.circuit.aig = self.resolver.aig;
        design.circuit.constraint = design.circuit.aig.all(assumed);

        let latches: FxHashSet<Lit> = self.latches.iter().map(|&(value, ..)| value).collect();
        let free = self
            .resolver
            .leaves
            .into_iter()
            .filter(|(_, leaf)| !latches.contains(leaf))
            .sorted()
            .collect_vec();
        design.circuit.inputs = free.iter().map(|&(_, leaf)| leaf).collect();
        let unknowns = free.into_iter().filter(|(net, _)| wiring.gates.unknowns.contains(net)).collect_vec();
        let roots = chain!(
            design.circuit.latches.iter_mut().map(|latch| &mut latch.next),
            design.signals.iter_mut().flat_map(|(_, signal)| &mut signal.bits),
            design.assertions.iter_mut().map(|(_, fails)| fails),
            [&mut design.circuit.constraint]
        );
        let leaves = unknowns.iter().map(|&(_, leaf)| leaf).collect_vec();
        unknowns::drop_unseen(&mut design.circuit.aig, &leaves, roots.collect(), wiring.gates.budget)?;
        let undriven = unknowns.into_iter().filter(|(net, _)| roles.undriven.contains(net)).collect_vec();
        warn_of_undriven(&mut design, wiring, &undriven);
        Ok(design)
    }

    fn add_signals(&mut self, design: &mut Design, stored: &FxHashSet<Lit>) -> Result<(), Failure> {
        for signal in self.asked_signals() {
            if let Err(obstacle) = self.values(&signal.bits) {
                return Err(self.refusal(obstacle, &format!("`{}`", signal.name)));
            }
        }
        let wiring = self.wiring;
        for signal in wiring.signals.iter().unique_by(|signal| &signal.name) {
            let bits = match self.values(&signal.bits) {
                Ok(bits) => bits,
                Err(obstacle) if self.spoils_output(signal, obstacle) => {
                    return Err(self.refusal(obstacle, &format!("the output `{}`", signal.name)));
                }
                Err(_) => continue,
            };
            let kind = match signal.port {
                Some(Direction::Input) => "input",
                Some(Direction::Output) => "output",
                None if bits.iter().all(|bit| bit.node() == 0) => "constant",
                None if signal.bits.iter().all(|bit| stored.contains(bit)) => "register",
                None => "wire",
            };
            design.signals.push((kind, Signal { bits, ..signal.clone() }));
        }
        design.signals.sort_by_key(|(kind, _)| KINDS.iter().position(|known| known == kind));
        Ok(())
    }

    /// An output may pass the clock on. And what was not read is no fault of the design, so it matters only
    /// if the question may turn out to need it.
    fn spoils_output(&mut self, signal: &Signal, obstacle: Obstacle) -> bool {
        signal.port == Some(Direction::Output)
            && match obstacle {
                Obstacle::Omitted => false,
                Obstacle::Unread(_) => matches!(self.interest, Interest::Everything),
                Obstacle::Clock(_) => signal.bits.iter().all(|&bit| self.resolver.image(bit).is_ok()),
                _ => true,
            }
    }

    /// Returns what the assumptions say.
    fn add_statements(&mut self, design: &mut Design) -> Result<Vec<Lit>, Failure> {
        let mut assumed = Vec::new();
        let mut namer = None;
        for statement in &self.wiring.statements {
            let name = statement.name.clone();
            let condition =
                match statement.condition.clone().map(|_| self.values(&statement.lits().collect_vec())) {
                    Ok(Ok(_)) if statement.temporal.is_some() => {
                        let namer = namer.get_or_insert_with(|| self.namer(design));
                        match self.add_temporal(statement, namer, design) {
                            Ok(()) => continue,
                            Err(reason) => Err(reason),
                        }
                    }
                    Ok(Ok(lits)) => Ok(lits[0]),
                    Ok(Err(Obstacle::Omitted)) => continue,
                    Ok(Err(obstacle))
                        if statement.kind == Kind::Assumption && !matches!(obstacle, Obstacle::Unread(_)) =>
                    {
                        return Err(self.refusal(obstacle, &format!("the assumption `{name}`")));
                    }
                    Ok(Err(obstacle)) => Err(format!("it depends on {}", self.explain(obstacle).0)),
                    Err(reason) => Err(reason),
                };
            match (statement.kind, condition) {
                (kind, Err(reason)) => design.left_out.push(LeftOut { kind, name, reason }),
                (Kind::Assertion, Ok(holds)) => design.assertions.push((name, !holds)),
                (Kind::Assumption, Ok(holds)) => {
                    design.assumptions.push(name);
                    assumed.push(holds);
                }
                (Kind::Cover, Ok(is_met)) => {
                    let signal = Signal {
                        name: format!("{name}{COVERED}"),
                        bits: vec![is_met],
                        range: Some((0, 0)),
                        ..Signal::default()
                    };
                    design.signals.push(("wire", signal));
                    design.covers.push(name);
                }
            }
        }
        Ok(assumed)
    }

    /// It knows the signals that have kept their names.
    fn namer(&self, design: &Design) -> Namer {
        let kept: FxHashSet<&str> = design.signals.iter().map(|(_, signal)| signal.name.as_str()).collect();
        let signals = self.wiring.signals.iter().unique_by(|signal| &signal.name);
        Namer::new(signals.filter(|signal| kept.contains(signal.name.as_str())))
    }

    /// All that the statement reads has a value. Fails with the reason if it has to be left out.
    fn add_temporal(
        &mut self,
        statement: &Statement,
        namer: &mut Namer,
        design: &mut Design,
    ) -> Result<(), String> {
        let Statement { kind, name, condition: Ok(condition), temporal: Some(temporal), .. } = statement
        else {
            return Ok(());
        };
        let (keyword, pieces) = match kind {
            Kind::Assertion => ("assert", temporal.pieces(!*condition, "|->", name)),
            Kind::Assumption => ("assume", temporal.pieces(!*condition, "|->", name)),
            Kind::Cover => ("cover", temporal.pieces(*condition, "#-#", name)),
        };
        let text = format!("{keyword} property ({})", namer.text(&pieces));
        for signal in std::mem::take(&mut namer.added) {
            let bits = self.values(&signal.bits).expect("its value has been asked for");
            design.signals.push(("wire", Signal { bits, ..signal }));
        }
        parse_property(name, &text).map_err(|error| error.gist().to_string())?;
        design.assumptions.extend((*kind == Kind::Assumption).then(|| name.clone()));
        design.temporal.push((name.clone(), text));
        Ok(())
    }

    /// What an obstacle is, and what may be done about it.
    fn explain(&self, obstacle: Obstacle) -> (String, &'static str) {
        let name = |net| self.wiring.describe(net);
        match obstacle {
            Obstacle::Loop(net) => {
                (format!("a combinational loop through {}", name(net)), "a loop needs a register in it")
            }
            Obstacle::Clock(net) => (
                format!("the level of the clock {}", name(net)),
                "a step has both levels of the clock; with `--multiclock` the clock is an ordinary signal",
            ),
            Obstacle::Transparent(net) => (
                format!("the level-sensitive latch {}", name(net)),
                "assign it on every path through its block; if a latch is meant, use `--multiclock`",
            ),
            Obstacle::TwoDrivers(net) => {
                (format!("{}, which has two drivers", name(net)), "drive each bit from one place")
            }
            Obstacle::Load(net) => (
                format!("{}, which is reset asynchronously to a value that is not constant", name(net)),
                "a step is too coarse for that; use `--multiclock`",
            ),
            Obstacle::Unread(reason) => (
                self.wiring.reasons[reason].clone(),
                "`--cut NAME` or `--blackbox MODULE` lets what cannot be read take any value",
            ),
            Obstacle::Omitted => ("a memory that was not built".into(), "name it in the formula"),
        }
    }

    fn refusal(&self, obstacle: Obstacle, reader: &str) -> Failure {
        let (what, help) = self.explain(obstacle);
        let message = match what.strip_prefix(&format!("{reader}, which ")) {
            Some(trouble) => format!("{reader} {trouble}"),
            None => format!("{reader} depends on {what}"),
        };
        let error = Diagnostic::new(message).help(Wording::of_flags(help)).into();
        if matches!(obstacle, Obstacle::Unread(_)) {
            Failure::Unreadable(error)
        } else {
            Failure::Final(error)
        }
    }
}

/// Names the wires that nothing drives, if they matter. Each of the `nets` comes with its leaf.
fn warn_of_undriven(design: &mut Design, wiring: &Wiring<'_>, nets: &[(Lit, Lit)]) {
    const MOST_NAMED: usize = 8;
    let circuit = &design.circuit;
    let outputs = design.signals.iter().filter(|(kind, _)| *kind == "output");
    let read = circuit.aig.cone(chain!(
        circuit.latches.iter().map(|latch| latch.next),
        outputs.flat_map(|(_, signal)| signal.bits.clone()),
        design.assertions.iter().map(|&(_, fails)| fails),
        [circuit.constraint]
    ));
    let mut undriven: FxHashSet<Lit> = nets
        .iter()
        .filter(|(_, leaf)| read.binary_search(&leaf.node()).is_ok())
        .map(|&(net, _)| net)
        .collect();
    let shortest_first =
        wiring.signals.iter().sorted_by_key(|signal| (signal.port.is_none(), signal.name.len()));
    let names =
        shortest_first.filter(|signal| signal.bits.iter().filter(|bit| undriven.remove(bit)).count() > 0);
    let names = names.map(|signal| format!("`{}`", signal.name)).collect_vec();
    for name in names.iter().take(MOST_NAMED) {
        design
            .warnings
            .push(format!("nothing drives {name}, or some bit of it, so that takes any value at each step"));
    }
    if let Some(more @ 1..) = names.len().checked_sub(MOST_NAMED) {
        design.warnings.push(format!("nothing drives {more} more signals"));
    }
}
