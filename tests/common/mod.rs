//! Runs the two programs as a user would, in a folder that goes away with the test.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const SOLVER: &str = env!("CARGO_BIN_EXE_phs-sat");
pub const CHECKER: &str = env!("CARGO_BIN_EXE_phs-verify");

/// The full path of a file of the project, such as `examples/arbiter.aag`.
pub fn shipped(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Says that a test cannot go on without something that is `missing`. Where `CI` is set, that is a failure.
#[track_caller]
pub fn skip(missing: &str) {
    let is_ci = std::env::var_os("CI").is_some_and(|value| !value.is_empty());
    assert!(!is_ci, "{missing} is missing, and CI skips no test");
    // The test harness would hide what `eprintln!` writes.
    std::io::stderr().write_all(format!("skipped: {missing} is missing\n").as_bytes()).unwrap();
}

/// Whether `program` can be started. If it cannot, the test is to be [skipped](skip).
#[track_caller]
pub fn is_installed(program: &str, argument: &str) -> bool {
    let is_found = Command::new(program).arg(argument).output().is_ok();
    if !is_found {
        skip(&format!("`{program}`"));
    }
    is_found
}

/// An empty folder, in which the programs run.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Scratch {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in the folder, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `phs-sat`.
    pub fn solver(&self, arguments: &[&str]) -> Run {
        self.piped(SOLVER, arguments, b"")
    }

    /// Runs `phs-verify`.
    pub fn checker(&self, arguments: &[&str]) -> Run {
        self.piped(CHECKER, arguments, b"")
    }

    /// Runs a program with `input` on its standard input.
    pub fn piped(&self, program: &str, arguments: &[&str], input: &[u8]) -> Run {
        let mut child = self.command(program, arguments).stdin(Stdio::piped()).spawn().unwrap();
        // A program may end without reading its input.
        _ = child.stdin.take().unwrap().write_all(input);
        child.wait_with_output().unwrap().into()
    }

    /// A command whose output is captured, and does not depend on the settings for colour and width.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env_remove("COLUMNS");
        command
    }
}

/// What a program left behind.
#[derive(Debug)]
pub struct Run {
    /// Nothing if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: status.code(), stdout: text(stdout), stderr: text(stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(&self, status: i32) -> &Run {
        assert_eq!(self.status, Some(status), "\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Run {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// The results of `--json`, one for each property.
    #[track_caller]
    pub fn results(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The only result of `--json`.
    #[track_caller]
    pub fn result(&self) -> Value {
        let mut results = self.results();
        assert_eq!(results.len(), 1, "\n{}{}", self.stdout, self.stderr);
        results.remove(0)
    }
}
