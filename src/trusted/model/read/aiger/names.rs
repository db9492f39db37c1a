//! What the signals of an AIGER file are called.
//!
//! A signal is named by its symbol, by each word of its symbol (Yosys lists all the names of a wire on
//! one line), and by its position, such as `i0`. Where these clash, the earlier kind wins, and a name
//! that still stands for two signals stands for neither.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::support::error::{Diagnostic, Result};
use crate::support::suggest::nearest;
use crate::trusted::base::aig::Lit;

/// An input, a latch, an output, or a literal of a property or a constraint.
pub struct Signal<'a> {
    /// Such as `i0` or `j0_1`.
    pub position: String,
    /// Empty if it has none.
    pub symbol: &'a str,
    pub lit: Lit,
}

impl Signal<'_> {
    /// Yosys writes `!name` on a latch that holds the opposite of `name`.
    fn words(&self) -> impl Iterator<Item = (&str, Lit)> {
        let meaning = |word| match str::strip_prefix(word, '!') {
            Some(opposite) => (opposite, !self.lit),
            None => (word, self.lit),
        };
        self.symbol.split_whitespace().map(meaning)
    }
}

/// The literal of each name, or `None` if the name is ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Names(IndexMap<String, Option<Lit>, FxBuildHasher>);

impl Names {
    pub fn new<'a>(signals: impl Iterator<Item = &'a Signal<'a>> + Clone) -> Self {
        let mut names = Names::default();
        names.add(signals.clone().map(|signal| (signal.symbol, signal.lit)));
        names.add(signals.clone().flat_map(Signal::words));
        names.add(signals.map(|signal| (signal.position.as_str(), signal.lit)));
        names
    }

    /// Adds names of one kind, which yield to those already there.
    fn add<'a>(&mut self, names: impl Iterator<Item = (&'a str, Lit)>) {
        let earlier = self.0.len();
        for (name, lit) in names.filter(|(name, _)| !name.is_empty()) {
            let entry = self.0.entry(name.to_owned());
            let (index, meaning) = (entry.index(), entry.or_insert(Some(lit)));
            if index >= earlier && *meaning != Some(lit) {
                *meaning = None;
            }
        }
    }

    /// The literal of a name that is known and not ambiguous.
    pub fn get(&self, name: &str) -> Option<Lit> {
        *self.0.get(name)?
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn resolve(&self, name: &str) -> Result<Lit> {
        const POSITIONS: &str = "signals also go by their positions: `i0`, `l0`, `o0`, `b0` and so on";
        let error = match self.0.get(name) {
            Some(&Some(lit)) => return Ok(lit),
            Some(None) => Diagnostic::new(format!("several signals are named `{name}`")).help(POSITIONS),
            None => {
                let near = nearest(name, self.0.keys().map(String::as_str));
                let help = near.map_or(POSITIONS.to_owned(), |near| format!("did you mean `{near}`?"));
                Diagnostic::new(format!("the model has no signal `{name}`")).help(help)
            }
        };
        Err(error.about(name).into())
    }

    /// A name for traces and formulas that resolves to `signal`. If other signals have taken all of its
    /// names, it gains its position with primes added.
    pub fn choose(&mut self, signal: &Signal) -> String {
        let is_usable = |name: &&str| self.0.get(*name) == Some(&Some(signal.lit));
        let own = signal.words().map(|(word, _)| word).chain([signal.symbol]).find(is_usable);
        let mut name = own.unwrap_or(&signal.position).to_owned();
        while *self.0.entry(name.clone()).or_insert(Some(signal.lit)) != Some(signal.lit) {
            name.push('\'');
        }
        name
    }
}
