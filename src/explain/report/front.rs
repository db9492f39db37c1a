//! A Pareto front: a staircase for two parameters, and parallel axes for any other number.

use itertools::Itertools;
use maud::{Markup, html};

use super::svg;
use crate::support::printable::clipped;
use crate::trusted::certificate::Valuation;
use crate::trusted::formula::Value;

const WIDTH: usize = 400;
const HEIGHT: usize = 250;
const LEFT: usize = 56;
const RIGHT: usize = WIDTH - 16;
const TOP: usize = 26;
const BOTTOM: usize = HEIGHT - 40;
const WIDEST_NAME: usize = 12;
const MOST_TICKS: usize = 8;

/// The values of one parameter, from 0 to a little beyond the greatest.
struct Axis {
    name: String,
    values: Vec<usize>,
    end: usize,
}

impl Axis {
    fn new(name: &str, front: &[Valuation]) -> Axis {
        let number = |point: &Valuation| match point.get(name) {
            Some(Value::Finite(number)) => number as usize,
            _ => 0,
        };
        let values = front.iter().map(number).collect_vec();
        let end = values.iter().max().map_or(1, |greatest| greatest + 1 + greatest / 5);
        Axis { name: clipped(name, WIDEST_NAME), values, end }
    }

    fn x(&self, value: usize) -> usize {
        LEFT + (RIGHT - LEFT) * value / self.end
    }

    fn y(&self, value: usize) -> usize {
        BOTTOM - (BOTTOM - TOP) * value / self.end
    }

    fn ticks(&self) -> impl Iterator<Item = usize> {
        (0..=self.end).step_by(self.end.div_ceil(MOST_TICKS))
    }
}

/// The points are in lexicographic order, and there is at least one.
pub fn plot(front: &[Valuation]) -> Markup {
    let axes = front[0].iter().map(|(name, _)| Axis::new(name, front)).collect_vec();
    let (content, caption) = match &axes[..] {
        [across, up] => {
            (staircase(across, up, front), "The Pareto front. Every valuation in the green area works.")
        }
        _ => (parallel(&axes, front), "The Pareto front. Each line is a minimal valuation."),
    };
    html! { figure.front { (svg(WIDTH, HEIGHT, "The Pareto front", content)) figcaption { (caption) } } }
}

fn staircase(across: &Axis, up: &Axis, front: &[Valuation]) -> Markup {
    let points = across.values.iter().zip(&up.values).map(|(&a, &b)| (across.x(a), up.y(b))).collect_vec();
    let stairs =
        format!("M{} {TOP}{}H{RIGHT}", points[0].0, points.iter().map(|(x, y)| format!("H{x}V{y}")).join(""));
    html! {
        @for tick in across.ticks() {
            path.grid d=(format!("M{} {TOP}V{BOTTOM}", across.x(tick))) {}
            text.small.faint.centred x=(across.x(tick)) y=(BOTTOM + 15) { (tick) }
        }
        @for tick in up.ticks() {
            path.grid d=(format!("M{LEFT} {}H{RIGHT}", up.y(tick))) {}
            text.small.faint.ending x=(LEFT - 6) y=(up.y(tick) + 4) { (tick) }
        }
        path.area d={ (stairs) "V" (TOP) } {}
        path.line d=(stairs) {}
        @for (&(x, y), point) in points.iter().zip(front) { circle cx=(x) cy=(y) r="5" { title { (point) } } }
        text.ending x=(RIGHT) y=(HEIGHT - 6) { (across.name) }
        text x=(LEFT - 20) y="14" { (up.name) }
    }
}

fn parallel(axes: &[Axis], front: &[Valuation]) -> Markup {
    let x = |index: usize| WIDTH * (2 * index + 1) / (2 * axes.len());
    let corner =
        |nth: usize, (index, axis): (usize, &Axis)| format!("{} {}", x(index), axis.y(axis.values[nth]));
    html! {
        @for (nth, point) in front.iter().enumerate() {
            path.line d={ "M" (axes.iter().enumerate().map(|axis| corner(nth, axis)).join("L")) } { title { (point) } }
        }
        @for (index, axis) in axes.iter().enumerate() {
            path.grid d=(format!("M{} {TOP}V{BOTTOM}", x(index))) {}
            text.centred x=(x(index)) y=(BOTTOM + 20) { (axis.name) }
            @for &value in axis.values.iter().unique() {
                circle cx=(x(index)) cy=(axis.y(value)) r="4" {}
                text.small.faint x=(x(index) + 7) y=(axis.y(value) - 5) { (value) }
            }
        }
    }
}
