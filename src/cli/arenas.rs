//! Keeps the allocator from using up a small address space.
//!
//! glibc reserves 64 MiB for each thread that allocates. Under `ulimit -v` a few threads then leave
//! nothing for the work. The setting against that is read at start-up, so the program starts anew.

use crate::support::memory;

const SETTING: &str = "MALLOC_ARENA_MAX";
/// Above this the reserves hardly matter, and threads are faster with an arena each.
const SMALL: u64 = 8 << 30;

/// Call this before any input is read. If the program cannot start anew, it goes on as it is.
pub fn share_one_if_space_is_short() {
    let is_short = memory::address_space().is_some_and(|bytes| bytes < SMALL);
    if cfg!(target_env = "gnu") && is_short && std::env::var_os(SETTING).is_none() {
        #[cfg(unix)]
        if let Ok(program) = std::env::current_exe() {
            use std::os::unix::process::CommandExt;
            // A Python that runs us finds its virtual environment by the name that it was started under.
            let mut words = std::env::args_os();
            _ = std::process::Command::new(program)
                .arg0(words.next().unwrap_or_default())
                .args(words)
                .env(SETTING, "1")
                .exec();
        }
    }
}
