//! Reads the bytes of an input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::support::error::{Error, Result};

/// An endless stream must not fill the memory.
pub const MOST_BYTES: u64 = 4 << 30;

/// What messages call an input.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let outcome = if path == Path::new("-") {
        read_bounded(io::stdin().lock(), 0)
    } else {
        File::open(path).and_then(|file| read_bounded(&file, file.metadata()?.len()))
    };
    outcome.map_err(|error| Error::input(format!("cannot read {}: {error}", path.display())))
}

fn read_bounded(input: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if expected < MOST_BYTES {
        bytes.try_reserve_exact(expected as usize)?;
        if (input.take(MOST_BYTES).read_to_end(&mut bytes)? as u64) < MOST_BYTES {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("an input must be smaller than {} GiB", MOST_BYTES >> 30)))
}
