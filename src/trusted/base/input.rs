//! A text together with the name by which messages call it.

use std::path::Path;

use super::{file, text};
use crate::support::error::Result;

/// A text of formulas, and what messages call it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Input {
    /// A text that is at hand.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Input {
        Input { name: name.into(), text: text.into() }
    }

    /// Reads a file in any of the usual encodings, or standard input for `-`.
    pub fn file(path: impl AsRef<Path>) -> Result<Input> {
        let name = file::name_of(path.as_ref());
        Ok(Input { text: text::decode(&name, file::read(path.as_ref())?)?, name })
    }
}
