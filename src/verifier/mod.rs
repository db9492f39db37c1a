//! The checker as callers set it up: with limits, with what a claim must be about, and with second opinions.
//!
//! The proof rules are in `trusted::verify`. This folder passes the caller's question on to them. It
//! imports nothing of the solver.

mod dimacs;
mod export;
#[cfg(test)]
mod tests;
mod witness_circuit;

pub use dimacs::Dimacs;
pub use export::Export;
pub use witness_circuit::WitnessCircuit;

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;

use crate::support::budget::{Budget, Interrupt};
use crate::support::error::{Diagnostic, Error, Limit, Result};
use crate::support::printable::printable;
use crate::trusted::base::file;
use crate::trusted::base::input::Input;
use crate::trusted::certificate::{Assumptions, Certificate, Given, Resets, Source};
use crate::trusted::formula::{Dialect, Setting, Step};
use crate::trusted::model::synthesis::{Synthesis, is_verilog, sha256};
use crate::trusted::model::{Model, identify};
use crate::trusted::verify::tie::Expected;
use crate::trusted::verify::{self, Condition, Refusal};
use crate::{advice, fret, verilog};

/// What a claim must be about, and the limits on checking it. What is left out is not compared.
/// Start from `VerifyOptions::default()` and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The model. With no `formulas`, the claim must be about one of the properties that it declares, if any.
    pub model: Option<Model>,
    /// Or else the model's file, or its files of Verilog. Those are compared by their hashes, without Yosys.
    pub model_files: Vec<PathBuf>,
    /// Whether to build the circuit again from those files of Verilog, and compare. That runs Yosys.
    pub resynthesise: bool,
    /// The Yosys to run for that, if it is not the usual one.
    pub yosys: Option<PathBuf>,
    /// The claim must be about one of the properties in these. A review must be of just these.
    pub formulas: Vec<Input>,
    /// It must have just these assumptions, in this order.
    pub assume: Vec<String>,
    /// And this reset.
    pub reset: Option<String>,
    /// And these others, in this order.
    pub further_resets: Vec<String>,
    /// Each held for so many positions, if not for one.
    pub reset_cycles: Option<u32>,
    /// Whose reading of the formulas to follow.
    pub dialect: Option<Dialect>,
    /// The duration of a step, for formulas whose bounds have units.
    pub step: Option<String>,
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
        let VerifyOptions { model, model_files, formulas, assume, dialect, .. } = &options;
        let resets = Resets::new(&options.reset, &options.further_resets, options.reset_cycles);
        let mut importer = fret::Importer::default();
        let import = &mut |origin: &str, text: &str, declared: &mut _| importer.read(origin, text, declared);
        let setting = Setting { step: Step::read(options.step.as_deref())?, ..Setting::from(*dialect) };
        let Given { mut properties, covers, assumptions, .. } =
            Assumptions::read(formulas, assume, &resets, setting, advice::on_syntax, import)?;
        properties.extend(covers);
        let warnings = properties.iter().flat_map(|property| property.warnings.clone()).collect();
        let mut expected = Expected {
            model: model.as_ref().map(|model| (model.format, model.source.to_string())),
            sources: Vec::new(),
            properties,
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
        if !expected.assumptions.is_empty() && !expected.has_model() && expected.properties.is_empty() {
            return Err(Error::no_formula(None));
        }
        if options.resynthesise && expected.sources.is_empty() {
            return Err(Error::input(
                "to build the circuit again, the model must be given as its files of Verilog",
            ));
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
        let mut statement = verify::check(certificate, &budget)?;
        if let Some(source @ Source { synthesis: Some(synthesis), .. }) = &certificate.claim.model
            && self.options.resynthesise
        {
            self.compare_circuits(&source.source, synthesis, &budget)?;
            statement.notes.retain(|note| *note != synthesis.note());
            statement
                .notes
                .push(format!("the circuit was built again from {}, and is the same", synthesis.recipe()));
        }
        statement.notes.extend(remark);
        Ok(statement.text())
    }

    /// Builds the circuit from the caller's files, in the order and with the options that were recorded.
    fn compare_circuits(&self, claimed: &str, synthesis: &Synthesis, budget: &Budget) -> Result<(), Refusal> {
        let rank = |hash: &String| synthesis.sources.iter().position(|source| source.sha256 == *hash);
        let files = self.expected.sources.iter().sorted_by_key(|(_, hash)| rank(hash));
        let files = files.map(|(path, _)| path.clone()).collect_vec();
        let built =
            verilog::rebuild(&files, synthesis, self.options.yosys.as_deref(), budget).map_err(|error| {
                match error {
                    Error::Limit(limit) => Refusal::Limit(limit),
                    // That says nothing about the claim.
                    other => Limit::Other(format!(
                        "the circuit cannot be built again: {}",
                        printable(&other.gist())
                    ))
                    .into(),
                }
            })?;
        let Some(record) = built.synthesis.filter(|_| *built.source == claimed) else {
            return Err(Condition::ClaimMatches.broken(format!(
                "the sources give another circuit than the certificate has; it names {}, and another version of \
                 that or of phs-sat may build other gates",
                synthesis.yosys
            )));
        };
        // The recorded folders could lead to other included files than those whose hashes were compared.
        let hashes =
            |record: &Synthesis| record.sources.iter().map(|it| it.sha256.clone()).sorted().collect_vec();
        if hashes(&record) != hashes(synthesis) {
            return Err(Condition::ClaimMatches
                .broken("the circuit is built from other files than the recorded ones"));
        }
        Ok(())
    }

    /// The obligations of the invariants in a valid certificate, for a second opinion from any SAT solver.
    pub fn export(&self, certificate: &Certificate) -> Result<Vec<Dimacs>, Refusal> {
        Ok(self.export_all(certificate)?.obligations)
    }

    /// All that other programs can check of a valid certificate, and what they cannot.
    pub fn export_all(&self, certificate: &Certificate) -> Result<Export, Refusal> {
        let budget = self.options.budget();
        verify::check(certificate, &budget)?;
        export::export(certificate, &budget)
    }
}

impl VerifyOptions {
    fn budget(&self) -> Budget {
        Budget::interruptible(self.timeout, self.memory, self.interrupt.clone())
    }
}
