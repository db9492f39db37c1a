//! Assumptions and a reset, as part of the formula.
//!
//! A claim has no field for them: its formula is `assumptions -> property`, or with a reset
//! `(rst & X G !rst & X assumptions) -> X property`. So no reader of a claim can overlook them, and the
//! checker has nothing more to trust. The solver and `phs-verify` both build that formula here.

use itertools::Itertools;

use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::input::Input;
use crate::trusted::base::version::Version;
use crate::trusted::formula::{
    Connective, Dialect, Formula, Node, Property, parse_claimed, parse_inputs, parse_property, quote,
};

/// What a trace must satisfy in order to count.
#[derive(Clone, Debug, Default)]
pub struct Assumptions {
    assumed: Vec<Property>,
    /// The formula that the reset is active at position 0 only.
    reset: Option<Formula>,
}

impl Assumptions {
    /// Reads the properties of `inputs`, and then the formulas to `assume`, which see their `let`s.
    /// `reset` is a name, after `!` if it is active when low.
    pub fn read(
        inputs: &[Input],
        assume: &[String],
        reset: Option<&str>,
        dialect: Option<Dialect>,
    ) -> Result<(Vec<Property>, Assumptions)> {
        let inputs = inputs.iter().map(|input| (input.name.as_str(), input.text.as_str())).collect_vec();
        let (properties, mut assumed) = (parse_inputs(&inputs, dialect)?, Vec::new());
        if !assume.is_empty() {
            let all = inputs.iter().copied().chain(assume.iter().map(|text| ("--assume", text.as_str())));
            assumed = parse_inputs(&all.collect_vec(), dialect)?.split_off(properties.len());
        }
        Ok((properties, Assumptions { assumed, reset: reset.map(active_at_first).transpose()? }))
    }

    pub fn is_empty(&self) -> bool {
        self.assumed.is_empty() && self.reset.is_none()
    }

    /// The formula that is true of every trace just if `formula` is true of those that count.
    pub fn imply(&self, formula: &Formula) -> Formula {
        let both = |a: Formula, b: Formula| Formula::combine(Connective::And, &a, &b);
        let after_reset = |mut formula: Formula| {
            if self.reset.is_some() {
                formula.add(Node::Next(1, formula.root()), formula.span(formula.root()));
            }
            formula
        };
        let assumed = self.assumed.iter().map(|property| property.formula.clone()).reduce(both);
        match self.reset.clone().into_iter().chain(assumed.map(after_reset)).reduce(both) {
            Some(premise) => Formula::combine(Connective::Implies, &premise, &after_reset(formula.clone())),
            None => formula.clone(),
        }
    }

    /// The same for a property, which keeps its name and gains the warnings of the assumptions.
    pub fn around(&self, property: Property) -> Result<Property> {
        if self.is_empty() {
            return Ok(property);
        }
        // The parts come from several sources. An error can point into one text only.
        let text = self.imply(&property.formula).to_string();
        let mut whole = parse_claimed("the formula with its assumptions", &text, Version::LATEST)?;
        let inherited = self.assumed.iter().flat_map(|assumed| &assumed.warnings).cloned();
        (whole.name, whole.warnings) =
            (property.name, inherited.chain(property.warnings).unique_by(ToString::to_string).collect());
        Ok(whole)
    }
}

fn active_at_first(reset: &str) -> Result<Formula> {
    let (name, active, inactive) = match reset.trim().strip_prefix(['!', '~']) {
        Some(name) => (name.trim_start(), "!", ""),
        None => (reset.trim(), "", "!"),
    };
    let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
    if name.is_empty() || name.starts_with(['!', '~']) {
        let error = Diagnostic::new(format!("the reset `{reset}` is not a name"));
        return Err(error.help("give the input as `rst`, or as `!rst_n` if it is active when low").into());
    }
    let name = quote(name);
    Ok(parse_property("the reset", &format!("{active}{name} & X G {inactive}{name}"))?.formula)
}
