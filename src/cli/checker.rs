//! `phs-verify`. Like the checker itself, it imports nothing of the solver.

use std::path::{Path, PathBuf};

use clap::{CommandFactory, FromArgMatches, Parser};

use super::console::{self, Status};
use super::inputs::{self, Formulas, Limits};
use super::progress;
use crate::base::error::{Error, Result};
use crate::base::file;
use crate::certificate::Certificate;
use crate::formula::Formula;
use crate::model::{Format, identify};
use crate::verify::{Refusal, is_about_formula, is_about_model, verify_within};

const EXAMPLES: &str = "\
Examples:
  phs-verify cert.json
  phs-verify cert.json --model arbiter.json -f 'G (req -> F{<=u} grant)'

Exit status: 0 valid; 1 invalid; 2 not readable as a certificate; 3 a limit was reached.";

/// Checks certificates of phs-sat, without trusting the solver.
#[derive(Parser)]
#[command(name = "phs-verify", version, after_help = EXAMPLES)]
struct Arguments {
    /// The certificates, or - for standard input
    #[arg(required = true, value_name = "CERTIFICATE")]
    certificates: Vec<PathBuf>,
    /// Also check that the claim is about this model
    #[arg(long)]
    model: Option<PathBuf>,
    #[command(flatten)]
    formulas: Formulas,
    #[command(flatten)]
    limits: Limits,
}

/// What the user says that the claim is about.
struct Expected {
    model: Option<(Format, String)>,
    formulas: Vec<Formula>,
}

pub fn run() -> Result<Status> {
    let matches = Arguments::command().get_matches();
    let Arguments { certificates, model, formulas, limits } =
        Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    inputs::check_standard_input(
        certificates.iter().chain(&model).chain(&formulas.files).map(PathBuf::as_path),
    )?;
    let expected = Expected {
        model: model.map(|path| identify(&inputs::name_of(&path), file::read(&path)?)).transpose()?,
        formulas: inputs::read_properties(&formulas, &matches)?
            .into_iter()
            .map(|property| property.formula)
            .collect(),
    };
    let statuses =
        certificates.iter().map(|path| check(path, &expected, limits).unwrap_or_else(console::report));
    Ok(statuses.max().unwrap_or(Status::Positive))
}

fn check(path: &Path, expected: &Expected, limits: Limits) -> Result<Status> {
    let (name, budget) = (inputs::name_of(path), limits.start());
    let certificate = Certificate::from_json(&inputs::read_text(path)?)
        .map_err(|error| Error::input(format!("{name}: {error}")))?;
    let verify = || {
        expected
            .model
            .iter()
            .try_for_each(|(format, source)| is_about_model(&certificate, *format, source))?;
        if !expected.formulas.is_empty() {
            is_about_formula(&certificate, &expected.formulas)?;
        }
        progress::during("checking".into(), || verify_within(&certificate, &budget))
    };
    let (status, line) = match verify() {
        Ok(claim) => (Status::Positive, format!("{name}: valid\n  {claim}\n")),
        Err(Refusal::Limit(limit)) => (Status::Unknown, format!("{name}: not checked\n  {limit}\n")),
        Err(refusal) => (Status::Negative, format!("{name}: INVALID\n  {refusal}\n")),
    };
    console::print(&line).map(|()| status)
}
