//! Says which comparisons of a formula can be true together.
//!
//! Each variable becomes a few fresh propositions, its bits, and each comparison a circuit over
//! them. The formula is then asked about the traces on which, always, each comparison is as true as
//! its circuit. This is eager bit-blasting, as in solvers for bit-vectors. Nothing is lost: every trace of
//! values gives such a trace of bits, and the other way round. A delay in a circuit becomes a `Y`.
//!
//! A variable of a finite type that takes part in arithmetic keeps all its values, and any other needs only
//! representatives. A linear term counts as one more variable, which its bounds compare with constants.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use itertools::{Itertools, chain};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::relations::{Bounds, Relations};
use super::representatives::representatives;
use super::typing::Typing;
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::Interner;
use crate::trusted::base::aig::{self, Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::version::Version;
use crate::trusted::expression::{Delays, Evaluation, Predicate, Scalar, SymbolicValue, Type, Word};
use crate::trusted::formula::{Atom, Connective, Formula, Id, Node};

#[derive(Clone, Debug)]
pub struct Theory {
    /// Node `1 + i` is proposition `i`: first those of the formula, and then the bits.
    aig: Aig,
    /// The number of the formula's own propositions.
    pub props: usize,
    pub variables: IndexMap<String, Variable>,
    terms: Vec<Variable>,
    delays: Delays,
    consistent: Lit,
    /// The comparisons that follow from the values of the `variables`.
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
    /// Among how many neighbouring positions it is equated with itself.
    window: usize,
}

impl Theory {
    /// Nothing if no comparison of the formula has a circuit.
    pub fn of(formula: &Formula, version: Version, budget: &Budget) -> Result<Option<Theory>> {
        let typing = Typing::new(formula)?;
        let Relations { exact, terms, .. } = Relations::of(&typing, version, budget)?;
        if exact.is_empty() && terms.is_empty() {
            return Ok(None);
        }
        let mut aig = Aig::default();
        let props = formula.props.iter().map(|_| aig.variable()).collect_vec();
        let mut variables = IndexMap::new();
        for (name, uses) in uses(&typing, exact.iter().map(|(_, predicate)| &**predicate), budget)? {
            variables.insert(name.to_owned(), Variable::new(uses.values(typing.type_of(name)), &mut aig));
        }
        let term = |Bounds { range, bounds }: &Bounds| {
            let limits = bounds.iter().map(|(.., limit)| Scalar::Number(limit.clone())).collect();
            Variable::new(Values::Listed(representatives(Some(range), limits, 1)), &mut aig)
        };
        let mut theory = Theory {
            terms: terms.iter().map(term).collect(),
            aig,
            props: props.len(),
            variables,
            delays: Delays::default(),
            consistent: Lit::TRUE,
            related: exact
                .iter()
                .map(|&(prop, _)| prop)
                .filter(|&prop| formula.props[prop].comparison().is_some())
                .collect(),
        };

        let mut conditions = Vec::new();
        let mut codes = Interner::default();
        let mut signals = FxHashMap::default();
        let aig = &mut theory.aig;
        for (name, variable) in &theory.variables {
            budget.check()?;
            let (signal, is_in_range) = variable.signal(&mut codes, aig);
            conditions.push(is_in_range);
            signals.insert(name.as_str(), signal);
            if let Some((alone, atom)) = formula.props.get_full(name.as_str())
                && atom.comparison().is_none()
            {
                // Its only values are 0 and 1.
                let is_one = variable.select(aig, |value| Ok(value.truth() == Some(true)))?;
                conditions.push(aig.iff(props[alone], is_one));
            }
        }
        for (prop, predicate) in &exact {
            let division = typing.division(predicate);
            let constant = |name: &str| {
                typing.constants_in(predicate).contains(&name).then(|| Scalar::Name(name.into()))
            };
            let listed = typing
                .against_constant(predicate)
                .map(|(name, _)| &theory.variables[name])
                .filter(|variable| matches!(variable.values, Values::Listed(_)) && !predicate.is_timed());
            let truth = if let Some(variable) = listed {
                budget.spend(1 << variable.bits.len())?;
                variable.select(aig, |own| {
                    let value = |name: &str, _| constant(name).or_else(|| Some(own.clone()));
                    Evaluation { value: &value, last: 0, division, budget }.holds(predicate, 0)
                })?
            } else {
                let coded = |name| Some((name, SymbolicValue::constant(&constant(name)?, &mut codes)));
                let constants: FxHashMap<_, _> = predicate.names().filter_map(coded).collect();
                let signal = |name: &str| constants.get(name).unwrap_or_else(|| &signals[name]).clone();
                predicate.gates(&signal, division, &mut theory.delays, aig, budget)?
            };
            conditions.push(theory.delays.fulfil(props[*prop], truth, predicate.reach().ahead, aig));
        }
        for (term, Bounds { bounds, .. }) in theory.terms.iter().zip(&terms) {
            for (prop, comparator, limit) in bounds {
                budget.spend(1 << term.bits.len())?;
                let truth =
                    term.select(aig, |value| Ok(comparator.accepts(value.number().cmp(&Some(limit)))))?;
                conditions.push(aig.iff(props[*prop], truth));
            }
        }
        theory.consistent = aig.all(conditions);
        Ok(Some(theory))
    }

    /// `formula & G consistent`, or for a formula that is to hold of `all` traces,
    /// `G consistent -> formula`. Its propositions are those of `formula`, and then the bits.
    pub fn constrain(&self, formula: &Formula, all: bool) -> Formula {
        let mut whole = formula.without_values();
        let variables = self.variables.iter().map(|(name, variable)| (name.clone(), variable));
        let terms = self.terms.iter().enumerate().map(|(number, term)| (format!("term {number}"), term));
        for (name, variable) in chain(variables, terms) {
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
        let wires: FxHashMap<usize, Lit> =
            self.delays.iter().map(|(wire, delay)| (delay.node(), wire)).collect();
        for node in self.aig.cone(wires.values().copied().chain([self.consistent])) {
            let own = match self.aig.gate(node) {
                Some((a, b)) => Node::Binary(
                    Connective::And,
                    image(&mut whole, &images, a),
                    image(&mut whole, &images, b),
                ),
                None if node == 0 => Node::Const(false),
                None => match wires.get(&node) {
                    Some(&wire) => Node::Previous(1, image(&mut whole, &images, wire)),
                    None => Node::Prop(node as u32 - 1),
                },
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
    fn new(values: Values, aig: &mut Aig) -> Variable {
        let width = match &values {
            Values::Listed(values) => aig::width(values.len()),
            Values::Offset(_, greatest) => greatest.bits() as usize,
        };
        Variable { bits: (0..width).map(|_| aig.variable()).collect(), values }
    }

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

fn uses<'a>(
    typing: &Typing,
    exact: impl Iterator<Item = &'a Predicate>,
    budget: &Budget,
) -> Result<IndexMap<&'a str, Uses>, Limit> {
    let mut uses = IndexMap::<&str, Uses>::new();
    for predicate in exact {
        let variables = typing.variables_in(predicate);
        let names = typing.constants_in(predicate).into_iter().map(|name| Scalar::Name(name.into()));
        if let Some((variable, constant)) = typing.against_constant(predicate) {
            let number = constant.constant_value(typing.division(predicate), budget)?;
            uses.entry(variable).or_default().constants.extend(chain(names, number));
        } else if let [only] = variables[..]
            && predicate.is_timed()
            && predicate.equated().is_some()
        {
            let own = uses.entry(only).or_default();
            own.constants.extend(names);
            own.window = own.window.max(predicate.reach().width());
        } else {
            variables.into_iter().for_each(|name| uses.entry(name).or_default().needs_all_values = true);
        }
    }
    Ok(uses)
}

impl Uses {
    /// The values that a variable of this type needs.
    fn values(self, own: Option<&Type>) -> Values {
        match own {
            Some(range @ Type::Range(low, high)) if self.needs_all_values && !range.is_boolean() => {
                Values::Offset(low.to_integer(), (high - low).to_integer())
            }
            _ => Values::Listed(representatives(own, self.constants, self.window.max(1))),
        }
    }
}
