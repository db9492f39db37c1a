//! Reads what drives the variables, once all are declared: initial values, blocks, assignments and ports.

use std::rc::Rc;

use itertools::Itertools;

use super::effects::Effects;
use super::hierarchy::Agenda;
use super::nets::Driving;
use super::reader::{Drive, Process, Reader, Scope};
use super::store::Store;
use super::tree::{Node, Result, unsupported};
use crate::trusted::base::aig::Lit;
use crate::verilog::wiring::Direction;

impl<'t> Reader<'t, '_> {
    pub fn drive_design(&mut self, agenda: &Agenda<'t>, interfaces: &[Node<'t>]) -> Result<()> {
        let mut start = Store::default();
        for (symbol, value, scope) in &agenda.initializers {
            let initialize = |this: &mut Reader<'t, '_>| {
                let place = this.place_of_symbol(*symbol)?;
                let bits = this.value(*value)?;
                let constants =
                    place.nets().into_iter().flatten().zip(&bits).filter(|(_, bit)| bit.node() == 0);
                this.nets.declared.extend(constants.filter_map(|(net, &bit)| Some((net?, bit == Lit::TRUE))));
                this.write(&place, &bits, true)
            };
            self.as_process(*symbol, "a declaration", scope, |this| {
                this.at_the_start(&mut start, initialize)
            })?;
        }
        for (item, scope) in &agenda.items {
            let item = *item;
            match item.kind() {
                "ProceduralBlock" => {
                    self.as_process(item, "the block", scope, |this| this.add_block(item, &mut start))?
                }
                "PrimitiveInstance" => self.as_process(item, "a gate", scope, |this| this.add_gate(item))?,
                "ContinuousAssign" => self.as_process(item, "an `assign`", scope, |this| {
                    this.check_plain(item)?;
                    this.assign_continuously(item.child("assignment"), Driving::default())
                })?,
                "Net" => self.as_process(item, "a declaration", scope, |this| {
                    this.check_plain(item)?;
                    item.optional("initializer").map_or(Ok(()), |value| this.drive_variable(item, value))
                })?,
                "CheckerInstance" => {
                    self.as_process(item, "a checker", scope, |_| unsupported("its instance inside a block"))?
                }
                _ => self.connect(item, scope, agenda.blackboxes.contains(item.child("body").name()))?,
            }
        }
        self.process.store = start;
        for (net, slot) in self.outcome() {
            let value = self.wiring.gates.unless(!slot.is_written, slot.value);
            self.wiring.initial.insert(net, value);
            self.nets.kept.insert(net);
        }
        self.keep_unwritten_words();
        interfaces.iter().for_each(|&interface| self.take_as_inputs(interface));
        self.settle_nets()
    }

    fn drive_variable(&mut self, symbol: Node<'t>, value: Node<'t>) -> Result<()> {
        let nets = self.place_of_symbol(symbol)?.nets().unwrap_or_default();
        let driving = self.driving(value, Driving::default())?;
        self.drive(nets, driving)
    }

    /// Connects the ports of an instance. Its `inout` ports have no nets of their own.
    fn connect(&mut self, instance: Node<'t>, scope: &Rc<Scope<'t>>, is_blackbox: bool) -> Result<()> {
        for connection in instance.list("connections") {
            let port = connection.child("port");
            if port.kind() == "InterfacePort" || port.flag("isNullPort") {
                continue;
            }
            let is_whole =
                |inside: &Node<'t>| port.kind() == "Port" && inside.text("type") == port.text("type");
            let Some(inside) = self.symbols.linked(port, "internalSymbol").ok().filter(is_whole) else {
                return unsupported(format!(
                    "the port `{}{}` is no plain variable, which is not supported",
                    scope.prefix,
                    port.name()
                ));
            };
            let nets =
                self.variables.get(&inside.address()).map_or(Vec::new(), |variable| variable.nets.clone());
            let direction = port.text("direction");
            if is_blackbox && direction != "In" {
                self.nets.open.extend(&nets);
            }
            match (direction, connection.optional("expr")) {
                ("In", Some(outside)) => {
                    self.nets.of_inputs.extend(&nets);
                    self.as_process(inside, "a connection", scope, |this| {
                        this.drive_variable(inside, outside)
                    })?;
                }
                ("Out", Some(outside)) => self.as_process(outside, "a connection", scope, |this| {
                    let place = this.place_of_symbol(inside)?;
                    let passed = if nets.is_empty() {
                        Driving { values: this.read(&place)?, floats: vec![Lit::FALSE; place.width] }
                    } else {
                        this.passing(&nets)
                    };
                    this.assign_continuously(outside, passed)
                })?,
                _ => {}
            }
        }
        if is_blackbox {
            let effects = Effects::of(instance.child("body"), self.symbols);
            let written = effects.written.iter().filter_map(|symbol| self.variables.get(&symbol.address()));
            self.nets.open.extend(written.flat_map(|variable| &variable.nets));
            self.process = Process { scope: scope.clone(), ..Process::default() };
            for (label, statement) in effects.statements {
                self.add_statement(label, statement, Err("it stands in a black box".into()), Vec::new());
            }
        }
        Ok(())
    }

    /// A word that nothing writes is still a word of its memory, and not a wire without a driver.
    fn keep_unwritten_words(&mut self) {
        let nets = &mut self.nets;
        for variable in self.variables.values().filter(|variable| !variable.of_type.is_packed) {
            let is_clocked = |net| nets.drives.get(net).is_some_and(|it| matches!(it[0], Drive::Clocked(_)));
            if variable.nets.iter().any(|net| nets.kept.contains(net) || is_clocked(net)) {
                nets.kept.extend(&variable.nets);
            }
        }
    }

    /// What the design does not drive of an interface at one of its ports is an input.
    fn take_as_inputs(&mut self, interface: Node<'t>) {
        let is_own =
            |name: &str| name.strip_prefix(interface.name()).is_some_and(|rest| rest.starts_with(['.', '[']));
        for signal in self.wiring.signals.iter_mut().filter(|signal| is_own(&signal.name)) {
            let is_free = |net: &Lit| {
                net.node() != 0 && !self.nets.drives.contains_key(net) && !self.nets.spoiled.contains_key(net)
            };
            let free = signal.bits.iter().copied().filter(is_free).collect_vec();
            let is_memory = self.wiring.omitted.iter().any(|(name, _)| *name == signal.name);
            if signal.path.is_some() && !is_memory {
                signal.port =
                    Some(if free.len() == signal.bits.len() { Direction::Input } else { Direction::Output });
                self.wiring.inputs.extend(free);
            }
        }
    }
}
