//! An outcome, which `phs_sat.Result` wraps.

use phs_sat::{Reading, Report, Trace};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::certificate::Certificate;
use crate::errors::{Doubts, doubts};

#[pyclass(frozen, module = "phs_sat._native")]
pub struct Outcome {
    /// Without its certificate, which may be large and so is shared and never copied.
    outcome: phs_sat::Outcome,
    #[pyo3(get)]
    certificate: Option<Py<Certificate>>,
}

impl Outcome {
    pub fn new(py: Python<'_>, mut outcome: phs_sat::Outcome) -> PyResult<Outcome> {
        let certificate = outcome.certificate.take().map(|it| Py::new(py, Certificate(it))).transpose()?;
        Ok(Outcome { outcome, certificate })
    }
}

#[pymethods]
impl Outcome {
    #[getter]
    fn verdict(&self) -> String {
        self.outcome.verdict.to_string()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.outcome.warnings.clone()
    }

    fn doubts(&self, py: Python<'_>) -> PyResult<Doubts> {
        doubts(py, self.outcome.diagnostics())
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.outcome.to_json())
    }

    fn witness<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.outcome.witness().map(|trace| fields(py, &trace)).transpose()
    }

    fn next_better<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&str, Bound<'py, PyDict>)>> {
        self.outcome.next_better().iter().map(|(name, trace)| Ok((*name, fields(py, trace)?))).collect()
    }
}

/// Those of `phs_sat.Trace`.
fn fields<'py>(py: Python<'py>, trace: &Trace<'_>) -> PyResult<Bound<'py, PyDict>> {
    let (fields, propositions, variables, valuation) =
        (PyDict::new(py), PyDict::new(py), PyDict::new(py), PyDict::new(py));
    for (name, truths) in trace.propositions() {
        propositions.set_item(name, truths)?;
    }
    for (name, readings) in trace.variables() {
        let values = readings.into_iter().map(|reading| match reading {
            Reading::Boolean(truth) => truth.into_py_any(py),
            Reading::Integer(number) => number.into_py_any(py),
            other => other.to_string().into_py_any(py),
        });
        variables.set_item(name, values.collect::<PyResult<Vec<_>>>()?)?;
    }
    for (name, value) in trace.valuation().iter() {
        match value {
            phs_sat::Value::Finite(number) => valuation.set_item(name, number)?,
            phs_sat::Value::Unbounded => valuation.set_item(name, "unbounded")?,
        }
    }
    fields.set_item("notation", trace.to_string())?;
    fields.set_item("length", trace.length())?;
    fields.set_item("loop_start", trace.loop_start())?;
    fields.set_item("runs", trace.runs())?;
    fields.set_item("finite", trace.is_finite())?;
    fields.set_item("partial", trace.is_partial())?;
    fields.set_item("repeat", trace.segments())?;
    fields.set_item("valuation", valuation)?;
    fields.set_item("states", trace.states())?;
    fields.set_item("propositions", propositions)?;
    fields.set_item("variables", variables)?;
    Ok(fields)
}

/// The `outcomes` in one of the forms of a report. Only text has a `width`.
#[pyfunction]
#[pyo3(signature = (outcomes, form, width = 100))]
pub fn render(py: Python<'_>, outcomes: Vec<Py<Outcome>>, form: &str, width: usize) -> PyResult<String> {
    py.detach(|| {
        let report: Report = outcomes.iter().map(|it| it.get().outcome.clone()).collect();
        let mut bytes = Vec::new();
        match form {
            "text" => return Ok(report.text(width)),
            "page" => return Ok(report.html()),
            "fragment" => return Ok(report.html_fragment()),
            "vcd" if report.has_traces() => report.write_vcd(&mut bytes)?,
            "vcd" => return Err(PyValueError::new_err("there is no trace to show")),
            "aiger" => report.write_aiger_witnesses(&mut bytes)?,
            _ => return Err(PyValueError::new_err(format!("`{form}` is no form of a report"))),
        }
        Ok(String::from_utf8(bytes)?)
    })
}
