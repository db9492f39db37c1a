//! Which modules the sources declare, and which of them mention which.
//!
//! It is judged by tokens, so a macro can hide a module. No meaning rests on it: it chooses the top module
//! if the user does not, finds the files of a library, and tells where a message applies.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::file::File;
use super::lexer::Kind;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;

const OPENING: [&str; 6] = ["module", "macromodule", "interface", "package", "program", "checker"];
const CLOSING: [&str; 5] = ["endmodule", "endinterface", "endpackage", "endprogram", "endchecker"];

/// A module, an interface, a package or the like.
pub struct Unit<'a> {
    pub name: &'a str,
    pub file: &'a File,
    /// The positions of its tokens.
    pub tokens: Range<usize>,
}

pub struct Outline<'a> {
    files: &'a [File],
    pub units: Vec<Unit<'a>>,
}

impl<'a> Unit<'a> {
    fn is_module(&self) -> bool {
        self.file.token(self.tokens.start).ends_with("module")
    }

    /// Whether it is declared as `(* blackbox *) module`.
    pub fn is_marked_as_blackbox(&self) -> bool {
        let start = self.tokens.start;
        let earlier = (0..start).rev().map(|position| self.file.token(position));
        self.file.before(start) == ")" && earlier.take_while(|&token| token != "(").contains("blackbox")
    }
}

impl<'a> Outline<'a> {
    pub fn of(files: &'a [File]) -> Self {
        let mut units = Vec::new();
        for file in files {
            let mut open: Option<(usize, &str)> = None;
            for position in
                (0..file.tokens.len()).filter(|&it| file.tokens[it].is_active && !file.tokens[it].is_in_macro)
            {
                let token = file.token(position);
                if open.is_none() && OPENING.contains(&token) {
                    let has_lifetime = ["automatic", "static"].contains(&file.token(position + 1));
                    open = file.word(position + 1 + usize::from(has_lifetime)).map(|name| (position, name));
                } else if let Some((start, name)) = open.take_if(|_| CLOSING.contains(&token)) {
                    units.push(Unit { name, file, tokens: start..position });
                }
            }
        }
        Outline { files, units }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.units.iter().any(|unit| unit.name == name)
    }

    /// The unit in which a token stands.
    pub fn around(&self, file: &File, position: usize) -> Option<&Unit<'a>> {
        self.units.iter().find(|unit| std::ptr::eq(unit.file, file) && unit.tokens.contains(&position))
    }

    /// The words that stand where the name of a module, an interface or a package would, with their places.
    pub fn uses(&self) -> impl Iterator<Item = (&'a str, &'a File, usize)> + use<'a> {
        self.files.iter().flat_map(|file| {
            let is_use = move |&position: &usize| {
                let next = file.token(position + 1);
                let is_port = next == "." && file.is(position + 3, Kind::Word);
                let is_instance = next == "#"
                    || file.is(position + 1, Kind::Word)
                    || file.is(position + 1, Kind::Directive);
                let before = file.before(position);
                let is_label = before == ":" && file.before(position - 1).starts_with("end");
                file.tokens[position].is_active
                    && (is_instance || is_port || next == "::")
                    && !(OPENING.contains(&before) || ["bind", "automatic"].contains(&before) || is_label)
            };
            (0..file.tokens.len())
                .filter(is_use)
                .filter_map(move |position| Some((file.word(position)?, file, position)))
        })
    }

    /// For each use of a declared unit, the unit that uses it, unless it stands outside all.
    fn edges(&self) -> Vec<(Option<&'a str>, &'a str)> {
        let declared: FxHashSet<&str> = self.units.iter().map(|unit| unit.name).collect();
        let uses = self.uses().filter(|(name, ..)| declared.contains(name));
        uses.map(|(name, file, position)| (self.around(file, position).map(|unit| unit.name), name))
            .unique()
            .collect()
    }

    /// The units that `top` may come to use.
    pub fn under(&self, top: &'a str) -> FxHashSet<&'a str> {
        let edges = self.edges();
        let mut reached = FxHashSet::from_iter([top]);
        loop {
            let count = reached.len();
            for &(user, used) in &edges {
                if user.is_none_or(|user| reached.contains(user)) {
                    reached.insert(used);
                }
            }
            if reached.len() == count {
                return reached;
            }
        }
    }

    /// The one module that no other instantiates, among those in the files that `may_hold_it`.
    pub fn only_top(&self, may_hold_it: impl Fn(&File) -> bool) -> Result<&'a str> {
        let edges = self.edges();
        let is_used = |name: &str| edges.iter().any(|&(user, used)| used == name && user != Some(name));
        let modules = self.units.iter().filter(|unit| unit.is_module() && may_hold_it(unit.file));
        let tops = modules.filter(|unit| !is_used(unit.name)).unique_by(|unit| unit.name).collect_vec();
        let unmentioned = tops.iter().filter(|unit| !self.is_given_to_a_macro(unit)).collect_vec();
        match (&tops[..], &unmentioned[..]) {
            ([top], _) | (_, &[top]) => Ok(top.name),
            ([], _) if self.units.iter().any(Unit::is_module) => {
                Err(Error::input("every module is instantiated by another; choose the top one with `--top`"))
            }
            ([], _) => Err(Error::input("the Verilog has no module")),
            _ => Err(Diagnostic::new("several modules could be the top one")
                .help(Wording::of_flags(&format!(
                    "choose one with `--top`: {}",
                    tops.iter().map(|unit| unit.name).sorted().join(", ")
                )))
                .into()),
        }
    }

    /// Whether its name is in the text of a macro, or is the first argument of one.
    fn is_given_to_a_macro(&self, unit: &Unit<'_>) -> bool {
        let is_given = |file: &File, position: usize| {
            let is_argument =
                file.before(position) == "(" && file.is(position.wrapping_sub(2), Kind::Directive);
            file.word(position) == Some(unit.name) && (is_argument || file.tokens[position].is_in_macro)
        };
        self.files.iter().any(|file| (0..file.tokens.len()).any(|position| is_given(file, position)))
    }
}
