//! Reads a circuit in AIGER 1.9, ASCII or binary, with its names and the properties that it carries.
//!
//! Invariant constraints restrict every position, and fairness constraints every infinite path. A
//! witness of a bad state or a justice property is what the file looks for, so the carried formula
//! says that there is none.

mod gates;
mod names;
mod scanner;
mod sections;
#[cfg(test)]
mod tests;

use itertools::{Itertools, chain};

use self::gates::Wiring;
use self::names::{Names, Signal};
use self::sections::Sections;
use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::formula::quote;
use crate::model::circuit::{Carried, Circuit, Design, Domain, Role, Variable};

/// An AIGER file, read and checked.
#[derive(Clone, Debug)]
pub struct Aiger {
    circuit: Circuit,
    names: Names,
    variables: Vec<Variable>,
    bad: Vec<Carried>,
    justice: Vec<Carried>,
    /// Whether it has a section of bad states or of justice properties.
    pub declares_properties: bool,
}

/// Errors in the ASCII form point into `bytes`. Those in the binary form have no spans.
pub fn read(bytes: &[u8], budget: &Budget) -> Result<Aiger> {
    let file = Sections::read(bytes, budget)?;
    let (circuit, wiring) = Wiring::build(&file, budget)?;

    let inputs = signals(&file, 'i', circuit.inputs.iter().copied());
    let latches = signals(&file, 'l', circuit.latches.iter().map(|latch| latch.value));
    let outputs = signals(&file, 'o', wiring.lits(&file.outputs)?);
    let bad = signals(&file, 'b', wiring.lits(&file.bad)?);
    let constraints = signals(&file, 'c', wiring.lits(&file.constraints)?);
    let fairness = signals(&file, 'f', circuit.fair.iter().copied());
    let justice: Vec<Vec<Signal>> = (file.justice.iter().enumerate())
        .map(|(index, literals)| Ok(justice_signals(index, wiring.lits(literals)?)))
        .collect::<Result<_>>()?;
    let all = chain!(&inputs, &latches, &outputs, &bad, &constraints, &fairness, justice.iter().flatten());
    let mut names = Names::new(all);

    let variables = [(&inputs, Role::Input), (&latches, Role::State), (&outputs, Role::Output)]
        .into_iter()
        .flat_map(|(signals, role)| signals.iter().map(move |signal| (signal, role)))
        .map(|(signal, role)| Variable {
            name: names.choose(signal),
            bits: vec![signal.lit],
            domain: Domain::Boolean,
            role,
        })
        // A name has one meaning, so an output that is a latch of the same name is listed once.
        .unique_by(|variable| variable.name.clone())
        .collect();

    // Before version 1.9 there were no sections for properties, and the outputs were the bad states.
    let declares_properties = !bad.is_empty() || !justice.is_empty();
    let bad = if declares_properties { &bad } else { &outputs };
    let bad = bad.iter().map(|signal| never(names.choose(signal))).collect();
    let justice = justice.iter().enumerate().map(|(index, signals)| {
        let name = file.symbols.get(&('j', index)).cloned().unwrap_or_else(|| format!("j{index}"));
        not_all_recur(name, signals.iter().map(|signal| names.choose(signal)))
    });
    let justice = justice.collect();
    Ok(Aiger { circuit, names, variables, bad, justice, declares_properties })
}

impl Aiger {
    /// The circuit, with the literal of each of the `atoms`.
    pub fn design(&self, atoms: &[String]) -> Result<Design> {
        let atoms = atoms.iter().map(|atom| self.names.resolve(atom)).collect::<Result<_>>()?;
        let (circuit, variables) = (self.circuit.clone(), self.variables.clone());
        Ok(Design { circuit, atoms, variables, ..Design::default() })
    }

    /// The bad states, and then the justice properties.
    pub fn carried(&self) -> Vec<Carried> {
        chain!(&self.bad, &self.justice).cloned().collect()
    }

    /// Whether the carried property at `index` is a bad state. AIGER has it fail on any finite path that
    /// keeps the constraints up to and including the bad state, even if no fair path continues it.
    pub fn carried_is_safety(&self, index: usize) -> bool {
        index < self.bad.len()
    }
}

/// The signals of the section that has this `letter` in the symbol table.
fn signals(file: &Sections, letter: char, lits: impl IntoIterator<Item = Lit>) -> Vec<Signal<'_>> {
    let signal = |(index, lit)| {
        let symbol = file.symbols.get(&(letter, index)).map_or("", String::as_str);
        Signal { position: format!("{letter}{index}"), symbol, lit }
    };
    lits.into_iter().enumerate().map(signal).collect()
}

/// A symbol names a justice property as a whole, so its literals have positions only.
fn justice_signals(property: usize, lits: Vec<Lit>) -> Vec<Signal<'static>> {
    let signal = |(index, lit)| Signal { position: format!("j{property}_{index}"), symbol: "", lit };
    lits.into_iter().enumerate().map(signal).collect()
}

fn never(name: String) -> Carried {
    Carried { formula: Ok(format!("G !{}", quote(&name))), name }
}

fn not_all_recur(name: String, atoms: impl Iterator<Item = String>) -> Carried {
    let all_recur = atoms.map(|atom| format!("G F {}", quote(&atom))).join(" & ");
    Carried {
        name,
        formula: Ok(if all_recur.is_empty() { "false".to_owned() } else { format!("!({all_recur})") }),
    }
}
