//! The certificate as data: a claim, and the evidence for it. `certificates/v2/schema.json` describes
//! the same shape, and `docs/certificates.md` its meaning.
//!
//! Nothing here decides validity. Reading refuses unknown fields, unknown versions, and a key that is
//! repeated in an object or in a list that stands for a set or a map.

mod assumptions;
mod claim;
mod distinct;
mod emptiness;
mod evidence;
mod induction;
mod monitor;
pub mod review;
pub mod trigger;

pub use assumptions::{Assumptions, Given, Resets};
pub use claim::{Claim, Source, Task, Valuation, Verdict};
pub use distinct::{Distinct, Entry};
pub use emptiness::*;
pub use evidence::*;
pub use induction::*;
pub use monitor::{Decision, Monitor, Monitors, Outlook, Signal, TermMonitor, View};

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::support::error::{Error, Result};
use crate::support::printable::printable;
use crate::trusted::base::input::Input;
use crate::trusted::base::version::Version;

const FORMAT: &str = "phs-certificate";

/// A verdict together with a proof of it that [`verify`](crate::verify) can check.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format: String,
    version: u64,
    pub(crate) claim: Claim,
    pub(crate) evidence: Evidence,
}

/// What every version of the format begins with.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

impl Certificate {
    pub(crate) fn new(claim: Claim, facts: Vec<Fact>, version: Version) -> Self {
        let version = version as u64;
        Certificate {
            format: FORMAT.into(),
            version,
            claim,
            evidence: Evidence { facts, stronger: None, parts: Vec::new() },
        }
    }

    /// Reads a certificate. This does not check it.
    pub fn from_json(text: &str) -> Result<Self> {
        match serde_json::from_str::<Certificate>(text) {
            Ok(certificate) => certificate.version().map(|_| certificate),
            Err(error) => {
                // Another version may have another shape; then that is the thing to report.
                if let Ok(Header { format, version }) = serde_json::from_str(text) {
                    check_header(&format, version)?;
                }
                // The message may quote the file.
                Err(Error::input(format!("not a certificate: {}", printable(&error.to_string()))))
            }
        }
    }

    /// Reads a certificate from a file, or from standard input for `-`. This does not check it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let Input { name, text } = Input::file(path)?;
        Certificate::from_json(&text).map_err(|error| Error::input(format!("{name}: {error}")))
    }

    /// What it says. That is known to be true only once it is verified.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// The version of the format that it is written in.
    pub fn format_version(&self) -> u64 {
        self.version
    }

    /// Whether a file begins as [`save`](Self::save) begins it. That tells our own files from others.
    pub fn is_saved_at(path: impl AsRef<Path>) -> bool {
        let expected = format!(r#"{{"format":"{FORMAT}""#);
        let mut start = vec![0; expected.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == expected.as_bytes()
    }

    /// Fails unless this is the format, and a version of it that this crate reads.
    pub(crate) fn version(&self) -> Result<Version> {
        check_header(&self.format, self.version)
    }

    /// Writes the certificate as one line of JSON.
    pub fn write_json(&self, output: impl Write) -> io::Result<()> {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        serde_json::to_writer(&mut output, self)?;
        output.write_all(b"\n")?;
        output.flush()
    }

    /// Writes the certificate to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        crate::support::output::write_whole(path.as_ref(), |file| self.write_json(file))
    }
}

fn check_header(format: &str, version: u64) -> Result<Version> {
    if format != FORMAT {
        return Err(Error::input(format!("not a certificate: the format is {format:?}, not {FORMAT:?}")));
    }
    Version::from_number(version).ok_or_else(|| {
        let latest = Version::LATEST as u64;
        Error::input(format!("the certificate has version {version}, and this checker reads 1 to {latest}"))
    })
}
