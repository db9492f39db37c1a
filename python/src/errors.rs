//! The library's errors as the exceptions of `phs_sat._errors`, each with the library's own message.

use phs_sat::{Diagnostic, Error, Refusal};
use pyo3::exceptions::PyBaseException;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(phs_sat._errors, Doubt);
import_exception!(phs_sat._errors, InputError);
import_exception!(phs_sat._errors, InternalError);
import_exception!(phs_sat._errors, InvalidCertificate);
import_exception!(phs_sat._errors, LimitReached);

pub type Doubts = Vec<Py<PyBaseException>>;

pub fn exception(error: Error) -> PyErr {
    described(&error, error.to_string())
}

/// The exception for `error`, with another message.
pub fn described(error: &Error, message: String) -> PyErr {
    let message = message.trim_end().to_owned();
    match error {
        Error::Input(diagnostic) => placed(InputError::new_err(message), diagnostic),
        Error::Limit(_) => LimitReached::new_err(message),
        _ => InternalError::new_err(message),
    }
}

fn doubt(py: Python<'_>, warning: &Diagnostic) -> PyResult<Py<PyBaseException>> {
    let doubt = placed(Doubt::new_err(warning.to_string().trim_end().to_owned()), warning);
    doubt.value(py).setattr("kind", warning.kind().map(|kind| kind.to_string()))?;
    Ok(doubt.into_value(py))
}

/// Warnings, ready to be issued.
pub fn doubts(py: Python<'_>, warnings: &[Diagnostic]) -> PyResult<Doubts> {
    warnings.iter().map(|warning| doubt(py, warning)).collect()
}

/// The exception, with the place that the `diagnostic` points at.
fn placed(exception: PyErr, diagnostic: &Diagnostic) -> PyErr {
    let noted = Python::attach(|py| {
        let value = exception.value(py);
        value.setattr("file", diagnostic.file())?;
        value.setattr("line", diagnostic.line())?;
        value.setattr("column", diagnostic.column())
    });
    noted.err().unwrap_or(exception)
}

pub fn refused(refusal: Refusal) -> PyErr {
    match &refusal {
        Refusal::Broken(condition, _) => {
            InvalidCertificate::new_err((refusal.to_string(), condition.to_string()))
        }
        _ => LimitReached::new_err(refusal.to_string()),
    }
}
