//! The files that a run writes: each whole or not at all, and none over an input or over another.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::arguments::{Checking, Question, Search};
use super::console::{Result, bad_input, cannot_write, warn};
use super::junit::{self, Case};
use crate::support::output::write_whole;
use crate::{Certificate, Format, Model, Report};

const LONGEST_NAME: usize = 50;
const DEFAULT_FOLDER: &str = "certs";

pub struct Outputs<'a> {
    inputs: Vec<PathBuf>,
    certify: &'a Option<Option<PathBuf>>,
    report: Option<&'a Path>,
    vcd: Option<&'a Path>,
    witness: Option<&'a Path>,
    junit: Option<&'a Path>,
}

impl<'a> Outputs<'a> {
    /// Refuses a wrong path before any time is spent on solving.
    pub fn new(question: &'a Question, search: &'a Search, other_inputs: &'a [PathBuf]) -> Result<Self> {
        let inputs = question.formulas.files.iter().chain(other_inputs).cloned().collect();
        let mut outputs =
            Outputs { inputs, certify: &search.certify, report: None, vcd: None, witness: None, junit: None };
        outputs.report = question.report.as_deref().map(|path| outputs.vacant(path)).transpose()?;
        outputs.vcd = question.vcd.as_deref().map(|path| outputs.vacant(path)).transpose()?;
        outputs.junit = question.junit.as_deref().map(|path| outputs.vacant(path)).transpose()?;
        Ok(outputs)
    }

    /// Writes the circuit, and takes note of where the witnesses go. What the model includes is an input too.
    pub fn add_those_of_circuits(&mut self, checking: &'a Checking, model: &Model) -> Result<()> {
        self.inputs.extend(model.files().map(Path::to_owned));
        let [report, vcd, junit] = [self.report.take(), self.vcd.take(), self.junit.take()];
        self.junit = junit.map(|path| self.vacant(path)).transpose()?;
        self.report = report.map(|path| self.vacant(path)).transpose()?;
        self.vcd = vcd.map(|path| self.vacant(path)).transpose()?;
        if let Some(path) = &checking.witness {
            if !matches!(model.format(), Format::Aiger | Format::AigerBinary) {
                return Err(bad_input("`--witness` needs a model in AIGER or Verilog"));
            }
            self.witness = Some(self.vacant(path)?);
        }
        if let Some(path) = &checking.aiger {
            let circuit =
                model.synthesized().ok_or_else(|| bad_input("`--aiger` needs a model in Verilog"))?;
            save(self.vacant(path)?, |file| file.write_all(circuit.as_bytes()))?;
        }
        Ok(())
    }

    pub fn shows_traces(&self) -> bool {
        self.report.is_some() || self.vcd.is_some() || self.witness.is_some()
    }

    pub fn lists_cases(&self) -> bool {
        self.junit.is_some()
    }

    /// Where the certificate of one of `count` properties goes, if certificates were asked for.
    pub fn certificate_path(
        &self,
        name: Option<&str>,
        index: usize,
        count: usize,
    ) -> Result<Option<PathBuf>> {
        let Some(given) = self.certify else { return Ok(None) };
        let mut path =
            given.clone().unwrap_or_else(|| if count == 1 { "cert.json" } else { DEFAULT_FOLDER }.into());
        if count > 1 || path.is_dir() {
            fs::create_dir_all(&path)
                .map_err(|error| cannot_write(format!("the folder {}", path.display()), &error))?;
            if given.is_none() && count > 1 && index == 0 {
                self.remove_earlier_certificates(&path)?;
            }
            let is_plain = |character: char| character.is_alphanumeric() || character == '_';
            let words = name.into_iter().flat_map(|name| name.split(|character| !is_plain(character)));
            let name: String = words
                .filter(|word| !word.is_empty())
                .flat_map(|word| "-".chars().chain(word.chars()))
                .take(LONGEST_NAME)
                .collect();
            path.push(format!("{}{name}.json", index + 1));
        }
        self.vacant(&path)?;
        Ok(Some(path))
    }

    /// One that an earlier run left would pass for a result of this one. Other files stay.
    fn remove_earlier_certificates(&self, folder: &Path) -> Result<()> {
        let is_numbered = |path: &Path| {
            let stem = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".json"));
            stem.is_some_and(|stem| {
                stem.split('-').next().is_some_and(|first| first.parse::<usize>().is_ok())
            })
        };
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        for path in
            entries.filter(|entry| entry.file_type().is_ok_and(|it| it.is_file())).map(|entry| entry.path())
        {
            if is_numbered(&path) && Certificate::is_saved_at(&path) && self.vacant(&path).is_ok() {
                fs::remove_file(&path).map_err(|error| cannot_write(path.display(), &error))?;
            }
        }
        Ok(())
    }

    /// Writes the test cases, the report and the waveforms, if they were asked for.
    pub fn write(&self, report: &Report, cases: &[Case]) -> Result<()> {
        if let Some(path) = self.junit {
            save(path, |file| file.write_all(junit::document(cases).as_bytes()))?;
        }
        if let Some(path) = self.report {
            save(path, |file| file.write_all(report.html().as_bytes()))?;
        }
        for path in self.vcd.iter().chain(&self.witness).filter(|_| report.has_long_traces()) {
            warn(format!(
                "a trace is too long to be written step by step, so it is not in {}",
                path.display()
            ));
        }
        if let Some(path) = self.witness {
            save(path, |file| report.write_aiger_witnesses(file))?;
        }
        match self.vcd {
            Some(_) if !report.has_traces() && report.has_long_traces() => {}
            Some(path) if !report.has_traces() => {
                warn(format!("there is no trace to show, so {} is not written", path.display()));
            }
            Some(path) => save(path, |file| report.write_vcd(file))?,
            None => {}
        }
        Ok(())
    }

    fn vacant<'p>(&self, output: &'p Path) -> Result<&'p Path> {
        let is_same = |other: &&Path| resolved(other).is_some_and(|other| resolved(output) == Some(other));
        let problem = if output == Path::new("-") {
            return Err(bad_input(
                "standard output has the verdicts, so `-` cannot name a file to write; give the name of a file",
            ));
        } else if self.inputs.iter().any(|input| is_same(&input.as_path())) {
            "is an input, and would be overwritten"
        } else if self.report.iter().chain(&self.vcd).chain(&self.witness).chain(&self.junit).any(is_same) {
            "is named for two outputs"
        } else {
            return Ok(output);
        };
        Err(bad_input(format!("{} {problem}", output.display())))
    }
}

/// The one name of a file that need not exist yet. Nothing for a device or a pipe, which lose nothing.
fn resolved(path: &Path) -> Option<PathBuf> {
    if let Ok(existing) = fs::canonicalize(path) {
        return existing.is_file().then_some(existing);
    }
    let absolute = std::path::absolute(path).ok()?;
    Some(fs::canonicalize(absolute.parent()?).ok()?.join(absolute.file_name()?))
}

fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let buffered = |file: &mut fs::File| {
        let mut buffer = BufWriter::new(file);
        write(&mut buffer).and_then(|()| buffer.flush())
    };
    write_whole(path, buffered).map_err(|error| cannot_write(path.display(), &error))
}
