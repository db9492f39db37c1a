//! `$readmemh` and `$readmemb`: the words of a file are written to a memory, as by blocking assignments.

use std::path::PathBuf;

use itertools::Itertools;

use super::constants::{self, Digit};
use super::reader::Reader;
use super::tree::{Node, Result, unsupported};
use super::types::Shape;
use crate::support::error::Error;

impl<'t> Reader<'t, '_> {
    /// `base` is `h` or `b`.
    pub fn read_memory(&mut self, arguments: &[Node<'t>], base: char) -> Result<()> {
        let &[file, memory, ref bounds @ ..] = arguments else {
            return unsupported("a `$readmem` without a memory");
        };
        let memory = memory.optional("left").filter(|_| memory.kind() == "Assignment").unwrap_or(memory);
        let of_type = self.types.of(memory)?;
        let Shape::Array((left, right), word) = &of_type.shape else {
            return unsupported("a `$readmem` into no array");
        };
        if !word.is_packed {
            return unsupported("a `$readmem` into several dimensions");
        }
        let bounds: Vec<i64> = bounds.iter().map(|&bound| self.integer(bound)).try_collect()?;
        let first = bounds.first().copied().unwrap_or(*left.min(right));
        let last = bounds.get(1).copied().unwrap_or(*left.max(right));
        let allowed = first.min(last).max(*left.min(right))..=first.max(last).min(*left.max(right));

        let name = self.file_name(file)?;
        let near = self.process.place.as_ref().map(|(file, _)| PathBuf::from(file));
        let missing =
            || Error::input(format!("{} reads `{name}`, and there is no such file", self.process.title));
        let bytes = self.sources.data(&name, near.as_deref())?.ok_or_else(missing)?;
        let mut address = first;
        for item in without_comments(&String::from_utf8_lossy(&bytes)).replace('_', "").split_whitespace() {
            let wrong = |what: &str| Error::input(format!("`{name}` has `{item}`, which is {what}"));
            if let Some(digits) = item.strip_prefix('@') {
                let given = i64::from_str_radix(digits, 16).ok().filter(|address| allowed.contains(address));
                address = given.ok_or_else(|| wrong("no address of the memory that it is read into"))?;
                continue;
            }
            let is_plain = item.chars().all(|digit| digit.is_ascii_alphanumeric());
            let digits: Option<Vec<Digit>> =
                constants::digits(&format!("{}'{base}{item}", word.width)).filter(|_| is_plain);
            let bits = self
                .any_for_undefined(&digits.ok_or_else(|| wrong("no number in the base that it is read in"))?);
            if allowed.contains(&address) {
                let whole = self.place(memory)?;
                let place = self.element(whole, (address - right).abs(), word.width);
                self.write(&place, &bits, true)?;
            } else {
                self.wiring.warn(format!(
                    "`{name}` has more words than its memory takes, and the rest are not read"
                ));
            }
            address += if first <= last { 1 } else { -1 };
        }
        Ok(())
    }

    fn file_name(&mut self, node: Node<'t>) -> Result<String> {
        if let Some(name) = node.text("constant").strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Ok(name.to_owned());
        }
        let is_converted = node.kind() == "Conversion" && node.text("type") == "string";
        let bits = self.value(if is_converted { node.child("operand") } else { node })?;
        constants::characters(&bits)
            .map_or_else(|| unsupported("the name of a file that is not constant"), Ok)
    }
}

fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some(start) = text.as_bytes().windows(2).position(|pair| pair == b"//" || pair == b"/*") {
        kept += &text[..start];
        kept.push(' ');
        let end = if text[start..].starts_with("//") { "\n" } else { "*/" };
        text = text[start + 2..].split_once(end).map_or("", |(_, rest)| rest);
    }
    kept + text
}
