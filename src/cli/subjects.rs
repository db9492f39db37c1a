//! The options that name the trace or the log that `phs-sat` is asked about.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use crate::{End, Options, Recorded};

#[derive(Args)]
#[group(skip)]
#[command(group = ArgGroup::new("recording").args(["text", "file"]).required(true))]
pub struct Recording {
    /// A lasso, such as 'p & !q; cycle{q}', or a log, which has no cycle
    #[arg(long = "trace", value_name = "TEXT")]
    text: Option<String>,
    /// A file that holds one, or a log in CSV, TSV, JSON lines, VCD, FST or GHW, perhaps in gzip; - for standard input
    #[arg(long = "trace-file", value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// The column of times, which bounds then count: dates, or numbers in UNIT. DATE,TIME joins two columns
    #[arg(long, value_name = "COLUMN[:UNIT]", help_heading = "Logs")]
    time: Option<String>,
    /// Repeat each row at every step until the next, for values that were recorded only when they changed
    #[arg(long, help_heading = "Logs")]
    hold: bool,
    /// Make a log of the rows of each value of this column; the formula must be true of each
    #[arg(long, value_name = "COLUMN", help_heading = "Logs")]
    by: Option<String>,
    /// For a waveform: the signal whose rising edges are the positions; !NAME for falling edges
    #[arg(long, value_name = "NAME", help_heading = "Logs")]
    clock: Option<String>,
    /// What follows the last position of a log
    #[arg(long, value_name = "HOW", value_enum, default_value_t, help_heading = "Logs")]
    end: End,
    /// Leave out the first positions, such as those before a reset
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Logs")]
    skip: usize,
}

impl Recording {
    pub fn added_to(&self, options: Options) -> Options {
        Options {
            time: self.time.clone(),
            hold: self.hold,
            by: self.by.clone(),
            clock: self.clock.clone(),
            end: self.end,
            skip: self.skip,
            ..options
        }
    }

    pub fn recorded(&self) -> Recorded<'_> {
        let text = Recorded::Text { name: "--trace", text: self.text.as_deref().unwrap_or_default() };
        self.file.as_deref().map_or(text, Recorded::File)
    }
}
