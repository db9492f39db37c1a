//! From Python's arguments to the library's queries, and on to their outcomes.

use std::path::PathBuf;

use phs_sat::{Columns, Input, Interrupt, Options, Properties, Query, Recorded, Verilog};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Doubts, InputError, described, doubts, exception};
use crate::model::Model;
use crate::outcome::Outcome;
use crate::{options, work};

/// A text with its name for messages, or a file.
#[derive(FromPyObject)]
pub enum Formulas {
    Text(String, String),
    File(PathBuf),
}

impl Formulas {
    pub fn read(all: Vec<Formulas>) -> PyResult<Vec<Input>> {
        let read = |formulas| match formulas {
            Formulas::Text(name, text) => Ok(Input::text(name, text)),
            Formulas::File(path) => Input::file(path).map_err(exception),
        };
        all.into_iter().map(read).collect()
    }
}

/// What the formulas are asked about.
#[derive(FromPyObject)]
pub enum Subject {
    Model(Py<Model>),
    Text(String),
    /// The names of the columns, and a function from the index of one to its cells.
    Table(Vec<String>, Py<PyAny>),
    Files(Vec<PathBuf>),
}

/// `single` if there must be just one property.
#[pyfunction]
pub fn ask(
    task: &str,
    formulas: Vec<Formulas>,
    subject: Option<Subject>,
    single: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Vec<Outcome>> {
    let py = keywords.py();
    let (mut options, verilog) = options::read(keywords)?;
    let outcomes = work::run(py, |interrupt| {
        options.interrupt = Some(interrupt.clone());
        let mut properties = read(formulas, &options)?;
        if single && properties.names().len() > 1 {
            properties = properties.single().map_err(exception)?;
        }
        let queries = queries(task, &properties, subject.as_ref(), &verilog, &interrupt)?;
        if single && queries.len() > 1 {
            let message = format!("there are {} properties; `check_all` checks them all", queries.len());
            return Err(InputError::new_err(message));
        }
        let answer = |query: &Query| {
            query.ask().map_err(|error| match queries.len() {
                1 => exception(error),
                _ => described(&error, format!("in {query}: {error}")),
            })
        };
        queries.iter().take_while(|_| !interrupt.is_raised()).map(answer).collect::<PyResult<Vec<_>>>()
    })?;
    outcomes.into_iter().map(|outcome| Outcome::new(py, outcome)).collect()
}

#[pyfunction]
pub fn translate(
    formulas: Vec<Formulas>,
    form: &str,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<(String, Doubts)> {
    let form = options::choice(form)?;
    let (mut options, _) = options::read(keywords)?;
    let (text, warnings) = work::run(keywords.py(), |interrupt| {
        options.interrupt = Some(interrupt);
        let properties = read(formulas, &options)?.single().map_err(exception)?;
        let text = properties.translate(form).and_then(Iterator::collect).map_err(exception)?;
        Ok((text, Vec::from_iter(properties.warnings().cloned())))
    })?;
    Ok((text, doubts(keywords.py(), &warnings)?))
}

fn read(formulas: Vec<Formulas>, options: &Options) -> PyResult<Properties> {
    Properties::read(&Formulas::read(formulas)?, options).map_err(exception)
}

fn queries(
    task: &str,
    properties: &Properties,
    subject: Option<&Subject>,
    verilog: &Verilog,
    interrupt: &Interrupt,
) -> PyResult<Vec<Query>> {
    let alone = |query| vec![query];
    let queries = match (task, subject) {
        ("check", Some(Subject::Files(paths))) => properties.check_files(paths, verilog),
        ("check", Some(Subject::Model(model))) if *verilog == Verilog::default() => {
            properties.check(&model.get().0)
        }
        ("check", Some(Subject::Model(_))) => {
            return Err(PyTypeError::new_err(
                "the model is read already; give the options for Verilog to `Model.load`",
            ));
        }
        ("eval", Some(Subject::Text(text))) => properties.eval(Recorded::Text { name: "trace", text }),
        ("eval", Some(Subject::Files(paths))) if paths.len() == 1 => {
            properties.eval(Recorded::File(&paths[0]))
        }
        ("eval", Some(Subject::Table(names, cells))) => {
            properties.eval(Recorded::Columns(&Table { names, cells, interrupt }))
        }
        ("sat", None) => properties.sat(),
        ("review", None) => properties.review().map(alone),
        ("implies", None) => properties.implies().map(alone),
        ("equiv", None) => properties.equiv().map(alone),
        _ => return Err(PyTypeError::new_err(format!("`{task}` cannot be asked about that"))),
    };
    queries.map_err(exception)
}

struct Table<'a> {
    names: &'a [String],
    cells: &'a Py<PyAny>,
    interrupt: &'a Interrupt,
}

impl Columns for Table<'_> {
    fn names(&self) -> Vec<String> {
        self.names.to_vec()
    }

    fn cells(&self, index: usize, cell: &mut dyn FnMut(&str)) -> Result<(), String> {
        Python::attach(|py| {
            let mut read = || -> PyResult<()> {
                for text in self.cells.bind(py).call1((index,))?.try_iter()? {
                    if self.interrupt.is_raised() {
                        return Err(InputError::new_err("interrupted"));
                    }
                    cell(text?.extract()?);
                }
                Ok(())
            };
            read().map_err(|error| error.value(py).to_string())
        })
    }
}
