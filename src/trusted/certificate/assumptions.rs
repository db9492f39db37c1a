//! Assumptions and a reset, as part of the formula.
//!
//! A claim has no field for them: its formula is `assumptions -> property`, or with a reset
//! `(rst & X G !rst & X assumptions) -> X property`. So no reader of a claim can overlook them, and the
//! checker has nothing more to trust. The solver and `phs-verify` both build that formula here.

use itertools::Itertools;

use crate::support::error::{Diagnostic, Result};
use crate::support::wording::ASSUMPTION;
use crate::trusted::base::input::Input;
use crate::trusted::formula::syntax::Advice;
use crate::trusted::formula::{Atom, Connective, Dialect, Formula, Id, Node, Property, parse_inputs};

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
        advice: Advice,
    ) -> Result<(Vec<Property>, Assumptions)> {
        let inputs = inputs.iter().map(|input| (input.name.as_str(), input.text.as_str())).collect_vec();
        let properties = parse_inputs(&inputs, dialect, advice)?;
        let mut assumed = Vec::new();
        if !assume.is_empty() {
            let all = inputs.iter().copied().chain(assume.iter().map(|text| (ASSUMPTION, text.as_str())));
            assumed = parse_inputs(&all.collect_vec(), dialect, advice)?.split_off(properties.len());
        }
        Ok((properties, Assumptions { assumed, reset: reset.map(active_at_first).transpose()? }))
    }

    pub fn is_empty(&self) -> bool {
        self.assumed.is_empty() && self.reset.is_none()
    }

    /// The formula that is true of every trace just if `formula` is true of those that count.
    pub fn imply(&self, formula: &Formula) -> Formula {
        let both = |a: Formula, b: Formula| Formula::combine(Connective::And, &a, &b);
        let after_reset = |formula: Formula| if self.reset.is_some() { formula.under(next) } else { formula };
        let assumed = self.assumed.iter().map(|property| property.formula.clone()).reduce(both);
        match self.reset.clone().into_iter().chain(assumed.map(after_reset)).reduce(both) {
            Some(premise) => Formula::combine(Connective::Implies, &premise, &after_reset(formula.clone())),
            None => formula.clone(),
        }
    }

    /// The same for a property, which keeps its name and gains the warnings of the assumptions.
    pub fn around(&self, property: Property) -> Property {
        if self.is_empty() {
            return property;
        }
        let mut whole = Property::of(&self.imply(&property.formula));
        let inherited = self.assumed.iter().flat_map(|assumed| &assumed.warnings).cloned();
        whole.name = property.name;
        whole.warnings = inherited.chain(property.warnings).unique_by(ToString::to_string).collect();
        whole
    }
}

fn next(operand: Id) -> Node {
    Node::Next(1, operand)
}

fn active_at_first(reset: &str) -> Result<Formula> {
    let negated = reset.trim().strip_prefix(['!', '~']);
    let name = negated.unwrap_or(reset).trim();
    let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
    if name.is_empty() || name.starts_with(['!', '~']) {
        let error = Diagnostic::new(format!("the reset `{reset}` is not a name"));
        return Err(error.help("give the input as `rst`, or as `!rst_n` if it is active when low").into());
    }
    let high = Formula::of_atom(Atom::read(name));
    let low = high.clone().under(Node::Not);
    let (active, inactive) = if negated.is_some() { (low, high) } else { (high, low) };
    Ok(Formula::combine(Connective::And, &active, &inactive.under(Node::always).under(next)))
}
