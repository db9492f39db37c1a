//! Names that are shortened together, so that each keeps what tells it from the others.
//!
//! Two names first differ at one character. Each name keeps those characters before any other, then the words
//! that they are in, and then as much as fits round them, round its two ends, and round a formula's outer operator.

use std::collections::BTreeSet;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::support::printable::printable;

/// A name is compared with so many on each side in sorted order, which are those most like it.
const MOST_NEIGHBOURS: usize = 256;

/// Each of `names` made printable and at most `width` columns wide, with `…` for what is left out.
/// An indent stays, up to a quarter of the width.
pub fn shortened(names: &[String], width: usize) -> Vec<String> {
    let names = names.iter().map(|name| printable(name)).collect_vec();
    let sorted = names.iter().map(|name| name.trim_start()).sorted().dedup().collect_vec();
    let common = |(a, b): (&&str, &&str)| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
    let shared = sorted.iter().tuple_windows().map(common).collect_vec();
    let shorten = |name: &String| {
        if name.width() <= width {
            return name.clone();
        }
        let text = name.trim_start();
        let indent = (name.len() - text.len()).min(width / 4);
        let (before, after) = shared.split_at(sorted.partition_point(|&other| other < text));
        let forks = forks(before.iter().rev()).chain(forks(after.iter())).collect();
        " ".repeat(indent) + &cut(&text.chars().collect_vec(), &forks, width - indent)
    };
    names.iter().map(shorten).collect()
}

/// Where a name first differs from those on one side of it. In sorted order, two names share the least of
/// the prefixes that the neighbours between them share.
fn forks<'a>(shared: impl Iterator<Item = &'a usize>) -> impl Iterator<Item = usize> {
    let least = shared.take(MOST_NEIGHBOURS).scan(usize::MAX, |least, &length| {
        *least = length.min(*least);
        Some(*least)
    });
    least.take_while(|&length| length > 0).dedup()
}

fn cut(text: &[char], forks: &BTreeSet<usize>, width: usize) -> String {
    let is_in_word = |&at: &usize| text[at].is_alphanumeric();
    // The latest fork is with the name that is most like this one.
    let forks = forks.iter().rev().copied().filter(|&at| at < text.len()).collect_vec();
    let words = forks
        .iter()
        .flat_map(|&at| (0..at).rev().take_while(is_in_word).chain((at..text.len()).take_while(is_in_word)));
    let anchors = [0, text.len().saturating_sub(1)].into_iter().chain(outer_operator(text));
    let anchors = anchors.chain(forks.iter().copied()).collect_vec();
    let around = (0..width).cartesian_product(&anchors);
    let around = around.flat_map(|(distance, &at)| [Some(at + distance), at.checked_sub(distance)]).flatten();

    let mut kept = BTreeSet::new();
    for at in forks.iter().copied().chain(words.take(width / 2)).chain(around).filter(|&at| at < text.len()) {
        if kept.insert(at) && with_gaps(text, &kept).width() > width {
            kept.remove(&at);
        }
    }
    if width == 0 { String::new() } else { with_gaps(text, &kept) }
}

/// The first operator that stands between spaces and outside all parentheses.
fn outer_operator(text: &[char]) -> Option<usize> {
    let mut depth = 0;
    (0..text.len())
        .find(|&at| {
            depth += isize::from(text[at] == '(') - isize::from(text[at] == ')');
            depth == 0 && matches!(text[at..], [' ', '&' | '|' | '-' | '=', ..] | [' ', '<', '-', ..])
        })
        .map(|space| space + 1)
}

fn with_gaps(text: &[char], kept: &BTreeSet<usize>) -> String {
    let (mut shown, mut next) = (String::new(), 0);
    for at in kept.iter().copied().chain([text.len()]) {
        match text[next..at] {
            [] => {}
            // The mark of a gap would save nothing.
            [only] if only.is_ascii() && !kept.is_empty() => shown.push(only),
            _ => shown.push('…'),
        }
        shown.extend(text.get(at));
        next = at + 1;
    }
    shown
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn the_words_that_differ_stay() {
        let parts = iproduct!(["core0", "core1"], ["read", "write"]).collect_vec();
        let name =
            |(core, port): &(_, _)| format!("system.cluster.{core}.data_cache.{port}_port.is_valid_now");
        let short = shortened(&parts.iter().map(name).collect_vec(), 24);
        for (short, (core, port)) in short.iter().zip(parts) {
            assert!(short.contains(core) && short.contains(port), "{short}");
        }
    }

    #[test]
    fn a_formula_keeps_its_indent_and_its_outer_operator() {
        let short = shortened(&["  (door_is_closed & lift_is_called) -> F{<=9} door_is_open".into()], 24);
        assert!(short[0].starts_with("  (door") && short[0].contains(" -> "), "{short:?}");
    }

    #[test]
    fn any_name_fits_any_width() {
        let names = [
            "",
            "      ",
            "電梯の扉が開いている一",
            "電梯の扉が開いている二",
            "e\u{301}e\u{301}e\u{301}",
            "\u{1b}[2J",
            "ab",
        ];
        for width in 0..30 {
            let short = shortened(&names.map(String::from), width);
            assert!(short.iter().all(|name| name.width() <= width), "{short:?} in {width}");
            assert!(width < 4 || short[2] != short[3], "{short:?}");
        }
    }
}
