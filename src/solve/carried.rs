//! The properties that a model's file carries, as questions.

use crate::base::aig::Lit;
use crate::base::budget::Budget;
use crate::base::error::{Diagnostic, Result};
use crate::certificate::Assumptions;
use crate::formula::{Property, parse_property};
use crate::model::Model;

const ONLY_WHOLE_TRACES: &str = "assumptions are about infinite fair traces, so a violation of the model's \
                                 invariant is not reported if no such trace continues it";

/// A model's own properties, under some assumptions.
pub struct Carried {
    /// Each with whether it speaks of finite paths.
    pub properties: Vec<(Property, bool)>,
    /// Warnings about the set, such as one for each property that cannot be checked. The others have these among theirs.
    pub skipped: Vec<Diagnostic>,
}

impl Carried {
    pub fn by(model: &Model, assumptions: &Assumptions, budget: &Budget) -> Result<Carried> {
        let (mut properties, mut skipped) = (Vec::new(), Vec::new());
        if model.as_aiger().is_some() && !model.declares_properties() && !model.carried().is_empty() {
            let warning =
                Diagnostic::new("the file declares no property, so each output is taken as a bad state");
            skipped.push(
                warning
                    .help("that is AIGER's old convention; to ask something else, give a formula with `-f`"),
            );
        }
        let may_end = !assumptions.is_empty() && {
            let circuit = model.design(&[], budget)?.circuit;
            circuit.constraint != Lit::TRUE || !circuit.fair.is_empty()
        };
        for (carried, paths) in model.carried() {
            match carried.formula {
                Ok(text) => {
                    let mut property = assumptions.around(parse_property(&carried.name, &text)?)?;
                    property.name = Some(carried.name);
                    property
                        .warnings
                        .extend((paths.is_finite() && may_end).then(|| Diagnostic::new(ONLY_WHOLE_TRACES)));
                    properties.push((property, paths.is_finite() && assumptions.is_empty()));
                }
                Err(reason) => skipped.push(Diagnostic::new(format!("skipped {}: {reason}", carried.name))),
            }
        }
        properties.iter_mut().for_each(|(property, _)| property.warnings.extend_from_slice(&skipped));
        Ok(Carried { properties, skipped })
    }
}
