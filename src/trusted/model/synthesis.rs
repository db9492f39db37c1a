//! The record of how a circuit was made from Verilog. A certificate holds it beside the circuit.
//!
//! The hashes say which files the author named. They do not tie the circuit to those files: anyone can
//! put them beside another circuit. Only building the circuit again does that.

use std::ops::Not;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::trusted::base::file;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Synthesis {
    /// The files that were named, and then those that they include or load.
    pub sources: Vec<Fingerprint>,
    pub top: String,
    /// Each as `NAME=VALUE`.
    pub parameters: Vec<String>,
    pub defines: Vec<String>,
    pub includes: Vec<String>,
    /// What Yosys calls itself.
    pub yosys: String,
    /// It read through slang, and not through its older reader.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub slang: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub undefines: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub libraries: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub blackboxes: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<String>,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub multiclock: bool,
    /// The large memories that the circuit has, if it lacks others, on which the question does not depend.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub memories: Option<Vec<String>>,
    /// The names of the `assume` statements that the circuit's constraint is made of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fingerprint {
    pub path: String,
    pub sha256: String,
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).join("")
}

/// Whether a model's file is a list of files of Verilog.
pub fn is_list(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("f"))
}

/// Whether a model's file is Verilog. Its name decides if it can, since comments may say anything.
pub fn is_verilog(path: &Path, bytes: &[u8]) -> bool {
    let has = |word: &[u8]| bytes.windows(word.len()).any(|window| window == word);
    let is_other = [&b"aig "[..], b"aag ", b"HOA:", b"{"]
        .iter()
        .any(|start| bytes.trim_ascii_start().starts_with(start));
    let is_named_so = is_list(path)
        || path.extension().is_some_and(|it| ["v", "sv"].iter().any(|own| it.eq_ignore_ascii_case(own)));
    !is_other
        && if has(b"endmodule") { is_named_so || !has(b"MODULE") } else { is_named_so && !has(b"MODULE") }
}

impl Synthesis {
    /// Why the `given` files, each with its hash, are not the sources. Those that are not given are
    /// looked for where they lay beside the first that is, and then under their recorded paths.
    pub fn mismatch(&self, given: &[(PathBuf, String)]) -> Option<String> {
        let mut folders = Vec::new();
        for (path, hash) in given {
            let Some(source) = self.sources.iter().find(|source| source.sha256 == *hash) else {
                return Some(format!("{} is none of the sources, or has changed", path.display()));
            };
            folders.extend(Path::new(&source.path).parent().zip(path.parent()));
        }
        let is_at_hand = |Fingerprint { path, sha256: hash }: &Fingerprint| {
            let moved = folders
                .iter()
                .filter_map(|(then, now)| Some(now.join(Path::new(path).strip_prefix(then).ok()?)));
            let found = moved.chain([path.into()]).find(|path: &PathBuf| path.is_file());
            given.iter().any(|(_, given)| given == hash)
                || found.is_some_and(|path| file::read(&path).is_ok_and(|bytes| sha256(&bytes) == *hash))
        };
        let missing = self.sources.iter().find(|source| !is_at_hand(source))?;
        Some(format!(
            "the design also has {}, which has changed or was not found; name it with `--model`",
            missing.path
        ))
    }

    /// What a reader of the claim has to know, unless the circuit was built again.
    pub fn note(&self) -> String {
        format!(
            "synthesis is trusted: the claim is about a circuit, and the hashes do not tie it to the sources, so \
             the certificate's author is trusted that {} made it of {}; `--resynthesise` builds it again",
            self.yosys,
            self.recipe()
        )
    }

    /// The sources and the options.
    pub fn recipe(&self) -> String {
        let options = [
            ("--param", &self.parameters),
            ("--define", &self.defines),
            ("--include", &self.includes),
            ("-U", &self.undefines),
            ("-y", &self.libraries),
            ("--blackbox", &self.blackboxes),
            ("--cut", &self.cuts),
        ];
        let options = options
            .iter()
            .flat_map(|(flag, values)| values.iter().map(move |value| format!(" {flag} {value}")));
        format!(
            "{} with --top {}{}{}",
            self.sources.iter().map(|source| &source.path).join(", "),
            self.top,
            options.format(""),
            if self.multiclock { " --multiclock" } else { "" }
        )
    }
}
