//! Says which comparisons of a formula can be true together at one position.
//!
//! Each variable becomes a few fresh propositions, its bits, and each comparison a circuit over
//! them. The formula is then asked about the traces on which, always, each comparison is as true as
//! its circuit. This is eager bit-blasting, as in solvers for bit-vectors. A comparison relates the
//! values of one position only, so nothing is lost: every trace of values gives such a trace of bits,
//! and the other way round.
//!
//! A variable that is only compared with constants needs few values. The constants cut the numbers
//! into intervals, all of whose members compare alike, so one representative of each serves, however
//! large the type. A variable of a finite type that takes part in anything else keeps all its values.
//! Any other comparison gets no circuit. It is then free to be true or false, which can only add traces.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::One;

use super::typing::Typing;
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::Interner;
use crate::trusted::base::aig::{self, Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::expression::{Evaluation, Number, Predicate, Scalar, SymbolicValue, Type, Word};
use crate::trusted::formula::{Atom, Connective, Formula, Id, Node};

#[derive(Clone, Debug)]
pub struct Theory {
    /// Node `1 + i` is proposition `i`: first those of the formula, and then the bits.
    aig: Aig,
    /// The number of the formula's own propositions.
    pub props: usize,
    pub variables: IndexMap<String, Variable>,
    consistent: Lit,
    /// The comparisons that have a circuit.
    pub related: Bits,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// They spell an index, the least significant first.
    bits: Vec<Lit>,
    values: Values,
}

/// The value for each index.
#[derive(Clone, Debug)]
enum Values {
    /// Indices past the end give the last.
    Listed(Vec<Scalar>),
    /// The first number plus the index, which is at most the second.
    Offset(BigInt, BigInt),
}

/// How the comparisons use a variable.
#[derive(Default)]
struct Uses {
    constants: BTreeSet<Scalar>,
    needs_all_values: bool,
}

impl Theory {
    /// Nothing if no comparison of the formula has a circuit.
    pub fn of(formula: &Formula, budget: &Budget) -> Result<Option<Theory>> {
        let typing = Typing::new(formula)?;
        let related =
            typing.comparisons().filter(|(_, predicate)| is_exact(&typing, predicate)).collect_vec();
        if related.is_empty() {
            return Ok(None);
        }
        let mut aig = Aig::default();
        let props = formula.props.iter().map(|_| aig.variable()).collect_vec();
        let variable = |(name, uses): (&str, Uses)| {
            let values = uses.values(typing.type_of(name));
            let width = match &values {
                Values::Listed(values) => aig::width(values.len()),
                Values::Offset(_, greatest) => greatest.bits() as usize,
            };
            (name.to_owned(), Variable { bits: (0..width).map(|_| aig.variable()).collect(), values })
        };
        let variables: IndexMap<String, Variable> =
            uses(&typing, &related, budget)?.into_iter().map(variable).collect();

        let (mut conditions, mut codes, mut signals) = (Vec::new(), Interner::default(), Vec::new());
        for (name, variable) in &variables {
            budget.check()?;
            let (signal, is_in_range) = variable.signal(&mut codes, &mut aig);
            conditions.push(is_in_range);
            signals.push(signal);
            if let Some((alone, atom)) = formula.props.get_full(name.as_str())
                && atom.comparison().is_none()
            {
                // Its only values are 0 and 1.
                let is_one = variable.select(&mut aig, |value| Ok(value.truth() == Some(true)))?;
                conditions.push(aig.iff(props[alone], is_one));
            }
        }
        for &(prop, predicate) in &related {
            let (constant, division) = (typing.constant_in(predicate), typing.division(predicate));
            let listed = typing
                .against_constant(predicate)
                .map(|(name, _)| &variables[name])
                .filter(|variable| matches!(variable.values, Values::Listed(_)));
            let truth = if let Some(variable) = listed {
                budget.spend(1 << variable.bits.len())?;
                variable.select(&mut aig, |own| {
                    let value = |name: &str| {
                        Some(if Some(name) == constant { Scalar::Name(name.into()) } else { own.clone() })
                    };
                    Evaluation { value: &value, division, budget }.holds(predicate)
                })?
            } else {
                let signal = |name: &str| {
                    signals[variables.get_index_of(name).expect("a range is compared with no name")].clone()
                };
                predicate.gates(&signal, division, &mut aig, budget)?
            };
            conditions.push(aig.iff(props[prop], truth));
        }
        let (consistent, related) = (aig.all(conditions), related.iter().map(|&(prop, _)| prop).collect());
        Ok(Some(Theory { aig, props: props.len(), variables, consistent, related }))
    }

    /// `formula & G consistent`, or for a formula that is to hold of `all` traces,
    /// `G consistent -> formula`. Its propositions are those of `formula`, and then the bits.
    pub fn constrain(&self, formula: &Formula, all: bool) -> Formula {
        let mut whole = formula.without_values();
        for (name, variable) in &self.variables {
            for index in 0..variable.bits.len() {
                let mut bit = format!("bit {index} of {name}");
                while !whole.props.insert(Atom::proposition(&bit)) {
                    bit.push('\'');
                }
            }
        }
        let mut images = vec![Id(0); self.aig.size()];
        let image = |whole: &mut Formula, images: &[Id], lit: Lit| {
            if lit.is_negated() { whole.add(Node::Not(images[lit.node()]), 0..0) } else { images[lit.node()] }
        };
        for node in self.aig.cone([self.consistent]) {
            let own = match self.aig.gate(node) {
                Some((a, b)) => Node::Binary(
                    Connective::And,
                    image(&mut whole, &images, a),
                    image(&mut whole, &images, b),
                ),
                None if node == 0 => Node::Const(false),
                None => Node::Prop(node as u32 - 1),
            };
            images[node] = whole.add(own, 0..0);
        }
        let consistent = image(&mut whole, &images, self.consistent);
        let always = whole.add(Node::always(consistent), 0..0);
        let root = if all {
            Node::Binary(Connective::Implies, always, formula.root())
        } else {
            Node::Binary(Connective::And, formula.root(), always)
        };
        whole.add(root, formula.span(formula.root()));
        whole
    }

    /// Forbids fractions for a variable that is only compared with constants.
    pub fn keep_whole(&mut self, variable: &str) -> Result<(), Limit> {
        let is_whole = self.variables[variable].select(&mut self.aig, |value| Ok(!value.is_fraction()))?;
        self.consistent = self.aig.and(self.consistent, is_whole);
        Ok(())
    }
}

impl Variable {
    /// Its value in a letter over the propositions of [`Theory::constrain`].
    pub fn value(&self, letter: &Bits) -> Scalar {
        let index = self
            .bits
            .iter()
            .rev()
            .fold(BigInt::ZERO, |index, bit| 2 * index + u8::from(letter.contains(bit.node() - 1)));
        match &self.values {
            Values::Listed(values) => {
                values[usize::try_from(index).unwrap_or(usize::MAX).min(values.len() - 1)].clone()
            }
            Values::Offset(low, _) => Scalar::Number((low + index).into()),
        }
    }

    /// The literal that is true where its value passes `test`. The values must be listed.
    fn select(&self, aig: &mut Aig, test: impl Fn(&Scalar) -> Result<bool, Limit>) -> Result<Lit, Limit> {
        let Values::Listed(values) = &self.values else { unreachable!("the variable has few values") };
        let truths: Vec<Lit> = values.iter().map(|value| test(value).map(Lit::constant)).try_collect()?;
        Ok(aig.select(&self.bits, &truths))
    }

    /// Its value as gates, and the literal that is true where its bits spell one.
    fn signal(&self, codes: &mut Interner<String>, aig: &mut Aig) -> (SymbolicValue, Lit) {
        match &self.values {
            Values::Listed(values) => {
                let options = values.iter().map(|value| SymbolicValue::constant(value, codes)).collect_vec();
                (SymbolicValue::select(&self.bits, &options, aig), Lit::TRUE)
            }
            Values::Offset(low, greatest) => {
                let index = Word::unsigned(self.bits.iter().copied());
                (
                    SymbolicValue::whole(index.plus(&Word::constant(low), aig)),
                    !Word::constant(greatest).minus(&index, aig).is_negative(),
                )
            }
        }
    }
}

/// The atoms that are free to be true or false, although the values of their variables may not allow that.
pub fn unrelated(formula: &Formula) -> Result<Vec<&Atom>> {
    let typing = Typing::new(formula)?;
    let is_unrelated = |atom: &&Atom| match atom.comparison() {
        Some(predicate) => !is_exact(&typing, predicate),
        None => formula.declared_type(atom).is_some_and(|declared| {
            [false, true].into_iter().any(|truth| !declared.contains(&Scalar::of_truth(truth)))
        }),
    };
    Ok(formula.props.iter().filter(is_unrelated).collect())
}

/// Whether a comparison gets a circuit. A name is not taken for a value of a Boolean: in
/// `lamp & lamp = on`, it surely stands for one of the two, and nothing says for which.
pub fn is_exact(typing: &Typing, predicate: &Predicate) -> bool {
    let is_finite = |name: &&str| typing.type_of(name).is_some_and(Type::is_finite);
    match typing.against_constant(predicate) {
        Some((name, _)) => {
            typing.constant_in(predicate).is_none()
                || typing.type_of(name).is_none_or(|own| !own.is_boolean())
        }
        None => typing.variables_in(predicate).iter().all(is_finite),
    }
}

fn uses<'a>(
    typing: &Typing,
    related: &[(usize, &'a Predicate)],
    budget: &Budget,
) -> Result<IndexMap<&'a str, Uses>, Limit> {
    let mut uses = IndexMap::<&str, Uses>::new();
    for (_, predicate) in related {
        match typing.against_constant(predicate) {
            Some((name, constant)) => {
                let as_name = |name: &str| Some(Scalar::Name(name.into()));
                let value = Evaluation { value: &as_name, division: typing.division(predicate), budget }
                    .value_of(constant)?;
                uses.entry(name).or_default().constants.extend(value);
            }
            None => predicate.names().for_each(|name| uses.entry(name).or_default().needs_all_values = true),
        }
    }
    Ok(uses)
}

impl Uses {
    /// The values that a variable of this type needs. Without a type, it may be any number or name.
    fn values(self, own: Option<&Type>) -> Values {
        let (names, numbers): (Vec<_>, Vec<_>) =
            self.constants.into_iter().partition(|constant| constant.number().is_none());
        let mut cuts: BTreeSet<Number> = numbers.iter().filter_map(Scalar::number).cloned().collect();
        match own {
            Some(Type::Enumeration(values)) => return Values::Listed(values.clone()),
            Some(range @ Type::Range(low, high)) if self.needs_all_values && !range.is_boolean() => {
                return Values::Offset(low.to_integer(), (high - low).to_integer());
            }
            Some(Type::Range(low, high)) => cuts.extend([low.clone(), high.clone()]),
            _ if cuts.is_empty() && names.is_empty() => _ = cuts.insert(Number::one()),
            _ => {}
        }
        let mut values = representatives(&cuts).into_iter().map(Scalar::Number).collect_vec();
        values.retain(|value| own.is_none_or(|own| own.contains(value)));
        if !names.is_empty() {
            let mut others = (0..).map(|marks| Scalar::Name(format!("other{}", "_".repeat(marks))));
            let other = others.find(|other| !names.contains(other));
            values.extend(names.into_iter().chain(other));
        }
        Values::Listed(values)
    }
}

/// The `cuts`, and a number from each interval that they leave: a whole one, if it has any.
fn representatives(cuts: &BTreeSet<Number>) -> BTreeSet<Number> {
    let above = |cut: &Number| cut.floor() + Number::one();
    let between = cuts
        .iter()
        .tuple_windows()
        .map(|(low, high)| if above(low) < *high { above(low) } else { (low + high) / BigInt::from(2) });
    let outside = [cuts.first().map(|least| least.ceil() - Number::one()), cuts.last().map(above)];
    cuts.iter().cloned().chain(between).chain(outside.into_iter().flatten()).collect()
}
