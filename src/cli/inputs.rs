//! The options that name formulas and limits, and the reading of what they name.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgMatches, Args};
use itertools::Itertools;

use super::console::{bad_input, warn, worded};
use crate::{Diagnostic, Dialect, Error, Input};

#[derive(Args)]
pub struct Formulas {
    /// A formula
    #[arg(short = 'f', long = "formula", value_name = "FORMULA", allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// A file of properties, or - for standard input
    #[arg(short = 'F', long = "file", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Whose reading of the formulas to follow where tools differ
    #[arg(long, value_name = "NAME")]
    pub dialect: Option<Dialect>,
    /// How long a step is, such as 10ns. Bounds may then have units
    #[arg(long, value_name = "DURATION")]
    pub step: Option<String>,
}

#[derive(Args)]
pub struct Premises {
    /// Count only the traces that satisfy this formula
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// An input that is active at first, and never again; !NAME if it is active low
    #[arg(long = "reset", value_name = "NAME")]
    resets: Vec<String>,
    /// For how many positions the resets are active [default: 1]
    #[arg(long, value_name = "N", requires = "resets")]
    pub reset_cycles: Option<u32>,
}

impl Premises {
    pub fn first_reset(&self) -> Option<String> {
        self.resets.first().cloned()
    }

    pub fn further_resets(&self) -> Vec<String> {
        self.resets.iter().skip(1).cloned().collect()
    }
}

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Give up after this time, for each property
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,
    /// Give up beyond this much memory [default: half of the machine's]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Limits")]
    pub memory: Option<u64>,
}

impl Limits {
    pub fn bytes(self) -> Option<u64> {
        self.memory.map(|megabytes| megabytes.saturating_mul(1 << 20))
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or_else(|| "expected a positive number of seconds".to_owned())
}

impl Formulas {
    /// The texts of `-f` and `-F`, in the order of the command line. `others` are the other files to be read.
    pub fn read<'a>(
        &'a self,
        others: impl IntoIterator<Item = &'a PathBuf>,
        matches: &ArgMatches,
    ) -> Result<Vec<Input>, Error> {
        if self.files.iter().chain(others).filter(|&path| path == Path::new("-")).count() > 1 {
            return Err(bad_input("only one input can come from standard input"));
        }
        let places = |option| matches.indices_of(option).into_iter().flatten();
        let texts = places("texts").zip(self.texts.iter().map(|text| Ok(Input::text("-f", text))));
        let files = places("files").zip(self.files.iter().map(Input::file));
        texts.merge_by(files, |a, b| a.0 < b.0).map(|(_, input)| input).collect()
    }
}

pub fn warn_of<'a>(warnings: impl IntoIterator<Item = &'a Diagnostic>) {
    warnings.into_iter().map(worded).unique().for_each(warn);
}
