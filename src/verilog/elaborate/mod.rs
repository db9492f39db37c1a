//! From a netlist to a circuit with one clock, or to the reason why there is none.
//!
//! `wiring` finds what drives each net. Here the clocks are checked, and everything that matters is
//! resolved: registers, assertions, assumptions and outputs. If one of those reads an obstacle, the
//! design is refused. Any other wire that does merely loses its name.

mod wiring;

use itertools::{Itertools, chain};
use rustc_hash::{FxHashMap, FxHashSet};

use self::wiring::Wiring;
use super::netlist::{Bit, Module, Wire};
use super::resolve::{Obstacle, Resolver};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::{Circuit, Latch};

const ONE_CLOCK: &str = "a step is one rising edge of one clock input; write a gated or divided clock as an \
                         enable of that clock, or check the part of the design that has one clock";

#[derive(Default)]
pub struct Design {
    pub circuit: Circuit,
    /// The inputs of the circuit that stand for an `x` or a `z`.
    pub unknowns: Vec<Lit>,
    pub clock: Option<String>,
    pub signals: Vec<Signal>,
    /// The name of each assertion, and when it fails.
    pub assertions: Vec<(String, Lit)>,
    pub warnings: Vec<String>,
}

/// A wire, a register or a parameter that has a name.
pub struct Signal {
    pub name: String,
    /// As `model::read::aiger` knows them.
    pub kind: &'static str,
    /// The least significant first, and the indices of the last and the first.
    pub bits: Vec<Lit>,
    pub range: (i64, i64),
    pub is_signed: bool,
}

pub fn elaborate(module: &Module, budget: &Budget) -> Result<Design> {
    let mut wiring = Wiring::new(module, budget)?;
    let named = module
        .wires
        .iter()
        .filter(|(name, wire)| !wire.is_hidden() && !wire.bits.is_empty() && !name.contains("$func$"));
    let named = named.map(|(name, wire)| (name.as_str(), wire, wiring.gates.bits(&wire.bits))).collect_vec();
    let clock = only_clock(&wiring)?;
    let mut resolver = Resolver::new(&wiring.gates.aig, &wiring.drivers, clock);
    let mut needed = |lit: Lit, reader: &dyn Fn() -> String| {
        resolver.image(lit).map_err(|obstacle| refusal(&wiring, obstacle, &reader()))
    };

    let mut design = Design { clock: clock.map(|clock| wiring.name(clock)), ..Design::default() };
    for (latch, owner) in &wiring.latches {
        budget.check()?;
        let reader = || format!("the register `{}`", wiring.owner(owner));
        let (value, next) = (needed(latch.value, &reader)?, needed(latch.next, &reader)?);
        design.circuit.latches.push(Latch { value, next, reset: latch.reset });
    }
    for (value, owner) in &wiring.loaded {
        if needed(*value, &|| "an asynchronous reset".into())?.node() != 0 {
            let owner = wiring.owner(owner);
            return Err(Error::input(format!(
                "the register `{owner}` is reset asynchronously to a value that is not constant"
            )));
        }
    }
    for (name, fails) in &wiring.assertions {
        design.assertions.push((name.clone(), needed(*fails, &|| format!("the assertion `{name}`"))?));
    }
    let assumed: Vec<Lit> =
        wiring.assumptions.iter().map(|&holds| needed(holds, &|| "an assumption".into())).try_collect()?;
    for (name, wire, bits) in named {
        budget.check()?;
        match bits.iter().map(|&bit| resolver.image(bit)).try_collect() {
            Ok(images) => design.signals.push(signal(&wiring, name, wire, images)),
            Err(obstacle @ (Obstacle::Loop(_) | Obstacle::Transparent(_)))
                if module.ports.contains_key(name) =>
            {
                return Err(refusal(&wiring, obstacle, &format!("the output `{name}`")));
            }
            Err(_) => {}
        }
    }
    for (name, values) in &wiring.words {
        let bits = values.iter().flat_map(|&value| resolver.image(value)).collect_vec();
        let range = (bits.len() as i64 - 1, 0);
        design.signals.push(Signal { name: name.clone(), kind: "register", bits, range, is_signed: false });
    }
    design.signals.extend(enumerators(module));
    design.signals = design.signals.into_iter().unique_by(|signal| signal.name.clone()).collect();
    design.signals.sort_by_key(|signal| {
        ["input", "output", "register"].iter().position(|&kind| kind == signal.kind).unwrap_or(3)
    });

    let Resolver { aig, leaves, .. } = resolver;
    design.circuit.aig = aig;
    design.circuit.constraint = design.circuit.aig.all(assumed);
    add_inputs(&mut design, &wiring, &leaves);
    Ok(design)
}

/// The input on whose rising edge every register is written.
fn only_clock(wiring: &Wiring<'_>) -> Result<Option<Lit>> {
    let mut resolver = Resolver::new(&wiring.gates.aig, &wiring.drivers, None);
    let mut first: Option<(Lit, &wiring::Owner)> = None;
    for (edge, owner) in &wiring.edges {
        let image = resolver.image(*edge).ok();
        let leaf = resolver
            .leaves
            .iter()
            .find(|(net, leaf)| image.map(Lit::node) == Some(leaf.node()) && wiring.inputs.contains(net));
        let problem = match (leaf, first) {
            (None, _) => "has a clock that is gated, divided, constant or otherwise no input".to_owned(),
            (Some(&(net, leaf)), _) if image != Some(leaf) => {
                format!("takes the falling edge of `{}`", wiring.name(net))
            }
            (Some(&(net, _)), Some((clock, other))) if net != clock => format!(
                "has the clock `{}`, but `{}` has the clock `{}`",
                wiring.name(net),
                wiring.owner(other),
                wiring.name(clock)
            ),
            (Some(&(net, _)), _) => {
                first.get_or_insert((net, owner));
                continue;
            }
        };
        return Err(Diagnostic::new(format!("`{}` {problem}", wiring.owner(owner))).help(ONE_CLOCK).into());
    }
    Ok(first.map(|(clock, _)| clock))
}

fn refusal(wiring: &Wiring<'_>, obstacle: Obstacle, reader: &str) -> Error {
    let (what, net, help) = match obstacle {
        Obstacle::Loop(net) => ("a combinational loop through", net, "a loop needs a register in it"),
        Obstacle::Clock(net) => {
            ("the level of the clock", net, "a clock may only clock registers; a step has both its levels")
        }
        Obstacle::Transparent(net) => (
            "the level-sensitive latch",
            net,
            "assign it on every path through its block, or write it at the rising edge of the clock",
        ),
    };
    Diagnostic::new(format!("{reader} depends on {what} `{}`", wiring.name(net))).help(help).into()
}

fn signal(wiring: &Wiring<'_>, name: &str, wire: &Wire, bits: Vec<Lit>) -> Signal {
    let is_stored = |bit: &Bit| matches!(bit, Bit::Net(net) if wiring.stored.contains(net));
    let kind = match wiring.module.ports.get(name) {
        Some(port) if port.direction == "input" => "input",
        Some(_) => "output",
        None if bits.iter().all(|bit| bit.node() == 0) => "constant",
        None if wire.bits.iter().all(is_stored) => "register",
        None => "wire",
    };
    Signal { name: name.to_owned(), kind, bits, range: wire.range(), is_signed: wire.is_signed() }
}

/// The names of SystemVerilog's enumerations, unless two modules give one different values.
fn enumerators(module: &Module) -> impl Iterator<Item = Signal> {
    let attributes = module.wires.values().flat_map(|wire| &wire.attributes.0);
    let values = attributes.filter_map(|(key, name)| {
        Some((name.trim().trim_start_matches('\\'), key.strip_prefix("enum_value_")?))
    });
    let values = values.unique().into_group_map().into_iter().sorted();
    values.filter_map(|(name, digits)| {
        let [digits] = digits[..] else { return None };
        let bits = digits.chars().rev().map(|digit| Lit::constant(digit == '1')).collect_vec();
        let range = (bits.len().checked_sub(1)? as i64, 0);
        Some(Signal { name: name.to_owned(), kind: "constant", bits, range, is_signed: false })
    })
}

/// Every leaf that is no latch is free at each step. A warning names the wires that nothing drives.
fn add_inputs(design: &mut Design, wiring: &Wiring<'_>, leaves: &[(Lit, Lit)]) {
    let latches: FxHashSet<Lit> = wiring.latches.iter().map(|(latch, _)| latch.value).collect();
    let unknowns: FxHashSet<Lit> = wiring.gates.unknowns.iter().copied().collect();
    let nets: FxHashMap<Lit, u32> = wiring.gates.nets.iter().map(|(&net, &lit)| (lit, net)).collect();
    let Design { circuit, assertions, .. } = design;
    let outputs =
        design.signals.iter().filter(|signal| signal.kind == "output").flat_map(|signal| signal.bits.clone());
    let nexts = circuit.latches.iter().map(|latch| latch.next);
    let read = circuit.aig.cone(chain!(
        nexts,
        outputs,
        assertions.iter().map(|&(_, fails)| fails),
        [circuit.constraint]
    ));
    let mut undriven = Vec::new();
    for &(raw, leaf) in leaves.iter().filter(|(raw, _)| !latches.contains(raw)).sorted() {
        circuit.inputs.push(leaf);
        if unknowns.contains(&raw) {
            design.unknowns.push(leaf);
        } else if !wiring.inputs.contains(&raw) && read.binary_search(&leaf.node()).is_ok() {
            undriven.extend(nets.get(&raw).and_then(|&net| wiring.module.name_of(Bit::Net(net))));
        }
    }
    let warning =
        |name| format!("nothing drives `{name}`, or some bit of it, so that takes any value at each step");
    design.warnings =
        chain(undriven.into_iter().unique().map(warning), wiring.warnings.iter().cloned()).collect();
}
