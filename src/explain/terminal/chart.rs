//! A timeline in characters: a label on the left of each row, and the positions in columns.

use anstyle::{AnsiColor, Style};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{FAINT, NOTABLE, paint, truth_style};
use crate::explain::reasons::{Extent, Reason};
use crate::explain::related::FOR_EVER;
use crate::explain::timeline::layout::{Scale, Slot, blocks, runs};
use crate::explain::timeline::{Cell, Changes, Column, Row, ShortValues, Timeline, WIDEST_CELL, shortened};
use crate::support::printable::printable;

const HIGH: Style = AnsiColor::Cyan.on_default();
/// The indent, and the gap after the labels.
const MARGINS: usize = 4;
/// Room on the right for an arrow and `false`.
const TRUTH: usize = 8;
/// Up to this many blocks, it is worth trying which width of the labels suits them best.
const FEW_BLOCKS: usize = 8;

/// One block of the picture.
struct Chart<'a> {
    timeline: &'a Timeline<'a>,
    slots: &'a [Slot],
    short_values: &'a ShortValues,
    widths: Widths,
}

#[derive(Clone, Copy)]
struct Widths {
    label: usize,
    /// All that is to the right of the labels.
    picture: usize,
}

/// The lines of the picture, and the notes on it.
pub fn draw(timeline: &Timeline<'_>, width: usize) -> (Vec<String>, Vec<String>) {
    let labels = timeline.labels();
    let own_label = timeline.illustration.place.map_or(0, |(word, _)| word.len()).max("repeat".len());
    let widest =
        |labels: &[String]| labels.iter().map(|it| printable(it).width()).fold(own_label, usize::max);
    // Subformulas are sure of a quarter of the width, and the names of rows of a third.
    let least = widest(&labels).min(width / 4).max(widest(&labels[..timeline.rows.len()]).min(width / 3));
    let shared = width - MARGINS - if timeline.illustration.reasons.is_empty() { 0 } else { TRUTH };
    let value = WIDEST_CELL.min(shared - least - 1);
    let (of_heading, of_value) =
        (|text: &str| text.width().max(2) + 1, |text: &str| printable(text).width().min(value) + 1);
    let scale = |label: usize| Scale { room: shared - label, heading: &of_heading, value: &of_value };
    let columns = timeline.columns(&scale(least));

    // Labels get more, up to half of the width, as long as that costs no further block.
    let tightest = blocks(timeline, &columns, &scale(least));
    let most = if tightest.len() <= FEW_BLOCKS { widest(&labels).min(width / 2) } else { least };
    let is_as_good = |(label, blocks): &(usize, Vec<Vec<Slot>>)| {
        blocks.len() <= tightest.len() && blocks.iter().flatten().all(|slot| label + slot.right <= shared)
    };
    let mut wider = (least + 1..=most).rev().map(|label| (label, blocks(timeline, &columns, &scale(label))));
    let (label, blocks) = wider.find(is_as_good).unwrap_or((least, tightest));

    let short_values = &timeline.short_values(&columns, value);
    let widths = Widths { label, picture: width - MARGINS - label };
    let (names, subformulas) = labels.split_at(timeline.rows.len());
    let (names, subformulas) = (shortened(names, label), shortened(subformulas, width - MARGINS));
    let pictures = blocks
        .iter()
        .map(|slots| Chart { timeline, slots, short_values, widths }.lines(&names, &subformulas));
    (pictures.collect_vec().join(&String::new()), timeline.notes(&columns))
}

impl Chart<'_> {
    fn lines(&self, names: &[String], subformulas: &[String]) -> Vec<String> {
        let (timeline, illustration) = (self.timeline, self.timeline.illustration);
        let line = |style, label: &str, picture: String| {
            format!("  {}  {picture}", paint(style, padded(label, self.widths.label)))
        };
        let headings =
            self.slots.iter().map(|slot| padded(&timeline.heading(slot.column), slot.width())).join("");
        let mut lines = vec![line(FAINT, timeline.axis(), paint(FAINT, headings.trim_end()))];
        lines.extend(
            names.iter().zip(&timeline.rows).map(|(name, row)| line(Style::new(), name, self.values(row))),
        );

        let (word, place) = illustration.place.unzip();
        let pointer = self.slots.iter().find(|slot| place.is_some_and(|at| slot.column.meets(at, at)));
        let marks = [
            (NOTABLE, "repeat", self.brackets(|at| timeline.turn_of_segment(at))),
            (FAINT, "loop", self.brackets(|at| timeline.turn_of_loop(at))),
            (
                NOTABLE,
                word.unwrap_or_default(),
                pointer.map(|slot| " ".repeat(slot.left) + "▲").unwrap_or_default(),
            ),
        ];
        let marks = marks.into_iter().filter(|(.., picture)| !picture.is_empty());
        lines.extend(marks.map(|(style, label, picture)| line(style, label, paint(style, picture))));

        let reasons =
            subformulas.iter().zip(&illustration.reasons).map(|(label, (_, reason))| (label, reason));
        let mut reasons = reasons
            .filter(|(_, reason)| self.slots.iter().any(|slot| slot.column.meets(reason.first, reason.last)))
            .peekable();
        lines.extend(reasons.peek().map(|_| String::new()));
        lines.extend(reasons.map(|(label, reason)| self.reason(label, reason)));
        lines
    }

    /// A bit is drawn at each step, and across a fold. A text is followed by a line for as long as it stays.
    fn values(&self, row: &(Row<'_>, Changes)) -> String {
        let draw = |(cell, run): (Option<Cell>, &[Slot])| {
            let (style, sign) = match &cell {
                Some(Cell::Text(text)) => return lasting(&self.short_values.of(text), run),
                Some(Cell::Bit(true)) => (HIGH, "■"),
                Some(Cell::Bit(false)) => (FAINT, "·"),
                None => (FAINT, "…"),
            };
            let signs = |slot: &Slot| {
                let count = if slot.column.is_fold && cell.is_some() { slot.width() - 1 } else { 1 };
                paint(style, sign.repeat(count)) + &" ".repeat(slot.width() - count)
            };
            run.iter().map(signs).join("")
        };
        let runs = runs(self.slots, |column| self.timeline.throughout(row, column));
        runs.into_iter().map(draw).join("").trim_end().to_owned()
    }

    /// Each with its width, which includes the space after it.
    fn columns(&self) -> impl Iterator<Item = (Column, usize)> {
        self.slots.iter().map(|slot| (slot.column, slot.width()))
    }

    /// A bracket under each stretch. `stretch` gives the one that a position is in.
    fn brackets(&self, stretch: impl Fn(usize) -> Option<(usize, usize)>) -> String {
        let draw = |(column, width): (Column, usize)| match stretch(column.first) {
            None => " ".repeat(width),
            Some(_) if column.is_fold => "┄".repeat(width),
            Some((first, last)) => {
                let start = if column.first == first { '└' } else { '─' };
                let end = if column.first == last { "┘ " } else { "──" };
                format!("{start}{}{end}", "─".repeat(width - 3))
            }
        };
        self.columns().map(draw).join("").trim_end().to_owned()
    }

    /// A long subformula runs on into the space before its mark, or else has a line to itself.
    fn reason(&self, subformula: &str, reason: &Reason) -> String {
        let picture = self.mark(reason);
        let mark = picture.trim_start();
        let before = self.widths.label + (picture.len() - mark.len());
        let mark = paint(truth_style(reason.truth), mark);
        if subformula.width() <= before {
            format!("  {}  {mark}", padded(subformula, before))
        } else {
            format!("  {subformula}\n  {:before$}  {mark}", "")
        }
    }

    /// The mark of a reason, with its words on the side that has room for them.
    fn mark(&self, reason: &Reason) -> String {
        let Reason { truth, extent, first, last, .. } = *reason;
        let dot = if truth { '●' } else { '○' };
        let draw = |(column, width): (Column, usize)| {
            let fill = match extent {
                Extent::Interval | Extent::Attempt(_) => '━',
                Extent::Related => '╌',
                Extent::Positions => ' ',
            };
            let mark = match (column.first == first, column.last == last) {
                _ if !column.meets(first, last) => return " ".repeat(width),
                _ if column.is_fold
                    && (extent == Extent::Positions || column.first <= first || last <= column.last) =>
                {
                    '…'
                }
                _ if extent == Extent::Positions || first == last => dot,
                (true, _) => '┣',
                (_, true) => '┫',
                _ => fill,
            };
            format!("{mark}{}", String::from(if column.last < last { fill } else { ' ' }).repeat(width - 1))
        };
        let picture = self.columns().map(draw).join("") + if last == FOR_EVER { "→" } else { "" };
        let (mark, words) = (picture.trim(), reason.words());
        let indent = picture.len() - picture.trim_start().len();
        if indent + mark.width() + 1 + words.len() <= self.widths.picture {
            format!("{:indent$}{mark} {words}", "")
        } else if words.len() < indent {
            format!("{words:>0$} {mark}", indent - 1)
        } else {
            format!("{:indent$}{mark} {truth}", "")
        }
    }
}

/// `text`, and a line that ends under the heading of the last column of its run.
fn lasting(text: &str, run: &[Slot]) -> String {
    let (left, last) = (run[0].left, run[run.len() - 1]);
    let end = if last.column.is_fold { last.right - 1 } else { last.left + 1 };
    let length = (end - left).saturating_sub(text.width());
    let line = if length == 0 { String::new() } else { paint(FAINT, "─".repeat(length)) };
    format!("{text}{line}{}", " ".repeat((last.right - left).saturating_sub(text.width() + length)))
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
