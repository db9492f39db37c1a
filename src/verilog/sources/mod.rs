//! Gathers the files of a design, and makes the copies that Yosys and the simulators read.
//!
//! We follow the includes ourselves, so that every reader sees the same files, and so that a certificate
//! can name them all. A copy has the lines of its file, and messages about it are turned back.

mod file;
mod lexer;
mod lists;
mod outline;
pub mod wrapper;

pub use file::{Edit, File};
pub use lexer::Kind;
pub use outline::{Outline, Unit};

use std::path::{Path, PathBuf};

use itertools::{Itertools, chain};
use rustc_hash::{FxHashMap, FxHashSet};

use self::lists::Lists;
use self::wrapper::{InterfacePort, Parameter};
use super::options::Verilog;
use super::scratch::Scratch;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::file::{name_of, read};
use crate::trusted::model::synthesis::{Fingerprint, is_list, sha256};

/// Yosys's own reader defines these, and designs rely on that.
const PREDEFINED: [&str; 2] = ["FORMAL", "YOSYS"];

pub struct Sources {
    /// The user's, with what the file lists add.
    pub options: Verilog,
    pub top: String,
    pub parameters: Vec<Parameter>,
    /// Those of the top module, once a reader has found them.
    pub interfaces: Vec<InterfacePort>,
    /// The first has the macros of the command line.
    pub files: Vec<File>,
    /// Every file that has been read, those that were named first.
    pub fingerprints: Vec<Fingerprint>,
    /// The files that a reader is given, in order. The others are included.
    roots: Vec<usize>,
    /// Files that are opened under a name that only their reader could work out, with that name.
    supplied: Vec<(String, Supplied)>,
    by_path: FxHashMap<PathBuf, usize>,
    /// The macros that are defined at the end of what has been scanned.
    defined: FxHashSet<String>,
}

enum Supplied {
    Included(usize),
    Data(Vec<u8>),
}

impl Sources {
    pub fn gather(named: &[(PathBuf, Vec<u8>)], options: &Verilog, budget: &Budget) -> Result<Sources> {
        let mut sources = Sources {
            options: options.clone(),
            top: String::new(),
            parameters: options.parameters.iter().map(|given| Parameter::parse(given)).try_collect()?,
            interfaces: Vec::new(),
            files: Vec::new(),
            fingerprints: Vec::new(),
            roots: vec![0],
            supplied: Vec::new(),
            by_path: FxHashMap::default(),
            defined: FxHashSet::default(),
        };
        named.iter().for_each(|(path, bytes)| sources.record(path, bytes));
        let mut lists = Lists::default();
        let mut given = Vec::new();
        for (path, bytes) in named {
            if is_list(path) {
                lists.read(path, bytes, &mut sources.options)?;
            } else {
                given.push((path.clone(), bytes.clone()));
            }
            for path in std::mem::take(&mut lists.files) {
                let bytes = read(&path)?;
                given.push((path, bytes));
            }
        }
        // The command line has the last word.
        sources.options.defines.splice(..0, lists.defines);
        lists.nested.iter().for_each(|(path, bytes)| sources.record(path, bytes));
        if let Some(path) =
            chain(&sources.options.includes, &sources.options.libraries).find(|path| !path.is_dir())
        {
            return Err(Error::input(format!("{} is no folder", path.display())));
        }

        let macros = sources.macros()?;
        sources.files.push(File::new("--define".as_ref(), macros.as_bytes(), "phs-0.sv".into())?);
        sources.scan(0, true, &mut Vec::new(), budget)?;
        for (path, bytes) in &given {
            sources.add_root(path, bytes, budget)?;
        }
        let first_of_libraries = sources.files.len();
        for path in &lists.libraries {
            sources.add_root(path, &read(path)?, budget)?;
        }
        sources.add_from_libraries(budget)?;
        let is_given =
            |file: &File| sources.files[..first_of_libraries].iter().any(|it| std::ptr::eq(it, file));
        sources.top = match &options.top {
            Some(top) => top.clone(),
            None => sources.outline().only_top(is_given)?.to_owned(),
        };
        Ok(sources)
    }

    pub fn outline(&self) -> Outline<'_> {
        Outline::of(&self.files)
    }

    /// The files that a reader is given, in order.
    pub fn roots(&self) -> impl Iterator<Item = &File> {
        self.roots.iter().map(|&index| &self.files[index])
    }

    /// Whether the user or the sources say that a module is a black box.
    pub fn is_blackbox(&self, unit: &Unit<'_>) -> bool {
        unit.is_marked_as_blackbox() || self.options.blackboxes.iter().any(|name| name == unit.name)
    }

    /// Whether some file has this token.
    pub fn mention(&self, token: &str) -> bool {
        self.files[1..]
            .iter()
            .any(|file| (0..file.tokens.len()).any(|position| file.token(position) == token))
    }

    /// Writes a copy of each file, with the changes that a reader needs.
    pub fn write(&self, scratch: &Scratch, edits: impl Fn(&File) -> Vec<Edit>) -> Result<()> {
        for file in &self.files {
            scratch.write(&file.copy, file.edited(edits(file)).as_bytes())?;
        }
        for (name, supplied) in &self.supplied {
            match supplied {
                Supplied::Included(index) => {
                    scratch.write(name, format!("`include \"{}\"\n", self.files[*index].copy).as_bytes())?
                }
                Supplied::Data(bytes) => scratch.write(name, bytes)?,
            }
        }
        Ok(())
    }

    /// `text` with the names that the user knows in place of those of the copies.
    pub fn restore(&self, text: &str) -> String {
        let mut pieces = text.split("phs-");
        let mut restored = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let index = piece.split('.').next().and_then(|digits| digits.parse::<usize>().ok());
            let file = index.and_then(|index| self.files.get(index));
            match file.and_then(|file| Some((file, piece.strip_prefix(&file.copy["phs-".len()..])?))) {
                Some((file, rest)) => restored += &format!("{}{rest}", name_of(&file.path)),
                None => restored += &format!("phs-{piece}"),
            }
        }
        restored
    }

    /// The content of a file that `$readmemh` names. It lies in the working directory, or beside a source.
    /// `near` is the source that names it, if that is known.
    pub fn data(&mut self, name: &str, near: Option<&Path>) -> Result<Option<Vec<u8>>> {
        let beside = chain(near, self.files.iter().map(|file| file.path.as_path())).filter_map(Path::parent);
        let found =
            chain([Path::new("")], beside).map(|folder| folder.join(name)).find(|path| path.is_file());
        let Some(path) = found else { return Ok(None) };
        let bytes = read(&path)?;
        self.record(&path, &bytes);
        if self.is_missing(name) {
            self.supplied.push((name.to_owned(), Supplied::Data(bytes.clone())));
        }
        Ok(Some(bytes))
    }

    /// Looks for the file that a reader's `complaint` says it cannot open, as when a macro makes up the
    /// name. Tells whether the copies now have more, so that it is worth trying again.
    pub fn supply(&mut self, complaint: &str, budget: &Budget) -> Result<bool> {
        let is_about_a_file = ["open", "No such file"].iter().any(|words| complaint.contains(words));
        let name = complaint.split(['`', '\'']).rev().nth(1).unwrap_or_default();
        if !is_about_a_file || !self.is_missing(name) {
            return Ok(false);
        }
        if complaint.contains("$readmem") {
            return Ok(self.data(name, None)?.is_some());
        }
        let includer = self.files.iter().position(|file| complaint.contains(&file.copy));
        let mut includers = chain(includer, 1..self.files.len());
        let Some(path) = includers.find_map(|includer| self.locate(name, includer)) else { return Ok(false) };
        let index = self.add(&path, &read(&path)?)?;
        self.scan(index, true, &mut Vec::new(), budget)?;
        self.supplied.push((name.to_owned(), Supplied::Included(index)));
        Ok(true)
    }

    /// Notes that the design depends on a file.
    pub fn record(&mut self, path: &Path, bytes: &[u8]) {
        let path = name_of(path);
        if self.fingerprints.iter().all(|known| known.path != path) {
            self.fingerprints.push(Fingerprint { path, sha256: sha256(bytes) });
        }
    }

    fn is_missing(&self, name: &str) -> bool {
        !name.is_empty() && Scratch::can_hold(name) && self.supplied.iter().all(|(known, _)| known != name)
    }

    /// The macros of the command line, as Verilog. Of two with one name, the later counts.
    fn macros(&self) -> Result<String> {
        let mut text = String::new();
        for given in chain(PREDEFINED, self.options.defines.iter().map(String::as_str)) {
            let (name, body) = wrapper::definition(given)?;
            text += &format!("`undef {name}\n`define {name} {body}\n");
        }
        for given in &self.options.undefines {
            text += &format!("`undef {}\n", wrapper::definition(given)?.0);
        }
        Ok(text)
    }

    /// The index of a file, which is added unless it is there already.
    fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<usize> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(&index) = self.by_path.get(&identity) {
            return Ok(index);
        }
        let index = self.files.len();
        let is_system = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("sv") || it == "svh");
        let copy = format!("phs-{index}.{}", if is_system { "sv" } else { "v" });
        self.files.push(File::new(path, bytes, copy)?);
        self.by_path.insert(identity, index);
        self.record(path, bytes);
        Ok(index)
    }

    fn add_root(&mut self, path: &Path, bytes: &[u8], budget: &Budget) -> Result<()> {
        let index = self.add(path, bytes)?;
        if !self.roots.contains(&index) {
            self.roots.push(index);
            self.scan(index, true, &mut Vec::new(), budget)?;
        }
        Ok(())
    }

    /// Adds the files that are named after what is used and not declared, until nothing more is.
    fn add_from_libraries(&mut self, budget: &Budget) -> Result<()> {
        while !self.options.libraries.is_empty() {
            let outline = self.outline();
            let used = chain(self.options.top.as_deref(), outline.uses().map(|(name, ..)| name));
            let in_library = |name: &str| {
                let places = self.options.libraries.iter().cartesian_product(["sv", "v"]);
                places
                    .map(|(folder, ending)| folder.join(format!("{name}.{ending}")))
                    .find(|path| path.is_file())
            };
            let paths =
                used.unique().filter(|name| !outline.declares(name)).filter_map(in_library).collect_vec();
            let count = self.roots.len();
            for path in paths {
                self.add_root(&path, &read(&path)?, budget)?;
            }
            if self.roots.len() == count {
                break;
            }
        }
        Ok(())
    }

    /// Where `` `include `` finds a file: beside the one that includes it, in a folder of `-I`, or in the
    /// working directory.
    fn locate(&self, name: &str, includer: usize) -> Option<PathBuf> {
        let folders = self.options.includes.iter().map(PathBuf::as_path);
        let folders = chain!(self.files[includer].path.parent(), folders, [Path::new("")]);
        folders.map(|folder| folder.join(name)).find(|path| path.is_file())
    }

    /// Follows the directives of a file: marks the tokens that its conditions select, and adds what it
    /// includes. A macro may define another unseen, so files are added under a false condition too.
    /// `open` has the files that are being scanned.
    fn scan(
        &mut self,
        index: usize,
        is_selected: bool,
        open: &mut Vec<usize>,
        budget: &Budget,
    ) -> Result<()> {
        open.push(index);
        let mut conditions: Vec<Condition> = Vec::new();
        for position in 0..self.files[index].tokens.len() {
            budget.check()?;
            let is_active = is_selected && conditions.iter().all(|condition| condition.is_met);
            let file = &mut self.files[index];
            file.tokens[position].is_active |= is_active;
            file.tokens[position].is_formal = conditions.iter().any(|condition| condition.is_formal);
            let operand = file.token(position + 1);
            let is_defined = || self.defined.contains(operand);
            match file.token(position) {
                "`include" if file.is(position + 1, Kind::Text) => {
                    self.include(index, position + 1, is_active, open, budget)?
                }
                _ if file.tokens[position].is_in_macro => {}
                "`ifdef" => conditions.push(Condition {
                    is_met: is_defined(),
                    was_met: false,
                    is_formal: operand == "FORMAL",
                }),
                "`ifndef" => {
                    conditions.push(Condition { is_met: !is_defined(), was_met: false, is_formal: false })
                }
                "`elsif" => conditions.last_mut().into_iter().for_each(|last| last.otherwise(is_defined())),
                "`else" => conditions.last_mut().into_iter().for_each(|last| last.otherwise(true)),
                "`endif" => _ = conditions.pop(),
                "`define" if is_active => _ = self.defined.insert(operand.to_owned()),
                "`undef" if is_active => _ = self.defined.remove(operand),
                _ => {}
            }
        }
        open.pop();
        Ok(())
    }

    /// Adds the file whose name is the token at `position`. If there is none, its reader will say so.
    fn include(
        &mut self,
        includer: usize,
        position: usize,
        is_active: bool,
        open: &mut Vec<usize>,
        budget: &Budget,
    ) -> Result<()> {
        let name = self.files[includer].token(position).trim_matches('"');
        let Some(path) = self.locate(name, includer) else { return Ok(()) };
        let count = self.files.len();
        let index = self.add(&path, &read(&path)?)?;
        let edit =
            (self.files[includer].tokens[position].span.clone(), format!("\"{}\"", self.files[index].copy));
        if !self.files[includer].includes.contains(&edit) {
            self.files[includer].includes.push(edit);
        }
        if index == count || is_active && !open.contains(&index) {
            self.scan(index, is_active, open, budget)?;
        }
        Ok(())
    }
}

/// The branch of an `` `ifdef `` that is being scanned.
struct Condition {
    is_met: bool,
    /// An earlier branch was taken.
    was_met: bool,
    /// It is the first branch of `` `ifdef FORMAL ``.
    is_formal: bool,
}

impl Condition {
    fn otherwise(&mut self, holds: bool) {
        self.is_formal = false;
        self.was_met |= self.is_met;
        self.is_met = holds && !self.was_met;
    }
}
