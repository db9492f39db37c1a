//! A temporary folder, and the programs that run in it.
//!
//! Yosys and the simulators see nothing but copies of the sources, under plain names in their working
//! directory. So no path of the user's meets a script, a sandbox or another system's conventions.
//!
//! A process that is killed cannot tidy up. So on Unix a shell waits on a pipe from us. However we end,
//! the pipe closes, and the shell ends the program that was running and removes the folder.

use std::fs::{self, File};
use std::io::{self, PipeWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::support::budget::Budget;
use crate::support::error::{Error, Result};

const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// How deep the working directory lies, so that a name such as `../data/rom.hex` stays in the folder.
const DEPTH: usize = 6;
const SHELL: &str = "/bin/sh";
/// The status with which a shell says that it lacks a program.
const NOT_FOUND: i32 = 127;
const ANNOUNCED: &str = r#"echo $$ >&0; exec "$0" "$@" </dev/null"#;
/// Each line is the process group that runs now, or is empty.
const JANITOR: &str = r#"while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
rm -rf -- "$0" || { sleep 1; rm -rf -- "$0"; }"#;

pub struct Scratch {
    folder: TempDir,
    working: PathBuf,
    janitor: Option<Janitor>,
}

struct Janitor {
    shell: Child,
    pipe: PipeWriter,
}

/// What a program left when it ended.
pub struct Said {
    pub succeeded: bool,
    /// Such as `exit status: 1`.
    pub status: String,
    pub output: String,
    pub errors: String,
}

fn failure(error: io::Error) -> Error {
    Error::input(format!("cannot use a temporary folder: {error}"))
}

impl Scratch {
    pub fn new() -> Result<Scratch> {
        let folder = tempfile::Builder::new().prefix("phs-sat-").tempdir().map_err(failure)?;
        let mut working = std::path::absolute(folder.path()).map_err(failure)?;
        working.extend(["w"; DEPTH]);
        fs::create_dir_all(&working).map_err(failure)?;
        let janitor = Janitor::start(folder.path());
        Ok(Scratch { folder, working, janitor })
    }

    /// Where a file of the working directory is.
    pub fn path(&self, name: &str) -> PathBuf {
        self.working.join(name)
    }

    /// Whether a file of this name would lie in the folder.
    pub fn can_hold(name: &str) -> bool {
        let parts = Path::new(name).components();
        let steps_up = parts.clone().filter(|part| *part == Component::ParentDir).count();
        steps_up < DEPTH
            && !parts.clone().any(|part| matches!(part, Component::RootDir | Component::Prefix(_)))
    }

    pub fn write(&self, name: &str, content: &[u8]) -> Result<()> {
        let path = self.path(name);
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failure)?;
        fs::write(path, content).map_err(failure)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        fs::read(self.path(name)).map_err(failure)
    }

    /// Runs a program to its end, or gives nothing if there is no such program. Meanwhile `watch` sees
    /// its standard error, whenever that has grown.
    pub fn run(
        &mut self,
        program: &Path,
        arguments: &[&str],
        budget: &Budget,
        watch: &dyn Fn(&str),
    ) -> Result<Option<Said>> {
        let output = self.folder.path().join("output");
        let errors = self.folder.path().join("errors");
        let has_folder = program.components().count() > 1;
        let located =
            if has_folder { std::path::absolute(program).map_err(failure)? } else { program.into() };
        let mut command = match &self.janitor {
            Some(janitor) => janitor.command(&located).map_err(failure)?,
            None => Command::new(located),
        };
        command.args(arguments).current_dir(&self.working).env("TMPDIR", &self.working);
        if self.janitor.is_none() {
            command.stdin(Stdio::null());
        }
        command.stdout(File::create(&output).map_err(failure)?);
        command.stderr(File::create(&errors).map_err(failure)?);
        let lost = |error| Error::input(format!("cannot run `{}`: {error}", program.display()));
        let mut child = match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            started => started.map_err(lost)?,
        };
        let mut seen = 0;
        let status = loop {
            if let Some(status) = child.try_wait().map_err(lost)? {
                break status;
            }
            if let Err(limit) = budget.check() {
                _ = child.kill().and_then(|()| child.wait());
                return Err(limit.into());
            }
            let size = fs::metadata(&errors).map_or(0, |file| file.len());
            if size > std::mem::replace(&mut seen, size) {
                watch(&text_of(&errors));
            }
            std::thread::sleep(POLL_INTERVAL);
        };
        if let Some(janitor) = &mut self.janitor {
            // If the janitor is gone, we still tidy up on every ordinary way out.
            _ = janitor.pipe.write_all(b"\n");
            if status.code() == Some(NOT_FOUND) {
                return Ok(None);
            }
        }
        Ok(Some(Said {
            succeeded: status.success(),
            status: status.to_string(),
            output: text_of(&output),
            errors: text_of(&errors),
        }))
    }
}

impl Janitor {
    fn start(folder: &Path) -> Option<Janitor> {
        let (lines, pipe) = io::pipe().ok()?;
        let mut shell = Command::new(SHELL);
        shell.args(["-c", JANITOR]).arg(folder).stdin(lines).stdout(Stdio::null()).stderr(Stdio::null());
        let shell = in_own_group(&mut shell).then(|| shell.spawn().ok())??;
        Some(Janitor { shell, pipe })
    }

    /// The program names itself to the janitor, and holds the pipe open until then, so it cannot be missed.
    fn command(&self, program: &Path) -> io::Result<Command> {
        let mut command = Command::new(SHELL);
        command.args(["-c", ANNOUNCED]).arg(program).stdin(self.pipe.try_clone()?);
        in_own_group(&mut command);
        Ok(command)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some(Janitor { mut shell, pipe }) = self.janitor.take() {
            drop(pipe);
            _ = shell.wait();
        }
    }
}

fn text_of(path: &Path) -> String {
    let bytes = fs::read(path).unwrap_or_default();
    String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// Keeps the terminal's Ctrl-C from the program, and lets one signal reach all that it starts.
#[cfg(unix)]
fn in_own_group(command: &mut Command) -> bool {
    std::os::unix::process::CommandExt::process_group(command, 0);
    true
}

#[cfg(not(unix))]
fn in_own_group(_: &mut Command) -> bool {
    false
}
