//! Keyword arguments as the library's options. They have the names and the units of the command line's.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use phs_sat::{Aim, Journal, Options, Value, Verilog};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping};

use crate::errors::InputError;

type Any<'py> = Bound<'py, PyAny>;

/// Which keywords suit which function is for the caller to say.
pub fn read(keywords: &Bound<'_, PyDict>) -> PyResult<(Options, Verilog)> {
    let mut options = Options::default();
    let mut verilog = Verilog::default();
    for (keyword, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let py = value.py();
        let keyword = keyword.to_string();
        set(&mut options, &mut verilog, &keyword, &value).map_err(|error| {
            let message = format!("`{keyword}`: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                InputError::new_err(message)
            }
        })?;
    }
    Ok((options, verilog))
}

fn set(options: &mut Options, verilog: &mut Verilog, keyword: &str, value: &Any<'_>) -> PyResult<()> {
    match keyword {
        "set" => options.set = items(value)?.into_iter().map(parameter).collect::<PyResult<_>>()?,
        "optimize" => match value.extract() {
            Ok(false) => {}
            Ok(true) => aim(options, Aim::Optimum(Vec::new()))?,
            Err(_) => aim(options, Aim::Optimum(one_or_more(value)?))?,
        },
        "pareto" if value.extract()? => aim(options, Aim::Pareto)?,
        "pareto" => {}
        "certify" => options.certify = value.extract()?,
        "engine" => options.engine = choice(&value.extract::<String>()?)?,
        "bound" => options.bound = Some(positive(value)?),
        "jobs" => options.jobs = std::num::NonZeroUsize::new(positive(value)? as usize),
        "timeout" => options.timeout = Some(seconds(value)?),
        "memory" => options.memory = Some(u64::from(positive(value)?) << 20),
        "dialect" => options.dialect = Some(choice(&value.extract::<String>()?)?),
        "assume" => options.assume = one_or_more(value)?,
        "reset" => {
            let mut resets = one_or_more::<String>(value)?.into_iter();
            options.reset = resets.next();
            options.further_resets = resets.collect();
        }
        "reset_cycles" => options.reset_cycles = Some(positive(value)?),
        "deadlock" => options.deadlock = Some(choice(&value.extract::<String>()?)?),
        "specs" => options.specs = Some(choice(&value.extract::<String>()?)?),
        "cover" => options.cover = value.extract()?,
        "vacuity" => options.skip_vacuity = !value.extract::<bool>()?,
        "end" => options.end = choice(&value.extract::<String>()?)?,
        "step" => options.step = Some(step(value)?),
        "time" => options.time = Some(one_or_more::<String>(value)?.join(",")),
        "hold" => options.hold = value.extract()?,
        "by" => options.by = Some(value.extract()?),
        "clock" => options.clock = Some(value.extract()?),
        "skip" => options.skip = value.extract()?,
        "histogram" => options.histogram = value.extract()?,
        "stats" => options.stats = value.extract()?,
        "verbose" => options.journal = value.extract::<bool>()?.then(journal),
        "show" => options.show = one_or_more(value)?,
        "unfold" => options.unfold = value.extract()?,
        "top" => verilog.top = Some(value.extract()?),
        "parameters" => verilog.parameters = assignments(value)?,
        "defines" => verilog.defines = assignments(value)?,
        "includes" => verilog.includes = one_or_more::<PathBuf>(value)?,
        "undefines" => verilog.undefines = one_or_more(value)?,
        "libraries" => verilog.libraries = one_or_more::<PathBuf>(value)?,
        "blackboxes" => verilog.blackboxes = one_or_more(value)?,
        "cuts" => verilog.cuts = one_or_more(value)?,
        "multiclock" => verilog.multiclock = value.extract()?,
        "cross_check" => verilog.cross_check = value.extract()?,
        "yosys" => verilog.yosys = Some(value.extract()?),
        _ => return Err(PyTypeError::new_err("there is no such option")),
    }
    Ok(())
}

/// It writes past `sys.stderr`, since a search's thread must not wait for the interpreter's lock.
fn journal() -> Journal {
    Journal::new(|line| _ = writeln!(std::io::stderr().lock(), "{line}"))
}

fn aim(options: &mut Options, aim: Aim) -> PyResult<()> {
    match std::mem::replace(&mut options.aim, aim) {
        Aim::Any => Ok(()),
        _ => Err(InputError::new_err("give `optimize` or `pareto`, not both")),
    }
}

pub fn choice<T: ValueEnum>(word: &str) -> PyResult<T> {
    T::from_str(word, false).map_err(|_| {
        let known =
            T::value_variants().iter().filter_map(|it| Some(it.to_possible_value()?.get_name().to_owned()));
        InputError::new_err(format!("`{word}` is none of {}", known.collect::<Vec<_>>().join(", ")))
    })
}

fn one_or_more<'py, T: FromPyObjectOwned<'py>>(value: &Any<'py>) -> PyResult<Vec<T>> {
    value.extract::<T>().map(|one| vec![one]).or_else(|_| value.extract())
}

fn items<'py>(mapping: &Any<'py>) -> PyResult<Vec<(String, Any<'py>)>> {
    mapping.cast::<PyMapping>()?.items()?.extract()
}

fn parameter((name, value): (String, Any<'_>)) -> PyResult<(String, u32)> {
    let error = |_| {
        InputError::new_err(format!(
            "`{name}` is set to {value}, but a value must be from 1 to {}",
            Value::MAX
        ))
    };
    let number = value.extract().map_err(error)?;
    Ok((name, number))
}

/// Each as `NAME=VALUE`, from a mapping or from such texts.
fn assignments(value: &Any<'_>) -> PyResult<Vec<String>> {
    // `True` must become 1, and not a string.
    let text = |value: Any<'_>| {
        value.extract::<bool>().map_or(value.to_string(), |truth| u8::from(truth).to_string())
    };
    match items(value) {
        Ok(items) => Ok(items.into_iter().map(|(name, value)| format!("{name}={}", text(value))).collect()),
        Err(_) => one_or_more(value),
    }
}

fn positive(value: &Any<'_>) -> PyResult<u32> {
    let number = u32::try_from(value.extract::<i64>()?).ok().filter(|&number| number > 0);
    number.ok_or_else(|| InputError::new_err("expected a positive number"))
}

/// A text such as `10ms`, a plain number, or a `timedelta`.
fn step(value: &Any<'_>) -> PyResult<String> {
    // That of pandas also has nanoseconds, which a `Duration` would be given without.
    let finer = value.getattr("nanoseconds").and_then(|it| it.extract::<u128>()).unwrap_or(0);
    let time = value.extract::<Duration>().map(|time| format!("{}ns", time.as_nanos() + finer));
    time.or_else(|_| value.extract::<f64>().map(|_| value.to_string())).or_else(|_| value.extract())
}

fn seconds(value: &Any<'_>) -> PyResult<Duration> {
    let time = Duration::try_from_secs_f64(value.extract()?).ok().filter(|time| !time.is_zero());
    time.ok_or_else(|| InputError::new_err("expected a positive number of seconds"))
}
