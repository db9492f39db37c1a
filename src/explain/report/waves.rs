//! A timeline in SVG, with the reasons under it.
//!
//! The labels stand outside the part that scrolls, so they stay in view. An empty box lies over the steps
//! that decide the verdict, and the style sheet scrolls to it as the page opens.

use std::ops::Range;

use itertools::{Itertools, izip};
use maud::{Markup, html};

use super::{CHARACTER, pixels, svg, truth_class};
use crate::explain::reasons::{Extent, Reason};
use crate::explain::related::FOR_EVER;
use crate::explain::timeline::layout::{Scale, Slot, blocks, runs};
use crate::explain::timeline::{Cell, Changes, Column, Row, ShortValues, Timeline, WIDEST_CELL, shortened};
use crate::support::printable::printable;

/// The style sheet gives a label the same height.
const ROW: usize = 26;
/// The pixels for the columns. A picture that is wider than the page scrolls.
const ROOM: usize = 1600;
const NARROWEST_COLUMN: usize = 26;
/// Columns of a short trace are widened up to this.
const COMFORTABLE_COLUMN: usize = 52;
const COMFORTABLE_ROOM: usize = 620;
/// The characters of a label, on a wide screen and on a phone.
const WIDEST_LABEL: usize = 44;
const NARROW_LABEL: usize = 20;
/// The pixels round a heading or a value.
const PADDING: usize = 12;
const BETWEEN_COPIES: usize = 180;

/// The picture, and the notes on it.
pub fn draw(timeline: &Timeline<'_>) -> (Markup, Vec<String>) {
    let illustration = timeline.illustration;
    let least = (COMFORTABLE_ROOM / timeline.length).clamp(NARROWEST_COLUMN, COMFORTABLE_COLUMN);
    let scale = Scale {
        room: ROOM,
        heading: &|text| least.max(pixels(text) + PADDING),
        value: &|text| pixels(&printable(text)).min(WIDEST_CELL * CHARACTER) + PADDING,
    };
    let columns = timeline.columns(&scale);
    let slots = blocks(timeline, &columns, &Scale { room: usize::MAX, ..scale }).concat();

    let short_values = timeline.short_values(&columns, WIDEST_CELL);
    let mut labels = labels(timeline).into_iter();
    let own = |word: &str| html! { div.faint { (word) } };
    let mut lines = vec![(own(timeline.axis()), steps(timeline, &slots))];
    lines.extend(
        timeline
            .rows
            .iter()
            .zip(&mut labels)
            .map(|(row, label)| (label, values(timeline, row, &slots, &short_values))),
    );
    if !illustration.witness.repeats.is_empty() {
        lines
            .push((own("repeat"), brackets(&slots, "repeat", |position| timeline.turn_of_segment(position))));
    }
    if !illustration.witness.finite {
        lines.push((own("loop"), brackets(&slots, "loop", |position| timeline.turn_of_loop(position))));
    }
    let (mut width, mut focus) = (slots.last().map_or(0, |slot| slot.right) + 2, None);
    if let Some((word, at)) = illustration.place
        && let Some(slot) = slots.iter().find(|slot| slot.column.meets(at, at))
    {
        lines.push((own(word), html! { path.pointer d=(format!("M{} 6l7 13h-14z", slot.middle())) {} }));
        // The part of the log ends soon after what began at this place.
        focus = Some(slot.left..width);
    }
    let divider = lines.len() * ROW;
    for (label, (_, reason)) in labels.zip(&illustration.reasons) {
        let (mark, extent) = mark(reason, &slots);
        // The colour tells the truth value when the mark is scrolled out of sight.
        lines.push((html! { div.reason.(truth_class(reason.truth)) { (label) } }, mark));
        width = width.max(extent.end);
        // The last reason is the most specific one, such as the response that is late.
        focus = Some(extent);
    }

    let height = lines.len() * ROW;
    let content = html! {
        @for slot in slots.iter().step_by(2) { rect.stripe x=(slot.left) width=(slot.width()) height=(height) {} }
        @if divider < height { path.grid d={ "M0 " (divider) "H" (width) } {} }
        @for (index, (_, picture)) in lines.iter().enumerate() {
            g transform={ "translate(0 " (index * ROW) ")" } { (picture) }
        }
    };
    // A little more to the left shows the edge with which a signal starts.
    let focus = focus.map(|focus| focus.start.saturating_sub(PADDING)..focus.end);
    let picture = html! {
        div.timeline {
            div.labels { @for (label, _) in &lines { (label) } }
            div.scrolls tabindex="0" {
                (svg(width, height, "The trace", content))
                @if let Some(focus) = focus { div.focus style={ "left:" (focus.start) "px;width:" (focus.len()) "px" } {} }
            }
        }
    };
    (picture, timeline.notes(&columns))
}

/// A style sheet can only cut off the end of a text, so a long label comes in two lengths for it to pick from.
fn labels(timeline: &Timeline<'_>) -> Vec<Markup> {
    let whole = timeline.labels();
    let label = |(whole, wide, narrow): (&String, String, String)| {
        let whole = printable(whole);
        html! {
            @if narrow == whole { div { (whole) } }
            @else { div title=(whole.trim_start()) { span.wide { (wide) } span.narrow { (narrow) } } }
        }
    };
    izip!(&whole, shortened(&whole, WIDEST_LABEL), shortened(&whole, NARROW_LABEL)).map(label).collect()
}

fn steps(timeline: &Timeline<'_>, slots: &[Slot]) -> Markup {
    html! {
        @for slot in slots {
            text.faint.centred x=(slot.middle()) y="17" { (timeline.heading(slot.column)) }
        }
    }
}

fn values(
    timeline: &Timeline<'_>,
    row: &(Row<'_>, Changes),
    slots: &[Slot],
    short_values: &ShortValues,
) -> Markup {
    html! {
        @for (cell, run) in runs(slots, |column| timeline.throughout(row, column)) {
            @let (left, right) = (run[0].left, run[run.len() - 1].right);
            @match cell {
                None => text.faint.centred x=(left.midpoint(right)) y="17" { "…" },
                Some(Cell::Bit(true)) => path.high d=(format!("M{left} 21V5H{right}V21")) {},
                Some(Cell::Bit(false)) => path.low d=(format!("M{left} 21H{right}")) {},
                Some(Cell::Text(text)) => {
                    @let text = short_values.of(&text);
                    rect.value x=(left + 1) y="3" width=(right - left - 2) height="20" rx="5" {}
                    // A long run has its value more than once, so that one is in view wherever it is scrolled to.
                    @let copies = (right - left).div_ceil(pixels(&text) + BETWEEN_COPIES).min(run.len());
                    @let copies = copies.min((right - left) / (pixels(&text) + PADDING)).max(1);
                    @for copy in 0..copies {
                        text.centred x=(left + (right - left) * (2 * copy + 1) / (2 * copies)) y="17" { (text) }
                    }
                },
            }
        }
    }
}

/// A bracket under each stretch, left open where it goes on out of sight.
fn brackets(slots: &[Slot], class: &str, stretch: impl Fn(usize) -> Option<(usize, usize)>) -> Markup {
    let around = |column: Column| stretch(column.first).filter(|&(_, last)| column.last <= last);
    html! {
        @for ((first, last), run) in runs(slots, around).into_iter().filter_map(|(it, run)| Some((it?, run))) {
            @let (from, to) = (run[0], run[run.len() - 1]);
            @let top = |is_end| if is_end { 5 } else { 13 };
            @let (opens, closes) = (top(from.column.first == first), top(to.column.last == last));
            path.bracket.(class) d=(format!("M{} {opens}V13H{}V{closes}", from.left + 3, to.right - 3)) {}
        }
    }
}

/// The mark of a reason, and the pixels that it takes with its words.
fn mark(reason: &Reason, slots: &[Slot]) -> (Markup, Range<usize>) {
    let is_covered = |slot: &&Slot| slot.column.meets(reason.first, reason.last);
    let covered = slots.iter().filter(is_covered).collect_vec();
    let (left, right) = (covered[0].middle(), covered[covered.len() - 1].middle());
    let words = format!("{}{}", if reason.last == FOR_EVER { "→ " } else { "" }, reason.words());
    let mark = html! {
        g.mark.(truth_class(reason.truth)) {
            @if reason.extent == Extent::Positions || reason.first == reason.last {
                @for slot in &covered { circle cx=(slot.middle()) cy="13" r=(if slot.column.is_fold { 2 } else { 5 }) {} }
            } @else {
                rect.related[reason.extent == Extent::Related] x=(left - 5) y="8" width=(right - left + 10) height="10" rx="5" {}
            }
            text x=(right + 12) y="17" { (words) }
        }
    };
    (mark, covered[0].left..right + 12 + pixels(&words))
}
