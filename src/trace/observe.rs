//! Reads the truth of a formula's atoms off one trace.
//!
//! A proposition that the trace gives by name is as the trace says, since a model may have given it
//! its meaning. Any other comparison is evaluated on the values of each position. What the trace
//! leaves open is false, and draws a warning.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Given, Lasso, Variables};
use crate::advice::first_few;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::support::suggest::nearest;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::{Evaluation, FROM_ZERO, Predicate, Scalar, Type};
use crate::trusted::formula::{Atom, Formula, type_text};
use crate::trusted::values::Typing;

/// What follows the last letter of a trace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Its loop.
    Lasso,
    /// Nothing, so that `next` stays there.
    Log,
}

/// The trace in which each atom of `formula` is true where it should be, and warnings.
///
/// What `prev` reads in the first turn of a loop differs from what it reads later. So the loop may start later.
pub fn observe<'t>(
    formula: &Formula,
    trace: &'t Lasso,
    shape: Shape,
    budget: &Budget,
) -> Result<(Cow<'t, Lasso>, Vec<Diagnostic>)> {
    let variables = Variables::of(trace);
    let mut observer = Observer {
        typing: Typing::new(formula)?,
        trace,
        last: if shape == Shape::Log { trace.letters.len() - 1 } else { usize::MAX },
        variables: &variables,
        props: trace.props.iter().cloned().collect(),
        warnings: IndexMap::new(),
        budget,
    };
    let atoms: Vec<Observed> =
        formula.props.iter().map(|atom| observer.atom(atom)).flatten_ok().try_collect()?;
    if atoms.is_empty() {
        return Ok((Cow::Borrowed(trace), first_few(observer.warnings.into_values().collect())));
    }
    let back = atoms.iter().filter_map(|atom| Some(atom.predicate.as_ref()?.reach().back)).max();
    let mut observed = trace.unrolled(back.filter(|_| shape == Shape::Lasso).unwrap_or(0)).into_owned();
    let mut props = observer.props.clone();
    for atom in &atoms {
        let prop = intern(&mut props, atom.atom.clone()) as usize;
        // Unless the atom reads other positions, equal letters give it the same truth.
        let is_timed = atom.predicate.as_ref().is_some_and(Predicate::is_timed);
        let mut known = FxHashMap::<&Bits, bool>::default();
        for (position, letter) in observed.letters.iter_mut().enumerate() {
            budget.check()?;
            let truth = match known.entry(trace.letter(position)) {
                Entry::Occupied(known) if !is_timed => *known.get(),
                entry => *entry.insert_entry(observer.truth(atom, position)?).get(),
            };
            if truth {
                letter.insert(prop);
            }
        }
    }
    observed.props = props.into_iter().collect();
    Ok((Cow::Owned(observed), first_few(observer.warnings.into_values().collect())))
}

/// An atom whose truth depends on values.
struct Observed<'a> {
    atom: &'a Atom,
    /// Nothing for a variable that stands alone.
    predicate: Option<Predicate>,
    /// The names that are constants in the predicate.
    constants: Vec<String>,
}

struct Observer<'a> {
    typing: Typing<'a>,
    trace: &'a Lasso,
    last: usize,
    variables: &'a Variables,
    /// Those of the trace.
    props: Interner<Atom>,
    /// The first warning about each name.
    warnings: IndexMap<String, Diagnostic>,
    budget: &'a Budget,
}

impl<'a> Observer<'a> {
    /// Nothing if the trace's own proposition of that name is all there is to it.
    fn atom(&mut self, atom: &'a Atom) -> Result<Option<Observed<'a>>> {
        let name = atom.name();
        let known = |name: &str| {
            self.variables.index(name).map(|_| FROM_ZERO).or(self.props.contains(name).then_some((0, 0)))
        };
        // Quoted text may be an expression of SMV, whose division rounds.
        let has_values =
            |predicate: &Predicate| !predicate.divides() && predicate.names().any(|name| self.mentions(name));
        let predicate = match atom.comparison() {
            Some(comparison) => Some(comparison.with_bits(&known)),
            None => atom.resolved(&known).filter(has_values),
        };
        let constants = predicate.as_ref().map_or(Vec::new(), |predicate| self.constants_in(predicate));
        let names = predicate.as_ref().map_or(vec![name], |predicate| predicate.names().collect());
        for own in &names {
            if constants.contains(own) {
                self.check_constant(own, names[0]);
            } else {
                self.check_variable(own, self.props.contains(name))?;
            }
        }
        let constants = constants.into_iter().map_into().collect();
        let depends = predicate.is_some() || self.variables.index(name).is_some();
        Ok(depends.then_some(Observed { atom, predicate, constants }))
    }

    fn mentions(&self, name: &str) -> bool {
        self.props.contains(name) || self.variables.index(name).is_some()
    }

    /// The values of a variable that the trace mentions.
    fn values(&self, variable: &str) -> impl Iterator<Item = &'a Scalar> + use<'a> {
        let variables = self.variables;
        variables.index(variable).into_iter().flat_map(move |index| variables.values(index))
    }

    /// The trace gives an undeclared variable its type, and so tells what it is compared with.
    fn constants_in<'p>(&self, predicate: &'p Predicate) -> Vec<&'p str> {
        let by_use = self.typing.constants_in(predicate);
        let Some(names) = predicate.equated() else { return by_use };
        let left = names[0].0;
        let is_declared = |(name, _): &(&str, bool)| self.typing.formula.declared_type(name).is_some();
        if names.iter().any(is_declared) || !self.mentions(left) {
            return by_use;
        }
        let has_names = |variable: &str| self.values(variable).any(|value| value.number().is_none());
        let is_constant = |name: &&str| {
            let is_value = self.values(left).contains(&Scalar::Name((*name).into()));
            let is_variable =
                if has_names(left) { has_names(name) } else { self.mentions(name) || !by_use.contains(name) };
            is_value || !is_variable
        };
        names
            .iter()
            .filter(|(_, may_be_constant)| *may_be_constant)
            .map(|&(name, _)| name)
            .filter(is_constant)
            .collect()
    }

    fn check_variable(&mut self, variable: &str, may_be_absent: bool) -> Result<()> {
        if let Some(declared) = self.typing.formula.declared_type(variable)
            && let Some(value) = self.values(variable).find(|value| !declared.contains(value))
        {
            let message = format!(
                "the trace has `{variable}={value}`, but `{variable}` is declared as `{}`",
                type_text(declared)
            );
            return Err(Diagnostic::new(message).help("correct the trace or the declaration").into());
        }
        if !self.mentions(variable) && !may_be_absent {
            let known = self.variables.names().chain(self.props.iter().map(Atom::name));
            let help = nearest(variable, known)
                .map_or("check its spelling, or mention it in the trace".into(), |near| {
                    format!("did you mean `{near}`?")
                });
            let is_proposition = self.typing.type_of(variable).is_some_and(Type::is_boolean);
            let consequence =
                if is_proposition { "it is false throughout" } else { "every comparison with it is false" };
            self.warn(
                variable,
                Diagnostic::new(format!("the trace never mentions `{variable}`, so {consequence}"))
                    .help(help),
            );
        }
        Ok(())
    }

    /// A trace need not show every value, so a missing one is doubted only with a reason.
    fn check_constant(&mut self, constant: &str, variable: &str) {
        let names = self
            .values(variable)
            .filter(|value| value.number().is_none())
            .map(Scalar::to_string)
            .collect_vec();
        if names.iter().any(|name| name == constant)
            || self.typing.formula.declared_type(variable).is_some()
            || !self.mentions(variable)
        {
            return;
        }
        let help = match nearest(constant, names.iter().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None if names.is_empty() => {
                format!("`{variable}` is a number there; if `{constant}` is one too, give it a value")
            }
            None => return,
        };
        self.warn(
            constant,
            Diagnostic::new(format!(
                "the trace never mentions `{constant}`, so `{variable}` never equals it"
            ))
            .help(help),
        );
    }

    fn truth(&mut self, atom: &Observed, position: usize) -> Result<bool> {
        let name = atom.atom.name();
        let own = self.props.get_index_of(name);
        let is_stated = own.is_some_and(|prop| self.trace.letter(position).contains(prop));
        let Some(predicate) = &atom.predicate else { return Ok(is_stated || self.is_set(name, position)) };
        let value = |name: &str, position| {
            let is_constant = atom.constants.iter().any(|constant| constant == name);
            if is_constant { Some(Scalar::Name(name.into())) } else { self.value(name, position) }
        };
        let missing = predicate.names().find(|name| value(name, position).is_none());
        let holds = |is_whole: &dyn Fn(&str) -> bool| {
            let division = predicate.division(is_whole);
            Evaluation { value: &value, last: self.last, division, budget: self.budget }
                .holds(predicate, position)
        };
        // A proposition of the trace is a Boolean, even if the formula only calculates with it.
        let truth = holds(&|name| {
            self.typing.type_of(name).map_or(self.props.contains(name), |own| !own.has_fractions())
        })?;
        let [exact, whole] = match predicate.divides() {
            true => [
                holds(&|_| false)?,
                holds(&|name| value(name, position).is_some_and(|it| !it.is_fraction()))?,
            ],
            false => [truth; 2],
        };
        if own.is_some_and(|prop| self.variables.assigned_by(prop).is_none()) {
            if missing.is_none() && is_stated != exact && is_stated != whole {
                let message = format!(
                    "the trace has `{name}` as a proposition, which is {is_stated} at position {position} although the values say otherwise"
                );
                self.warn(
                    name,
                    Diagnostic::new(message).help("remove it from the trace, and the values decide"),
                );
            }
            return Ok(is_stated);
        }
        if let Some(variable) = missing {
            self.warn_of_value(variable, position);
        } else if truth != whole && self.typing.against_constant(predicate).is_none() {
            let message = format!(
                "`{name}` is {truth} at position {position} only because its division does not round"
            );
            self.warn(
                name,
                Diagnostic::new(message).help("to round towards zero, declare the variables as `int`"),
            );
        }
        Ok(is_stated || truth)
    }

    /// The truth of a variable that stands alone.
    fn is_set(&mut self, variable: &str, position: usize) -> bool {
        let Some(value) = self.value(variable, position) else {
            self.warn_of_value(variable, position);
            return false;
        };
        value.truth().unwrap_or_else(|| {
            let truth = value.number().is_some();
            let message = format!(
                "`{variable}` stands alone, but is {value} at position {position}, which counts as {truth}"
            );
            self.warn(
                variable,
                Diagnostic::new(message)
                    .help(format!("compare it with a value, as in `{variable} = {value}`")),
            );
            truth
        })
    }

    /// Like a proposition, a Boolean is false where the trace does not mention it.
    fn value(&self, variable: &str, position: usize) -> Option<Scalar> {
        let own = self.props.get_index_of(variable);
        let is_boolean = own.is_some() || self.typing.type_of(variable).is_some_and(Type::is_boolean);
        match self
            .variables
            .index(variable)
            .map_or(Given::Nothing, |index| self.variables.given(index, self.trace.letter(position)))
        {
            Given::Value(value) => Some(value.clone()),
            Given::Nothing if is_boolean => {
                Some(Scalar::of_truth(own.is_some_and(|prop| self.trace.letter(position).contains(prop))))
            }
            Given::Nothing | Given::Several => None,
        }
    }

    fn warn_of_value(&mut self, variable: &str, position: usize) {
        let has_several = self
            .variables
            .index(variable)
            .is_some_and(|index| self.variables.given(index, self.trace.letter(position)) == Given::Several);
        let count = if has_several { "several values" } else { "no value" };
        let message = format!(
            "`{variable}` has {count} at position {position}, so what the trace does not say of it there is false"
        );
        self.warn(variable, Diagnostic::new(message).help("give it one value at every position"));
    }

    fn warn(&mut self, name: &str, warning: Diagnostic) {
        self.warnings.entry(name.to_owned()).or_insert(warning);
    }
}
