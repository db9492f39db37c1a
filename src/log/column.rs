//! The cells of one column. Equal cells share their text, so most work is done once for each value.

use std::hash::BuildHasher;

use encoding_rs::WINDOWS_1252;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::trusted::expression::BitRange;

/// A column with more values than this is not worth searching for equal ones.
const MOST_INDEXED: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Column {
    values: Values,
    index: HashTable<u32>,
    /// The code of each single character, plus one. Most cells of most logs have just one.
    short: Vec<u32>,
    /// The number of the value at each position.
    pub codes: Vec<u32>,
    /// Whether equal cells must have one code, however many values there are.
    is_key: bool,
    /// For a vector in a waveform, the indices of its most and least significant bits.
    pub range: Option<BitRange>,
    /// Whether its type has whole numbers only, as a waveform's bus does. A column of a table has no type.
    pub is_whole: bool,
    /// Whether it is a vector of several bits that is read without a sign.
    pub is_unsigned: bool,
    /// The code of a waveform's `x`.
    pub unknown: Option<u32>,
    /// The values that are members of an enumeration.
    pub members: FxHashMap<u32, Member>,
}

/// A value that has both a name and a number.
#[derive(Clone)]
pub struct Member {
    pub name: String,
    pub number: String,
}

/// All the values in one text, and where each ends.
#[derive(Clone, Default)]
struct Values {
    text: String,
    ends: Vec<usize>,
}

impl Values {
    #[inline]
    fn span(&self, code: u32) -> std::ops::Range<usize> {
        (code as usize).checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[code as usize]
    }

    #[inline]
    fn bytes(&self, code: u32) -> &[u8] {
        &self.text.as_bytes()[self.span(code)]
    }
}

impl Column {
    pub fn of_keys() -> Column {
        Column { is_key: true, ..Column::default() }
    }

    /// The number of a value, which is added if it is new. What is not UTF-8 is taken as Windows-1252.
    #[inline]
    pub fn code(&mut self, value: &[u8]) -> u32 {
        if let &[character] = value
            && let Some(&known @ 1..) = self.short.get(usize::from(character))
        {
            return known - 1;
        }
        let hash = FxBuildHasher.hash_one(value);
        let known = self.index.find(hash, |&code| self.values.bytes(code) == value);
        known.copied().unwrap_or_else(|| self.add(value, hash))
    }

    fn add(&mut self, value: &[u8], hash: u64) -> u32 {
        let Ok(text) = str::from_utf8(value) else {
            return self.code(WINDOWS_1252.decode_without_bom_handling(value).0.as_bytes());
        };
        let code = self.values.ends.len() as u32;
        self.values.text.push_str(text);
        self.values.ends.push(self.values.text.len());
        if let &[character] = value {
            self.short.resize(128, 0);
            self.short[usize::from(character)] = code + 1;
        } else if self.is_key || self.index.len() < MOST_INDEXED {
            self.index.insert_unique(hash, code, |&code| FxBuildHasher.hash_one(self.values.bytes(code)));
        }
        code
    }

    #[inline]
    pub fn push(&mut self, value: &[u8]) {
        let code = self.code(value);
        self.codes.push(code);
    }

    pub fn value(&self, code: u32) -> &str {
        &self.values.text[self.values.span(code)]
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.values.ends.len() as u32).map(|code| self.value(code))
    }

    pub fn at(&self, position: usize) -> &str {
        self.value(self.codes[position])
    }

    /// A cell as a person would be shown it: a member by its name.
    pub fn shown(&self, position: usize) -> &str {
        self.members.get(&self.codes[position]).map_or_else(|| self.at(position), |member| &member.name)
    }

    /// Whether a value is missing wherever it is read. Other words, such as `NA`, are missing only as numbers.
    pub fn is_blank(&self, code: u32) -> bool {
        self.unknown == Some(code)
            || ["", "nan"].iter().any(|blank| self.value(code).eq_ignore_ascii_case(blank))
    }
}
