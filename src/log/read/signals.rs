//! The signals that a waveform declares, and which of them a name stands for.
//!
//! A signal answers to its full path, and to every end of that which starts at a scope. A name that fits several
//! signals fits none, unless they are the pieces of one bus, as `n[2]`, `n[1]` and `n[0]` are.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::trusted::expression::BitRange;

/// No real vector is wider, and a damaged declaration must not fill the memory.
pub const WIDEST: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unsigned,
    Signed,
    /// It happens at an instant, and has no value in between.
    Event,
    /// A real number or a string.
    Text,
}

/// The name and the bits of each member of an enumeration.
pub type Members = Arc<[(String, String)]>;

/// A signal as the file declares it.
pub struct Declared {
    /// With its scopes, and without its range.
    pub path: String,
    /// The same for all names of one signal.
    pub id: usize,
    pub width: usize,
    pub range: BitRange,
    pub kind: Kind,
    pub members: Option<Members>,
}

impl Declared {
    /// `name` may end in a range, or in the index of the one bit that it is.
    pub fn new(scopes: &[String], name: &str, id: usize, width: usize, kind: Kind) -> Declared {
        let name = name.trim_start_matches('\\').replace(' ', "");
        let width = width.clamp(1, WIDEST);
        let ranged = indexed(&name).and_then(|(name, range)| {
            let (most, least) = range.split_once(':')?;
            Some((name, (most.parse::<i32>().ok()?.into(), least.parse::<i32>().ok()?.into())))
        });
        let (name, range) = ranged.unwrap_or((&name, (width as i64 - 1, 0)));
        let path = scopes.iter().map(String::as_str).chain([name]).join(".");
        Declared { path, id, width, range, kind, members: None }
    }

    /// The path of the bus that it may be a piece of, and its indices in that.
    fn as_piece(&self) -> (&str, BitRange) {
        let bit = indexed(&self.path).filter(|_| self.width == 1);
        let bit = bit.and_then(|(bus, index)| Some((bus, i64::from(index.parse::<i32>().ok()?))));
        bit.map_or((&self.path, self.range), |(bus, index)| (bus, (index, index)))
    }
}

/// The two parts of `name[index]`.
fn indexed(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.rsplit_once('[')
}

/// What a name stands for.
pub struct Found<'a> {
    /// The most significant first.
    pub pieces: Vec<&'a Declared>,
    pub range: BitRange,
    /// The bit that the name takes, counted from the least significant.
    pub bit: Option<usize>,
}

pub struct Directory<'a> {
    /// By the last word of their paths, without indices.
    signals: FxHashMap<&'a str, Vec<&'a Declared>>,
}

fn last_word(path: &str) -> &str {
    let word = path.rsplit('.').next().unwrap_or(path);
    word.split('[').next().unwrap_or(word)
}

fn ends_with(path: &str, name: &str) -> bool {
    path.strip_suffix(name).is_some_and(|scopes| scopes.is_empty() || scopes.ends_with('.'))
}

impl<'a> Directory<'a> {
    pub fn new(all: &'a [Declared]) -> Self {
        let mut signals: FxHashMap<_, Vec<_>> = FxHashMap::default();
        all.iter().for_each(|signal| signals.entry(last_word(&signal.path)).or_default().push(signal));
        Directory { signals }
    }

    /// All that `name` may mean. A full path goes before the ends of others.
    pub fn find(&self, name: &str) -> Vec<Found<'a>> {
        let mut found = self.whole(name);
        if let Some((bus, Ok(index))) = indexed(name).map(|(bus, index)| (bus, index.parse::<i64>()))
            && found.is_empty()
        {
            found = self.whole(bus);
            found.retain(|Found { range: (most, least), .. }| {
                (*most.min(least)..=*most.max(least)).contains(&index)
            });
            found.iter_mut().for_each(|it| it.bit = Some(index.abs_diff(it.range.1) as usize));
        }
        let ids = |it: &Found<'_>| it.pieces.iter().map(|piece| piece.id).collect_vec();
        found.into_iter().unique_by(|it| (ids(it), it.bit)).collect()
    }

    fn whole(&self, name: &str) -> Vec<Found<'a>> {
        let meaning = |signal: &'a Declared| {
            let (bus, range) = signal.as_piece();
            let own = ends_with(&signal.path, name).then_some((signal.path.as_str(), signal.range, signal));
            own.or_else(|| ends_with(bus, name).then_some((bus, range, signal)))
        };
        let alike = self.signals.get(last_word(name)).into_iter().flatten().copied();
        let mut named =
            alike.filter_map(meaning).unique_by(|&(path, range, it)| (path, range, it.id)).collect_vec();
        if named.iter().any(|&(path, ..)| path == name) {
            named.retain(|&(path, ..)| path == name);
        }
        named.sort_by_key(|&(path, (most, _), _)| (path, -most));
        let mut found = Vec::new();
        for same in named.chunk_by(|one, other| one.0 == other.0) {
            let is_bits = |&(_, (most, least), it): &(_, BitRange, &Declared)| {
                it.kind == Kind::Unsigned && most - least + 1 == it.width as i64
            };
            let adjoin =
                same.iter().tuple_windows().all(|((_, upper, _), (_, lower, _))| upper.1 == lower.0 + 1);
            let range = (same[0].1.0, same[same.len() - 1].1.1);
            if adjoin && same.iter().all(is_bits) && range.0 - range.1 < WIDEST as i64 {
                found.push(Found { pieces: same.iter().map(|it| it.2).collect(), range, bit: None });
            } else {
                // A bus with a hole in it is no number.
                let is_whole = |it: &&(&str, _, &Declared)| it.0 == it.2.path;
                found.extend(same.iter().filter(is_whole).map(|it| Found {
                    pieces: vec![it.2],
                    range: it.1,
                    bit: None,
                }));
            }
        }
        found
    }
}
