//! Chooses the reader for a design, and records how its circuit was made.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::circuit::{Design, aiger};
use super::options::{Interest, Verilog};
use super::reading::Reading;
use super::sources::{File, Sources};
use super::wiring::Failure;
use super::yosys::{HOW_TO_INSTALL, Yosys};
use super::{classic, open, slang};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::wording::Wording;
use crate::trusted::base::file;
use crate::trusted::base::version::Version;
use crate::trusted::model::synthesis::{Synthesis, is_verilog};
use crate::trusted::model::{Format, Model};

const OLDER_READER: &str = "That reader is made for synthesis, and changes the meaning of some legal designs \
    without a word, such as those with an index out of range or an array of several dimensions. So the \
    verdict may be about another circuit than a simulator runs; `--cross-check` compares the two";

/// The circumstances in which a model is loaded.
pub struct Loading<'a> {
    pub interest: Interest,
    pub budget: &'a Budget,
    /// Is told what is going on, whenever that changes.
    pub progress: &'a dyn Fn(&str),
}

/// What a reader has made of some sources.
struct Read {
    sources: Sources,
    design: Design,
    /// What Yosys calls itself.
    version: String,
    /// Why the older reader was used, if it was.
    fallback: Option<String>,
}

/// The model in `paths`: one file in any format, or several in Verilog.
pub fn load(paths: &[PathBuf], options: &Verilog, loading: &Loading<'_>) -> Result<Model> {
    let mut files = read_all(paths)?;
    if files.iter().any(|(path, bytes)| is_verilog(path, bytes)) {
        let mut yosys = Yosys::new(options.yosys.as_deref(), loading.budget, loading.progress)?;
        return model(read(&files, options, &loading.interest, &mut yosys)?, options, loading);
    }
    match files.pop() {
        None => Err(Error::input("no file of a model was given")),
        Some((path, bytes)) if files.is_empty() && *options == Verilog::default() => {
            Model::from_bytes(&file::name_of(&path), bytes, loading.budget)
        }
        _ if files.is_empty() => Err(Error::input(
            "only a model in Verilog takes a top module, parameters, defines, include folders or a Yosys, \
             or any other option for Verilog",
        )),
        _ => Err(Error::input("only a model in Verilog can be in several files; give a formula with `-f`")),
    }
}

/// Builds a recorded circuit again. The record comes from a certificate, so it never chooses the program
/// that is run.
pub fn rebuild(
    paths: &[PathBuf],
    record: &Synthesis,
    yosys: Option<&Path>,
    budget: &Budget,
) -> Result<Model> {
    let options = Verilog {
        top: Some(record.top.clone()),
        parameters: record.parameters.clone(),
        defines: record.defines.clone(),
        undefines: record.undefines.clone(),
        includes: record.includes.iter().map(Into::into).collect(),
        libraries: record.libraries.iter().map(Into::into).collect(),
        blackboxes: record.blackboxes.clone(),
        cuts: record.cuts.clone(),
        multiclock: record.multiclock,
        ..Verilog::default()
    };
    let loading =
        Loading { interest: Interest::Recorded(record.memories.clone()), budget, progress: &|_| {} };
    let mut yosys = Yosys::new(yosys, budget, loading.progress)?;
    let files = read_all(paths)?;
    if record.slang {
        return model(read(&files, &options, &loading.interest, &mut yosys)?, &options, &loading);
    }
    let mut sources = Sources::gather(&files, &options, budget)?;
    let (design, version) = classic::read(&mut sources, &mut yosys, &loading.interest)?;
    model(
        Read { sources, design, version, fallback: Some("the certificate says so".into()) },
        &options,
        &loading,
    )
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    paths.iter().map(|path| Ok((path.clone(), file::read(path)?))).collect()
}

/// Tries slang, and then the older reader. If both fail, the sources may have been dumbed down under
/// `` `ifdef YOSYS `` for a Yosys that they no longer suit, so slang is tried without that macro.
fn read(
    files: &[(PathBuf, Vec<u8>)],
    options: &Verilog,
    interest: &Interest,
    yosys: &mut Yosys<'_>,
) -> Result<Read> {
    let mut sources = Sources::gather(files, &options.with_stand_ins(), yosys.budget)?;
    // A circuit that depends on a stand-in may be huge, so this comes before it is built.
    open::check_uses(options, &sources)?;
    let gathered = sources.files.len();
    let refusal = match slang::read(&mut sources, yosys, interest) {
        Ok(Some((design, version))) => {
            // Slang may have asked for files that only a macro names.
            if sources.files.len() > gathered {
                open::check_uses(options, &sources)?;
            }
            return Ok(Read { sources, design, version, fallback: None });
        }
        Ok(None) => None,
        Err(Failure::Unreadable(refusal)) => Some(refusal),
        Err(Failure::Final(error)) => return Err(error),
    };
    match (classic::read(&mut sources, yosys, interest), refusal) {
        (Ok((design, version)), refusal) => {
            let fallback = match refusal {
                Some(refusal) => format!("the usual one refused: {}", refusal.gist()),
                None => format!("this Yosys has no `read_slang`; {HOW_TO_INSTALL}"),
            };
            Ok(Read { sources, design, version, fallback: Some(fallback) })
        }
        (Err(Error::Input(_)), Some(_))
            if sources.mention("YOSYS") && !options.undefines.iter().contains(&"YOSYS".to_owned()) =>
        {
            let undefines = [&options.undefines[..], &["YOSYS".into()]].concat();
            read(files, &Verilog { undefines, ..options.clone() }, interest, yosys)
        }
        (Err(Error::Input(_)), Some(refusal)) => Err(with_help(refusal, &sources)),
        (Err(Error::Input(error)), None) if error.message().starts_with("Yosys:") => {
            Err(error.help(format!("this Yosys reads only a part of SystemVerilog; {HOW_TO_INSTALL}")).into())
        }
        (Err(error), _) => Err(error),
    }
}

/// Adds the option that is likely to get round an error in the sources.
fn with_help(error: Error, sources: &Sources) -> Error {
    let Error::Input(diagnostic) = error else { return error };
    let is_formal = |file: &File| {
        let mut places =
            (0..file.tokens.len()).filter(|&it| file.tokens[it].is_formal && file.tokens[it].is_active);
        let line = diagnostic.message().strip_prefix(&format!("{}:", file::name_of(&file.path)));
        let line = line.and_then(|rest| rest.split(':').next()?.parse::<usize>().ok());
        line.is_some_and(|line| places.any(|position| file.line(position) == line))
    };
    if sources.files.iter().any(is_formal) {
        diagnostic
            .help(Wording::of_flags("that stands under `ifdef FORMAL`, which `-U FORMAL` leaves out"))
            .into()
    } else if diagnostic.message().contains(": unknown module") {
        diagnostic
            .help(Wording::of_flags(
                "name its file, or its folder with `-y`; if it has no sources, \
            declare its ports in a `(* blackbox *) module`",
            ))
            .into()
    } else {
        diagnostic.into()
    }
}

fn model(
    Read { sources, mut design, version, fallback }: Read,
    options: &Verilog,
    loading: &Loading<'_>,
) -> Result<Model> {
    open::restore_names(options, &mut design)?;
    let names = |folders: &[PathBuf]| folders.iter().map(|folder| folder.display().to_string()).collect();
    let synthesis = Synthesis {
        sources: sources.fingerprints.clone(),
        top: sources.top.clone(),
        parameters: options.parameters.clone(),
        defines: options.defines.clone(),
        includes: names(&options.includes),
        yosys: version,
        slang: fallback.is_none(),
        undefines: sources.options.undefines.clone(),
        libraries: names(&options.libraries),
        blackboxes: options.blackboxes.clone(),
        cuts: options.cuts.clone(),
        multiclock: options.multiclock,
        memories: design.memories.clone(),
        assumptions: design.assumptions.clone(),
    };
    let older = fallback
        .map(|why| format!("the sources were read by Yosys's older reader, since {why}. {OLDER_READER}"));
    let of_parameters = sources.parameters.iter().filter_map(|parameter| parameter.warning.clone());
    let mut warnings =
        older.into_iter().chain(of_parameters).chain(design.warnings.iter().cloned()).collect_vec();
    let text = aiger::write(&design, &synthesis.top);
    let name = format!("`{}`", synthesis.top);
    let model = Model::from_source(&name, (Format::Aiger, text), Version::LATEST, loading.budget)?;
    let reading = Reading::new(sources, design, loading.budget, loading.progress)?;
    warnings.extend(reading.unassumed().chain(reading.uncompared()));
    Ok(Model { synthesis: Some(synthesis), warnings, reading: Some(Arc::new(reading)), ..model })
}
