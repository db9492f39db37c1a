//! What a formula says about values: which of its propositions are comparisons, and the declared
//! types of their variables.
//!
//! A comparison is a proposition whose name is its text. So the logic, the engines and the models
//! need no other kind of atom, and what relates comparisons to each other is added on top.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Formula, quote, spell};
use crate::trusted::expression::{Predicate, Scalar, Type};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Atoms {
    /// By the name of the proposition.
    pub(super) comparisons: IndexMap<String, Arc<Predicate>, FxBuildHasher>,
    /// By the name of the variable. A finished formula has only those that it mentions.
    pub(super) declarations: IndexMap<String, Arc<Type>, FxBuildHasher>,
}

impl Atoms {
    /// The names in a comparison, or else the proposition itself.
    pub(super) fn names<'a>(&'a self, prop: &'a str) -> Vec<&'a str> {
        self.comparisons.get(prop).map_or(vec![prop], |comparison| comparison.names().collect())
    }

    /// Takes over from `other` what it knows of a proposition.
    pub(super) fn adopt(&mut self, other: &Atoms, prop: &str) {
        let comparison = other.comparisons.get(prop);
        if let Some(comparison) = comparison {
            self.comparisons.insert(prop.to_owned(), comparison.clone());
        }
        // `n[3]` looks like a bit of `n`, which the typing must be able to notice.
        for name in
            other.names(prop).into_iter().flat_map(|name| [name, name.split('[').next().unwrap_or(name)])
        {
            if let Some(declared) = other.declarations.get(name) {
                self.declarations.entry(name.to_owned()).or_insert_with(|| declared.clone());
            }
        }
    }
}

impl Formula {
    /// The comparison that a proposition is, unless it is plain or was written only in quotes.
    pub fn comparison(&self, prop: &str) -> Option<&Predicate> {
        self.atoms.comparisons.get(prop).map(|comparison| &**comparison)
    }

    /// The names in a comparison, or else the proposition itself.
    pub fn names_in<'a>(&'a self, prop: &'a str) -> Vec<&'a str> {
        self.atoms.names(prop)
    }

    pub fn declared_type(&self, variable: &str) -> Option<&Type> {
        self.atoms.declarations.get(variable).map(|declared| &**declared)
    }

    /// Its `var` lines, such as `var n : 0..3`.
    pub fn declarations(&self) -> impl Iterator<Item = String> {
        self.atoms
            .declarations
            .iter()
            .map(|(name, declared)| format!("var {} : {}", quote(name), type_text(declared)))
    }

    /// Makes plain propositions of all comparisons but these.
    pub(super) fn keep_comparisons(&mut self, kept: &FxHashSet<&String>) {
        let mut all = std::mem::take(&mut self.atoms);
        all.comparisons.retain(|name, _| kept.contains(name));
        self.props.iter().for_each(|prop| self.atoms.adopt(&all, prop));
    }

    /// The same formula, in which every comparison is a plain proposition.
    pub fn without_values(&self) -> Formula {
        let mut plain = self.clone();
        plain.atoms = Atoms::default();
        plain
    }
}

/// A type as it is declared.
pub fn type_text(declared: &Type) -> String {
    match declared {
        Type::Enumeration(values) => format!("{{{}}}", values.iter().map(value_text).join(", ")),
        Type::Range(low, high) => format!("{low}..{high}"),
        Type::Integer => "int".into(),
        Type::Real => "real".into(),
    }
}

/// A value as it is written on the right of `=`.
pub fn value_text(value: &Scalar) -> String {
    match value {
        Scalar::Name(name) => spell(name).to_string(),
        number => number.to_string(),
    }
}
