//! A whole log at a glance: how many rows each slice of its time has, and a strip for each kind of place.

use maud::{Markup, html};

use super::svg;
use crate::solve::Overview;
use crate::support::printable::printable;

const LEFT: usize = 76;
const ROOM: usize = 800;
const RIGHT: usize = 6;
const ROWS: usize = 40;
const STRIP: usize = 20;
const AXIS: usize = 26;

pub fn plot(overview: &Overview) -> Markup {
    let Overview { rows, marks, labels, span, has_times } = overview;
    let edge = |slice: usize| LEFT + slice * ROOM / rows.len();
    let width = |slice: usize| edge(slice + 1) - edge(slice);
    let fullest = rows.iter().copied().max().unwrap_or(0).max(1);
    let bottom = ROWS + STRIP * marks.len() + 4;
    let content = html! {
        text.faint x="0" y=(ROWS - 4) { "rows" }
        @for (slice, &count) in rows.iter().enumerate().filter(|(_, count)| **count > 0) {
            @let height = (count * ROWS).div_ceil(fullest);
            rect.density x=(edge(slice)) y=(ROWS - height) width=(width(slice)) height=(height) {}
        }
        @for (index, (&word, slices)) in marks.iter().enumerate() {
            @let top = ROWS + STRIP * index + 4;
            g.mark.(if word == "violated" { "bad" } else { "open" }) {
                text x="0" y=(top + 12) { (word) }
                @for &slice in slices {
                    rect x=(edge(slice)) y=(top) width=(width(slice)) height=(STRIP - 4) {}
                }
            }
        }
        path.bracket d={ "M" (LEFT) " " (bottom) "h" (ROOM) } {}
        text.faint x="0" y=(bottom + 18) { @if *has_times { "time" } @else { "position" } }
        @for (index, (at, text)) in labels.iter().enumerate() {
            @let x = LEFT + ((at - span.start) as f64 / (span.end - span.start) as f64 * ROOM as f64) as usize;
            @let is_last = index > 0 && index + 1 == labels.len();
            @let is_inner = index > 0 && !is_last;
            // A label that is near an end would run into the one there.
            @if !is_inner || (LEFT + ROOM * 2 / 5..LEFT + ROOM * 3 / 5).contains(&x) {
                path.bracket d={ "M" (x) " " (bottom) "v5" } {}
                text.small.faint.ending[is_last].centred[is_inner] x=(x) y=(bottom + 18) { (printable(text)) }
            }
        }
    };
    html! { article { h3 { "The whole log:" } figure { (svg(LEFT + ROOM + RIGHT, bottom + AXIS, "The whole log", content)) } } }
}
