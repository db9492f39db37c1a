//! An outcome in the terminal. The text has colours, which the console drops where they are unwanted.

mod chart;

use anstyle::{AnsiColor, Style};
use itertools::Itertools;

use super::timeline::Timeline;
use super::{Explained, Illustration, Story, findings, summary};
use crate::solve::Subject;
use crate::support::printable::printable;

const NARROWEST: usize = 40;
const FAINT: Style = Style::new().dimmed();
const GOOD: Style = AnsiColor::Green.on_default();
const BAD: Style = AnsiColor::Red.on_default();
const NOTABLE: Style = AnsiColor::Yellow.on_default();

/// The lines that tell a story in `width` columns. Those that are meant to be copied are not broken.
pub fn render(Explained { story, illustrations }: &Explained<'_>, width: usize) -> String {
    let width = width.max(NARROWEST);
    let (word, is_good) = story.headline();
    let colour = if story.is_in_doubt() { NOTABLE } else { truth_style(is_good) };
    let mut lines = vec![format!("{} {}", paint(colour.bold(), word), printable(&summary::sentence(story)))];
    let facts = story.outcome.review.iter().flat_map(findings::of_review).chain(summary::facts(story));
    lines.extend(facts.map(|(label, text)| fact(label, &text)));

    for illustration in *illustrations {
        let (chart, notes) = chart::draw(&Timeline::new(story, illustration), width);
        lines.extend([String::new(), wrapped(&illustration.heading, "", width), String::new()]);
        lines.extend(chart);
        let notes = notes.iter().map(|note| paint(FAINT, wrapped(note, "  ", width)));
        let below = notation(story, illustration, width).into_iter().chain(notes).collect_vec();
        if !below.is_empty() {
            lines.push(String::new());
            lines.extend(below);
        }
    }
    lines.join("\n") + "\n"
}

/// The trace over the formula's propositions as `eval` reads it, if that is news and is short.
fn notation(story: &Story<'_>, illustration: &Illustration, width: usize) -> Option<String> {
    let witness = &illustration.witness;
    if matches!(story.subject, Subject::Lasso(_)) || witness.finite || witness.trace.letters.len() > width {
        return None;
    }
    let (mut trace, atoms) = (witness.trace.clone(), story.formula.props.len());
    trace.props.truncate(atoms);
    for letter in &mut trace.letters {
        *letter = letter.iter().filter(|&prop| prop < atoms).collect();
    }
    let text = printable(&if witness.theory.is_some() || !witness.counts.is_empty() {
        witness.notation()
    } else {
        trace.to_string()
    });
    (text.chars().count() + 9 <= width).then(|| format!("  {}  {text}", paint(FAINT, "trace")))
}

fn fact(label: &str, text: &str) -> String {
    format!("  {}  {}", paint(FAINT, format_args!("{label:<11}")), printable(text))
}

fn wrapped(text: &str, indent: &str, width: usize) -> String {
    // A line does not break inside `u = 3`.
    const GLUED: &str = "\u{a0}=\u{a0}";
    let options = textwrap::Options::new(width).initial_indent(indent).subsequent_indent(indent);
    textwrap::fill(&printable(text).replace(" = ", GLUED), options).replace(GLUED, " = ")
}

fn truth_style(truth: bool) -> Style {
    if truth { GOOD } else { BAD }
}

fn paint(style: Style, text: impl std::fmt::Display) -> String {
    format!("{style}{text}{style:#}")
}
