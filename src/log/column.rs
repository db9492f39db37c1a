//! The cells of one column. Equal cells share their text, so most work is done once for each value.

use rustc_hash::FxHashMap;

/// A column with more values than this is not worth searching for equal ones.
const MOST_INDEXED: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Column {
    /// All the values, and where each ends.
    text: String,
    ends: Vec<usize>,
    index: FxHashMap<Box<str>, u32>,
    /// The code of each single character, plus one. Most cells of most logs have just one.
    short: Vec<u32>,
    /// The number of the value at each position.
    pub codes: Vec<u32>,
    /// For a vector in a waveform, the indices of its most and least significant bits.
    pub range: Option<(i64, i64)>,
    /// Whether its type has whole numbers only, as a waveform's bus does. A column of a table has no type.
    pub is_whole: bool,
    /// The code of a waveform's `x`.
    pub unknown: Option<u32>,
}

impl Column {
    /// The number of a value, which is added if it is new.
    #[inline]
    pub fn code(&mut self, value: &str) -> u32 {
        if let &[character] = value.as_bytes()
            && let Some(&known @ 1..) = self.short.get(usize::from(character))
        {
            return known - 1;
        }
        self.index.get(value).copied().unwrap_or_else(|| self.add(value))
    }

    fn add(&mut self, value: &str) -> u32 {
        let code = self.ends.len() as u32;
        self.text.push_str(value);
        self.ends.push(self.text.len());
        if let &[character] = value.as_bytes() {
            self.short.resize(128, 0);
            self.short[usize::from(character)] = code + 1;
        } else if self.index.len() < MOST_INDEXED {
            self.index.insert(value.into(), code);
        }
        code
    }

    #[inline]
    pub fn push(&mut self, value: &str) {
        let code = self.code(value);
        self.codes.push(code);
    }

    pub fn value(&self, code: u32) -> &str {
        let code = code as usize;
        &self.text[code.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[code]]
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len() as u32).map(|code| self.value(code))
    }

    pub fn at(&self, position: usize) -> &str {
        self.value(self.codes[position])
    }
}
