//! The lines of a source that a diagnostic shows.
//!
//! A source may be hundreds of megabytes on one line, so a snippet keeps only a window round each
//! place. To the renderer it is a small file whose lines carry their original numbers.

use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label, LabelStyle};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, Config};

use super::wording::Audience;

/// The most bytes that are shown of one line.
const WINDOW: usize = 100;
/// How many of them stand before the place, where the line is cut.
const LEAD: usize = 30;
const CUT: &str = "...";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snippet {
    pub name: String,
    /// The windows, one a line.
    text: String,
    lines: Vec<Line>,
    /// Their ranges point into `text`.
    labels: Vec<Label<()>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Line {
    /// The part of the source that is shown.
    window: Range<usize>,
    /// The line in the snippet's text, and where the window starts there.
    range: Range<usize>,
    window_start: usize,
    /// The line and the column in the source at which the window starts.
    number: usize,
    column: usize,
}

impl Snippet {
    /// The first label is the main one. A span is moved into `source`, and cut at the end of its window.
    pub fn new(name: &str, source: &str, labels: &[(Range<usize>, String)]) -> Self {
        let mut snippet = Snippet { name: name.to_owned(), ..Snippet::default() };
        let mut labels: Vec<_> = labels.iter().enumerate().collect();
        labels.sort_by_key(|(_, (span, _))| span.start);
        // The end of the input is shown after its last word, not on an empty line.
        let last = source.trim_end().len();
        for (index, (span, message)) in labels {
            let start = boundary(source, span.start.min(last));
            let shows_start = |line: &Line| start + LEAD <= line.window.end || is_rest(source, line, start);
            if !snippet.lines.last().is_some_and(shows_start) {
                snippet.add_line(source, start);
            }
            let line = &snippet.lines[snippet.lines.len() - 1];
            let end = boundary(source, span.end.clamp(start, line.window.end));
            let moved = |offset: usize| offset - line.window.start + line.window_start;
            let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
            snippet.labels.push(Label::new(style, (), moved(start)..moved(end)).with_message(message));
        }
        snippet
    }

    fn add_line(&mut self, source: &str, place: usize) {
        let first = source[..place].rfind('\n').map_or(0, |newline| newline + 1);
        let end = source[place..].find(['\r', '\n']).map_or(source.len(), |length| place + length);
        let from = place.saturating_sub(LEAD).min(end.saturating_sub(WINDOW));
        let from = if from <= first + CUT.len() { first } else { boundary(source, from) };
        let window = from..boundary(source, end.min(from + WINDOW + CUT.len()).max(place));

        let start = self.text.len();
        self.text.push_str(if window.start > first { CUT } else { "" });
        let window_start = self.text.len();
        self.text.extend(source[window.clone()].chars().map(printable));
        self.text.push_str(if window.end < end { CUT } else { "" });
        self.text.push('\n');

        let number = 1 + source[..first].matches('\n').count();
        let column = 1 + source[first..window.start].chars().count();
        self.lines.push(Line { window, range: start..self.text.len(), window_start, number, column });
    }

    /// The place, the marked lines and the `note`; nothing if there is no label.
    pub fn render(&self, audience: Audience, note: Option<String>) -> Option<String> {
        self.labels.first()?;
        let diagnostic = Diagnostic::error().with_labels(self.labels.clone()).with_notes_iter(note);
        let named = Snippet { name: audience.source(&self.name).to_owned(), ..self.clone() };
        let picture = term::emit_into_string(&Config::default(), &named, &diagnostic).ok()?;
        let (_heading, rest) = picture.split_once('\n')?;
        Some(rest.trim_end().to_owned())
    }

    /// The line and the column of the main label, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        let offset = self.labels.iter().find(|label| label.style == LabelStyle::Primary)?.range.start;
        let location = self.location((), offset).ok()?;
        Some((location.line_number, location.column_number))
    }

    fn line(&self, index: usize) -> Result<&Line, files::Error> {
        self.lines.get(index).ok_or(files::Error::LineTooLarge { given: index, max: self.lines.len() })
    }
}

/// Whether `line` shows everything from `place` to the end of its line.
fn is_rest(source: &str, line: &Line, place: usize) -> bool {
    let next = source[line.window.end..].chars().next();
    place <= line.window.end && matches!(next, None | Some('\r' | '\n'))
}

/// The last character boundary up to `offset`.
fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
}

/// Keeps control characters from the terminal. The stand-in has as many bytes, so spans stay right.
pub fn printable(character: char) -> char {
    match character {
        _ if character == '\t' || !character.is_control() => character,
        _ if character.is_ascii() => '?',
        _ => '¿',
    }
}

impl<'a> Files<'a> for Snippet {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.text)
    }

    fn line_index(&self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.lines.iter().rposition(|line| line.range.start <= offset).unwrap_or(0))
    }

    fn line_range(&self, (): (), index: usize) -> Result<Range<usize>, files::Error> {
        Ok(self.line(index)?.range.clone())
    }

    fn line_number(&self, (): (), index: usize) -> Result<usize, files::Error> {
        Ok(self.line(index)?.number)
    }

    fn column_number(&self, (): (), index: usize, offset: usize) -> Result<usize, files::Error> {
        let line = self.line(index)?;
        Ok(line.column + files::column_index(&self.text, line.window_start..line.range.end, offset))
    }
}

#[cfg(test)]
mod tests {
    use crate::support::error::Diagnostic;

    #[test]
    fn shows_each_place_under_its_own_line_number() {
        let source = format!("one\r\n\ttwo größe\r\n{}three \x1b[0m\r\n", "\n".repeat(9));
        let diagnostic = Diagnostic::new("wrong").at(28..33, "here").at(10..17, "and here").help("mend it");
        insta::assert_snapshot!(diagnostic.in_source("a b.phs", &source));
    }

    #[test]
    fn cuts_long_lines_to_windows() {
        let source = format!("{0}first{0}second{0}", "é ".repeat(10_000));
        let diagnostic = Diagnostic::new("wrong").at(30_000..30_005, "here").at(60_005..90_000, "from here");
        insta::assert_snapshot!(diagnostic.in_source("long", &source));
    }

    #[test]
    fn without_a_place_only_the_help_follows() {
        let diagnostic = Diagnostic::new("wrong").help("mend it");
        assert_eq!(diagnostic.in_source("a", "text").to_string(), "wrong\n  = help: mend it");
    }

    #[test]
    fn any_span_is_shown() {
        let long = format!("{}\n→", "→".repeat(60));
        for source in ["", "\n", "é→\r\n\r\n𝔸\rb\n", &long] {
            let offsets = || (0..source.len() + 3).chain([usize::MAX]);
            for (start, end) in itertools::iproduct!(offsets(), offsets().step_by(5)) {
                let diagnostic = Diagnostic::new("wrong").at(start..end, "here").at(end..start, "there");
                let text = diagnostic.in_source("a", source).to_string();
                assert!(text.contains(" here") && text.contains(" there"), "{start}..{end}: {text}");
            }
        }
    }
}
