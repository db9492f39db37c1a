//! Warns where the theory of a formula may not be what its author had in mind. No verdict rests on this.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::version::Version;
use crate::trusted::expression::{Division, Type};
use crate::trusted::formula::{Atom, Formula};
use crate::trusted::values::{Typing, unrelated};

/// How many warnings of one kind are shown.
const MOST_WARNINGS: usize = 5;

/// The first few `warnings`, and the number of the others.
pub fn first_few(mut warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if warnings.len() > MOST_WARNINGS + 1 {
        let hidden = warnings.split_off(MOST_WARNINGS).len();
        warnings.push(Diagnostic::new(format!("{hidden} more such warnings are not shown")));
    }
    warnings
}

/// The warnings for a question about all traces. `has_witness` says whether the answer rests on a
/// trace, which a comparison without a circuit can make spurious.
pub fn doubts(formula: &Formula, has_witness: bool, budget: &Budget) -> Result<Vec<Diagnostic>> {
    let typing = Typing::new(formula)?;
    let mut warnings = first_few(odd_types(&typing, budget));
    if has_witness {
        warnings.extend(first_few(
            unrelated(formula, Version::LATEST, budget)?
                .into_iter()
                .map(|atom| loose(&typing, atom))
                .collect(),
        ));
        warnings.extend(first_few(quoted(formula)));
    }
    Ok(warnings)
}

/// For an atom that the theory does not tie to the values of its variables.
fn loose(typing: &Typing, atom: &Atom) -> Diagnostic {
    let variables = atom.comparison().map_or(vec![atom.name()], |predicate| typing.variables_in(predicate));
    let help = match variables.iter().find(|name| !typing.type_of(name).is_some_and(Type::is_finite)) {
        Some(open) => format!(
            "arithmetic, and comparing two variables, are exact for finite types, as in `var {open} : 0..255`"
        ),
        None => format!("`{0}` is Boolean here: write `{0}` or `!{0}`", variables[0]),
    };
    let message = format!(
        "`{atom}` is unrelated to all comparisons but those of the same term, so the trace may be impossible"
    );
    Diagnostic::new(message).help(help)
}

/// Comparisons in quotes that share a name with another atom.
fn quoted(formula: &Formula) -> Vec<Diagnostic> {
    let names = formula.props.iter().flat_map(|atom| match atom.predicate() {
        Some(predicate) => predicate.names().unique().collect(),
        None => vec![atom.name()],
    });
    let counts = names.counts();
    let is_shared = |name: &str| counts[name] > 1 || formula.declared_type(name).is_some();
    let suspects = formula.props.iter().filter(|atom| {
        atom.comparison().is_none()
            && atom.predicate().is_some_and(|predicate| predicate.names().any(is_shared))
    });
    let warning = |prop: &Atom| {
        Diagnostic::new(format!("in quotes, `{prop}` is a proposition that no other comparison bears on, so the trace may be impossible"))
            .help("to compare values, leave out the quotes")
    };
    suspects.map(warning).collect()
}

/// Undeclared variables whose uses suggest two types.
fn odd_types(typing: &Typing, budget: &Budget) -> Vec<Diagnostic> {
    // For each variable, a comparison of it with a number, and a name that it is compared with.
    let mut numbers = FxHashMap::default();
    let mut names = FxHashMap::default();
    let mut reported = FxHashSet::default();
    let mut warnings = Vec::new();
    for (_, predicate) in typing.comparisons() {
        let Some((variable, constant)) = typing.against_constant(predicate) else { continue };
        match typing.constants_in(predicate).first() {
            // That `lamp = on` is unrelated to `lamp` has a warning of its own.
            Some(_) if typing.type_of(variable).is_some_and(Type::is_boolean) => continue,
            Some(&name) => _ = names.insert(variable, name),
            None => _ = numbers.insert(variable, predicate),
        }
        let is_no_bit = matches!(constant.constant_value(Division::Exact, budget), Ok(Some(value)) if value.truth().is_none());
        let warning = match (numbers.get(variable), names.get(variable)) {
            _ if typing.formula.declared_type(variable).is_some() => continue,
            (Some(numeric), Some(name)) => {
                Diagnostic::new(format!("`{name}` is read as a constant that differs from every number, although `{numeric}` compares numbers"))
                    .help(format!("if it is a variable, declare both, as in `var {variable} : 0..255` and `var {name} : 0..255`"))
            }
            _ if is_no_bit && typing.type_of(variable).is_some() => {
                Diagnostic::new(format!("in `{predicate}`, `{variable}` is 0 or 1, because it is also used as a Boolean"))
                    .help(format!("if it is a number, write `{variable} != 0` in those places"))
            }
            _ => continue,
        };
        warnings.extend(reported.insert(variable).then_some(warning));
    }
    warnings
}
