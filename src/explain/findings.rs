//! The lines that tell what a review has found, and what a log shows.

use itertools::Itertools;

use super::counted;
use crate::log::Log;
use crate::solve::{Finding, Measurement, Places, Review};
use crate::support::printable::clipped;

const LONGEST_FORMULA: usize = 300;

/// Each with its label. An empty label continues the one before.
type Lines = Vec<(&'static str, String)>;

/// The rest of the verdict's sentence.
pub fn gist(review: &Review) -> String {
    let all = counted(review.requirements.len(), "requirement");
    if let Some(conflict) = &review.conflict {
        return format!("because {} of the {all} cannot be met", conflict.members.len());
    }
    let doubts = [(review.never_triggered.len(), "never triggered"), (review.redundant.len(), "redundant")];
    let doubts = doubts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {} {what}", if *count == 1 { "is" } else { "are" }));
    match doubts.collect_vec().join(" and ") {
        doubts if !doubts.is_empty() => format!("for the {all} together, but {doubts}"),
        _ if review.undecided.is_empty() && review.triggered.is_empty() => {
            format!("for the {all} together; none is redundant")
        }
        _ if review.undecided.is_empty() => {
            format!("for the {all} together; each trigger can occur, and none is redundant")
        }
        _ => format!("for the {all} together"),
    }
}

pub fn of_review(review: &Review) -> Lines {
    let quoted = |name: &String| {
        let formula =
            review.requirements.iter().find(|(own, _)| own == name).map_or("", |(_, formula)| formula);
        ("", format!("  {name}: {}", clipped(formula, LONGEST_FORMULA)))
    };
    let mut lines = Lines::new();
    let mut add = |label, sentence: String, subject: Option<&String>, finding: &Finding| {
        lines.push((label, sentence + if finding.minimal { "" } else { " (not known to be minimal)" }));
        lines.extend(subject.into_iter().chain(&finding.members).unique().map(quoted));
    };
    if let Some(conflict) = &review.conflict {
        add("conflict", format!("no trace satisfies {}", conflict.members.join(", ")), None, conflict);
    }
    for (name, finding) in &review.never_triggered {
        let cause = if finding.members.is_empty() {
            "is contradictory".into()
        } else {
            format!("is prevented by {}", finding.members.join(", "))
        };
        add("untriggered", format!("the trigger of {name} {cause}"), Some(name), finding);
    }
    for (name, finding) in &review.redundant {
        let cause = if finding.members.is_empty() {
            "is true of every trace".into()
        } else {
            format!("follows from {}", finding.members.join(", "))
        };
        add("redundant", format!("{name} {cause}"), Some(name), finding);
    }
    lines.extend(review.undecided.iter().map(|question| ("undecided", question.clone())));
    lines
}

pub fn of_log(log: &Log, measurement: &Measurement) -> Lines {
    let at = |places: &Places| match places.count {
        1 => format!("at {}", log.place(places.position)),
        count => format!("at {count} positions, first at {}", log.place(places.position)),
    };
    let mut lines = vec![("log", format!("{}, {}", log.origin, counted(log.length, "position")))];
    lines.extend(measurement.violations.iter().map(|places| ("violated", at(places))));
    lines.extend(
        measurement.worst.iter().map(|(name, places)| ("worst", format!("{name} is set {}", at(places)))),
    );
    lines.extend(
        measurement
            .pending
            .iter()
            .map(|places| ("pending", format!("when the log ends, for what began {}", at(places)))),
    );
    lines
}
