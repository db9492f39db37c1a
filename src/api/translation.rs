//! A formula in another form, as `phs-sat translate` gives it.

use itertools::Itertools;

use super::properties::Properties;
use crate::engine::automata::buchi::Buchi;
use crate::explain::automaton::{dot, hoa};
use crate::solve::{Options, no_value, set_values};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::formula::Formula;
use crate::trusted::lower::lower;
use crate::trusted::verify::obligations::Tableau;
use crate::{monitor, rewrite};

/// The forms that a formula can be translated to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Form {
    /// Interval operators in place of LTL's
    Hs,
    /// Only B, Bbar, Bbarw, E, Ebar and Ebarw, and no `[X]{>u}`
    Core,
    /// PromptHS: downward parameters at 1, and only `<X>{<=u}` left
    Prompt,
    /// The paper's c(formula), with alternating colours in place of parameters
    Colored,
    /// The dual formula
    Negated,
    /// Hybrid logic; parameters must be set
    Hl,
    /// The Büchi automaton in HOA; parameters must be set
    Hoa,
    /// The Büchi automaton for Graphviz; parameters must be set
    Dot,
}

impl Properties {
    /// Each property in another form, with the values that the options set. The work is done as they are taken.
    ///
    /// ```
    /// # use phs_sat::{Form, Options, Properties};
    /// let properties = Properties::parse("G F{<=u} p", &Options::default())?;
    /// assert_eq!(properties.translate(Form::Negated)?.next().unwrap()?, "F G{<=u} !p");
    /// # Ok::<(), phs_sat::Error>(())
    /// ```
    pub fn translate(&self, form: Form) -> Result<impl Iterator<Item = Result<String>>> {
        self.all_read()?;
        let properties = self.without_model()?;
        let options = self.options_for_each(&properties.iter().collect_vec());
        Ok(properties.iter().zip(options).map(move |(property, options)| {
            let formula =
                rewrite::with_values(&property.formula, &set_values(&property.formula, &options.set)?);
            translated(form, &formula, &options).map_err(|error| match error {
                Error::Input(diagnostic) => property.formula.locate(diagnostic).into(),
                other => other,
            })
        }))
    }
}

fn translated(form: Form, formula: &Formula, options: &Options) -> Result<String> {
    if formula.has_sequences() && !matches!(form, Form::Hoa | Form::Dot) {
        let error = Diagnostic::new(
            "this assertion has a sequence that is not rewritten into the logic of the paper",
        );
        return Err(error.help("translate it to an automaton").into());
    }
    Ok(match form {
        Form::Hs => rewrite::hs(formula)?.to_string(),
        Form::Core => rewrite::core(formula)?.to_string(),
        Form::Prompt => rewrite::prompt(formula)?.to_string(),
        Form::Colored => rewrite::colored(formula)?.to_string(),
        Form::Negated => rewrite::negated(formula)?.to_string(),
        Form::Hl => rewrite::hl(formula)?.to_string(),
        Form::Hoa => hoa(&automaton(formula, &options.budget())?, formula),
        Form::Dot => dot(&automaton(formula, &options.budget())?, formula),
    })
}

fn automaton(formula: &Formula, budget: &Budget) -> Result<Buchi> {
    if let Some(name) = formula.params.first() {
        return Err(no_value(name, "since an automaton needs them all"));
    }
    let core = lower(formula, false, &[], budget)?;
    let monitors = monitor::monitors(formula, &core, budget)?;
    Ok(Buchi::new(&Tableau::new(&core, &monitors, budget)?, &monitors, budget)?)
}
