//! Sorts the comparisons of a formula by what can be said of them.
//!
//! | A comparison | Is |
//! |---|---|
//! | of one variable with a constant, or with itself at another position | exact |
//! | whose variables all have finite types | exact |
//! | that is linear in one variable | exact, once it is solved for that variable |
//! | that bounds another linear term | related to the other bounds on that term |
//! | any other | free to be true or false |
//!
//! Forgetting a relation only adds traces. So a proof that there is no trace stands, and a trace may be impossible.

use std::borrow::Cow;

use indexmap::IndexMap;
use itertools::Itertools;
use num_traits::{One, Signed};

use super::linear::{LinearBound, LinearTerm};
use super::typing::Typing;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::version::Version;
use crate::trusted::expression::{Comparator, Expr, Number, Predicate, Scalar, Type};
use crate::trusted::formula::{Atom, Formula, spell};

#[derive(Default)]
pub struct Relations<'a> {
    /// The comparisons that follow from the values of their variables, each with the index of its atom.
    pub exact: Vec<(usize, Cow<'a, Predicate>)>,
    pub terms: Vec<Bounds>,
    /// The atoms that may take truth values which no values of the variables give them.
    unrelated: Vec<usize>,
}

/// The bounds on one linear term.
pub struct Bounds {
    /// A type that has all the values of the term.
    pub range: Type,
    /// The index of each atom, and what it says of the term.
    pub bounds: Vec<(usize, Comparator, Number)>,
}

/// The atoms because of which a trace may be impossible.
pub fn unrelated<'a>(formula: &'a Formula, version: Version, budget: &Budget) -> Result<Vec<&'a Atom>> {
    let relations = Relations::of(&Typing::new(formula)?, version, budget)?;
    Ok(relations.unrelated.into_iter().sorted().map(|prop| &formula.props[prop]).collect())
}

impl<'a> Relations<'a> {
    /// Version 2 knows only the first two kinds.
    pub fn of(typing: &Typing<'a>, version: Version, budget: &Budget) -> Result<Relations<'a>> {
        let mut relations = Relations::default();
        let mut by_term: IndexMap<Vec<(String, Number)>, (LinearTerm, Vec<_>)> = IndexMap::new();
        for (prop, atom) in typing.formula.props.iter().enumerate() {
            let Some(predicate) = atom.comparison().map(Cow::Borrowed).or_else(|| restricted(typing, atom))
            else {
                continue;
            };
            if version < Version::Three && atom.comparison().is_none() {
                relations.unrelated.push(prop);
            } else if is_exact(typing, &predicate) {
                relations.exact.push((prop, predicate));
            } else if let Some(predicate) =
                atom.comparison().filter(|it| version >= Version::Three && is_linear(typing, it))
                && let Some(LinearBound { term, comparator, limit }) =
                    LinearBound::of(predicate, typing.division(predicate), budget)?
            {
                if let Ok((summand, _)) = term.values().exactly_one()
                    && summand.variable().is_some()
                {
                    let right = Expr::Literal(limit.clone(), limit.to_string());
                    relations.exact.push((
                        prop,
                        Cow::Owned(Predicate { left: Expr::clone(summand), comparator, right }),
                    ));
                } else {
                    let key = term
                        .iter()
                        .map(|(text, (_, coefficient))| (text.clone(), coefficient.clone()))
                        .collect();
                    by_term.entry(key).or_insert((term, Vec::new())).1.push((prop, comparator, limit));
                }
            } else {
                relations.unrelated.push(prop);
            }
        }
        let uses = typing.formula.props.iter().flat_map(|atom| atom.names().into_iter().unique()).counts();
        for (term, bounds) in by_term.into_values() {
            let range = range_of(typing, &term);
            // A variable that nothing else reads can give the term any value of its range, whatever the others are.
            let is_free = |(summand, coefficient): &(&Expr, Number)| {
                summand.as_name().is_some_and(|name| {
                    let is_read_once =
                        term.values().flat_map(|(other, _)| other.names()).filter(|&it| it == name).count()
                            == 1;
                    let covers = match typing.type_of(name) {
                        None | Some(Type::Real) => true,
                        Some(own) => {
                            *own == Type::Integer && range == Type::Integer && coefficient.abs().is_one()
                        }
                    };
                    uses[name] == bounds.len() && is_read_once && covers
                })
            };
            if !term.is_empty() && !term.values().any(is_free) {
                relations.unrelated.extend(bounds.iter().map(|&(prop, ..)| prop));
            }
            relations.terms.push(Bounds { range, bounds });
        }
        Ok(relations)
    }
}

/// What a proposition says of its variable, if the declared type lacks 0 or 1.
fn restricted<'a>(typing: &Typing, atom: &Atom) -> Option<Cow<'a, Predicate>> {
    let declared = typing.formula.declared_type(atom)?;
    let has_both = [false, true].into_iter().all(|truth| declared.contains(&Scalar::of_truth(truth)));
    (!has_both).then(|| Cow::Owned(Predicate::is_true(Expr::Name(spell(atom)))))
}

/// A name is not taken for a value of a Boolean: in `lamp & lamp = on`, it surely stands for one of the
/// two, and nothing says for which.
fn is_exact(typing: &Typing, predicate: &Predicate) -> bool {
    let variables = typing.variables_in(predicate);
    let is_about_itself = predicate.is_timed() && predicate.equated().is_some() && variables.len() == 1;
    if typing.against_constant(predicate).is_some() || is_about_itself {
        let is_boolean = |name: &&str| typing.type_of(name).is_some_and(Type::is_boolean);
        return typing.constants_in(predicate).is_empty() || !variables.iter().any(is_boolean);
    }
    variables.iter().all(|name| typing.type_of(name).is_some_and(Type::is_finite))
}

/// Whether it may be read as arithmetic. Two names that are only equated may be, since all that counts
/// of their difference is whether it is zero.
fn is_linear(typing: &Typing, predicate: &Predicate) -> bool {
    typing.constants_in(predicate).is_empty()
        && (predicate.equated().is_some() || predicate.names().all(|name| typing.is_numeric(name)))
}

fn range_of(typing: &Typing, term: &LinearTerm) -> Type {
    let is_whole = |name: &str| typing.type_of(name).is_some_and(|own| !own.has_fractions());
    if term.is_empty() {
        Type::Enumeration(vec![Scalar::Number(Number::ZERO)])
    } else if term.values().all(|(summand, _)| summand.variable().is_some_and(is_whole)) {
        Type::Integer
    } else {
        Type::Real
    }
}
