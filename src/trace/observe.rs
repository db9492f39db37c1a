//! Reads the truth of a formula's atoms off one trace.
//!
//! A proposition that the trace gives by name is as the trace says, since a model may have given it
//! its meaning. Any other comparison is evaluated on the values of each position. What the trace
//! leaves open is false, and draws a warning.

use std::borrow::Cow;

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
use crate::trusted::expression::{Division, Evaluation, Predicate, Scalar, Type};
use crate::trusted::formula::{Atom, Formula, type_text};
use crate::trusted::values::Typing;

/// The trace in which each proposition of `formula` is true where it should be, and warnings.
pub fn observe<'t>(
    formula: &Formula,
    trace: &'t Lasso,
    budget: &Budget,
) -> Result<(Cow<'t, Lasso>, Vec<Diagnostic>)> {
    let variables = Variables::of(trace);
    let props = trace.props.iter().cloned().collect();
    let mut observer = Observer {
        typing: Typing::new(formula)?,
        variables: &variables,
        props,
        warnings: IndexMap::new(),
        budget,
    };
    let atoms =
        formula.props.iter().map(|prop| observer.atom(prop)).flatten_ok().collect::<Result<Vec<_>>>()?;
    if atoms.is_empty() {
        return Ok((Cow::Borrowed(trace), first_few(observer.warnings.into_values().collect())));
    }
    let mut props = observer.props.clone();
    let indices = atoms.iter().map(|atom| intern(&mut props, atom.atom.clone()) as usize).collect_vec();
    let (mut images, mut letters) = (FxHashMap::<&Bits, Bits>::default(), Vec::new());
    for (position, letter) in trace.letters.iter().enumerate() {
        budget.check()?;
        if !images.contains_key(letter) {
            let (now, mut image) =
                (Position { number: position, letter, given: variables.at(letter) }, letter.clone());
            for (atom, &index) in atoms.iter().zip(&indices) {
                if observer.truth(atom, &now)? {
                    image.insert(index);
                }
            }
            images.insert(letter, image);
        }
        letters.push(images[letter].clone());
    }
    let observed = Lasso { props: props.into_iter().collect(), letters, loop_start: trace.loop_start };
    Ok((Cow::Owned(observed), first_few(observer.warnings.into_values().collect())))
}

/// A proposition whose truth depends on values.
struct Observed<'a> {
    atom: &'a Atom,
    /// Nothing for a variable that stands alone.
    predicate: Option<&'a Predicate>,
    /// The name that is a constant in the predicate.
    constant: Option<String>,
}

struct Position<'a> {
    number: usize,
    letter: &'a Bits,
    given: Vec<Given<'a>>,
}

struct Observer<'a> {
    typing: Typing<'a>,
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
        // Quoted text may be an expression of SMV, whose division rounds.
        let in_quotes = || {
            let has_values = |predicate: &Predicate| predicate.names().any(|name| self.mentions(name));
            atom.predicate().filter(|predicate| {
                !self.props.contains(name) && !predicate.divides() && has_values(predicate)
            })
        };
        let predicate = atom.comparison().or_else(in_quotes);
        let constant = predicate.and_then(|predicate| self.constant_in(predicate)).map(str::to_owned);
        for variable in predicate.as_ref().map_or(vec![name], |predicate| predicate.names().collect()) {
            if Some(variable) != constant.as_deref() {
                self.check_variable(variable, self.props.contains(name))?;
            } else if let Some((left, _)) = predicate.as_ref().and_then(|predicate| predicate.equated_names())
            {
                self.check_constant(variable, left);
            }
        }
        let depends = predicate.is_some() || self.variables.index(name).is_some();
        Ok(depends.then_some(Observed { atom, predicate, constant }))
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
    fn constant_in<'p>(&self, predicate: &'p Predicate) -> Option<&'p str> {
        let (left, right) = predicate.equated_names()?;
        let is_declared = [left, right].iter().any(|name| self.typing.formula.declared_type(name).is_some());
        if is_declared || !self.mentions(left) {
            return self.typing.constant_in(predicate);
        }
        let has_names = |variable| self.values(variable).any(|value| value.number().is_none());
        let is_value = self.values(left).contains(&Scalar::Name(right.into()));
        let is_variable = if has_names(left) {
            has_names(right)
        } else {
            self.mentions(right) || self.typing.constant_in(predicate).is_none()
        };
        (is_value || !is_variable).then_some(right)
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

    fn truth(&mut self, atom: &Observed, now: &Position) -> Result<bool> {
        let name = atom.atom.name();
        let position = now.number;
        let own = self.props.get_index_of(name);
        let is_stated = own.is_some_and(|prop| now.letter.contains(prop));
        let Some(predicate) = &atom.predicate else { return Ok(is_stated || self.is_set(name, now)) };
        let value = |name: &str| {
            if Some(name) == atom.constant.as_deref() {
                Some(Scalar::Name(name.into()))
            } else {
                self.value(name, now)
            }
        };
        let missing = predicate.names().find(|name| value(name).is_none());
        let holds = |division| Evaluation { value: &value, division, budget: self.budget }.holds(predicate);
        let truth = holds(self.typing.division(predicate))?;
        let exact = holds(Division::Exact)?;
        let whole = holds(predicate.division(|name| value(name).is_some_and(|value| !value.is_fraction())))?;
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
            self.warn_of_value(variable, now);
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
    fn is_set(&mut self, variable: &str, now: &Position) -> bool {
        let Some(value) = self.value(variable, now) else {
            self.warn_of_value(variable, now);
            return false;
        };
        value.truth().unwrap_or_else(|| {
            let truth = value.number().is_some();
            let message = format!(
                "`{variable}` stands alone, but is {value} at position {}, which counts as {truth}",
                now.number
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
    fn value(&self, variable: &str, now: &Position) -> Option<Scalar> {
        let own = self.props.get_index_of(variable);
        let is_boolean = own.is_some() || self.typing.type_of(variable).is_some_and(Type::is_boolean);
        match self.variables.index(variable).map_or(Given::Nothing, |index| now.given[index]) {
            Given::Value(value) => Some(value.clone()),
            Given::Nothing if is_boolean => {
                Some(Scalar::of_truth(own.is_some_and(|prop| now.letter.contains(prop))))
            }
            Given::Nothing | Given::Several => None,
        }
    }

    fn warn_of_value(&mut self, variable: &str, now: &Position) {
        let has_several =
            self.variables.index(variable).is_some_and(|index| now.given[index] == Given::Several);
        let count = if has_several { "several values" } else { "no value" };
        let message = format!(
            "`{variable}` has {count} at position {}, so what the trace does not say of it there is false",
            now.number
        );
        self.warn(variable, Diagnostic::new(message).help("give it one value at every position"));
    }

    fn warn(&mut self, name: &str, warning: Diagnostic) {
        self.warnings.entry(name.to_owned()).or_insert(warning);
    }
}
