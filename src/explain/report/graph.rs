//! A small model as a graph, with a run on it.
//!
//! The states stand in a circle in the order in which the run meets them, so the run goes round
//! the rim and the other edges cross the middle.

use std::f64::consts::TAU;

use itertools::Itertools;
use maud::{Markup, html};

use super::{pixels, svg};
use crate::explain::Story;
use crate::explain::timeline::shortened;
use crate::solve::Witness;
use crate::support::printable::printable;

const MOST_STATES: usize = 24;
const WIDEST_NAME: usize = 12;
const HALF_HEIGHT: f64 = 14.0;
/// Outside a state, for its loop.
const MARGIN: f64 = 34.0;
/// How far an edge bows out, as a share of its length. Opposite edges bow apart.
const BOW: f64 = 0.12;

type Point = (f64, f64);

/// A state as an ellipse.
struct Shape {
    centre: Point,
    half_width: f64,
    /// The direction away from the middle of the picture.
    angle: f64,
}

/// Nothing unless the model lists its states, and has few.
pub fn drawing(story: &Story<'_>, witness: Option<&Witness>) -> Markup {
    let Some(graph) = story.graph().filter(|graph| graph.edges.states.len() <= MOST_STATES) else {
        return Markup::default();
    };
    let visits = witness.map_or(&[][..], |witness| &witness.states);
    let closing = witness.map(|witness| visits[witness.trace.loop_start]);
    let taken = visits.iter().copied().chain(closing).tuple_windows::<(_, _)>().unique().collect_vec();
    let states = visits.iter().copied().chain(0..graph.edges.states.len() as u32).unique().collect_vec();
    let names = (0..graph.edges.states.len() as u32).map(|state| graph.name(state)).collect_vec();
    let names = shortened(&names, WIDEST_NAME);
    let label = |state: u32| {
        let start = if graph.initial.contains(&state) { "▸" } else { "" };
        format!("{start}{}", names[state as usize])
    };
    let half_width = |state| (pixels(&label(state)) as f64 / 2.0 + 8.0).max(18.0);

    let widest = states.iter().map(|&state| half_width(state)).fold(0.0, f64::max);
    let radius = (states.len() as f64 * (widest + 32.0) / TAU).max(widest + 36.0);
    let middle = (radius + widest + MARGIN, radius + HALF_HEIGHT + MARGIN);
    let shape = |state| {
        let rank = states.iter().take_while(|&&other| other != state).count();
        let angle = TAU * (rank as f64 / states.len() as f64 - 0.25);
        Shape { centre: step(middle, angle, radius), half_width: half_width(state), angle }
    };
    let successors = |state| graph.edges.moves_of(state).iter().flat_map(|step| graph.edges.targets_of(step));
    let edges = states.iter().flat_map(|&from| successors(from).map(move |&to| (from, to)));
    let idle = edges.unique().filter(|edge| !taken.contains(edge)).collect_vec();

    let content = html! {
        @for (class, edges) in [("idle", &idle), ("taken", &taken)] {
            @for &(from, to) in edges {
                g.(class) { (if from == to { shape(from).self_loop() } else { shape(from).edge_to(&shape(to)) }) }
            }
        }
        @for &state in &states {
            @let Shape { centre: (x, y), half_width, .. } = shape(state);
            g.state.visited[visits.contains(&state)] {
                title { (printable(&graph.name(state))) }
                ellipse cx=(x.round()) cy=(y.round()) rx=(half_width) ry=(HALF_HEIGHT) {}
                text.centred x=(x.round()) y=(y.round() + 4.0) { (label(state)) }
            }
        }
    };
    html! {
        figure.graph {
            (svg(2 * middle.0 as usize, 2 * middle.1 as usize, "The model", content))
            figcaption { "The model" @if witness.is_some() { ", with the run in blue" } ". ▸ marks a start." }
        }
    }
}

impl Shape {
    fn rim(&self, angle: f64) -> Point {
        step(self.centre, angle, 1.0 + 1.0 / (angle.cos() / self.half_width).hypot(angle.sin() / HALF_HEIGHT))
    }

    fn edge_to(&self, other: &Shape) -> Markup {
        let ((x, y), (to_x, to_y)) = (self.centre, other.centre);
        let bend = (x.midpoint(to_x) + BOW * (to_y - y), y.midpoint(to_y) - BOW * (to_x - x));
        let end = |shape: &Shape| shape.rim((bend.1 - shape.centre.1).atan2(bend.0 - shape.centre.0));
        let curve = format!("M{}Q{}", coordinates(&[end(self)]), coordinates(&[bend, end(other)]));
        arrow(&curve, bend, end(other))
    }

    fn self_loop(&self) -> Markup {
        let (out, back) = (self.angle - 0.45, self.angle + 0.45);
        let far = |angle| step(self.rim(angle), angle, MARGIN);
        let curve = format!(
            "M{}C{}",
            coordinates(&[self.rim(out)]),
            coordinates(&[far(out), far(back), self.rim(back)])
        );
        arrow(&curve, far(back), self.rim(back))
    }
}

/// A curve that reaches `tip` from the direction of `from`. The head is a path of its own, because an SVG marker
/// needs an id, and that could clash with another in a notebook.
fn arrow(curve: &str, from: Point, tip: Point) -> Markup {
    let back = (from.1 - tip.1).atan2(from.0 - tip.0);
    let corners = [tip, step(tip, back - 0.45, 9.0), step(tip, back + 0.45, 9.0)];
    html! { path.edge d=(curve) {} path.head d={ "M" (coordinates(&corners)) "z" } {} }
}

fn step((x, y): Point, angle: f64, distance: f64) -> Point {
    (x + distance * angle.cos(), y + distance * angle.sin())
}

fn coordinates(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).join(" ")
}
