//! Walks the instances of a design, and declares every variable with its nets and its names.
//!
//! Nothing else is needed to flatten it, since each name in the tree links to the variable of its own
//! instance, through interfaces and hierarchical references too.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants;
use super::reader::{Drive, Reader, Scope, Variable};
use super::tree::{Node, Result, unsupported};
use super::types::{Type, range};
use crate::support::error::Error;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::verilog::sources::wrapper::spelled;
use crate::verilog::wiring::{Direction, Driver, Register, SMALL_MEMORY, Signal};

/// The members that do nothing by themselves.
const INERT: &str = "Port InterfacePort Modport TypeAlias TypeParameter ForwardingTypedef Genvar Subroutine \
    MethodPrototype WildcardImport ExplicitImport ElabSystemTask DefParam Specparam SpecifyBlock \
    Property Sequence LetDecl Checker AssertionPort ClockingBlock defaultDisable EmptyMember \
    Iterator ClassType GenericClassDef CovergroupType NetType Primitive Attribute PatternVar";

struct Hierarchy<'r, 't, 'a> {
    reader: &'r mut Reader<'t, 'a>,
    /// The large memories to build, or nothing for all.
    memories: Option<&'r [String]>,
    agenda: Agenda<'t>,
    /// The modules that have been met as black boxes.
    boxed: FxHashSet<&'t str>,
    /// For the variable of an `inout` port, the nets outside that it is one with.
    aliases: FxHashMap<u64, Vec<Option<Lit>>>,
    /// For the variable of a port of the top module, its direction.
    ports: FxHashMap<u64, &'t str>,
}

/// What is left to do once every variable is declared.
#[derive(Default)]
pub struct Agenda<'t> {
    pub blackboxes: FxHashSet<String>,
    /// The symbols with an initial value, and the expression for it.
    pub initializers: Vec<(Node<'t>, Node<'t>, Rc<Scope<'t>>)>,
    /// What drives something, in the order of the sources.
    pub items: Vec<(Node<'t>, Rc<Scope<'t>>)>,
}

/// The instances in the module that wraps the design.
pub struct Instances<'t> {
    root: Node<'t>,
    pub top: Node<'t>,
    /// Those that the interface ports of the top module are connected to.
    pub interfaces: Vec<Node<'t>>,
}

impl<'t> Instances<'t> {
    pub fn find(root: Node<'t>, top: &str) -> Option<Self> {
        let wrapper = root.list("members").into_iter().find(|member| member.kind() == "Instance")?;
        let mut interfaces = wrapper.child("body").list("members");
        interfaces.retain(|member| member.kind().starts_with("Instance"));
        let top = interfaces.remove(interfaces.iter().position(|instance| instance.name() == top)?);
        Some(Instances { root, top, interfaces })
    }
}

/// `memories` are the large ones to build, or nothing for all.
pub fn declare<'t>(
    reader: &mut Reader<'t, '_>,
    instances: &Instances<'t>,
    memories: Option<&[String]>,
) -> Result<Agenda<'t>> {
    let sources = &*reader.sources;
    let outline = sources.outline();
    let marked =
        outline.units.iter().filter(|unit| sources.is_blackbox(unit)).map(|unit| unit.name.to_owned());
    let blackboxes = marked.chain(sources.options.blackboxes.iter().cloned()).collect();
    let mut hierarchy = Hierarchy {
        reader,
        memories,
        agenda: Agenda { blackboxes, ..Agenda::default() },
        boxed: FxHashSet::default(),
        aliases: FxHashMap::default(),
        ports: FxHashMap::default(),
    };
    hierarchy.declare_design(instances)?;
    Ok(hierarchy.agenda)
}

impl<'t> Scope<'t> {
    /// `selector` is empty, or an index.
    fn below(&self, name: &str, selector: &str) -> Scope<'t> {
        // Tools number the generate blocks that have no name in different ways.
        let path = self.path.as_ref().filter(|_| !name.starts_with("genblk"));
        let path = path.map(|path| format!("{path}{}{selector}.", spelled(name)));
        Scope { prefix: format!("{}{name}{selector}.", self.prefix), path, ..self.clone() }
    }
}

impl<'t> Hierarchy<'_, 't, '_> {
    fn declare_design(&mut self, Instances { root, top, interfaces }: &Instances<'t>) -> Result<()> {
        let scope = Scope { path: Some(String::new()), ..Scope::default() };
        for port in top.child("body").list("members").into_iter().filter(|member| member.kind() == "Port") {
            self.ports.insert(
                self.reader.symbols.linked(port, "internalSymbol")?.address(),
                port.text("direction"),
            );
        }
        self.declare_scope(top.child("body"), scope.clone())?;
        for &interface in interfaces {
            self.declare_member(interface, &Rc::new(scope.clone()))?;
        }
        for unit in root.list("members").into_iter().filter(|member| member.kind() == "CompilationUnit") {
            self.declare_scope(unit, Scope::default())?;
        }
        let given = &self.reader.sources.options.blackboxes;
        match given.iter().find(|name| !self.boxed.contains(name.as_str())) {
            Some(name) => Err(Error::input(format!(
                "`--blackbox` names `{name}`, and the design has no instance of that"
            ))
            .into()),
            None => Ok(()),
        }
    }

    fn declare_scope(&mut self, node: Node<'t>, mut scope: Scope<'t>) -> Result<()> {
        let mut members = node.list("members");
        // The counter of a generate loop is in the names already.
        if node.text("branchKind") == "LoopIteration" && !members.is_empty() {
            members.remove(0);
        }
        for &member in &members {
            match member.kind() {
                "ClockingBlock" if member.flag("isDefault") || scope.clocking.is_none() => {
                    scope.clocking = Some(member)
                }
                "defaultDisable" => scope.disable = member.optional("expr"),
                _ => {}
            }
        }
        let scope = Rc::new(scope);
        // An `inout` port needs the variables around it, wherever they are declared.
        for member in members.iter().filter(|member| ["Variable", "Net"].contains(&member.kind())) {
            self.declare_variable(*member, &scope)?;
        }
        members.into_iter().try_for_each(|member| deeper(|| self.declare_member(member, &scope)))
    }

    fn declare_member(&mut self, member: Node<'t>, scope: &Rc<Scope<'t>>) -> Result<()> {
        self.reader.wiring.gates.budget.check()?;
        let name = member.name();
        match member.kind() {
            "Variable" => {}
            "Net" | "ContinuousAssign" | "ProceduralBlock" | "PrimitiveInstance" => {
                self.agenda.items.push((member, scope.clone()))
            }
            "Port" if member.text("direction") != "In" => {
                let symbol = self.reader.symbols.linked(member, "internalSymbol");
                let initializer = member.optional("initializer").zip(symbol.ok());
                self.agenda
                    .initializers
                    .extend(initializer.map(|(value, symbol)| (symbol, value, scope.clone())));
            }
            "Parameter" => {
                let of_type = self.reader.types.of(member).ok();
                self.declare_constant(member, of_type, scope);
            }
            "EnumType" => {
                let of_type = self
                    .reader
                    .types
                    .declared(member)
                    .map(|it| Rc::new(Type { members: Vec::new(), ..Type::clone(&it) }));
                member
                    .list("members")
                    .into_iter()
                    .for_each(|value| self.declare_constant(value, of_type.clone(), scope));
            }
            "Package" => {
                self.declare_scope(member, Scope { prefix: format!("{name}::"), ..Scope::default() })?
            }
            "StatementBlock" if name.is_empty() => {
                self.declare_scope(member, Scope { path: None, ..Scope::clone(scope) })?
            }
            "StatementBlock" | "GenerateBlock" => self.declare_scope(member, scope.below(name, ""))?,
            "GenerateBlockArray" => {
                for block in
                    member.list("members").into_iter().filter(|block| block.kind() == "GenerateBlock")
                {
                    let index = block.list("members").first().map_or("", |counter| counter.text("value"));
                    self.declare_scope(block, scope.below(name, &format!("[{index}]")))?;
                }
            }
            "Instance" | "InstanceArray" => self.declare_instances(member, name, "", scope)?,
            "CheckerInstance" if !member.child("body").flag("isProcedural") => {
                self.declare_scope(member.child("body"), scope.below(name, ""))?
            }
            "CheckerInstance" => self.agenda.items.push((member, scope.clone())),
            kind if INERT.split(' ').any(|inert| inert == kind) => {}
            kind => {
                return unsupported(format!(
                    "`{}` has a member of the kind `{kind}`, which is not supported",
                    self.title(scope)
                ));
            }
        }
        Ok(())
    }

    fn title<'s>(&'s self, scope: &'s Scope<'t>) -> &'s str {
        scope.prefix.strip_suffix('.').unwrap_or(&self.reader.sources.top)
    }

    /// An instance or a gate, or an array of those, in which `selector` has the indices so far.
    fn declare_instances(
        &mut self,
        node: Node<'t>,
        name: &str,
        selector: &str,
        outer: &Rc<Scope<'t>>,
    ) -> Result<()> {
        if node.kind() == "InstanceArray" {
            let (left, right) = range(&mut node.text("range")).unwrap_or_default();
            for (index, element) in (left.min(right)..).zip(node.list("members")) {
                self.declare_instances(element, name, &format!("{selector}[{index}]"), outer)?;
            }
            return Ok(());
        }
        if node.kind() != "Instance" {
            return self.declare_member(node, outer);
        }
        let scope = Scope { clocking: None, disable: None, ..outer.below(name, selector) };
        for connection in node.list("connections") {
            let port = connection.child("port");
            if let Some(outside) =
                connection.optional("expr").filter(|_| ["InOut", "Ref"].contains(&port.text("direction")))
            {
                let nets = self.reader.nets_of(if outside.kind() == "Assignment" {
                    outside.child("left")
                } else {
                    outside
                })?;
                self.aliases.insert(self.reader.symbols.linked(port, "internalSymbol")?.address(), nets);
            }
        }
        let body = node.child("body");
        let scope = Rc::new(scope);
        self.agenda.items.push((node, scope.clone()));
        if !self.agenda.blackboxes.contains(body.name()) {
            return self.declare_scope(body, Scope::clone(&scope));
        }
        self.boxed.insert(body.name());
        for port in body.list("members").into_iter().filter(|member| member.kind() == "Port") {
            self.declare_variable(self.reader.symbols.linked(port, "internalSymbol")?, &scope)?;
        }
        Ok(())
    }

    fn declare_constant(&mut self, symbol: Node<'t>, of_type: Option<Rc<Type>>, scope: &Scope<'t>) {
        let Some(of_type) = of_type.filter(|it| it.width <= SMALL_MEMORY) else { return };
        let bits = constants::digits(symbol.text("value")).and_then(|digits| constants::known(&digits));
        if let Some(bits) = bits.filter(|bits| bits.len() == of_type.width) {
            let whole = Signal { name: format!("{}{}", scope.prefix, symbol.name()), ..Signal::default() };
            self.reader.add_names(&whole, &of_type, &bits);
        }
    }

    /// A variable of a type without bits is not declared, and what uses it cannot be read.
    fn declare_variable(&mut self, symbol: Node<'t>, scope: &Rc<Scope<'t>>) -> Result<()> {
        let reader = &mut *self.reader;
        let Some(of_type) = reader.types.of(symbol).ok().filter(|_| symbol.text("lifetime") != "Automatic")
        else {
            return Ok(());
        };
        let name = format!("{}{}", scope.prefix, symbol.name());
        let direction = self.ports.get(&symbol.address()).copied();
        let alias = self.aliases.remove(&symbol.address());
        let is_memory =
            !of_type.is_packed && symbol.kind() == "Variable" && direction.is_none() && alias.is_none();
        if is_memory
            && of_type.width > SMALL_MEMORY
            && self.memories.is_some_and(|built| !built.contains(&name))
        {
            let omitted = Some(reader.wiring.omit(&name));
            reader.variables.insert(
                symbol.address(),
                Variable { of_type, nets: Vec::new(), omitted, is_temporary: false }.into(),
            );
            return Ok(());
        }
        let mut nets = reader.fresh(of_type.width)?;
        if alias.as_ref().is_some_and(|outside| outside.len() != nets.len()) {
            return unsupported(format!(
                "the `inout` port `{name}` has another width than what it is connected to"
            ));
        }
        for (net, outside) in nets.iter_mut().zip(alias.into_iter().flatten()) {
            *net = outside.unwrap_or(*net);
        }
        let port =
            direction.map(|direction| if direction == "In" { Direction::Input } else { Direction::Output });
        let path = scope.path.as_ref().map(|path| format!("{path}{}", spelled(symbol.name())));
        reader.add_names(&Signal { name, port, path, ..Signal::default() }, &of_type, &nets);
        match direction {
            Some("In") => {
                reader.wiring.inputs.extend(&nets);
                reader.nets.of_inputs.extend(&nets);
            }
            Some("InOut" | "Ref") => reader.nets.open.extend(&nets),
            _ if is_memory => reader.nets.of_memories.extend(&nets),
            _ => {}
        }
        if symbol.kind() == "Variable" {
            self.agenda
                .initializers
                .extend(symbol.optional("initializer").map(|value| (symbol, value, scope.clone())));
        }
        self.declare_intent(symbol, &nets)?;
        self.reader
            .variables
            .insert(symbol.address(), Variable { of_type, nets, omitted: None, is_temporary: false }.into());
        Ok(())
    }

    /// What the attributes of Yosys and the type of a net say about how it is driven.
    fn declare_intent(&mut self, symbol: Node<'t>, nets: &[Lit]) -> Result<()> {
        let reader = &mut *self.reader;
        let has = |attribute| symbol.attribute(attribute).is_some();
        let net_type = symbol.child("netType").name();
        for &net in nets {
            let drive = match net_type {
                _ if has("allconst") || has("allseq") => {
                    return unsupported(format!(
                        "`{}` is `allconst` or `allseq`, which is not supported",
                        symbol.name()
                    ));
                }
                _ if has("anyconst") => Drive::Clocked(Register::constant(net).into()),
                _ if has("anyseq") || has("gclk") => {
                    Drive::Combinational(Driver::Function(reader.aig().variable()))
                }
                "supply0" | "supply1" => {
                    Drive::Continuous { value: Lit::constant(net_type == "supply1"), floats: Lit::FALSE }
                }
                "tri0" | "tri1" => {
                    reader.pull(net, net_type == "tri1");
                    continue;
                }
                "" | "wire" | "tri" | "uwire" => break,
                _ => {
                    let driver = reader.wiring.unread(format!(
                        "`{}`, a net of the type `{net_type}`, which is not supported",
                        symbol.name()
                    ));
                    reader.nets.spoiled.insert(net, driver);
                    continue;
                }
            };
            reader.nets.drives.entry(net).or_default().push(drive);
        }
        Ok(())
    }
}
