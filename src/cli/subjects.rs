//! The options that name the trace or the log that `phs-sat` is asked about.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use crate::{End, Recorded};

#[derive(Args)]
#[group(skip)]
#[command(group = ArgGroup::new("recording").args(["text", "file"]).required(true))]
pub struct Recording {
    /// A lasso, such as 'p & !q; cycle{q}', or a log, which has no cycle
    #[arg(long = "trace", value_name = "TEXT")]
    text: Option<String>,
    /// A file that holds one, or a log in CSV, TSV, VCD or FST; - for standard input
    #[arg(long = "trace-file", value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// For VCD and FST: the signal whose rising edges are the positions
    #[arg(long, value_name = "NAME", help_heading = "Logs")]
    pub clock: Option<String>,
    /// What follows the last position of a log
    #[arg(long, value_name = "HOW", value_enum, default_value_t, help_heading = "Logs")]
    pub end: End,
    /// Leave out the first positions, such as those before a reset
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Logs")]
    pub skip: usize,
}

impl Recording {
    pub fn recorded(&self) -> Recorded<'_> {
        let text = Recorded::Text { name: "--trace", text: self.text.as_deref().unwrap_or_default() };
        self.file.as_deref().map_or(text, Recorded::File)
    }
}
