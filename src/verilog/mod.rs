//! Turns Verilog into a circuit whose every step is one rising edge of its clock.
//!
//! Yosys parses and elaborates the sources, and does nothing more: its optimiser would resolve an `x`
//! as it likes, and its AIGER writer drops the clocks. So we take its word-level `netlist`, make gates
//! of its `cells`, and let `elaborate` tie them to registers and check every clock. `unknowns` drops
//! each `x` that cannot show. The result is written as `aiger`, and from there on it is an ordinary
//! model, which a certificate can hold.
//!
//! The checker imports none of this, but a verdict is about the Verilog only if all of it is right.

mod aiger;
mod cells;
mod elaborate;
mod memory;
mod netlist;
mod options;
mod paths;
mod rebuild;
mod resolve;
mod unknowns;
mod yosys;

pub use options::Verilog;
pub use rebuild::options_of;

use std::path::PathBuf;

use itertools::Itertools;

use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::file;
use crate::trusted::base::version::Version;
use crate::trusted::model::synthesis::{Synthesis, is_verilog};
use crate::trusted::model::{Format, Model};

/// The model in `paths`: one file in any format, or several in Verilog.
pub fn load(paths: &[PathBuf], options: &Verilog, budget: &Budget) -> Result<Model> {
    let mut files: Vec<(PathBuf, Vec<u8>)> =
        paths.iter().map(|path| Ok::<_, Error>((path.clone(), file::read(path)?))).try_collect()?;
    if files.iter().any(|(path, bytes)| is_verilog(path, bytes)) {
        return synthesise(&files, options, budget);
    }
    match files.pop() {
        None => Err(Error::input("no file of a model was given")),
        Some((path, bytes)) if files.is_empty() && *options == Verilog::default() => {
            Model::from_bytes(&file::name_of(&path), bytes, budget)
        }
        _ if files.is_empty() => Err(Error::input(
            "only a model in Verilog takes a top module, parameters, defines, include folders or a Yosys",
        )),
        _ => Err(Error::input("only a model in Verilog can be in several files; give a formula with `-f`")),
    }
}

fn synthesise(files: &[(PathBuf, Vec<u8>)], options: &Verilog, budget: &Budget) -> Result<Model> {
    let yosys::Output { netlist, top, version, sources, mut warnings } = yosys::run(files, options, budget)?;
    let mut design = elaborate::elaborate(&netlist, budget)?;
    unknowns::drop_unseen(&mut design, budget)?;
    warnings.append(&mut design.warnings);
    let synthesis = Synthesis {
        sources,
        parameters: options.parameters.clone(),
        defines: options.defines.clone(),
        includes: options.includes.iter().map(|folder| folder.display().to_string()).collect(),
        yosys: version,
        top,
    };
    let text = aiger::write(&design, &synthesis.top);
    let model =
        Model::from_source(&format!("`{}`", synthesis.top), (Format::Aiger, text), Version::LATEST, budget)?;
    Ok(Model { synthesis: Some(synthesis), warnings, ..model })
}
