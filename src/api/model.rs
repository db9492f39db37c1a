//! Loading a model from files, and what a caller may know of it.

use std::path::{Path, PathBuf};

use crate::solve::Options;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::model::{Format, Model};
use crate::verilog::{self, Interest, Loading, Verilog};

impl Model {
    /// Reads a model from a file, or from standard input for `-`. The content tells the format.
    pub fn load(path: impl AsRef<Path>) -> Result<Model> {
        Model::load_verilog(&[path], &Verilog::default())
    }

    /// Reads a design from files of Verilog. That runs Yosys.
    pub fn load_verilog(paths: &[impl AsRef<Path>], verilog: &Verilog) -> Result<Model> {
        load(
            paths,
            verilog,
            &Loading { interest: Interest::Everything, budget: &Budget::unlimited(), progress: &|_| {} },
        )
    }

    /// Reads one file in any format, or several of Verilog, within the limits of `options`.
    pub fn load_within(paths: &[impl AsRef<Path>], verilog: &Verilog, options: &Options) -> Result<Model> {
        load(
            paths,
            verilog,
            &Loading { interest: Interest::Everything, budget: &options.budget(), progress: &|_| {} },
        )
    }

    /// What messages call it: its file, or its top module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The format that it was read in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was doubtful in its Verilog. The outcome of each check repeats these.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// For a design in Verilog, every file that it was made of: the sources, and what they include or load.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.synthesis.iter().flat_map(|synthesis| &synthesis.sources).map(|source| Path::new(&source.path))
    }

    /// For a design in Verilog, the circuit that was made of it, in AIGER's text form.
    pub fn synthesized(&self) -> Option<&str> {
        self.synthesis.as_ref().map(|_| self.source.as_str())
    }
}

pub(super) fn load(paths: &[impl AsRef<Path>], verilog: &Verilog, loading: &Loading<'_>) -> Result<Model> {
    let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
    verilog::load(&paths, verilog, loading)
}
