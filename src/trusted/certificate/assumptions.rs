//! Assumptions and a reset, as part of the formula.
//!
//! A claim has no field for them: its formula is `assumptions -> property`, or with a reset
//! `(rst & X G !rst & X assumptions) -> X property`. A reset of `n` positions has `G{<n} rst` and `X[n]`. So no reader of a claim can overlook them, and the
//! checker has nothing more to trust. The solver and `phs-verify` both build that formula here.

use itertools::Itertools;

use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::ASSUMPTION;
use crate::trusted::base::input::Input;
use crate::trusted::formula::syntax::{Advice, Import};
use crate::trusted::formula::{
    Atom, Bound, Comparison, Connective, Direction, Formula, Node, Property, Quantifier, Refused, Setting,
    Value, parse_what_can_be,
};

/// What a trace must satisfy in order to count.
#[derive(Clone, Debug, Default)]
pub struct Assumptions {
    assumed: Vec<Property>,
    /// The formula that the resets are active at first, and never again.
    reset: Option<Formula>,
    /// For how many positions they are.
    cycles: u32,
}

/// Inputs that are active at first, and never again.
#[derive(Clone, Debug, Default)]
pub struct Resets<'a> {
    /// Each is a name, after `!` if it is active when low.
    pub inputs: Vec<&'a str>,
    /// For how many positions. The default is one.
    pub cycles: Option<u32>,
}

impl<'a> Resets<'a> {
    pub fn new(first: &'a Option<String>, further: &'a [String], cycles: Option<u32>) -> Self {
        Resets { inputs: first.iter().chain(further).map(String::as_str).collect(), cycles }
    }
}

/// What some inputs ask, and under which assumptions.
pub struct Given {
    pub properties: Vec<Property>,
    /// Each as its [negation](Property::negated).
    pub covers: Vec<Property>,
    pub refused: Vec<Refused>,
    pub assumptions: Assumptions,
}

impl Assumptions {
    /// Reads the properties of `inputs`, and then the formulas to `assume`, which see their `let`s.
    pub fn read(
        inputs: &[Input],
        assume: &[String],
        resets: &Resets<'_>,
        setting: impl Into<Setting>,
        advice: Advice,
        import: Import<'_>,
    ) -> Result<Given> {
        let inputs = inputs.iter().map(|input| (input.name.as_str(), input.text.as_str())).collect_vec();
        let setting = setting.into();
        let (properties, refused) = parse_what_can_be(&inputs, setting.clone(), advice, import)?;
        if let Some(first) = refused.first().filter(|_| properties.iter().all(|it| it.is_assumption)) {
            return Err(first.error.clone());
        }
        let mut assumed = Vec::new();
        if !assume.is_empty() {
            let all = inputs.iter().copied().chain(assume.iter().map(|text| (ASSUMPTION, text.as_str())));
            let (mut all, all_refused) = parse_what_can_be(&all.collect_vec(), setting, advice, import)?;
            if let Some(assumption) = all_refused.get(refused.len()) {
                return Err(assumption.error.clone());
            }
            assumed = all.split_off(properties.len());
        }
        let cycles = resets.cycles.unwrap_or(1);
        if resets.cycles.is_some() && (resets.inputs.is_empty() || !(1..=Value::MAX).contains(&cycles)) {
            return Err(Error::input(format!(
                "the cycles of a reset need a reset, and must be from 1 to {}",
                Value::MAX
            )));
        }
        let each: Vec<Formula> =
            resets.inputs.iter().map(|reset| active_at_first(reset, cycles)).try_collect()?;
        let assumptions = Assumptions { assumed, reset: each.into_iter().reduce(both), cycles };
        let (covers, properties): (Vec<_>, _) = properties.into_iter().partition(|it| it.is_cover);
        let covers = covers.into_iter().map(Property::negated).collect();
        Ok(Given { properties, covers, refused, assumptions })
    }

    /// For a question about a model: the properties to check, and these assumptions with those that stand among them.
    pub fn with_stated(&self, properties: &[Property]) -> (Vec<Property>, Assumptions) {
        let (stated, asked): (Vec<_>, _) = properties.iter().cloned().partition(|it| it.is_assumption);
        (asked, Assumptions { assumed: [stated, self.assumed.clone()].concat(), ..self.clone() })
    }

    pub fn clocks(&self) -> impl Iterator<Item = &str> {
        self.assumed.iter().filter_map(|property| property.clock.as_deref())
    }

    pub fn is_empty(&self) -> bool {
        self.assumed.is_empty() && self.reset.is_none()
    }

    /// The formula that is true of every trace just if `formula` is true of those that count.
    pub fn imply(&self, formula: &Formula) -> Formula {
        let next = |operand| Node::Next(self.cycles, operand);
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
        whole.has_premise = true;
        whole.warnings = inherited.chain(property.warnings).unique_by(ToString::to_string).collect();
        whole
    }
}

fn both(first: Formula, second: Formula) -> Formula {
    Formula::combine(Connective::And, &first, &second)
}

fn active_at_first(reset: &str, cycles: u32) -> Result<Formula> {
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
    let bound = Bound { comparison: Comparison::Less, param: None, offset: cycles as i64 };
    let throughout = |operand| Node::Scan(Quantifier::Forall, Direction::Future, Some(bound), operand);
    let active = if cycles == 1 { active } else { active.under(throughout) };
    Ok(both(active, inactive.under(Node::always).under(|operand| Node::Next(cycles, operand))))
}
