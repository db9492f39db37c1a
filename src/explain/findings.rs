//! The lines that tell what a review has found.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::counted;
use crate::solve::{Clash, Finding, Review};
use crate::support::printable::clipped;
use crate::trusted::certificate::Verdict;

const LONGEST_FORMULA: usize = 300;
const MOST_NAMES: usize = 8;

/// Each with its label. An empty label continues the one before.
type Lines = Vec<(&'static str, String)>;

/// The findings of one kind.
pub struct Group {
    /// One word, for the margin.
    pub label: &'static str,
    pub title: &'static str,
    /// Whether they are faults of the set, and not only doubts.
    pub is_grave: bool,
    /// Each is a sentence, and the requirements that it names, each with its text.
    pub entries: Vec<(String, Vec<(String, String)>)>,
}

/// The rest of the verdict's sentence.
pub fn gist(review: &Review) -> String {
    let all = counted(review.requirements.len(), "requirement");
    let all = if review.unread.is_empty() { all } else { format!("{all} that could be read") };
    if let Some(conflict) = &review.conflict {
        return format!("because {} of the {all} cannot be met", conflict.members.len());
    }
    let counts = [
        (review.never_triggered.len(), "is never triggered", "are never triggered"),
        (review.clashes.len(), "pair clashes", "pairs clash"),
        (review.redundant.len(), "is redundant", "are redundant"),
        (review.undecided.len(), "question is undecided", "questions are undecided"),
    ];
    let doubts = counts.iter().filter(|(count, ..)| *count > 0);
    let doubts = doubts.map(|&(count, one, many)| format!("{count} {}", if count == 1 { one } else { many }));
    let triggers = review.requirements.len() - review.without_trigger.len();
    let together = format!("for the {all} together");
    match (&doubts.collect_vec()[..], triggers) {
        ([], 0) => format!("{together}; none is redundant"),
        ([], 1) => format!("{together}; the one trigger can occur, and none is redundant"),
        ([], _) => {
            format!("{together}; each of {triggers} triggers can occur, no two clash, and none is redundant")
        }
        ([only], _) => format!("{together}, but {only}"),
        ([others @ .., last], _) => format!("{together}, but {} and {last}", others.join(", ")),
    }
}

/// Those that have any entry, the gravest first.
pub fn groups(review: &Review) -> Vec<Group> {
    let mut texts = FxHashMap::default();
    for ((name, formula), sentence) in review.requirements.iter().zip(&review.sentences) {
        texts.entry(name).or_insert(sentence.as_ref().unwrap_or(formula));
    }
    let entry = |sentence: String, subjects: &[&String], finding: &Finding| {
        let quoted = |name: &String| {
            (
                name.clone(),
                texts.get(name).map_or(String::new(), |it| clipped(it, LONGEST_FORMULA).to_string()),
            )
        };
        let named = subjects.iter().copied().chain(&finding.members).unique();
        (
            sentence + if finding.minimal { "" } else { " (not known to be minimal)" },
            named.map(quoted).collect(),
        )
    };
    let cause = |finding: &Finding, alone: &str, with: &str| match &finding.members[..] {
        [] => alone.to_owned(),
        members => format!("{with} {}", members.join(", ")),
    };
    let conflict = |it: &Finding| entry(format!("no trace satisfies {}", it.members.join(", ")), &[], it);
    let untriggered = |(name, it): &(String, Finding)| {
        entry(
            format!("the trigger of {name} {}", cause(it, "is contradictory", "is prevented by")),
            &[name],
            it,
        )
    };
    let clash = |Clash { first, second, finding, condition, .. }: &Clash| {
        let others = finding.members.iter().filter(|&name| name != first && name != second).join(", ");
        let given = if others.is_empty() { others } else { format!(", given {others}") };
        let step = clipped(condition, LONGEST_FORMULA);
        entry(
            format!("{first} and {second} cannot share a step with {step}{given}"),
            &[first, second],
            finding,
        )
    };
    let redundant = |(name, it): &(String, Finding)| {
        entry(format!("{name} {}", cause(it, "is true of every trace", "follows from")), &[name], it)
    };
    let mut undecided = review.undecided.iter().take(MOST_NAMES).cloned().collect_vec();
    undecided.extend(more(review.undecided.len()));
    let group = |label, title, is_grave, entries| Group { label, title, is_grave, entries };
    let mut groups = vec![
        group("conflict", "Conflict", true, review.conflict.iter().map(conflict).collect()),
        group(
            "untriggered",
            "Never triggered",
            true,
            review.never_triggered.iter().map(untriggered).collect(),
        ),
        group("clash", "Clashes", true, review.clashes.iter().map(clash).collect()),
        group("redundant", "Redundant", false, review.redundant.iter().map(redundant).collect()),
        group("undecided", "Undecided", false, undecided.into_iter().map(|it| (it, Vec::new())).collect()),
    ];
    groups.retain(|group| !group.entries.is_empty());
    groups
}

/// The groups, as lines.
pub fn of_review(review: &Review) -> Lines {
    let mut lines = Lines::new();
    for Group { label, entries, .. } in groups(review) {
        for (sentence, named) in entries {
            lines.push((label, sentence));
            lines.extend(named.into_iter().map(|(name, text)| ("", format!("  {name}: {text}"))));
        }
    }
    lines
}

/// What a review did not check.
pub fn reservations(review: &Review, verdict: Verdict) -> Lines {
    let listed = |names: Vec<&String>| {
        let shown = names.iter().take(MOST_NAMES).join(", ");
        format!(
            "{}: {}",
            counted(names.len(), "requirement"),
            [shown].into_iter().chain(more(names.len())).join(" ")
        )
    };
    let mut lines = Lines::new();
    if !review.unread.is_empty() {
        lines.push(("unread", listed(review.unread.iter().map(|(name, _)| name).collect())));
    }
    if verdict == Verdict::Sat {
        if !review.without_trigger.is_empty() {
            lines.push(("no trigger", listed(review.without_trigger.iter().collect())));
        }
        lines.push(("note", "even a set with no finding may be impossible to implement".into()));
    }
    lines
}

fn more(count: usize) -> Option<String> {
    (count > MOST_NAMES).then(|| format!("and {} more, which --json lists", count - MOST_NAMES))
}
