//! Models as read from files: graphs that list their states, and circuits that do not.
//!
//! A [`Model`] is what a file says. A [`System`] is a model as one formula sees it, and a [`Space`]
//! lists the states of a system on demand.

pub mod circuit;
mod comparisons;
mod encode;
pub mod graph;
mod history;
mod labels;
mod paths;
mod reach;
pub mod read;
mod reduce;
mod space;
mod successors;
pub mod synthesis;
mod system;
mod unfold;
mod walk;

pub use paths::{Abridged, Paths, Superseded};
pub use reduce::{Goal, Origin, Reduction};
pub use space::Space;
pub use system::{Letter, Run, Step, System, matching_moves};
pub use walk::{Simulator, Taken, Walker, true_among};

use std::any::Any;
use std::borrow::Cow;
use std::io::Read;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

use self::circuit::{Carried, Design};
use self::graph::Graph;
use self::read::{aiger, hoa, json, smv};
use self::synthesis::Synthesis;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::text;
use crate::trusted::base::version::Version;
use crate::trusted::formula::{Atom, Property};

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
const GZIP_PIECE: u64 = 1 << 20;

/// A design to check, in JSON, HOA, SMV, AIGER or Verilog. Clones are cheap.
#[derive(Clone)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) format: Format,
    /// The text of the file, or its bytes in Base64 for binary AIGER.
    pub(crate) source: Arc<String>,
    pub(crate) body: Body,
    /// For a circuit that was made from Verilog: how, and what there was to say about it.
    pub(crate) synthesis: Option<Synthesis>,
    pub(crate) warnings: Vec<String>,
    /// What else its reader has kept, which is nothing to the checker.
    pub(crate) reading: Option<Arc<dyn Any + Send + Sync + RefUnwindSafe>>,
}

#[derive(Clone)]
pub(crate) enum Body {
    Graph(Arc<Graph>),
    Smv(Arc<smv::Smv>),
    Aiger(Arc<aiger::Aiger>),
}

/// The format of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A list of states in JSON.
    Json,
    /// An automaton in the Hanoi Omega-Automata format.
    Hoa,
    /// The language of NuSMV.
    Smv,
    /// A circuit in AIGER's text form, which is also what Verilog becomes.
    Aiger,
    /// A circuit in AIGER's binary form.
    AigerBinary,
}

impl Model {
    /// Reads a model from text.
    pub fn parse(text: &str) -> Result<Model> {
        Model::from_bytes("model", text.into(), &Budget::unlimited())
    }

    pub(crate) fn from_bytes(name: &str, bytes: Vec<u8>, budget: &Budget) -> Result<Model> {
        let (format, source) = identify(name, bytes, budget)?;
        Model::from_source(name, (format, source), Version::LATEST, budget)
    }

    /// Reads what [`identify`] gives, as certificates of `version` mean it.
    pub(crate) fn from_source(
        name: &str,
        (format, source): (Format, String),
        version: Version,
        budget: &Budget,
    ) -> Result<Model> {
        let body = match format {
            Format::Json => json::read(&source, budget).map(|graph| Body::Graph(graph.into())),
            Format::Hoa => hoa::read(&source, budget).map(|graph| Body::Graph(graph.into())),
            Format::Smv => smv::read(&source, version, budget).map(|smv| Body::Smv(smv.into())),
            Format::Aiger | Format::AigerBinary => aiger_bytes(format, &source)
                .and_then(|bytes| aiger::read(&bytes, budget))
                .map(|aiger| Body::Aiger(aiger.into())),
        };
        let quoted = if format == Format::AigerBinary { "" } else { &source };
        let body = body.map_err(|error| error.in_source(name, quoted))?;
        Ok(Model {
            name: name.to_owned(),
            format,
            source: source.into(),
            body,
            synthesis: None,
            warnings: Vec::new(),
            reading: None,
        })
    }

    /// The circuit of an SMV or AIGER model, with `props` as its atoms. A graph has an empty one.
    pub(crate) fn design(&self, props: &[Atom], budget: &Budget) -> Result<Design> {
        match &self.body {
            Body::Graph(_) => Ok(Design::default()),
            Body::Smv(smv) => {
                smv.design(props, budget).map_err(|error| error.in_source(&self.name, &self.source))
            }
            Body::Aiger(aiger) => aiger.design(props, budget),
        }
    }

    pub(crate) fn as_aiger(&self) -> Option<&aiger::Aiger> {
        if let Body::Aiger(aiger) = &self.body { Some(aiger) } else { None }
    }

    /// The assertions and assumptions that a design states beside its circuit.
    pub(crate) fn statements(&self) -> &[Property] {
        self.as_aiger().map_or(&[], |aiger| &aiger.statements)
    }

    /// False for an AIGER file whose outputs only stand in for properties.
    pub(crate) fn declares_properties(&self) -> bool {
        match &self.body {
            Body::Aiger(aiger) => aiger.declares_properties,
            _ => !self.carried().is_empty(),
        }
    }

    /// The properties in the model's file, each with the paths that it speaks of.
    pub(crate) fn carried(&self) -> Vec<(Carried, Paths)> {
        let with_paths = |carried: Vec<Carried>, is_safety: &dyn Fn(usize) -> bool| {
            let paths = |index| if is_safety(index) { Paths::Prefixes } else { Paths::Infinite };
            carried.into_iter().enumerate().map(|(index, carried)| (carried, paths(index))).collect()
        };
        match &self.body {
            Body::Graph(_) => Vec::new(),
            Body::Smv(smv) => with_paths(smv.carried(), &|index| smv.carried_is_safety(index)),
            Body::Aiger(aiger) => with_paths(aiger.carried(), &|index| aiger.carried_is_safety(index)),
        }
    }
}

/// The bytes of an AIGER file, given its content as a certificate stores it.
pub(crate) fn aiger_bytes(format: Format, source: &str) -> Result<Cow<'_, [u8]>> {
    if format != Format::AigerBinary {
        return Ok(source.as_bytes().into());
    }
    let bytes = BASE64_STANDARD.decode(source);
    bytes.map(Cow::Owned).map_err(|error| Error::input(format!("the model is not in Base64: {error}")))
}

/// The format of a file, told from its first word, and its content as a certificate stores it.
pub(crate) fn identify(name: &str, mut bytes: Vec<u8>, budget: &Budget) -> Result<(Format, String)> {
    if bytes.starts_with(GZIP_MAGIC) {
        bytes = unzip(name, &bytes, budget)?;
    }
    if bytes.starts_with(b"aig ") {
        return Ok((Format::AigerBinary, BASE64_STANDARD.encode(bytes)));
    }
    let source = text::decode(name, bytes)?;
    let start = source.trim_start();
    if start.is_empty() {
        return Err(Error::input(format!("{name} is empty")));
    }
    // JSON has no comments, but its reader can say so.
    let is_commented_json =
        start.starts_with(['/', '#']) && source.contains("\"states\"") && !source.contains("HOA:");
    let format = if start.starts_with(['{', '[']) || is_commented_json {
        Format::Json
    } else if start.starts_with("HOA:") || start.starts_with("/*") && source.contains("HOA:") {
        Format::Hoa
    } else if start.starts_with("aag") {
        Format::Aiger
    } else if source.contains("MODULE") {
        Format::Smv
    } else {
        let help = "JSON starts with `{`, HOA with `HOA:`, AIGER with `aag` or `aig`, SMV has a `MODULE main`, and Verilog a `module`";
        return Err(Diagnostic::new(format!("{name} is not a model in any known format")).help(help).into());
    };
    Ok((format, source))
}

/// Piece by piece, since a small file may hold more than the memory does.
fn unzip(name: &str, bytes: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let (mut zipped, mut plain) = (flate2::read::MultiGzDecoder::new(bytes), Vec::new());
    let failure = |error| Error::input(format!("cannot decompress {name}: {error}"));
    while zipped.by_ref().take(GZIP_PIECE).read_to_end(&mut plain).map_err(failure)? > 0 {
        budget.check()?;
        if plain.len() as u64 >= crate::trusted::base::file::MOST_BYTES {
            return Err(failure(std::io::ErrorKind::FileTooLarge.into()));
        }
    }
    Ok(plain)
}
