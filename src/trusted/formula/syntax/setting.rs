//! What the meaning of a text depends on, besides the text.

use num_traits::Zero;

use super::Dialect;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::formula::Period;

#[derive(Clone, Debug, Default)]
pub struct Setting {
    pub dialect: Option<Dialect>,
    pub step: Step,
    /// Whether the formulas are for a closed log, where `X` is not its own dual.
    pub is_finite: bool,
}

/// What a constant with a unit, such as `250ms`, is divided by.
#[derive(Clone, Debug, Default)]
pub enum Step {
    #[default]
    None,
    /// A log may yet tell. Until then such a constant is 0, and the formula serves only for its names.
    Awaited,
    Known(Period),
}

impl Step {
    /// The step that an option gives.
    pub fn read(text: Option<&str>) -> Result<Step> {
        let Some(text) = text else { return Ok(Step::None) };
        let period = Period::read(text).filter(|period| !period.amount.is_zero()).ok_or_else(|| {
            Diagnostic::new(format!("the step `{text}` is no positive length of time"))
                .help("write a number and one of `fs`, `ps`, `ns`, `us`, `ms`, `s`, `min`, `h` and `d`, as in `10ns`")
        })?;
        Ok(Step::Known(period))
    }

    pub fn known(self) -> Option<Period> {
        if let Step::Known(period) = self { Some(period) } else { None }
    }
}

impl From<Option<Dialect>> for Setting {
    fn from(dialect: Option<Dialect>) -> Setting {
        Setting { dialect, ..Setting::default() }
    }
}
