//! Reads a circuit in AIGER 1.9, ASCII or binary, with its names and the properties that it carries.
//!
//! Invariant constraints restrict every position, and fairness constraints every infinite path. A bad
//! state or a justice property describes a counterexample, so each becomes a formula that says that there
//! is none.

mod buses;
mod declarations;
mod gates;
mod names;
mod scanner;
mod sections;
#[cfg(test)]
mod tests;

pub use declarations::{COVERED, FAILS, HEADING};
pub use gates::Wiring;
pub use scanner::Number;
pub use sections::Sections;

use itertools::{Itertools, chain};
use rustc_hash::FxHashMap;

use self::buses::Buses;
use self::names::{Names, Signal};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::{Atom, Connective, Direction, Formula, Node, Property, Quantifier};
use crate::trusted::model::circuit::{Carried, Circuit, Design, Domain, Language, Role, Variable, Vector};

/// An AIGER file, read and checked.
#[derive(Clone, Debug)]
pub struct Aiger {
    circuit: Circuit,
    names: Names,
    buses: Buses,
    variables: Vec<Variable>,
    vectors: Vec<Vector>,
    /// The number of latches in the file. The circuit may have one more.
    pub latches: usize,
    /// For a circuit that was made from Verilog, its top module and its clock.
    pub top: Option<String>,
    pub clock: Option<String>,
    bad: Vec<Carried>,
    justice: Vec<Carried>,
    /// The temporal assertions, assumptions and covers of a circuit that was made from Verilog.
    pub statements: Vec<Property>,
    /// Its covers of one cycle.
    covers: Vec<Carried>,
    /// Whether it has a section of bad states or of justice properties.
    pub declares_properties: bool,
}

/// Errors in the ASCII form point into `bytes`. Those in the binary form have no spans.
pub fn read(bytes: &[u8], budget: &Budget) -> Result<Aiger> {
    let file = Sections::read(bytes, budget)?;
    let (circuit, wiring) = Wiring::build(&file, budget)?;

    let inputs = signals(&file, 'i', circuit.inputs.iter().copied());
    let latches = signals(&file, 'l', circuit.latches[..file.latches.len()].iter().map(|latch| latch.value));
    let outputs = signals(&file, 'o', wiring.lits(&file.outputs)?);
    let bad = signals(&file, 'b', wiring.lits(&file.bad)?);
    let constraints = signals(&file, 'c', wiring.lits(&file.constraints)?);
    let fairness = signals(&file, 'f', circuit.fair.iter().copied());
    let justice: Vec<Vec<Signal>> = (file.justice.iter().enumerate())
        .map(|(index, literals)| Ok(justice_signals(index, wiring.lits(literals)?)))
        .collect::<Result<_>>()?;
    let all = chain!(&inputs, &latches, &outputs, &bad, &constraints, &fairness, justice.iter().flatten());
    let mut names = Names::new(all);

    let declared = declarations::read(&file.comments, &names)?;
    let variables: Vec<Variable> =
        [(&inputs, Role::Input), (&latches, Role::State), (&outputs, Role::Output)]
            .into_iter()
            .filter(|_| declared.is_none())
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
    let statements = declared.as_ref().map_or(Vec::new(), |it| it.statements.clone());
    let covers = declared.iter().flat_map(|it| &it.covers).map(|name| never_met(name)).collect();
    let declares_properties = !bad.is_empty()
        || !justice.is_empty()
        || statements.iter().any(|it| !it.is_assumption && !it.is_cover);
    let bad = if declares_properties || declared.is_some() { &bad } else { &outputs };
    let mut bad = bad.iter().map(|signal| never(names.choose(signal), declared.is_some())).collect_vec();
    let justice = justice.iter().enumerate().map(|(index, signals)| {
        let name = file.symbols.get(&('j', index)).cloned().unwrap_or_else(|| format!("j{index}"));
        not_all_recur(name, signals.iter().map(|signal| names.choose(signal)))
    });
    let mut justice = justice.collect_vec();
    tell_apart(&mut bad, &mut justice);
    let (buses, variables, vectors, top, clock) = match declared {
        Some(it) => (it.buses, it.variables, Vec::new(), Some(it.top), it.clock),
        None => {
            let buses = Buses::by_their_bits(&names);
            let vectors = vectors(&buses, &variables);
            (buses, variables, vectors, None, None)
        }
    };
    let latches = file.latches.len();
    Ok(Aiger {
        circuit,
        names,
        buses,
        variables,
        vectors,
        latches,
        top,
        clock,
        bad,
        justice,
        statements,
        covers,
        declares_properties,
    })
}

/// The buses whose every bit is one of the `variables`.
fn vectors(buses: &Buses, variables: &[Variable]) -> Vec<Vector> {
    let places: FxHashMap<&str, usize> = variables.iter().map(|it| it.name.as_str()).zip(0..).collect();
    let mut vectors = Vec::new();
    for (name, bus) in buses.0.iter().filter(|(_, bus)| bus.bits.len() > 1) {
        let place = |(index, _): &(i64, Lit)| places.get(format!("{name}[{index}]").as_str()).copied();
        let Some(mut parts) = bus.bits.iter().map(place).collect::<Option<Vec<_>>>() else { continue };
        for whole in bus.variables(name, variables[parts[0]].role) {
            vectors.push(Vector { parts: parts.split_off(parts.len() - whole.bits.len()), whole });
        }
    }
    vectors
}

impl Aiger {
    /// The circuit, with the literal of each of the `atoms`.
    pub fn design(&self, atoms: &[Atom], budget: &Budget) -> Result<Design> {
        let mut design = Design {
            circuit: self.circuit.clone(),
            variables: self.variables.clone(),
            vectors: self.vectors.clone(),
            ..Design::default()
        };
        for atom in atoms {
            let lit = self.buses.atom(&self.names, atom, &mut design, budget)?;
            design.atoms.push(lit);
        }
        Ok(design)
    }

    /// The bad states, the justice properties, the temporal assertions and covers, and then the other covers.
    pub fn carried(&self) -> Vec<Carried> {
        let temporal = self.statements.iter().filter(|it| !it.is_assumption).map(|it| Carried {
            name: it.name.clone().unwrap_or_default(),
            formula: Ok(if it.is_cover { it.clone().negated().formula } else { it.formula.clone() }),
            language: if it.is_cover { Language::Cover } else { Language::Linear },
        });
        chain!(&self.bad, &self.justice).cloned().chain(temporal).chain(self.covers.clone()).collect()
    }

    /// The indices of the most and the least significant bit of a bus.
    pub fn range_of(&self, bus: &str) -> Option<(i64, i64)> {
        let bits = &self.buses.0.get(bus)?.bits;
        Some((bits.last()?.0, bits[0].0))
    }

    /// The member of a bus's enumeration that has this value, in decimal.
    pub fn member_of(&self, bus: &str, value: &str) -> Option<&str> {
        Some(&self.buses.0.get(bus)?.members.iter().find(|(_, own)| own.to_string() == value)?.0)
    }

    pub fn inputs(&self) -> usize {
        self.circuit.inputs.len()
    }

    /// What a witness calls the carried property of this name, such as `b0`.
    pub fn position_of(&self, name: &str) -> Option<String> {
        [('b', &self.bad), ('j', &self.justice)].into_iter().find_map(|(letter, carried)| {
            Some(format!("{letter}{}", carried.iter().position(|property| property.name == name)?))
        })
    }

    /// Whether the carried property at `index` is a bad state, or a cover of one cycle. AIGER has it fail on any finite path that
    /// keeps the constraints up to and including the bad state, even if no fair path continues it.
    pub fn carried_is_safety(&self, index: usize) -> bool {
        let temporal = self.statements.iter().filter(|it| !it.is_assumption).count();
        index < self.bad.len() || index >= self.bad.len() + self.justice.len() + temporal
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

/// Adds its position to the name of each property that shares it, since a result goes by that name.
fn tell_apart(bad: &mut [Carried], justice: &mut [Carried]) {
    let uses = chain!(&*bad, &*justice).map(|property| property.name.clone()).counts();
    for (letter, properties) in [('b', bad), ('j', justice)] {
        for (index, property) in properties.iter_mut().enumerate().filter(|(_, it)| uses[&it.name] > 1) {
            while uses.contains_key(&property.name) {
                property.name += &format!(" ({letter}{index})");
            }
        }
    }
}

fn never(bad: String, is_assertion: bool) -> Carried {
    let name = bad.strip_suffix(FAILS).filter(|_| is_assertion).unwrap_or(&bad).to_owned();
    let formula = Formula::of_atom(Atom::read(&bad)).under(Node::Not).under(Node::always);
    Carried { name, formula: Ok(formula), language: Language::Linear }
}

fn never_met(cover: &str) -> Carried {
    Carried { name: cover.to_owned(), language: Language::Cover, ..never(format!("{cover}{COVERED}"), false) }
}

fn not_all_recur(name: String, atoms: impl Iterator<Item = String>) -> Carried {
    let eventually = |f| Node::Scan(Quantifier::Exists, Direction::Future, None, f);
    let recurs = |atom: String| Formula::of_atom(Atom::read(&atom)).under(eventually).under(Node::always);
    let all_recur = atoms.map(recurs).reduce(|all, one| Formula::combine(Connective::And, &all, &one));
    let formula = all_recur.map_or(Formula::constant(false), |all| all.under(Node::Not));
    Carried { name, formula: Ok(formula), language: Language::Linear }
}
