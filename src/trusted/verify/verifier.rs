//! The checker as callers set it up: with limits, and with what a claim must be about.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::obligations::Obligation;
use super::tie::Expected;
use super::{Refusal, export, verify_within};
use crate::support::budget::{Budget, Interrupt};
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::file;
use crate::trusted::base::input::Input;
use crate::trusted::certificate::{Assumptions, Certificate};
use crate::trusted::formula::Dialect;
use crate::trusted::model::synthesis::{is_verilog, sha256};
use crate::trusted::model::{Model, identify};

/// What a claim must be about, and the limits on checking it. What is left out is not compared.
/// Start from `VerifyOptions::default()` and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The model. With no `formulas`, the claim must be about one of the properties that it declares, if any.
    pub model: Option<Model>,
    /// Or else the model's file, or its files of Verilog. Those are compared by their hashes, without Yosys.
    pub model_files: Vec<PathBuf>,
    /// The claim must be about one of the properties in these. A review must be of just these.
    pub formulas: Vec<Input>,
    /// It must have just these assumptions, in this order.
    pub assume: Vec<String>,
    /// And this reset.
    pub reset: Option<String>,
    /// Whose reading of the formulas to follow.
    pub dialect: Option<Dialect>,
    /// The time for each certificate.
    pub timeout: Option<Duration>,
    /// The bytes of the whole process. The default is half the machine's memory.
    pub memory: Option<u64>,
    /// A way to stop the check from another thread.
    pub interrupt: Option<Interrupt>,
}

/// Checks certificates, and that they answer the caller's question.
///
/// ```
/// # use phs_sat::{Condition, Input, Options, Refusal, Verifier, VerifyOptions};
/// # let mut options = Options::default();
/// # options.certify = true;
/// let certificate = phs_sat::sat("G F p", &options)?.certificate.unwrap();
/// let mut about = VerifyOptions::default();
/// about.formulas.push(Input::text("mine", "F G p"));
/// let refusal = Verifier::new(about)?.verify(&certificate).unwrap_err();
/// assert!(matches!(refusal, Refusal::Broken(Condition::ClaimMatches, _)));
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub struct Verifier {
    options: VerifyOptions,
    expected: Expected,
    warnings: Vec<Diagnostic>,
}

impl Verifier {
    /// Reads the formulas and the files that the `options` name.
    pub fn new(options: VerifyOptions) -> Result<Verifier> {
        let VerifyOptions { model, model_files, formulas, assume, reset, dialect, .. } = &options;
        let (properties, assumptions) = Assumptions::read(formulas, assume, reset.as_deref(), *dialect)?;
        let warnings = properties.iter().flat_map(|property| property.warnings.clone()).collect();
        let mut expected = Expected {
            model: model.as_ref().map(|model| (model.format, model.source.to_string())),
            sources: Vec::new(),
            formulas: properties.into_iter().map(|property| property.formula).collect(),
            assumptions,
        };
        if model.is_some() && !model_files.is_empty() {
            return Err(Error::input("give the model or its files, not both"));
        }
        for path in model_files {
            let bytes = file::read(path)?;
            if model_files.len() > 1 || is_verilog(path, &bytes) {
                expected.sources.push((path.clone(), sha256(&bytes)));
            } else {
                expected.model = Some(identify(&file::name_of(path), bytes, &options.budget())?);
            }
        }
        // They would be compared with nothing, and the caller would think that they had been.
        if !expected.assumptions.is_empty() && !expected.has_model() && expected.formulas.is_empty() {
            return Err(Error::no_formula(None));
        }
        Ok(Verifier { options, expected, warnings })
    }

    /// What is legal in the formulas, but may not be what was meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Like [`verify`](crate::verify). A line that starts with `note:` may also say how the claim is tied to the model.
    pub fn verify(&self, certificate: &Certificate) -> Result<String, Refusal> {
        let budget = self.options.budget();
        let remark = self.expected.check(certificate, &budget)?;
        let claim = verify_within(certificate, &budget)?;
        Ok(remark.iter().fold(claim, |claim, remark| claim + "\nnote: " + remark))
    }

    /// The obligations of the invariants in a valid certificate, for a second opinion from any SAT solver.
    pub fn export(&self, certificate: &Certificate) -> Result<Vec<Dimacs>, Refusal> {
        let named = export::obligations(certificate, &self.options.budget())?;
        Ok(named.into_iter().map(|(name, obligation)| Dimacs { name, obligation }).collect())
    }
}

impl VerifyOptions {
    fn budget(&self) -> Budget {
        Budget::interruptible(self.timeout, self.memory, self.interrupt.clone())
    }
}

/// A Boolean formula that is unsatisfiable just if one obligation of a certificate is met.
pub struct Dimacs {
    name: String,
    obligation: Obligation,
}

impl Dimacs {
    /// A name for its file, such as `fact0-initiation.cnf`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Writes it to a file, whole or not at all.
    pub fn save(self, path: impl AsRef<Path>) -> io::Result<()> {
        crate::support::output::write_whole(path.as_ref(), |file| export::write_dimacs(self.obligation, file))
    }
}
