//! Tells the variables of a formula from its constants, and gives them their types.
//!
//! | The name | Is |
//! |---|---|
//! | in an equation such as `v = name` or `prev(v) != name`, if the declared type of `v` has it | a constant |
//! | there, if it is not declared and stands nowhere else but on such a right side | a constant |
//! | declared | a variable of that type |
//! | standing alone, or compared with `true` or `false` | a Boolean variable |
//! | any other | a variable that may be any number, and any name if it is compared with one |

use itertools::Itertools;
use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

use crate::support::error::{Diagnostic, Result};
use crate::support::suggest::nearest;
use crate::trusted::expression::{Division, Expr, Predicate, Scalar, Type, stem};
use crate::trusted::formula::{Atom, Formula, Node, type_text};

pub struct Typing<'a> {
    pub formula: &'a Formula,
    /// The names that stand somewhere as only a variable can.
    used: FxHashSet<&'a str>,
    booleans: FxHashSet<&'a str>,
    boolean: Type,
    /// The variables that are compared with a constant name.
    named: FxHashSet<&'a str>,
}

impl<'a> Typing<'a> {
    /// Fails where a comparison goes against a declaration. The error has a span of the formula.
    pub fn new(formula: &'a Formula) -> Result<Self> {
        let mut typing = Typing {
            formula,
            used: FxHashSet::default(),
            booleans: FxHashSet::default(),
            boolean: Type::boolean(),
            named: FxHashSet::default(),
        };
        for atom in &formula.props {
            let Some(predicate) = atom.comparison() else {
                typing.used.insert(atom);
                typing.booleans.insert(atom);
                continue;
            };
            match predicate.equated() {
                Some(names) => {
                    let is_variable = |&(name, may_be_constant): &(&str, bool)| {
                        !may_be_constant && !typing.is_member(name, predicate)
                    };
                    let variables = names.into_iter().filter(is_variable).collect_vec();
                    typing.used.extend(variables.into_iter().map(|(name, _)| name));
                }
                None => typing.used.extend(predicate.names()),
            }
            let truth_compared = sides(predicate).into_iter().filter(|(_, other)| other.is_truth_value());
            typing.booleans.extend(truth_compared.filter_map(|(side, _)| side.variable()));
        }
        let with_names =
            typing.comparisons().filter(|(_, predicate)| !typing.constants_in(predicate).is_empty());
        typing.named = with_names.flat_map(|(_, predicate)| typing.variables_in(predicate)).collect();
        for (id, node) in formula.nodes() {
            if let Node::Prop(prop) = node {
                typing
                    .check(&formula.props[prop as usize])
                    .map_err(|error| error.at(formula.span(id), ""))?;
            }
        }
        Ok(typing)
    }

    /// Each comparison, with its index among the propositions.
    pub fn comparisons(&self) -> impl Iterator<Item = (usize, &'a Predicate)> + use<'a> {
        self.formula.props.iter().enumerate().filter_map(|(index, atom)| Some((index, atom.comparison()?)))
    }

    /// The declared type, or that of a Boolean. Any other variable is open to all numbers and names.
    pub fn type_of(&self, variable: &str) -> Option<&Type> {
        self.formula.declared_type(variable).or(self.booleans.contains(variable).then_some(&self.boolean))
    }

    /// Whether a variable has only numbers as its values.
    pub fn is_numeric(&self, variable: &str) -> bool {
        match self.type_of(variable) {
            Some(Type::Enumeration(values)) => values.iter().all(|value| value.number().is_some()),
            Some(_) => true,
            None => !self.named.contains(variable),
        }
    }

    /// The names that are constants in `predicate`.
    pub fn constants_in<'p>(&self, predicate: &'p Predicate) -> Vec<&'p str> {
        let is_constant = |&(name, may_be_constant): &(&str, bool)| {
            let is_free = !self.used.contains(name) && self.formula.declared_type(name).is_none();
            self.is_member(name, predicate) || may_be_constant && is_free
        };
        predicate.equated().into_iter().flatten().filter(is_constant).map(|(name, _)| name).collect()
    }

    /// Those of the whole formula that are constants only because nothing declares them or uses them otherwise.
    pub fn assumed_constants(&self) -> Vec<&'a str> {
        let assumed = |(_, predicate)| {
            self.constants_in(predicate).into_iter().filter(move |name| !self.is_member(name, predicate))
        };
        self.comparisons().flat_map(assumed).unique().collect()
    }

    pub fn variables_in<'p>(&self, predicate: &'p Predicate) -> Vec<&'p str> {
        let constants = self.constants_in(predicate);
        predicate.names().filter(|name| !constants.contains(name)).unique().collect()
    }

    /// The variable and the constant side, if `predicate` compares just one with the other. The variable may
    /// be read at another position.
    pub fn against_constant<'p>(&self, predicate: &'p Predicate) -> Option<(&'p str, &'p Expr)> {
        let constants = self.constants_in(predicate);
        sides(predicate).into_iter().find_map(|(side, other)| {
            let is_constant = !other.is_timed() && other.names().all(|name| constants.contains(&name));
            Some((side.variable().filter(|_| is_constant)?, other))
        })
    }

    pub fn division(&self, predicate: &Predicate) -> Division {
        predicate.division(|name| self.type_of(name).is_some_and(|own| !own.has_fractions()))
    }

    /// Whether `name` is no declared variable, but a value in the declared type of a variable of `predicate`.
    fn is_member(&self, name: &str, predicate: &Predicate) -> bool {
        let mut types = predicate.names().filter_map(|variable| self.formula.declared_type(variable));
        self.formula.declared_type(name).is_none()
            && types.any(|own| own.contains(&Scalar::Name(name.into())))
    }

    /// What cannot be meant is an error. Taken at its word, it would be false for a trivial reason.
    fn check(&self, atom: &Atom) -> Result<(), Diagnostic> {
        let predicate = atom.comparison();
        let constants = predicate.map_or(Vec::new(), |predicate| self.constants_in(predicate));
        for name in predicate.map_or(vec![atom.name()], |predicate| self.variables_in(predicate)) {
            let whole = stem(name);
            let (name, declared) = match (self.formula.declared_type(name), self.formula.declared_type(whole))
            {
                (Some(declared), _) => (name, declared),
                (None, Some(_)) => {
                    let error =
                        Diagnostic::new(format!("`{whole}` is a variable, and `{name}` would be another"));
                    return Err(error.help(format!(
                        "a bit has a number or a declared variable as its index, as in `{whole}[3]`"
                    )));
                }
                (None, None) => continue,
            };
            let stranger =
                constants.iter().find(|&&constant| !declared.contains(&Scalar::Name(constant.into())));
            let (problem, help) = match (predicate, stranger) {
                (None, _) if !declared.is_boolean() => {
                    ("cannot stand alone".into(), format!("compare it with a value, as in `{name} != 0`"))
                }
                (_, Some(constant)) => {
                    let values = if let Type::Enumeration(values) = declared { &values[..] } else { &[] };
                    let values = values.iter().map(Scalar::to_string).collect_vec();
                    let help = match nearest(constant, values.iter().map(String::as_str)) {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => format!(
                            "add it to the type, or if it is a variable, declare it with `var {constant} : ...`"
                        ),
                    };
                    (format!("has no value `{constant}`"), help)
                }
                (Some(predicate), _) if !declared.has_numbers() && predicate.equated().is_none() => (
                    format!("is no number, as `{predicate}` needs"),
                    "names are compared with names, by `=` and `!=`".into(),
                ),
                _ => continue,
            };
            return Err(Diagnostic::new(format!(
                "`{name}` is declared as `{}`, and {problem}",
                type_text(declared)
            ))
            .help(help));
        }
        Ok(())
    }
}

/// Whether each atom of `part` means by itself what it means among the atoms of `whole`.
pub fn reads_alike(part: &Formula, whole: &Formula) -> bool {
    let (Ok(alone), Ok(together)) = (Typing::new(part), Typing::new(whole)) else { return false };
    let uses = part.props.iter().flat_map(Atom::names).counts();
    // Such an equation can be true and can be false, whatever its names are, and bears on no other atom.
    let is_loose = |predicate: &Predicate| {
        let is_bit =
            matches!(&predicate.right, Expr::Literal(number, _) if number.is_zero() || number.is_one());
        predicate.is_equality()
            && predicate.left.as_name().is_some()
            && (predicate.right.as_name().is_some() || is_bit)
            && predicate.names().all(|name| uses[name] == 1 && whole.declared_type(name).is_none())
    };
    let has_one_type = |name: &str| {
        alone.type_of(name) == together.type_of(name) && alone.is_numeric(name) == together.is_numeric(name)
    };
    part.props.iter().all(|atom| {
        match (atom.comparison(), whole.props.get(atom).and_then(Atom::comparison)) {
            (None, None) => has_one_type(atom),
            (Some(predicate), Some(_)) => {
                is_loose(predicate)
                    || alone.constants_in(predicate) == together.constants_in(predicate)
                        && alone.variables_in(predicate).into_iter().all(has_one_type)
            }
            _ => false,
        }
    })
}

/// Each side of a comparison, with the other.
fn sides(predicate: &Predicate) -> [(&Expr, &Expr); 2] {
    [(&predicate.left, &predicate.right), (&predicate.right, &predicate.left)]
}
