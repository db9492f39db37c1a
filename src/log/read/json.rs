//! Reads JSON lines. Each object is one row, and each field a column that is missing where it is absent or null.
//!
//! A field of a field is `outer.inner`, and an element of an array `list[0]`. Numbers keep their digits.

use std::borrow::Cow;
use std::fmt;
use std::io::{BufRead, BufReader, Read};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::rows::Rows;
use super::{BUFFER, Recording, Selection, unreadable};
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::Interner;
use crate::trusted::formula::after_quoted;

/// A value that lies deeper is one cell, with its text.
const DEEPEST: usize = 16;
/// Beyond this, only the names that are asked for are kept. Some logs have identifiers as their fields.
const MOST_NAMES: usize = 1 << 14;
const LONGEST_LINE: u64 = 1 << 26;

pub fn is_start(bytes: &[u8]) -> bool {
    let lines = bytes.split(|&byte| byte == b'\n').skip_while(|line| is_comment(line.trim_ascii()));
    let mut marks = lines.flatten().filter(|byte| !byte.is_ascii_whitespace());
    matches!([marks.next(), marks.next()], [Some(b'{'), Some(b'"' | b'}')] | [Some(b'['), Some(b'{')])
}

pub fn read(origin: &str, input: impl Read, selection: &Selection<'_>) -> Result<Recording> {
    let mut input = BufReader::with_capacity(BUFFER, input);
    let mut walk =
        Walk { path: String::new(), opens_arrays: selection.names.iter().any(|name| name.contains('[')) };
    let mut table: Option<Table<'_>> = None;
    let mut bytes = Vec::new();
    for line in 1.. {
        bytes.clear();
        let count = input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes);
        if count.map_err(|error| unreadable(origin, error))? == 0 {
            break;
        }
        selection.budget.check()?;
        let text = String::from_utf8_lossy(bytes.trim_ascii());
        if is_comment(text.as_bytes()) {
            continue;
        }
        let text = with_words_in_quotes(&text);
        let is_first = table.is_none();
        let table = match &mut table {
            Some(table) => table,
            None => {
                let mut names = Interner::default();
                walk.object(&text, 0, &mut |name, _| _ = names.insert(name.to_owned()))
                    .map_err(|it| no_object(origin, line, &it))?;
                table.insert(Table::new(origin, names, selection)?)
            }
        };
        match walk.object(&text, 0, &mut |name, value| table.take(name, value, selection)) {
            Ok(()) => table.end_row(origin, line)?,
            Err(error)
                if error.is_eof()
                    && !is_first
                    && !bytes.ends_with(b"\n")
                    && (bytes.len() as u64) < LONGEST_LINE =>
            {
                let warning = format!("{origin} is cut short, so line {line} is left out");
                table.rows.warnings.push(Diagnostic::new(warning));
            }
            Err(error) => return Err(no_object(origin, line, &error)),
        }
    }
    table.ok_or_else(|| Error::input(format!("{origin} is empty")))?.rows.finish()
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'#', ..] | [b'/', b'/', ..])
}

/// Python writes `NaN` and `Infinity`, which JSON does not have. As strings they mean the same in a cell.
fn with_words_in_quotes(line: &str) -> Cow<'_, str> {
    if !line.contains("NaN") && !line.contains("Infinity") {
        return line.into();
    }
    let mut mended = String::new();
    let mut rest = line;
    while let Some(first) = rest.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| rest.starts_with(word));
        let length = match word {
            Some(word) => word.len(),
            None if first == '"' => rest.len() - after_quoted(rest).map_or(0, str::len),
            None => first.len_utf8(),
        };
        let quote = if word.is_some() { "\"" } else { "" };
        mended.extend([quote, &rest[..length], quote]);
        rest = &rest[length..];
    }
    mended.into()
}

fn no_object(origin: &str, line: u64, error: &serde_json::Error) -> Error {
    let cause = error.to_string();
    let cause = cause.split(" at line ").next().unwrap_or_default();
    let error = Diagnostic::new(format!("{origin}: line {line} is no object of JSON: {cause}"));
    error.help("each line needs one whole object; `jq -c '.[]'` makes such lines of an array").into()
}

struct Table<'a> {
    rows: Rows<'a>,
    names: Interner<String>,
    /// For each name, whether it is needed, and its cell in the present row.
    is_needed: Vec<bool>,
    cells: Vec<String>,
    filled: Vec<usize>,
    /// A field that the present row has twice, with different values.
    twice: Option<usize>,
}

impl<'a> Table<'a> {
    fn new(origin: &'a str, names: Interner<String>, selection: &'a Selection<'a>) -> Result<Self> {
        let rows = Rows::new(origin, names.iter().cloned().collect(), selection)?;
        let mut is_needed = vec![false; names.len()];
        rows.needed().into_iter().for_each(|index| is_needed[index] = true);
        Ok(Table {
            rows,
            cells: vec![String::new(); names.len()],
            names,
            is_needed,
            filled: Vec::new(),
            twice: None,
        })
    }

    fn take(&mut self, name: &str, value: &str, selection: &Selection<'_>) {
        let index = match self.names.get_index_of(name) {
            Some(index) => index,
            None if self.names.len() >= MOST_NAMES && !selection.may_name(name) => return,
            None => {
                self.is_needed.push(self.rows.add_column(name.to_owned()));
                self.cells.push(String::new());
                self.names.insert_full(name.to_owned()).0
            }
        };
        if self.is_needed[index] && value != "null" {
            let string = value.starts_with('"').then(|| serde_json::from_str(value).ok()).flatten();
            let text = string.map_or(Cow::Borrowed(value), |Text(text)| text);
            if self.cells[index].is_empty() {
                self.cells[index].push_str(text.trim());
                self.filled.push(index);
            } else if self.cells[index] != text.trim() {
                self.twice = Some(index);
            }
        }
    }

    fn end_row(&mut self, origin: &str, line: u64) -> Result<()> {
        if let Some(index) = self.twice {
            return Err(Error::input(format!(
                "{origin}: line {line} has two values of `{}`",
                self.names[index]
            )));
        }
        self.rows.push(Some(line), |index| self.cells[index].as_bytes())?;
        self.filled.drain(..).for_each(|index| self.cells[index].clear());
        Ok(())
    }
}

/// Goes through the values in an object.
struct Walk {
    /// The name of the value at hand.
    path: String,
    opens_arrays: bool,
}

/// Is given the name and the JSON of each value that has no parts.
type Found<'f> = &'f mut dyn FnMut(&str, &str);

impl Walk {
    fn object(&mut self, json: &str, depth: usize, found: Found<'_>) -> serde_json::Result<()> {
        let Fields(fields) = serde_json::from_str(json)?;
        for (Text(name), value) in fields {
            self.part(&[if depth > 0 { "." } else { "" }, &name], value.get(), depth + 1, found)?;
        }
        Ok(())
    }

    fn part(
        &mut self,
        suffix: &[&str],
        json: &str,
        depth: usize,
        found: Found<'_>,
    ) -> serde_json::Result<()> {
        let length = self.path.len();
        self.path.extend(suffix.iter().copied());
        match json.as_bytes()[0] {
            b'{' if depth < DEEPEST => self.object(json, depth, found)?,
            b'[' if depth < DEEPEST && self.opens_arrays => {
                for (index, element) in serde_json::from_str::<Vec<&RawValue>>(json)?.into_iter().enumerate()
                {
                    self.part(&["[", &index.to_string(), "]"], element.get(), depth + 1, found)?;
                }
            }
            _ => found(&self.path, json),
        }
        self.path.truncate(length);
        Ok(())
    }
}

/// A string, which is copied only if it has an escape.
#[derive(serde::Deserialize)]
struct Text<'j>(#[serde(borrow)] Cow<'j, str>);

/// The fields of an object, in their order and with those that are repeated.
struct Fields<'j>(Vec<(Text<'j>, &'j RawValue)>);

impl<'j> Deserialize<'j> for Fields<'j> {
    fn deserialize<D: Deserializer<'j>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields(Vec::with_capacity(16)))
    }
}

impl<'j> Visitor<'j> for Fields<'j> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'j>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}
