//! What each name of an export stands for: a variable of some type, or a definition.
//!
//! FRET has a table for each component, and analyses each by itself. So a name that several components use is
//! a variable of each, and is called `Component.name`.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::export::{Component, Export};
use super::terms::{self, Reason, Term};
use crate::support::error::{Diagnostic, Result, WarningKind};
use crate::trusted::expression::{Scalar, Type};
use crate::trusted::formula::{Formula, type_text};

const MOST_NAMES: usize = 6;

#[derive(Default)]
pub struct Table {
    /// The components that use each name.
    users: FxHashMap<String, IndexSet<Component>>,
    /// From here on, all names are those that formulas have.
    types: IndexMap<String, Type>,
    /// The types in the export, before any was narrowed.
    given: FxHashMap<String, Type>,
    definitions: FxHashMap<String, Result<Rc<Term>, Reason>>,
    /// The variables whose definitions could not be used.
    left_free: IndexMap<String, Reason>,
    kept_apart: IndexSet<String>,
}

impl Table {
    /// The types that were `declared` earlier narrow those of the export.
    pub fn new(export: &Export, declared: &Formula) -> Result<Self> {
        let mut table = Table { users: users(export), ..Table::default() };
        let rows = export.variables.iter().filter(|row| row.modeldoc != Some(true));
        for (row, bare) in rows.filter_map(|row| Some((row, row.variable_name.as_deref()?))) {
            let name = table.qualified(&row.component(), bare);
            let own = row.data_type.as_str().and_then(type_called);
            let narrowed = declared.declared_type(&name).or(declared.declared_type(bare));
            if let Some((narrowed, own)) = narrowed.zip(own.as_ref()).filter(|(it, own)| !is_within(it, own))
            {
                let message = format!(
                    "`{bare}` is declared as `{}`, but the export has it as `{}`",
                    type_text(narrowed),
                    row.data_type.as_str().unwrap_or(&type_text(own))
                );
                return Err(Diagnostic::new(message).help("a `var` line can only narrow a type").into());
            }
            table.given.extend(own.clone().map(|own| (name.clone(), own)));
            // A type that is given for a defined name says that it is a variable after all.
            match row.definition() {
                Some(_) if narrowed.is_some() && narrowed != own.as_ref() => {
                    table.left_free.insert(name.clone(), "a `var` line gives it a type".into());
                }
                Some(text) => {
                    _ = table.definitions.insert(name.clone(), terms::of_definition(text).map(Rc::new))
                }
                None => {}
            }
            table.types.extend(narrowed.cloned().or(own).map(|own| (name, own)));
        }
        // The names that have no row.
        for (bare, users) in table.users.iter().sorted_by_key(|(name, _)| *name) {
            for name in users.iter().map(|user| table.qualified(user, bare)).collect_vec() {
                if let Some(own) = declared.declared_type(&name).or(declared.declared_type(bare)) {
                    table.types.entry(name).or_insert_with(|| own.clone());
                }
            }
        }
        Ok(table)
    }

    fn qualified(&self, (project, component): &Component, name: &str) -> String {
        match self.users.get(name).filter(|users| users.len() > 1) {
            None => name.to_owned(),
            Some(users) if users.iter().map(|(_, own)| own).all_unique() => format!("{component}.{name}"),
            Some(_) => format!("{project}.{component}.{name}"),
        }
    }

    /// What formulas call the `name` of a component. A value of a declared type is the same in all.
    pub fn resolve(&self, component: &Component, name: &str) -> String {
        let qualified = self.qualified(component, name);
        if qualified != name && self.is_value(name) { name.to_owned() } else { qualified }
    }

    /// Takes note that a formula has the variable `resolved`, which the export calls `name`.
    pub fn note_use(&mut self, name: &str, resolved: &str) {
        if name != resolved {
            self.kept_apart.insert(resolved.to_owned());
        }
    }

    fn is_value(&self, name: &str) -> bool {
        self.types.values().any(|own| own.contains(&Scalar::Name(name.into())))
    }

    pub fn type_of(&self, name: &str) -> Option<&Type> {
        self.types.get(name)
    }

    pub fn is_boolean(&self, name: &str) -> bool {
        self.given.get(name).is_some_and(Type::is_boolean)
    }

    pub fn is_narrowed_real(&self, name: &str) -> bool {
        self.given.get(name) == Some(&Type::Real) && self.type_of(name) != Some(&Type::Real)
    }

    /// Makes a number of a name that has no type. It would otherwise be taken for a constant such as `idle`.
    pub fn take_for_number(&mut self, name: &str) {
        if !self.types.contains_key(name) && !self.is_value(name) {
            self.types.insert(name.to_owned(), Type::Real);
        }
    }

    pub fn definition(&self, name: &str) -> Option<Result<Rc<Term>, Reason>> {
        self.definitions.get(name).cloned()
    }

    pub fn defined(&self) -> impl Iterator<Item = &str> {
        self.definitions.keys().map(String::as_str)
    }

    /// Forgets a definition. That only adds traces, so what is found to be impossible still is.
    pub fn leave_free(&mut self, name: &str, reason: Reason) {
        self.definitions.remove(name);
        self.left_free.insert(name.to_owned(), reason);
    }

    /// Declares its variables, for its own formulas and for later inputs.
    pub fn declare_in(&self, formula: &mut Formula) {
        let variables = self.types.iter().filter(|(name, _)| !self.definitions.contains_key(*name));
        variables.for_each(|(name, own)| formula.declare(name, own.clone()));
    }

    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let free = self.left_free.iter().map(|(name, reason)| {
            Diagnostic::new(format!(
                "the definition of `{name}` is left out, so it may take any value: {reason}"
            ))
        });
        let names =
            self.kept_apart.iter().sorted().take(MOST_NAMES).map(|name| format!("`{name}`")).join(", ");
        let more = if self.kept_apart.len() > MOST_NAMES { ", ..." } else { "" };
        let apart = Diagnostic::new(format!(
            "as in FRET, a name that several components use is a variable of each: {names}{more}"
        ));
        free.chain((!names.is_empty()).then_some(apart)).map(|warning| warning.of_kind(WarningKind::Values))
    }
}

/// For each word of a formula or a definition, the components that have it.
fn users(export: &Export) -> FxHashMap<String, IndexSet<Component>> {
    let formulas = export.requirements.iter().filter_map(|it| Some((it.component(), it.formula().ok()?)));
    let definitions =
        export.variables.iter().filter_map(|it| Some((it.component(), it.definition()?.to_owned())));
    let mut users = FxHashMap::<_, IndexSet<_>>::default();
    for (component, text) in formulas.chain(definitions) {
        for word in terms::tokens(&text).into_iter().unique() {
            users.entry(word.to_owned()).or_default().insert(component.clone());
        }
    }
    users
}

/// As in FRET's own analyses, a whole number has no bounds, whatever its width.
fn type_called(name: &str) -> Option<Type> {
    match name {
        "boolean" | "bool" => Some(Type::boolean()),
        "single" | "double" | "real" => Some(Type::Real),
        "integer" | "unsigned integer" => Some(Type::Integer),
        _ => ["int", "uint"].contains(&name.trim_end_matches(char::is_numeric)).then_some(Type::Integer),
    }
}

fn is_within(narrow: &Type, wide: &Type) -> bool {
    match narrow {
        Type::Enumeration(values) => values.iter().all(|value| wide.contains(value)),
        Type::Range(low, high) => [low, high].iter().all(|&end| wide.contains(&Scalar::Number(end.clone()))),
        Type::Integer => !wide.is_finite(),
        Type::Real => *wide == Type::Real,
    }
}
