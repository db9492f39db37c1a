//! Continuous assignments, ports and gates; and, once all is read, the one driver of each net.
//!
//! A continuous driver comes with a literal that says when it is `z`. A net with several has the value of
//! the one that drives it, and any value if none does or if they disagree.

use itertools::{Itertools, izip};
use smallvec::SmallVec;

use super::constants::Digit;
use super::expressions::fitted;
use super::processes::Sensitivity;
use super::reader::{Drive, Reader};
use super::tree::{Node, Result, unsupported};
use crate::support::error::Error;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::expression::Word;
use crate::verilog::wiring::{Driver, Obstacle, Register};

/// The bits of a value, and for each whether it is `z`.
#[derive(Default)]
pub struct Driving {
    pub values: Vec<Lit>,
    pub floats: Vec<Lit>,
}

impl<'t> Reader<'t, '_> {
    /// Refuses a strength and warns of a delay, on an assignment, a net or a gate.
    pub fn check_plain(&mut self, node: Node<'t>) -> Result<()> {
        if node.optional("delay").is_some() {
            self.warn_of_delay();
        }
        let is_plain = |field| ["", "Strong"].contains(&node.text(field));
        if is_plain("driveStrength0") && is_plain("driveStrength1") {
            Ok(())
        } else {
            unsupported("a strength")
        }
    }

    /// An `assign`, or the connection of an output that passes `implicit` out.
    pub fn assign_continuously(&mut self, assignment: Node<'t>, implicit: Driving) -> Result<()> {
        let left = assignment.child("left");
        let nets = self.nets_of(left)?;
        let Driving { values, floats } = self.driving(assignment.child("right"), implicit)?;
        let driving =
            Driving { values: fitted(values, left, nets.len())?, floats: fitted(floats, left, nets.len())? };
        self.drive(nets, driving)
    }

    /// The net of each bit of the left side of a continuous assignment.
    pub fn nets_of(&mut self, left: Node<'t>) -> Result<Vec<Option<Lit>>> {
        let nets: Option<Vec<_>> = self.targets(left)?.iter().map(|place| place.nets()).collect();
        nets.map_or_else(
            || unsupported("an index on its left side that is not constant"),
            |nets| Ok(nets.concat()),
        )
    }

    pub fn driving(&mut self, expression: Node<'t>, implicit: Driving) -> Result<Driving> {
        let values = self.with_implicit(implicit.values, |this| this.value(expression))?;
        self.warn_of_stale_reads(&values, &Sensitivity::Implicit);
        let floats = self.with_implicit(implicit.floats, |this| this.floats(expression))?;
        if !self.outcome().is_empty() {
            return unsupported("a function that writes a variable");
        }
        Ok(Driving { floats: floats.unwrap_or_else(|| vec![Lit::FALSE; values.len()]), values })
    }

    /// What a port passes on of these nets.
    pub fn passing(&mut self, nets: &[Lit]) -> Driving {
        Driving { values: nets.to_vec(), floats: nets.iter().map(|&net| self.floating(net)).collect() }
    }

    pub fn drive(&mut self, nets: Vec<Option<Lit>>, driving: Driving) -> Result<()> {
        if nets.len() != driving.values.len() || nets.len() != driving.floats.len() {
            return unsupported("a connection between different widths");
        }
        for (net, value, floats) in izip!(nets, driving.values, driving.floats) {
            net.into_iter().for_each(|net| {
                self.nets.drives.entry(net).or_default().push(Drive::Continuous { value, floats })
            });
        }
        Ok(())
    }

    fn floating(&mut self, net: Lit) -> Lit {
        *self.nets.floating.entry(net).or_insert_with(|| self.wiring.gates.aig.variable())
    }

    /// For each bit of an expression whether it is `z`, or nothing if no bit ever is.
    fn floats(&mut self, node: Node<'t>) -> Result<Option<Vec<Lit>>> {
        let Some(of_type) = self.types.of(node).ok().filter(|it| !it.has_two_states) else { return Ok(None) };
        let mut of_part = |part: Node<'t>| -> Result<Vec<Lit>> {
            let width = self.types.of(part).map_or(0, |it| it.width);
            Ok(deeper(|| self.floats(part))?.unwrap_or_else(|| vec![Lit::FALSE; width]))
        };
        let floats = match node.kind() {
            _ if node.optional("constant").is_some() => self
                .constant(node, "constant")?
                .into_iter()
                .map(|digit| Lit::constant(digit == Digit::Z))
                .collect(),
            "EmptyArgument" => self.process.implicit.clone(),
            "MinTypMax" => of_part(node.child("selected"))?,
            "Conversion" if node.child("operand").kind() != "Streaming" => {
                Word::of(&of_part(node.child("operand"))?, self.extends_sign(node)?).bits(of_type.width)
            }
            "Concatenation" => {
                node.list("operands").into_iter().rev().map(of_part).flatten_ok().try_collect()?
            }
            "Replication" => of_part(node.child("concat"))?.into_iter().cycle().take(of_type.width).collect(),
            "ConditionalOp" => {
                let condition = self.condition(node)?;
                let side = |this: &mut Self, is_taken| {
                    this.floats(node.child(if is_taken { "left" } else { "right" }))
                };
                let [yes, no] = self
                    .branch(condition, side)?
                    .map(|side| side.flatten().unwrap_or_else(|| vec![Lit::FALSE; of_type.width]));
                yes.into_iter().zip(no).map(|(yes, no)| self.aig().ite(condition, yes, no)).collect()
            }
            "NamedValue" | "HierarchicalValue" | "ElementSelect" | "RangeSelect" | "MemberAccess" => {
                let Some(nets) = self.place(node)?.nets() else { return Ok(None) };
                nets.into_iter().map(|net| net.map_or(Lit::FALSE, |net| self.floating(net))).collect()
            }
            _ => return Ok(None),
        };
        Ok(Some(floats))
    }

    /// One of the gates that Verilog has built in.
    pub fn add_gate(&mut self, gate: Node<'t>) -> Result<()> {
        let kind = gate.link("primitiveType").map_or("", |(_, kind)| kind);
        let (outputs, inputs): (Vec<_>, Vec<_>) =
            gate.list("ports").into_iter().partition(|port| port.kind() == "Assignment");
        if kind == "pullup" || kind == "pulldown" {
            for output in outputs {
                let nets = self.nets_of(output.child("left"))?;
                nets.into_iter().flatten().for_each(|net| self.pull(net, kind == "pullup"));
            }
            return Ok(());
        }
        self.check_plain(gate)?;
        let inputs: Vec<Lit> =
            inputs.into_iter().map(|input| self.value(input).map(|bits| bits[0])).try_collect()?;
        let aig = self.aig();
        let (value, floats) = match (kind, &inputs[..]) {
            ("and" | "nand", _) => (aig.all(inputs), Lit::FALSE),
            ("or" | "nor", _) => (aig.any(inputs), Lit::FALSE),
            ("xor" | "xnor", _) => {
                (inputs.iter().fold(Lit::FALSE, |parity, &bit| aig.xor(parity, bit)), Lit::FALSE)
            }
            ("buf" | "not", &[data]) => (data, Lit::FALSE),
            ("bufif0" | "notif0", &[data, control]) => (data, control),
            ("bufif1" | "notif1", &[data, control]) => (data, !control),
            _ => return unsupported(format!("the primitive `{kind}`")),
        };
        let value =
            self.wiring.gates.unless(floats, value.negate_if(kind.starts_with('n') || kind == "xnor"));
        let driving = || Driving { values: vec![value], floats: vec![floats] };
        outputs.into_iter().try_for_each(|output| self.assign_continuously(output, driving()))
    }

    pub fn pull(&mut self, net: Lit, is_up: bool) {
        let mut level = Lit::constant(is_up);
        if self.nets.pulls.get(&net).is_some_and(|&other| other != level) {
            level = self.wiring.gates.unknown();
        }
        self.nets.pulls.insert(net, level);
    }

    /// Gives each net its driver or its register.
    pub fn settle_nets(&mut self) -> Result<()> {
        let mut drives = std::mem::take(&mut self.nets.drives);
        for &net in self.nets.pulls.keys().chain(&self.nets.open).chain(&self.nets.kept).sorted() {
            drives.entry(net).or_default();
        }
        let mut floats_by_net = std::mem::take(&mut self.nets.floating);
        for (net, drives) in drives {
            self.wiring.gates.budget.check()?;
            let expected = usize::from(!self.wiring.inputs.contains(&net));
            if self.nets.of_inputs.contains(&net) && drives.len() > expected {
                let name = self.wiring.describe(net);
                return Err(
                    Error::input(format!("the input {name} is also driven from inside the design")).into()
                );
            }
            if !self.nets.spoiled.contains_key(&net) && !self.wiring.inputs.contains(&net) {
                let floats = self.settle(net, drives);
                self.wiring
                    .drivers
                    .extend(floats_by_net.swap_remove(&net).map(|own| (own, Driver::Function(floats))));
            }
        }
        for (net, own) in floats_by_net {
            let is_driven = self.nets.spoiled.contains_key(&net) || self.wiring.inputs.contains(&net);
            self.wiring.drivers.insert(own, Driver::Function(Lit::constant(!is_driven)));
        }
        self.wiring.initial.retain(|net, _| !self.nets.spoiled.contains_key(net));
        self.wiring.drivers.extend(self.nets.spoiled.drain());
        if let Some(&net) = self.nets.written_at_once.intersection(&self.nets.sampled).min() {
            self.wiring.warn(format!(
                "a clocked block writes {} with `=`, and another reads it; the circuit has the old value \
                 there, as synthesis does, and a simulator may have the new one",
                self.wiring.describe(net)
            ));
        }
        Ok(())
    }

    /// Returns when the net is `z`.
    fn settle(&mut self, net: Lit, drives: SmallVec<[Drive; 1]>) -> Lit {
        let count = drives.len();
        let mut continuous = Vec::new();
        let mut registers: Vec<Register> = Vec::new();
        let mut driver = Driver::Blocked(Obstacle::TwoDrivers(net));
        for drive in drives {
            match drive {
                Drive::Continuous { value, floats } => continuous.push((value, floats)),
                Drive::Clocked(register) => registers.push(*register),
                Drive::Combinational(only) if count == 1 => driver = only,
                Drive::Combinational(_) => {}
            }
        }
        // Several blocks may write to a memory, each through a port of its own.
        let are_ports =
            self.nets.of_memories.contains(&net) && registers.iter().all(|it| it.overrides.is_empty());
        if continuous.len() == count {
            return self.settle_continuous(net, &continuous);
        } else if registers.len() == count && (count == 1 || are_ports) {
            let mut register = registers.remove(0);
            register.writes.extend(registers.into_iter().flat_map(|other| other.writes));
            self.wiring.registers.push(register);
        } else {
            self.wiring.drivers.insert(net, driver);
        }
        Lit::FALSE
    }

    fn settle_continuous(&mut self, net: Lit, drives: &[(Lit, Lit)]) -> Lit {
        let is_open = self.nets.open.contains(&net);
        let pull = self.nets.pulls.get(&net).copied().filter(|_| !is_open);
        match (drives, pull) {
            ([], None) if is_open => self.wiring.set_free(net),
            ([], None) => self.wiring.hold(net),
            (&[(value, floats)], None) => {
                self.wiring.drivers.insert(net, Driver::Function(value));
                return floats;
            }
            _ => {
                let gates = &mut self.wiring.gates;
                let [mut is_driven, mut clash, mut some_is_high, mut some_is_low] = [Lit::FALSE; 4];
                for &(value, floats) in drives.iter().unique() {
                    let again = gates.aig.and(is_driven, !floats);
                    let [is_high, is_low] = [value, !value].map(|level| gates.aig.and(level, !floats));
                    clash = gates.aig.or(clash, again);
                    is_driven = gates.aig.or(is_driven, !floats);
                    some_is_high = gates.aig.or(some_is_high, is_high);
                    some_is_low = gates.aig.or(some_is_low, is_low);
                }
                let disagree = gates.aig.and(some_is_high, some_is_low);
                let driven = gates.unless(disagree, some_is_high);
                let idle = pull.unwrap_or_else(|| gates.unknown());
                let value = gates.aig.ite(is_driven, driven, idle);
                self.wiring.drivers.insert(net, Driver::Shared { value, clash });
                return if pull.is_some() { Lit::FALSE } else { !is_driven };
            }
        }
        Lit::FALSE
    }
}
