//! Lists that stand for sets and maps.
//!
//! If a list could have a key twice, the checker might look up one entry and check the other. So a
//! [`Distinct`] cannot be read, or built, with a repeated key.

use std::hash::Hash;
use std::ops::Deref;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;

/// An entry of a set or a map.
pub trait Entry {
    /// What no two entries share. For a member of a set, that is all of it.
    fn key(&self) -> impl Eq + Hash;
}

/// A list in which no two entries have the same key.
#[derive(Clone, Debug, Serialize)]
pub struct Distinct<T>(Vec<T>);

macro_rules! own_keys {
    ($($member:ty),*) => {
        $(impl Entry for $member {
            fn key(&self) -> impl Eq + Hash {
                self
            }
        })*
    };
}
own_keys!(u32, usize, (usize, usize), Lit, Bits);

/// For each entry, whether it is the first with its key.
fn firsts<T: Entry>(entries: &[T]) -> impl Iterator<Item = bool> {
    let mut seen = FxHashSet::default();
    entries.iter().map(move |entry| seen.insert(entry.key()))
}

impl<'de, T: Entry + Deserialize<'de>> Deserialize<'de> for Distinct<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entries = Vec::deserialize(deserializer)?;
        if let Some(index) = firsts(&entries).position(|is_first| !is_first) {
            return Err(de::Error::custom(format!("entry {index} of a list repeats an earlier key")));
        }
        Ok(Distinct(entries))
    }
}

/// Keeps the first entry for each key.
impl<T: Entry> FromIterator<T> for Distinct<T> {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        let mut entries = Vec::from_iter(entries);
        let mut is_first = firsts(&entries).collect_vec().into_iter();
        entries.retain(|_| is_first.next() == Some(true));
        Distinct(entries)
    }
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Distinct(Vec::new())
    }
}

impl<T> Deref for Distinct<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

#[cfg(test)]
impl<T: Entry, const N: usize> From<[T; N]> for Distinct<T> {
    fn from(entries: [T; N]) -> Self {
        entries.into_iter().collect()
    }
}

/// Tests forge certificates in place.
#[cfg(test)]
impl<T> std::ops::DerefMut for Distinct<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
