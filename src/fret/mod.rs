//! Reads an export of FRET, NASA's tool for requirements in structured English.
//!
//! FRET has already made a formula of each sentence, and that formula is what is read. Its table of variables gives
//! the types, the constants and the definitions.
//!
//! | Part | Job |
//! |---|---|
//! | `export` | The JSON |
//! | `terms` | The syntax of FRET's formulas, and of the Lustre in its definitions |
//! | `table` | What each name stands for |
//! | `meaning` | From a term to a formula |
//! | `scopes` | Restates FRET's patterns so that their triggers show |

mod export;
mod meaning;
mod scopes;
mod table;
mod terms;
#[cfg(test)]
mod tests;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::export::{Export, Requirement};
use self::table::Table;
use self::terms::Reason;
use crate::support::error::{Diagnostic, Result, WarningKind};
use crate::trusted::formula::{Formula, Property, parse_property};
use crate::trusted::values::Typing;

/// Reads the exports among some inputs.
#[derive(Default)]
pub struct Importer {
    /// The requirements that could not be read, each with the reason.
    pub unread: IndexMap<String, Reason>,
    /// The names that were written out, each with its export.
    defined: FxHashMap<String, String>,
}

impl Importer {
    /// The requirements in `text`, if it is an export. `declared` has the types of earlier inputs, which narrow
    /// those of the table, and gains the others.
    pub fn read(
        &mut self,
        origin: &str,
        text: &str,
        declared: &mut Formula,
    ) -> Result<Option<Vec<Property>>> {
        let Some(export) = Export::read(origin, text)? else { return Ok(None) };
        let mut table = Table::new(&export, declared)?;
        let formulas = export.requirements.iter().map(|it| formula(it, &mut table)).collect_vec();
        table.declare_in(declared);
        self.defined.extend(table.defined().map(|name| (name.to_owned(), origin.to_owned())));

        let mut properties = Vec::new();
        let mut unread = Vec::new();
        for ((requirement, name), formula) in export.requirements.iter().zip(names(&export)).zip(formulas) {
            match formula.and_then(|formula| property(requirement, formula, declared)) {
                Ok(mut property) => {
                    property.name = Some(name);
                    properties.push(property);
                }
                Err(reason) => unread.push((name, reason)),
            }
        }
        if let ([], Some((name, reason))) = (&properties[..], unread.first()) {
            return Err(Diagnostic::new(format!(
                "no requirement of {origin} can be read; in {name}, {reason}"
            ))
            .into());
        }
        let warnings = left_out(&unread).chain(table.warnings()).chain(mixed_units(&export)).collect_vec();
        properties.iter_mut().for_each(|property| property.warnings.clone_from(&warnings));
        self.unread.extend(unread);
        Ok(Some(properties))
    }

    /// Refuses a defined name in another input, where it would pass for a variable.
    pub fn check_names(&self, formula: &Formula) -> Result<()> {
        let mut names = formula.props.iter().flat_map(|atom| atom.names());
        let Some((name, origin)) = names.find_map(|name| self.defined.get_key_value(name)) else {
            return Ok(());
        };
        let error = Diagnostic::new(format!("`{name}` is defined in {origin}, but only for that file"));
        Err(error.help("write its value in its place").into())
    }
}

fn formula(requirement: &Requirement, table: &mut Table) -> Result<Formula, Reason> {
    let term = terms::of_formula(&requirement.formula()?)?;
    Ok(scopes::restated(meaning::of(&term, requirement, table)?, requirement.scope() == "before"))
}

fn property(requirement: &Requirement, mut formula: Formula, declared: &Formula) -> Result<Property, Reason> {
    for name in formula.props.clone().iter().flat_map(|atom| atom.names()) {
        declared.declared_type(name).into_iter().for_each(|own| formula.declare(name, own.clone()));
    }
    Typing::new(&formula).map_err(|error| error.gist())?;
    if let Some(sentence) = Some(requirement.sentence()).filter(|it| !it.is_empty()) {
        formula.captions.insert(formula.root(), sentence.into());
    }
    let property = Property::of(&formula);
    // A certificate has the formula in print, and that has its limits.
    match parse_property("a requirement", &property.text) {
        Ok(printed) if printed.formula == formula => Ok(property),
        Ok(_) => Err("its formula cannot be written in our syntax".into()),
        Err(error) => Err(format!("its formula cannot be written in our syntax: {}", error.gist())),
    }
}

/// FRET allows an ID to be empty, or to be used twice.
fn names(export: &Export) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |(requirement, number): (&Requirement, usize)| {
        let mut name = requirement.id().unwrap_or_else(|| number.to_string());
        while !taken.insert(name.clone()) {
            name += &format!(" (number {number})");
        }
        name
    };
    export.requirements.iter().zip(1..).map(name).collect()
}

/// One warning for each reason.
fn left_out(unread: &[(String, Reason)]) -> impl Iterator<Item = Diagnostic> {
    let mut by_reason = IndexMap::<_, Vec<_>>::new();
    unread.iter().for_each(|(name, reason)| by_reason.entry(reason).or_default().push(name.as_str()));
    by_reason.into_iter().map(|(reason, names)| {
        let verb = if names.len() == 1 { "is" } else { "are" };
        Diagnostic::new(format!("{} {verb} left out: {reason}", names.join(", ")))
            .of_kind(WarningKind::Skipped)
    })
}

fn mixed_units(export: &Export) -> Option<Diagnostic> {
    let units = export.requirements.iter().filter_map(Requirement::unit).unique().collect_vec();
    let message =
        format!("durations are given in {}, but FRET counts each as so many steps", units.join(" and "));
    (units.len() > 1)
        .then(|| Diagnostic::new(message).help("use one unit throughout").of_kind(WarningKind::Syntax))
}
