//! `phs-verify`. Like the checker itself, it imports nothing of the solver.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process;

use clap::{CommandFactory, FromArgMatches, Parser};
use itertools::Itertools;

use super::console::{self, Result, Status, bad_input, cannot_write};
use super::inputs::{self, Formulas, Limits, Premises};
use super::{deadline, progress};
use crate::trusted::base::file;
use crate::{Certificate, Error, Limit, Refusal, Verifier, VerifyOptions};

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
    /// Also check that the claim is about this model; with no formula, about its own property. Repeat it for Verilog in several files
    #[arg(long)]
    model: Vec<PathBuf>,
    #[command(flatten)]
    formulas: Formulas,
    #[command(flatten)]
    premises: Premises,
    /// Build the circuit again from the Verilog of --model, and compare it with the certificate's
    #[arg(long, requires = "model")]
    resynthesise: bool,
    /// The Yosys to run for that
    #[arg(long, value_name = "PATH", requires = "resynthesise")]
    yosys: Option<PathBuf>,
    /// Write to this folder what others can check: obligations in DIMACS, and a witness circuit for Certifaiger
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(words: &[OsString]) -> Result<Status> {
    let matches = Arguments::command().get_matches_from(words);
    let Arguments { certificates, model, formulas, premises, resynthesise, yosys, export, limits } =
        Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let verifier = Verifier::new(VerifyOptions {
        formulas: formulas.read(certificates.iter().chain(&model), &matches)?,
        model_files: model,
        resynthesise,
        yosys,
        reset: premises.first_reset(),
        further_resets: premises.further_resets(),
        reset_cycles: premises.reset_cycles,
        assume: premises.assume,
        dialect: formulas.dialect,
        step: formulas.step,
        timeout: limits.timeout,
        memory: limits.bytes(),
        ..VerifyOptions::default()
    })?;
    inputs::warn_of(verifier.warnings());
    if export.is_some() && !certificates.iter().map(|path| stem(path)).all_unique() {
        return Err(bad_input("two certificates have the same name, so their obligations would too"));
    }
    let mut worst = Status::Positive;
    for (index, path) in certificates.iter().enumerate() {
        // The checker looks at its limits often, but a library or a single huge step may not. The only way
        // to stop those is to end the process.
        let give_up = |limit: Limit| {
            for path in &certificates[index..] {
                _ = console::print(&not_checked(path, &limit));
            }
            process::exit(worst.max(Status::Unknown) as i32)
        };
        let work = || check(path, &verifier, export.as_deref()).unwrap_or_else(console::report);
        // Exporting has the time limit to itself.
        let time = limits.timeout.map(|time| time.saturating_mul(1 + u32::from(export.is_some())));
        let status = deadline::within(time, limits.bytes(), work, give_up);
        worst = worst.max(status.unwrap_or(Status::Unknown));
    }
    Ok(worst)
}

fn check(path: &Path, verifier: &Verifier, folder: Option<&Path>) -> Result<Status> {
    let name = file::name_of(path);
    let certificate = Certificate::load(path)?;
    let (status, line) = match progress::during("checking".into(), || verifier.verify(&certificate)) {
        Ok(claim) => (Status::Positive, format!("{name}: valid\n  {}\n", claim.replace('\n', "\n  "))),
        Err(Refusal::Limit(limit)) => (Status::Unknown, not_checked(path, &limit)),
        Err(refusal) => (Status::Negative, format!("{name}: INVALID\n  {refusal}\n")),
    };
    console::print(&line)?;
    if let (Some(folder), Status::Positive) = (folder, status) {
        write_export(verifier, &certificate, folder, &stem(path))?;
    }
    Ok(status)
}

fn not_checked(path: &Path, limit: &Limit) -> String {
    format!("{}: not checked\n  {limit}\n", file::name_of(path))
}

/// What the files of a certificate's obligations are named after.
fn stem(path: &Path) -> String {
    let stem = path.file_stem().filter(|&stem| stem != "-");
    stem.map_or("stdin".into(), |stem| stem.to_string_lossy().into_owned())
}

fn write_export(verifier: &Verifier, certificate: &Certificate, folder: &Path, stem: &str) -> Result<()> {
    let export = verifier.export_all(certificate).map_err(|refusal| match refusal {
        Refusal::Limit(limit) => Error::Limit(Limit::During(limit.into(), "while exporting".into())),
        other => Error::Internal(format!("a valid certificate cannot be exported: {other}")),
    })?;
    if export.obligations.is_empty() && export.witness_circuit.is_none() {
        console::print_line(
            "  nothing to export: it has no invariant; `--engine symbolic` or `bdd` gives one",
        )?;
    } else {
        fs::create_dir_all(folder)
            .map_err(|error| cannot_write(format!("the folder {}", folder.display()), &error))?;
    }
    let path_of = |name: &str| folder.join(format!("{stem}-{name}"));
    for obligation in export.obligations {
        let path = path_of(obligation.name());
        obligation.save(&path).map_err(|error| cannot_write(path.display(), &error))?;
        console::print_line(format!("  must be unsatisfiable: {}", path.display()))?;
    }
    for part in export.left_out {
        console::print_line(format!("  not exported in DIMACS: {part}"))?;
    }
    if let Some(witness) = export.witness_circuit {
        let (path, copy) = (path_of("witness.aag"), path_of("model.aag"));
        witness.save(&path).map_err(|error| cannot_write(path.display(), &error))?;
        console::print_line(format!("  a witness circuit for Certifaiger: {}", path.display()))?;
        if let Some(model) = witness.model() {
            crate::support::output::write_whole(&copy, |file| file.write_all(model.as_bytes()))
                .map_err(|error| cannot_write(copy.display(), &error))?;
            console::print_line(format!(
                "  its model, renumbered and with no other property: {}",
                copy.display()
            ))?;
        }
    }
    Ok(())
}
