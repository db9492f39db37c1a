//! The two programs. They are public for the sake of the binaries and of the Python package's
//! scripts, and are no part of the library's promise.
//!
//! They parse arguments, call the library's public surface, and print. `tests/architecture.rs` holds them to that.

mod arenas;
mod arguments;
mod checker;
mod commands;
mod console;
mod deadline;
mod design;
mod hints;
mod inputs;
mod junit;
mod outputs;
mod printer;
mod progress;
mod questions;
mod subjects;

use std::env::args_os;
use std::ffi::OsString;
use std::process::ExitCode;

/// `phs-sat`.
pub fn solver() -> ExitCode {
    run_solver(args_os().collect()).into()
}

/// `phs-verify`.
pub fn checker() -> ExitCode {
    run_checker(args_os().collect()).into()
}

/// The exit status of `phs-sat` with this command line. It takes over the process, and may end it.
pub fn run_solver(words: Vec<OsString>) -> u8 {
    arenas::share_one_if_space_is_short();
    console::run(|| commands::run(&words))
}

/// The same for `phs-verify`.
pub fn run_checker(words: Vec<OsString>) -> u8 {
    arenas::share_one_if_space_is_short();
    console::run(|| checker::run(&words))
}
