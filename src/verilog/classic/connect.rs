//! The wiring of a netlist: each cell drives the nets of its output.

use itertools::{Itertools, izip};
use rustc_hash::{FxHashMap, FxHashSet};

use super::memory;
use super::netlist::{Bit, Cell, Module};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::verilog::wiring::{Direction, Driver, Kind, Register, Signal, Statement, Wiring, name_by_place};

const STATEMENTS: [&str; 6] = ["$assert", "$assume", "$cover", "$live", "$fair", "$check"];

struct Connecting<'m, 'a> {
    module: &'m Module,
    wiring: Wiring<'a>,
    nets: FxHashMap<u32, Lit>,
    /// The nets that a cell drives.
    driven: FxHashSet<Lit>,
    /// The index of the register that drives a net.
    registers: FxHashMap<Lit, usize>,
}

/// If there is a list of the `memories` to build, the large ones that are not in it are omitted.
pub fn connect<'a>(module: &Module, memories: Option<&[String]>, budget: &'a Budget) -> Result<Wiring<'a>> {
    let mut this = Connecting {
        module,
        wiring: Wiring::new(budget),
        nets: FxHashMap::default(),
        driven: FxHashSet::default(),
        registers: FxHashMap::default(),
    };
    this.add_wires()?;
    let (statements, others): (Vec<_>, Vec<_>) =
        module.cells.iter().partition(|(_, cell)| STATEMENTS.contains(&cell.kind.as_str()));
    for (name, cell) in others {
        this.add_cell(name, cell, memories)?;
    }
    let line_of = |name, cell| Cell::place(cell, name).map(|(file, line)| (file, line.len(), line));
    for (name, cell) in statements.into_iter().sorted_by_key(|(name, cell)| line_of(name, cell)) {
        this.add_statement(name, cell)?;
    }
    this.wiring.signals.extend(enumerators(module));
    Ok(this.wiring)
}

impl Connecting<'_, '_> {
    fn bit(&mut self, bit: Bit) -> Lit {
        match bit {
            Bit::Net(net) => *self.nets.entry(net).or_insert_with(|| self.wiring.gates.aig.variable()),
            Bit::Constant(digit @ ('0' | '1')) => Lit::constant(digit == '1'),
            Bit::Constant(_) => self.wiring.gates.unknown(),
        }
    }

    fn bits(&mut self, bits: &[Bit]) -> Vec<Lit> {
        bits.iter().map(|&bit| self.bit(bit)).collect()
    }

    fn add_wires(&mut self) -> Result<()> {
        for (name, port) in self.module.ports.iter().filter(|(_, port)| port.direction == "input") {
            for &bit in &port.bits {
                let net = self.bit(bit);
                if !matches!(bit, Bit::Net(_)) || !self.wiring.inputs.insert(net) {
                    return Err(Error::input(format!(
                        "the input `{name}` is also driven from inside the design"
                    )));
                }
            }
        }
        for (name, wire) in &self.module.wires {
            let bits = self.bits(&wire.bits);
            for (&net, value) in bits.iter().zip(wire.attributes.bits("init")) {
                self.wiring.initial.extend(value.map(|value| (net, Lit::constant(value))));
            }
            if wire.is_hidden() || bits.is_empty() || name.contains("$func$") {
                continue;
            }
            let direction =
                |direction: &str| if direction == "input" { Direction::Input } else { Direction::Output };
            let is_parameter = wire.attributes.flag("parameter") || wire.attributes.flag("localparam");
            let is_made_up = name.contains('$') || name.contains("genblk");
            self.wiring.signals.push(Signal {
                name: name.clone(),
                port: self.module.ports.get(name).map(|port| direction(&port.direction)),
                bits,
                range: Some(wire.range()),
                is_signed: wire.is_signed(),
                members: Vec::new(),
                path: (!is_parameter && !is_made_up).then(|| name.clone()),
            });
        }
        Ok(())
    }

    fn add_cell(&mut self, name: &str, cell: &Cell, memories: Option<&[String]>) -> Result<()> {
        let outputs = cell.port("Y");
        match cell.kind.as_str() {
            "$dff" | "$adff" | "$aldff" | "$dffsr" | "$ff" => self.add_register(cell)?,
            "$mem_v2" => {
                let ports = memory::PORTS.map(|port| self.bits(cell.port(port)));
                let read = memory::build(cell, ports, memories, &mut self.wiring)?;
                self.drive(cell.port("RD_DATA"), read.into_iter().map(Driver::Function))?;
            }
            "$dlatch" => {
                let is_open = self.active(cell, "EN")?;
                let data = self.bits(cell.port("D"));
                self.drive(
                    cell.port("Q"),
                    data.into_iter().map(|data| Driver::Transparent { is_open, data }),
                )?;
            }
            "$anyseq" => self.set_free(outputs)?,
            "$anyconst" => {
                for &output in outputs {
                    let net = self.claim(output)?;
                    self.wiring.hold(net);
                }
            }
            "$initstate" => {
                let is_first = self.wiring.is_first();
                self.drive(outputs, [Driver::Function(is_first)])?;
            }
            "$print" | "$scopeinfo" | "$specify2" | "$specify3" | "$specrule" => {}
            // All modules but the black boxes have been flattened.
            kind if !kind.starts_with('$') || kind.starts_with("$paramod") => {
                for (port, _) in cell.port_directions.iter().filter(|(_, direction)| *direction != "input") {
                    self.set_free(cell.port(port))?;
                }
            }
            kind => {
                let place = cell.place(name).map_or(String::new(), |(file, line)| format!("{file}:{line}: "));
                let unknown =
                    || Error::input(format!("{place}the design has a cell `{kind}`, which is not supported"));
                let operands = ["A", "B", "S"].map(|port| self.bits(cell.port(port)));
                let values = self.wiring.gates.output(cell, operands)?.ok_or_else(unknown)?;
                self.drive(outputs, values.into_iter().map(Driver::Function))?;
            }
        }
        Ok(())
    }

    fn add_register(&mut self, cell: &Cell) -> Result<()> {
        let clock = (cell.kind != "$ff").then(|| self.active(cell, "CLK")).transpose()?;
        let data = self.bits(cell.port("D"));
        for (&output, data, mut overrides) in izip!(cell.port("Q"), data, self.overrides(cell)?) {
            let net = self.claim(output)?;
            let aig = &mut self.wiring.gates.aig;
            let data = overrides.iter().fold(data, |otherwise, &(when, to)| aig.ite(when, to, otherwise));
            for (_, value) in overrides.iter_mut().filter(|(_, value)| value.node() != 0) {
                *value = self.wiring.driven(Driver::Load { value: *value, register: net });
            }
            self.registers.insert(net, self.wiring.registers.len());
            self.wiring.registers.push(Register { overrides, ..Register::plain(net, clock, data) });
        }
        Ok(())
    }

    /// For each bit of a register, when it is forced and to what. The last has priority.
    fn overrides(&mut self, cell: &Cell) -> Result<Vec<Vec<(Lit, Lit)>>> {
        let (when, values) = match cell.kind.as_str() {
            "$adff" => {
                let values = cell.parameters.bits("ARST_VALUE").into_iter();
                let values = values
                    .map(|bit| bit.map_or_else(|| self.wiring.gates.unknown(), Lit::constant))
                    .collect();
                (self.active(cell, "ARST")?, values)
            }
            "$aldff" => (self.active(cell, "ALOAD")?, self.bits(cell.port("AD"))),
            "$dffsr" => {
                let [sets, clears] = ["SET", "CLR"].map(|port| {
                    let is_low = !cell.parameters.flag(&format!("{port}_POLARITY"));
                    self.bits(cell.port(port)).into_iter().map(|bit| bit.negate_if(is_low)).collect_vec()
                });
                // The cell does not tell which of the two the sources put first.
                let of_bit = |(set, clear)| {
                    let both = self.wiring.gates.aig.and(set, clear);
                    vec![(set, Lit::TRUE), (clear, Lit::FALSE), (both, self.wiring.gates.unknown())]
                };
                return Ok(izip!(sets, clears).map(of_bit).collect());
            }
            _ => return Ok(vec![Vec::new(); cell.port("Q").len()]),
        };
        Ok(values.into_iter().map(|value| vec![(when, value)]).collect())
    }

    fn add_statement(&mut self, name: &str, cell: &Cell) -> Result<()> {
        let flavour = if cell.kind == "$check" { cell.parameters.text("FLAVOR") } else { &cell.kind[1..] };
        let kind = match flavour {
            "assert" | "live" => Kind::Assertion,
            "cover" => Kind::Cover,
            _ => Kind::Assumption,
        };
        let mut clocks = Vec::new();
        let [value, mut applies] =
            [cell.pin("A")?, cell.pin("EN")?].map(|bit| self.before_delay(bit, &mut clocks));
        let mut obstacle = ["live", "fair"]
            .contains(&flavour)
            .then_some("it has `s_eventually`; write it as a formula with `F`");
        if cell.parameters.flag("TRG_ENABLE") {
            let triggers = izip!(self.bits(cell.port("TRG")), cell.parameters.bits("TRG_POLARITY"));
            clocks.extend(triggers.map(|(clock, rises)| clock.negate_if(rises != Some(true))));
            if clocks.is_empty() {
                let is_first = self.wiring.is_first();
                applies = self.wiring.gates.aig.and(applies, is_first);
            } else if clocks.len() > 1 {
                obstacle = Some(
                    "it stands in a block with an asynchronous reset, where Yosys's older reader loses \
                     its condition",
                );
            }
        }
        let aig = &mut self.wiring.gates.aig;
        let condition =
            if kind == Kind::Cover { aig.and(applies, value) } else { aig.implies(applies, value) };
        let condition = obstacle.map_or(Ok(condition), |reason| Err(reason.to_owned()));
        self.wiring.statements.push(Statement {
            kind,
            name: title(name, cell),
            condition,
            temporal: None,
            clocks,
        });
        Ok(())
    }

    /// Older versions of Yosys put the operands of a clocked statement through registers of their own.
    /// Such a register gives way to its data, and its clock joins the `clocks`.
    fn before_delay(&mut self, bit: Bit, clocks: &mut Vec<Lit>) -> Lit {
        let net = self.bit(bit);
        let is_theirs = || {
            self.module.wires.iter().any(|(name, wire)| name.contains("$formal$") && wire.bits == [bit])
                && self.module.name_of(bit).is_none()
        };
        let Some(&index) = self.registers.get(&net).filter(|_| is_theirs()) else { return net };
        let register = &mut self.wiring.registers[index];
        register.is_auxiliary = true;
        clocks.extend(register.writes[0].clock);
        register.writes[0].data
    }

    /// The literal that is true while a pin is at its active level.
    fn active(&mut self, cell: &Cell, pin: &str) -> Result<Lit> {
        Ok(self.bit(cell.pin(pin)?).negate_if(!cell.parameters.flag(&format!("{pin}_POLARITY"))))
    }

    fn set_free(&mut self, outputs: &[Bit]) -> Result<()> {
        let free = outputs.iter().map(|_| Driver::Function(self.wiring.gates.aig.variable())).collect_vec();
        self.drive(outputs, free)
    }

    fn drive(&mut self, outputs: &[Bit], drivers: impl IntoIterator<Item = Driver>) -> Result<()> {
        for (&output, driver) in outputs.iter().zip(drivers) {
            let net = self.claim(output)?;
            self.wiring.drivers.insert(net, driver);
        }
        Ok(())
    }

    /// The net of an output, which nothing else may drive.
    fn claim(&mut self, output: Bit) -> Result<Lit> {
        let net = self.bit(output);
        if !matches!(output, Bit::Net(_)) || self.wiring.inputs.contains(&net) || !self.driven.insert(net) {
            return Err(Error::input(format!("{} has two drivers", self.wiring.describe(net))));
        }
        Ok(net)
    }
}

/// The label of a statement, or else its instance and its place.
fn title(name: &str, cell: &Cell) -> String {
    let instance =
        name.strip_prefix("$flatten\\").and_then(|rest| rest.split_once('$')).map_or("", |(path, _)| path);
    match cell.place(name) {
        Some((file, line)) if name.contains('$') => name_by_place(&instance.replace('\\', ""), file, line),
        _ => name.to_owned(),
    }
}

/// The members of enumerations, unless two modules give one different values.
fn enumerators(module: &Module) -> impl Iterator<Item = Signal> {
    let attributes =
        module.wires.values().flat_map(|wire| wire.attributes.0.iter().map(move |it| (it, wire)));
    let values = attributes.filter_map(|((key, name), wire)| {
        Some((name.trim().trim_start_matches('\\'), (key.strip_prefix("enum_value_")?, wire.is_signed())))
    });
    values.unique().into_group_map().into_iter().sorted().filter_map(|(name, values)| {
        let [(digits, is_signed)] = values[..] else { return None };
        let bits = digits.chars().rev().map(|digit| Lit::constant(digit == '1')).collect_vec();
        let range = Some((bits.len().checked_sub(1)? as i64, 0));
        Some(Signal { name: name.to_owned(), bits, range, is_signed, ..Signal::default() })
    })
}
