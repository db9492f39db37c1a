//! Standard output, standard error and the exit status, without a panic when a stream is closed.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use itertools::Itertools;

use crate::support::printable::printable;
use crate::{Error, Verdict};

pub type Result<T> = std::result::Result<T, Error>;

const WIDTH_OF_A_FILE: usize = 100;

/// In rising order of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Positive = 0,
    Negative = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Holds | Verdict::Sat | Verdict::True => Status::Positive,
            Verdict::Fails | Verdict::Unsat | Verdict::False => Status::Negative,
            Verdict::Unknown => Status::Unknown,
        }
    }
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Status {
        match error {
            Error::Input(_) => Status::BadInput,
            Error::Limit(_) => Status::Unknown,
            Error::Internal(_) => Status::Internal,
        }
    }
}

/// Runs a program, and reports its error or its panic.
pub fn run(program: impl FnOnce() -> Result<Status> + std::panic::UnwindSafe) -> u8 {
    // The crates for FST and GHW panic on a damaged file. Their caller makes an error of that, which is all the user needs.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic
            .location()
            .is_some_and(|place| ["fst-reader", "wellen"].iter().any(|name| place.file().contains(name)))
        {
            usual(panic);
        }
    }));
    std::panic::catch_unwind(|| program().unwrap_or_else(report)).unwrap_or(Status::Internal) as u8
}

pub fn report(failure: Error) -> Status {
    match &failure {
        Error::Limit(_) => complain("unknown", AnsiColor::Yellow, &failure),
        _ => error(&failure),
    }
    Status::from(&failure)
}

pub fn error(message: impl Display) {
    complain("error", AnsiColor::Red, message);
}

pub fn warn(message: impl Display) {
    complain("warning", AnsiColor::Yellow, message);
}

pub fn note(message: impl Display) {
    complain("note", AnsiColor::Cyan, message);
}

/// An error or a warning of the library, in the wording that names our flags.
pub fn worded(message: &impl Display) -> String {
    format!("{message:#}")
}

fn complain(kind: &str, colour: AnsiColor, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // With standard error gone, there is nowhere left to say so.
    _ = writeln!(anstream::stderr(), "{style}{kind}{style:#}: {}", harmless(worded(&message).trim_end()));
}

/// Names come from the user's files, and must not steer the terminal.
fn harmless(text: &str) -> String {
    text.split('\n').map(|line| line.split('\t').map(printable).join("\t")).join("\n")
}

pub fn print(text: &str) -> Result<()> {
    print_styled(&harmless(text))
}

pub fn print_line(line: impl Display) -> Result<()> {
    print(&format!("{line}\n"))
}

/// Writes to standard output, without colours unless it is a terminal that wants them.
pub fn print_styled(text: &str) -> Result<()> {
    let mut output = anstream::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        // A reader that has seen enough is no error, and the exit status still tells the verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write("standard output", &error))
        }
        _ => Ok(()),
    }
}

/// The columns that standard output has. If it does not say, the environment may.
pub fn width() -> usize {
    let of_terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
    of_terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).map_or(WIDTH_OF_A_FILE, Into::into)
}

pub fn cannot_write(what: impl Display, error: &io::Error) -> Error {
    bad_input(format!("cannot write {what}: {error}"))
}

pub fn bad_input(message: impl Into<String>) -> Error {
    Error::input(message)
}
