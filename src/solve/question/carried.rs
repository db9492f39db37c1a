//! The properties that a model's file carries, as questions.

use crate::solve::options::{Options, Specs};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, WarningKind};
use crate::support::wording::Wording;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Assumptions;
use crate::trusted::formula::{Atom, Formula, Node, Property};
use crate::trusted::model::Model;
use crate::trusted::model::circuit::{Extreme, Language};
use crate::trusted::model::read::aiger::{COVERED, FAILS};
use crate::verilog::{Reading, listed};

const ONLY_WHOLE_TRACES: &str = "assumptions are about infinite fair traces, so a violation of the model's \
                                 invariant is not reported if no such trace continues it";

/// How one of a model's own properties is asked.
#[derive(Clone, Default)]
pub struct Own {
    /// Whether it speaks of finite paths.
    pub prefixes: bool,
    pub computation: Option<Computation>,
    /// Whether it says that a cover is never met.
    pub is_cover: bool,
    /// Why it cannot be asked, if it is a statement that could not be read.
    pub left_out: Option<Error>,
}

/// SMV's `COMPUTE`.
#[derive(Clone)]
pub struct Computation {
    pub extreme: Extreme,
    /// That the start never occurs, and that the end never does.
    pub never: [Property; 2],
}

/// A model's own properties, under some assumptions.
pub struct Carried {
    pub properties: Vec<(Property, Own)>,
    /// The statements of a design that its circuit lacks, each with the reason. Their verdict is `unknown`.
    pub left_out: Vec<(Property, Own)>,
    /// Warnings about the set, such as one for each property that cannot be checked. The others have these among theirs.
    pub skipped: Vec<Diagnostic>,
}

/// The warning about the covers of these names, if there are any.
pub fn undecided_covers(names: &[String]) -> Option<Diagnostic> {
    let message = Wording::new(|audience| {
        let how = audience.either("the option `cover`", "`check --cover`");
        format!("`cover` statements are decided only by {how}: {}", listed(names))
    });
    (!names.is_empty()).then(|| Diagnostic::new(message).of_kind(WarningKind::Skipped))
}

impl Carried {
    pub fn by(
        model: &Model,
        options: &Options,
        assumptions: &Assumptions,
        budget: &Budget,
    ) -> Result<Carried> {
        let mut properties = Vec::new();
        let mut skipped = Vec::new();
        let mut all = model.carried();
        let has_linear = all.iter().any(|(carried, _)| carried.language == Language::Linear);
        if model.as_aiger().is_some() && !model.declares_properties() && has_linear {
            let warning =
                Diagnostic::new("the file declares no property, so each output is taken as a bad state");
            let help = Wording::new(|audience| {
                let how = audience.either("", " with `-f`");
                format!("that is AIGER's old convention; to ask something else, give a formula{how}")
            });
            skipped.push(warning.help(help).of_kind(WarningKind::Model));
        }
        let reading = Reading::of(model);
        skipped.extend(
            reading
                .iter()
                .flat_map(|reading| &reading.remarks)
                .map(|it| Diagnostic::new(it).of_kind(WarningKind::Skipped)),
        );
        let mut lacking = Vec::from_iter(reading.iter().flat_map(|reading| reading.left_out()));
        if !options.cover {
            let read = all.extract_if(.., |(it, _)| it.language == Language::Cover).map(|(it, _)| it.name);
            let unread =
                lacking.extract_if(.., |(_, is_cover, _)| *is_cover).map(|(name, ..)| name.to_owned());
            skipped.extend(undecided_covers(&Vec::from_iter(read.chain(unread))));
        }
        let mut left_out = Vec::new();
        for (name, is_cover, reason) in lacking {
            let suffix = if is_cover { COVERED } else { FAILS };
            let fails = Formula::of_atom(Atom::read(&format!("{name}{suffix}")));
            let mut property = Property::of(&fails.under(Node::Not).under(Node::always));
            property.name = Some(name.to_owned());
            property.warnings = skipped
                .iter()
                .cloned()
                .chain(
                    model
                        .warnings
                        .iter()
                        .map(|it| Diagnostic::new(Wording::of_flags(it)).of_kind(WarningKind::Model)),
                )
                .collect();
            let error = Error::input(format!("`{name}`: {reason}"));
            left_out.push((property, Own { is_cover, left_out: Some(error), ..Own::default() }));
        }
        let may_end = !assumptions.is_empty() && {
            let circuit = model.design(&[], budget)?.circuit;
            circuit.constraint != Lit::TRUE || !circuit.fair.is_empty()
        };
        let specs = options.specs.unwrap_or(if has_linear { Specs::Ltl } else { Specs::All });
        for (carried, paths) in all {
            let assuming = |formula: &Formula| {
                let mut property = assumptions.around(Property::of(formula));
                property.name = Some(carried.name.clone());
                property
            };
            let skip = |reason: Wording| {
                let message =
                    Wording::new(|audience| format!("skipped {}: {}", carried.name, reason.to(audience)));
                Diagnostic::new(message).of_kind(WarningKind::Skipped)
            };
            match &carried.formula {
                Err(reason) => skipped.push(skip(reason.into())),
                Ok(_)
                    if specs == Specs::Ltl
                        && !matches!(carried.language, Language::Linear | Language::Cover) =>
                {
                    skipped.push(skip(Wording::new(|audience| {
                        let option = audience.setting("specs", "all");
                        format!("only LTLSPEC and INVARSPEC are checked without {option}")
                    })));
                }
                Ok(formula) => {
                    let mut property = assuming(formula);
                    if paths.is_finite() && may_end {
                        property
                            .warnings
                            .push(Diagnostic::new(ONLY_WHOLE_TRACES).of_kind(WarningKind::Model));
                    }
                    let mut own =
                        Own { prefixes: paths.is_finite() && assumptions.is_empty(), ..Own::default() };
                    own.is_cover = carried.language == Language::Cover;
                    if let Language::Compute(extreme, ends) = &carried.language {
                        let never =
                            |end| assuming(&Formula::of_atom(end).under(Node::Not).under(Node::always));
                        own.computation =
                            Some(Computation { extreme: *extreme, never: ends.clone().map(never) });
                    }
                    properties.push((property, own));
                }
            }
        }
        properties.iter_mut().for_each(|(property, _)| property.warnings.extend_from_slice(&skipped));
        Ok(Carried { properties, left_out, skipped })
    }
}
