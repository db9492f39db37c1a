//! Buses, and the comparisons that speak of them.
//!
//! Signals named `x[i]` are the bits of the bus `x`, and the highest index is the most significant.
//! A circuit from Verilog has declarations, which also say what is signed and what counts upwards.
//! Arithmetic is exact, as everywhere in formulas: a sum does not wrap at the width of its terms.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::names::Names;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::{Expr, Name, Number, Predicate, SymbolicValue, Word};
use crate::trusted::formula::Atom;
use crate::trusted::model::circuit::{Design, Domain, Role, Variable};

/// The bits that one [`Variable`] can show.
const WIDEST_VARIABLE: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Bus {
    /// The least significant first, each with its index.
    pub bits: Vec<(i64, Lit)>,
    pub is_signed: bool,
    /// It is a packed array. An index names one of its elements, which is a bus of its own, and never a bit.
    pub has_elements: bool,
    /// The members of its enumeration.
    pub members: Vec<(String, BigInt)>,
}

#[derive(Clone, Debug, Default)]
pub struct Buses(pub IndexMap<String, Bus, FxBuildHasher>);

/// The name of a bus and an index, for a name such as `req[3]`.
pub fn indexed(name: &str) -> Option<(&str, i64)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse::<i32>().ok().filter(|number| number.to_string() == index)?.into()))
}

impl Bus {
    fn word(&self) -> Word {
        Word::of(&self.bits.iter().map(|&(_, lit)| lit).collect_vec(), self.is_signed)
    }

    /// Such as `[7:0]`.
    fn range(bits: &[(i64, Lit)]) -> String {
        format!("[{}:{}]", bits[bits.len() - 1].0, bits[0].0)
    }

    /// The variables that show it. A very wide bus takes several, the most significant first.
    pub fn variables(&self, name: &str, role: Role) -> Vec<Variable> {
        let is_whole = self.bits.len() <= WIDEST_VARIABLE;
        let variable = |bits: &[(i64, Lit)]| Variable {
            name: if is_whole { name.to_owned() } else { format!("{name}{}", Bus::range(bits)) },
            bits: bits.iter().map(|&(_, lit)| lit).collect(),
            domain: match (bits.len(), self.is_signed && is_whole) {
                (1, false) => Domain::Boolean,
                (width, is_signed) => Domain::Word { width: width as u32, is_signed },
            },
            role,
        };
        self.bits.chunks(WIDEST_VARIABLE).rev().map(variable).collect()
    }

    fn slice(&self, name: &str, high: u32, low: u32) -> Result<Bus> {
        if self.has_elements {
            return Err(Error::input(format!(
                "`{name}` is an array, and a slice of one is not supported; name its elements"
            )));
        }
        let position = |index: u32| self.bits.iter().position(|&(own, _)| own == i64::from(index));
        match position(low).zip(position(high)) {
            Some((first, last)) if first <= last => {
                Ok(Bus { bits: self.bits[first..=last].to_vec(), ..Bus::default() })
            }
            _ => Err(Error::input(format!(
                "`{name}` has the bits {}, and so no slice [{high}:{low}]",
                Bus::range(&self.bits)
            ))),
        }
    }

    /// Refuses to ask whether it equals a number that it cannot hold. Verilog would cut the number.
    fn check_holds(&self, name: &Expr, number: &Number) -> Result<()> {
        let end = BigInt::from(1) << (self.bits.len() - usize::from(self.is_signed));
        let least = if self.is_signed { -&end } else { 0.into() };
        if number.is_integer() && (&least..&end).contains(&number.numer()) {
            return Ok(());
        }
        let error = Diagnostic::new(format!("`{name}` is never {number}"));
        Err(error.help(format!("its values are the whole numbers from {least} to {}", end - 1)).into())
    }
}

impl Buses {
    /// The buses that have all their bits from index 0 on. Yosys leaves out the names of bits that it
    /// has optimised away, and a number with a gap would be another number.
    pub fn by_their_bits(names: &Names) -> Buses {
        let mut buses = Buses::default();
        for (bus, _) in
            names.all().filter_map(indexed).filter(|&(bus, _)| !names.contains(bus)).unique_by(|it| it.0)
        {
            let bit = |index| Some((index, names.get(&format!("{bus}[{index}]"))?));
            buses.0.insert(bus.to_owned(), Bus { bits: (0..).map_while(bit).collect(), ..Bus::default() });
        }
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        names.all().filter_map(indexed).for_each(|(bus, _)| *counts.entry(bus).or_default() += 1);
        buses.0.retain(|name, bus| bus.bits.len() == counts[name.as_str()]);
        buses
    }

    /// The literal of a proposition: a signal, or a comparison, whose gates the `design` gains.
    pub fn atom(&self, names: &Names, atom: &Atom, design: &mut Design, budget: &Budget) -> Result<Lit> {
        // A constant index is found by `bus`, with the error that it deserves.
        let known = |name: &str| match self.0.get(name) {
            Some(bus) => Some((bus.bits[bus.bits.len() - 1].0, bus.bits[0].0)),
            None if indexed(name).is_some_and(|(bus, _)| self.0.contains_key(bus)) => Some((0, 0)),
            None => names.contains(name).then_some((0, 0)),
        };
        if let Some(predicate) = atom.resolved(&known) {
            return self.comparison(names, &predicate, design, budget);
        }
        match &self.bus(names, atom)?.bits[..] {
            [(_, lit)] => Ok(*lit),
            bits => Err(Diagnostic::new(format!(
                "a proposition has one bit, but there are {} in `{atom}`",
                bits.len()
            ))
            .about(atom)
            .help(format!("compare it, as in `{atom} != 0`, or take a bit, as in `{atom}[{}]`", bits[0].0))
            .into()),
        }
    }

    fn comparison(
        &self,
        names: &Names,
        predicate: &Predicate,
        design: &mut Design,
        budget: &Budget,
    ) -> Result<Lit> {
        // A slice counts by the declared indices, so each becomes a bus of its own.
        let mut operands = FxHashMap::default();
        let mut operand = |leaf: &Expr| {
            let bus = match leaf {
                Expr::Slice { name, high, low } => {
                    self.bus(names, &name.text)?.slice(&name.text, *high, *low)?
                }
                _ => {
                    let name = leaf.as_name().unwrap_or_default();
                    self.member(name, predicate).map_or_else(|| self.bus(names, name), Ok)?
                }
            };
            operands.insert(leaf.to_string(), bus);
            Ok::<_, Error>(Expr::Name(Name { text: leaf.to_string(), is_quoted: false }))
        };
        let (left, right) =
            (predicate.left.with_leaves(&mut operand)?, predicate.right.with_leaves(&mut operand)?);
        for (one, other) in [(&left, &right), (&right, &left)].into_iter().filter(|_| predicate.is_equality())
        {
            if let Some((name, number)) = one.variable().zip(constant(other)) {
                operands[name].check_holds(one, &number)?;
            }
        }
        let signal = |name: &str| SymbolicValue::whole(operands[name].word());
        let predicate = Predicate { left, comparator: predicate.comparator, right };
        Ok(design.history.atom(&predicate, &signal, &mut design.circuit, budget)?)
    }

    /// Two modules may each have an `IDLE`. Beside a signal of an enumeration, the name means the member of
    /// that one, unless it is a signal itself.
    fn member(&self, name: &str, predicate: &Predicate) -> Option<Bus> {
        let is_signal = |bus: &Bus| bus.bits.iter().any(|(_, lit)| lit.node() != 0);
        let mut others = predicate.names().filter_map(|other| self.0.get(other));
        let (bus, (_, value)) =
            others.find_map(|bus| Some((bus, bus.members.iter().find(|(own, _)| own == name)?)))?;
        let bits = (0..).zip(Word::constant(value).bits(bus.bits.len())).collect();
        (!self.0.get(name).is_some_and(is_signal)).then(|| Bus {
            bits,
            is_signed: bus.is_signed,
            ..Bus::default()
        })
    }

    /// A single signal is a bus of one bit.
    fn bus(&self, names: &Names, name: &str) -> Result<Bus> {
        let single = |lit| Bus { bits: vec![(0, lit)], ..Bus::default() };
        let as_bit = || {
            let (bus, index) = indexed(name)?;
            let bus = self.0.get(bus).filter(|bus| !bus.has_elements)?;
            bus.bits.iter().find(|&&(own, _)| own == index).map(|&(_, lit)| single(lit))
        };
        if let Some(bus) = self.0.get(name).cloned().or_else(|| names.get(name).map(single)).or_else(as_bit) {
            return Ok(bus);
        }
        let is_bit = |other: &str| indexed(other).is_some_and(|(bus, _)| bus == name);
        let help = if names.contains(name) {
            None
        } else if names.all().any(is_bit) {
            Some(format!("a bus needs a signal for each index from `{name}[0]` on, and some are missing"))
        } else if let Some(bus) =
            indexed(name).and_then(|(bus, _)| self.0.get(bus)).filter(|bus| !bus.has_elements)
        {
            Some(format!("that bus has the bits {}", Bus::range(&bus.bits)))
        } else {
            let known = self.0.keys().map(String::as_str).chain(names.all());
            nearest(name, known).map(|near| format!("did you mean `{near}`?"))
        };
        match help {
            Some(help) => Err(Diagnostic::new(format!("the model has no signal `{name}`"))
                .about(name)
                .help(help)
                .into()),
            None => names.resolve(name).map(single),
        }
    }
}

fn constant(expr: &Expr) -> Option<Number> {
    match expr {
        Expr::Literal(number, _) => Some(number.clone()),
        Expr::Negate(operand) => constant(operand).map(|number| -number),
        _ => None,
    }
}
