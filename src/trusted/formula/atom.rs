//! The atoms of formulas, traces and listed models: propositions, and comparisons of values.
//!
//! A comparison carries its tree, so nothing after the readers looks inside a name. Atoms are told apart
//! by their names, and a comparison's name is its tree in print. So `n < 3` and `"n < 3"` are one atom,
//! and a model or a trace may give it a truth value under that name.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::spell;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::expression::{BitRange, Comparator, Division, Expr, Name, Predicate, Scalar};

/// What is true or false at each position. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Atom {
    name: Arc<str>,
    meaning: Meaning,
}

#[derive(Clone, Debug)]
enum Meaning {
    Proposition,
    Comparison(Arc<Predicate>),
    /// A proposition whose name is spelt like this comparison. A model may read it as one.
    Quoted(Arc<Predicate>),
}

impl Atom {
    /// A proposition whose name means nothing. [`Atom::read`] is for a name that a person wrote.
    pub fn proposition(name: &str) -> Atom {
        Atom { name: name.into(), meaning: Meaning::Proposition }
    }

    pub(super) fn quoted(name: &str, predicate: Predicate) -> Atom {
        Atom { name: name.into(), meaning: Meaning::Quoted(predicate.into()) }
    }

    pub fn of(predicate: Predicate) -> Atom {
        Atom { name: predicate.to_string().into(), meaning: Meaning::Comparison(predicate.into()) }
    }

    /// The atom that gives `variable` this value, as `n=7` does in a trace.
    pub fn assignment(variable: &str, value: &Scalar) -> Atom {
        let right = match value {
            Scalar::Name(name) => Expr::Name(spell(name)),
            Scalar::Number(number) => Expr::constant(number),
        };
        Atom::of(Predicate { left: Expr::Name(spell(variable)), comparator: Comparator::Equal, right })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The comparison that it is, unless it is plain or was written only in quotes.
    pub fn comparison(&self) -> Option<&Predicate> {
        if let Meaning::Comparison(predicate) = &self.meaning { Some(predicate) } else { None }
    }

    /// The comparison that it is, or that it is spelt like.
    pub fn predicate(&self) -> Option<&Predicate> {
        match &self.meaning {
            Meaning::Proposition => None,
            Meaning::Comparison(predicate) | Meaning::Quoted(predicate) => Some(predicate),
        }
    }

    /// The comparison to work out where just the `known` names exist. Nothing if the atom is one of them, or
    /// is no comparison and no bit of a word.
    pub fn resolved(&self, known: &dyn Fn(&str) -> Option<BitRange>) -> Option<Predicate> {
        if known(self).is_some() {
            return None;
        }
        let alone = || {
            let name = Expr::Name(Name { text: self.to_string(), is_quoted: false });
            Some(Predicate::is_true(name).with_bits(known)).filter(Predicate::calculates)
        };
        self.predicate().map(|predicate| predicate.with_bits(known)).or_else(alone)
    }

    /// The same atom, as if it were written in quotes.
    pub fn in_quotes(&self) -> Atom {
        match &self.meaning {
            Meaning::Comparison(predicate) => {
                Atom { meaning: Meaning::Quoted(predicate.clone()), ..self.clone() }
            }
            _ => self.clone(),
        }
    }

    /// The names in a comparison, or else the proposition's own.
    pub fn names(&self) -> Vec<&str> {
        self.comparison().map_or(vec![self.name()], |comparison| comparison.names().collect())
    }

    /// The variable and its value, if it is spelt like an [assignment](Atom::assignment).
    pub fn assigned(&self, budget: &Budget) -> Result<Option<(&str, Scalar)>, Limit> {
        let Some(Predicate { left: Expr::Name(variable), comparator: Comparator::Equal, right }) =
            self.predicate()
        else {
            return Ok(None);
        };
        let value = match right.as_name() {
            Some(name) => Some(Scalar::Name(name.into())),
            None => right.constant_value(Division::Exact, budget)?,
        };
        Ok(value.map(|value| (variable.text.as_str(), value)))
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        self.name == other.name
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl Borrow<str> for Atom {
    fn borrow(&self) -> &str {
        &self.name
    }
}

impl Deref for Atom {
    type Target = str;

    fn deref(&self) -> &str {
        &self.name
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
