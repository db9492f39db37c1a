//! Certificates, and the checker.

use std::path::PathBuf;

use phs_sat::{Verifier, VerifyOptions};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Doubts, doubts, exception, refused};
use crate::questions::{Formulas, Subject};
use crate::{options, work};

/// A verdict together with a proof of it, which `verify` checks.
#[pyclass(frozen, module = "phs_sat")]
pub struct Certificate(pub phs_sat::Certificate);

#[pymethods]
impl Certificate {
    /// Reads a certificate from a file. This does not check it.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Certificate> {
        py.detach(|| phs_sat::Certificate::load(path)).map(Certificate).map_err(exception)
    }

    /// Reads a certificate from its text. This does not check it.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Certificate> {
        py.detach(|| phs_sat::Certificate::from_json(text)).map(Certificate).map_err(exception)
    }

    /// Writes the certificate to a file, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let named = |error: std::io::Error| {
            std::io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
        };
        Ok(py.detach(|| self.0.save(&path)).map_err(named)?)
    }

    /// The text that `save` writes.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        let mut bytes = Vec::new();
        py.detach(|| self.0.write_json(&mut bytes))?;
        Ok(String::from_utf8(bytes)?)
    }

    /// What it says, with the fields of `claim` in its JSON. That is known to be true only once it is verified.
    #[getter]
    fn claim<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let text = serde_json::to_string(self.0.claim()).map_err(std::io::Error::from)?;
        py.import("json")?.call_method1("loads", (text,))
    }

    fn __repr__(&self) -> String {
        format!("<phs_sat.Certificate of `{}`>", self.0.claim().verdict)
    }
}

/// The claim in words, and the warnings about the formulas.
#[pyfunction]
pub fn verify(
    certificate: &Certificate,
    formulas: Vec<Formulas>,
    model: Option<Subject>,
    resynthesise: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<(String, Doubts)> {
    let (options, verilog) = options::read(keywords)?;
    let mut about = VerifyOptions::default();
    about.resynthesise = resynthesise;
    about.yosys = verilog.yosys;
    about.assume = options.assume;
    about.reset = options.reset;
    about.further_resets = options.further_resets;
    about.reset_cycles = options.reset_cycles;
    about.dialect = options.dialect;
    about.step = options.step;
    about.timeout = options.timeout;
    about.memory = options.memory;
    match model {
        Some(Subject::Model(model)) => about.model = Some(model.get().0.clone()),
        Some(Subject::Files(paths)) => about.model_files = paths,
        Some(_) => return Err(PyTypeError::new_err("that is no model")),
        None => {}
    }
    let (claim, warnings) = work::run(keywords.py(), |interrupt| {
        about.formulas = Formulas::read(formulas)?;
        about.interrupt = Some(interrupt);
        let verifier = Verifier::new(about).map_err(exception)?;
        let claim = verifier.verify(&certificate.0).map_err(refused)?;
        Ok((claim, verifier.warnings().to_vec()))
    })?;
    Ok((claim, doubts(keywords.py(), &warnings)?))
}
