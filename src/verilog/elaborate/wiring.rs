//! What drives each net: an input, some gates, or a register.
//!
//! An asynchronous reset acts in the step in which it is active, and at the edge that ends that step.
//! A clocked `assert` or `assume` speaks of the values before the edge, and so of the step itself.

use std::path::Path;

use itertools::{Itertools, izip};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::model::circuit::Latch;
use crate::verilog::cells::Gates;
use crate::verilog::memory;
use crate::verilog::netlist::{Bit, Cell, Module};
use crate::verilog::resolve::Driver;

/// What a message calls a register. Finding the name of a net is slow, so that waits for the message.
#[derive(Clone)]
pub enum Owner {
    Net(Bit),
    Named(String),
}

/// All literals are those of the `gates`, in which each net is still a variable.
pub struct Wiring<'a> {
    pub module: &'a Module,
    pub gates: Gates<'a>,
    pub drivers: FxHashMap<Lit, Driver>,
    /// The nets of the input ports.
    pub inputs: FxHashSet<Lit>,
    pub latches: Vec<(Latch, Owner)>,
    /// The nets that registers drive, and the words of memories by name.
    pub stored: FxHashSet<u32>,
    pub words: Vec<(String, Vec<Lit>)>,
    /// The signals on whose rising edge something happens.
    pub edges: Vec<(Lit, Owner)>,
    /// The values that asynchronous resets load.
    pub loaded: Vec<(Lit, Owner)>,
    pub assertions: Vec<(String, Lit)>,
    pub assumptions: Vec<Lit>,
    pub warnings: Vec<String>,
    /// For each net, its initial value, and the next value of the register that drives it.
    initial: FxHashMap<u32, bool>,
    next: FxHashMap<u32, Lit>,
}

impl<'a> Wiring<'a> {
    pub fn new(module: &'a Module, budget: &'a Budget) -> Result<Self> {
        let gates = Gates { aig: Aig::default(), nets: FxHashMap::default(), unknowns: Vec::new(), budget };
        let (drivers, inputs, latches, stored, words, edges) = Default::default();
        let (loaded, assertions, assumptions, warnings, initial, next) = Default::default();
        let mut this = Wiring {
            module,
            gates,
            drivers,
            inputs,
            latches,
            stored,
            words,
            edges,
            loaded,
            assertions,
            assumptions,
            warnings,
            initial,
            next,
        };
        for (name, port) in module.ports.iter().filter(|(_, port)| port.direction == "input") {
            for &bit in &port.bits {
                if !matches!(bit, Bit::Net(_)) || !this.inputs.insert(this.gates.bit(bit)) {
                    return Err(Error::input(format!(
                        "the input `{name}` is also driven from inside the design"
                    )));
                }
            }
        }
        for wire in module.wires.values() {
            for (&bit, value) in wire.bits.iter().zip(wire.attributes.bits("init")) {
                if let (Bit::Net(net), Some(value)) = (bit, value) {
                    this.initial.insert(net, value);
                }
            }
        }
        let is_statement = |cell: &Cell| {
            ["$assert", "$assume", "$cover", "$live", "$fair", "$check"].contains(&cell.kind.as_str())
        };
        let (statements, others): (Vec<_>, Vec<_>) =
            module.cells.iter().partition(|(_, cell)| is_statement(cell));
        others.into_iter().try_for_each(|(name, cell)| this.add_cell(name, cell))?;
        let in_order = |(name, cell): &(&String, &'a Cell)| {
            cell.place(name).map(|(file, line)| (file, line.len(), line))
        };
        statements
            .into_iter()
            .sorted_by_key(in_order)
            .try_for_each(|(name, cell)| this.add_statement(name, cell))?;
        Ok(this)
    }

    pub fn name(&self, net: Lit) -> String {
        let bit = self.gates.nets.iter().find(|&(_, &lit)| lit == net).map(|(&net, _)| Bit::Net(net));
        self.owner(&Owner::Net(bit.unwrap_or(Bit::Constant('-'))))
    }

    pub fn owner(&self, owner: &Owner) -> String {
        match owner {
            Owner::Net(bit) => self.module.name_of(*bit).unwrap_or("(no name)").to_owned(),
            Owner::Named(name) => name.clone(),
        }
    }

    fn add_cell(&mut self, name: &str, cell: &Cell) -> Result<()> {
        let outputs = cell.port("Y");
        match cell.kind.as_str() {
            "$dff" | "$adff" | "$aldff" | "$dffsr" | "$ff" => self.add_register(cell),
            "$mem_v2" => self.add_memory(cell),
            "$dlatch" => {
                let is_open = self.active(cell, "EN")?;
                let data = self.gates.bits(cell.port("D"));
                let mut pairs = cell.port("Q").iter().zip(data);
                pairs.try_for_each(|(&net, data)| self.drive(net, Driver::Transparent { is_open, data }))
            }
            "$anyseq" => outputs.iter().try_for_each(|&net| {
                let free = self.gates.aig.variable();
                self.drive(net, Driver::Function(free))
            }),
            "$anyconst" => outputs.iter().try_for_each(|&net| {
                let value = self.gates.aig.variable();
                self.latches.push((Latch { value, next: value, reset: None }, Owner::Net(net)));
                self.drive(net, Driver::Function(value))
            }),
            "$initstate" => {
                let is_first = self.is_first();
                self.drive(cell.pin("Y")?, Driver::Function(is_first))
            }
            "$print" | "$scopeinfo" | "$specify2" | "$specify3" | "$specrule" => Ok(()),
            kind => {
                let place = cell.place(name).map_or(String::new(), |(file, line)| format!("{file}:{line}: "));
                let unknown =
                    || Error::input(format!("{place}the design has a cell `{kind}`, which is not supported"));
                let values = self.gates.output(cell)?.ok_or_else(unknown)?;
                outputs
                    .iter()
                    .zip(values)
                    .try_for_each(|(&net, value)| self.drive(net, Driver::Function(value)))
            }
        }
    }

    fn add_register(&mut self, cell: &Cell) -> Result<()> {
        let (outputs, owner) = (cell.port("Q"), Owner::Net(cell.pin("Q")?));
        if cell.kind != "$ff" {
            let edge = self.active(cell, "CLK")?;
            self.edges.push((edge, owner.clone()));
        }
        let data = self.gates.bits(cell.port("D"));
        for (&output, data, forced) in izip!(outputs, data, self.overrides(cell, &owner)?) {
            let Bit::Net(net) = output else { continue };
            let value = self.gates.aig.variable();
            let [seen, next] = [value, data].map(|unforced| {
                forced.iter().fold(unforced, |otherwise, &(when, to)| self.gates.aig.ite(when, to, otherwise))
            });
            self.latches.push((Latch { value, next, reset: self.initial.get(&net).copied() }, owner.clone()));
            self.next.insert(net, next);
            self.stored.insert(net);
            self.drive(output, Driver::Function(seen))?;
        }
        Ok(())
    }

    /// For each bit of a register, when it is forced and to what. The last has priority.
    fn overrides(&mut self, cell: &Cell, owner: &Owner) -> Result<Vec<Vec<(Lit, Lit)>>> {
        let (when, values) = match cell.kind.as_str() {
            "$adff" => {
                let values = cell.parameters.bits("ARST_VALUE").into_iter();
                (
                    self.active(cell, "ARST")?,
                    values.map(|bit| bit.map_or_else(|| self.gates.unknown(), Lit::constant)).collect(),
                )
            }
            "$aldff" => {
                let values = self.gates.bits(cell.port("AD"));
                self.loaded.extend(values.iter().map(|&value| (value, owner.clone())));
                (self.active(cell, "ALOAD")?, values)
            }
            "$dffsr" => {
                let [sets, clears] = ["SET", "CLR"].map(|port| {
                    let is_low = !cell.parameters.flag(&format!("{port}_POLARITY"));
                    self.gates
                        .bits(cell.port(port))
                        .into_iter()
                        .map(|bit| bit.negate_if(is_low))
                        .collect_vec()
                });
                return Ok(izip!(sets, clears)
                    .map(|(set, clear)| vec![(set, Lit::TRUE), (clear, Lit::FALSE)])
                    .collect());
            }
            _ => return Ok(vec![Vec::new(); cell.port("Q").len()]),
        };
        Ok(values.into_iter().map(|value| vec![(when, value)]).collect())
    }

    fn add_memory(&mut self, cell: &Cell) -> Result<()> {
        let name = cell.parameters.text("MEMID").trim_start_matches('\\');
        let memory::Memory { words, reads } = memory::build(cell, name, &mut self.gates)?;
        for (&clock, rises) in cell.port("WR_CLK").iter().zip(cell.parameters.bits("WR_CLK_POLARITY")) {
            self.edges
                .push((self.gates.bit(clock).negate_if(rises != Some(true)), Owner::Named(name.into())));
        }
        for (address, word) in words {
            self.words.push((format!("{name}[{address}]"), word.iter().map(|latch| latch.value).collect()));
            self.latches.extend(word.into_iter().map(|latch| (latch, Owner::Named(name.into()))));
        }
        reads.into_iter().try_for_each(|(net, value)| self.drive(net, Driver::Function(value)))
    }

    fn add_statement(&mut self, name: &str, cell: &Cell) -> Result<()> {
        let title = self.title(name, cell);
        let flavour = if cell.kind == "$check" { cell.parameters.text("FLAVOR") } else { &cell.kind[1..] };
        match flavour {
            "assert" | "assume" => {}
            "cover" => return Ok(()),
            "live" => {
                self.warnings
                    .push(format!("skipped `{title}`: ask for `s_eventually` with a formula that has `F`"));
                return Ok(());
            }
            _ => {
                let error = Diagnostic::new(format!(
                    "the assumption `{title}` has `s_eventually`, which is not supported"
                ));
                return Err(error.help("give it as a formula, such as `--assume 'G F ready'`").into());
            }
        }
        let [mut holds, mut applies] = [cell.pin("A")?, cell.pin("EN")?].map(|bit| self.before_delay(bit));
        if cell.parameters.flag("TRG_ENABLE") {
            // Further triggers are asynchronous resets, which the statement's own condition tests.
            let triggers =
                self.gates.bits(cell.port("TRG")).into_iter().zip(cell.parameters.bits("TRG_POLARITY"));
            match triggers.collect_vec()[..] {
                [] => {
                    let is_first = self.is_first();
                    applies = self.gates.aig.and(applies, is_first);
                }
                [(clock, rises)] => {
                    self.edges.push((clock.negate_if(rises != Some(true)), Owner::Named(title.clone())))
                }
                _ => {}
            }
        }
        holds = self.gates.aig.implies(applies, holds);
        if flavour == "assert" {
            self.assertions.push((title, !holds))
        } else {
            self.assumptions.push(holds)
        }
        Ok(())
    }

    /// The label of a statement, or else its instance and its place. No two are the same.
    fn title(&self, name: &str, cell: &Cell) -> String {
        let instance = name
            .strip_prefix("$flatten\\")
            .and_then(|rest| rest.split_once('$'))
            .map_or("", |(path, _)| path);
        let title = match cell.place(name) {
            Some((file, line)) if name.contains('$') => {
                let file = Path::new(file).file_name().unwrap_or_default().to_string_lossy();
                format!("{}{}:{line}", instance.replace('\\', ""), file.replace(char::is_whitespace, "_"))
            }
            _ => name.to_owned(),
        };
        let mut numbered =
            std::iter::once(title.clone()).chain((2..).map(|number| format!("{title}.{number}")));
        numbered.find(|title| self.assertions.iter().all(|(taken, _)| taken != title)).unwrap_or(title)
    }

    /// Older versions of Yosys put the operands of a clocked statement through registers of their own.
    fn before_delay(&mut self, bit: Bit) -> Lit {
        let is_theirs =
            || self.module.wires.iter().any(|(name, wire)| name.contains("$formal$") && wire.bits == [bit]);
        match bit {
            Bit::Net(net)
                if self.next.contains_key(&net) && is_theirs() && self.module.name_of(bit).is_none() =>
            {
                self.next[&net]
            }
            _ => self.gates.bit(bit),
        }
    }

    fn is_first(&mut self) -> Lit {
        let value = self.gates.aig.variable();
        self.latches
            .push((Latch { value, next: Lit::FALSE, reset: Some(true) }, Owner::Named("$initstate".into())));
        value
    }

    /// The literal that is true while a pin is at its active level.
    fn active(&mut self, cell: &Cell, pin: &str) -> Result<Lit> {
        Ok(self.gates.bit(cell.pin(pin)?).negate_if(!cell.parameters.flag(&format!("{pin}_POLARITY"))))
    }

    fn drive(&mut self, net: Bit, driver: Driver) -> Result<()> {
        let variable = self.gates.bit(net);
        if !matches!(net, Bit::Net(_))
            || self.inputs.contains(&variable)
            || self.drivers.insert(variable, driver).is_some()
        {
            return Err(Error::input(format!("`{}` has two drivers", self.owner(&Owner::Net(net)))));
        }
        Ok(())
    }
}
