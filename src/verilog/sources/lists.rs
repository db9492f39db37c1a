//! File lists, as simulators take them with `-F`: paths count from the list's own folder.

use std::path::{Path, PathBuf};

use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::{file, text};
use crate::verilog::options::Verilog;

const UNDERSTOOD: &str =
    "a list may have files, `+incdir+`, `+define+`, `+libext+.v+.sv`, -I, -D, -y, -v, -f and -F";

/// What some lists say.
#[derive(Default)]
pub struct Lists {
    pub files: Vec<PathBuf>,
    /// The files whose modules count only where they are instantiated.
    pub libraries: Vec<PathBuf>,
    pub defines: Vec<String>,
    /// The lists that these name, with their content.
    pub nested: Vec<(PathBuf, Vec<u8>)>,
}

impl Lists {
    /// Adds the files and macros of a list to these, and its folders to `options`.
    pub fn read(&mut self, path: &Path, bytes: &[u8], options: &mut Verilog) -> Result<()> {
        let name = file::name_of(path);
        let folder = path.parent().unwrap_or(Path::new(""));
        let text = without_comments(&text::decode(&name, bytes.to_vec())?);
        let mut words = text.split_whitespace();
        while let Some(word) = words.next() {
            let locate = |word: &str| Ok::<_, Error>(folder.join(with_variables(word, &name)?));
            let (option, operands) = if let Some(rest) = word.strip_prefix('+') {
                let mut parts = rest.split('+').filter(|part| !part.is_empty());
                (parts.next().unwrap_or_default(), parts.collect())
            } else if ["-I", "-D", "-y", "-v", "-f", "-F"].contains(&word) {
                let missing = || Error::input(format!("{name} ends after `{word}`"));
                (word, vec![words.next().ok_or_else(missing)?])
            } else if word.starts_with("-I") || word.starts_with("-D") {
                (&word[..2], vec![&word[2..]])
            } else if word.starts_with('-') {
                (word, Vec::new())
            } else {
                self.files.push(locate(word)?);
                continue;
            };
            let unknown =
                || Diagnostic::new(format!("{name} has `{word}`, which is not supported")).help(UNDERSTOOD);
            if operands.is_empty() {
                return Err(unknown().into());
            }
            for operand in operands {
                match option {
                    "incdir" | "-I" => options.includes.push(locate(operand)?),
                    "define" | "-D" => self.defines.push(operand.to_owned()),
                    "libext" if [".v", ".sv"].contains(&operand) => {}
                    "-y" => options.libraries.push(locate(operand)?),
                    "-v" => self.libraries.push(locate(operand)?),
                    "-f" | "-F" => self.read_nested(locate(operand)?, options)?,
                    _ => return Err(unknown().into()),
                }
            }
        }
        Ok(())
    }

    /// A list that was read before adds nothing, so lists may name each other.
    fn read_nested(&mut self, path: PathBuf, options: &mut Verilog) -> Result<()> {
        let bytes = file::read(&path)?;
        if self.nested.iter().any(|(other, _)| other.canonicalize().ok() == path.canonicalize().ok()) {
            return Ok(());
        }
        self.nested.push((path.clone(), bytes.clone()));
        self.read(&path, &bytes, options)
    }
}

/// A comment begins a word, since a path may have `//` in it.
fn without_comments(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let begins_word = !kept.ends_with(|last: char| !last.is_whitespace());
        if begins_word && (first == '#' || rest.starts_with("//")) {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if begins_word && rest.starts_with("/*") {
            rest = rest.split_once("*/").map_or("", |(_, after)| after);
        } else {
            kept.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    kept
}

/// Puts in the values of `$NAME`, `${NAME}` and `$(NAME)`.
fn with_variables(word: &str, list: &str) -> Result<String> {
    let mut pieces = word.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let bracketed = piece.strip_prefix(['{', '(']).and_then(|rest| rest.split_once(['}', ')']));
        let end = piece.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(piece.len());
        let (name, rest) = bracketed.unwrap_or(piece.split_at(end));
        let unset =
            |_| Error::input(format!("{list} uses the environment variable `{name}`, which is not set"));
        expanded += &std::env::var(name).map_err(unset)?;
        expanded += rest;
    }
    Ok(expanded)
}
