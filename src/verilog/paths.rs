//! Names for files that Yosys takes as they are.
//!
//! In a script, Yosys splits a name at spaces and semicolons, and expands `*` and `[`. No quoting covers
//! all of that in every version. So only plain names go into a script, and any other file is reached
//! through a link or a copy in a scratch folder. All names are relative, since the build of Yosys for
//! WebAssembly sees another `/tmp`.

use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;

use crate::support::error::{Error, Result};
use crate::trusted::base::{file, text};

pub struct Scratch {
    folder: TempDir,
    /// The way from the working directory up to the root.
    up: PathBuf,
    /// Each name that Yosys was given, and the one that the user knows.
    aliases: Vec<(String, String)>,
}

fn failure(error: std::io::Error) -> Error {
    Error::input(format!("cannot prepare the files for Yosys: {error}"))
}

fn plain(path: &Path) -> Option<&str> {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || "_./-".contains(character);
    path.to_str().filter(|name| name.chars().all(is_plain) && !name.starts_with('-'))
}

fn from_root(path: &Path) -> PathBuf {
    path.components().filter(|part| !matches!(part, Component::RootDir | Component::Prefix(_))).collect()
}

fn up_from(folder: &Path) -> PathBuf {
    from_root(folder).components().map(|_| Component::ParentDir).collect()
}

impl Scratch {
    pub fn new() -> Result<Scratch> {
        let folder = tempfile::Builder::new().prefix("phs-sat-").tempdir().map_err(failure)?;
        let up = up_from(&std::env::current_dir().and_then(std::fs::canonicalize).map_err(failure)?);
        Ok(Scratch { folder, up, aliases: Vec::new() })
    }

    /// Where a file of the scratch folder is.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// What Yosys is to call it.
    pub fn name(&self, name: &str) -> Result<String> {
        let path = self.up.join(from_root(&self.folder.path().canonicalize().map_err(failure)?)).join(name);
        let error = "Yosys cannot be given the temporary folder; set TMPDIR to one with a plain name";
        plain(&path).map(str::to_owned).ok_or_else(|| Error::input(error))
    }

    /// Writes a file that messages call `known_as`.
    pub fn write(&mut self, content: &[u8], known_as: &str) -> Result<String> {
        let name = format!("{}-source.v", self.aliases.len());
        std::fs::write(self.path(&name), content).map_err(failure)?;
        Ok(self.alias(self.name(&name)?, known_as.to_owned()))
    }

    /// The name for a source file, and a folder to look for includes in if that name lies elsewhere.
    pub fn source(&mut self, path: &Path, bytes: &[u8]) -> Result<(String, Option<String>)> {
        let decoded =
            text::decode(&file::name_of(path), bytes.to_vec())?.replace("\r\n", "\n").replace('\r', "\n");
        if let Some(name) = self.direct(path).filter(|_| path.is_file() && decoded.as_bytes() == bytes) {
            return Ok((name, None));
        }
        let folder = path.parent().filter(|folder| folder.is_dir()).map(|folder| self.folder(folder));
        Ok((self.write(decoded.as_bytes(), &file::name_of(path))?, folder.transpose()?))
    }

    pub fn folder(&mut self, path: &Path) -> Result<String> {
        let target = path.canonicalize().ok().filter(|target| target.is_dir());
        let target = target.ok_or_else(|| Error::input(format!("{} is no folder", path.display())))?;
        if let Some(name) = self.direct(path) {
            return Ok(name);
        }
        let name = format!("{}-folder", self.aliases.len());
        let here = self.folder.path().canonicalize().map_err(failure)?;
        link(&up_from(&here).join(from_root(&target)), &self.path(&name)).map_err(failure)?;
        Ok(self.alias(self.name(&name)?, path.display().to_string()))
    }

    /// `text` with the names that the user knows.
    pub fn restore(&self, text: &str) -> String {
        let mut aliases: Vec<_> = self.aliases.iter().collect();
        aliases.sort_by_key(|(alias, _)| !alias.len());
        aliases.into_iter().fold(text.to_owned(), |text, (alias, known)| text.replace(alias, known))
    }

    fn direct(&mut self, path: &Path) -> Option<String> {
        let name = plain(path)?.to_owned();
        if path.is_relative() {
            return Some(name);
        }
        // What the file includes is found beside it, so the whole folder has the alias.
        self.alias(
            self.up.join(from_root(path.parent()?)).to_str()?.to_owned() + "/",
            format!("{}/", path.parent()?.display()),
        );
        self.up.join(from_root(path)).to_str().map(str::to_owned)
    }

    fn alias(&mut self, alias: String, known: String) -> String {
        self.aliases.push((alias.clone(), known));
        alias
    }
}

#[cfg(unix)]
fn link(target: &Path, link: &Path) -> std::io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

#[cfg(not(unix))]
fn link(target: &Path, _: &Path) -> std::io::Result<()> {
    Err(std::io::Error::other(format!(
        "{} needs a name of letters, digits, `_`, `.` and `-`",
        target.display()
    )))
}
