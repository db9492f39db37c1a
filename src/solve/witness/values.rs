//! Witnesses that belong to no model, and show the values of the formula's variables.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Witness;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trace::{Given, Lasso, Shape, Variables, observe};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::Scalar;
use crate::trusted::formula::{Atom, Formula, Value};
use crate::trusted::model::circuit::{Domain, Role, Variable};
use crate::trusted::values::Theory;

impl Witness {
    /// A given trace, with the truth of the formula's comparisons and a row for each variable.
    pub fn observed(
        formula: &Formula,
        trace: &Lasso,
        valuation: &[Value],
        budget: &Budget,
    ) -> Result<Witness> {
        let mut witness =
            Witness::of_trace(observe(formula, trace, Shape::Lasso, budget)?.0.into_owned(), valuation);
        witness.variables = rows(&trace.unrolled(witness.trace.loop_start - trace.loop_start));
        Ok(witness)
    }

    /// Puts values in the place of the theory's bits.
    pub fn with_values(mut self, theory: Option<Arc<Theory>>) -> Witness {
        let Some(theory) = theory else { return self };
        let mut props: Interner<Atom> = self.trace.props.drain(..).take(theory.props).collect();
        // A variable that stands alone is a proposition already.
        let shown = theory.variables.iter().filter(|(name, _)| !props.contains(name.as_str())).collect_vec();
        let mut images = FxHashMap::<Bits, Bits>::default();
        for letter in &mut self.trace.letters {
            let image = images.entry(std::mem::take(letter)).or_insert_with_key(|bits| {
                let values = shown.iter().map(|(name, variable)| {
                    intern(&mut props, Atom::assignment(name, &variable.value(bits))) as usize
                });
                bits.iter().filter(|&prop| prop < theory.props).chain(values).collect()
            });
            *letter = image.clone();
        }
        self.trace.props = props.into_iter().collect();
        self.variables = rows(&self.trace);
        self.theory = Some(theory);
        self
    }

    /// The trace as `eval` reads it. Comparisons that follow from its values are left out.
    pub fn notation(&self) -> String {
        let Some(theory) = &self.theory else { return self.trace.written(&Bits::default(), &self.counts) };
        let variables = Variables::of(&self.trace);
        let is_shown = |name: &str| !self.trace.props.iter().any(|prop| prop.name() == name);
        let is_value = |prop: usize| {
            let given = variables
                .assigned_by(prop)
                .and_then(|(variable, value)| Some((variables.names().nth(variable)?, value)));
            given.is_some_and(|(name, value)| {
                is_shown(name) && Atom::assignment(name, value) == self.trace.props[prop]
            })
        };
        self.trace.written(&theory.related.iter().filter(|&prop| !is_value(prop)).collect(), &self.counts)
    }
}

/// The variables of a trace, as a timeline shows them.
fn rows(trace: &Lasso) -> Vec<(Variable, Vec<u64>)> {
    let variables = Variables::of(trace);
    let mut columns = variables.names().map(|_| (Interner::default(), Vec::new())).collect_vec();
    for (count, letter) in
        trace.letters.iter().dedup_with_count().take_while(|_| variables.names().next().is_some())
    {
        for ((symbols, indices), given) in columns.iter_mut().zip(variables.at(letter)) {
            let value = if let Given::Value(value) = given { Some(value) } else { None };
            indices.extend(std::iter::repeat_n(u64::from(intern(symbols, value)), count));
        }
    }
    let row = |(name, (symbols, indices)): (&str, (Interner<Option<&Scalar>>, Vec<u64>))| {
        let domain = Domain::Symbols(
            symbols.iter().map(|value| value.cloned().unwrap_or(Scalar::Name("?".into()))).collect(),
        );
        let variable = Variable { name: name.into(), bits: Vec::new(), domain, role: Role::State };
        symbols.iter().any(Option::is_some).then_some((variable, indices))
    };
    variables.names().zip(columns).filter_map(row).collect()
}
