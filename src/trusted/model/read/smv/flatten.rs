//! Instantiates the modules, from `main` downwards, and declares every name.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler::{Compiler, Definition, Variable};
use super::names::{Entity, MAIN, Quantity, Scope, join};
use super::syntax::{Declaration, Element, Expr, Form, Item, Module, Name, WordType};
use super::types::{Constant, Type};
use crate::support::error::{Diagnostic, Error, Limit, Result, Span};
use crate::support::suggest::nearest;
use crate::trusted::base::{Interner, deeper};

/// A few lines can declare any number of names, through arrays or nested modules.
const MOST_NAMES: usize = 1 << 20;
/// Each name holds its whole path, so their size is quadratic in the nesting of modules and arrays.
const LONGEST_PATH: usize = 4096;
/// Of ranges. Anything wider is better declared as a word.
const WIDEST_TYPE: usize = 32;

/// A model without modules.
pub struct Flat<'a> {
    /// Every item of every instance, with its scope.
    pub items: Vec<(usize, &'a Item)>,
    /// The name of each process, `main` first.
    pub processes: Vec<String>,
}

pub fn flatten<'a>(compiler: &mut Compiler, modules: &'a [Module]) -> Result<Flat<'a>> {
    let mut by_name = FxHashMap::default();
    for module in modules {
        if let Some(earlier) = by_name.insert(module.name.text.as_str(), module) {
            return Err(Diagnostic::new(format!("there are two modules named `{}`", module.name.text))
                .at(module.name.span.clone(), "the second")
                .at(earlier.name.span.clone(), "the first")
                .into());
        }
    }
    let Some(main) = by_name.get("main").map(|module| &module.name) else {
        let error = Diagnostic::new("there is no module `main`");
        return Err(error.at(modules[0].name.span.clone(), "name the top module `main`").into());
    };
    let flat = Flat { items: Vec::new(), processes: vec!["main".into()] };
    let mut flattener = Flattener { compiler, modules, by_name, open: FxHashSet::default(), flat };
    flattener.instantiate(main, &[], MAIN, Scope { path: String::new(), process: MAIN })?;
    flattener.declare_the_rest(&main.span)?;
    Ok(flattener.flat)
}

struct Flattener<'a, 'c> {
    compiler: &'c mut Compiler,
    modules: &'a [Module],
    by_name: FxHashMap<&'a str, &'a Module>,
    /// The modules that enclose the one at hand.
    open: FxHashSet<&'a str>,
    flat: Flat<'a>,
}

impl<'a> Flattener<'a, '_> {
    /// Makes `instance` an instance of a module, with arguments that are read in the scope `outer`.
    fn instantiate(&mut self, name: &Name, arguments: &[Expr], outer: usize, instance: Scope) -> Result<()> {
        let module = self.enter(name, arguments.len())?;
        let (scope, path) = (self.compiler.names.scopes.len(), instance.path.clone());
        self.compiler.names.scopes.push(instance);
        self.declare(path.clone(), Entity::Instance(scope), &name.span)?;
        for (parameter, &body) in module.parameters.iter().zip(arguments) {
            let definition =
                Definition { name: join(&path, &parameter.text), body, scope: outer, is_parameter: true };
            self.define(definition, &parameter.span)?;
        }
        let mut items = Vec::new();
        self.include(module, &mut items)?;
        // The bounds of an array of instances may use these.
        for item in &items {
            if let &&Item::Define(target, body) = item
                && self.is_local(target)
            {
                self.define_target(target, body, scope)?;
            }
        }
        for item in items {
            self.flat.items.push((scope, item));
            if let Item::Declare(declaration) = item
                && let Element::Instance { module, arguments, is_process } = &declaration.element
            {
                for path in self.declare_arrays(declaration, scope)? {
                    let mut process = self.compiler.names.scopes[scope].process;
                    if *is_process {
                        process = self.flat.processes.len();
                        self.flat.processes.push(path.clone());
                        self.declare(join(&path, "running"), Entity::Running(process), &module.span)?;
                    }
                    deeper(|| self.instantiate(module, arguments, scope, Scope { path, process }))?;
                }
            }
        }
        self.open.remove(module.name.text.as_str());
        Ok(())
    }

    /// Finds a module, and marks it as open.
    fn enter(&mut self, name: &Name, arguments: usize) -> Result<&'a Module> {
        let Name { text, span } = name.clone();
        let Some(&module) = self.by_name.get(text.as_str()) else {
            let error = Diagnostic::new(format!("unknown module `{text}`")).at(span, "not declared");
            let known = self.modules.iter().map(|module| module.name.text.as_str()).chain(["boolean"]);
            return Err(match nearest(&text, known) {
                Some(nearest) => error.help(format!("did you mean `{nearest}`?")).into(),
                None => error.into(),
            });
        };
        if module.parameters.len() != arguments {
            return Err(Diagnostic::new(format!("wrong number of arguments for the module `{text}`"))
                .at(span, format!("given {arguments}"))
                .at(module.name.span.clone(), format!("takes {}", module.parameters.len()))
                .into());
        }
        if !self.open.insert(&module.name.text) {
            let error = Diagnostic::new(format!("the module `{text}` contains itself"));
            return Err(error.at(span, "this closes the circle").into());
        }
        Ok(module)
    }

    /// Collects the items of `module`, with those of other modules in place of each `ISA`.
    fn include(&mut self, module: &'a Module, items: &mut Vec<&'a Item>) -> Result<()> {
        for item in &module.items {
            self.compiler.budget.check()?;
            if let Item::Isa(name) = item {
                let included = self.enter(name, 0)?;
                deeper(|| self.include(included, items))?;
                self.open.remove(name.text.as_str());
            } else {
                items.push(item);
            }
        }
        Ok(())
    }

    /// Declares what has to wait until all instances exist: it may be placed in, or sized by, any of them.
    fn declare_the_rest(&mut self, main: &Span) -> Result<()> {
        if self.flat.processes.len() > 1 {
            self.declare("running".into(), Entity::Running(MAIN), main)?;
            self.compiler.processes = self.flat.processes.clone();
        }
        for (scope, item) in self.flat.items.clone() {
            match item {
                &Item::Define(target, body) if !self.is_local(target) => {
                    self.define_target(target, body, scope)?
                }
                Item::Constant(name) => drop(self.compiler.names.symbols.insert(name.as_str().into())),
                Item::Declare(Declaration { element: Element::Enumeration(members), .. }) => {
                    for member in members {
                        if let Form::Name(name) = &self.compiler.nodes[member.0].form {
                            self.compiler.names.symbols.insert(name.as_str().into());
                        }
                    }
                }
                _ => {}
            }
        }
        for (scope, item) in self.flat.items.clone() {
            if let Item::Declare(declaration) = item {
                self.declare_variables(declaration, scope)?;
            }
        }
        Ok(())
    }

    fn is_local(&self, target: Expr) -> bool {
        matches!(self.compiler.nodes[target.0].form, Form::Name(_))
    }

    fn declare(&mut self, path: String, entity: Entity, span: &Span) -> Result<()> {
        self.compiler.budget.check()?;
        let entities = &mut self.compiler.names.entities;
        if entities.len() >= MOST_NAMES {
            return Err(too_many_names());
        }
        if path.len() > LONGEST_PATH {
            let error = Diagnostic::new(format!("this name is longer than {LONGEST_PATH} bytes"));
            return Err(error.at(span.clone(), "counting the instances and arrays that it is in").into());
        }
        if entities.contains_key(&path) {
            let error = Diagnostic::new(format!("`{path}` is declared twice"));
            return Err(error.at(span.clone(), "the name is taken").into());
        }
        entities.insert(path, entity);
        Ok(())
    }

    fn define(&mut self, definition: Definition, span: &Span) -> Result<()> {
        let quantity = Quantity::Definition(self.compiler.definitions.len());
        self.declare(definition.name.clone(), Entity::Quantity(quantity), span)?;
        self.compiler.definitions.push(definition);
        Ok(())
    }

    fn define_target(&mut self, target: Expr, body: Expr, scope: usize) -> Result<()> {
        let span = self.compiler.span(target);
        let mut todo = vec![(self.compiler.fixed_path(target, scope)?, body)];
        while let Some((name, body)) = todo.pop() {
            if let Form::List(elements) = &self.compiler.nodes[body.0].form {
                todo.extend(
                    elements.iter().enumerate().map(|(index, &body)| (format!("{name}[{index}]"), body)),
                );
                self.declare(name, Entity::Array(0, elements.len() as i64 - 1), &span)?;
            } else {
                self.define(Definition { name, body, scope, is_parameter: false }, &span)?;
            }
        }
        Ok(())
    }

    /// Declares the arrays of a declaration, if it has any, and returns the paths of the innermost elements.
    fn declare_arrays(&mut self, declaration: &Declaration, scope: usize) -> Result<Vec<String>> {
        let mut paths = vec![self.compiler.fixed_path(declaration.target, scope)?];
        for &(low, high) in &declaration.dimensions {
            let (low, high) = self.compiler.bounds(low, high, scope)?;
            if (u128::from(high.abs_diff(low)) + 1) * paths.len() as u128 > MOST_NAMES as u128 {
                return Err(too_many_names());
            }
            for path in std::mem::take(&mut paths) {
                paths.extend((low..=high).map(|index| format!("{path}[{index}]")));
                self.declare(path, Entity::Array(low, high), &self.compiler.span(declaration.target))?;
            }
        }
        Ok(paths)
    }

    fn declare_variables(&mut self, declaration: &Declaration, scope: usize) -> Result<()> {
        let &Declaration { target, storage, .. } = declaration;
        let ty = Arc::new(match &declaration.element {
            Element::Instance { .. } => return Ok(()),
            Element::Boolean => Type::Boolean,
            &Element::Word { width, is_signed } => {
                let bits = self.compiler.constant(width, scope)?;
                Type::Word(WordType { width: self.compiler.word_width(bits, width)?, is_signed })
            }
            Element::Enumeration(members) => self.enumeration(members, scope)?,
            &Element::Range(low, high) => {
                self.compiler.bounds(low, high, scope).map(|(low, high)| Type::Range(low, high))?
            }
        });
        if ty.width() > WIDEST_TYPE && !matches!(*ty, Type::Word(_)) {
            let label = format!("needs more than {WIDEST_TYPE} bits");
            return Err(self.compiler.error(target, format!("the range {ty} is too wide"), label).into());
        }
        for name in self.declare_arrays(declaration, scope)? {
            let quantity = Quantity::Variable(self.compiler.variables.len());
            self.declare(name.clone(), Entity::Quantity(quantity), &self.compiler.span(target))?;
            let (ty, assignments) = (ty.clone(), Vec::new());
            self.compiler.variables.push(Variable {
                name,
                declared: target,
                ty,
                storage,
                assignments,
                bits: None,
            });
        }
        Ok(())
    }

    fn enumeration(&mut self, members: &[Expr], scope: usize) -> Result<Type> {
        let form = |member: &Expr| &self.compiler.nodes[member.0].form;
        if let [a, b] = members
            && matches!((form(a), form(b)), (Form::Boolean(a), Form::Boolean(b)) if a != b)
        {
            return Ok(Type::Boolean);
        }
        let mut constants = Interner::default();
        for &member in members {
            let constant = match &self.compiler.nodes[member.0].form {
                Form::Name(name) => Constant::Symbol(name.as_str().into()),
                Form::Number(_) | Form::Negative(_) => {
                    Constant::Number(self.compiler.constant(member, scope)?)
                }
                _ => {
                    let message = "an enumeration lists plain names and integers";
                    return Err(self.compiler.error(member, message, "this is neither").into());
                }
            };
            if !constants.insert(constant.clone()) {
                return Err(self
                    .compiler
                    .error(member, format!("`{constant}` is listed twice"), "remove this")
                    .into());
            }
        }
        Ok(Type::listed(constants.into_iter().collect()))
    }
}

fn too_many_names() -> Error {
    Limit::Other(format!("the model declares more than {MOST_NAMES} names")).into()
}
